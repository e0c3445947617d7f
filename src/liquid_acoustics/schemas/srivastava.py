"""Shapes of Srivastava and Varshni's tables."""

from pandera.typing import Series

from liquid_acoustics.schemas.columns import (
    Celsius,
    Cited,
    KgfCm2,
    LiquidRow,
    Rated,
    Strict,
    celsius,
    coefficient,
    number,
    speed,
)


class _Observation(Strict):
    speed_observed_m_s: Series[float] = speed("Measured speed", quantity="speed_of_sound")
    speed_calculated_m_s: Series[float] = speed(
        "Speed from the fit in Table I", quantity="speed_of_sound", calculated=True
    )
    difference_m_s: Series[float] = number("Calculated minus observed", "m/s", -50, 50, result=True)


class SmithLawsonWater(Rated, Cited, _Observation, KgfCm2, Celsius, LiquidRow):
    """Observed and fitted speeds along isobars."""


class _Quadratic(Strict):
    a_m_s: Series[float] = speed("a in speed = a + b t + c t^2, t in degC", result=True)
    b_m_s_k: Series[float] = coefficient("b", "m/s/K")
    c_m_s_k2: Series[float] = coefficient("c", "m/s/K^2")


class IsobarFits(Rated, Cited, _Quadratic, KgfCm2, LiquidRow):
    """One quadratic in temperature per pressure."""


class _PeakTemperature(Strict):
    temperature_c: Series[float] = celsius("Where the fit peaks", nullable=True, result=True)


class _PeakSpeed(Strict):
    speed_m_s: Series[float] = speed(
        "The fit's peak", nullable=True, quantity="speed_of_sound", calculated=True
    )


class IsobarMaxima(Rated, Cited, _PeakSpeed, KgfCm2, _PeakTemperature, LiquidRow):
    """The maximum of each quadratic; empty where it has none."""


class _Parabola(Strict):
    peak_speed_m_s: Series[float] = speed("u0 in speed = u0 - k (t0 - t)^2", result=True)
    curvature_m_s_k2: Series[float] = coefficient("k", "m/s/K^2")
    peak_temperature_c: Series[float] = celsius("t0", result=True)


class WillardParabola(Rated, Cited, _Parabola, LiquidRow):
    """Speed as a parabola about its maximum."""
