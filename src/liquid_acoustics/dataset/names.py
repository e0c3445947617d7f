"""Find a table or a liquid by the names people use. A near miss is suggested, never taken."""

import difflib
import re
import sys
import unicodedata
import warnings
from collections.abc import Mapping
from pathlib import Path

from liquid_acoustics.dataset.core import Dataset, Record, per_dataset
from liquid_acoustics.dataset.misspelling import is_mixture, likely_meant
from liquid_acoustics.errors import (
    AmbiguousNameError,
    AmbiguousNameWarning,
    InputError,
    UnknownNameError,
)

_PUNCTUATION = re.compile(r"[\W_]+")


def name_key(name: str) -> str:
    """A name without case, spaces or punctuation, and with subscripts as plain digits."""
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", name).casefold())


def unknown_name(kind: str, name: str, known: Mapping[str, str], listing: str) -> UnknownNameError:
    """The error for a name that is not among `known`, which maps keys to what to suggest."""
    near = difflib.get_close_matches(name_key(name), list(known), 5, 0.6)
    if kind == "liquid":
        near = likely_meant(name_key(name), known)
    suggestions = list(dict.fromkeys(known[key] for key in near))[:3]
    hint = f" Did you mean {' or '.join(map(repr, suggestions))}?" if suggestions else ""
    return UnknownNameError(f"Unknown {kind} {name!r}.{hint} {listing}")


def require_text(kind: str, name: object) -> None:
    if not isinstance(name, str):
        raise InputError(f"Name one {kind} as text, not as {type(name).__name__}.")


def resolve_table(dataset: Dataset, name: str) -> str:
    """The table id for an id in any spelling: `3e-21`, `Greenspan 3e-21`, `Oakley Table 1`."""
    require_text("table", name)
    known = {_table_key(table_id): table_id for table_id in dataset.tables}
    for key in (_table_key(name), _table_key(f"greenspan {name}")):
        if key in known:
            return known[key]
    suggestions = {name_key(table_id): table_id for table_id in dataset.tables}
    suggestions |= {key.removeprefix("greenspan"): value for key, value in suggestions.items()}
    raise unknown_name(
        "table", name, suggestions, "la.tables() and the list command show them all."
    )


def _table_key(name: str) -> str:
    words = re.findall(r"[a-z]+|\d+", unicodedata.normalize("NFKC", name).casefold())
    return " ".join(word.lstrip("0") for word in words if word != "table")


def liquid_names(liquid: Record) -> list[str]:
    """Everything that names this liquid and no other."""
    synonyms = (liquid["synonyms"] or "").split("|")
    names = [liquid["liquid_id"], liquid["name"], liquid["cas"], liquid["inchikey"], *synonyms]
    return [name for name in names if name]


@per_dataset
def liquids_by_id(dataset: Dataset) -> dict[str, Record]:
    return {liquid["liquid_id"]: liquid for liquid in dataset.records("liquids")}


def is_water(dataset: Dataset, liquid_id: str) -> bool:
    return bool(liquids_by_id(dataset)[liquid_id]["family"] == "water")


@per_dataset
def _liquids_by_key(dataset: Dataset) -> dict[str, list[Record]]:
    index: dict[str, list[Record]] = {}
    for liquid in dataset.records("liquids"):
        for key in {name_key(n) for n in [*liquid_names(liquid), liquid["formula"]] if n}:
            index.setdefault(key, []).append(liquid)
    return index


def resolve_liquid(dataset: Dataset, name: str) -> str:
    """The liquid id for a name, synonym, formula, CAS number or InChIKey."""
    liquid_id, warning = find_liquid(dataset, name)
    if warning:
        warn_caller(warning)
    return liquid_id


def warn_caller(warning: Warning) -> None:
    """Warn at the line that called into this package."""
    package, frame, level = Path(__file__).parents[1], sys._getframe(), 1
    while frame.f_back and Path(frame.f_code.co_filename).is_relative_to(package):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)


def liquids_named(dataset: Dataset, name: str) -> list[Record]:
    """Every liquid that has this name or formula."""
    # Without its punctuation, "1% propanol" would be 1-propanol.
    return [] if "%" in name else _liquids_by_key(dataset).get(name_key(name), [])


def find_liquid(dataset: Dataset, name: str) -> tuple[str, AmbiguousNameWarning | None]:
    """The liquid id, and the warning that `resolve_liquid` would give."""
    require_text("liquid", name)
    matches = liquids_named(dataset, name)
    meant = [
        row
        for row in matches
        if row.get("isomers") and name_key(row["formula"] or "") == name_key(name)
    ]
    if len(meant) == 1:
        return meant[0]["liquid_id"], _isomer_warning(dataset, name, meant[0])
    if len(matches) == 1:
        return matches[0]["liquid_id"], None
    if matches:
        isomers = ", ".join(repr(liquid["name"]) for liquid in matches)
        raise AmbiguousNameError(f"{name!r} fits several liquids: {isomers}. Name one of them.")
    if is_mixture(name):
        mixtures = [row["name"] for row in dataset.records("liquids") if row["kind"] == "mixture"]
        raise UnknownNameError(
            f"{name!r} is a mixture, whose speed of sound does not follow from those of its parts. "
            f"The only mixtures here are {_listed(mixtures) or 'none'}."
        )
    known = {key: liquids[0]["name"] for key, liquids in _liquids_by_key(dataset).items()}
    raise unknown_name("liquid", name, known, "la.liquids() lists them all.")


def _isomer_warning(dataset: Dataset, formula: str, meant: Record) -> AmbiguousNameWarning:
    held = [row["name"] for row in liquids_named(dataset, formula) if row is not meant]
    others = [name for name in meant["isomers"].split("|") if not liquids_named(dataset, name)]
    return AmbiguousNameWarning(
        f"{formula!r} was taken to mean {meant['name']}, but it is also the formula of "
        f"{_listed(held + others)}. Name the liquid to be sure of which you get."
    )


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
