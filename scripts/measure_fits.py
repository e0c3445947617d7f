"""How often the recommended surfaces answer, and how they do on data that they did not see."""

import argparse
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import liquid_acoustics as la
from liquid_acoustics.audit.eos import reference_value
from liquid_acoustics.audit.surfaces import held_out
from liquid_acoustics.dataset.core import Dataset, assumptions, open_dataset
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.fits.borrowing import can_borrow
from liquid_acoustics.fits.fitting import Fit, can_be_fitted, fit_surface, learn_borrowing
from liquid_acoustics.fits.observations import observations_of
from liquid_acoustics.physics.measurement import SPEED
from liquid_acoustics.physics.phase import phase_of
from liquid_acoustics.physics.units import AMBIENT_MPA
from liquid_acoustics.storage import markdown

COUNTS = {(22, None): 98, (25, None): 98, (37, None): 80, (25, 10): 80}
TEMPERATURES_C = range(-20, 101, 5)
PRESSURES_MPA = (AMBIENT_MPA, 5, 10, 20, 50, 100, 150, 200)
MOST_ERROR_PERCENT, COVERAGE = 1.25, (0.90, 0.99)


class Trial(NamedTuple):
    liquid_id: str
    error_percent: float
    interval_percent: float
    t: float
    p: float
    papers: int


def organic_liquids(dataset: Dataset) -> list[str]:
    liquids = liquids_by_id(dataset)
    return [key for key in liquids if can_borrow(liquids[key]) and can_be_fitted(dataset, key)]


def is_silent(dataset: Dataset, liquid_id: str, fit: Fit, t: float, p: float) -> bool:
    most = assumptions(dataset)["surface"]["most_uncertainty_percent"] / 100
    return bool(
        fit.temperature_c[0] <= t <= fit.temperature_c[1]
        and p <= fit.pressure_max_mpa
        and phase_of(dataset, liquid_id).is_liquid(t, p)
        and fit.surface.is_known_within(most, t, p)
    )


def against_coolprop(dataset: Dataset) -> Iterator[Trial]:
    """Each liquid's silent states on a grid, with that liquid left out of the borrowing."""
    for key in organic_liquids(dataset):
        if liquids_by_id(dataset)[key]["coolprop_fluid"]:
            fit = fit_surface(dataset, key, learn_borrowing(dataset, without=key))
            papers = len({o.paper for o in observations_of(dataset, key)})
            for t, p in itertools.product(TEMPERATURES_C, PRESSURES_MPA):
                if is_silent(dataset, key, fit, t, p) and (
                    expected := reference_value(dataset, key, SPEED, t, p)
                ):
                    speed, interval = fit.surface.at(t, p), fit.surface.uncertainty(t, p)
                    error = 100 * (speed / expected - 1)
                    yield Trial(key, error, 100 * interval / speed, t, p, papers)


def one_paper_out(dataset: Dataset) -> Iterator[Trial]:
    """Each paper's speeds against the fit of the others. An isotherm stands by its start."""
    factor = assumptions(dataset)["surface"]["coverage_factor"]
    for key in organic_liquids(dataset):
        papers = len({o.paper for o in observations_of(dataset, key)}) - 1
        for o, fit, predicted, spread in held_out(dataset, key, learn_borrowing(dataset, key)):
            # An equation stands by one state, so that each paper counts alike.
            at = o.values.size // 2 if o.kind == "equation" else 0
            if is_silent(dataset, key, fit, o.t[at], o.p[at]):
                error = 100 * (predicted[at] / o.values[at] - 1)
                interval = 100 * factor * spread[at] / predicted[at]
                yield Trial(key, error, interval, o.t[at], o.p[at], papers)


def summary(label: str, trials: list[Trial]) -> tuple[str, int, int, float, float, float]:
    errors = np.abs([trial.error_percent for trial in trials])
    inside = np.mean(errors <= [trial.interval_percent for trial in trials])
    liquids = len({trial.liquid_id for trial in trials})
    return label, liquids, len(trials), np.percentile(errors, 95), errors.max(), inside


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--by-liquid", action="store_true", help="add a line for each liquid")
    by_liquid, dataset = parser.parse_args().by_liquid, open_dataset()
    judged, left_out = list(against_coolprop(dataset)), list(one_paper_out(dataset))
    groups = {
        "CoolProp": judged,
        "CoolProp, 10 to 50 °C at ambient pressure": [
            x for x in judged if 10 <= x.t <= 50 and x.p < 1
        ],
        "CoolProp, 50 MPa and above": [x for x in judged if x.p >= 50],
        "CoolProp, liquids known from one paper": [x for x in judged if x.papers == 1],
        "One paper left out": left_out,
        "One paper left out, one remaining": [x for x in left_out if x.papers == 1],
    }
    for trial in judged if by_liquid else ():
        groups.setdefault(trial.liquid_id, []).append(trial)
    rows = {label: summary(label, trials) for label, trials in groups.items()}
    header = ("Judge", "Liquids", "States", "95% within", "Worst", "Inside the interval")
    shown = [(*r[:3], f"{r[3]:.2f}%", f"{r[4]:.2f}%", f"{r[5]:.1%}") for r in rows.values()]
    print(markdown.table(header, shown), end="\n\n")
    counts = {state: len(la.recommended(*state)) for state in COUNTS}
    lines = [(t, p or "ambient", counts[t, p], target) for (t, p), target in COUNTS.items()]
    print(markdown.table(("°C", "MPa", "Liquids with a silent answer", "Target"), lines))
    met = [counts[state] >= target for state, target in COUNTS.items()]
    met += [COVERAGE[0] <= rows[k][5] <= COVERAGE[1] for k in ("CoolProp", "One paper left out")]
    return 0 if all(met) and rows["CoolProp"][3] <= MOST_ERROR_PERCENT else 1


if __name__ == "__main__":
    raise SystemExit(main())
