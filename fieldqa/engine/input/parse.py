"""The one reader of numbers as people type them, for forms, the API, the command line and imports."""

import math
import re
import unicodedata
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from fieldqa.engine.catalogue import tables
from fieldqa.engine.input import units
from fieldqa.engine.text import say


class Unreadable(ValueError):
    """Typed input that cannot be taken. The message names the cause."""


@dataclass(frozen=True)
class Measure:
    """What a field holds: the unit of a bare number, and the values that can be believed."""

    unit: str
    low: float
    high: float
    whole: bool = False
    zero: bool = False
    # Loads and areas are written with thousands separators.
    grouped: bool = False
    # A support's thickness may be given as a purlin's gauge.
    gauged: bool = False

    def believes(self, value: Fraction) -> bool:
        return self.low <= float(value) <= self.high or (self.zero and value == 0)


FLANGE = Measure("in", 0.02, 5, gauged=True)
STANDOFF = Measure("mm", 1, 26)
WELD = Measure("in", 0.1, 2)
SPAN = Measure("ft", 1, 30)
SPACING = Measure("in", 1, 144)
SHEAR = Measure("plf", 10, 50_000, zero=True, grouped=True)
AREA = Measure("ft²", 10, 10_000_000, grouped=True)

LONGEST = 80
SPELLINGS = {
    "in": '" inch inches pulg',
    "ft": "' foot feet",
    "ft²": "sf sqft ft^2",
    "in²": "sqin in^2",
    "m²": "sqm m^2",
    "lb": "lbs lbf",
    "kip": "kips k",
    "plf": "lb/ft lbs/ft lbf/ft #/ft",
    "klf": "kip/ft kips/ft k/ft",
    "kip/in": "kips/in k/in",
    "psf": "lb/ft2 lb/sf",
    "kPa": "kn/m2",
    "MPa": "n/mm2",
    "pcf": "lb/ft3",
    "per ft": "/ft",
    "per m": "/m",
    "°C": "c",
}
MARKS = str.maketrans(
    {"’": "'", "‘": "'", "′": "'", "´": "'", "”": '"', "“": '"', "″": '"', "−": "-", "–": "-", "—": "-"}
)
FRACTION = r"(?:\d+[ -]+)?\d+ ?/ ?\d+"
NUMBER = rf"{FRACTION}|\d{{1,3}}(?: \d{{3}})+(?:[.,]\d+)?(?![\d/])|[\d.,]*\d(?:e[+-]?\d{{1,2}})?"
QUANTITY = re.compile(rf"({NUMBER})\.? ?-?(\D.*)?")
FEET_AND_INCHES = re.compile(rf"(\d+) ?(?:'|ft\.?|feet)[ -]*({FRACTION}|[\d.,]*\d) ?(?:\"|in\.?|inch|inches)?")
ON_CENTRE = re.compile(r"^(?:@|at )|(?:o\.? ?c\.?|o/c|c/c|on cent(?:er|re))$")


def tidy(text: str) -> str:
    """Return the text in lower case, with plain quotes and dashes and single spaces. `1½` becomes `1 1/2`."""
    text = re.sub("([¼-¾⅐-⅞]|(?<![⁰¹²³⁴-⁹])[⁰¹²³⁴-⁹]+[⁄/])", r" \1", text.translate(MARKS))
    text = unicodedata.normalize("NFKC", text).replace("⁄", "/").replace("''", '"')
    return " ".join("".join(c for c in text if unicodedata.category(c) != "Cf").lower().split())


def _squeezed(spelling: str) -> str:
    return re.sub(r"[ .]", "", tidy(spelling))


UNIT_NAMES = {
    _squeezed(spelling): unit for unit in units.SIBLINGS for spelling in (unit, *SPELLINGS.get(unit, "").split())
}


def unit_named(spelling: str) -> str | None:
    return UNIT_NAMES.get(_squeezed(spelling))


def _without_on_centre(text: str, unit: str) -> str:
    """Only a length can be on centre: `24 o.c.` in a field for a count is a mistake, not 24."""
    return ON_CENTRE.sub("", text).strip() if "in" in units.SIBLINGS[unit] else text


def _without_plus(text: str) -> str:
    """Remove the plus sign that a caliper may type before its reading."""
    return text.removeprefix("+").lstrip()


def with_unit(text: str, unit: str) -> str:
    """Give a bare number the unit that its form field or column states."""
    bare = _without_plus(_without_on_centre(tidy(text), unit))
    return f"{bare} {unit}" if re.fullmatch(NUMBER, bare) else text


def read(typed: object, measure: Measure) -> Fraction:
    """Return the exact value in the measure's own unit."""
    plain = type(typed) in (int, float) or (type(typed) is str and len(typed) < 30)
    return _read(typed, measure) if plain else _read.__wrapped__(typed, measure)


