"""Units: every conversion, and rounding for display."""

import math
from fractions import Fraction

INCH = Fraction("0.0254")
FOOT = 12 * INCH
POUND = Fraction("4.4482216152605")
KIP = 1000 * POUND

# Each unit's size in SI base units, by dimension.
DIMENSIONS: dict[str, dict[str, Fraction | int]] = {
    "length": {"in": INCH, "ft": FOOT, "mm": Fraction(1, 1000), "cm": Fraction(1, 100), "m": 1},
    "area": {"ft²": FOOT**2, "in²": INCH**2, "m²": 1, "mm²": Fraction(1, 10**6)},
    "force": {"lb": POUND, "kip": KIP, "N": 1, "kN": 1000},
    "line load": {"plf": POUND / FOOT, "klf": KIP / FOOT, "N/m": 1, "kN/m": 1000, "N/mm": 1000},
    "stiffness": {"kip/in": KIP / INCH, "kN/mm": 10**6},
    "flexibility": {"in/kip": INCH / KIP, "mm/kN": Fraction(1, 10**6), "µin/lb": INCH / KIP / 1000},
    "pressure": {
        "psf": POUND / FOOT**2,
        "psi": POUND / INCH**2,
        "ksi": KIP / INCH**2,
        "Pa": 1,
        "kPa": 1000,
        "MPa": 10**6,
    },
    "density": {"pcf": Fraction("0.45359237") / FOOT**3, "kg/m³": 1},
    "inertia": {"in⁴": INCH**4, "mm⁴": Fraction(1, 10**12)},
    "inertia per width": {"in⁴/ft": INCH**4 / FOOT, "mm⁴/mm": Fraction(1, 10**9)},
    "per length": {"per ft": 1 / FOOT, "per m": 1},
    "temperature": {"°C": 1},
    "number": {"": 1},
}
SIBLINGS = {unit: sizes for sizes in DIMENSIONS.values() for unit in sizes}
SI = {
    "in": "mm",
    "ft": "m",
    "ft²": "m²",
    "in²": "mm²",
    "lb": "kN",
    "plf": "kN/m",
    "kip/in": "kN/mm",
    "in/kip": "mm/kN",
    "µin/lb": "mm/kN",
    "psf": "kPa",
    "psi": "MPa",
    "ksi": "MPa",
    "pcf": "kg/m³",
    "in⁴": "mm⁴",
    "in⁴/ft": "mm⁴/mm",
    "per ft": "per m",
}
# Beams are calculated in the ETA's metric units. Millimetres stay in a US project, as stand-off gauges read them.
US = {"kN": "kip", "MPa": "ksi", "kg/m³": "pcf"}


def ratio(unit: str, to: str) -> Fraction:
    sizes = SIBLINGS[unit]
    return Fraction(sizes[unit]) / sizes[to]


def convert(value: float, unit: str, to: str) -> float:
    return value if unit == to else value * float(ratio(unit, to))


def unit_in(system: str, unit: str) -> str:
    """The unit that a project in `US` or `SI` shows in place of `unit`."""
    return (SI if system == "SI" else US).get(unit, unit)


def figure(value: float, digits: int = 4) -> str:
    """Round to significant digits, but never within the whole part."""
    if value == 0:
        return "0"
    text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def inches(value: float) -> str:
    """Inches as the trade writes them: `3/16`, `1-1/2`, or a decimal where no 32nd fits."""
    if abs(value * 32 - round(value * 32)) > 1e-6:
        return figure(value)
    whole, part = divmod(Fraction(round(value * 32), 32), 1)
    return "-".join(str(piece) for piece in (whole, part) if piece) or "0"


def _as_drawn(value: float, unit: str) -> str:
    """Converted to SI. A thickness keeps its hundredths, without which it could fall outside its own range."""
    if unit == "mm" and value >= 1:
        return figure(round(value, 2 if value < 50 else 0), 6)
    return figure(value, 3 if unit == "MPa" else 4)


def show(value: float, unit: str, system: str = "US", digits: int = 4) -> str:
    """A quantity in a project's units."""
    shown = unit_in(system, unit)
    value = convert(value, unit, shown)
    if shown == "in":
        return f"{inches(value)} in"
    if shown == "ft" and value < 100 and abs(value * 12 - round(value * 12)) < 1e-6:
        return "{}'-{}\"".format(*divmod(round(value * 12), 12))
    text = figure(value, digits)
    if shown != unit and system == "SI" and digits > 3:
        text = _as_drawn(value, shown)
    # In metric countries 1,200 mm would be read as a decimal.
    return f"{text.replace(',', '') if system == 'SI' or shown == 'mm' else text} {shown}".strip()


def show_limit(value: float, unit: str, system: str) -> str:
    """An upper limit. In SI it is rounded down to the millimetre, so that what is shown still passes."""
    if system != "SI":
        return show(value, unit)
    return show(convert(math.floor(convert(value, unit, "mm") + 1e-6), "mm", unit), unit, system)


def both(value: float, unit: str) -> str:
    """A quantity for a sentence that is stored, and so must suit either system."""
    return f"{show(value, unit)} ({show(value, unit, 'SI', 3)})"


def percent(share: float) -> str:
    """A utilization. One that fails never reads as 100 %."""
    return f"{max(round(share * 100), 101) if share > 1 else round(share * 100)} %"
