"""Find the header of a lab's table, and decide what each of its columns holds."""

import csv
import io
import itertools
import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from liquid_acoustics.dataset.names import name_key
from liquid_acoustics.errors import DataError, Problem
from liquid_acoustics.intake.headers import Uncertainty, quantity_header, uncertainty_header
from liquid_acoustics.intake.units import Unit, unit_of
from liquid_acoustics.schemas.info import QUANTITY_UNITS
from liquid_acoustics.storage.csv_text import TextTable, parse_below

VALUE = "value"
"""Stands for the quantity in a long table, where each row names its own."""
EXAMPLES = {
    "temperature": "T/K or Temperature (°C)",
    "pressure": "p/MPa, p (bar) or p (psig)",
    "frequency": "f/MHz",
    "salinity": "salinity (g/kg)",
    "speed_of_sound": "c (m/s)",
    "density": "density (kg/m3) or rho/(g/cm3)",
    "attenuation_over_f2": "alpha/f2 (1e-15 s2/m)",
}
_LIQUID_HEADERS = (
    "liquid liquidname substance compound fluid solvent chemical component material "
    "cas casnumber inchikey name sample samplename"
)
_PLAIN_HEADERS = ("liquidid", "quantity", VALUE, "unit", "doi", "pressurebasis")
_COMPOSITION = re.compile(
    r"^[xwφ]_?[12]\b|^x$|(mole?|mass|weight|volume)[ _]?(fraction|%)"
    r"|molal|concentration|wt\.? ?%|mol/",
    re.IGNORECASE,
)
_HEADER_WITHIN_LINES = 100
# Ends a header that an earlier column has too, such as a second "±".
_REPEAT = " "
_ROW_NUMBER = "row"


class Column(NamedTuple):
    header: str
    unit: Unit


@dataclass
class Layout:
    numbers: dict[str, Column] = field(default_factory=dict)
    """By kind: the conditions, and the quantities of QUANTITY_UNITS."""
    uncertainties: dict[str, tuple[str, Uncertainty]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)


def parse_lab_table(text: str, name: str) -> TextTable:
    """The table under the line that looks most like a header. Units may stand in the next line."""
    lines = list(itertools.islice(io.StringIO(text, newline=None), _HEADER_WITHIN_LINES))
    scores = {
        (number, delimiter): _likeness(line, delimiter)
        for number, line in enumerate(lines, 1)
        for delimiter in ",;\t|"
    }
    if not any(scores.values()):
        message = (
            "no header; expected a line such as 'liquid,T/K,c (m/s)', with commas, semicolons or "
            "tabs between the columns"
        )
        raise DataError([Problem(name, message)])
    line, delimiter = max(scores, key=scores.__getitem__)
    table = parse_below(text, name, line, delimiter, _distinct)
    below = table.rows[0] if table.rows else {}
    if any(unit_of("temperature", below[c]) for c in below if _kind(c) == "temperature"):
        joined = _distinct([f"{column.strip()} {below[column]}" for column in table.columns])
        names = dict(zip(table.columns, joined, strict=True))
        table = parse_below(
            text, name, line, delimiter, lambda h: [names.get(c, "") for c in _distinct(h)]
        )
        del table.rows[0], table.lines[0]
        table.as_typed = {(row - 1, c): typed for (row, c), typed in table.as_typed.items()}
    return table


def _kind(header: str) -> str | None:
    found = quantity_header(header)
    return found.kind if found else None


def _likeness(line: str, delimiter: str) -> int:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return 0
    headers = [header for cell in cells if (header := quantity_header(cell.lstrip("#\ufeff ")))]
    known = len(headers) + sum(
        name_key(c) in (*_PLAIN_HEADERS, *_LIQUID_HEADERS.split()) for c in cells
    )
    return known + sum(bool(h.unit) for h in headers) if known and len(cells) > 1 else 0


def _distinct(header: list[str]) -> list[str]:
    """A first column without a name is the row number that pandas and R write."""
    names = [" ".join(cell.strip('#\ufeff" ').split()) for cell in header]
    names[0] = names[0] or _ROW_NUMBER
    return [name and name + _REPEAT * names[:i].count(name) for i, name in enumerate(names)]


