"""Frames for users: fresh copies that carry quality, units and provenance."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from liquid_acoustics.loaders.dataset import Dataset, cells_of, lines_by_cell
from liquid_acoustics.loaders.dtypes import frame_of
from liquid_acoustics.loaders.records import Record, parse_cell
from liquid_acoustics.loaders.references import references_of
from liquid_acoustics.schemas.info import ColumnInfo
from liquid_acoustics.storage.csv_text import TextRow


def dataset_attrs(
    dataset: Dataset, columns: Mapping[str, ColumnInfo] | None = None
) -> dict[str, Any]:
    """Plain JSON values only: pandas compares attrs in concat and stores them in Parquet."""
    attrs: dict[str, Any] = {
        "version": dataset.metadata.version,
        "dataset_fingerprint": dataset.folder.fingerprint,
    }
    if columns is not None:
        attrs["units"] = {name: c.unit for name, c in columns.items() if c.unit}
    return attrs


def table_attrs(dataset: Dataset, table_id: str, *, corrected: bool = True) -> dict[str, Any]:
    info = dataset.tables[table_id]
    return {
        "table_id": table_id,
        "title": info.title,
        "source": info.reference_id,
        "location": info.location,
        "references": references_of(dataset.records(table_id)),
        "corrected": corrected,
        "fingerprint": dataset.folder.table_fingerprint(table_id),
        **dataset_attrs(dataset, dataset.columns(table_id)),
    }


def table_text(dataset: Dataset, table_id: str, *, corrected: bool = True) -> list[TextRow]:
    """A validated table's cells with their digits, and each row's quality."""
    dataset.records(table_id)
    ledger = lines_by_cell(dataset, "corrections")
    columns, rows = dataset.columns(table_id), []
    for stored in dataset.folder.text(table_id).rows:
        row = {column: stored[column] for column in columns}
        cells = cells_of(table_id, row, row)
        quality = dataset.quality(cells)
        if not corrected and quality != "ok":
            row |= {c.column: ledger[c][0]["original"] or "" for c in cells if c in ledger}
            quality = "suspect"
        rows.append({**row, "quality": quality})
    return rows


def table_frame(dataset: Dataset, table_id: str, *, corrected: bool = True) -> pd.DataFrame:
    columns = {**dataset.columns(table_id), "quality": ColumnInfo("quality", "string")}
    records = [
        {name: parse_cell(text, columns[name]) for name, text in row.items()}
        for row in table_text(dataset, table_id, corrected=corrected)
    ]
    frame = frame_of(records, columns)
    frame.attrs = dict(table_attrs(dataset, table_id, corrected=corrected).items())
    return frame


def records_frame(
    dataset: Dataset, records: list[Record], columns: Mapping[str, ColumnInfo]
) -> pd.DataFrame:
    frame = frame_of(records, columns)
    frame.attrs = dict(dataset_attrs(dataset, columns).items())
    return frame
