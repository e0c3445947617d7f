"""How often the recommended speeds answer, and how they do on data that they did not see."""

import argparse
import contextlib
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import thermoml_source
from evaluate import by_liquid
from evaluation import by_paper, evaluate, without_copies

import liquid_acoustics as la
from liquid_acoustics.audit.eos import reference_value
from liquid_acoustics.dataset.core import Dataset, assumptions, open_dataset, per_dataset
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.fits.borrowing import Borrowing, can_borrow
from liquid_acoustics.fits.errors import Evidence
from liquid_acoustics.fits.fitting import Fit, can_be_fitted, error_model, fit_surface, solve_speed
from liquid_acoustics.fits.observations import Observation, observations_of, point_observation
from liquid_acoustics.fits.stored import stored_borrowing
from liquid_acoustics.fits.traits import learn_borrowing
from liquid_acoustics.physics.measurement import SPEED
from liquid_acoustics.physics.phase import phase_of
from liquid_acoustics.physics.units import AMBIENT_MPA
from liquid_acoustics.storage import markdown

COUNTS = {(22, None): 180, (25, None): 190, (37, None): 170, (25, 10): 170}
TEMPERATURES_C = range(-20, 101, 5)
PRESSURES_MPA = (AMBIENT_MPA, 5, 10, 20, 50, 100, 150, 200)
SIMULATED_C = (15, 25, 35, 45)
COVERAGE = (0.90, 0.99)
COOLPROP, CLASSIC, MODERN = "CoolProp", "A classic paper left out", "A modern paper left out"
# The median error and the 95th percentile, in percent.
TARGETS = {COOLPROP: (np.inf, 1.25), CLASSIC: (np.inf, np.inf), MODERN: (0.15, 1.0)}


class Trial(NamedTuple):
    liquid_id: str
    error_percent: float
    interval_percent: float
    """Ours alone."""
    both_percent: float
    """With the error that is assumed for the paper left out."""
    t: float
    p: float
    is_evaluated: bool


def organic_liquids(dataset: Dataset) -> list[str]:
    liquids = liquids_by_id(dataset)
    return [key for key in liquids if can_borrow(liquids[key]) and can_be_fitted(dataset, key)]


@per_dataset
def borrowing_without(dataset: Dataset, liquid_id: str) -> Borrowing:
    return learn_borrowing(dataset, without=liquid_id)


def has_no_warning(dataset: Dataset, liquid_id: str, fit: Fit, t: float, p: float) -> bool:
    most = assumptions(dataset)["warn_above_percent"][SPEED] / 100
    return bool(
        fit.temperature_c[0] <= t <= fit.temperature_c[1]
        and p <= fit.pressure_max_mpa
        and phase_of(dataset, liquid_id).is_liquid(t, p)
        and fit.surface.uncertainty(t, p) <= most * fit.surface.at(t, p)
    )


def is_evaluated(own: list[Observation]) -> bool:
    return any(o.kind == "evaluated" for o in own)


def against_coolprop(dataset: Dataset) -> Iterator[Trial]:
    for key in organic_liquids(dataset):
        if liquids_by_id(dataset)[key]["coolprop_fluid"]:
            fit = fit_surface(dataset, key, borrowing_without(dataset, key))
            evaluated = is_evaluated(observations_of(dataset, key))
            for t, p in itertools.product(TEMPERATURES_C, PRESSURES_MPA):
                if has_no_warning(dataset, key, fit, t, p) and (
                    expected := reference_value(dataset, key, SPEED, t, p)
                ):
                    speed = fit.surface.at(t, p)
                    interval = 100 * fit.surface.uncertainty(t, p) / speed
                    yield Trial(
                        key, 100 * (speed / expected - 1), interval, interval, t, p, evaluated
                    )


