"""The verdict on one installed fastener."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from fieldqa.engine import selection
from fieldqa.engine.names import HVB_NAIL
from fieldqa.engine.text import say

VERDICTS = {
    "ok": say("OK"),
    "under_driven": say("Under-driven"),
    "over_driven": say("Over-driven"),
    "accepted_visually": say("Accepted visually"),
    "failed_visual": say("Failed a visual check"),
    "not_checked": say("Not looked at"),
}
FAILURES = ("under_driven", "over_driven", "failed_visual")
ADVICE = {"under_driven": say("Use more power."), "over_driven": say("Use less power.")}
FAULTS = {
    "placed": say("In the wrong place"),
    "clamped": say("Deck not tight to the steel"),
    "washer": say("Washer not right"),
    "seated": say("Head not seated"),
    "threads": say("Fewer than three threads through"),
    "sound": say("Not as the engineer's source requires"),
}
PLACED = say("In the right place")
CLAMPED = say("Deck tight to the steel")
WASHERS = {
    "X-HSN 24": say("Top hat collapsed"),
    "X-ENP-19": say("Piston mark on the washer"),
    HVB_NAIL: say("Piston mark on the washer"),
}


def visual_checks(fastener: str) -> dict[str, str]:
    """The three things to look at, by name (Guide §3.5.1.2.4; ESR-3693 §4.1.2 for screws)."""
    if fastener in WASHERS:
        return {"placed": PLACED, "clamped": CLAMPED, "washer": WASHERS[fastener]}
    if fastener in selection.published():
        return {
            "placed": PLACED,
            "seated": say("Head seated, deck tight"),
            "threads": say("Three threads past the far side"),
        }
    return {"placed": PLACED, "clamped": CLAMPED, "sound": say("As the engineer's source requires")}


def measured(fastener: str, standoff_mm: Fraction) -> str:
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
) -> str:
    """The verdict from a fastener's stand-offs (two for an X-HVB, none for a screw) and its visual checks."""
    answers = [checks.get(name) for name in visual_checks(fastener)]
    window = selection.window_mm(fastener)
    if window and (misses := [mm for mm in standoffs_mm if measured(fastener, mm) != "ok"]):
        slight = all(window[0] - allowance_mm <= mm <= window[1] + allowance_mm for mm in misses)
        if slight and all(answers) and fastener != HVB_NAIL:
            return "accepted_visually"
        return measured(fastener, misses[0])
    if False in answers:
        return "failed_visual"
    return "ok" if standoffs_mm or all(answers) else "not_checked"


def measurement(reading: Mapping[str, Any]) -> str:
    """A stored reading's stand-offs as entered. Empty for a fastener that has none."""
    measured = [reading[key] for key in ("standoff_mm", "second_standoff_mm") if reading.get(key) is not None]
    return f"{' / '.join(f'{mm:.10g}' for mm in measured)} mm" if measured else ""


def check_notes(reading: Mapping[str, Any]) -> list[str]:
    """A stored reading's visual checks in words."""
    answers = reading["checks"]
    if faults := [FAULTS[name] for name, answer in answers.items() if answer is False]:
        return faults
    if all(answers.values()):
        return [say("All three checks pass")]
    return [say("Checks: only some looked at") if any(answers.values()) else say("Checks: not looked at")]
