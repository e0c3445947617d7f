"""Read files that pandera has already validated, without importing it.

Importing pandera takes longer than everything else in a first table or answer. `generate`
records the fingerprint of each file it validated; a file that differs is validated again.
"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from liquid_acoustics.loaders.dataset import Dataset
from liquid_acoustics.loaders.records import Record, parse_cell
from liquid_acoustics.schemas.info import ColumnInfo

CERTIFICATE_FILE = "audit/validated.json"
_KEPT_FIELDS = ("name", "type", "nullable", "unit", "quantity", "result", "calculated", "derived")


def certificate(dataset: Dataset) -> str:
    """Validate every file and record it, one file to a line."""
    lines = []
    for name in dataset.folder.csv_names:
        dataset.records(name)
        columns = [
            {key: value for key, value in asdict(column).items() if value and key in _KEPT_FIELDS}
            for column in dataset.columns(name).values()
        ]
        entry = {"fingerprint": dataset.folder.table_fingerprint(name), "columns": columns}
        lines.append(f"{json.dumps(name)}: {json.dumps(entry)}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


class CertifiedDataset(Dataset):
    def __init__(self, root: Path) -> None:
        super().__init__(root)
        try:
            self._entries: dict[str, Any] = json.loads((root / CERTIFICATE_FILE).read_bytes())
        except (OSError, ValueError):
            self._entries = {}

    def _certified_columns(self, name: str) -> dict[str, ColumnInfo]:
        """The recorded columns of a file; none if it has changed since."""
        key = (CertifiedDataset, name)
        if key not in self.memo:
            entry = self._entries.get(name, {})
            unchanged = entry.get("fingerprint") == self.folder.table_fingerprint(name)
            listed = entry["columns"] if unchanged else []
            self.memo[key] = {fields["name"]: ColumnInfo(**fields) for fields in listed}
        return dict(self.memo[key])

    def columns(self, name: str) -> dict[str, ColumnInfo]:
        return self._certified_columns(name) or super().columns(name)

    def _read_records(self, name: str) -> list[Record]:
        if columns := self._certified_columns(name):
            rows = self.folder.text(name).rows
            return [{key: parse_cell(row[key], columns[key]) for key in columns} for row in rows]
        return super()._read_records(name)
