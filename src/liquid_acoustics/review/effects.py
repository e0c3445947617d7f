"""What a change does to the answers that users get when they name no model."""

import math
from collections.abc import Iterator

from liquid_acoustics.answers.quantities import QUANTITIES
from liquid_acoustics.answers.resolver import Answer, answer_at
from liquid_acoustics.dataset.core import Dataset
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.physics.measurement import ATTENUATION, DENSITY, SPEED, measurements_of
from liquid_acoustics.physics.units import is_ambient
from liquid_acoustics.review.changes import ASSUMPTIONS, Change, keyed_rows
from liquid_acoustics.review.notes import liquid_name

_LABELS = {SPEED: "speed of sound", ATTENUATION: "attenuation over f^2", DENSITY: "density"}
State = tuple[float, float | None]
"""Temperature in degC, and pressure in MPa or None for ambient."""

_USUAL: State = (25.0, None)
# A coefficient of pressure shows in no measured value, so these are tried too.
_RAISED_MPA = (10.0, 50.0, 100.0)
_MOST_STATES = 60
# As a share of the value: 0.05 m/s in 1,000.
_SMALLEST_SHIFT = 5e-5


def _answer(dataset: Dataset | None, liquid_id: str, quantity: str, state: State) -> Answer | None:
    answer = dataset and answer_at(dataset, liquid_id, quantity, *state)
    return answer if answer and answer.has_value else None


def answer_changes(old: Dataset, new: Dataset, changes: list[Change]) -> list[Change]:
    """Raises DataError if a file that the answers need does not validate."""
    found = [
        effect
        for liquid_id in sorted(_touched_liquids(old, new, changes))
        for quantity in _LABELS
        for effect in _effects(old, new, liquid_id, quantity)
    ]
    return [change for _, change in sorted(found, key=lambda effect: -effect[0])]


def _touched_liquids(old: Dataset, new: Dataset, changes: list[Change]) -> set[str]:
    every = {*liquids_by_id(old), *liquids_by_id(new)}
    touched = {change.row_id for change in changes if change.table_id == "liquids"}
    for side in (old, new):
        for name, row_id in {(c.table_id, c.row_id) for c in changes if c.table_id in side.tables}:
            rows = keyed_rows(side, name)
            changed = [rows[key] for key in ([(row_id,)] if row_id else rows) if key in rows]
            touched |= {row.get("liquid_id", "") for row in changed}
    # A row about no liquid, an assumption or what the fits borrow can bear on any of them.
    if "" in touched or any(change.table_id == ASSUMPTIONS for change in changes):
        return every
    return touched & every if old.records("borrowing") == new.records("borrowing") else every


def _effects(
    old: Dataset, new: Dataset, liquid_id: str, quantity: str
) -> Iterator[tuple[float, Change]]:
    """The change at 25 degC, and the largest elsewhere if it is much larger. Each has its rank."""
    sides = [side if liquid_id in liquids_by_id(side) else None for side in (old, new)]
    answers = {
        state: [_answer(side, liquid_id, quantity, state) for side in sides]
        for state in _states([side for side in sides if side], liquid_id, quantity)
    }
    shifts = {state: _shift(*pair) for state, pair in answers.items()}
    largest = max(shifts, key=shifts.__getitem__)
    for state in (_USUAL, largest) if shifts[largest] > 2 * shifts[_USUAL] else (_USUAL,):
        was, now = answers[state]
        is_visible = _text(was) != _text(now) or shifts[state] >= 1
        if shifts[state] >= _SMALLEST_SHIFT and is_visible:
            name = liquid_name(sides[1] or old, liquid_id)
            yield shifts[largest], _change(liquid_id, name, quantity, state, was, now)


def _states(sides: list[Dataset], liquid_id: str, quantity: str) -> list[State]:
    """25 degC, then the measured states from the nearest outwards, then raised pressures."""
    measured = {
        (point.temperature_c, p if (p := point.pressure_mpa) and not is_ambient(p) else None)
        for side in sides
        for point in measurements_of(side, liquid_id)
        if point.quantity == quantity
    }
    states = sorted(measured, key=lambda s: (s[1] or 0, abs(s[0] - _USUAL[0]), s[0]))
    states = states[:: 1 + len(states) // _MOST_STATES]
    return [_USUAL, *states, *((t, p) for t, _ in states[:3] for p in _RAISED_MPA)]


def _shift(was: Answer | None, now: Answer | None) -> float:
    """As a share of the value. An answer or a warning that comes or goes counts most."""
    if not was or not now or bool(was.status) != bool(now.status):
        return float(bool(was or now))
    moved = abs(now.value - was.value), abs(now.uncertainty - was.uncertainty)
    return max(moved) / abs(was.value or 1)


def _text(answer: Answer | None) -> str:
    if not answer or not answer.uncertainty > 1e-6:
        return f"{answer.value:.5g}" if answer else ""
    places = max(1, 1 - math.floor(math.log10(answer.uncertainty)))
    return f"{answer.value:.{places}f} ± {answer.uncertainty:.{places}f}"


def _change(
    liquid_id: str, name: str, quantity: str, state: State, was: Answer | None, now: Answer | None
) -> Change:
    (t, p), unit = state, QUANTITIES[quantity].unit
    before, after = (
        f"{_text(a)} {unit}{' with a warning' * bool(a.status)}" if a else "no answer"
        for a in (was, now)
    )
    percent = 100 * (now.value / was.value - 1) if was and now and was.value else None
    shift = now.value - was.value if was and now and quantity == SPEED else None
    where = f"{t:.4g} °C" + (f" and {p:.4g} MPa" if p else "")
    moved = f" ({percent:+.2g}%)" if percent and abs(percent) >= 100 * _SMALLEST_SHIFT else ""
    return Change(
        "recommended" if quantity == SPEED else f"recommended_{quantity}",
        "recommended",
        liquid_id,
        liquid=liquid_id,
        state=f"temperature_c={t:.4g}" + (f", pressure_mpa={p:.4g}" if p else ""),
        old=_text(was),
        new=_text(now),
        unit=unit,
        relative_change_percent=percent,
        speed_change_m_s=shift,
        speed_change_at="" if shift is None else "at this state",
        note=f"{name}, {_LABELS[quantity]} at {where}: was {before}, now {after}{moved}.",
    )
