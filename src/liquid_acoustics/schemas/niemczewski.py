"""Shapes of Niemczewski's tables."""

from typing import Any

from pandera.typing import Series

from liquid_acoustics.schemas.columns import (
    Celsius,
    Cited,
    LiquidRow,
    Named,
    PressureBasis,
    Rated,
    Row,
    Speed,
    Strict,
    TemperatureRange,
    identifier,
    number,
    text,
)

_N_UNIT = "(g/cm^3)(m/s)/(dyn/cm)"


def _tension(description: str, **tags: Any) -> Any:
    return number(description, "dyn/cm", 1, 600, quantity="surface_tension", **tags)


def _slope(description: str, *, nullable: bool = False) -> Any:
    return number(description, "m/s/K", 0, 10, nullable=nullable, result=True)


class _State(PressureBasis, Celsius):
    pass


class _Properties(Speed, _State):
    density_g_cm3: Series[float] = number("Density", "g/cm^3", 0.5, 14, quantity="density")
    surface_tension_dyn_cm: Series[float] = _tension("Surface tension")


class _Quotient(Strict):
    n: Series[float] = number(
        "N = density * speed / surface tension", _N_UNIT, 10, 100, result=True
    )


class _Authorship(Strict):
    measured_by_author: Series[bool] = text(
        "Niemczewski measured the speed and density (Table 5) or the slope (Table 8) himself"
    )


class _Halogen(Strict):
    halogen: Series[str] = text("The halogen in the molecule", isin=["Br", "Cl"])
    halogen_atomic_weight: Series[float] = number("Its atomic weight as used", "g/mol", 30, 90)
    halogen_weight_percent: Series[float] = number("Its share by weight", "%", 0, 100, result=True)


class ImpedanceQuotients(Rated, Cited, _Quotient, _Properties, Named, LiquidRow):
    """N and the properties it is made of."""


class HalideQuotients(
    Rated, Cited, _Authorship, _Quotient, _Properties, _Halogen, Named, LiquidRow
):
    """N beside the halogen content."""


class QuotientByTemperature(Rated, Cited, _Quotient, _Properties, LiquidRow):
    """N of one liquid at several temperatures."""


class _CalculatedSlopes(Strict):
    minus_dc_dt_formula_3_m_s_k: Series[float] = _slope(
        "Fall in speed per kelvin by formula (3), on the 20 degC row", nullable=True
    )
    minus_dc_dt_formula_2_m_s_k: Series[float] = _slope(
        "Fall in speed per kelvin by formula (2), on the 20 degC row", nullable=True
    )


class CalculatedSlopes(Rated, Cited, _CalculatedSlopes, _Properties, LiquidRow):
    """Two states per liquid and the slopes calculated from them."""


class _Slope(Strict):
    minus_dc_dt_m_s_k: Series[float] = _slope("Measured fall in speed per kelvin")


class MeasuredSlopes(Rated, Cited, TemperatureRange, _Slope, LiquidRow):
    """Measured slopes with the range of each."""


class _TensionPair(_State):
    surface_tension_measured_dyn_cm: Series[float] = _tension("Measured surface tension")
    surface_tension_calculated_dyn_cm: Series[float] = _tension(
        "Surface tension by formula (5)", calculated=True
    )


class TensionEstimates(
    Rated, Cited, _Authorship, TemperatureRange, _Slope, _TensionPair, LiquidRow
):
    """Measured and calculated surface tension, with the slope used."""


class _Class(Strict):
    class_id: Series[str] = identifier("The class of liquids", unique=True)
    description: Series[str] = text("What the class holds")
    n: Series[float] = number("Typical N", _N_UNIT, 10, 100, result=True)
    n_spread: Series[float] = number("Stated spread, plus or minus", _N_UNIT, 0, 10, nullable=True)


class ClassConstants(Rated, Cited, _Class, Row):
    """N by chemical class."""


class _Bin(Celsius):
    difference_min_m_s: Series[float] = number("Start of the bin", "m/s", 0, 100)
    difference_max_m_s: Series[float] = number("End of the bin", "m/s", 0, 100, nullable=True)
    liquid_count: Series[int] = number("Liquids in the bin", "1", 0, 1000, result=True)
    share_percent: Series[float] = number("Their share of all", "%", 0, 100, result=True)


class SpeedDifferences(Rated, Cited, _Bin, Row):
    """How far formula (1) is from measured speeds."""
