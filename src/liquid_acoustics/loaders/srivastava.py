"""One typed loader for each table of Srivastava and Varshni. `corrected` is as in `load`."""

from pandera.typing import DataFrame

from liquid_acoustics.loaders.frames import typed
from liquid_acoustics.loaders.tables import load
from liquid_acoustics.schemas import srivastava as shapes


def smith_lawson_water(corrected: bool = True) -> DataFrame[shapes.SmithLawsonWater]:
    """Smith and Lawson's speeds in water along six isobars, with the fitted values."""
    return typed(load("smith_lawson_water", corrected))


def isobar_fits(corrected: bool = True) -> DataFrame[shapes.IsobarFits]:
    """Quadratic fits of speed in water against temperature at six pressures (Table I)."""
    return typed(load("srivastava_1", corrected))


def isobar_maxima(corrected: bool = True) -> DataFrame[shapes.IsobarMaxima]:
    """Maximum speed in water, and its temperature, at six pressures (Table VIII)."""
    return typed(load("srivastava_8", corrected))


def willard_parabola(corrected: bool = True) -> DataFrame[shapes.WillardParabola]:
    """Willard's parabola for the speed in water (Introduction)."""
    return typed(load("srivastava_willard", corrected))


def peak_temperatures(corrected: bool = True) -> DataFrame[shapes.PeakTemperatures]:
    """Where two other works put water's maximum speed (Introduction)."""
    return typed(load("srivastava_peak_temperatures", corrected))


def smith_lawson_uncertainty(corrected: bool = True) -> DataFrame[shapes.MeasurementUncertainty]:
    """The uncertainty of Smith and Lawson's speeds (Discussion)."""
    return typed(load("smith_lawson_uncertainty", corrected))
