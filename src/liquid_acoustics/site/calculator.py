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
from liquid_acoustics.answers.messages import pressure_meant, reasons
from liquid_acoustics.answers.rules import Rule
from liquid_acoustics.answers.selector import Selector, selector_for
from liquid_acoustics.dataset.core import Dataset, Record
from liquid_acoustics.dataset.works import references_by_id, short_text
from liquid_acoustics.explaining.explanation import borrowed_lines
from liquid_acoustics.explaining.profile import PROPERTIES
from liquid_acoustics.fits.stored import fit_of
from liquid_acoustics.fits.uncertainty import uncertainty_of
from liquid_acoustics.physics.densities import DENSITY
from liquid_acoustics.physics.measurement import ATTENUATION, SPEED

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
    t, p, salinity = (Symbol(steps, ("input", name)) for name in ("t", "p", "s"))
    selectors = {
        q: selector_for(dataset, liquid_id, q, None) for q in (SPEED, DENSITY, ATTENUATION)
    }
    fields = {
        name: [
            {
                key: t.place_of(v) if key in ("value", "spread", "decimals", "note") else v
                for key, v in field.items()
            }
            for field in _fields(selectors, t, pressure, salinity)
        ]
        for name, pressure in (("given", p), ("omitted", None))
    }
    return {"steps": list(steps), **fields}


def _first(cases: Sequence[tuple[Any, Any]], otherwise: Any = math.nan) -> Any:
    """The value of the first case whose condition holds."""
    return reduce(lambda rest, case: np.where(case[0], case[1], rest), reversed(cases), otherwise)


def _cases(selector: Selector, t: Any, p: Any, salinity: Any) -> list[tuple[Any, Rule, Any]]:
    """Each rule with its condition and its state, as `Selector.best` tries them."""
    p = None if p is None else pressure_meant(selector, t, p)
    cases = []
    for rule in selector.omitted if p is None else selector.given:
        state = (t, rule.model.omitted_mpa(t) if p is None else p, salinity)
        holds = rule.test(*state[:2]) if rule.test else True
        for value, low, high in zip(state, rule.box[::2], rule.box[1::2], strict=True):
            holds = holds if math.isinf(low) else holds & (value >= low) & (value <= high)
        cases.append((holds, rule, state))
    return cases


def _fields(selectors: dict[str, Selector], t: Any, p: Any, salinity: Any) -> list[Record]:
    cases = {quantity: _cases(selector, t, p, salinity) for quantity, selector in selectors.items()}
    values = {
        quantity: _first([(holds, rule.model.curve.at(*state)) for holds, rule, state in found])
        for quantity, found in cases.items()
    }
    suspect = {
        quantity: _first([(holds, rule.model.quality == "suspect") for holds, rule, _ in found], 0)
        for quantity, found in cases.items()
    }
    speed, dataset = selectors[SPEED], selectors[SPEED].dataset
    spread = _first(
        [(h, uncertainty_of(dataset, r.model).at(*state)) for h, r, state in cases[SPEED]]
    )
    at = pressure_meant(speed, t, p)
    notes = [(holds, _note(dataset, rule)) for holds, rule, _ in cases[SPEED]]
    notes += [(holds(t, at), text) for holds, text in reasons(speed)]
    fields: list[Record] = [
        {
            "value": halves_up(values[SPEED]),
            "spread": halves_up(spread),
            "decimals": decimals(spread),
            "unit": "m/s",
            "note": _first([(holds, index) for index, (holds, _) in enumerate(notes)]),
            "notes": [text for _, text in notes],
        }
    ]
    for about in PROPERTIES:
        value = math.prod((values[quantity] for quantity in about.quantities), start=about.scale)
        doubt = reduce(np.maximum, (suspect[quantity] for quantity in about.quantities))
        shown = {"value": halves_up(value), "decimals": about.decimals(value), "unit": about.unit}
        fields.append(shown | {"note": doubt, "notes": ["", "Suspect: see the doubts below."]})
    return fields


def _note(dataset: Dataset, rule: Rule) -> str:
    paper = short_text(references_by_id(dataset)[rule.model.reference_ids[0]])
    if rule.model.quality == "suspect":
        return f"Suspect: it rests on flagged data ({paper}). See the doubts below."
    if rule.doubtful:
        return "Caution: the interval is wider than a recommended value may have."
    if rule.model.kind != "surface":
        return f"95% interval, from {paper}."
    found = fit_of(dataset, rule.model.liquid_id)
    borrowed = borrowed_lines(found[0]) if found else []
    return " ".join(["95% interval, from the recommended surface.", *borrowed])
