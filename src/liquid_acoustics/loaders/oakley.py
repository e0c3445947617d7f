"""One typed loader for each table of the paper of Oakley et al.

`corrected=False` puts back the values as read.
"""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.api import load_as
from liquid_acoustics.schemas.oakley import DegreeComparison, FitErrors, PressurePolynomials


def pressure_polynomials(corrected: bool = True) -> DataFrame[PressurePolynomials]:
    """Speed in organic liquids as polynomials in pressure (Table 1)."""
    return load_as(PressurePolynomials, "oakley_1", corrected)


def degree_comparison(corrected: bool = True) -> DataFrame[DegreeComparison]:
    """Quadratic and cubic fits to the same carbon tetrachloride data (Table 2)."""
    return load_as(DegreeComparison, "oakley_2", corrected)


def fit_errors(corrected: bool = True) -> DataFrame[FitErrors]:
    """Error of ten forms of fit to trichlorofluoromethane data (Table 3)."""
    return load_as(FitErrors, "oakley_3", corrected)
