"""Build frames whose dtypes follow their columns, on pandas 2 and 3."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from liquid_acoustics.schemas.info import ColumnInfo

TEXT_DTYPE = "str" if int(pd.__version__.partition(".")[0]) >= 3 else "object"
_DTYPES = {"number": "float64", "integer": "int64", "boolean": "bool", "string": TEXT_DTYPE}


def dtype_of(column: ColumnInfo) -> str:
    return "Int64" if column.type == "integer" and column.nullable else _DTYPES[column.type]


def build_frame(records: Sequence[Mapping[str, Any]], dtypes: Mapping[str, str]) -> pd.DataFrame:
    """A frame of these columns, with the same dtypes whether or not there are rows."""
    series = {}
    for name, dtype in dtypes.items():
        values = [record[name] for record in records]
        if dtype in ("int64", "bool") and None in values:
            dtype = "object"
        series[name] = pd.Series(values, dtype=dtype)
    return pd.DataFrame(series)


def frame_of(
    records: Sequence[Mapping[str, Any]], columns: Mapping[str, ColumnInfo]
) -> pd.DataFrame:
    return build_frame(records, {name: dtype_of(column) for name, column in columns.items()})
