"""One lock around every import that happens on first use.

pandas and pandera import their own parts in cycles. Two threads that enter those cycles at
different places would wait for each other.
"""

import importlib
import threading
from typing import Any

FIRST_USE = threading.RLock()


class Deferred:
    """A module that is imported when one of its names is first used."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        with FIRST_USE:
            return getattr(importlib.import_module(self._module), name)
