"""Shape-preserving interpolation along a tabulated series."""

from collections.abc import Mapping, Sequence

import numpy as np

from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.physics.units import AMBIENT_BAND_MPA, AMBIENT_MPA


class MonotoneCubic:
    """PCHIP inside the nodes, straight lines outside. SciPy is too heavy for the core install."""

    def __init__(self, x: Sequence[float], y: Sequence[float]) -> None:
        self._x, self._y = np.array(x), np.array(y)
        self._widths = np.diff(self._x)
        self._secants = np.diff(self._y) / self._widths
        self._slopes = _node_slopes(self._widths, self._secants)

    def __call__(self, x: Floats) -> Floats:
        inside = np.clip(x, self._x[0], self._x[-1])
        left = np.minimum(np.searchsorted(self._x, inside, "right"), len(self._x) - 1) - 1
        width = self._widths[left]
        u = (inside - self._x[left]) / width
        v = 1 - u
        rise = self._y[left + 1] - self._y[left]
        bend = (self._slopes[left] * width - rise) * v - (self._slopes[left + 1] * width - rise) * u
        curve = v * self._y[left] + u * self._y[left + 1] + u * v * bend
        return np.asarray(curve + (x - inside) * self._secants[left])


def _node_slopes(widths: Floats, secants: Floats) -> Floats:
    if len(secants) == 1:
        return np.repeat(secants, 2)
    slopes = np.zeros(len(secants) + 1)
    for k in range(1, len(secants)):
        if secants[k - 1] * secants[k] > 0:
            before, after = 2 * widths[k] + widths[k - 1], widths[k] + 2 * widths[k - 1]
            slopes[k] = (before + after) / (before / secants[k - 1] + after / secants[k])
    for end, inner in ((0, 1), (-1, -2)):
        share = widths[end] / (widths[end] + widths[inner])
        slope = secants[end] + share * (secants[end] - secants[inner])
        # An end slope of the wrong sign, or over three times its secant, would overshoot.
        slopes[end] = np.clip(slope, min(0, 3 * secants[end]), max(0, 3 * secants[end]))
    return slopes


class Interpolant:
    """A curve along temperature or pressure; with several salinities, linear between curves."""

    def __init__(self, along: str, nodes: Mapping[float, Mapping[float, float]]) -> None:
        """`nodes` maps each salinity to its {temperature or pressure: value}."""
        self.follows_temperature = along == "temperature"
        self.follows_pressure = not self.follows_temperature
        self._salinities = np.array(sorted(nodes))
        self._curves = []
        for _, points in sorted(nodes.items()):
            x = sorted(points)
            self._curves.append(MonotoneCubic(x, [points[key] for key in x]))

    def at(self, t: float, p: float, salinity: float = 0.0) -> float:
        return float(self.over(np.array([t]), np.array([p]), np.array([salinity]))[0])

    def over(self, t: Floats, p: Floats, salinity: Floats, out: Floats | None = None) -> Floats:
        return np.positive(self._values(t, p, salinity), out=out)

    def _values(self, t: Floats, p: Floats, salinity: Floats) -> Floats:
        x = t
        if self.follows_pressure:
            x = np.where((p >= AMBIENT_BAND_MPA[0]) & (p <= AMBIENT_BAND_MPA[1]), AMBIENT_MPA, p)
        if len(self._curves) == 1:
            return self._curves[0](x)
        values, points = np.array([curve(x) for curve in self._curves]), np.arange(x.size)
        lower = np.clip(np.searchsorted(self._salinities, salinity) - 1, 0, len(values) - 2)
        share = (salinity - self._salinities[lower]) / np.diff(self._salinities)[lower]
        return np.asarray((1 - share) * values[lower, points] + share * values[lower + 1, points])
