"""Read measurements from a lab's CSV file or from ThermoML."""

import os
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache, partial
from pathlib import Path

import pandas as pd

from liquid_acoustics.dataset.core import Dataset, open_dataset
from liquid_acoustics.dataset.dtypes import TEXT_DTYPE, build_frame
from liquid_acoustics.dataset.names import (
    find_liquid,
    liquids_named,
    name_key,
    require_text,
    warn_caller,
)
from liquid_acoustics.errors import DataError, InputError, Problem
from liquid_acoustics.intake.archives import holds_xml, xml_files
from liquid_acoustics.intake.lab_csv import csv_readings
from liquid_acoustics.intake.matching import described_substance, named_substance
from liquid_acoustics.intake.readings import Progress, Reading, Report, Substance, no_progress
from liquid_acoustics.intake.thermoml import thermoml_readings
from liquid_acoustics.schemas.info import QUANTITY_UNITS
from liquid_acoustics.storage.csv_text import read_text

_OPTIONAL = ("salinity_g_kg", "frequency_mhz")
_NUMBERS = ("value", "uncertainty", "temperature_c", "pressure_mpa", *_OPTIONAL)
_COLUMNS = "liquid liquid_id quantity value unit uncertainty temperature_c pressure_mpa doi"


def read_measurements(path: str | os.PathLike[str], liquid: str | None = None) -> pd.DataFrame:
    """Read a lab's CSV file, or ThermoML XML as a file, a folder or a zip or tar archive.

    Each row of the result is one value in the dataset's units. `uncertainty` is half the 95%
    interval, and `pressure_mpa` is absolute, or empty where the file gives none. `liquid` names
    the liquid of a table that has no column for it, and otherwise picks that liquid's rows.

    One warning says what was left out, as does `attrs`. A liquid that the dataset does not hold
    keeps its rows, with an empty `liquid_id`.
    """
    report = Report()
    frame = readings_frame(iter_readings(open_dataset(), path, liquid, report), report)
    warn_of(report, path)
    return frame


def warn_of(report: Report, source: object) -> None:
    if message := str(report):
        name = f"{Path(source).name}: " if isinstance(source, str | os.PathLike) else ""
        warn_caller(UserWarning(name + message))


def readings_frame(readings: Iterable[Reading], report: Report) -> pd.DataFrame:
    """Salinity and frequency are columns only where the file gives them."""
    rows = [
        {key: float(n) if isinstance(n, Decimal) else n for key, n in reading._asdict().items()}
        | {
            "liquid": reading.substance.name,
            "liquid_id": reading.substance.liquid_id,
            "unit": QUANTITY_UNITS[reading.quantity],
            "doi": reading.work["doi"],
        }
        for reading in readings
    ]
    columns = _COLUMNS.split() + [c for c in _OPTIONAL if any(r[c] is not None for r in rows)]
    frame = build_frame(rows, {c: "float64" if c in _NUMBERS else TEXT_DTYPE for c in columns})
    frame.attrs = {
        "left_out": dict(report.left_out),
        "unused_columns": list(report.unused_columns),
        "unknown_liquids": list(report.unknown_liquids),
    }
    return frame


def iter_readings(
    dataset: Dataset,
    path: str | os.PathLike[str],
    liquid: str | None,
    report: Report,
    progress: Progress = no_progress,
) -> Iterator[Reading]:
    """The readings of a file, folder or archive, which is held in memory one file at a time."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Give the path of a file or folder, not a {type(path).__name__}.")
    if not (path := Path(path).expanduser()).exists():
        raise InputError(f"There is no file or folder {str(path)!r}; check the path.")
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        raise InputError(f"{path.name} is a spreadsheet; save its sheet as CSV, and read that.")
    wanted = wanted_substance(dataset, liquid, report)
    if holds_xml(path):
        return picked(_xml_readings(dataset, path, report, progress), wanted, report)
    text = read_text(path, path.name)
    return picked(csv_readings(dataset, path.name, text, wanted, report, progress), wanted, report)


def wanted_substance(dataset: Dataset, liquid: str | None, report: Report) -> Substance | None:
    if liquid is None:
        return None
    require_text("liquid", liquid)
    if liquids_named(dataset, liquid):
        find_liquid(dataset, liquid)  # raises if the name fits several
    return named_substance(dataset, liquid, report)


def picked(
    readings: Iterable[Reading], wanted: Substance | None, report: Report
) -> Iterator[Reading]:
    for reading in readings:
        if wanted and not _is_same(reading.substance, wanted):
            report.left_out[f"values of liquids other than {wanted.name!r}"] += 1
            continue
        if reading.substance.liquid_id is None:
            report.unknown_liquids[reading.substance.name] += 1
        yield reading


def _xml_readings(
    dataset: Dataset, path: Path, report: Report, progress: Progress
) -> Iterator[Reading]:
    match, files = cache(partial(described_substance, dataset)), 0
    for name, content in xml_files(path, report, progress):
        files += 1
        yield from thermoml_readings(name, content, match, report)
    if files == report.left_out["XML files that are not ThermoML"]:
        message = (
            "no ThermoML here; give a ThermoML file, a folder or archive of them, or one CSV file"
        )
        raise DataError([Problem(path.name, message)])


def _is_same(found: Substance, wanted: Substance) -> bool:
    if wanted.liquid_id:
        return found.liquid_id == wanted.liquid_id
    return name_key(wanted.name) in (
        name_key(n) for n in (found.name, found.inchikey, found.cas) if n
    )
