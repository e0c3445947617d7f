"""A column in plain terms, which needs neither pandas nor pandera."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class ColumnInfo:
    """What a shape says of one column, in plain terms."""

    name: str
    type: str
    description: str = ""
    nullable: bool = False
    unique: bool = False
    limits: Mapping[str, Any] = field(default_factory=dict)
    unit: str = ""
    quantity: str = ""
    result: bool = False
    calculated: bool = False
    derived: bool = False
    added_on_load: bool = False
