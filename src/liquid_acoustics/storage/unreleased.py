"""Unreleased changes: one file each in changes/, read as if its lines were in the shared files.

Branches add different files and edit no shared one, so git merges them in any order. A release
copies the lines into the shared files, and moves each change to changes/VERSION/.
"""

import hashlib
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from liquid_acoustics.errors import DataError, Problem
from liquid_acoustics.storage.cells import comparable
from liquid_acoustics.storage.csv_text import TextRow, TextTable, csv_text, parse_table, read_text
from liquid_acoustics.storage.metadata import UNRELEASED, version_tuple

CHANGES_FOLDER = "changes"
DROPPED_FLAGS = "dropped_flags"
_SECTIONS = ("corrections", "flags", DROPPED_FLAGS, "witnesses", "references", "liquids")
# Two branches that bring the same line may word these differently.
_WORDING = {"note", "evidence", "evidence_kind", "source_text", "phase_source"}


@dataclass(frozen=True)
class UnreleasedChange:
    file: str
    lines: Mapping[str, list[TextRow]]
    """New lines under the name of their shared file, and the flags that the change drops."""

    @property
    def number(self) -> int:
        """Higher than that of every change that its author had, so it is applied after those."""
        digits = re.match(r"\d{1,9}", Path(self.file).name)
        return int(digits[0]) if digits else 0


@dataclass
class ChangedTable(TextTable):
    """A shared file with the unreleased lines in it."""

    origins: list[str] = field(default_factory=list)
    """The file that holds each row."""
    clashes: list[Problem] = field(default_factory=list)

    def problem(self, row: int, column: str, message: str) -> Problem:
        found = super().problem(row, column, message)
        return replace(found, file=self.origins[row], line=found.line or None)


def read_changes(root: Path) -> list[UnreleasedChange]:
    changes = [
        _read(path, f"{CHANGES_FOLDER}/{path.name}")
        for path in (root / CHANGES_FOLDER).glob("[!.]*.json")
    ]
    return sorted(changes, key=lambda change: (change.number, change.file))


def _read(path: Path, file: str) -> UnreleasedChange:
    text = read_text(path, file)
    try:
        lines = json.loads(text)
        rows = [row for section in lines.values() for row in section]
        cells = [cell for row in rows for cell in row.values()]
        if lines.keys() <= set(_SECTIONS) and all(rows) and all(type(c) is str for c in cells):
            return UnreleasedChange(file, lines)
    except (ValueError, TypeError, AttributeError):
        pass
    expected = f"JSON with lists of lines under {', '.join(_SECTIONS)}, and every cell in quotes"
    raise DataError([Problem(file, f"expected {expected}; restore it from git")])


def new_change(
    label: str, lines: Mapping[str, list[TextRow]], others: Sequence[UnreleasedChange]
) -> tuple[str, bytes]:
    """The name and content of a change. The hash keeps two branches from choosing one name."""
    filled = {
        section: [{column: cell for column, cell in row.items() if cell} for row in rows]
        for section, rows in lines.items()
        if rows
    }
    content = (json.dumps(filled, indent=1, ensure_ascii=False) + "\n").encode()
    number = 1 + max((change.number for change in others), default=0)
    words = re.sub(r"[^a-z0-9_]+", "-", label.lower())[:60]
    name = f"{number:03}-{words}-{hashlib.sha256(content).hexdigest()[:8]}.json"
    return f"{CHANGES_FOLDER}/{name}", content


def needs_overlay(name: str, stored: TextTable, changes: Sequence[UnreleasedChange]) -> bool:
    sections = {name, DROPPED_FLAGS} if name == "flags" else {name}
    is_changed = any(sections & change.lines.keys() for change in changes)
    return is_changed or any(row.get("version") == UNRELEASED for row in stored.rows)


def overlaid(
    name: str, stored: TextTable, keys: Sequence[str], changes: Sequence[UnreleasedChange]
) -> ChangedTable:
    """A shared file as the changes leave it. The order in which git merged them plays no part."""
    table = ChangedTable(stored.file, list(stored.columns), header_line=stored.header_line)
    table.problems += stored.problems
    entries = [(row, stored.file, n) for row, n in zip(stored.rows, stored.lines, strict=True)]

    def key(row: TextRow) -> tuple[str, ...]:
        return tuple(row.get(column, "") for column in keys)

    for change in changes:
        added = _as_table(change, name, table.columns)
        table.columns, table.problems = added.columns, table.problems + added.problems
        if name == "flags":
            gone = set(map(key, [*added.rows, *change.lines.get(DROPPED_FLAGS, [])]))
            entries = [entry for entry in entries if key(entry[0]) not in gone]
        places = {key(row): index for index, (row, _, _) in enumerate(entries)}
        for row, line in zip(added.rows, added.lines, strict=True):
            if (index := places.get(key(row))) is None:
                entries.append((row, change.file, line))
                continue
            held, file, held_line = entries[index]
            table.clashes += _clashes(key(row)[:3], held, file, row, change.file)
            entries[index] = (row | {c: cell for c, cell in held.items() if cell}, file, held_line)
    for row, file, line in entries:
        if not (name == "corrections" and _is_released_already(row, stored.rows)):
            table.rows.append({column: row.get(column, "") for column in table.columns})
            table.origins.append(file)
            table.lines.append(line)
    return table


def _as_table(change: UnreleasedChange, name: str, columns: list[str]) -> TextTable:
    """The lines of a change, spelled and checked like those of a CSV file."""
    if not (rows := change.lines.get(name)):
        return TextTable(change.file, columns)
    columns = list(dict.fromkeys([*columns, *(column for row in rows for column in row)]))
    table = parse_table(csv_text(columns, rows), change.file)
    # Line numbers of that CSV text would mislead, and the value in a problem finds the place.
    return replace(table, lines=[0] * len(table.rows))


def _clashes(
    key: Sequence[str], held: TextRow, held_in: str, row: TextRow, file: str
) -> list[Problem]:
    return [
        Problem(
            file,
            f"{' '.join(key)} has {column} {row[column]!r} here, but {cell!r} in {held_in}. Delete "
            "the change that your branch added, and keep main's version of the tables. If yours "
            "is right, run its command again",
        )
        for column, cell in held.items()
        if cell and row[column] and column not in _WORDING
        if comparable(cell) != comparable(row[column])
    ]


def _is_released_already(line: TextRow, ledger: list[TextRow]) -> bool:
    """Whether a release has made this very edit, which another branch also brought."""
    if line.get("version") != UNRELEASED:
        return False
    released = [
        row
        for row in ledger
        if all(row.get(column) == line.get(column) for column in ("row_id", "column"))
        if re.fullmatch(r"\d+\.\d+\.\d+", row.get("version", ""))
    ]
    last = max(released, key=lambda row: version_tuple(row["version"]), default={})
    return all(last.get(column) == line.get(column) for column in ("original", "value"))
