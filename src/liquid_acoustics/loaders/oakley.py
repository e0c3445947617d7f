"""One typed loader for each table of the paper of Oakley et al. `corrected` is as in `load`."""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.schemas import oakley as shapes
from liquid_acoustics.schemas.niemczewski import MeasuredSlopes


def pressure_polynomials(corrected: bool = True) -> DataFrame[shapes.PressurePolynomials]:
    """Speed in organic liquids as polynomials in pressure (Table 1)."""
    return typed(load("oakley_1", corrected))


def degree_comparison(corrected: bool = True) -> DataFrame[shapes.DegreeComparison]:
    """Quadratic and cubic fits to the same carbon tetrachloride data (Table 2)."""
    return typed(load("oakley_2", corrected))


def fit_errors(corrected: bool = True) -> DataFrame[shapes.FitErrors]:
    """Error of ten forms of fit to trichlorofluoromethane data (Table 3)."""
    return typed(load("oakley_3", corrected))


def benzene_slope(corrected: bool = True) -> DataFrame[MeasuredSlopes]:
    """The temperature slope of the speed in benzene (Section 4)."""
    return typed(load("oakley_benzene_slope", corrected))
