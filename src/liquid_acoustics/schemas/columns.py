"""Columns that several shapes share, each defined once.

A shape inherits from the columns it has. pandera orders them from the last base to the first.
"""

from typing import Any

import pandera.pandas as pa
from pandera.typing import Series

ID_PATTERN = r"^[a-z0-9_]+$"
ROW_ID_PATTERN = r"^[a-z][a-z0-9]*-[0-9]+$"
QUALITIES = ["ok", "corrected", "suspect"]
PRESSURE_BASES = ["absolute", "gauge", "ambient", "vapor", "unstated"]


def number(
    description: str, unit: str, low: float, high: float, *, nullable: bool = False, **tags: Any
) -> Any:
    """A numeric column with its physical range.

    Tags: `result` marks a value, as against a condition; `quantity` puts it in `measurements`;
    `calculated` says the compilation computed it; `derived` says the audit writes it.
    """
    return pa.Field(
        in_range={"min_value": low, "max_value": high},
        nullable=nullable,
        description=description,
        metadata={"unit": unit, "result": "quantity" in tags, **tags},
    )


def text(description: str, *, nullable: bool = False, derived: bool = False, **checks: Any) -> Any:
    return pa.Field(
        nullable=nullable, description=description, metadata={"derived": derived}, **checks
    )


def identifier(description: str, **options: Any) -> Any:
    return text(description, str_matches=ID_PATTERN, **options)


def celsius(description: str, *, nullable: bool = False, **tags: Any) -> Any:
    return number(description, "degC", -273.15, 400, nullable=nullable, **tags)


def megapascals(description: str, *, nullable: bool = False, **tags: Any) -> Any:
    return number(description, "MPa", 0, 10_000, nullable=nullable, **tags)


def psi(description: str) -> Any:
    return number(description, "psi", 0, 150_000)


def kgf_cm2(description: str) -> Any:
    return number(description, "kgf/cm^2", 0, 10_000)


def megahertz(description: str) -> Any:
    return number(description, "MHz", 0.001, 10_000, nullable=True)


def speed(description: str, *, nullable: bool = False, **tags: Any) -> Any:
    return number(description, "m/s", 100, 3_500, nullable=nullable, **tags)


def salinity(description: str) -> Any:
    return number(description, "% by mass", 0, 5)


def coefficient(description: str, unit: str, *, nullable: bool = False) -> Any:
    return number(description, unit, -10_000, 10_000, nullable=nullable, result=True)


class Strict(pa.DataFrameModel):
    class Config:
        strict = True


class Row(Strict):
    row_id: Series[str] = text(
        "Permanent id of the row, unique in the dataset", unique=True, str_matches=ROW_ID_PATTERN
    )


class LiquidRow(Row):
    liquid_id: Series[str] = identifier("The liquid, as in liquids.csv")


class Cited(Strict):
    reference_id: Series[str] = identifier("The original publication, as in references.csv")


class CitedTwice(Cited):
    second_reference_id: Series[str] = identifier("A second work behind the row", nullable=True)


class Rated(Strict):
    quality: Series[str] | None = pa.Field(
        isin=QUALITIES,
        description="ok, corrected or suspect, from corrections.csv and flags.csv",
        metadata={"added_on_load": True},
    )


class Named(Strict):
    liquid_name: Series[str] = text("The source's name for the liquid", nullable=True)
    formula: Series[str] = text("The source's formula", nullable=True)


class Noted(Strict):
    note: Series[str] = text("What the other columns cannot hold", nullable=True)


class ModelRow(Strict):
    model_id: Series[str] = identifier("The equation")


class Celsius(Strict):
    temperature_c: Series[float] = celsius("Temperature")


class TemperatureRange(Strict):
    temperature_min_c: Series[float] = celsius("Lowest stated temperature", nullable=True)
    temperature_max_c: Series[float] = celsius("Highest stated temperature", nullable=True)


class PressureBasis(Strict):
    pressure_basis: Series[str] = text(
        "absolute; gauge (the series starts at 0, which is ambient); ambient (atmospheric, with "
        "no figure); vapor (at the vapor pressure); unstated",
        isin=PRESSURE_BASES,
    )


class _KgfCm2(Strict):
    pressure_kgf_cm2: Series[float] = kgf_cm2("Pressure")


class KgfCm2(PressureBasis, _KgfCm2):
    pass


class Frequency(Strict):
    frequency_mhz: Series[float] = megahertz("Frequency, where one is stated")


class FrequencyRange(Strict):
    frequency_min_mhz: Series[float] = megahertz("Lowest frequency, where several were used")
    frequency_max_mhz: Series[float] = megahertz("Highest frequency, where several were used")


class Speed(Strict):
    speed_m_s: Series[float] = speed("Speed of sound", nullable=True, quantity="speed_of_sound")


class Uncertainty(Strict):
    uncertainty_m_s: Series[float] = number("Stated uncertainty", "m/s", 0, 100, nullable=True)


class Term(ModelRow):
    temperature_power: Series[int] = number("i in the term coefficient * T^i * p^j", "1", 0, 9)
    pressure_power: Series[int] = number("j in the term coefficient * T^i * p^j", "1", 0, 9)
    coefficient: Series[float] = coefficient(
        "Coefficient, for T in degC and p as the table's notes define it", "m/s per degC^i p^j"
    )

    class Config:
        unique = ("liquid_id", "model_id", "temperature_power", "pressure_power")


class Coefficients(Rated, CitedTwice, Term, LiquidRow):
    """The terms of polynomials in temperature and pressure."""
