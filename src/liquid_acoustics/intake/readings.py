"""What the readers of measurement files hand on."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from liquid_acoustics.dataset.core import Record

Progress = Callable[[int, int], None]
"""Called with how much is done and how much there is in all."""
_MOST_NAMED = 8


def no_progress(done: int, total: int) -> None:
    """For a caller who shows none."""


class Substance(NamedTuple):
    """A liquid as a file gives it. `liquid_id` is None if the dataset does not hold it."""

    name: str
    liquid_id: str | None = None
    inchikey: str | None = None
    cas: str | None = None
    formula: str | None = None


class Reading(NamedTuple):
    """One value in the dataset's units. Decimals keep the digits that the file gave."""

    substance: Substance
    quantity: str
    value: Decimal
    uncertainty: Decimal | None
    """Half the 95% interval."""
    temperature_c: Decimal | None
    pressure_mpa: Decimal | None
    pressure_basis: str
    """absolute if there is a pressure; else ambient, vapor or unstated."""
    frequency_mhz: Decimal | None
    salinity_g_kg: Decimal | None
    work: Record
    """What the file says of its paper, under the column names of references.csv."""
    file: str
    place: str


def cited_work(**known: object) -> Record:
    fields = "authors year title container volume issue first_page last_page publisher doi"
    return {"kind": "article", **dict.fromkeys(fields.split()), **known}


@dataclass
class Report:
    """What a reader passed over or had to assume. It fills as the readings are taken."""

    left_out: Counter[str] = field(default_factory=Counter)
    unused_columns: list[str] = field(default_factory=list)
    unknown_liquids: Counter[str] = field(default_factory=Counter)
    remarks: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        sentences = []
        if counts := [f"{what} ({count})" for what, count in self.left_out.most_common()]:
            sentences.append(f"Left out: {'; '.join(counts)}.")
        if self.unused_columns:
            sentences.append(f"Columns not read: {_some(self.unused_columns)}.")
        if names := list(self.unknown_liquids):
            sentences.append(
                f"Not in the dataset, so kept with an empty liquid_id: {_some(names)}."
            )
        return " ".join(sentences + self.remarks[:_MOST_NAMED])


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(map(repr, names[:_MOST_NAMED])) + (f" and {more} more" if more > 0 else "")
