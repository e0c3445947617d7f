"""Formulas against their liquids, and ranges against themselves."""

import re
from collections import Counter
from collections.abc import Iterator

from liquid_acoustics.loaders.dataset import Dataset, cells_of
from liquid_acoustics.loaders.names import liquids_by_id
from liquid_acoustics.maintenance.audit.comparison import Comparison
from liquid_acoustics.physics.isotherms import ISOTHERM_TABLE

_RANGE = ("temperature_max_c", "temperature_min_c")


def atom_counts(formula: str) -> Counter[str]:
    """The atoms of a formula such as CH3(CH2)2CH2OH."""
    groups: list[Counter[str]] = [Counter()]
    for token, count in re.findall(r"([A-Z][a-z]?|[()])(\d*)", formula):
        if token == "(":
            groups.append(Counter())
            continue
        part = groups.pop() if token == ")" and groups[1:] else Counter([token])
        groups[-1].update({atom: number * int(count or 1) for atom, number in part.items()})
    return groups[0]


def formulas(dataset: Dataset) -> Iterator[Comparison]:
    for table_id in dataset.tables:
        for row in dataset.records(table_id):
            if row.get("formula"):
                liquid = liquids_by_id(dataset)[row["liquid_id"]]
                found, expected = atom_counts(row["formula"]), atom_counts(liquid["formula"] or "")
                wrong = (found - expected).total() + (expected - found).total()
                reason = f"{row['formula']} is not {liquid['name']}, {liquid['formula']}."
                cells = cells_of(table_id, row, ("liquid_id", "formula"))
                yield Comparison("atoms", cells, wrong, 0, "atoms", reason)


def ranges(dataset: Dataset) -> Iterator[Comparison]:
    for table_id in dataset.tables:
        for row in dataset.records(table_id):
            high, low = (row.get(column) for column in _RANGE)
            if low is None or high is None:
                continue
            cells = cells_of(table_id, row, _RANGE)
            # Only Oakley's studies can be at one temperature; a slope or equation needs a span.
            if high < low or (high == low and table_id != ISOTHERM_TABLE):
                reason = f"The range {low:g} to {high:g} degC has no width."
                yield Comparison("range", cells, 1, 0, "range", reason)
            elif table_id == ISOTHERM_TABLE and (t := row["temperature_c"]) is not None:
                reason = f"The polynomial is at {t:g} degC but the study at {low:g} to {high:g}."
                outside = t - min(max(t, low), high)
                cells = cells[::-1] if outside < 0 else cells
                cells += cells_of(table_id, row, ["temperature_c"])
                yield Comparison("range", cells, outside, 0, "K", reason)
