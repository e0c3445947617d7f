"""Unit definitions. Conversions use fractions, so each result is rounded once."""

import math
from fractions import Fraction

_STANDARD_GRAVITY = Fraction("9.80665")
_ATMOSPHERE = Fraction("0.101325")
_ZERO_CELSIUS = Fraction("273.15")

# Factors to MPa, m/s, s^2/m, kg/m^3, N/m and g/kg.
FACTORS = {
    "MPa": Fraction(1),
    "atm": _ATMOSPHERE,
    "psi": Fraction("0.45359237") * _STANDARD_GRAVITY / Fraction("0.0254") ** 2 / 10**6,
    "kgf/cm^2": _STANDARD_GRAVITY / 100,
    "m/s": Fraction(1),
    "unit": Fraction(1),  # the long shape holds common units
    "1e-15 s^2/m": Fraction(1, 10**15),
    "g/cm^3": Fraction(1000),
    "dyn/cm": Fraction(1, 1000),
    "% by mass": Fraction(10),
}
ZERO_CELSIUS_K = float(_ZERO_CELSIUS)
AMBIENT_MPA = float(_ATMOSPHERE)
# The sources write ambient as 1 kgf/cm^2, 0.1 MPa, 1 atm or 14.7 psi; the band spans them all.
AMBIENT_BAND_MPA = (0.098, 0.1014)
# What a barometer reads, from a high town to a deep high-pressure system.
WEATHER_MPA = (0.08, 0.11)
_DECIBELS_PER_NEPER = 20 / math.log(10)
ATTENUATION_UNITS = {
    "Np/m": 1.0,
    "dB/m": _DECIBELS_PER_NEPER,
    "dB/cm": _DECIBELS_PER_NEPER / 100,
    "dB/km": _DECIBELS_PER_NEPER * 1000,
}
HZ_PER_MHZ = PA_PER_MPA = 1e6
KHZ_PER_MHZ, DBAR_PER_MPA = 1e3, 100
# Simulators take the attenuation over f^2 in this unit.
COEFFICIENT_UNIT = "dB/(cm MHz^2)"
COEFFICIENT_PER_S2_M = ATTENUATION_UNITS["dB/cm"] * HZ_PER_MHZ**2


def convert(value: float, unit: str) -> float:
    return value if FACTORS[unit] == 1 else float(Fraction(repr(value)) * FACTORS[unit])


def gauge_to_absolute_mpa(value: float, unit: str) -> float:
    return float(Fraction(repr(value)) * FACTORS[unit] + _ATMOSPHERE)


def kelvin_to_celsius(value: float) -> float:
    return float(Fraction(repr(value)) - _ZERO_CELSIUS)


def is_ambient(pressure_mpa: float) -> bool:
    return AMBIENT_BAND_MPA[0] <= pressure_mpa <= AMBIENT_BAND_MPA[1]
