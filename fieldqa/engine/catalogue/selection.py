"""Which frame fastener and tool suit a support."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

from fieldqa.engine.catalogue import connections, tables
from fieldqa.engine.catalogue.connections import Fastener
from fieldqa.engine.input import units
from fieldqa.engine.text import say

# So that 0.187 in and 4.76 mm are both 3/16. The last digits absorb binary rounding.
TOLERANCE_IN = 0.0005 + 1e-12


def published() -> dict[str, Fastener]:
    """Return the fasteners that the reports evaluate."""
    return {name: fastener for name, fastener in connections.fasteners().items() if fastener.offered}


def window_mm(fastener: str) -> tuple[Fraction, Fraction] | None:
    """Return the stand-off window, or None for screws, welds and other makers' pins."""
    return connections.fastener(fastener).window_mm


def at_least(thickness_in: float, limit_in: float) -> bool:
    return thickness_in >= limit_in - TOLERANCE_IN


def within(thickness_in: float, low_in: float, high_in: float) -> bool:
    return low_in - TOLERANCE_IN <= thickness_in <= high_in + TOLERANCE_IN


def edges(limits_in: Iterable[float]) -> list[float]:
    """Return, in order, the thicknesses at which a comparison with any of these limits can change its result."""
    found: set[float] = set()
    for limit_in in limits_in:
        found.update((limit_in - TOLERANCE_IN, limit_in + TOLERANCE_IN))
    return sorted(found)


def steel_fu_ksi(steel: str) -> float | None:
    if steel.startswith("Fu "):
        return float(steel.split()[1])
    return tables.number(tables.find("steels", steel=steel), "fu_ksi")


def tools(fastener: str, flange_in: float | None = None) -> list[str]:
    listed = connections.fastener(fastener).tools
    return [tool.name for tool in listed if flange_in is None or at_least(flange_in, tool.flange_min_in)]


def sidelap_tool(sidelap: str) -> str:
    """Return the tool for a sidelap connector, or nothing where the sources name none."""
    known = connections.sidelaps().get(sidelap)
    return known.tool if known else ""


def no_row(table: str, product: str) -> str:
    return say("FieldQA's table “{table}” has no row for {product} here.", table=table, product=product)


@lru_cache(maxsize=4096)
def exclusion(fastener: str, flange_in: float, steel: str, deck: str | None = None) -> str | None:
    """Return why a published fastener may not be used here, or None if it may."""
    row = tables.get("fasteners", fastener=fastener)
    if deck in row["not_in_deck"].split():
        return say("{fastener} does not fit the flutes of type {deck} deck.", fastener=fastener, deck=deck)
    if reason := _thickness_exclusion(row, flange_in) or _steel_exclusion(row, flange_in, steel):
        return reason
    known = connections.fastener(fastener)
    if table := known.lacking():
        return no_row(table, fastener)
    if known.window_mm and not tools(fastener, flange_in):
        return no_row("tools", fastener)
    return None


def _thickness_exclusion(row: tables.Row, flange_in: float) -> str | None:
    fastener, low, high = row["fastener"], float(row["flange_min_in"]), tables.number(row, "flange_max_in")
    if not at_least(flange_in, low):
        limit, rounded = low, row["rounded_min_mm"]
        reason = say("{fastener} needs a flange of at least {limit}.", fastener=fastener, limit=units.both(low, "in"))
    elif high and not at_least(high, flange_in):
        limit, rounded = high, row["rounded_max_mm"]
        reason = say("{fastener} takes a flange of at most {limit}.", fastener=fastener, limit=units.both(high, "in"))
    else:
        return None
    if rounded and abs(flange_in - units.convert(float(rounded), "mm", "in")) <= TOLERANCE_IN:
        return say(
            "{mm} mm is outside the range of {fastener}: the Guide's {mm} mm is rounded from {limit}, and the inch "
            "limit governs.",
            mm=rounded,
            fastener=fastener,
            limit=units.both(limit, "in"),
        )
    return reason


def _steel_exclusion(row: tables.Row, flange_in: float, steel: str) -> str | None:
    fastener = row["fastener"]
    if row["use"] == "beam":
        if tables.find("steels", steel=steel, use="beam"):
            return None
        return say(
            "X-HVB connectors are assessed on S235, S275, S355 and old unalloyed steel, not on {steel}.", steel=steel
        )
    if not row["steel_fu_min_ksi"]:
        return None
    strength = steel_fu_ksi(steel)
    if strength is None:
        return say("The reports do not list {steel}. State its tensile strength, such as Fu 62.", steel=steel)
    thick = row["thick_over_in"] and not at_least(float(row["thick_over_in"]), flange_in)
    low, below = row["steel_fu_min_ksi"], row["thick_fu_below_ksi" if thick else "steel_fu_below_ksi"]
    if float(low) <= strength < float(below):
        return None
    return say(
        "In this flange {fastener} needs steel with Fu from {low} ksi to below {below} ksi; this is {strength} ksi.",
        fastener=fastener,
        low=low,
        below=below,
        strength=f"{strength:g}",
    )
