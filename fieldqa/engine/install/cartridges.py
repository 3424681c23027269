"""Cartridge colour and dial: where to start, and what to try next."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fieldqa.engine.catalogue import connections, selection, tables
from fieldqa.engine.input import units
from fieldqa.engine.text import say

COLORS = {"yellow": say("yellow"), "blue": say("blue"), "red": say("red"), "black": say("black")}
POWERS = (1, 2, 3, 4)
BASES = {
    "proven": say("Proven on this site"),
    "chart": say("The project's chart"),
    "starting_point": say("Starting point"),
}


class Setting(NamedTuple):
    color: str
    power: int

    @property
    def rank(self) -> tuple[int, int]:
        return list(COLORS).index(self.color), self.power


@dataclass(frozen=True)
class Known:
    """A setting for a range of thickness: a passing test fastening, or a row of the project's chart."""

    fastener: str
    tool: str
    flange_min_in: float
    flange_max_in: float
    steel: str | None
    setting: Setting
    # The name of the zone in which it was proven, if that is another.
    elsewhere: str | None = None


@dataclass(frozen=True)
class Trial:
    """A zone's test of one nail, tool, thickness and steel that has not yet led to a pass."""

    fastener: str
    tool: str
    flange_in: float
    steel: str
    # Each setting that missed, with its verdict. The oldest comes first.
    misses: tuple[tuple[Setting, str], ...]

    @property
    def is_stopped(self) -> bool:
        """This is true when no setting is left to try, so that the crew must ask the engineer."""
        return not settings_left(self.fastener, self.misses)


class Cartridge(NamedTuple):
    color: str
    power: int
    basis: str


class ProvenElsewhere(Cartridge):
    """It still needs a test in this zone."""

    zone: str


def _loaded(row: Known, basis: str) -> Cartridge:
    if row.elsewhere is None:
        return Cartridge(*row.setting, basis)
    proven = ProvenElsewhere(*row.setting, basis)
    proven.zone = row.elsewhere
    return proven


def cartridge(
    *, fastener: str, tool: str, flange_in: float, steel: str, proven: Sequence[Known] = (), chart: Sequence[Known] = ()
) -> Cartridge | None:
    """Return the setting to load, or None for a fastener that takes no cartridge. `proven` has the best first."""
    if selection.window_mm(fastener) is None:
        return None

    def same_system(rows: Sequence[Known]) -> list[Known]:
        return [row for row in rows if (row.fastener, row.tool) == (fastener, tool) and row.steel in (steel, None)]

    for basis, rows in (("proven", proven), ("chart", chart)):
        for row in same_system(rows):
            if selection.within(flange_in, row.flange_min_in, row.flange_max_in):
                return _loaded(row, basis)
    if thinner := [row for row in same_system(proven) if row.flange_max_in < flange_in]:
        nearest = max(row.flange_max_in for row in thinner)
        latest = next(row for row in thinner if selection.at_least(row.flange_max_in, nearest))
        return Cartridge(*latest.setting, "starting_point")
    for start in tables.matching("cartridge_starts", fastener=fastener):
        thickest_in = units.convert(float(start["flange_max_mm"] or "inf"), "mm", "in")
        if start["steel"] in ("", steel) and selection.at_least(thickest_in, flange_in):
            return Cartridge(start["color"], int(start["power"]), "starting_point")
    return None


def listed_colors(fastener: str) -> tuple[str, ...]:
    """Return the colours that the sources list for a nail, from light to heavy."""
    return connections.fastener(fastener).colors


def settings_left(fastener: str, shots: Sequence[tuple[Setting, str]]) -> list[Setting]:
    """Return the settings that a test's shots have not ruled out, from weak to strong.

    Every miss is a bound: nothing as weak as a shot that was under-driven, nothing as strong as one that was
    over-driven.
    """
    left = [Setting(color, power) for color in listed_colors(fastener) for power in POWERS]
    for setting, verdict in shots:
        if verdict == "under_driven":
            left = [step for step in left if step.rank > setting.rank]
        elif verdict == "over_driven":
            left = [step for step in left if step.rank < setting.rank]
    return left


def next_setting(fastener: str, shots: Sequence[tuple[Setting, str]]) -> Setting | None:
    """Return what to try after the last of a test's shots, or None if the crew must call the engineer."""
    left = settings_left(fastener, shots)
    if not left:
        return None
    _, last_verdict = shots[-1]
    if last_verdict == "under_driven":
        return left[0]
    return left[-1]


def select(*, flange_in: float, steel: str = "A36", deck: str | None = None) -> dict[str, list[dict[str, Any]]]:
    """List every published fastener, as an option with its tools and cartridge or as excluded with the reason."""
    options, excluded = [], []
    for name, fastener in selection.published().items():
        if reason := selection.exclusion(name, flange_in, steel, deck):
            excluded.append({"fastener": name, "reason": reason})
            continue
        tools = selection.tools(name, flange_in)
        start = cartridge(fastener=name, tool=tools[0], flange_in=flange_in, steel=steel) if tools else None
        options.append(
            {
                "fastener": name,
                "tools": tools,
                "cartridge": start._asdict() if start else None,
                "standoff_mm": [float(end) for end in fastener.window_mm] if fastener.window_mm else None,
            }
        )
    return {"options": options, "excluded": excluded}
