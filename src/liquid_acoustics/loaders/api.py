"""The public functions that load tables and the files beside them."""

from typing import TypeVar, cast

import pandas as pd
from pandera.typing import DataFrame

from liquid_acoustics.loaders.dataset import Dataset, cell_of, lines_of, open_dataset
from liquid_acoustics.loaders.description import Description, describe_table
from liquid_acoustics.loaders.frames import dataset_attrs, records_frame, table_frame, table_text
from liquid_acoustics.loaders.names import resolve_liquid, resolve_table
from liquid_acoustics.loaders.records import Record
from liquid_acoustics.schemas import shared
from liquid_acoustics.schemas.columns import Strict
from liquid_acoustics.schemas.registry import column_info

_S = TypeVar("_S", bound=Strict)


def tables() -> pd.DataFrame:
    """The catalog: one row per table.

    >>> la.tables().set_index("table_id").loc["oakley_1", "rows"].item()
    95
    """
    dataset = open_dataset()
    frame = pd.DataFrame([_catalog_row(dataset, table_id) for table_id in dataset.tables])
    frame.attrs = dict(dataset_attrs(dataset).items())
    return frame


def _catalog_row(dataset: Dataset, table_id: str) -> Record:
    info, rows = dataset.tables[table_id], table_text(dataset, table_id)
    return {
        "table_id": table_id,
        "title": info.title,
        "source": info.source,
        "rows": len(rows),
        "liquids": len({row["liquid_id"] for row in rows if "liquid_id" in row}),
        "corrected": sum(row["quality"] == "corrected" for row in rows),
        "suspect": sum(row["quality"] == "suspect" for row in rows),
        "location": info.location,
        "reference_id": info.reference_id,
        "fingerprint": dataset.folder.table_fingerprint(table_id),
    }


def load_as(shape: type[_S], table_id: str, corrected: bool) -> DataFrame[_S]:
    """A table typed with its shape, for the named loaders."""
    return cast("DataFrame[_S]", table_frame(open_dataset(), table_id, corrected=corrected))


def describe(table_id: str) -> Description:
    """A table's columns, units, conditions, provenance and notes.

    >>> la.describe("greenspan_3e_14").conditions
    {'temperature_c': '22', 'pressure_basis': 'gauge'}
    """
    dataset = open_dataset()
    return describe_table(dataset, resolve_table(dataset, table_id))


def liquids(name: str | None = None) -> DataFrame[shared.Liquids]:
    """Every liquid with its identifiers, or the one that `name` means.

    >>> la.liquids("MEK")["liquid_id"].item()
    'methyl_ethyl_ketone'
    """
    dataset = open_dataset()
    rows = dataset.records("liquids")
    if name is not None:
        wanted = resolve_liquid(dataset, name)
        rows = [row for row in rows if row["liquid_id"] == wanted]
    return _typed(dataset, rows, shared.Liquids)


def references() -> DataFrame[shared.References]:
    """The five compilations and the works that their rows come from."""
    dataset = open_dataset()
    return _typed(dataset, dataset.records("references"), shared.References)


def corrections(table_id: str | None = None) -> DataFrame[shared.Corrections]:
    """Every edit to the OCR text with its evidence, or those of one table."""
    dataset = open_dataset()
    return _typed(dataset, _lines(dataset, "corrections", table_id), shared.Corrections)


def flags(table_id: str | None = None) -> DataFrame[shared.Flags]:
    """Every cell that looks wrong and stays as read, or those of one table."""
    dataset = open_dataset()
    return _typed(dataset, _lines(dataset, "flags", table_id), shared.Flags)


def checks(table_id: str | None = None) -> DataFrame[shared.CheckedValues]:
    """How the audit checked each value: `external`, `internal` or `unchecked`.

    >>> set(la.checks("3e-21")["evidence"])
    {'external'}
    """
    dataset = open_dataset()
    lines = _lines(dataset, "checked_values", table_id)
    rated = [{**line, "quality": dataset.quality([cell_of(line)])} for line in lines]
    return _typed(dataset, rated, shared.CheckedValues)


def fingerprint(table_id: str | None = None) -> str:
    """The SHA-256 content fingerprint of the dataset, or of one table."""
    dataset = open_dataset()
    if table_id is None:
        return dataset.folder.fingerprint
    return dataset.folder.table_fingerprint(resolve_table(dataset, table_id))


def _lines(dataset: Dataset, name: str, table_id: str | None) -> list[Record]:
    return lines_of(dataset, name, None if table_id is None else resolve_table(dataset, table_id))


def _typed(dataset: Dataset, records: list[Record], shape: type[_S]) -> DataFrame[_S]:
    return cast("DataFrame[_S]", records_frame(dataset, records, column_info(shape)))
