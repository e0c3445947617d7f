"""Which works stand behind a table, some rows or a model."""

from typing import Any

from liquid_acoustics.answers.containers import is_instance
from liquid_acoustics.citing.formats import FORMATS, dataset_work
from liquid_acoustics.dataset.core import Dataset, open_dataset, text_rows
from liquid_acoustics.dataset.description import Description
from liquid_acoustics.dataset.names import resolve_table
from liquid_acoustics.dataset.works import references_by_id, references_of
from liquid_acoustics.errors import InputError, UnknownNameError
from liquid_acoustics.fits.models import offered_models
from liquid_acoustics.physics.model import Model

_Pairs = list[tuple[str, list[str]]]
"""Tables, each with the original publications of the rows used."""


def cite(what: Any = None, format: str = "bibtex") -> str:
    """Cite this version of the dataset as "bibtex", "csl-json" or "text".

    Given a table id, a frame of rows, measurements or models, the result of `explain`, or a list
    of those, it adds exactly the compilations and original papers behind them.

    >>> print(la.cite("3e-23", format="text"))
    The liquid-acoustics contributors (20...). liquid-acoustics: ... Version ... Fingerprint ...
    Martin Greenspan (1972). Acoustic Properties of Liquids. American Institute of Physics ...
    J. M. M. Pinkerton (1947). Nature 160, 128.
    """
    if not isinstance(format, str) or format.lower() not in FORMATS:
        raise InputError(f"Unknown format {format!r}; use one of {', '.join(FORMATS)}.")
    dataset = open_dataset()
    items = [] if what is None else list(what) if isinstance(what, list | tuple) else [what]
    keys = dict.fromkeys(key for item in items for key in works_behind(dataset, item))
    works = references_by_id(dataset)
    return FORMATS[format.lower()]([dataset_work(dataset), *(works[key] for key in keys)])


def works_behind_model(dataset: Dataset, model: Model) -> list[str]:
    tables = dict.fromkeys(cell.table_id for cell in model.cells)
    return _works(dataset, [(table_id, list(model.reference_ids)) for table_id in tables])


def _works(dataset: Dataset, pairs: _Pairs) -> list[str]:
    compilations = [dataset.tables[table_id].reference_id for table_id, _ in pairs]
    return list(dict.fromkeys([*compilations, *(key for _, keys in pairs for key in keys)]))


def works_behind(dataset: Dataset, item: Any) -> list[str]:
    if isinstance(item, Description):
        item = item.table_id
    if isinstance(item, str):
        table_id = resolve_table(dataset, item)
        return _works(dataset, [(table_id, references_of(dataset.records(table_id)))])
    if isinstance(getattr(item, "references", None), dict):
        return list(item.references)
    if is_instance(item, "pandas", "Series"):
        item = item.to_frame().T if "row_id" in item.index else item.to_frame()
    if not is_instance(item, "pandas", "DataFrame"):
        raise InputError(
            f"Cannot cite a {type(item).__name__}; pass a table id or a frame of rows."
        )
    _require_this_version(dataset, item)
    # row_id may have moved to the index, or gained a prefix or suffix in a merge.
    levels = [name for name in item.index.names if name is not None and name not in item.columns]
    frame = item.reset_index(levels) if levels else item
    columns = [frame.iloc[:, i] for i, name in enumerate(frame) if "row_id" in str(name)]
    if not columns and {"reference_id", "liquid_id", "value"} <= set(frame):
        return [key for key in frame["reference_id"] if key in references_by_id(dataset)]
    if columns:
        row_ids = [
            key for column in columns for ids in column.dropna() for key in str(ids).split("|")
        ]
        return _works(dataset, _row_sources(dataset, row_ids))
    if {"model_id", "liquid_id", "quantity"} <= set(frame):
        chosen = set(zip(frame["liquid_id"], frame["quantity"], frame["model_id"], strict=True))
        models = [
            m for key in sorted({key[:2] for key in chosen}) for m in offered_models(dataset, *key)
        ]
        used = [m for m in models if (m.liquid_id, m.quantity, m.model_id) in chosen]
        return [key for model in used for key in works_behind_model(dataset, model)]
    raise InputError(
        "This frame has no row_id column, so its sources cannot be traced. "
        "Keep row_id when you select columns, or cite a table id."
    )


def _require_this_version(dataset: Dataset, frame: Any) -> None:
    """A frame from an old export must not be cited as the installed data."""
    fingerprint = frame.attrs.get("dataset_fingerprint", dataset.folder.fingerprint)
    if fingerprint != dataset.folder.fingerprint:
        raise InputError(
            f"This frame is from version {frame.attrs.get('version')} with fingerprint "
            f"{fingerprint}, which is not the installed data. Cite it with that release, "
            "or load the rows again."
        )


def _row_sources(dataset: Dataset, row_ids: list[str]) -> _Pairs:
    owners = {row_id: table for table in dataset.tables for row_id in text_rows(dataset, table)}
    if unknown := [row_id for row_id in row_ids if row_id not in owners]:
        raise UnknownNameError(f"{unknown[0]!r} is no row_id of this dataset; drop that row.")
    return [
        (owners[row_id], references_of([text_rows(dataset, owners[row_id])[row_id]]))
        for row_id in dict.fromkeys(row_ids)
    ]
