"""Read the speeds and densities of pure liquids from a ThermoML file.

The format is that of Frenkel et al., Pure Appl. Chem. 78, 541 (2006).
"""

import contextlib
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from statistics import NormalDist
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

from liquid_acoustics.dataset.core import Record
from liquid_acoustics.errors import DataError, Problem
from liquid_acoustics.intake.readings import Reading, Report, Substance, cited_work
from liquid_acoustics.intake.units import KELVIN, KILOPASCAL
from liquid_acoustics.storage.cells import as_decimal

Matcher = Callable[[Substance, tuple[str, ...]], Substance]
_QUANTITIES = {"Speed of sound, m/s": "speed_of_sound", "Mass density, kg/m3": "density"}
_FRACTIONS = ("Mole fraction", "Mass fraction", "Volume fraction")
# Each kind of uncertainty, best first: its element, and the start of its children's names.
_UNCERTAINTIES = (("CombinedUncertainty", "nComb"), ("PropUncertainty", "n"))


class _Condition(NamedTuple):
    """A constraint or a variable. `compound` is set where it is an amount in the liquid."""

    name: str
    compound: str | None
    solvents: frozenset[str]


_State = list[tuple[_Condition, Decimal]]


class _DamageError(Exception):
    """The file is XML, but not as ThermoML prescribes."""


def thermoml_readings(
    name: str, content: bytes, match: Matcher, report: Report
) -> Iterator[Reading]:
    root = _parsed(name, content)
    if root.tag != "DataReport":
        report.left_out["XML files that are not ThermoML"] += 1
        return
    work = _work(root)
    compounds = {key: c for c in root.findall("Compound") for key in _keys(c)}
    for number, block in enumerate(root.findall("PureOrMixtureData"), 1):
        try:
            for place, values, state, prop, value in _values(block, report):
                pure = _pure_compound(block, state)
                if pure is None:
                    report.left_out["values of mixtures"] += 1
                elif pure not in compounds:
                    raise _DamageError("it refers to a compound that the file does not list")
                elif "Temperature, K" not in values:
                    report.left_out["values without a temperature"] += 1
                else:
                    pressure = values.get("Pressure, kPa")
                    yield Reading(
                        substance=match(*_substance(compounds[pure])),
                        quantity=_QUANTITIES[_text(prop, ".//ePropName")],
                        value=_number(value, "nPropValue", "nPropDigits"),
                        uncertainty=_uncertainty(prop, value),
                        temperature_c=KELVIN.convert(values["Temperature, K"]),
                        pressure_mpa=None if pressure is None else KILOPASCAL.convert(pressure),
                        pressure_basis=_basis(block) if pressure is None else "absolute",
                        frequency_mhz=values.get("Frequency, MHz"),
                        salinity_g_kg=None,
                        work=work,
                        file=name,
                        place=f"data set {number}, point {place}",
                    )
        except _DamageError as error:
            message = f"data set {number} is damaged: {error}; get a whole copy of the file"
            raise DataError([Problem(name, message)]) from None


