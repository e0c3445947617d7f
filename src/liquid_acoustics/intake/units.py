"""Units as people write them, and conversions that keep a number's digits."""

import math
import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from liquid_acoustics.physics.units import FACTORS, ZERO_CELSIUS_K

_ATM, _PSI, _TEN = FACTORS["atm"], FACTORS["psi"], Fraction(10)
_RAISED = str.maketrans("\u2212\u2013\u00d7\u00b7\u22c5\u2219\u00ba\u02da", "--****°°")
POWER_OF_TEN = r"(?:10\^|10(?=-)|1e)\(?([-+]?\d{1,2})\)?"


class Unit(NamedTuple):
    """A number in this unit is `number * factor + offset` in the dataset's."""

    factor: Fraction
    offset: Fraction = Fraction(0)

    def convert(self, number: Decimal) -> Decimal:
        """Exact where the result ends; else with two digits more than the number resolves."""
        exact = Fraction(number) * self.factor + self.offset
        last_digit = int(number.as_tuple().exponent) + math.floor(math.log10(self.factor) + 1e-9)
        result = Decimal(exact.numerator) / exact.denominator
        if Fraction(result) != exact:
            last_digit -= 2
        elif int(result.normalize().as_tuple().exponent) < last_digit:
            return result
        # Zeros are added only as far as a Decimal holds them.
        return result.quantize(Decimal(1).scaleb(max(last_digit, result.adjusted() - 20)))

    def difference(self, times: int = 1) -> "Unit":
        """The unit of an uncertainty, which has no offset."""
        return Unit(self.factor * times)


KELVIN = Unit(Fraction(1), -Fraction(repr(ZERO_CELSIUS_K)))
KILOPASCAL = Unit(_TEN**-3)
_SAME = Unit(Fraction(1))
_PRESSURES = {
    "mpa": Fraction(1),
    "gpa": _TEN**3,
    "kpa": _TEN**-3,
    "hpa mbar": _TEN**-4,
    "pa": _TEN**-6,
    "bar": _TEN**-1,
    "kbar": _TEN**2,
    "atm": _ATM,
    "psi": _PSI,
    "torr mmhg": _ATM / 760,
    "kgf/cm2": FACTORS["kgf/cm^2"],
}
_SPELLINGS = {
    "temperature": {
        "c celsius centigrade oc": _SAME,
        "k kelvin": KELVIN,
        "f fahrenheit": Unit(Fraction(5, 9), Fraction(-160, 9)),
    },
    "pressure": {
        name + ending: Unit(factor, _ATM if ending.startswith("g") else Fraction(0))
        for names, factor in _PRESSURES.items()
        for name in names.split()
        for ending in ("", "a", "abs", "absolute", "g", "gauge")
    },
    "frequency": {"mhz": _SAME, "khz": Unit(_TEN**-3), "hz": Unit(_TEN**-6), "ghz": Unit(_TEN**3)},
    "salinity": {"g/kg ppt ‰": _SAME},
    "speed_of_sound": {
        "m/s m/sec": _SAME,
        "km/s mm/μs mm/us": Unit(_TEN**3),
        "cm/s": Unit(_TEN**-2),
        "ft/s": Unit(Fraction("0.3048")),
    },
    "density": {"kg/m3 g/l g/dm3": _SAME, "g/cm3 g/ml g/cc kg/l kg/dm3": Unit(_TEN**3)},
    "attenuation_over_f2": {"s2/m nps2/m": _SAME, "s2/cm nps2/cm": Unit(_TEN**2)},
    "surface_tension": {"n/m": _SAME, "mn/m dyn/cm": Unit(_TEN**-3)},
    "dc_dt": {"m/s/k": _SAME},
    "heat_capacity": {"j/kgk j/kg/k": _SAME},
}
_UNITS = {
    kind: {name: unit for names, unit in units.items() for name in names.split()}
    for kind, units in _SPELLINGS.items()
}


def plain(text: str) -> str:
    """Text with one spelling of powers, minus signs, dots and spaces."""
    text = re.sub("[⁻⁰¹²³⁴-⁹]+", r"^\g<0>", text.translate(_RAISED))
    return " ".join(unicodedata.normalize("NFKC", text).translate(_RAISED).split())


def unit_of(kind: str, text: str) -> Unit | None:
    """The unit of one kind that a text such as `m s-1` or `10^-15 s²/m` spells, if any."""
    key = plain(text).casefold().strip(" ,/_:([])")
    key = re.sub(r"^in\b|deg(rees?)?|°", "", re.sub(r"^1e_", "1e-", key)).strip()
    scale = re.match(rf"[x*]? ?{POWER_OF_TEN}", key)
    key = key[scale.end() :] if scale else key
    key = re.sub(r"[\s^*.,()\[\]{}]", "", key.strip("_").replace("_", "/").replace(" per ", "/"))
    key = re.sub(r"(sec|s|cm|dm|ml|m|l|kg)-([13])$", r"/\1\2", key).removesuffix("1")
    unit = _UNITS[kind].get(key)
    return Unit(unit.factor * _TEN ** int(scale[1]), unit.offset) if unit and scale else unit
