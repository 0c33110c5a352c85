"""Numbers and units as people type them. Each reader raises ValueError with the cause and the cure."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from math import pi

from fabricate.job.faults import quoted


def _table(*rows: tuple[str, str | float]) -> dict[str, Fraction]:
    return {name: Fraction(factor) for names, factor in rows for name in names.split()}


MILLIMETERS = _table(
    ("mm millimeter millimeters millimetre millimetres", "1"),
    ("cm centimeter centimeters centimetre centimetres", "10"),
    ("m meter meters metre metres", "1000"),
    ('in inch inches "', "25.4"),
    ("ft foot feet '", "304.8"),
)
_SQUARE_MILLIMETERS = {
    spelling: factor**2
    for name, factor in MILLIMETERS.items()
    for spelling in (f"{name}2", f"{name}^2", f"sq{name}", f"square{name}")
}
_SECONDS = _table(("s sec second seconds", "1"), ("ms", "0.001"), ("min minute minutes", "60"))
_MILLIMETERS_PER_SECOND = _table(("ips", "25.4")) | {"ipm": MILLIMETERS["in"] / 60}
_MILLIMETERS_PER_SECOND |= {
    f"{length}/{time}": MILLIMETERS[length] / _SECONDS[time] for length in MILLIMETERS for time in _SECONDS
}
_DEGREES = _table(("° deg degree degrees", "1"), ("rad", 180 / pi))
_GRAMS_PER_CM3 = _table(("g/cm3 g/cm^3 g/cc g/ml kg/l", "1"), ("kg/m3 kg/m^3", "0.001"), ("lb/ft3", "0.016018463"))

_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "⁄": "/", "″": '"', "”": '"', "“": '"', "′": "'", "’": "'", "º": "°", "˚": "°"}
)
_NUMBER = re.compile(
    r"""(?:(?P<whole>\d+)[ -])?(?P<over>\d+)\ ?/\ ?(?P<under>\d+)
      | (?P<digits>[1-9]\d{0,2}(?:\ \d{3})+(?:[.,]\d+)?(?!\d) | [.,]?\d[\d.,]*)(?:e(?P<power>[+-]?\d+))?""",
    re.VERBOSE | re.ASCII,
)
_FEET_THEN_INCHES = re.compile(r"(\d+) ?(?:ft|feet|foot|')[ -]*(\d.*)", re.ASCII)
_LONGEST = 80  # characters
_MAX_EXPONENT = 60  # an exact fraction has as many digits as its exponent says
MAX_DENSITY = 25  # g/cm3; osmium has 22.6


def _plain(text: str) -> str:
    if len(text) > _LONGEST:
        raise ValueError(f"{quoted(text)} is too long for a number; keep it within {_LONGEST} characters")
    # "1½" must not become "11/2".
    spaced = re.sub("([¼-¾⅐-⅞])", r" \1", text).translate(_LOOKALIKES)
    return " ".join(unicodedata.normalize("NFKC", spaced).translate(_LOOKALIKES).lower().split()).replace("''", '"')


def _decimal(digits: str) -> Fraction:
    digits = digits.replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        thousands = digits.replace(",", "")
        decimal = f"{float(digits.replace(',', '.')):g}"
        raise ValueError(f"{quoted(digits)} could be {thousands} or {decimal}; write one of those")
    for group, point in (",.", ".,"):
        if re.fullmatch(rf"[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{group}]\d{{3}}|[{point}]\d+)", digits):
            digits = digits.replace(group, "")
    if not re.fullmatch(r"\d*[.,]?\d*", digits):
        raise ValueError(f"{quoted(digits)} is not a number; write one such as 12.5")
    return Fraction(digits.replace(",", "."))


def number_and_unit(text: str) -> tuple[Fraction, str]:
    plain = _plain(text)
    unsigned = plain.removeprefix("-").lstrip() if plain.startswith("-") else plain.removeprefix("+")
    if unsigned.lstrip(".") in ("nan", "inf", "infinity", "∞"):
        raise ValueError(f"{quoted(text)} is not a finite number; write one such as 12.5")
    match = _NUMBER.match(unsigned)
    if not match:
        raise ValueError(f"{quoted(text)} is not a number; write one such as 12.5")
    if match["over"]:
        if int(match["under"]) == 0:
            raise ValueError(f"{quoted(text)} divides by zero; write a fraction such as 1/8")
        value = int(match["whole"] or 0) + Fraction(int(match["over"]), int(match["under"]))
    elif abs(int(match["power"] or 0)) > _MAX_EXPONENT:
        cure = f"keep the exponent between -{_MAX_EXPONENT} and {_MAX_EXPONENT}"
        raise ValueError(f"{quoted(text)} is out of range; {cure}")
    else:
        value = _decimal(match["digits"]) * Fraction(10) ** int(match["power"] or 0)
    if plain.startswith("-"):
        value = -value
    unit = unsigned[match.end() :].replace(" ", "").removesuffix(".")
    return value, unit


def _measure(text: str, factors: Mapping[str, Fraction], bare: Fraction, cure: str) -> Fraction:
    value, unit = number_and_unit(text)
    if unit and unit not in factors:
        raise ValueError(f"{quoted(unit)} in {quoted(text)} is not understood; {cure}")
    return value * factors.get(unit, bare)


def number(text: str) -> Fraction:
    return _measure(text, {}, Fraction(1), "write a plain number")


def length(text: str, units: str = "mm") -> float:
    """Millimeters."""
    if feet := _FEET_THEN_INCHES.fullmatch(_plain(text)):
        inches = _measure(feet[2], _table(('in inch inches "', "1")), Fraction(1), "inches follow feet")
        return float((12 * int(feet[1]) + inches) * MILLIMETERS["in"])
    return float(_measure(text, MILLIMETERS, MILLIMETERS[units], "a length is in mm, cm, m, in or ft"))


def area(text: str, units: str = "mm") -> float:
    """Square millimeters."""
    return float(_measure(text, _SQUARE_MILLIMETERS, MILLIMETERS[units] ** 2, "an area is in mm2, cm2, m2, in2 or ft2"))


def angle(text: str) -> float:
    """Degrees."""
    return float(_measure(text, _DEGREES, Fraction(1), "an angle is in degrees, such as 30 or 30°"))


def speed(text: str) -> float:
    """Millimeters a second. Lasers count by the second and routers by the minute, so the unit must be given."""
    if not number_and_unit(text)[1]:
        raise ValueError(f"{quoted(text)} could be by the second or by the minute; add a unit such as mm/s or mm/min")
    return float(
        _measure(text, _MILLIMETERS_PER_SECOND, Fraction(1), "a speed is in mm/s, mm/min, m/min, in/s or in/min")
    )


def duration(text: str) -> float:
    """Seconds."""
    return float(_measure(text, _SECONDS, Fraction(1), "a time is in s or ms"))


def density(text: str) -> float:
    """Grams a cubic centimeter."""
    value = float(_measure(text, _GRAMS_PER_CM3, Fraction(1), "a density is in g/cm3 or kg/m3"))
    if value > MAX_DENSITY:
        raise ValueError(f"{value:g} g/cm3 is denser than any material; did you mean '{value:g} kg/m3'?")
    return value


def percentage(text: str) -> float:
    value, unit = number_and_unit(text)
    if not unit and 0 < value < 1:
        raise ValueError(f"{quoted(text)} could be {float(value):g}% or {float(100 * value):g}%; write one of those")
    return float(_measure(text, _table(("% percent", "1")), Fraction(1), "write a percentage such as 10%"))
