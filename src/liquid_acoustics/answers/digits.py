"""As many digits as an uncertainty supports."""

from typing import Any

import numpy as np


def decimals(uncertainty: Any) -> Any:
    """Enough to show one digit of the uncertainty, or two if the first is 1 or 2."""
    return sum(np.less(uncertainty, 3 / 10**place) * 1 for place in range(7))


def halves_up(value: Any) -> Any:
    """Python and browsers round an exact half differently. A hair more settles it for both."""
    return value * (1 + 1e-12)


def with_uncertainty(value: float, uncertainty: float) -> str:
    places = int(decimals(uncertainty))
    return f"{halves_up(value):.{places}f} ± {halves_up(uncertainty):.{places}f}"
