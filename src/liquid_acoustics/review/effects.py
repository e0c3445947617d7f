"""What a change does to the recommended speeds."""

from collections.abc import Iterator

import numpy as np

from liquid_acoustics.answers.digits import with_uncertainty
from liquid_acoustics.dataset.core import Dataset
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.errors import DataError
from liquid_acoustics.fits.fitting import supports_fits
from liquid_acoustics.fits.models import recommended_model
from liquid_acoustics.fits.uncertainty import uncertainty_of
from liquid_acoustics.physics.model import RECOMMENDED, State
from liquid_acoustics.review.changes import Change

_GRID_STEPS = 11
_SMALLEST_M_S = 0.05


def recommended_changes(old: Dataset, new: Dataset) -> Iterator[Change]:
    """For each liquid whose evidence differs: where its recommended speed moves most."""
    try:
        if not (supports_fits(old) and supports_fits(new)):
            return
        shared = [key for key in liquids_by_id(new) if key in liquids_by_id(old)]
        pairs = [
            (
                key,
                recommended_model(old, key, "speed_of_sound"),
                recommended_model(new, key, "speed_of_sound"),
            )
            for key in shared
        ]
    except DataError:
        return
    for liquid_id, before, after in pairs:
        if not (model := after or before):
            continue
        t, p, salinity = model.grid(_GRID_STEPS)
        was, now = (
            m.curve.over(t, p, salinity) if m else np.zeros_like(t) for m in (before, after)
        )
        at = int(np.abs(now - was).argmax()) if before and after else 0
        if abs(shift := float(now[at] - was[at])) < _SMALLEST_M_S:
            continue
        old_text, new_text = (
            with_uncertainty(
                speeds[at], uncertainty_of(dataset, m).at(State(t[at], p[at], salinity[at]))
            )
            if m
            else ""
            for dataset, m, speeds in ((old, before, was), (new, after, now))
        )
        yield Change(
            "recommended",
            RECOMMENDED,
            liquid_id,
            liquid=liquid_id,
            state=f"temperature_c={t[at]:.4g}, pressure_mpa={p[at]:.4g}",
            old=old_text,
            new=new_text,
            unit="m/s",
            relative_change_percent=float(100 * shift / was[at]) if before and after else None,
            speed_change_m_s=shift if before and after else None,
            speed_change_at="at this state" if before and after else "",
        )
