"""Read the rows of a lab's CSV file."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, lru_cache

from liquid_acoustics.dataset.core import Dataset
from liquid_acoustics.dataset.names import name_key
from liquid_acoustics.errors import DataError, InputError, Problem
from liquid_acoustics.intake.headers import quantity_header
from liquid_acoustics.intake.layout import (
    VALUE,
    Column,
    Layout,
    layout_of,
    parse_lab_table,
    uncertainty_unit,
)
from liquid_acoustics.intake.matching import named_substance
from liquid_acoustics.intake.readings import Progress, Reading, Report, Substance, cited_work
from liquid_acoustics.intake.units import Unit, unit_of
from liquid_acoustics.schemas.info import QUANTITY_UNITS
from liquid_acoustics.storage.cells import as_decimal
from liquid_acoustics.storage.csv_text import TextTable

_MISSING = {"", "-", "--", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none", "n.d."}
_MISSING.add("not stated")
_SUMMARIES = {"total", "sum", "mean", "average"}
_MOST_PROBLEMS = 20
# No liquid lies outside these limits, so a number that does is in another unit.
_POSSIBLE = {
    "temperature": (-273.15, 3000, "°C"),
    "pressure": (1e-12, 1e5, "MPa absolute"),
    "frequency": (0, 1e6, "MHz"),
    "salinity": (0, 400, "g/kg"),
    "speed_of_sound": (20, 20_000, "m/s"),
    "density": (25, 25_000, "kg/m^3"),
    "attenuation_over_f2": (1e-17, 1e-8, "s^2/m"),
}
_unit_of = lru_cache(maxsize=64)(unit_of)


def csv_readings(
    dataset: Dataset,
    file: str,
    text: str,
    given: Substance | None,
    report: Report,
    progress: Progress,
) -> Iterator[Reading]:
    """`given` is the liquid of a table without a column for it. Faults raise at the end."""
    table = parse_lab_table(text, file)
    layout = layout_of(table)
    if given and name_key(layout.texts.get("liquid", "")).startswith(("sample", "name")):
        del layout.texts["liquid"]
    columns = [layout.texts[key] for key in ("liquid", "liquidid") if key in layout.texts]
    if not columns and not given:
        raise InputError(
            f"{file} does not say which liquid it is about. "
            "Add a column named liquid, or name the liquid when you read the file."
        )
    report.unused_columns += [
        c for c in layout.unused if any(_is_number(row[c]) for row in table.rows)
    ]
    # Dates in other columns, and titles with many cells, are no fault in a lab's file.
    read = {c[0] for c in (*layout.numbers.values(), *layout.uncertainties.values())} | {
        layout.texts.get(VALUE)
    }
    problems = [p for p in table.problems if _matters(p, table.header_line, read)]
    if problems:
        raise DataError(problems[:_MOST_PROBLEMS])

    @cache
    def substance(*names: str) -> Substance:
        found = named_substance(dataset, names[-1], report)
        return found._replace(name=names[0])

    for index, row in enumerate(table.rows):
        names = [row[column] for column in columns if row[column]]
        if name_key(next(iter(row.values()))) in _SUMMARIES or not any(
            map(_is_number, row.values())
        ):
            report.left_out["rows of text, totals or means"] += 1
            continue
        try:
            if columns and not names:
                raise DataError([table.problem(index, columns[0], "expected the liquid's name")])
            liquid = substance(*names) if names or not given else given
            yield from _Row(table, layout, index).readings(liquid, report)
        except DataError as error:
            problems += error.problems
        if len(problems) >= _MOST_PROBLEMS:
            break
        progress(index, len(table.rows))
    progress(len(table.rows), len(table.rows))
    if problems or not table.rows:
        raise DataError(problems or [Problem(file, "the table has a header but no rows")])


def _is_number(text: str) -> bool:
    return as_decimal(text) is not None


def _matters(problem: Problem, header_line: int, read: set[str | None]) -> bool:
    if (problem.line or 0) < header_line:
        return sum(map(_is_number, re.split(r"[,;\t|]", problem.value or ""))) > 1
    return problem.column is None or problem.column in read


class _Row:
    def __init__(self, table: TextTable, layout: Layout, index: int) -> None:
        self.table, self.layout, self.index, self.cells = table, layout, index, table.rows[index]

    def readings(self, liquid: Substance, report: Report) -> Iterator[Reading]:
        columns = self._value_columns()
        values = {kind: self._number(kind, column) for kind, column in columns.items()}
        if all(value is None for value in values.values()):
            report.left_out["rows without a value"] += 1
            return
        state = {k: self._number(k, c) for k, c in self.layout.numbers.items() if k not in columns}
        remark = "Some rows have no temperature, so they cannot be judged or fitted."
        if (temperature := state["temperature"]) is None and remark not in report.remarks:
            report.remarks.append(remark)
        basis = self._text("pressurebasis")
        doi = re.sub(r"^(https?://(dx\.)?doi\.org/|doi: ?)", "", self._text("doi"))
        for quantity, value in values.items():
            if value is not None:
                yield Reading(
                    substance=liquid,
                    quantity=quantity,
                    value=value,
                    uncertainty=self._uncertainty(quantity, value, columns[quantity].unit),
                    temperature_c=temperature,
                    pressure_mpa=state.get("pressure"),
                    pressure_basis="absolute"
                    if state.get("pressure")
                    else basis
                    if basis in ("ambient", "vapor")
                    else "unstated",
                    frequency_mhz=state.get("frequency"),
                    salinity_g_kg=state.get("salinity"),
                    work=cited_work(doi=doi or None),
                    file=self.table.file,
                    place=f"line {self.table.lines[self.index]}",
                )

    def _text(self, key: str) -> str:
        text = self.cells.get(self.layout.texts.get(key, ""), "")
        return "" if text.lower() in _MISSING else text

    def _fault(self, header: str, message: str) -> DataError:
        return DataError([self.table.problem(self.index, header, message)])

    def _value_columns(self) -> dict[str, Column]:
        texts = self.layout.texts
        if not {"quantity", VALUE} <= texts.keys():
            return {k: column for k, column in self.layout.numbers.items() if k in QUANTITY_UNITS}
        found = quantity_header(self._text("quantity"))
        if not found or found.kind not in QUANTITY_UNITS:
            raise self._fault(texts["quantity"], f"expected one of {', '.join(QUANTITY_UNITS)}")
        if not (unit := _unit_of(found.kind, self._text("unit"))):
            raise self._fault(
                texts["unit"], f"expected a unit such as {QUANTITY_UNITS[found.kind]}"
            )
        return {found.kind: Column(texts[VALUE], unit)}

    def _typed(self, header: str) -> Decimal | None:
        text = self.cells[header].removeprefix("±").strip()
        if text.lower() in _MISSING:
            return None
        if (number := as_decimal(text)) is None or abs(number.adjusted()) > 100:
            raise self._fault(header, "expected a number alone, or an empty cell")
        return number

    def _number(self, kind: str, column: Column) -> Decimal | None:
        if (typed := self._typed(column.header)) is None:
            return None
        number = column.unit.convert(typed)
        if kind in _POSSIBLE:
            low, high, unit = _POSSIBLE[kind]
            if not low <= number <= high:
                hint = (
                    "; a gauge pressure needs a unit such as barg or psig"
                    if kind == "pressure"
                    else ""
                )
                message = f"that is {float(number):g} {unit}, which cannot be; check the unit"
                raise self._fault(column.header, message + hint)
        return number

    def _uncertainty(self, quantity: str, value: Decimal, of_value: Unit) -> Decimal | None:
        found = self.layout.uncertainties.get(quantity) or self.layout.uncertainties.get(VALUE)
        if not found or (typed := self._typed(found[0])) is None:
            return None
        if not (how := uncertainty_unit(found[1], quantity, of_value)):
            message = f"expected an uncertainty in % or {QUANTITY_UNITS[quantity]}, as in U(c)/%"
            raise DataError([Problem(self.table.file, message, self.table.header_line, found[0])])
        if typed < 0:
            raise self._fault(found[0], "expected an uncertainty of zero or more")
        unit, is_relative = how
        return unit.convert(typed) * (abs(value) if is_relative else 1)
