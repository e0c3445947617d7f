"""Shapes of the tables of Oakley et al."""

from pandera.typing import Series

from liquid_acoustics.schemas.columns import (
    Celsius,
    Cited,
    Frequency,
    FrequencyRange,
    LiquidRow,
    Named,
    Noted,
    PressureBasis,
    Rated,
    Strict,
    TemperatureRange,
    Uncertainty,
    celsius,
    coefficient,
    megapascals,
    number,
    speed,
    text,
)


class _Cubic(Strict):
    a0: Series[float] = speed("a0 in speed = a0 + a1 p + a2 p^2 + a3 p^3", result=True)
    a1: Series[float] = coefficient("a1", "m/s per p")
    a2: Series[float] = coefficient("a2; 0 stands for a value that was rounded away", "m/s per p^2")
    a3: Series[float] = coefficient("a3", "m/s per p^3", nullable=True)


class _Ranges(Strict):
    temperature_c: Series[float] = celsius("Temperature of the polynomial", nullable=True)
    pressure_min_mpa: Series[float] = megapascals("Lowest stated pressure", nullable=True)
    pressure_min_basis: Series[str] = text(
        "absolute, or vapor where the range starts on the saturation line",
        isin=["absolute", "vapor"],
    )
    pressure_max_mpa: Series[float] = megapascals("Highest stated pressure")
    usable_pressure_min_mpa: Series[float] = megapascals(
        "Start of the range that holds to 2%; empty if there is none", nullable=True, derived=True
    )
    usable_pressure_max_mpa: Series[float] = megapascals(
        "End of the range that holds to 2%", nullable=True, derived=True
    )
    usable_basis: Series[str] = text(
        "What the usable range rests on: coolprop, other_source or rule",
        nullable=True,
        derived=True,
        isin=["coolprop", "other_source", "rule"],
    )
    verdict: Series[str] = text(
        "usable (the whole stated range), limited or unusable",
        nullable=True,
        derived=True,
        isin=["usable", "limited", "unusable"],
    )
    vapor_pressure_mpa: Series[float] = megapascals(
        "Vapor pressure from CoolProp, for liquefied gases", nullable=True, derived=True
    )


class _Fit(Strict):
    coefficient_pressure_unit: Series[str] = text(
        "The unit of p that the coefficients take", isin=["MPa", "kgf/cm^2"]
    )
    modeling: Series[str] = text(
        "published (by the investigators); fitted (footnote a: by Oakley et al. to their data); "
        "projected (b: refitted from their T-p equation); badly_conditioned (c: fitted, poorly)",
        isin=["published", "fitted", "projected", "badly_conditioned"],
    )
    uncertainty_percent: Series[float] = number("Stated uncertainty", "%", 0, 10, nullable=True)


class _Experiment(TemperatureRange):
    temperature_values_c: Series[str] = text(
        "The temperatures measured in degC, joined by |, where the source lists them",
        nullable=True,
        str_matches=r"^[0-9.]+(\|[0-9.]+)+$",
    )
    technique: Series[str] = text(
        "How the speed was measured",
        isin=["pulse_echo", "ultrasonic_pulse", "brillouin_scattering"],
    )


class _Frequencies(FrequencyRange, Frequency):
    frequency_kind: Series[str] = text(
        "single; region (about that value); regions (about each of two); range",
        nullable=True,
        isin=["single", "region", "regions", "range"],
    )


class _Isotherm(Uncertainty, _Fit, _Cubic, _Ranges):
    pass


class PressurePolynomials(
    Rated, Cited, Noted, _Frequencies, _Experiment, _Isotherm, Named, LiquidRow
):
    """Speed as a polynomial in pressure at one temperature."""


class _Degree(Strict):
    degree: Series[int] = number("Degree of the polynomial in p, in MPa", "1", 1, 4)


class DegreeComparison(Rated, Cited, _Cubic, _Degree, LiquidRow):
    """Fits of different degree to the same data."""


class _FittedRange(Strict):
    pressure_min_mpa: Series[float] = megapascals("Lowest pressure fitted")
    pressure_max_mpa: Series[float] = megapascals("Highest pressure fitted")


class _FitError(PressureBasis, _FittedRange):
    form: Series[str] = text(
        "single_sum (in p), double_sum (in p and T) or ratio (of two double sums)",
        isin=["single_sum", "double_sum", "ratio"],
    )
    pressure_degree: Series[int] = number("Degree in pressure", "1", 1, 4)
    temperature_degree: Series[float] = number("Degree in temperature", "1", 1, 4, nullable=True)
    error_percent: Series[float] = number("Mean absolute error", "%", 0, 100, result=True)
    parenthesized_error_percent: Series[float] = number(
        "A second error, given in parentheses", "%", 0, 100, nullable=True, result=True
    )


class FitErrors(Rated, Cited, Noted, _FitError, Celsius, LiquidRow):
    """The error of each form of fit."""
