"""One typed loader for each table of Niemczewski's paper.

`corrected=False` puts back the values as read.
"""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.api import load_as
from liquid_acoustics.schemas.niemczewski import (
    CalculatedSlopes,
    ClassConstants,
    HalideQuotients,
    ImpedanceQuotients,
    MeasuredSlopes,
    QuotientByTemperature,
    SpeedDifferences,
    TensionEstimates,
)


def paraffins(corrected: bool = True) -> DataFrame[ImpedanceQuotients]:
    """N of unbranched paraffins at 20 degC (Table 1)."""
    return load_as(ImpedanceQuotients, "niemczewski_1", corrected)


def branched_and_cyclic(corrected: bool = True) -> DataFrame[ImpedanceQuotients]:
    """N of branched hydrocarbons and cyclic substances at 20 degC (Table 2)."""
    return load_as(ImpedanceQuotients, "niemczewski_2", corrected)


def esters(corrected: bool = True) -> DataFrame[ImpedanceQuotients]:
    """N of esters at 20 degC (Table 3)."""
    return load_as(ImpedanceQuotients, "niemczewski_3", corrected)


def bromides(corrected: bool = True) -> DataFrame[HalideQuotients]:
    """N of liquids containing bromine at 20 degC (Table 4)."""
    return load_as(HalideQuotients, "niemczewski_4", corrected)


def chlorides(corrected: bool = True) -> DataFrame[HalideQuotients]:
    """N of liquids containing chlorine at 20 degC (Table 5)."""
    return load_as(HalideQuotients, "niemczewski_5", corrected)


def mercury(corrected: bool = True) -> DataFrame[QuotientByTemperature]:
    """N of mercury against temperature (Table 6)."""
    return load_as(QuotientByTemperature, "niemczewski_6", corrected)


def calculated_slopes(corrected: bool = True) -> DataFrame[CalculatedSlopes]:
    """Temperature slopes of the speed, calculated for ten liquids (Table 7, columns 1-6)."""
    return load_as(CalculatedSlopes, "niemczewski_7", corrected)


def measured_slopes(corrected: bool = True) -> DataFrame[MeasuredSlopes]:
    """Measured temperature slopes of the speed, with their ranges (Table 7, column 7)."""
    return load_as(MeasuredSlopes, "niemczewski_7_measured", corrected)


def surface_tension_estimates(corrected: bool = True) -> DataFrame[TensionEstimates]:
    """Measured and calculated surface tension of fifteen liquids (Table 8)."""
    return load_as(TensionEstimates, "niemczewski_8", corrected)


def class_constants(corrected: bool = True) -> DataFrame[ClassConstants]:
    """Typical N of seven classes of organic liquids (Running text)."""
    return load_as(ClassConstants, "niemczewski_class_constants", corrected)


def speed_differences(corrected: bool = True) -> DataFrame[SpeedDifferences]:
    """Differences between speeds from formula (1) and measured speeds (Unnumbered table)."""
    return load_as(SpeedDifferences, "niemczewski_differences", corrected)


def mercury_slope(corrected: bool = True) -> DataFrame[MeasuredSlopes]:
    """Temperature slope of the speed in mercury (Running text)."""
    return load_as(MeasuredSlopes, "niemczewski_mercury_slope", corrected)
