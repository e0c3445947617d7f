"""Density at ambient pressure: an equation for the waters, and a fit for any other liquid."""

import math

import numpy as np

from liquid_acoustics.dataset.core import Dataset, Record, assumptions, lines_on
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.fits.borrowing import Estimate, can_borrow, features_of, predict
from liquid_acoustics.fits.fitting import error_model, first_guess, fitted_surface, term_source
from liquid_acoustics.fits.observations import (
    Observation,
    fit_quality,
    point_observation,
    point_observations,
)
from liquid_acoustics.fits.priors import AMBIENT_TERMS
from liquid_acoustics.fits.solver import Prior, Solution, solve
from liquid_acoustics.fits.stored import fit_of, stored_borrowing
from liquid_acoustics.fits.surface import Surface
from liquid_acoustics.physics import sea_water
from liquid_acoustics.physics.equations import equation_model
from liquid_acoustics.physics.measurement import DENSITY, SPEED, Measurement, values_of
from liquid_acoustics.physics.model import AMBIENT, RECOMMENDED, Curve, Model, Uncertainty, reach
from liquid_acoustics.physics.phase import phase_of
from liquid_acoustics.physics.polynomial import Floats, Polynomial, Quotient
from liquid_acoustics.physics.units import AMBIENT_MPA

_WATER_TABLE = "supplement_kell_density"


def recommended_density(dataset: Dataset, liquid_id: str) -> Model | None:
    if dataset.rows_of(_WATER_TABLE, liquid_id):
        return _water(dataset, liquid_id)
    if dataset.rows_of(sea_water.DENSITY_TABLE, liquid_id):
        return _sea_water(dataset, liquid_id)
    return _fitted(dataset, liquid_id)


def _kell(dataset: Dataset) -> Curve:
    def part(name: str) -> Polynomial:
        rows = (row for row in dataset.records(_WATER_TABLE) if row["part"] == name)
        return Polynomial({(row["temperature_power"], 0): row["coefficient"] for row in rows})

    return Quotient(part("numerator"), part("denominator"))


def _water(dataset: Dataset, liquid_id: str) -> Model:
    first, phase = dataset.records(_WATER_TABLE)[0], phase_of(dataset, liquid_id)
    span = (first["temperature_min_c"], min(first["temperature_max_c"], phase.boiling_c))
    percent = assumptions(dataset)["density"]["water_percent"]
    return equation_model(dataset, [_WATER_TABLE], DENSITY, _kell(dataset), percent, span)


def _sea_water(dataset: Dataset, liquid_id: str) -> Model:
    part = sea_water.equation(dataset, sea_water.DENSITY_TABLE)
    return equation_model(
        dataset,
        [sea_water.DENSITY_TABLE, _WATER_TABLE],
        DENSITY,
        sea_water.Density(dataset, _kell(dataset)),
        assumptions(dataset)["density"]["sea_water_percent"],
        part.span("temperature"),
        part.span("salinity"),
    )


def density_observations(dataset: Dataset, liquid_id: str) -> list[Observation]:
    """Measured and evaluated densities; failing those, compiled ones, and last suspect ones."""
    held = None if liquids_by_id(dataset)[liquid_id]["liquefied_gas"] else AMBIENT_MPA
    points = [p for p in values_of(dataset, liquid_id, DENSITY) if p.working_pressure_mpa == held]
    own = list(point_observations(dataset, points))
    return [o for o in own if o.kind != "compiled"] or own or [_doubted(dataset, p) for p in points]


def _doubted(dataset: Dataset, point: Measurement) -> Observation:
    """A suspect density is as uncertain as its flag is large."""
    flags = lines_on(dataset, "flags", point.cells)
    percent = max((abs(flag["size"]) for flag in flags if flag["size_unit"] == "%"), default=0)
    state = (point.temperature_c, AMBIENT_MPA, point.value, point.cells)
    return point_observation(
        point.reference_ids[0], "table", *state, uncertainty=point.value * percent / 100
    )


def solve_density(
    dataset: Dataset, own: list[Observation], expansivity: Estimate
) -> tuple[Solution, Surface, Prior]:
    """A parabola in temperature. Its curvature is of the order of the expansivity squared."""
    expected, spread = expansivity
    bend = math.hypot(expected, spread) ** 2 * assumptions(dataset)["density"]["curvature"]

    def prior(coefficients: Floats) -> tuple[Floats, Floats]:
        return coefficients[0] * np.array([1, -expected, 0]), coefficients[0] * np.array(
            [1, spread, bend]
        )

    start = first_guess(dataset, own, AMBIENT_TERMS)
    return solve(own, start, prior, error_model(dataset, "density_errors")), start, prior


def borrowed_expansivity(
    dataset: Dataset, liquid: Record, speed: float | None, fall: Estimate | None = None
) -> Estimate:
    """By Rao's rule, a liquid expands by a fixed share of the relative fall in its speed."""
    if speed is None or not can_borrow(liquid):
        return 0.0, assumptions(dataset)["density"]["unknown_expansivity"]
    borrowing, features = stored_borrowing(dataset), features_of(liquid, speed)
    log_fall, fall_spread = fall or predict(borrowing, "slope", features)
    log_share, spread = predict(borrowing, "expansivity", features)
    value = math.exp(log_share + log_fall) / speed
    return value, value * math.hypot(spread, fall_spread)


def expansivity_of(dataset: Dataset, liquid_id: str) -> Estimate:
    liquid = liquids_by_id(dataset)[liquid_id]
    if not (found := fit_of(dataset, liquid_id)):
        speeds = (point.value for point in values_of(dataset, liquid_id, SPEED))
        return borrowed_expansivity(dataset, liquid, next(speeds, None))
    (speed, slope, *_), loadings = found[0].surface.coefficients, found[0].surface.loadings
    spread = np.linalg.norm(loadings[1]) / assumptions(dataset)["surface"]["coverage_factor"]
    fall = (math.log(-slope), float(spread / -slope)) if slope < 0 else None
    return borrowed_expansivity(dataset, liquid, speed, fall)


def _fitted(dataset: Dataset, liquid_id: str) -> Model | None:
    if not (own := density_observations(dataset, liquid_id)):
        return None
    expansivity = expansivity_of(dataset, liquid_id)
    solution, start, prior = solve_density(dataset, own, expansivity)
    surface = fitted_surface(dataset, solution, start, "density_floor_percent")
    cells, t = tuple(cell for o in own for cell in o.cells), solution.evidence.t
    gas, further = (
        liquids_by_id(dataset)[liquid_id]["liquefied_gas"],
        assumptions(dataset)["density"]["most_k"],
    )
    span, source = (float(t.min()), float(t.max())), term_source(solution, prior, 1)
    return Model(
        model_id=RECOMMENDED,
        liquid_id=liquid_id,
        quantity=DENSITY,
        kind="fit",
        curve=surface,
        temperature_c=span,
        pressure_mpa=None if gas else AMBIENT,
        pressure_basis="vapor" if gas else "ambient",
        range_basis="uncertainty",
        quality=fit_quality(dataset, own),
        cells=cells,
        reference_ids=tuple(dict.fromkeys(o.paper for o in own)),
        saturation=phase_of(dataset, liquid_id).vapor_pressure_mpa if gas else None,
        interval=Uncertainty(lambda state: surface.uncertainty(state.t, state.p), "from the fit"),
        reach=reach(span, 0 if gas else further),
        temperature_term=source if expansivity[0] or span[1] > span[0] else "none",
    )
