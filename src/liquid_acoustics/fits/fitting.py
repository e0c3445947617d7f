"""Each liquid's speed surface, from its own evidence and from what the other liquids show."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from liquid_acoustics.dataset.core import Dataset, assumptions
from liquid_acoustics.dataset.names import is_water, liquids_by_id
from liquid_acoustics.fits.borrowing import Borrowing, Estimate, can_borrow, features_of, predict
from liquid_acoustics.fits.errors import ErrorModel
from liquid_acoustics.fits.observations import Observation, observations_of
from liquid_acoustics.fits.priors import (
    AMBIENT_TERMS,
    ORGANIC_TERMS,
    TRAITS,
    own_prior,
    trait_prior,
)
from liquid_acoustics.fits.solver import Prior, Solution, solve
from liquid_acoustics.fits.surface import Powers, Surface
from liquid_acoustics.physics.model import Span
from liquid_acoustics.physics.phase import phase_of
from liquid_acoustics.physics.ranking import reference_equations
from liquid_acoustics.physics.units import AMBIENT_MPA

# Water's maximum needs more terms, and it has the data for them. For each power of the pressure,
# this is the highest power of the temperature.
_WATER_DEGREES = (4, 3, 3, 1, 1)
_WATER_TERMS = [(i, j) for j, most in enumerate(_WATER_DEGREES) for i in range(most + 1)]
_FLOORED_TERMS = {(0, 0): "level"} | {term: trait for trait, term in TRAITS.items()}
# A term is measured, or mixed, if less than this share of its borrowed variance remains.
_MEASURED_BELOW, _MIXED_BELOW = 0.5, 0.85


@dataclass(frozen=True)
class Fit:
    surface: Surface
    temperature_c: Span
    pressure_max_mpa: float
    """Beyond these limits it answers only on request, whatever its uncertainty."""
    temperature_term: str
    pressure_term: str


def supports_fits(dataset: Dataset) -> bool:
    """A folder of release 1.0.0 lacks the families and boiling points that the fits need."""
    return "boiling_point_c" in dataset.columns("liquids")


def can_be_fitted(dataset: Dataset, liquid_id: str) -> bool:
    """One speed is enough where the rest can be borrowed, or where no table's own curve exists."""
    if not supports_fits(dataset):
        return False
    own, liquid = observations_of(dataset, liquid_id), liquids_by_id(dataset)[liquid_id]
    speeds = [o for o in own if o.kind != "slope"]
    needs_no_slope = can_borrow(liquid) or any(o.kind != "table" for o in speeds)
    has_slope = len({t for o in own for t in o.t.tolist()}) > 1
    salty = any(model.salinity_g_kg for model in reference_equations(dataset, liquid_id))
    return bool(speeds) and not salty and (needs_no_slope or has_slope)


def error_model(dataset: Dataset, section: str = "speed_errors") -> ErrorModel:
    rules = assumptions(dataset)
    return ErrorModel(rules[section], rules["widening"], rules["surface"]["coverage_factor"])


def first_guess(dataset: Dataset, own: list[Observation], terms: list[Powers]) -> Surface:
    """A flat surface through the middle of the values."""
    coefficients = np.zeros(len(terms))
    coefficients[0] = np.median([o.values[0] for o in own if o.kind != "slope"])
    origin = assumptions(dataset)["surface"]["origin_c"]
    lowest = max(min(float(o.p.min()) for o in own), AMBIENT_MPA)
    return Surface(terms, coefficients, np.zeros((len(terms), 0)), origin, lowest)


def solve_speed(
    dataset: Dataset, liquid: dict[str, Any], borrowing: Borrowing, own: list[Observation]
) -> tuple[Solution, Surface, Prior]:
    """The solution, the surface that it started from, and what was expected of its terms."""
    terms = _WATER_TERMS if liquid["family"] == "water" else AMBIENT_TERMS
    start = first_guess(dataset, own, ORGANIC_TERMS if can_borrow(liquid) else terms)
    near_critical = start.origin_mpa / assumptions(dataset)["surface"]["near_critical_mpa"]

    def borrowed(trait: str, speed: float) -> Estimate:
        value, spread = predict(borrowing, trait, features_of(liquid, speed))
        return value, spread * (max(1, near_critical) if trait == "slope" else 1)

    prior = trait_prior(borrowed) if can_borrow(liquid) else own_prior(terms, own, borrowing)
    return solve(own, start, prior, error_model(dataset)), start, prior


def fitted_surface(dataset: Dataset, solution: Solution, start: Surface, floor: str) -> Surface:
    """The solution with its 95% errors. `floor` names the errors that no data can average away."""
    rules, covariance = assumptions(dataset)["surface"], solution.covariance.copy()
    for index, term in enumerate(start.terms):
        percent = rules[floor].get(_FLOORED_TERMS.get(term), 0)
        covariance[index, index] += (solution.coefficients[index] * percent / 100) ** 2
    loadings = rules["coverage_factor"] * np.linalg.cholesky(covariance)
    return start.with_coefficients(solution.coefficients, loadings)


def term_source(solution: Solution, prior: Prior, index: int) -> str:
    kept = solution.covariance[index, index] / prior(solution.coefficients)[1][index] ** 2
    return "measured" if kept < _MEASURED_BELOW else "mixed" if kept < _MIXED_BELOW else "borrowed"


def fit_surface(
    dataset: Dataset, liquid_id: str, borrowing: Borrowing, own: list[Observation] | None = None
) -> Fit:
    """`own` replaces the liquid's observations, to see how the fit does without some."""
    own = observations_of(dataset, liquid_id) if own is None else own
    liquid, rules = liquids_by_id(dataset)[liquid_id], assumptions(dataset)["surface"]
    solution, start, prior = solve_speed(dataset, liquid, borrowing, own)
    t, p = solution.evidence.t, solution.evidence.p
    low, high, top = float(t.min()), float(t.max()), float(p.max())
    if not can_borrow(liquid):
        top = top if start.follows_pressure else AMBIENT_MPA
        sources = ["measured" if varies else "none" for varies in (high > low, top > 1)]
    else:
        terms = (TRAITS["slope"], TRAITS["rise"])
        sources = [term_source(solution, prior, ORGANIC_TERMS.index(term)) for term in terms]
        if liquid["liquefied_gas"]:
            low, high = low - rules["most_k_liquefied_gas"], high + rules["most_k_liquefied_gas"]
        else:
            hottest = max(high, phase_of(dataset, liquid_id).boiling_c)
            high = min(high + rules["most_k"], hottest + rules["most_k_past_boiling"])
            low, top = low - rules["most_k"], rules["most_mpa"]
    floor = "water_floor_percent" if is_water(dataset, liquid_id) else "speed_floor_percent"
    return Fit(fitted_surface(dataset, solution, start, floor), (low, high), top, *sources)