def _parsed(name: str, content: bytes) -> Element:
    def refuse(*_: object) -> None:
        raise DataError([Problem(name, "it has a DOCTYPE, which ThermoML never needs; remove it")])

    def stop(*_: object) -> None:
        raise StopIteration

    # A DOCTYPE can define text that swells without end, so the start is checked first.
    start = expat.ParserCreate()
    start.StartDoctypeDeclHandler, start.StartElementHandler = refuse, stop
    try:
        with contextlib.suppress(StopIteration):
            start.Parse(content, True)
        root = ElementTree.fromstring(content)
    except DataError:
        raise
    except (expat.ExpatError, ElementTree.ParseError, LookupError, ValueError) as error:
        raise DataError([Problem(name, f"damaged XML ({error}); get a whole copy of it")]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _text(element: Element, path: str) -> str:
    return " ".join(element.findtext(path, "").split())


def _number(element: Element, tag: str, digits_tag: str = "") -> Decimal:
    """With the trailing zeros that ThermoML drops and counts apart."""
    number = as_decimal(text := _text(element, tag))
    if number is None or abs(number.adjusted()) > 100:
        raise _DamageError(f"{tag} holds {text[:40]!r}, which is not a number")
    digits = _text(element, digits_tag) if digits_tag else ""
    if number and re.fullmatch("1?[0-9]", digits) and int(digits) > len(number.as_tuple().digits):
        return number.quantize(Decimal(1).scaleb(number.adjusted() + 1 - int(digits)))
    return number


def _work(root: Element) -> Record:
    def cited(tag: str) -> str | None:
        return _text(root, f"Citation/{tag}") or None

    # An author's given names may follow the initials, in square brackets.
    authors = [(a.text or "").partition("[")[0].strip() for a in root.findall("Citation/sAuthor")]
    first, _, last = (page.strip() for page in (cited("sPage") or "").partition("-"))
    if first.isdigit() and last.isdigit() and len(last) < len(first):  # 123-32
        last = first[: -len(last)] + last
    year = cited("yrPubYr") or ""
    return cited_work(
        authors="|".join(filter(None, authors)) or None,
        year=int(year) if re.fullmatch("[0-9]{4}", year) else None,
        title=cited("sTitle"),
        container=cited("sPubName"),
        volume=cited("sVol"),
        first_page=first or None,
        last_page=last or None,
        doi=cited("sDOI"),
    )


def _keys(element: Element) -> list[str]:
    """The numbers by which a file refers to a compound."""
    paths = ("nCompIndex", "RegNum/nOrgNum", "RegNum/nCASRNum")
    return [f"{path} {number}" for path in paths if (number := _text(element, path))]


def _substance(compound: Element) -> tuple[Substance, tuple[str, ...]]:
    tags = ("sCommonName", "sIUPACName", "sCASName")
    names = tuple(name for tag in tags for e in compound.findall(tag) if (name := _text(e, ".")))
    inchikey = _text(compound, "sStandardInChIKey").removeprefix("InChIKey=") or None
    digits = _text(compound, "RegNum/nCASRNum").replace("-", "")
    cas = (
        f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"
        if re.fullmatch("[0-9]{5,10}", digits)
        else None
    )
    formula = _text(compound, "sFormulaMolec") or None
    name = next(filter(None, (*names, inchikey, cas, formula)), "unnamed")
    return Substance(name, None, inchikey, cas, formula), names


def _condition(element: Element, kind: str, phase_path: str) -> _Condition:
    identity = element.find(f"{kind}ID")
    if identity is None:
        raise _DamageError(f"a {kind.lower()} has no name")
    is_amount = any("Composition" in e.tag for e in identity.findall(f"{kind}Type/*"))
    keys = _keys(identity) if is_amount and _text(element, phase_path) in ("", "Liquid") else []
    numbers = element.findall("Solvent/RegNum/nOrgNum")
    solvents = frozenset(f"RegNum/nOrgNum {_text(number, '.')}" for number in numbers)
    return _Condition(_text(identity, f"{kind}Type/*"), next(iter(keys), None), solvents)


def _values(
    block: Element, report: Report
) -> Iterator[tuple[int, dict[str, Decimal], _State, Element, Element]]:
    """Each speed or density in a liquid phase, with its place, its state and its property."""
    properties = {_text(p, "nPropNumber"): p for p in block.findall("Property")}
    reasons = {number: _reason_to_skip(p) for number, p in properties.items()}
    held = [
        (
            _condition(c, "Constraint", "ConstraintPhaseID/eConstraintPhase"),
            _number(c, "nConstraintValue", "nConstrDigits"),
        )
        for c in block.findall("Constraint")
    ]
    variables = {
        _text(v, "nVarNumber"): _condition(v, "Variable", "VarPhaseID/eVarPhase")
        for v in block.findall("Variable")
    }
    for place, point in enumerate(block.findall("NumValues"), 1):
        for value in point.findall("PropertyValue"):
            try:
                number = _text(value, "nPropNumber")
                limit = (
                    "values given only as a limit" if value.find("PropLimit") is not None else ""
                )
                if reason := reasons[number] or limit:
                    report.left_out[reason] += 1
                    continue
                state = held + [
                    (variables[_text(v, "nVarNumber")], _number(v, "nVarValue", "nVarDigits"))
                    for v in point.findall("VariableValue")
                ]
            except KeyError:
                raise _DamageError(f"point {place} has a value of no listed kind") from None
            yield place, {c.name: amount for c, amount in state}, state, properties[number], value


def _reason_to_skip(prop: Element) -> str:
    phase = _text(prop, "PropPhaseID/ePropPhase")
    if _text(prop, ".//ePropName") not in _QUANTITIES:
        return "values of other properties"
    if phase != "Liquid":
        return (
            "values of gases" if phase == "Gas" else f"values in the phase {phase or 'unstated'!r}"
        )
    is_direct = _text(prop, "ePresentation") in ("", "Direct value, X")
    return "" if is_direct else "values given as a difference or a ratio"


def _pure_compound(block: Element, state: _State) -> str | None:
    """The only compound present, as at either end of a series of mixtures."""
    present = {next(iter(_keys(component)), "") for component in block.findall("Component")}
    for condition, amount in state:
        if condition.compound is None:
            continue
        if amount == 0:
            present.discard(condition.compound)
        elif amount == 1 and condition.name in _FRACTIONS:
            present &= {condition.compound}
        elif amount == 1 and condition.name.removeprefix("Solvent: ") in _FRACTIONS:
            present -= condition.solvents - {condition.compound}
    return present.pop() if len(present) == 1 else None


def _basis(block: Element) -> str:
    phases = {_text(phase, ".") for phase in block.findall("PhaseID/ePhase")}
    return (
        "ambient" if "Air at 1 atmosphere" in phases else "vapor" if "Gas" in phases else "unstated"
    )


def _uncertainty(prop: Element, value: Element) -> Decimal | None:
    for tag, start in _UNCERTAINTIES:
        for stated in value.findall(tag):
            if _text(stated, f"{start}ExpandUncertValue"):
                number = _text(stated, f"{start}UncertAssessNum")
                how = (
                    e for e in prop.findall(tag) if _text(e, f"{start}UncertAssessNum") == number
                )
                return _at_95_percent(
                    _number(stated, f"{start}ExpandUncertValue"), next(how, stated), start
                )
            if _text(stated, f"{start}StdUncertValue"):
                return 2 * _number(stated, f"{start}StdUncertValue")
    return None


def _at_95_percent(expanded: Decimal, how: Element, start: str) -> Decimal:
    level = as_decimal(_text(how, f"{start}UncertLevOfConfid"))
    factor = as_decimal(_text(how, f"{start}CoverageFactor"))
    if not factor and level and 1 < level < 100:
        factor = Decimal(NormalDist().inv_cdf(0.5 + float(level) / 200))
    if level == 95 or not factor or factor == 2:
        return expanded
    return Decimal(f"{2 * expanded / factor:.3g}")
