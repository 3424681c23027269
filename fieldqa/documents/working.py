"""A stored result as lines that an engineer can check by hand. This only formats; it never calculates."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby, zip_longest
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

from fieldqa.documents import symbols
from fieldqa.documents.symbols import SYMBOLS as SYMBOLS
from fieldqa.engine.catalogue import editions, tables
from fieldqa.engine.deck.zone import VERTICAL_LOAD
from fieldqa.engine.design.model import BeamDesign
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import units

FIGURES = {
    "flexibility_microin_lb": ("Flexibility, F", "µin/lb"),
    "perimeter_fasteners_per_ft": ("Perimeter fasteners to develop the slab", "per ft"),
    "wind_flexural_deflection_in": ("Chord deflection, wind", "in"),
    "wind_web_deflection_in": ("Web deflection, wind", "in"),
    "wind_deflection_in": ("Total deflection, wind", "in"),
    "seismic_flexural_deflection_in": ("Chord deflection, seismic", "in"),
    "seismic_web_deflection_in": ("Web deflection, seismic", "in"),
    "seismic_deflection_in": ("Total deflection, seismic", "in"),
    "wall_deflection_limit_in": ("Deflection that the walls allow", "in"),
    "span_depth_ratio": ("Span-depth ratio", ""),
    "span_depth_limit": ("Span-depth limit, 2015 IBC and earlier", ""),
    "span_limit_ft": ("Span limit, 2015 IBC and earlier", "ft"),
    "rib_factor": ("Reduction for the ribs", ""),
    "connector_resistance_kn": ("Resistance of one connector", "kN"),
    "fire_resistance_kn": ("Resistance of one connector in fire", "kN"),
    "degree_of_connection": ("Degree of shear connection, η", ""),
    "stud_resistance_kn": ("Resistance of the welded stud", "kN"),
    "connectors_per_stud": ("Connectors that replace one stud", ""),
}
RENEWAL = (
    "The evaluation reports used here are past their renewal dates. Check every value against the current issue "
    "before relying on it."
)
UNITS_NOTE = (
    "Equations run in their sources' units, because several constants hold only in those. "
    "Each result is also given in the project's units where they differ."
)
BASES = {
    "tested": "Tested connections",
    "calculated": "Calculated connections",
    "engineer": "Values supplied by the engineer",
}


class Line(NamedTuple):
    symbol: str
    formula: str
    numbers: str
    value: str
    clause: str
    meaning: str = ""


def _plain(value: float) -> str:
    return units.figure(value, 5).replace(",", "")


def line(step: Mapping[str, Any], system: str) -> Line:
    return _line(next(symbols.written([step])), system)


def _line(written: symbols.Written, system: str) -> Line:
    step = written.step
    formula, values, unit = step["formula"], step["values"], step["unit"]
    value = f"{units.figure(step['value'], 5)} {unit}".strip()
    shown = units.unit_in(system, unit)
    if shown != unit:
        value += f" ({units.figure(units.convert(step['value'], unit, shown))} {shown})"
    return Line(
        written.symbol,
        formula.format_map(written.operands),
        formula.format_map({name: _plain(number) for name, number in values.items()}),
        value,
        step["clause"],
        symbols.meaning(written),
    )


def parts(steps: Iterable[Mapping[str, Any]], system: str) -> list[tuple[str, list[Line]]]:
    titled = []
    for title, group in groupby(symbols.written(steps), lambda each: each.step["part"]):
        lines = [_line(each, system) for each in group]
        titled.append((title, lines))
    return titled


def method(stored: Mapping[str, Any]) -> str:
    """The design method and the edition that a design is calculated by."""
    design = restore(stored)
    if isinstance(design, BeamDesign):
        return "Design resistances of ETA-15/0876, for EN 1994-1-1"
    if design.rated:
        return f"{design.method}, by the rating in {design.rated.source}"
    return f"{design.method}, {editions.every()[design.edition].title}"


def figures(result: Mapping[str, Any], system: str) -> list[tuple[str, str]]:
    return [(FIGURES[key][0], units.show(value, FIGURES[key][1], system)) for key, value in result["figures"].items()]


def sources() -> tuple[tables.Row, ...]:
    return tables.rows("sources")


def governing(result: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The limit state of each case, and where it arises."""
    facts = []
    for case in result["cases"]:
        governs = case["governs"]
        if "support" in case:
            governs = f"{governs}; {case['support']}; {case['route']} values"
        facts.append((f"Governs, {case['type']}", governs))
    return facts


def assumptions(result: Mapping[str, Any]) -> list[str]:
    """Even a design that is not covered has no check of vertical load."""
    return list(result["assumptions"]) or [VERTICAL_LOAD]


def paired(before: Mapping[str, Any], after: Mapping[str, Any]) -> list[tuple[Any, Any]]:
    """The checks of two results, matched by name. One that only a single result has is paired with None."""
    names = dict.fromkeys(check["name"] for check in (*after["checks"], *before["checks"]))
    pairs: list[tuple[Any, Any]] = []
    for name in names:
        old = [check for check in before["checks"] if check["name"] == name]
        new = [check for check in after["checks"] if check["name"] == name]
        pairs += zip_longest(old, new)
    return pairs


def marked_up(formula: str) -> str:
    """A formula with <sub> and <sup>, which pages and PDFs both understand."""
    text = re.sub(r"_([A-Za-z0-9θ]+(?:,[a-z]+)?)", r"<sub>\1</sub>", escape(formula))
    return re.sub(r"\^([\d.]+)", r"<sup>\1</sup>", text)
