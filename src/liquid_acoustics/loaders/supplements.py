"""Typed loaders for the equations from outside the five sources. `corrected` is as in `load`."""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.schemas import supplements as shapes


def wilson_sea_water(corrected: bool = True) -> DataFrame[shapes.SeaWaterCoefficients]:
    """Wilson's first equation for the speed in sea water."""
    return typed(load("supplement_wilson_sea_water", corrected))


def kell_density(corrected: bool = True) -> DataFrame[shapes.DensityCoefficients]:
    """Kell's equation for the density of water at 1 atm."""
    return typed(load("supplement_kell_density", corrected))