def left_out(
    dataset: Dataset, key: str, paper: list[Observation], rest: list[Observation]
) -> Iterator[Trial]:
    """A paper against the fit of the rest. It counts once, by the median of its errors."""
    if all(o.kind == "slope" for o in rest):
        return
    fit, model = (
        fit_surface(dataset, key, borrowing_without(dataset, key), rest),
        error_model(dataset),
    )
    evidence, trials = Evidence(paper, model), []
    (predicted, changes), (shared, scatter) = (
        evidence.linearized(fit.surface),
        evidence.errors(fit.surface),
    )
    ours = np.linalg.norm(changes @ fit.surface.loadings, axis=1)
    theirs = model.coverage_factor * np.hypot(np.linalg.norm(shared, axis=1), scatter)
    for o, end in zip(evidence.observations, np.cumsum(evidence.counts), strict=True):
        # An isotherm stands by its start, and an equation by its middle.
        state = o.values.size // 2 if o.kind == "equation" else 0
        row, t, p = end - o.values.size + state, o.t[state], o.p[state]
        if has_no_warning(dataset, key, fit, t, p):
            found = (predicted[row] - o.values[state], ours[row], np.hypot(ours[row], theirs[row]))
            trials.append(
                Trial(key, *(100 * x / predicted[row] for x in found), t, p, is_evaluated(rest))
            )
    if trials:
        yield sorted(trials, key=lambda trial: abs(trial.error_percent))[len(trials) // 2]


def classic_paper_out(dataset: Dataset) -> Iterator[Trial]:
    for key in organic_liquids(dataset):
        own = observations_of(dataset, key)
        judged = [
            o for o in own if o.kind in ("table", "isotherm", "equation") and not o.is_flagged
        ]
        for name, paper in by_paper(judged).items():
            yield from left_out(dataset, key, paper, [o for o in own if o.paper != name])


def modern_paper_out(dataset: Dataset, source: Path) -> Iterator[Trial]:
    """The evaluation is made again without the paper, and then the recommended fit."""
    _, found = by_liquid(dataset, thermoml_source.observations(dataset, source))
    for key in organic_liquids(dataset):
        others = [o for o in observations_of(dataset, key) if o.kind != "evaluated"]
        papers = by_paper(without_copies(found.get((key, SPEED), [])))
        for doi, paper in papers.items():
            rest = [o for name, values in papers.items() if name != doi for o in values]
            evaluation = evaluate(dataset, liquids_by_id(dataset)[key], SPEED, rest)
            yield from left_out(dataset, key, paper, [*others, *evaluation.observations()])


def simulated(dataset: Dataset, papers: int, trials: int, degrees: float = np.inf) -> float:
    """How often the interval holds the truth, for invented papers on liquids like the real ones.

    Their errors have the assumed sizes: normal, or Student's t with these degrees of freedom.
    """
    random, model, borrowing = (
        np.random.default_rng(papers),
        error_model(dataset),
        stored_borrowing(dataset),
    )
    key, inside = organic_liquids(dataset)[0], 0

    def draw(*shape: int) -> np.ndarray:
        return random.standard_t(min(degrees, 1e9), shape)

    def series(values: np.ndarray) -> list[Observation]:
        states = itertools.product(range(papers), SIMULATED_C)
        return [
            point_observation(f"p{paper:03}", "measured", t, AMBIENT_MPA, value)
            for (paper, t), value in zip(states, values, strict=True)
        ]

    flat = series(np.full(papers * len(SIMULATED_C), 1300.0))
    _, start, prior = solve_speed(dataset, liquids_by_id(dataset)[key], borrowing, flat)
    evidence, (expected, spread) = Evidence(flat, model), prior(start.coefficients)
    for _ in range(trials):
        terms = expected + spread * np.append(0, random.normal(size=spread.size - 1))
        truth = start.with_coefficients(terms)
        shared, scatter = evidence.errors(truth)
        errors = (shared * draw(papers, shared.shape[1])[evidence.source]).sum(axis=1)
        values = truth.at(evidence.t, evidence.p) + errors + scatter * draw(scatter.size)
        state = random.uniform(10, 50), AMBIENT_MPA
        # Papers so wild that no fit is made count as a miss.
        with contextlib.suppress(la.DataError):
            fit = fit_surface(dataset, key, borrowing, series(values)).surface
            inside += abs(fit.at(*state) - truth.at(*state)) <= fit.uncertainty(*state)
    return inside / trials


class Summary(NamedTuple):
    liquids: int
    trials: int
    median: float
    most: float
    inside_ours: float
    inside: float

    @classmethod
    def of(cls, trials: list[Trial]) -> "Summary":
        errors, ours, both = np.abs([trial[1:4] for trial in trials]).T
        liquids = len({trial.liquid_id for trial in trials})
        shares = (np.mean(errors <= interval) for interval in (ours, both))
        return cls(liquids, len(trials), *np.percentile(errors, [50, 95]), *shares)

    def meets(self, median: float, most: float) -> bool:
        return (
            self.median <= median
            and self.most <= most
            and COVERAGE[0] <= self.inside <= COVERAGE[1]
        )


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thermoml", type=Path, help="what scripts/evaluate was given")
    parser.add_argument("--simulate", action="store_true", help="also try invented papers")
    parser.add_argument("--worst", action="store_true", help="list the largest errors")
    arguments, dataset = parser.parse_args(words), open_dataset()
    judged = list(against_coolprop(dataset))
    groups = {
        COOLPROP: judged,
        "CoolProp, 10 to 50 °C at ambient pressure": [
            x for x in judged if 10 <= x.t <= 50 and x.p < 1
        ],
        "CoolProp, 50 MPa and above": [x for x in judged if x.p >= 50],
        CLASSIC: list(classic_paper_out(dataset)),
    }
    if arguments.thermoml:
        modern = list(modern_paper_out(dataset, arguments.thermoml))
        groups[MODERN] = [x for x in modern if x.is_evaluated]
        groups["The same, where only classic papers remain"] = [
            x for x in modern if not x.is_evaluated
        ]
    rows = {label: Summary.of(trials) for label, trials in groups.items() if trials}
    header = (
        "Judge",
        "Liquids",
        "Trials",
        "Median",
        "95% within",
        "Inside our interval",
        "Inside both",
    )
    shown = [
        (
            label,
            *r[:2],
            f"{r.median:.2f}%",
            f"{r.most:.2f}%",
            f"{r.inside_ours:.1%}",
            f"{r.inside:.1%}",
        )
        for label, r in rows.items()
    ]
    print(markdown.table(header, shown), end="\n\n")
    if arguments.simulate:
        shares = [
            (papers, *(f"{simulated(dataset, papers, 1000, law):.1%}" for law in (np.inf, 4, 2)))
            for papers in (1, 2, 5, 20)
        ]
        print(
            markdown.table(("Papers", "Normal errors", "Student, 4", "Student, 2"), shares),
            end="\n\n",
        )
    counts = {state: len(la.recommended(*state)) for state in COUNTS}
    lines = [(t, p or "ambient", counts[t, p], target) for (t, p), target in COUNTS.items()]
    print(markdown.table(("°C", "MPa", "Liquids with no warning", "Target"), lines))
    for label, trials in groups.items() if arguments.worst else ():
        worst = {x.liquid_id: x for x in sorted(trials, key=lambda x: abs(x.error_percent))}
        print(f"\n{label}")
        for x in sorted(worst.values(), key=lambda x: -abs(x.error_percent))[:12]:
            error = f"{x.error_percent:+.2f} ± {x.interval_percent:.2f}%"
            print(f"  {x.liquid_id} at {x.t:g} °C, {x.p:.3g} MPa: {error}")
    met = [counts[state] >= target for state, target in COUNTS.items()]
    met += [rows[label].meets(*target) for label, target in TARGETS.items() if label in rows]
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
