"""Each measurement beside the recommended value."""

import math
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from liquid_acoustics.answers.containers import is_instance
from liquid_acoustics.answers.messages import reason, warnings_of
from liquid_acoustics.answers.quantities import QUANTITIES
from liquid_acoustics.answers.resolver import resolver_for
from liquid_acoustics.dataset.core import Dataset, Record, open_dataset, per_dataset
from liquid_acoustics.dataset.dtypes import TEXT_DTYPE, build_frame
from liquid_acoustics.dataset.evaluation import evaluated_papers
from liquid_acoustics.dataset.works import references_by_id
from liquid_acoustics.errors import InputError
from liquid_acoustics.intake.frames import frame_rows, is_long, wide_readings
from liquid_acoustics.intake.measurements import iter_readings, readings_frame, warn_of
from liquid_acoustics.intake.readings import Progress, Report, no_progress
from liquid_acoustics.physics.measurement import ATTENUATION, values_of

_DTYPES = {
    "recommended": "float64",
    "recommended_uncertainty": "float64",
    "deviation_percent": "float64",
    "agrees": "boolean",
    "note": TEXT_DTYPE,
}


class Verdict(NamedTuple):
    note: str
    recommended: float = math.nan
    recommended_uncertainty: float = math.nan
    deviation_percent: float = math.nan
    agrees: bool | None = None


def compare(frame_or_path: Any, liquid: str | None = None) -> pd.DataFrame:
    """Put each of your measurements beside the recommended value.

    Give a path that `read_measurements` can read, a frame that it returned, or a frame with headers
    as in a lab's CSV file. `liquid` names the liquid where there is no column for it, and otherwise
    picks that liquid's rows.

    The rows gain `recommended`, `recommended_uncertainty` (half the 95% interval),
    `deviation_percent`, `agrees` and `note`. A value agrees if it lies within the two intervals,
    added in quadrature. A row that cannot be judged stays, and its note says why.

    >>> import pandas as pd
    >>> mine = pd.DataFrame({"T/K": [298.15, 298.15], "c (m/s)": [1496.7, 1510.0]})
    >>> la.compare(mine, "water")["agrees"].tolist()
    [True, False]
    """
    frame = compared(open_dataset(), frame_or_path, liquid, report := Report())
    warn_of(report, frame_or_path)
    return frame


def compared(
    dataset: Dataset,
    given: Any,
    liquid: str | None,
    report: Report,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    if is_instance(given, "polars", "DataFrame"):
        given = pd.DataFrame(given.to_dict(as_series=False))
    if isinstance(given, str | os.PathLike):
        given = readings_frame(iter_readings(dataset, given, liquid, report, progress), report)
        frame, rows = frame_rows(dataset, given, None, Report())
    elif not isinstance(given, pd.DataFrame):
        raise InputError(f"Give a frame or the path of a file, not a {type(given).__name__}.")
    elif is_long(given):
        frame, rows = frame_rows(dataset, given, liquid, report)
    else:
        given = readings_frame(wide_readings(dataset, given, liquid, report), report)
        frame, rows = frame_rows(dataset, given, None, Report())
    verdicts = []
    for index, row in enumerate(rows, 1):
        verdicts.append(_verdict(dataset, row))
        progress(index, len(rows))
    if "deviation_percent" not in frame:
        frame = frame.rename(columns={"note": "own_note"})
    added = build_frame([verdict._asdict() for verdict in verdicts], _DTYPES)
    frame = frame.assign(**{name: added[name].array for name in _DTYPES})
    frame.attrs |= {"version": dataset.version, "dataset_fingerprint": dataset.folder.fingerprint}
    return frame


def _obstacle(row: Mapping[str, Any]) -> str:
    """Why a row cannot be judged at any state."""
    obstacles = {
        "The dataset does not hold this liquid.": not row["liquid_id"],
        "The dataset recommends no value of this quantity.": row["quantity"] not in QUANTITIES,
        "The row has no value.": row["value"] is None,
        "The row has no temperature.": row["temperature_c"] is None,
    }
    return next((text for text, holds in obstacles.items() if holds), "")


def _verdict(dataset: Dataset, row: Record) -> Verdict:
    if why := _obstacle(row):
        return Verdict(why)
    resolver = resolver_for(dataset, row["liquid_id"], row["quantity"])
    salinity, frequency = row["salinity_g_kg"], row["frequency_mhz"]
    if salinity and not resolver.is_saline:
        return Verdict("A salinity applies to sea water only.")
    if resolver.is_saline and row["quantity"] == ATTENUATION and frequency is None:
        return Verdict("Attenuation in sea water needs a frequency.")
    state = resolver.state(row["temperature_c"], row["pressure_mpa"], salinity, frequency)
    answer = resolver.resolve(state)
    if not answer.has_value:
        selector, rule, at = next(choice for choice in answer.choices if not choice.rule.model)
        return Verdict(f"No recommended value at this state. {reason(selector, rule, at.p)}")
    value, spread = answer.value / row["scale"], answer.uncertainty / row["scale"]
    notes = [str(warning) for warning in warnings_of(answer.choices)]
    if resolver.is_saline and salinity is None:
        notes.append(f"A salinity of {state.salinity:g} g/kg is assumed.")
    if row["uncertainty"] is None:
        notes.append("Judged by the recommended interval alone.")
    if (row["doi"] or "").lower() in dois_used(dataset, row["liquid_id"], row["quantity"]):
        notes.append("This paper is part of the recommended value.")
    agrees = abs(row["value"] - value) <= math.hypot(spread, row["uncertainty"] or 0)
    return Verdict(" ".join(notes), value, spread, 100 * (row["value"] / value - 1), agrees)


@per_dataset
def dois_used(dataset: Dataset, liquid_id: str, quantity: str) -> set[str]:
    """The papers whose values the dataset holds or has evaluated, in lower case."""
    keys = {point.reference_ids[0] for point in values_of(dataset, liquid_id, quantity)}
    works = [*(references_by_id(dataset)[key] for key in keys)]
    works += evaluated_papers(dataset, liquid_id, quantity)
    return {work["doi"].lower() for work in works if work["doi"]}
