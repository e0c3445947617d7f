"""Each paper against the surface that the liquid's other papers give."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from liquid_acoustics.audit.comparison import Comparison, percent_off
from liquid_acoustics.dataset.core import Dataset, assumptions
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.errors import DataError
from liquid_acoustics.fits.borrowing import Borrowing, can_borrow
from liquid_acoustics.fits.fitting import Fit, can_be_fitted, fit_surface
from liquid_acoustics.fits.observations import Observation, observations_of
from liquid_acoustics.fits.solver import error_columns, linearized
from liquid_acoustics.fits.stored import stored_borrowing
from liquid_acoustics.physics.polynomial import Floats

_CHECK = "surface"
_STANDARD_DEVIATIONS = 3


class HeldOut(NamedTuple):
    observation: Observation
    fit: Fit
    predicted: Floats
    spread: Floats
    """The standard deviation of each miss, from the errors of both sides."""


def held_out(dataset: Dataset, liquid_id: str, borrowing: Borrowing) -> Iterator[HeldOut]:
    own, settings = observations_of(dataset, liquid_id), assumptions(dataset)
    for paper in dict.fromkeys(o.paper for o in own if o.kind != "slope"):
        rest = [o for o in own if o.paper != paper]
        if all(o.kind == "slope" for o in rest):
            continue
        fit = fit_surface(dataset, liquid_id, borrowing, rest)
        loadings = fit.surface.loadings / settings["surface"]["coverage_factor"]
        for o in (o for o in own if o.paper == paper and o.kind != "slope"):
            predicted, changes = linearized([o], fit.surface)
            errors = np.hstack(
                [changes @ loadings, error_columns([o], fit.surface, settings["errors"])]
            )
            yield HeldOut(o, fit, predicted, np.linalg.norm(errors, axis=1))


def other_papers(dataset: Dataset) -> Iterator[Comparison]:
    flags = dataset.folder.text("flags").rows
    # A value that this check has flagged stays under it, or its finding would vanish.
    if any(flag["check"] == _CHECK for flag in flags):
        dataset = dataset.with_rows("flags", [flag for flag in flags if flag["check"] != _CHECK])
    for liquid_id, liquid in liquids_by_id(dataset).items():
        if can_borrow(liquid) and can_be_fitted(dataset, liquid_id):
            try:
                trials = list(held_out(dataset, liquid_id, stored_borrowing(dataset)))
            except DataError as error:
                cells = tuple(c for o in observations_of(dataset, liquid_id) for c in o.cells)
                yield Comparison(_CHECK, cells, 1, 0, "fit", f"{error}.", is_evidence=False)
            else:
                yield from (
                    _comparison(t) for t in trials if t.observation.kind in ("table", "isotherm")
                )


def _comparison(trial: HeldOut) -> Comparison:
    o = trial.observation
    at = int(np.abs((o.values - trial.predicted) / trial.spread).argmax())
    found, expected = o.values[at], trial.predicted[at]
    cells = (o.cells[1], *o.cells) if at else o.cells
    reason = (
        f"The row gives {found:.5g} where the surface of the other papers gives {expected:.5g}."
    )
    tolerance = 100 * _STANDARD_DEVIATIONS * trial.spread[at] / abs(expected)
    return Comparison(
        _CHECK, tuple(dict.fromkeys(cells)), percent_off(found, expected), tolerance, "%", reason
    )
