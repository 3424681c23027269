"""The verdict on one installed fastener."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, Literal, NotRequired, TypedDict

from fieldqa.engine.catalogue import connections, selection, tables
from fieldqa.engine.input import units
from fieldqa.engine.text import Message, say

Verdict = Literal[
    "ok",
    "under_driven",
    "over_driven",
    "accepted_visually",
    "failed_visual",
    "not_checked",
    "undersized",
    "missing",
    "misplaced",
]


class Pin(TypedDict):
    plan_id: str
    x: float
    y: float


class Reading(TypedDict):
    """One fastener as it is stored. A check that is None was not looked at."""

    fastener: str
    standoff_mm: float | None
    checks: dict[str, bool | None]
    verdict: Verdict
    second_standoff_mm: NotRequired[float]
    # A weld's visible diameter, and the least that its design allows.
    diameter_in: NotRequired[float]
    least_diameter_in: NotRequired[float]
    # What a gauge that gives no number showed: a key of GAUGE_VERDICTS.
    gauge_result: NotRequired[str]
    # Of fasteners that are missing or misplaced together. One if it is left out.
    count: NotRequired[int]
    tool: NotRequired[str]
    place: NotRequired[str]
    pin: NotRequired[Pin]
    photos: NotRequired[list[str]]
    # Where the fault is in the first of them, in percent.
    ring: NotRequired[dict[str, float]]
    # Its name or number, where the design has several.
    support: NotRequired[str]
    # In a finding: which of its inspection's readings it is, from 1.
    number: NotRequired[int]


VERDICTS: dict[Verdict, str] = {
    "ok": say("OK"),
    "under_driven": say("Under-driven"),
    "over_driven": say("Over-driven"),
    "accepted_visually": say("Accepted visually"),
    "failed_visual": say("Failed a visual check"),
    "not_checked": say("Not looked at"),
    "undersized": say("Too small"),
    "missing": say("Missing"),
    "misplaced": say("Misplaced"),
}
DEFECTS: tuple[Verdict, ...] = ("missing", "misplaced")
FAILURES: tuple[Verdict, ...] = ("under_driven", "over_driven", "failed_visual", "undersized", *DEFECTS)
# The maker's Power Adjustment Guide (Guide §3.5.1.2.4, §3.5.1.3.3).
GAUGE_VERDICTS: dict[str, Verdict] = {"in": "ok", "high": "under_driven", "low": "over_driven"}
GAUGE_RESULTS = {"in": say("Gauge: in"), "high": say("Gauge: high"), "low": say("Gauge: low")}
ADVICE = {"under_driven": say("Use more power."), "over_driven": say("Use less power.")}
FAULTS: dict[str, str] = {row["key"]: Message(row["fault"]) for row in reversed(tables.rows("visual_checks"))}


def visual_checks(fastener: str) -> dict[str, str]:
    """The things to look at, by the key that a reading stores each answer under."""
    return {check.key: check.words for check in connections.fastener(fastener).checks}


def measured(fastener: str, standoff_mm: Fraction) -> Verdict:
    """The stand-off against its window, ends included, compared exactly as entered."""
    window = selection.window_mm(fastener)
    if window is None:
        raise ValueError(f"{fastener} has no stand-off window")
    if standoff_mm > window[1]:
        return "under_driven"
    return "over_driven" if standoff_mm < window[0] else "ok"


def verdict(
    fastener: str,
    standoffs_mm: Sequence[Fraction],
    checks: Mapping[str, bool | None],
    *,
    allowance_mm: Fraction = Fraction(0),
) -> Verdict:
    """The verdict from a fastener's stand-offs (two for an X-HVB, none for a screw) and its visual checks."""
    product = connections.fastener(fastener)
    answers = [checks.get(check.key) for check in product.checks]
    window = product.window_mm
    if window and (misses := [mm for mm in standoffs_mm if measured(fastener, mm) != "ok"]):
        slight = all(window[0] - allowance_mm <= mm <= window[1] + allowance_mm for mm in misses)
        if slight and all(answers) and product.may_miss:
            return "accepted_visually"
        return measured(fastener, misses[0])
    if False in answers:
        return "failed_visual"
    return "ok" if standoffs_mm or all(answers) else "not_checked"


def is_slight_miss(reading: Mapping[str, Any]) -> bool:
    """Whether the Guide lets a failed reading stand: its visual checks pass, and it is near its window."""
    fastener = connections.fastener(reading["fastener"])
    if fastener.window_mm is None or not fastener.may_miss or not all(reading["checks"].values()):
        return False
    if reading["standoff_mm"] is None:
        return False
    low, high = fastener.window_mm
    slight = Fraction(str(tables.limit("slight_miss_mm")))
    return bool(low - slight <= Fraction(str(reading["standoff_mm"])) <= high + slight)


def how_many(reading: Mapping[str, Any]) -> int:
    """The fasteners that a reading stands for."""
    return int(reading.get("count", 1))


def tells_of_power(reading: Mapping[str, Any]) -> bool:
    """A nail that missed the steel, or stands on deck that is not clamped, says nothing about its cartridge."""
    return reading["checks"].get("placed") is not False and reading["checks"].get("clamped") is not False


def measurement(reading: Mapping[str, Any]) -> str:
    """A stored reading's stand-offs as entered. Empty for a fastener that has none."""
    if "gauge_result" in reading:
        return GAUGE_RESULTS[reading["gauge_result"]]
    if "count" in reading:
        return f"×{reading['count']}"
    if "diameter_in" in reading:
        return units.both(reading["diameter_in"], "in")
    measured = [reading[key] for key in ("standoff_mm", "second_standoff_mm") if reading.get(key) is not None]
    return f"{' / '.join(f'{mm:.10g}' for mm in measured)} mm" if measured else ""


def check_notes(reading: Mapping[str, Any]) -> list[str]:
    """A stored reading's visual checks in words."""
    if reading.get("verdict") in DEFECTS:
        return [VERDICTS[reading["verdict"]]]
    answers = reading["checks"]
    worded = FAULTS | {check.key: check.fault for check in connections.fastener(reading["fastener"]).checks}
    if faults := [worded[name] for name, answer in answers.items() if answer is False]:
        return faults
    if all(answers.values()):
        return [say("All three checks pass")]
    return [say("Checks: only some looked at") if any(answers.values()) else say("Checks: not looked at")]
