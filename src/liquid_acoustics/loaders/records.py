"""Rows as plain typed values."""

from typing import Any

from liquid_acoustics.schemas.info import ColumnInfo
from liquid_acoustics.storage.cells import as_decimal

Record = dict[str, Any]

BOOLEANS = {"yes": True, "no": False}


def parse_cell(text: str, column: ColumnInfo) -> Any:
    """The typed value of a cell, None if it is empty. Raises ValueError if it is not that type."""
    if not text:
        return None
    if column.type == "string":
        return text
    if column.type == "boolean" and text in BOOLEANS:
        return BOOLEANS[text]
    if column.type == "number" and as_decimal(text) is not None:
        return float(text)
    if column.type == "integer" and text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    raise ValueError(text)
