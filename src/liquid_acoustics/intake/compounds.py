"""Build a line of liquids.csv from the `chemicals` package and CoolProp."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

from liquid_acoustics.dataset.names import liquid_names, name_key
from liquid_acoustics.errors import InputError, MissingExtraError, UnknownNameError
from liquid_acoustics.intake import compilation, synonyms
from liquid_acoustics.intake.compilation import Compound
from liquid_acoustics.physics.units import ZERO_CELSIUS_K
from liquid_acoustics.schemas.shared import Liquids
from liquid_acoustics.storage.csv_text import TextRow

_ROOM_K = ZERO_CELSIUS_K + 25
_HANDBOOK = "CRC Handbook (2014)"
_MEASURED = {
    "CRC_ORG": _HANDBOOK,
    "CRC_INORG": _HANDBOOK,
    "COMMON_CHEMISTRY": "CAS Common Chemistry",
    "WEBBOOK": "NIST WebBook",
    "OPEN_NTBKM": "Open Notebook melting points",
}
_AGREEMENT_K = 10


def liquid_row(
    identifier: str, existing_rows: Sequence[TextRow], name: str | None = None
) -> TextRow:
    """The line for a new pure liquid, from its InChIKey, CAS number or name."""
    identifier = identifier.strip().removeprefix("InChIKey=")
    found = _compound(identifier)
    compound = compilation.without_handedness(found)
    for row in existing_rows:
        if row["cas"] == compound.CASs or row["inchikey"] == compound.InChI_key:
            raise InputError(f"{identifier!r} is already in liquids.csv, as {row['liquid_id']}.")
    fluid = _coolprop_fluids().get(compound.CASs, "")
    row = _named_row(name or synonyms.usual_names(compound)[0], existing_rows) | {
        "formula": compound.formula,
        "molar_mass_g_mol": f"{compound.MW:.2f}",
        "cas": compound.CASs,
        "inchikey": compound.InChI_key,
        "kind": "pure",
        "coolprop_fluid": fluid,
        "family": "alcohol" if _is_alcohol(compound.smiles) else "",
        **_phase_cells(compound.CASs),
    }
    if found is not compound:
        row["synonyms"] = found.InChI_key
        row["note"] = "The two mirror-image forms and their mixture are not told apart."
    is_first = all(other["formula"] != compound.formula for other in existing_rows)
    return refreshed(row, existing_rows, stands_for_formula=is_first)


def mixture_row(
    name: str,
    existing_rows: Sequence[TextRow],
    note: str,
    *,
    family: str = "",
    other_names: Iterable[str] = (),
) -> TextRow:
    """The line for a named mixture, such as castor oil. `note` says what is known of it."""
    row = _named_row(name, existing_rows) | {"kind": "mixture", "family": family, "note": note}
    return _with_synonyms(row, other_names, existing_rows)


def refreshed(row: TextRow, others: Sequence[TextRow], *, stands_for_formula: bool) -> TextRow:
    """A line with its synonyms, isomers and CoolProp limits up to date. No name is removed."""
    row = row | {"isomers": "", "coolprop_max_c": "", "coolprop_max_mpa": ""}
    if stands_for_formula:
        held = [other["name"] for other in others if other["formula"] == row["formula"]]
        row["isomers"] = "|".join(synonyms.common_isomers(row["formula"], row["cas"]) or held)
    compound = row["cas"] and compilation.by_cas(row["cas"])
    # Where the keys differ, as for cis-decalin, the names on record are not this liquid's alone.
    is_same = compound and compound.InChI_key == row["inchikey"]
    names = synonyms.synonyms_of(compound) if is_same else []
    if fluid := row["coolprop_fluid"]:
        aliases = _coolprop().get_aliases(fluid)
        names += [fluid, *(alias for alias in aliases if re.fullmatch(r"R\d+[a-z]*", alias))]
        row["coolprop_max_c"] = f"{_coolprop().PropsSI('Tcrit', fluid) - ZERO_CELSIUS_K:.2f}"
        row["coolprop_max_mpa"] = f"{_coolprop().PropsSI('pmax', fluid) / 1e6:g}"
    return _with_synonyms(row, names, others)


def _compound(identifier: str) -> Compound:
    if re.fullmatch(r"[A-Z]{14}-[A-Z]{10}-[A-Z]", identifier):
        compound = compilation.by_inchikey(identifier)
    elif re.fullmatch(r"\d{2,7}-\d\d-\d", identifier):
        compound = compilation.by_cas(identifier)
    elif compound := synonyms.by_usual_name(identifier) or compilation.by_name(identifier):
        sure = [compound.common_name, compound.iupac_name, *synonyms.synonyms_of(compound)]
        if name_key(identifier) not in map(name_key, sure):
            raise UnknownNameError(
                f"{identifier!r} may mean {compound.common_name} ({compound.CASs}), but is too "
                "vague to be sure. Give the liquid's CAS number or InChIKey."
            )
    if not compound:
        raise UnknownNameError(
            f"The chemicals package does not know {identifier!r}. Try the liquid's CAS number, "
            "InChIKey or another name, or write its line in liquids.csv yourself."
        )
    return compound


def _taken(rows: Iterable[TextRow]) -> dict[str, str]:
    return {name_key(name): row["name"] for row in rows for name in liquid_names(row)}


def _named_row(name: str, existing_rows: Sequence[TextRow]) -> TextRow:
    if owner := _taken(existing_rows).get(name_key(name)):
        raise InputError(f"{name!r} is already a name of {owner}; give this liquid another name.")
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    if not (liquid_id := "_".join(re.findall(r"[a-z\d]+", plain.lower()))):
        raise InputError(f"{name!r} cannot name a liquid; use Latin letters.")
    empty = dict.fromkeys(Liquids.to_schema().columns, "")
    return empty | {"liquid_id": liquid_id, "name": name.strip(), "liquefied_gas": "no"}


def _with_synonyms(row: TextRow, names: Iterable[str], others: Sequence[TextRow]) -> TextRow:
    taken = _taken([*others, row])
    new = {name_key(name): name for name in reversed(list(names))}
    kept = [name for key, name in new.items() if key not in taken]
    return row | {
        "synonyms": "|".join(filter(None, [row["synonyms"], *sorted(kept, key=str.lower)]))
    }


def _coolprop() -> Any:
    try:
        from CoolProp import CoolProp
    except ImportError as error:
        raise MissingExtraError.for_extra("audit", "CoolProp") from error
    return CoolProp


@cache
def _coolprop_fluids() -> dict[str, str]:
    return {_coolprop().get_fluid_param_string(f, "CAS"): f for f in _coolprop().FluidsList()}


def _is_alcohol(smiles: str) -> bool:
    """Whether an OH sits on a carbon with only single bonds, which acids and phenols lack."""
    atoms: list[str] = []
    bonds: list[tuple[int, int]] = []
    branches: list[int] = []
    unsaturated: set[int] = set()
    last, multiple = -1, False
    for token in re.findall(r"\[.*?\]|Cl|Br|.", smiles):
        if token == "(":
            branches.append(last)
        elif token == ")":
            last = branches.pop()
        elif token in "=#":
            multiple = True
            unsaturated.add(last)
        elif token.isdigit():
            multiple = False
            bonds.append((last, -1))  # closes a ring
        elif token not in "/\\-":
            bonds += [(last, len(atoms))] if atoms else []
            last = len(atoms)
            atoms.append(re.sub(r"\[C@+H?\]", "C", token))
            unsaturated |= {last} if multiple else set()
            multiple = False
    ends = [atom for bond in bonds for atom in bond]
    return any(
        (atoms[o], atoms[c]) == ("O", "C") and ends.count(o) == 1 and c not in unsaturated
        for bond in bonds
        if -1 not in bond
        for o, c in (bond, bond[::-1])
    )


def _phase_cells(cas: str) -> TextRow:
    from chemicals import Tb, Tb_methods, Tm, Tm_methods

    listed = {
        "melting": {method: Tm(cas, method) for method in Tm_methods(cas)},
        "boiling": {method: Tb(cas, method) for method in Tb_methods(cas)},
    }
    sources = {point: method for point in listed if (method := _trusted(listed[point]))}
    kelvin = {point: listed[point][method] for point, method in sources.items()}
    if len(kelvin) == len(listed) and kelvin["boiling"] <= kelvin["melting"]:
        sources, kelvin = {}, {}
    works = {point: _MEASURED[method] for point, method in sources.items()}
    source = "; ".join(f"{point}: {work}" for point, work in works.items())
    if len(works) == len(listed) and works["melting"] == works["boiling"]:
        source = works["melting"]
    # An estimate is good enough to tell a gas from a liquid.
    boiling = kelvin.get("boiling") or max(listed["boiling"].values(), default=_ROOM_K)
    return {f"{point}_point_c": f"{k - ZERO_CELSIUS_K:z.1f}" for point, k in kelvin.items()} | {
        "phase_source": source and f"{source} (chemicals package)",
        "liquefied_gas": "yes" if boiling < _ROOM_K else "no",
    }


def _trusted(kelvin: dict[str, float]) -> str | None:
    """The CRC Handbook, else the first compilation of measurements that another bears out.

    The others mix in boiling points at reduced pressure.
    """
    for method in filter(kelvin.__contains__, _MEASURED):
        others = (k for other, k in kelvin.items() if other not in (method, "JOBACK"))
        if _MEASURED[method] == _HANDBOOK or any(
            abs(k - kelvin[method]) <= _AGREEMENT_K for k in others
        ):
            return method
    return None
