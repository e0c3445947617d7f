"""One typed loader for each table of Niemczewski's paper. `corrected` is as in `load`."""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.schemas import niemczewski as shapes


def paraffins(corrected: bool = True) -> DataFrame[shapes.ImpedanceQuotients]:
    """N of unbranched paraffins at 20 degC (Table 1)."""
    return typed(load("niemczewski_1", corrected))


def branched_and_cyclic(corrected: bool = True) -> DataFrame[shapes.ImpedanceQuotients]:
    """N of branched hydrocarbons and cyclic substances at 20 degC (Table 2)."""
    return typed(load("niemczewski_2", corrected))


def esters(corrected: bool = True) -> DataFrame[shapes.ImpedanceQuotients]:
    """N of esters at 20 degC (Table 3)."""
    return typed(load("niemczewski_3", corrected))


def bromides(corrected: bool = True) -> DataFrame[shapes.HalideQuotients]:
    """N of liquids containing bromine at 20 degC (Table 4)."""
    return typed(load("niemczewski_4", corrected))


def chlorides(corrected: bool = True) -> DataFrame[shapes.HalideQuotients]:
    """N of liquids containing chlorine at 20 degC (Table 5)."""
    return typed(load("niemczewski_5", corrected))


def mercury(corrected: bool = True) -> DataFrame[shapes.QuotientByTemperature]:
    """N of mercury against temperature (Table 6)."""
    return typed(load("niemczewski_6", corrected))


def calculated_slopes(corrected: bool = True) -> DataFrame[shapes.CalculatedSlopes]:
    """Temperature slopes of the speed, calculated for ten liquids (Table 7, columns 1-6)."""
    return typed(load("niemczewski_7", corrected))


def measured_slopes(corrected: bool = True) -> DataFrame[shapes.MeasuredSlopes]:
    """Measured temperature slopes of the speed, with their ranges (Table 7, column 7)."""
    return typed(load("niemczewski_7_measured", corrected))


def surface_tension_estimates(corrected: bool = True) -> DataFrame[shapes.TensionEstimates]:
    """Measured and calculated surface tension of fifteen liquids (Table 8)."""
    return typed(load("niemczewski_8", corrected))


def class_constants(corrected: bool = True) -> DataFrame[shapes.ClassConstants]:
    """Typical N of seven classes of organic liquids (Running text)."""
    return typed(load("niemczewski_class_constants", corrected))


def speed_differences(corrected: bool = True) -> DataFrame[shapes.SpeedDifferences]:
    """Differences between speeds from formula (1) and measured speeds (Unnumbered table)."""
    return typed(load("niemczewski_differences", corrected))


def mercury_slope(corrected: bool = True) -> DataFrame[shapes.MeasuredSlopes]:
    """Temperature slope of the speed in mercury (Running text)."""
    return typed(load("niemczewski_mercury_slope", corrected))
