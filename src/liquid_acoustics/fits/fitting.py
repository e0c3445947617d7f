"""Each liquid's surface from its own evidence and from what the other liquids show."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from liquid_acoustics.dataset.core import Dataset, Record, assumptions, per_dataset
from liquid_acoustics.dataset.names import is_water, liquids_by_id
from liquid_acoustics.fits.borrowing import (
    Borrowing,
    Estimate,
    Features,
    Line,
    can_borrow,
    features_of,
    predict,
    regress,
)
from liquid_acoustics.fits.observations import Observation, observations_of
from liquid_acoustics.fits.solver import Prior, solve
from liquid_acoustics.fits.surface import Powers, Surface
from liquid_acoustics.physics.densities import measured_expansivity
from liquid_acoustics.physics.model import Span
from liquid_acoustics.physics.phase import phase_of
from liquid_acoustics.physics.polynomial import Floats
from liquid_acoustics.physics.ranking import reference_equations
from liquid_acoustics.physics.units import AMBIENT_MPA

# Each trait fixes one coefficient after the first, given those before it.
TRAITS: dict[str, Powers] = {
    "slope": (1, 0),
    "curvature": (2, 0),
    "stiffness": (0, 1),
    "stiffness_slope": (1, 1),
    "stiffness_curvature": (0, 2),
}
_ORGANIC = [(0, 0), *TRAITS.values()]
_AMBIENT = [powers for powers in _ORGANIC if not powers[1]]
# Water's maximum needs more terms, and its equations have the data for them.
_WATER = [*_ORGANIC, (3, 0), (4, 0), (2, 1), (1, 2)]
# A guess this many times wider than a trait's least scatter leaves it to the liquid's own data.
_VAGUE = 10
# How much of a trait's variance may remain after the liquid's own data, for each use.
_DONOR_BELOW, _MEASURED_BELOW, _MIXED_BELOW = 0.1, 0.5, 0.85


@dataclass(frozen=True)
class Fit:
    surface: Surface
    temperature_c: Span
    pressure_max_mpa: float
    """The furthest that it may answer in silence, whatever its uncertainty."""
    temperature_basis: str
    pressure_basis: str


def supports_fits(dataset: Dataset) -> bool:
    """A folder of release 1.0.0 lacks the families and boiling points that the fits need."""
    return "boiling_point_c" in dataset.columns("liquids")


def can_be_fitted(dataset: Dataset, liquid_id: str) -> bool:
    """One speed is enough where the rest can be borrowed; elsewhere it takes a slope too."""
    if not supports_fits(dataset):
        return False
    own, liquid = observations_of(dataset, liquid_id), liquids_by_id(dataset)[liquid_id]
    speeds = [o for o in own if o.kind != "slope"]
    has_slope = any(np.ptp(o.t) for o in own)
    salty = any(model.salinity_g_kg for model in reference_equations(dataset, liquid_id))
    return bool(speeds) and not salty and (can_borrow(liquid) or has_slope)


def fit_surface(
    dataset: Dataset, liquid_id: str, borrowing: Borrowing, own: list[Observation] | None = None
) -> Fit:
    """`own` replaces the liquid's observations, to see how the fit does without some."""
    own = observations_of(dataset, liquid_id) if own is None else own
    liquid, rules = liquids_by_id(dataset)[liquid_id], assumptions(dataset)["surface"]
    t, p = np.concatenate([o.t for o in own]), np.concatenate([o.p for o in own])
    low, high, top = float(t.min()), float(t.max()), float(p.max())
    borrows = can_borrow(liquid)
    terms = _ORGANIC if borrows else _WATER if is_water(dataset, liquid_id) else _AMBIENT
    start = _start(dataset, own, terms)

    def borrowed(trait: str, speed: float) -> Estimate:
        value, spread = predict(borrowing, trait, features_of(liquid, speed))
        unlike = max(1, start.origin_mpa / rules["near_critical_mpa"]) if trait == "slope" else 1
        return value, spread * unlike

    prior = _trait_prior(borrowed) if borrows else _own_prior(terms, own, borrowing)
    if borrows and liquid["liquefied_gas"]:
        low, high = low - rules["most_k_liquefied_gas"], high + rules["most_k_liquefied_gas"]
    elif borrows:
        hottest = max(high, phase_of(dataset, liquid_id).boiling_c) + rules["most_k_past_boiling"]
        low, high = low - rules["most_k"], min(high + rules["most_k"], hottest)
        top = rules["most_mpa"]
    coefficients, covariance = solve(own, start, prior, assumptions(dataset))
    if equations := [o for o in own if o.kind == "equation"]:
        # The surface takes over where the equation ends, so it has to meet it there. The other
        # papers still count in the uncertainty.
        coefficients = solve(equations, start, prior, assumptions(dataset))[0]
    kept = dict(zip(terms, np.diag(covariance) / prior(coefficients)[1] ** 2, strict=True))
    bases = [_basis(kept.get(TRAITS[trait]), borrows) for trait in ("slope", "stiffness")]
    covariance[0, 0] += (coefficients[0] * rules["form_percent"] / 100) ** 2
    loadings = rules["coverage_factor"] * np.linalg.cholesky(covariance)
    surface = Surface(terms, coefficients, loadings, start.origin_c, start.origin_mpa)
    return Fit(surface, (low, high), top, *bases)


