"""Frictionless table schemas and the data package, from the pandera models."""

import json
from typing import Any

from liquid_acoustics.dataset.core import Dataset
from liquid_acoustics.dataset.integrity import FOREIGN_KEYS
from liquid_acoustics.dataset.works import reference_text, references_by_id
from liquid_acoustics.schemas.info import ColumnInfo
from liquid_acoustics.storage.folder import key_columns

_CONSTRAINTS = {
    "min_value": "minimum",
    "max_value": "maximum",
    "allowed_values": "enum",
    "pattern": "pattern",
}


def files(dataset: Dataset) -> dict[str, str]:
    names, metadata = dataset.folder.csv_names, dataset.metadata
    sources = metadata.source_reference_ids
    package = {
        "name": "liquid-acoustics",
        "profile": "tabular-data-package",
        "title": metadata.title,
        "description": metadata.abstract,
        "version": metadata.version,
        "fingerprint": dataset.folder.fingerprint,
        "licenses": [{"name": "CC0-1.0"}],
        "contributors": [{"title": metadata.author, "role": "author"}],
        "sources": [{"title": reference_text(references_by_id(dataset)[key])} for key in sources],
        "resources": [_resource(dataset, name) for name in names],
    }
    documents = {f"schemas/{name}.json": _schema(dataset, name) for name in names}
    documents["datapackage.json"] = package
    return {path: json.dumps(document, indent=1) + "\n" for path, document in documents.items()}


def _resource(dataset: Dataset, name: str) -> dict[str, Any]:
    schema, info = _schema(dataset, name), dataset.tables.get(name)
    released = dataset.folder.manifest["files"].get(name)
    if info or name == "witnesses":
        schema["foreignKeys"] = [
            {"fields": [column], "reference": {"resource": target, "fields": [key]}}
            for column, (target, key) in FOREIGN_KEYS.items()
            if column in dataset.columns(name)
        ]
    return {
        "name": name,
        "profile": "tabular-data-resource",
        "title": info.title if info else dataset.shape(name).__doc__,
        "path": f"data/{dataset.folder.file(name)}",
        "format": "csv",
        "encoding": "utf-8",
        "dialect": {"delimiter": ",", "doubleQuote": True, "lineTerminator": "\n"},
        **({"fingerprint": released["fingerprint"]} if released else {}),
        "schema": schema,
    }


def _schema(dataset: Dataset, name: str) -> dict[str, Any]:
    fields = [_field(column) for column in dataset.columns(name).values()]
    return {"fields": fields, "primaryKey": list(key_columns(name)), "missingValues": [""]}


def _field(column: ColumnInfo) -> dict[str, Any]:
    constraints: dict[str, Any] = {"required": not column.nullable} | (
        {"unique": True} if column.unique else {}
    )
    constraints |= {
        new: column.limits[old] for old, new in _CONSTRAINTS.items() if old in column.limits
    }
    if "pattern" in constraints:
        # The specification's patterns always match the whole cell, and take ^ and $ literally.
        constraints["pattern"] = column.limits["pattern"].removeprefix("^").removesuffix("$")
    field: dict[str, Any] = {
        "name": column.name,
        "type": column.type,
        "description": column.description,
    }
    if column.unit:
        field["unit"] = column.unit
    if column.type == "boolean":
        field |= {"trueValues": ["yes"], "falseValues": ["no"]}
    return field | {"constraints": constraints}
