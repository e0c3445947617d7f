"""What a picture of one liquid holds, for Matplotlib and for the site."""

import statistics
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from liquid_acoustics.answers.resolver import Resolver, resolver_for
from liquid_acoustics.dataset.core import Dataset
from liquid_acoustics.dataset.works import references_by_id, short_text
from liquid_acoustics.errors import InputError
from liquid_acoustics.fits.models import recommended_model
from liquid_acoustics.physics.measurement import SPEED, Measurement, measurements_of
from liquid_acoustics.physics.model import RECOMMENDED, Model
from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.physics.units import AMBIENT_MPA, is_ambient

SUSPECT = "suspect"
_X_LABELS = {"temperature": "Temperature (°C)", "pressure": "Absolute pressure (MPa)"}
_NEARBY_K = 5
_NEARBY_PRESSURE_SHARE = 0.02
_ROOM_C = 25
_STEPS = 121
_MOST_CURVES = 5


class Trace(NamedTuple):
    label: str
    x: Floats
    y: Floats
    model: Model


@dataclass
class Chart:
    title: str
    x_label: str
    band: tuple[Floats, Floats, Floats] | None = None
    """x, the default answer and its 95% uncertainty; NaN where there is none."""
    curves: list[Trace] = field(default_factory=list)
    points: dict[str, list[tuple[float, float, Measurement]]] = field(default_factory=dict)
    """By paper, and last the suspect ones."""


@dataclass(frozen=True)
class Slice:
    """One axis runs and the other is held. A held pressure of None is ambient or vapor."""

    against: str
    held: float | None
    liquefied_gas: bool

    def x(self, point: Measurement) -> float | None:
        """Where a point goes, or None if it is not in this slice."""
        pressure = point.working_pressure_mpa
        if self.against == "pressure":
            return pressure if abs(point.temperature_c - (self.held or 0)) <= _NEARBY_K else None
        if self.held is None:
            inside = pressure == (None if self.liquefied_gas else AMBIENT_MPA)
        else:
            inside = abs((pressure or 0) / self.held - 1) <= _NEARBY_PRESSURE_SHARE
        return point.temperature_c if inside else None

    def states(self, model: Model) -> tuple[Floats, Floats, Floats, str] | None:
        """States along a model's own range, and words for what is held."""
        salinity = sum(model.salinity_g_kg or (0, 0)) / 2
        held = f" at {salinity:g} g/kg" if salinity else ""
        if self.against == "pressure":
            t = float(np.clip(self.held or 0, *model.temperature_c))
            span = model.pressure_mpa if abs(t - (self.held or 0)) <= _NEARBY_K else None
            held += f" at {t:g} °C"
        else:
            p = model.lowest_pressure_mpa
            inside = model.covers_omitted_pressure(self.liquefied_gas)
            if self.held is not None:
                p = float(np.clip(self.held, *model.pressure_mpa or (0, 0)))
                inside = abs(p / self.held - 1) <= _NEARBY_PRESSURE_SHARE
            span = model.temperature_c if inside else None
        if span is None or span[0] == span[1]:
            return None
        x = np.linspace(*span, _STEPS)
        axes = np.broadcast_arrays(*((t, x) if self.against == "pressure" else (x, p)), salinity)
        return axes[0], axes[1], axes[2], held


def chart_of(
    dataset: Dataset, liquid_id: str, quantity: str, view: Slice, deviation: bool
) -> Chart:
    """With `deviation`, each value is in percent from the default answer at its own state."""
    resolver = resolver_for(dataset, liquid_id, quantity)
    points = [
        (x, point)
        for point in measurements_of(dataset, liquid_id)
        if point.quantity == quantity and (x := view.x(point)) is not None
    ]
    chart = Chart(
        f"{resolver.liquid['name']}, {_slice_text(view, [p for _, p in points])}",
        _X_LABELS[view.against],
    )

    if deviation:
        chart.title += ": deviations"

    def shown(value: float, t: float, p: float | None, salinity: float | None) -> float:
        omitted = view.against == "temperature" and view.held is None
        default = _default(resolver, t, None if omitted else p, salinity)[0] if deviation else 0
        return 100 * (value / default - 1) if deviation else value

    for x, point in sorted(points, key=lambda pair: pair[1].quality == SUSPECT):
        y = shown(point.value, point.temperature_c, point.working_pressure_mpa, point.salinity_g_kg)
        if not np.isnan(y):
            chart.points.setdefault(_point_label(dataset, point), []).append((x, y, point))
    published = [m for m in resolver.selectors[0].models if m.model_id != RECOMMENDED]
    if recommended_model(dataset, liquid_id, quantity):
        # Beside the recommended curve, a line through tabulated points adds nothing.
        published = [model for model in published if model.has_coefficients]
    for model in published:
        if len(chart.curves) < _MOST_CURVES and (found := view.states(model)):
            t, p, salinity, held = found
            rows = zip(model.curve.over(t, p, salinity), t, p, salinity, strict=True)
            along, values = (
                p if view.against == "pressure" else t,
                np.array([shown(*row) for row in rows]),
            )
            label = _model_label(dataset, model) + held + " (suspect)" * (model.quality == SUSPECT)
            if all(label != curve.label for curve in chart.curves):
                chart.curves.append(Trace(label, along, values, model))
    reach = [x for x, _ in points] + [end for c in chart.curves for end in (c.x[0], c.x[-1])]
    chart.band = _band(resolver, view, reach, deviation)
    return chart


