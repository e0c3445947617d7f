"""The recommended speed of sound as a model."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from liquid_acoustics.dataset.core import Dataset, assumptions
from liquid_acoustics.dataset.names import is_water, liquids_by_id
from liquid_acoustics.fits.observations import fit_quality, observations_of
from liquid_acoustics.fits.stored import fit_of
from liquid_acoustics.fits.surface import Joined
from liquid_acoustics.physics.measurement import SPEED
from liquid_acoustics.physics.model import RECOMMENDED, Curve, Model, State, Uncertainty, reach
from liquid_acoustics.physics.phase import phase_of
from liquid_acoustics.physics.polynomial import clamp
from liquid_acoustics.physics.ranking import reference_equations
from liquid_acoustics.physics.units import AMBIENT_MPA


def leading_equations(dataset: Dataset, liquid_id: str) -> list[Model]:
    """Those that answer before the fit. An evaluation of many later papers outranks them."""
    evaluated = any(o.kind == "evaluated" for o in observations_of(dataset, liquid_id))
    return [] if evaluated else reference_equations(dataset, liquid_id)


def recommended_speed(dataset: Dataset, liquid_id: str) -> Model | None:
    """The fitted surface. Sea water needs a third axis, so its equation stands in."""
    equations, rules = leading_equations(dataset, liquid_id), assumptions(dataset)
    if not (found := fit_of(dataset, liquid_id)):
        if not equations:
            return None
        return replace(
            equations[0],
            model_id=RECOMMENDED,
            temperature_term="measured",
            pressure_term="measured",
        )
    (fit, covered), own = found, observations_of(dataset, liquid_id)
    surface, gas = fit.surface, liquids_by_id(dataset)[liquid_id]["liquefied_gas"]
    curve: Curve = surface
    for equation in reversed(equations):
        if any(o.cells == equation.cells for o in own):
            curve = Joined(
                curve, equation, rules["surface"]["join_k"], rules["surface"]["join_mpa"]
            )
    # No other liquid says how water goes on beyond its data.
    beyond = rules["uncertainty"]["extrapolated_share"] * is_water(dataset, liquid_id)

    def interval(state: State) -> Any:
        t, p = state.t, state.p
        spread = surface.uncertainty(t, p)
        if equations:
            spread = spread + np.abs(curve.at(t, p) - surface.at(t, p))
        if beyond:
            pressed = (e.box.p_high for e in equations if e.curve.follows_pressure)
            top = min(pressed, default=AMBIENT_MPA if equations else math.inf)
            rise = surface.at(t, p) - surface.at(t, np.minimum(p, top))
            unchecked = rise * rules["surface"]["water_rise_share"]
            spread = np.sqrt(spread * spread + unchecked * unchecked)
            edge = surface.at(clamp(t, *fit.temperature_c), np.minimum(p, fit.pressure_max_mpa))
            spread = spread + beyond * np.abs(surface.at(t, p) - edge)
        return spread

    measured_c = float(own[0].t[0])
    limits = reach(fit.temperature_c, 0, fit.pressure_max_mpa)
    return Model(
        model_id=RECOMMENDED,
        liquid_id=liquid_id,
        quantity=SPEED,
        kind="surface",
        curve=curve,
        temperature_c=covered[:2] if covered else (measured_c, measured_c),
        pressure_mpa=covered[2:4] if covered else (surface.origin_mpa,) * 2,
        pressure_basis="vapor" if gas else "absolute",
        range_basis="uncertainty" if covered else "data",
        quality=fit_quality(dataset, own),
        cells=tuple(dict.fromkeys(cell for o in own for cell in o.cells)),
        reference_ids=tuple(dict.fromkeys(o.paper for o in own)),
        saturation=phase_of(dataset, liquid_id).vapor_pressure_mpa if gas else None,
        interval=Uncertainty(interval, "from the fit"),
        reach=limits._replace(p_low=0.0) if gas else limits,
        temperature_term=fit.temperature_term,
        pressure_term=fit.pressure_term,
    )
