"""The table of recommended values."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from liquid_acoustics.answers.containers import single_numbers
from liquid_acoustics.answers.digits import decimals, halves_up
from liquid_acoustics.answers.selector import Selector, selector_for
from liquid_acoustics.dataset.core import Dataset, Record, open_dataset
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.errors import InputError
from liquid_acoustics.fits.stored import fit_of
from liquid_acoustics.fits.uncertainty import uncertainty_of
from liquid_acoustics.loaders.frames import hints, recommended_shapes, typed, view_frame
from liquid_acoustics.physics.densities import DENSITY
from liquid_acoustics.physics.measurement import ATTENUATION, SPEED
from liquid_acoustics.physics.model import Curve, Model
from liquid_acoustics.physics.units import AMBIENT_MPA
from liquid_acoustics.storage.cells import row_ids_of
from liquid_acoustics.storage.csv_text import TextRow

USUAL_C = 25
_STEP = 0.01
_FORMATS = {
    "dc_dt_m_s_k": ".1f",
    "dc_dp_m_s_mpa": ".1f",
    "density_kg_m3": ".0f",
    "impedance_pa_s_m": ".2e",
    "attenuation_over_f2_s2_m": ".1e",
}


def recommended(
    temperature_c: Any = USUAL_C, pressure_mpa: Any = None
) -> hints.DataFrame[recommended_shapes.Recommended]:
    """One row for each liquid whose speed is known within 2% at this state.

    Beside the speed stand its uncertainty and slopes, and the density, impedance and attenuation
    where they are known and trusted. The `_term` and `expansivity` columns say what was measured
    and what was borrowed from other liquids. Without a pressure, each liquid is at ambient
    pressure, or a liquefied gas at its vapor pressure. Sea water is at 35 g/kg.

    >>> table = la.recommended(25).set_index("liquid_id")
    >>> table.loc["quinoline", "temperature_term"]
    'borrowed'
    """
    return typed(recommended_frame(open_dataset(), temperature_c, pressure_mpa))


def recommended_frame(dataset: Dataset, t: Any = USUAL_C, p: Any = None) -> pd.DataFrame:
    state = single_numbers("recommended", {"temperature_c": t, "pressure_mpa": p})
    if "temperature_c" not in state:
        raise InputError("temperature_c is required.")
    rows = (
        _row(dataset, liquid_id, state["temperature_c"], state.get("pressure_mpa"))
        for liquid_id in liquids_by_id(dataset)
    )
    return view_frame(dataset, "recommended", [row for row in rows if row])


def rounded_row(row: Mapping[Any, Any]) -> TextRow:
    """A row as text, with no more digits than its uncertainties support."""
    speed = f".{decimals(row['speed_uncertainty_m_s'])}f"
    formats = _FORMATS | {"speed_m_s": speed, "speed_uncertainty_m_s": speed}
    return {
        key: ""
        if pd.isna(value)
        else format(halves_up(value), formats[key])
        if key in formats
        else str(value)
        for key, value in row.items()
    }


def _trusted(selector: Selector, t: float, p: float | None) -> tuple[Model, float, float] | None:
    """The model that answers without a warning, its pressure, and its value."""
    best = selector.best(t, p, selector.default_salinity)
    if not best or not best[0].is_silent:
        return None
    model, at = best[0].model, best[1]
    return model, at, float(model.curve.at(t, at, selector.default_salinity))


def _row(dataset: Dataset, liquid_id: str, t: float, p: float | None) -> Record | None:
    selectors = [selector_for(dataset, liquid_id, q, None) for q in (SPEED, DENSITY, ATTENUATION)]
    speed, density, attenuation = (_trusted(selector, t, p) for selector in selectors)
    if not speed:
        return None
    (model, at, value), selector = speed, selectors[0]
    salinity, found = selector.default_salinity, fit_of(dataset, liquid_id)
    curves = [model.curve, *([found[0].surface] if found else [])]
    in_t = next((curve for curve in curves if curve.follows_temperature), None)
    in_p = next((curve for curve in curves if curve.follows_pressure), None)

    def slope(curve: Curve | None, dt: float, dp: float) -> float:
        if curve is None:
            return math.nan
        ends = [curve.at(t + sign * dt, at + sign * dp, salinity) for sign in (1, -1)]
        return float(ends[0] - ends[1]) / (2 * _STEP)

    used = [answer[0] for answer in (speed, density, attenuation) if answer]
    return {
        "liquid_id": liquid_id,
        "name": selector.liquid_name,
        "temperature_c": t,
        "pressure_mpa": p or (None if selector.liquefied_gas else AMBIENT_MPA),
        "speed_m_s": value,
        "speed_uncertainty_m_s": float(uncertainty_of(dataset, model).at(t, at, salinity)),
        "dc_dt_m_s_k": slope(in_t, _STEP, 0),
        "dc_dp_m_s_mpa": slope(in_p, 0, _STEP),
        "density_kg_m3": density and density[2],
        "impedance_pa_s_m": density and density[2] * value,
        "attenuation_over_f2_s2_m": attenuation and attenuation[2],
        "model_id": model.model_id,
        "temperature_term": found[0].temperature_basis if found else "measured" if in_t else "none",
        "pressure_term": found[0].pressure_basis if found else "measured" if in_p else "none",
        "expansivity": density[0].kind.replace("equation", "measured") if density else "none",
        "row_ids": "|".join(row_ids_of(used)),
    }
