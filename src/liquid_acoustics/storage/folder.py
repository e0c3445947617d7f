"""A data folder: where each file lives, its text, and its fingerprint."""

import contextlib
import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from liquid_acoustics.errors import DataError, Problem
from liquid_acoustics.storage.atomic import recover
from liquid_acoustics.storage.cells import comparable
from liquid_acoustics.storage.csv_text import (
    TextRow,
    TextTable,
    canonical_table,
    read_table,
    read_text,
)
from liquid_acoustics.storage.metadata import read_metadata

# The files beside the tables, with the columns that identify a line of each.
SHARED_KEYS = {
    "liquids": ("liquid_id",),
    "references": ("reference_id",),
    "corrections": ("table_id", "row_id", "column", "version"),
    "flags": ("table_id", "row_id", "column", "check"),
    "witnesses": ("liquid_id", "quantity", "reference_id", "temperature_c", "pressure_mpa"),
}
GENERATED_KEYS = {
    "checked_values": ("table_id", "row_id", "column"),
    "checked_models": ("liquid_id", "quantity", "model_id"),
    "borrowing": ("trait", "form", "feature"),
    "surfaces": ("liquid_id",),
    "surface_terms": ("liquid_id", "pressure_power", "temperature_power"),
}
FITS = ("borrowing", "surfaces", "surface_terms")


# Folders from before these files existed are whole without them.
_OPTIONAL = {"witnesses", *FITS}
MANIFEST_FILE = "release.json"
SETTLED_FOLDER = "unreleased"


def key_columns(name: str) -> tuple[str, ...]:
    return (SHARED_KEYS | GENERATED_KEYS).get(name, ("row_id",))


def models_key(liquid_id: str, quantity: str) -> str:
    return f"{liquid_id} {quantity}"


def in_stable_order(name: str, rows: list[TextRow]) -> list[TextRow]:
    """Rows sorted by their key, with numbers in it compared as numbers."""

    def natural(row: TextRow) -> list[str]:
        keys = (row.get(column, "") for column in key_columns(name))
        return [re.sub(r"\d+", lambda digits: digits[0].zfill(9), key) for key in keys]

    return sorted(rows, key=natural)


class DataFolder:
    """Reads each file once. `known` gives the byte hash and fingerprint of canonical files."""

    def __init__(self, root: Path, known: Mapping[str, Mapping[str, str]]) -> None:
        self.root, self.known = root, known
        recover(root)
        self.metadata = read_metadata(root)
        self.texts: dict[str, TextTable] = {}

    @property
    def content_names(self) -> list[str]:
        """The tables and shared files: everything that is not generated."""
        return [*self.metadata.tables, *filter(self._exists, SHARED_KEYS)]

    @property
    def csv_names(self) -> list[str]:
        """Every CSV file, the generated ones included."""
        return [*self.content_names, *filter(self._exists, GENERATED_KEYS)]

    def _exists(self, name: str) -> bool:
        return name not in self._absent or name in self.texts

    @cached_property
    def _absent(self) -> set[str]:
        return {name for name in _OPTIONAL if not (self.root / self.file(name)).exists()}

    @cached_property
    def manifest(self) -> dict[str, dict[str, Any]]:
        """What the last release held: `release`, `files` and `models`. Empty if not recorded."""
        sections: dict[str, dict[str, Any]] = {"release": {}, "files": {}, "models": {}}
        if not (self.root / MANIFEST_FILE).exists():
            return sections
        try:
            found = json.loads(read_text(self.root / MANIFEST_FILE, MANIFEST_FILE))
            return {name: dict(found[name]) for name in sections}
        except (ValueError, KeyError, TypeError):
            raise DataError([Problem(MANIFEST_FILE, "damaged; restore it from git")]) from None

    def stamp(self) -> dict[str, str]:
        """What the manifest's `release` holds if the folder is exactly that release."""
        return {"version": self.metadata.version, "fingerprint": self.fingerprint}

    @property
    def last_version(self) -> str:
        """That of the last release; dataset.toml may already name the next."""
        return str(self.manifest["release"].get("version", self.metadata.version))

    def released_models(self, liquid_id: str, quantity: str) -> list[str]:
        return list(self.manifest["models"].get(models_key(liquid_id, quantity), []))

    def file(self, name: str) -> str:
        """The path of a table or shared file within the folder."""
        if name in self.metadata.tables:
            return f"{self.metadata.tables[name].source}/{name}.csv"
        if name in FITS:
            return f"recommended/{name}.csv"
        return f"audit/{name}.csv" if name in GENERATED_KEYS else f"{name}.csv"

    def text(self, name: str) -> TextTable:
        if name not in self.texts:
            table = self._read(name, self.file(name))
            self.texts[name] = self._without_settled(table) if name == "flags" else table
        return self.texts[name]

    @cached_property
    def settled_flags(self) -> dict[Path, list[TextRow]]:
        """The flags that each unreleased correction has dropped, by the file that records them."""
        paths = sorted(self.root.glob(f"{SETTLED_FOLDER}/*.csv"))
        return {path: read_table(path, f"{SETTLED_FOLDER}/{path.name}").rows for path in paths}

    def _without_settled(self, table: TextTable) -> TextTable:
        """When two branches drop neighbouring lines, git's union merge brings both back."""
        settled = [row for rows in self.settled_flags.values() for row in rows]
        kept = [index for index, row in enumerate(table.rows) if row not in settled]
        if len(kept) == len(table.rows):
            return table
        rows, lines = [table.rows[i] for i in kept], [table.lines[i] for i in kept]
        return replace(table, rows=rows, lines=lines, as_typed={}, known_fingerprint="")

    def _read(self, name: str, file: str) -> TextTable:
        with contextlib.suppress(OSError, KeyError):
            known, content = self.known[name], (self.root / file).read_bytes()
            if hashlib.sha256(content).hexdigest() == known["sha256"]:
                return canonical_table(content.decode(), file, known["fingerprint"])
        return read_table(self.root / file, file)

    def clean_text(self, name: str) -> TextTable:
        """The file's text, if every line of it could be read."""
        table = self.text(name)
        if table.problems:
            raise DataError(table.problems)
        return table

    def table_fingerprint(self, name: str) -> str:
        """SHA-256 of the cells, whatever their order, encoding, line ends or number notation."""
        table = self.clean_text(name)
        columns = sorted(table.columns)
        rows = ([comparable(row[column]) for column in columns] for row in table.rows)
        return table.known_fingerprint or digest([columns, *sorted(rows)])

    @cached_property
    def fingerprint(self) -> str:
        return digest([[n, self.table_fingerprint(n)] for n in sorted(self.content_names)])


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, separators=(",", ":")).encode("ascii")).hexdigest()
