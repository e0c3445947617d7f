"""Which model answers where, and with what status: a list of rules, of which the first wins."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import reduce
from typing import Any

import numpy as np

from liquid_acoustics.dataset.core import Dataset, assumptions
from liquid_acoustics.fits.uncertainty import uncertainty_of
from liquid_acoustics.physics.model import EVERYWHERE, Box, Model, State
from liquid_acoustics.physics.phase import Phase, phase_of

Test = Callable[[State], Any]
_GRID_STEPS = 7
_FLOAT_NOISE = 1 + 1e-9


class Status(IntEnum):
    """How far an answer can be trusted, from best to worst."""

    FINE = 0
    UNCERTAIN = 1
    SUSPECT = 2
    SOLID = 3
    VAPOR = 4
    NO_DATA = 5

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True, eq=False)
class Rule:
    """With a model it gives a value, and warns unless that is fine. Without one it refuses."""

    model: Model | None
    status: Status
    box: Box = EVERYWHERE
    test: Test | None = None
    extrapolated: bool = False
    """The state is outside the range in which the model is known to hold."""
    off_frequency: bool = False


def all_of(*tests: Test | None) -> Test | None:
    given = [test for test in tests if test]
    return (
        (lambda state: reduce(np.logical_and, (test(state) for test in given))) if given else None
    )


def is_known(dataset: Dataset, model: Model, times: float = 1) -> Test:
    """Whether the uncertainty is within the limit for a warning, or some times that."""
    share = times * assumptions(dataset)["warn_above_percent"][model.quantity] / 100 * _FLOAT_NOISE
    spread = uncertainty_of(dataset, model).at
    return lambda state: spread(state) <= share * model.value(state)


def says_something(dataset: Dataset, model: Model) -> Test:
    return is_known(dataset, model, assumptions(dataset)["uncertainty"]["most_extrapolated"])


def phase_rules(phase: Phase, rule: Rule) -> list[Rule]:
    """The rule for where the substance is not a liquid."""
    tests = {Status.VAPOR: phase.is_vapor, Status.SOLID: phase.is_solid}
    known = {Status.VAPOR: phase.boiling_is_known, Status.SOLID: phase.melting_is_known}

    def holds(test: Callable[[Any, Any], Any]) -> Test | None:
        return all_of(rule.test, lambda state: test(state.t, state.p))

    return [replace(rule, status=s, test=holds(test)) for s, test in tests.items() if known[s]]


def _graded(dataset: Dataset, model: Model, box: Box, test: Test | None = None) -> list[Rule]:
    """A model where a source has measured: it always answers, with the status of each state."""
    phase, doubt = phase_of(dataset, model.liquid_id), doubt_of(model)
    # A fit that is uncertain has left the states that its data can support.
    rule = Rule(model, doubt, box, test, extrapolated=bool(model.reach))
    fine = Rule(model, Status.FINE, box, all_of(test, is_known(dataset, model)))
    # A row at the vapor pressure has no figure for it to test.
    rules = phase_rules(phase.without_estimates(), rule) if model.pressure_mpa else []
    return [*rules, *[fine] * (doubt == Status.UNCERTAIN), rule]


def doubt_of(model: Model) -> Status:
    return Status.SUSPECT if model.quality == "suspect" else Status.UNCERTAIN


def own_range_rules(dataset: Dataset, model: Model, box: Box) -> Iterator[Rule]:
    """A test that comes out the same over the whole range is settled now, and not at each call."""
    usual = assumptions(dataset)["sea_water"]
    grid = State(*model.grid(_GRID_STEPS), usual["frequency_mhz"], usual["ph"])
    if model.saturation and not model.pressure_mpa:
        grid = grid._replace(p=model.saturation(grid.t))
    for rule in _graded(dataset, model, box):
        holds = np.asarray(rule.test(grid) if rule.test else True)
        # Between the nodes, a fit on the saturation line is at other pressures than the grid's.
        if holds.all() and not (rule.test and model.saturation and model.pressure_mpa):
            yield replace(rule, test=None)
            return
        if holds.any() or rule.status == Status.FINE:
            yield rule


def reach_rules(dataset: Dataset, fit: Model, reach: Box, published: list[Box]) -> list[Rule]:
    """A fit beyond its listed range. It also takes over the states of the published models."""
    phase, status = (
        phase_of(dataset, fit.liquid_id),
        Status.SUSPECT if fit.quality == "suspect" else Status.FINE,
    )
    test = all_of(lambda state: phase.is_liquid(state.t, state.p), is_known(dataset, fit))
    rules = [Rule(fit, status, reach, test)]
    if not published:
        return rules

    def is_published(state: State) -> Any:
        return reduce(np.logical_or, (box.holds(state) for box in published))

    test = all_of(is_published, says_something(dataset, fit))
    return rules + _graded(dataset, fit, reduce(Box.joined, published), test)


def with_frequency_rules(rules: list[Rule]) -> Iterator[Rule]:
    """Before each rule of an attenuation, the same for frequencies at which it may not hold."""
    for rule in rules:
        if rule.model and (span := rule.model.frequency_mhz):
            status, test = max(rule.status, Status.UNCERTAIN), all_of(_is_outside(*span), rule.test)
            yield replace(rule, status=status, test=test, extrapolated=True, off_frequency=True)
        yield rule


def _is_outside(low: float, high: float) -> Test:
    return lambda state: (state.frequency_mhz < low) | (state.frequency_mhz > high)