@lru_cache(maxsize=4096, typed=True)
def _read(typed: object, measure: Measure) -> Fraction:
    text = _text(typed, measure.unit)
    if measure.gauged and (gauge := re.fullmatch(r"(\d+) ?(?:ga|gage|gauge)\.?", text)):
        return _purlin(gauge[1])
    if "ft" in units.SIBLINGS[measure.unit] and (parts := FEET_AND_INCHES.fullmatch(text)):
        inches = _readings(parts[2])
        if not inches or inches[0] >= 12:
            raise Unreadable(say("The inches in “{text}” must be less than 12.", text=text))
        readings, unit = [12 * int(parts[1]) + inches[0]], "in"
    else:
        readings, unit = _quantity(text, measure, typed=isinstance(typed, str))
    scale = units.ratio(unit, measure.unit)
    believed = [reading for reading in readings if measure.believes(reading * scale)]
    if len(believed) > 1:
        first, second = (f"{float(reading):g}" for reading in believed)
        raise Unreadable(say("“{text}” could be {a} or {b}. Type one of them.", text=text, a=first, b=second))
    if not believed:
        raise _unbelievable(text, readings[0], unit, measure)
    value = believed[0] * scale
    if measure.whole and value.denominator != 1:
        raise Unreadable(say("“{text}” must be a whole number.", text=text))
    return value


def _text(typed: object, unit: str) -> str:
    if isinstance(typed, bool) or not isinstance(typed, str | int | float):
        raise Unreadable(say("Enter a number."))
    if isinstance(typed, float) and not math.isfinite(typed):
        raise Unreadable(say("Enter a finite number."))
    if len(str(typed)) > LONGEST:
        raise Unreadable(say("That is too long to be a number."))
    text = _without_plus(_without_on_centre(tidy(str(typed)), unit))
    if not text:
        raise Unreadable(say("Enter a value."))
    if re.match(r"- ?[\d.,]", text):
        raise Unreadable(say("“{text}” is negative. Enter its size without a sign.", text=text))
    return text


def _quantity(text: str, measure: Measure, *, typed: bool) -> tuple[list[Fraction], str]:
    parts = QUANTITY.fullmatch(text)
    readings = _readings(parts[1]) if parts else []
    if not parts or not readings:
        raise Unreadable(say("“{text}” is not a number.", text=text))
    unit = unit_named(parts[2]) if parts[2] else measure.unit
    if unit is None or unit not in units.SIBLINGS[measure.unit]:
        known = ", ".join(units.SIBLINGS[measure.unit]) or "–"
        raise Unreadable(say("“{text}” is not one number with a known unit ({known}).", text=text, known=known))
    if measure.grouped and typed:
        if len(readings) == 2 and unit in ("plf", "ft²"):
            return readings[1:], unit
        if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", parts[1]):
            readings.append(readings[0] * 1000)
    return readings, unit


def _readings(number: str) -> list[Fraction]:
    """Return what a run of digits may mean: first as a decimal, then with a thousands separator."""
    if fraction := re.fullmatch(r"(?:(\d+)[ -]+)?(\d+) ?/ ?(\d+)", number):
        whole, top, bottom = (int(part or 0) for part in fraction.groups())
        # `11/2` is more likely a mistyped 1 1/2 than five and a half.
        return [whole + Fraction(top, bottom)] if top < bottom else []
    number = number.replace(" ", "")
    readings = []
    if re.fullmatch(r"\d*[.,]?\d+(?:e[+-]?\d+)?", number):
        readings.append(Fraction(number.replace(",", ".")))
    if re.fullmatch(r"[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?", number):
        readings.append(Fraction(number.replace(",", "")))
    if re.fullmatch(r"[1-9]\d{0,2}(?:\.\d{3})+,\d+", number):
        readings.append(Fraction(number.replace(".", "").replace(",", ".")))
    return readings


def _purlin(gauge: str) -> Fraction:
    row = tables.find("purlin_gauges", gauge=int(gauge))
    if row is None:
        raise Unreadable(say("The sources give no thickness for a {gauge} gauge purlin. Measure it.", gauge=gauge))
    return Fraction(row["thickness_in"])


def _unbelievable(text: str, number: Fraction, unit: str, measure: Measure) -> Unreadable:
    scale = units.ratio(unit, measure.unit)
    low, high = (units.figure(float(Fraction(end) / scale), 3) for end in (measure.low, measure.high))
    message = say(
        "“{text}” is outside the believable range, {low} to {high}.", text=text, low=low, high=f"{high} {unit}".strip()
    )
    siblings = [other for other in ("in", "mm", "ft", "m", "kN/m", "klf", "MPa") if other in units.SIBLINGS[unit]]
    guesses = [
        f"{float(number):g} {other}"
        for other in siblings
        if measure.believes(number * units.ratio(other, measure.unit))
    ]
    guesses += [
        f"{float(number * shift):g}"
        for shift in (Fraction(1, 10), Fraction(1, 100), 1000)
        if measure.believes(number * shift * scale)
    ]
    if not guesses or measure.whole:
        return Unreadable(message)
    return Unreadable(say("{message} Did you mean {guess}?", message=message, guess=guesses[0]))
