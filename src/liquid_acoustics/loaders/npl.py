"""One typed loader for each table of the NPL guide. `corrected` is as in `load`."""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.schemas import npl as shapes
from liquid_acoustics.schemas.columns import Coefficients


def coefficients(corrected: bool = True) -> DataFrame[Coefficients]:
    """Coefficients of seven equations for the speed in pure water."""
    return typed(load("npl_coefficients", corrected))


def equations(corrected: bool = True) -> DataFrame[shapes.EquationRanges]:
    """Ranges and accuracies of the seven equations for pure water (Running text)."""
    return typed(load("npl_equations", corrected))


def isotope_effect(corrected: bool = True) -> DataFrame[shapes.IsotopeEffect]:
    """The effect of isotopic composition on water (Running text)."""
    return typed(load("npl_isotope_effect", corrected))
