"""Record the arithmetic behind a liquid's answers, for the browser to replay.

The package's own functions run on symbols instead of numbers. The browser knows a dozen operations
and nothing of sound, so there is no second copy of the physics to drift.
"""

import json
import math
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin

from liquid_acoustics.answers.digits import decimals, halves_up
from liquid_acoustics.answers.messages import reason
from liquid_acoustics.answers.resolver import Resolver, resolver_for
from liquid_acoustics.answers.rules import Rule, Status
from liquid_acoustics.answers.selector import Choice, Selector
from liquid_acoustics.dataset.core import Dataset, Record
from liquid_acoustics.dataset.works import references_by_id, short_text
from liquid_acoustics.explaining.evidence import borrowed_lines
from liquid_acoustics.explaining.profile import PROPERTIES
from liquid_acoustics.physics.model import EVERYWHERE, State

Step = tuple[str | int, ...]
"""An operation, then the places of its arguments among the earlier steps."""


class Symbol(NDArrayOperatorsMixin):
    def __init__(self, steps: dict[Step, int], step: Step) -> None:
        self.steps, self.place = steps, steps.setdefault(step, len(steps))

    def place_of(self, value: Any) -> int:
        if isinstance(value, Symbol):
            return value.place
        return Symbol(self.steps, ("number", json.dumps(float(value)))).place

    def __array_ufunc__(self, function: Any, method: str, *inputs: Any, **_: Any) -> "Symbol":
        return Symbol(self.steps, (function.__name__, *map(self.place_of, inputs)))

    def __array_function__(self, function: Any, _: Any, inputs: Any, __: Any) -> "Symbol":
        return self.__array_ufunc__(function, "__call__", *inputs)

    def __bool__(self) -> bool:
        raise TypeError("Code that branches on a state cannot be recorded; use np.where.")


def program(dataset: Dataset, liquid_id: str) -> Record:
    """The steps, and which of them each field shows with a pressure given and without."""
    steps: dict[Step, int] = {}
    t, p, salinity, frequency, ph = (
        Symbol(steps, ("input", name)) for name in ("t", "p", "s", "f", "ph")
    )
    fields: Record = {"given": [], "omitted": []}
    for about in PROPERTIES:
        resolver = resolver_for(dataset, liquid_id, about.quantity)
        sea = (salinity, frequency, ph) if resolver.is_saline else ()
        for name, pressure in (("given", p), ("omitted", None)):
            found, notes = _field(resolver, resolver.state(t, pressure, *sea), about.scale)
            places = {key: t.place_of(value) for key, value in found.items()}
            fields[name].append(places | {"unit": about.unit, "notes": notes})
    return {"steps": list(steps), **fields}


def _first(cases: Sequence[tuple[Any, Any]]) -> Any:
    """The value of the first case whose condition holds."""
    result: Any = math.nan
    for holds, value in reversed(cases):
        result = np.where(holds, value, result)
    return result


def _field(resolver: Resolver, state: State, scale: float) -> tuple[Record, list[str]]:
    notes: list[str] = []
    values, spreads, statuses, places = [], [], [], []
    for selector in resolver.selectors:
        meant = state._replace(p=selector.pressure_meant(state.t, state.p))
        cases = [
            (holds, Choice(selector, rule, at))
            for rule, holds, at in selector.matches(meant, EVERYWHERE)
        ]
        values.append(_first([(holds, choice.value) for holds, choice in cases]))
        spreads.append(_first([(holds, choice.uncertainty) for holds, choice in cases]))
        statuses.append(_first([(holds, choice.rule.status) for holds, choice in cases]))
        places.append(_first([(holds, len(notes) + i) for i, (holds, _) in enumerate(cases)]))
        notes += [_note(selector, choice.rule) for _, choice in cases]
    status, spread = reduce(np.maximum, statuses), resolver.spread(values, spreads) * scale
    return {
        "value": halves_up(resolver.product(values) * scale),
        "spread": halves_up(spread),
        "decimals": decimals(spread),
        "status": status,
        "note": _first(
            [(own >= status, place) for own, place in zip(statuses, places, strict=True)]
        ),
    }, notes


def _note(selector: Selector, rule: Rule) -> str:
    if not rule.model:
        return reason(selector, rule)
    paper = short_text(references_by_id(selector.dataset)[rule.model.reference_ids[0]])
    if rule.model.quality == "suspect":
        return f"Suspect: it rests on doubted data ({paper}). {reason(selector, rule)}".strip()
    if rule.status != Status.FINE:
        return f"Caution: {reason(selector, rule) or 'It is less certain than we recommend.'}"
    return " ".join(borrowed_lines(rule.model)) if rule.model.reach else f"From {paper}."