def _basis(variance_kept: float | None, borrows: bool) -> str:
    if variance_kept is None:
        return "none"
    if not borrows or variance_kept < _MEASURED_BELOW:
        return "measured"
    return "mixed" if variance_kept < _MIXED_BELOW else "borrowed"


def _start(dataset: Dataset, own: list[Observation], terms: list[Powers]) -> Surface:
    first = next(o for o in own if o.kind != "slope")
    coefficients = np.zeros(len(terms))
    coefficients[0] = first.values[0]
    origin = assumptions(dataset)["surface"]["origin_c"]
    lowest = max(min(float(o.p.min()) for o in own), AMBIENT_MPA)
    return Surface(terms, coefficients, np.zeros((len(terms), 0)), origin, lowest)


def _scales(c: float, slope: float, stiffness: float) -> dict[str, float]:
    """What multiplies each trait that is a ratio, to give its coefficient."""
    return {
        "curvature": -slope,
        "stiffness_slope": stiffness,
        "stiffness_curvature": stiffness**2 / c**3,
    }


def _trait_prior(estimate: Callable[[str, float], Estimate]) -> Prior:
    """The slope is -exp(trait) and the stiffness K is 3 c^2 exp(trait); the others are ratios."""

    def prior(coefficients: Floats) -> tuple[Floats, Floats]:
        c = float(coefficients[0])
        found = {}
        for trait, factor in (("slope", -1.0), ("stiffness", 3 * c * c)):
            value, spread = estimate(trait, c)
            found[trait] = (factor * math.exp(value), abs(factor) * math.exp(value) * spread)
        for trait, scale in _scales(c, found["slope"][0], found["stiffness"][0]).items():
            value, spread = estimate(trait, c)
            found[trait] = (scale * value, scale * spread)
        expected, spreads = np.array([(c, c), *(found[trait] for trait in TRAITS)]).T
        return expected, spreads

    return prior


def _own_prior(terms: list[Powers], own: list[Observation], borrowing: Borrowing) -> Prior:
    """Nothing is expected of any term but that it does not outgrow the speed over the data."""
    k, mpa = (
        float(np.ptp(np.concatenate(axis))) or 1.0
        for axis in zip(*((o.t, o.p) for o in own), strict=True)
    )

    def prior(coefficients: Floats) -> tuple[Floats, Floats]:
        c = float(coefficients[0])
        spreads = np.array([(c**3 if j else c) / k**i / mpa**j for i, j in terms])
        if terms != _WATER:
            # One slope gives no curvature. Allow it as much, either way, as other liquids have.
            line = borrowing["curvature", "plain"]
            size = abs(coefficients[1]) or c / k
            spreads[terms.index(TRAITS["curvature"])] = size * math.hypot(line.mean, line.scatter)
        return np.where(np.arange(len(terms)), 0.0, c), spreads

    return prior


@per_dataset
def own_traits(dataset: Dataset, liquid_id: str) -> tuple[Features, dict[str, Estimate]]:
    """The traits that a liquid's own data fixes, with nothing borrowed."""
    liquid, own = liquids_by_id(dataset)[liquid_id], observations_of(dataset, liquid_id)
    traits: dict[str, Estimate] = {}
    if not can_borrow(liquid) or not can_be_fitted(dataset, liquid_id):
        return {}, traits
    settings = assumptions(dataset)["traits"]
    prior = _trait_prior(
        lambda trait, _: (settings[trait]["guess"], settings[trait]["least"] * _VAGUE)
    )
    coefficients, covariance = solve(
        own, _start(dataset, own, _ORGANIC), prior, assumptions(dataset)
    )
    c, slope, _, stiffness, *_ = coefficients.tolist()
    spreads = np.sqrt(np.diag(covariance))
    scales = _scales(c, slope, stiffness)
    fixed = spreads**2 < _DONOR_BELOW * prior(coefficients)[1] ** 2
    for index, trait in enumerate(TRAITS, 1):
        value, spread = float(coefficients[index]), float(spreads[index])
        if fixed[index] and trait in scales:
            traits[trait] = (value / scales[trait], spread / abs(scales[trait]))
        elif fixed[index]:
            size = abs(value) / (1 if trait == "slope" else 3 * c * c)
            traits[trait] = (math.log(size), spread / abs(value))
    traits["speed"] = (math.log(c), float(spreads[0]) / c)
    if "slope" in traits and (expansion := measured_expansivity(dataset, liquid_id)):
        fall, spread = traits["slope"]
        traits["expansivity"] = (
            expansion[0] - fall + math.log(c),
            math.hypot(expansion[1], spread),
        )
    return features_of(liquid, c), traits


def learn_borrowing(dataset: Dataset, without: str | None = None) -> Borrowing:
    """Every trait's lines, from the liquids that have it. `without` leaves one liquid out."""
    known = [own_traits(dataset, key) for key in liquids_by_id(dataset) if key != without]
    lines = {}
    settings: Mapping[str, Record] = assumptions(dataset)["traits"]
    for trait, setting in settings.items():
        donors = [(features, traits[trait]) for features, traits in known if trait in traits]
        for form, names in (("full", setting["features"]), ("plain", [])):
            vague = Line(setting["guess"], setting["least"] * _VAGUE, 1, {})
            lines[trait, form] = regress(donors, names, setting["least"]) if donors[1:] else vague
    return lines
