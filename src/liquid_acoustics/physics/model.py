"""A model: a curve, the states it covers, and the cells it rests on."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np

from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.physics.units import AMBIENT_BAND_MPA, AMBIENT_MPA, is_ambient
from liquid_acoustics.storage.cells import Cell

Span = tuple[float, float]

AMBIENT: Span = (AMBIENT_MPA, AMBIENT_MPA)
# Range ends forgive float32 inputs and pressures typed to seven digits.
_TEMPERATURE_SLACK = 1e-7
_PRESSURE_SLACK = 1e-6
_NOWHERE: Span = (math.inf, -math.inf)
_ANYWHERE: Span = (-math.inf, math.inf)


class Curve(Protocol):
    follows_temperature: bool
    follows_pressure: bool

    def at(self, t: Any, p: Any, salinity: Any = 0.0) -> Any: ...
    def over(self, t: Floats, p: Floats, salinity: Floats, out: Floats | None = None) -> Floats: ...


class Box(NamedTuple):
    """The states a model accepts, ends included."""

    t_low: float
    t_high: float
    p_low: float
    p_high: float
    s_low: float
    s_high: float

    def contains(self, inner: "Box") -> bool:
        ends = zip(self[::2], inner[::2], inner[1::2], self[1::2], strict=True)
        return all(low <= start and end <= high for low, start, end, high in ends)


@dataclass(frozen=True, eq=False)
class Model:
    model_id: str
    liquid_id: str
    quantity: str
    kind: str
    curve: Curve
    temperature_c: Span
    pressure_mpa: Span | None
    """None for data at a vapor pressure whose value is not known."""
    pressure_basis: str
    range_basis: str
    quality: str
    cells: tuple[Cell, ...]
    reference_ids: tuple[str, ...]
    salinity_g_kg: Span | None = None
    uncertainty_m_s: float | None = None
    uncertainty_percent: float | None = None
    temperature_scale: str | None = None
    saturation: Callable[[Any], Any] | None = None
    """The vapor pressure at a temperature, for a surface of a liquefied gas."""

    @property
    def table_id(self) -> str:
        return self.cells[0].table_id

    @property
    def is_series(self) -> bool:
        return self.kind.endswith("_series")

    @property
    def has_coefficients(self) -> bool:
        """Whether the curve comes from coefficients, not from tabulated values."""
        return not self.is_series and self.kind != "point"

    @cached_property
    def lowest_pressure_mpa(self) -> float:
        if self.pressure_mpa is None or is_ambient(self.pressure_mpa[0]):
            return AMBIENT_MPA
        return self.pressure_mpa[0]

    def omitted_mpa(self, t: Any) -> Any:
        """Where the curve is evaluated if the caller gives no pressure."""
        return self.saturation(t) if self.saturation else self.lowest_pressure_mpa

    def covers_omitted_pressure(self, liquefied_gas: bool, box: Box | None = None) -> bool:
        """`box` is where the model is used, if not its own range."""
        if liquefied_gas:
            return self.pressure_basis == "vapor"
        box = box or self.box
        return box.p_low <= AMBIENT_MPA <= box.p_high

    @cached_property
    def box(self) -> Box:
        p_low, p_high = _widen(self.pressure_mpa, _PRESSURE_SLACK, 0) or _NOWHERE
        if is_ambient(p_low) and self.pressure_basis != "vapor":
            p_low, p_high = AMBIENT_BAND_MPA[0], max(p_high, AMBIENT_BAND_MPA[1])
        temperatures = _widen(self.temperature_c, _TEMPERATURE_SLACK, 1) or _NOWHERE
        salinities = _widen(self.salinity_g_kg, _TEMPERATURE_SLACK, 1) or _ANYWHERE
        return Box(*temperatures, p_low, p_high, *salinities)

    def grid(self, steps: int) -> tuple[Floats, Floats, Floats]:
        """Evenly spaced states over the whole range, corners included."""

        def axis(span: Span, count: int) -> Floats:
            return np.linspace(*span, count if span[1] > span[0] else 1)

        t, p, salinity = np.meshgrid(
            axis(self.temperature_c, steps),
            axis(self.pressure_mpa or AMBIENT, steps),
            axis(self.salinity_g_kg or (0, 0), 3),
        )
        return t.ravel(), p.ravel(), salinity.ravel()

    def range_text(self) -> str:
        if self.pressure_mpa is None:
            pressure = "the vapor pressure"
        elif all(map(is_ambient, self.pressure_mpa)):
            pressure = "ambient pressure" + " (assumed)" * (self.pressure_basis == "unstated")
        else:
            pressure = f"{span_text(self.pressure_mpa)} MPa"
            pressure += " (from the vapor pressure)" * (self.pressure_basis == "vapor")
        salinity = f", {span_text(self.salinity_g_kg)} g/kg" if self.salinity_g_kg else ""
        return f"{span_text(self.temperature_c)} degC at {pressure}{salinity}"


def span_text(span: Span) -> str:
    return f"{span[0]:.7g}" if span[0] == span[1] else f"{span[0]:.7g} to {span[1]:.7g}"


def row_model_id(table_id: str, row_id: str) -> str:
    """The id of a model that starts at this row: `oakley_1_39` for row `o1-39`."""
    return f"{table_id}_{row_id.rpartition('-')[2]}"


def _widen(span: Span | None, slack: float, least: float) -> Span | None:
    if span is None:
        return None
    low, high = span
    return low - slack * max(abs(low), least), high + slack * max(abs(high), least)
