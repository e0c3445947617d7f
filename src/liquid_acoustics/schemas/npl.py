"""Shapes of the NPL guide's tables."""

from pandera.typing import Series

from liquid_acoustics.schemas.columns import (
    CitedTwice,
    LiquidRow,
    ModelRow,
    Noted,
    PressureBasis,
    Rated,
    Strict,
    TemperatureRange,
    Uncertainty,
    megapascals,
    text,
)


class _Pressures(PressureBasis):
    pressure_min_mpa: Series[float] = megapascals("Lowest stated pressure", nullable=True)
    pressure_max_mpa: Series[float] = megapascals("Highest stated pressure", nullable=True)
    pressure_origin_mpa: Series[float] = megapascals(
        "The equation's p is absolute pressure minus this", nullable=True
    )


class _Scale(Strict):
    temperature_scale: Series[str] = text("Stated temperature scale", nullable=True)


class EquationRanges(
    Rated, CitedTwice, Noted, _Scale, Uncertainty, _Pressures, TemperatureRange, ModelRow, LiquidRow
):
    """The range and accuracy of each equation."""