def layout_of(table: TextTable) -> Layout:
    """Raises DataError where a column could be misread."""
    layout, faults = Layout(), dict[str | None, str]()
    keys = {name_key(header): header for header in reversed(table.columns)}
    layout.texts = {key: keys[key] for key in _PLAIN_HEADERS if key in keys}
    if liquid := next((keys[key] for key in _LIQUID_HEADERS.split() if key in keys), None):
        layout.texts["liquid"] = liquid
    is_long = {"quantity", VALUE} <= layout.texts.keys()
    if is_long and "unit" not in layout.texts:
        faults[layout.texts[VALUE]] = "the values have no unit; add a column named unit"
    before: str | None = None
    for header in table.columns:
        found = quantity_header(header)
        if header in layout.texts.values():
            before = VALUE if is_long else None
        elif stated := uncertainty_header(header):
            kind = VALUE if is_long and not stated.kind else stated.kind or before
            fault = _add_uncertainty(layout, header, stated, kind)
            faults |= {header: fault} if fault else {}
        elif found and found.unit:
            if found.kind in layout.numbers:
                faults[header] = (
                    f"{layout.numbers[found.kind].header!r} holds the same quantity; remove one, "
                    "or write an uncertainty as u(c) or U(c)"
                )
            layout.numbers.setdefault(before := found.kind, Column(header, found.unit))
        elif header != _ROW_NUMBER:
            layout.unused.append(header)
            before = None
    has_values = is_long or not QUANTITY_UNITS.keys().isdisjoint(layout.numbers)
    for header in layout.unused:
        if any(row[header] for row in table.rows) and (
            fault := _unused_fault(layout, header, has_values)
        ):
            faults[header] = fault
    if not faults and "temperature" not in layout.numbers:
        faults[None] = f"no column of temperatures; add one headed {EXAMPLES['temperature']}"
    elif not faults and not has_values:
        examples = "; ".join(EXAMPLES[kind] for kind in QUANTITY_UNITS if kind in EXAMPLES)
        faults[None] = f"no column of measured values; head it like one of these: {examples}"
    if faults:
        raise DataError(Problem(table.file, m, table.header_line, c) for c, m in faults.items())
    return layout


def uncertainty_unit(stated: Uncertainty, kind: str, of_value: Unit) -> tuple[Unit, bool] | None:
    """The unit of an uncertainty, and whether it is a fraction of the value."""
    if stated.unit_text.lower() in ("%", "percent"):
        return Unit(Fraction(stated.coverage, 100)), True
    if stated.is_relative:
        return None if stated.unit_text else (Unit(Fraction(stated.coverage)), True)
    unit = unit_of(kind, stated.unit_text) if stated.unit_text else of_value
    return (unit.difference(stated.coverage), False) if unit else None


def _add_uncertainty(layout: Layout, header: str, stated: Uncertainty, kind: str | None) -> str:
    if not stated.kind and stated.unit_text:
        kind = next((k for k in EXAMPLES if unit_of(k, stated.unit_text)), kind)
        kind = VALUE if kind in QUANTITY_UNITS and "quantity" in layout.texts else kind
    if kind is None:
        return "it is not clear what this is the uncertainty of; head it like U(c) or u(rho)"
    if kind in layout.uncertainties:
        return (
            f"{layout.uncertainties[kind][0]!r} is the uncertainty of the same values; remove one"
        )
    if kind in (*QUANTITY_UNITS, VALUE):
        layout.uncertainties[kind] = (header, stated)
    return ""


def _unused_fault(layout: Layout, header: str, has_values: bool) -> str:
    """Passing over a condition would put the values at the wrong state."""
    if _COMPOSITION.search(header):
        return "this looks like a mixture's composition; keep only pure liquids, and remove it"
    found = quantity_header(header)
    if found and found.kind in EXAMPLES and found.kind not in layout.numbers:
        # A lone d or v may well be a diameter or a volume.
        may_be_other = (
            found.is_symbol and has_values and found.kind not in ("temperature", "pressure")
        )
        if not may_be_other:
            return f"no unit that is known here; write the header like {EXAMPLES[found.kind]}"
    endings = (header[m.start() :] for m in re.finditer(r"[ (\[/_]|^", header))
    if "pressure" not in layout.numbers and any(unit_of("pressure", end) for end in endings):
        return (
            f"this may be the pressure; if so head it like {EXAMPLES['pressure']}, else remove it"
        )
    return ""
