"""What a header in a lab's table says: its quantity and its unit."""

import re
from fractions import Fraction
from typing import NamedTuple

from liquid_acoustics.intake.units import POWER_OF_TEN, Unit, plain, unit_of

_NAMES = {
    "temperature": r"temperature?|temp\.?|t|θ|theta",
    "pressure": r"(?:(?:absolute|gauge) )?(?:press(?:ure|\.)?|p)(?: \(?(?:gauge|absolute|abs)\)?)?",
    "frequency": r"frequency|freq\.?|f",
    "salinity": r"salinity|s",
    "speed_of_sound": r"(?:(?:ultra)?(?:sound|sonic) ?)?(?:speed|velocity)(?: of sound)?|[cuvw]",
    "density": r"(?:mass )?density|rho|\u03c1|d",
    "attenuation_over_f2": r"\(?(?:attenuation|absorption|alpha|\u03b1|a)(?:[ /]+| over )f\^?2\)?",
    "surface_tension": r"surface tension",
    "dc_dt": r"dc[ /]dt",
    "heat_capacity": r"heat capacity",
}
_MEASURED = r"exp(?:t|erimental)?\.?|meas(?:ured)?\.?|obs(?:erved)?\.?|mean"
_PATTERNS = {
    kind: re.compile(
        rf"(?:{POWER_OF_TEN}[ *x]*)?(?:(?:{_MEASURED}) )?({names})"
        rf"(?: ?\(?(?:{_MEASURED})\)?)?(?![^\W_])",
        re.IGNORECASE,
    )
    for kind, names in _NAMES.items()
}
_UNCERTAINTY_SYMBOL = re.compile(r"([uU]) ?(?:c|r|95)? ?\(([^()]+)\)(.*)")
_UNCERTAINTY_WORD = re.compile(r"uncertainty|\bunc\b\.?|±|\+/?-|\bU ?95\b", re.IGNORECASE)
_QUALIFIER = re.compile(
    r"\b(standard|std|expanded|combined|relative|of(?! sound)|in)\b\.?"
    r"|,? ?\(?(k ?= ?[12]\b|95 ?%)\)?",
    re.IGNORECASE,
)


class Header(NamedTuple):
    """`unit` is None if the header names a quantity, but no unit that is known."""

    kind: str
    unit: Unit | None
    is_symbol: bool


class Uncertainty(NamedTuple):
    """`kind` is None if the header does not say what it is the uncertainty of."""

    kind: str | None
    unit_text: str
    coverage: int
    """What the number is multiplied by to give half the 95% interval."""
    is_relative: bool


def _spaced(text: str) -> str:
    return plain(text).replace("_", " ")


def quantity_header(text: str) -> Header | None:
    """Read a header such as `T/K`, `Temperature [°C]` or `10^15 alpha/f^2 (s^2/m)`."""
    for kind, pattern in _PATTERNS.items():
        if match := pattern.match(_spaced(text)):
            rest = plain(text)[match.end() :]
            is_gauge = "gauge" in match[2].lower()
            unit = (is_gauge and unit_of(kind, rest + "g")) or unit_of(kind, rest)
            if unit and match[1]:
                unit = Unit(unit.factor / Fraction(10) ** int(match[1]), unit.offset)
            return Header(kind, unit, len(match[2]) == 1)
    return None


def uncertainty_header(text: str) -> Uncertainty | None:
    """Read `U(c)`, `u(c)`, `uncertainty` or `±`. The `u` of `u (m/s)` is a speed."""
    spaced = _spaced(text)
    symbol = _UNCERTAINTY_SYMBOL.fullmatch(spaced)
    of = symbol and quantity_header(symbol[2])
    if symbol and of and not of.unit:
        kind: str | None = of.kind
        rest, is_standard = _QUALIFIER.sub("", symbol[3]), symbol[1] == "u"
    elif _UNCERTAINTY_WORD.search(spaced):
        rest = _QUALIFIER.sub("", _UNCERTAINTY_WORD.sub("", spaced)).strip()
        rest = re.sub(r"^[uU]\b ?(?=[(\[/]|$)", "", rest)
        named = ((k, m) for k, p in _PATTERNS.items() if (m := p.match(rest.lstrip("("))))
        kind, match = next(named, (None, None))
        rest = rest.lstrip("(")[match.end() :] if match else rest
        is_standard = bool(re.search(r"\b(standard|std)\b", spaced, re.IGNORECASE))
    else:
        return None
    if stated := re.search(r"k ?= ?([12])\b", spaced):
        is_standard = stated[1] == "1"
    rest = rest.strip(" ,/()[]")
    # The underscores of a name such as uncertainty_m_s stand for slashes.
    unit_text = rest.replace(" ", "_") if "_" in text and " " not in text else rest
    is_relative = bool(re.match(r"[uU] ?r|.*(?i:relative)", spaced))
    return Uncertainty(kind, unit_text, 2 if is_standard else 1, is_relative)
