"""Shapes of Greenspan's tables."""

from pandera.typing import Series

from liquid_acoustics.schemas.columns import (
    Celsius,
    Cited,
    CitedTwice,
    Frequency,
    FrequencyRange,
    KgfCm2,
    LiquidRow,
    ModelRow,
    PressureBasis,
    Rated,
    Speed,
    Strict,
    TemperatureRange,
    Term,
    Uncertainty,
    kgf_cm2,
    number,
    psi,
    salinity,
)


class _Kelvin(Strict):
    temperature_k: Series[float] = number("Temperature", "K", 1, 700)


class _Atm(Strict):
    pressure_atm: Series[float] = number("Pressure", "atm", 0, 10_000, nullable=True)


class _Psi(Strict):
    pressure_psi: Series[float] = psi("Pressure")


class _Purity(Strict):
    purity_mole_percent: Series[float] = number("Stated purity", "mol %", 0, 100, nullable=True)


class _Salinity(Strict):
    salinity_percent: Series[float] = salinity("Salinity")


class _Attenuation(Strict):
    attenuation_over_f2_1e_15_s2_m: Series[float] = number(
        "Amplitude attenuation over frequency squared",
        "1e-15 s^2/m",
        1,
        100_000,
        nullable=True,
        quantity="attenuation_over_f2",
    )


class _AtAtm(PressureBasis, _Atm, Celsius):
    pass


class _AtPsi(PressureBasis, _Psi, Celsius):
    pass


class _AtVaporPressure(_Attenuation, Speed, Frequency, PressureBasis, _Kelvin, LiquidRow):
    pass


class HeliumByTemperature(Rated, Cited, _AtVaporPressure):
    """Speed and attenuation at the vapor pressure."""


class LiquefiedGases(Rated, CitedTwice, _AtVaporPressure):
    """Speed and attenuation at the vapor pressure, from two works."""


class HeliumByPressure(Rated, Cited, Speed, Frequency, PressureBasis, _Atm, _Kelvin, LiquidRow):
    """Speed along an isotherm given in kelvin."""


class MercuryByFrequency(Rated, Cited, _Attenuation, Speed, Frequency, _AtAtm, LiquidRow):
    """Speed and attenuation, each at its own frequency."""


class AmbientSpeed(Rated, Cited, Speed, PressureBasis, Celsius, LiquidRow):
    """Speed where the pressure has no figure."""


class KneserAtm(Rated, Cited, _Attenuation, Speed, FrequencyRange, Frequency, _AtAtm, LiquidRow):
    """Speed and attenuation with frequencies, pressure in atm."""


class KneserPsi(Rated, Cited, _Attenuation, Speed, FrequencyRange, Frequency, _AtPsi, LiquidRow):
    """Speed and attenuation with frequencies, pressure in psi."""


class SpeedAtm(Rated, Cited, Speed, _AtAtm, LiquidRow):
    """Speed, pressure in atm."""


class SpeedPsi(Rated, Cited, Speed, _AtPsi, LiquidRow):
    """Speed, pressure in psi."""


class SpeedAttenuationPsi(Rated, Cited, _Attenuation, Speed, _AtPsi, LiquidRow):
    """Speed and attenuation, pressure in psi."""


class AttenuationPsi(Rated, Cited, _Attenuation, _AtPsi, LiquidRow):
    """Attenuation, pressure in psi."""


class AttenuationKgf(Rated, Cited, _Attenuation, Frequency, KgfCm2, Celsius, LiquidRow):
    """Attenuation, pressure in kgf/cm^2."""


class AttenuationAtm(Rated, Cited, _Attenuation, _AtAtm, LiquidRow):
    """Attenuation, pressure in atm."""


class BroadbandAttenuation(Rated, Cited, _Attenuation, FrequencyRange, _AtAtm, LiquidRow):
    """Attenuation measured over a band of frequencies."""


class WaterSpeedAtm(Rated, CitedTwice, Speed, _AtAtm, _Purity, LiquidRow):
    """Speed in light and heavy water, pressure in atm."""


class WaterSpeedPsi(Rated, Cited, Speed, _AtPsi, _Purity, LiquidRow):
    """Speed in light and heavy water, pressure in psi."""


class SeaWaterAtm(Rated, Cited, Speed, _AtAtm, _Salinity, LiquidRow):
    """Speed in sea water, pressure in atm."""


class SeaWaterKgf(Rated, Cited, Speed, KgfCm2, Celsius, _Salinity, LiquidRow):
    """Speed in sea water, pressure in kgf/cm^2."""


class PsiCoefficients(Rated, Cited, Term, _Purity, LiquidRow):
    """The terms of Eq. 3e-1."""


class _PsiRange(Strict):
    pressure_min_psi: Series[float] = psi("Lowest stated pressure, absolute")
    pressure_max_psi: Series[float] = psi("Highest stated pressure, absolute")


class EquationLimits(Rated, Cited, _PsiRange, TemperatureRange, ModelRow, LiquidRow):
    """Where Eq. 3e-1 applies."""


class EquationAccuracy(Rated, Cited, Uncertainty, PressureBasis, _Atm, ModelRow, LiquidRow):
    """The stated accuracy of an equation."""


class _Ratio(Strict):
    attenuation_over_classical: Series[float] = number(
        "Attenuation over its classical part, at room temperature", "1", 1, 10_000, result=True
    )


class AttenuationRatios(Rated, Cited, _Ratio, PressureBasis, LiquidRow):
    """How far attenuation exceeds the classical value."""


class _SeaWaterStudy(TemperatureRange):
    pressure_min_kgf_cm2: Series[float] = kgf_cm2("Lowest pressure measured")
    pressure_max_kgf_cm2: Series[float] = kgf_cm2("Highest pressure measured")
    salinity_min_percent: Series[float] = salinity("Lowest salinity measured")
    salinity_max_percent: Series[float] = salinity("Highest salinity measured")
    speed_offset_m_s: Series[float] = number(
        "What Lovett would add to Wilson's speeds", "m/s", -10, 10, result=True
    )


class SeaWaterOffset(Rated, CitedTwice, _SeaWaterStudy, LiquidRow):
    """The range of the sea-water measurements and their recommended offset."""
