"""A liquid's observations as arrays, with the size of each error that they may have."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from liquid_acoustics.fits.observations import Observation
from liquid_acoustics.fits.surface import Surface
from liquid_acoustics.physics.polynomial import Floats

SHARED = ("offset", "slope", "rise")
"""The errors that all values of one paper share."""
_ROUNDED_TERMS = 4


@dataclass(frozen=True)
class ErrorModel:
    """The settings of assumptions.toml for one quantity."""

    sizes: Mapping[str, Mapping[str, float]]
    widening: Mapping[str, Any]
    coverage_factor: float


def _source(o: Observation) -> tuple[str, str, bool]:
    """Observations with the same source share their errors. Copies of copies have one source."""
    return "" if o.kind == "second_hand" else o.paper, o.kind, o.is_flagged


class Evidence:
    """One row for each value, with the rows of each source together."""

    def __init__(self, observations: list[Observation], model: ErrorModel) -> None:
        self.observations = own = sorted(observations, key=_source)
        self.values = np.concatenate([o.values for o in own])
        self.t, self.p = np.concatenate([o.t for o in own]), np.concatenate([o.p for o in own])
        self.counts = counts = [o.values.size for o in own]
        _, first, source = np.unique(
            [repr(_source(o)) for o in own], return_index=True, return_inverse=True
        )
        order = np.argsort(first)
        leaders, source = [own[index] for index in first[order]], np.argsort(order)[source]
        self.source = np.repeat(source, counts)
        self.starts = np.flatnonzero(np.diff(self.source, prepend=-1))
        self.papers = [o.paper for o in leaders]
        self.is_evaluated = np.array([o.kind == "evaluated" for o in leaders])
        self.stands_for_many = np.isin([o.kind for o in leaders], ["evaluated", "equation"])
        self.votes = np.minimum([o.papers for o in leaders], model.widening["most_votes"])

        # The weights of all observations as one sparse matrix, row by row.
        state_counts = [o.t.size for o in own]
        widths = np.repeat(state_counts, counts)
        self._row_starts = np.cumsum(widths) - widths
        first_states = np.repeat(np.cumsum(state_counts) - state_counts, counts)
        self._states = np.arange(widths.sum()) + np.repeat(first_states - self._row_starts, widths)
        self._weights = np.concatenate([o.weights.ravel() for o in own])[:, None]
        state_source = np.repeat(source, state_counts)
        middles = np.bincount(state_source, self.t) / np.bincount(state_source)
        self._middle_c = middles[state_source]

        def percent(o: Observation) -> list[float]:
            sizes = model.sizes.get(o.paper, model.sizes[o.kind])
            return [sizes.get(name, 0) * o.inflation for name in (*SHARED, "scatter")]

        wider = np.repeat([model.widening["flagged"] if o.is_flagged else 1 for o in own], counts)
        self._shares = np.repeat([percent(o) for o in own], counts, axis=0) * wider[:, None] / 100
        self._stated = (
            np.repeat([o.uncertainty for o in own], counts) * wider / model.coverage_factor
        )
        self._own_share = model.widening["own_share"]
        self._rounding = np.zeros((self.values.size, _ROUNDED_TERMS))
        for o, end in zip(own, np.cumsum(counts), strict=True):
            if o.rounding is not None:
                self._rounding[end - o.values.size : end] = o.rounding

    def weighted(self, at_states: Floats) -> Floats:
        """Columns of numbers at the states, as columns of what they imply for the values."""
        return np.add.reduceat(self._weights * at_states[self._states], self._row_starts)

    def by_source(self, rows: Floats) -> Floats:
        return np.add.reduceat(rows, self.starts)

    def linearized(self, surface: Surface) -> tuple[Floats, Floats]:
        """What the surface predicts for the values, and how that varies with each coefficient."""
        columns = [surface.at(self.t, self.p), *surface.gradient(self.t, self.p)]
        found = self.weighted(np.column_stack(columns))
        return found[:, 0], found[:, 1:]

    def errors(self, surface: Surface) -> tuple[Floats, Floats]:
        """What one standard deviation of each shared error does to each value, and its scatter."""
        value, level = surface.at(self.t, self.p), surface.at(self.t, surface.origin_mpa)
        # Each shape is a change that the coefficients could make too. Any other would let a
        # paper's errors stand in for terms that the surface lacks.
        warming = (level - surface.at(self._middle_c, surface.origin_mpa)) * (level / value) ** 2
        rise = (value**3 - level**3) / (3 * value**2)
        shapes = self.weighted(np.column_stack([value, warming, rise]))
        shared, size = shapes * self._shares[:, :-1], np.abs(self.values)
        scatter = size * self._shares[:, -1]
        if self._stated.any():
            # What a paper states of its best value is taken as shared, and the rest as each
            # value's own. The assumed sizes are the floor.
            least = np.minimum.reduceat(self._stated / size, self.starts)[self.source] * size
            shared[:, 0] = np.maximum(shared[:, 0], least)
            excess = np.sqrt(np.maximum(self._stated**2 - shared[:, 0] ** 2, 0))
            # An evaluation is a smooth curve, so its excess too is shared: a tilt, or a rise.
            smooth, pressed = self.is_evaluated[self.source], np.abs(shapes[:, 2]) > size / 1000
            shared[:, 1] += smooth * ~pressed * excess * np.sign(shapes[:, 1])
            shared[:, 2] += smooth * pressed * excess
            scatter = np.max([scatter, self._own_share * self._stated, ~smooth * excess], axis=0)
        return np.hstack([shared, self._rounding]), scatter
