"""One typed loader for each table of the NPL guide.

`corrected=False` puts back the values as read.
"""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.api import load_as
from liquid_acoustics.schemas.columns import Coefficients
from liquid_acoustics.schemas.npl import EquationRanges


def coefficients(corrected: bool = True) -> DataFrame[Coefficients]:
    """Coefficients of seven equations for the speed in pure water."""
    return load_as(Coefficients, "npl_coefficients", corrected)


def equations(corrected: bool = True) -> DataFrame[EquationRanges]:
    """Ranges and accuracies of the seven equations for pure water (Running text)."""
    return load_as(EquationRanges, "npl_equations", corrected)
