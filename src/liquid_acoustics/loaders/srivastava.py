"""One typed loader for each table of Srivastava and Varshni's paper.

`corrected=False` puts back the values as read.
"""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.api import load_as
from liquid_acoustics.schemas.srivastava import (
    IsobarFits,
    IsobarMaxima,
    SmithLawsonWater,
    WillardParabola,
)


def smith_lawson_water(corrected: bool = True) -> DataFrame[SmithLawsonWater]:
    """Smith and Lawson's speeds in water along six isobars, with the fitted values."""
    return load_as(SmithLawsonWater, "smith_lawson_water", corrected)


def isobar_fits(corrected: bool = True) -> DataFrame[IsobarFits]:
    """Quadratic fits of speed in water against temperature at six pressures (Table I)."""
    return load_as(IsobarFits, "srivastava_1", corrected)


def isobar_maxima(corrected: bool = True) -> DataFrame[IsobarMaxima]:
    """Maximum speed in water, and its temperature, at six pressures (Table VIII)."""
    return load_as(IsobarMaxima, "srivastava_8", corrected)


def willard_parabola(corrected: bool = True) -> DataFrame[WillardParabola]:
    """Willard's parabola for the speed in water (Introduction)."""
    return load_as(WillardParabola, "srivastava_willard", corrected)