def _default(
    resolver: Resolver, t: float, p: float | None, salinity: float | None
) -> tuple[float, float]:
    """The trusted default answer and its uncertainty."""
    answer = resolver.resolve(resolver.state(t, p, salinity or None))
    suspect = any(model.quality == SUSPECT for model in answer.models)
    return (np.nan, np.nan) if suspect else answer[:2]


def _band(
    resolver: Resolver, view: Slice, reach: list[float], deviation: bool
) -> tuple[Floats, Floats, Floats] | None:
    if not (
        model := recommended_model(resolver.dataset, resolver.liquid["liquid_id"], resolver.name)
    ):
        return None
    by_pressure = view.against == "pressure"
    ends = [*reach, *((model.pressure_mpa or ()) if by_pressure else model.temperature_c)]
    if model.quantity != SPEED and model.reach and not by_pressure:
        ends += model.reach[:2]
    if not ends:
        return None
    x = np.linspace(min(ends), max(ends), _STEPS)
    held = view.held or 0
    states = [(held, at) if by_pressure else (at, view.held) for at in x.tolist()]
    y, spread = np.array([_default(resolver, t, p, None) for t, p in states]).T
    if np.isnan(y).all():
        return None
    return (x, 0 * y, 100 * spread / y) if deviation else (x, y, spread)


def _model_label(dataset: Dataset, model: Model) -> str:
    kinds = {"equation": ", equation", "slope": ", slope"}
    return short_text(references_by_id(dataset)[model.reference_ids[0]]) + kinds.get(model.kind, "")


def _point_label(dataset: Dataset, point: Measurement) -> str:
    if point.quality == SUSPECT:
        return SUSPECT
    if point.origin == "evaluated":
        return f"evaluated from {point.papers} papers"
    parts = [
        short_text(references_by_id(dataset)[point.reference_ids[0]]),
        f"{point.salinity_g_kg:g} g/kg" if point.salinity_g_kg else "",
        "" if point.origin == "measured" else point.origin.replace("_", "-"),
    ]
    return ", ".join(filter(None, parts))


def choose_slice(
    against: str | None, t: float | None, p: float | None, models: list[Model], gas: bool
) -> Slice:
    for name, value in (("temperature_c", t), ("pressure_mpa", p)):
        if value is not None and not isinstance(value, int | float | np.integer | np.floating):
            raise InputError(f"{name} must be one plain number.")
    has_fit = any(model.reach for model in models)
    models = [model for model in models if not model.reach] or models
    isotherms = [m for m in models if m.pressure_mpa and m.pressure_mpa[0] < m.pressure_mpa[1]]
    if against is None:
        varies = has_fit or len({end for model in models for end in model.temperature_c}) > 1
        by_pressure = t is not None or (p is None and isotherms and not varies)
        against = "pressure" if by_pressure else "temperature"
    against = {"temperature_c": "temperature", "pressure_mpa": "pressure"}.get(against, against)
    if against not in _X_LABELS:
        raise InputError(f"against must be 'temperature' or 'pressure', not {against!r}.")
    if (t if against == "temperature" else p) is not None:
        raise InputError(
            f"A plot against {against} cannot also hold it fixed; omit one of the two."
        )
    if against == "temperature":
        if p is not None and not p > 0:
            raise InputError("pressure_mpa is absolute and must be above 0; omit it for ambient.")
        return Slice(against, None if p is None or (is_ambient(p) and not gas) else p, gas)
    if t is None:
        trusted = [model for model in isotherms if model.quality != SUSPECT] or isotherms or models
        single = [m.temperature_c[0] for m in trusted if m.temperature_c[0] == m.temperature_c[1]]
        t = statistics.mode(single or [float(np.clip(_ROOM_C, *trusted[0].temperature_c))])
    return Slice(against, t, gas)


def _slice_text(view: Slice, points: list[Measurement]) -> str:
    if view.against == "pressure":
        near = any(point.temperature_c != view.held for point in points)
        return f"at {view.held:g} °C" + f" (points within {_NEARBY_K} K)" * near
    if view.held is None:
        return "at the vapor pressure" if view.liquefied_gas else "at ambient pressure"
    return f"at {view.held:g} MPa"
