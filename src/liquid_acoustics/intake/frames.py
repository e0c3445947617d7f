"""Read measurements from a frame: one with a value in each row, or one laid out as in a lab."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import pandas as pd

from liquid_acoustics.dataset.core import Dataset, Record
from liquid_acoustics.dataset.names import liquids_by_id
from liquid_acoustics.errors import InputError
from liquid_acoustics.intake.headers import quantity_header
from liquid_acoustics.intake.lab_csv import csv_readings
from liquid_acoustics.intake.matching import named_substance
from liquid_acoustics.intake.measurements import picked, wanted_substance
from liquid_acoustics.intake.readings import Reading, Report, no_progress
from liquid_acoustics.intake.units import unit_of
from liquid_acoustics.schemas.info import QUANTITY_UNITS

_NUMBERS = (
    "value",
    "uncertainty",
    "temperature_c",
    "pressure_mpa",
    "salinity_g_kg",
    "frequency_mhz",
)
_TEXTS = ("liquid", "liquid_id", "quantity", "unit", "doi")


def is_long(frame: pd.DataFrame) -> bool:
    """Whether every condition is in a column that `read_measurements` would give it."""
    others = (quantity_header(str(name)) for name in frame if name not in (*_NUMBERS, *_TEXTS))
    conditions = any(found and found.unit for found in others)
    return {"quantity", "value", "unit", "temperature_c"} <= set(frame) and not conditions


def wide_readings(
    dataset: Dataset, frame: pd.DataFrame, liquid: str | None, report: Report
) -> Iterator[Reading]:
    text = frame.to_csv(index=any(frame.index.names), lineterminator="\n")
    wanted = wanted_substance(dataset, liquid, report)
    readings = csv_readings(dataset, "The frame", text, wanted, report, no_progress)
    return picked(readings, wanted, report)


def frame_rows(
    dataset: Dataset, frame: pd.DataFrame, liquid: str | None, report: Report
) -> tuple[pd.DataFrame, list[Record]]:
    """The frame with its `liquid_id`, and its rows. `scale` takes a value to the dataset's unit."""
    wanted = wanted_substance(dataset, liquid, report)
    if not wanted and not {"liquid", "liquid_id"} & set(frame):
        raise InputError("The frame has no column named liquid. Add one, or pass liquid=.")

    @cache
    def identified(name: str | None, liquid_id: str | None) -> str | None:
        if liquid_id in liquids_by_id(dataset):
            return liquid_id
        # The readers leave the id empty on purpose where a name fits but its formula does not.
        if name := liquid_id or ("liquid_id" not in frame and name) or None:
            return named_substance(dataset, str(name), report).liquid_id
        return None if "liquid" in frame or not wanted else wanted.liquid_id

    columns = {name: _numbers(frame, name) for name in _NUMBERS}
    columns |= {name: frame.get(name, [None] * len(frame)) for name in _TEXTS}
    rows: list[Record] = [
        {name: None if pd.isna(cell) else cell for name, cell in zip(columns, cells, strict=True)}
        for cells in zip(*columns.values(), strict=True)
    ]
    for row in rows:
        row["liquid_id"] = identified(row["liquid"], row["liquid_id"])
        row["quantity"], row["scale"] = _quantity(str(row["quantity"]), str(row["unit"]))
    frame = frame.assign(
        **{name: [row[name] for row in rows] for name in ("liquid_id", "quantity")}
    )
    keep = [not wanted or row["liquid_id"] == wanted.liquid_id for row in rows]
    if wanted and not all(keep):
        report.left_out[f"values of liquids other than {wanted.name!r}"] += keep.count(False)
    return frame.loc[keep], [row for row, kept in zip(rows, keep, strict=True) if kept]


def _numbers(frame: pd.DataFrame, name: str) -> Any:
    if name not in frame:
        return [None] * len(frame)
    try:
        numbers = frame[name].astype("Float64")
    except (TypeError, ValueError) as error:
        raise InputError(f"The column {name} must hold numbers alone: {error}") from None
    if name == "uncertainty" and (numbers < 0).any():
        raise InputError(
            "The column uncertainty has a negative number; give half the 95% interval."
        )
    return numbers.tolist()


@cache
def _quantity(name: str, unit: str) -> tuple[str, float]:
    found = quantity_header(name)
    if not found or found.kind not in QUANTITY_UNITS:
        raise InputError(
            f"{name!r} in the column quantity is unknown; use one of {', '.join(QUANTITY_UNITS)}."
        )
    if not (known := unit_of(found.kind, unit)):
        example = QUANTITY_UNITS[found.kind]
        raise InputError(
            f"{unit!r} in the column unit is no unit of {name}; use one such as {example}."
        )
    return found.kind, float(known.factor)
