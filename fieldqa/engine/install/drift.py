"""A warning that a tool is drifting, before its readings leave the window. The rule is FieldQA's own."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from fieldqa.engine.text import say

RULE = say(
    "Drift is flagged when the mean of the last 5 readings lies in the outer fifth of the window or beyond, "
    "or when the last 6 each rise, or each fall, toward an edge. The rule is FieldQA's own."
)
WARNINGS = {
    "high": say("Drifting toward under-driven. Clean the tool and make a test fastening."),
    "low": say("Drifting toward over-driven. Make a test fastening with less power."),
}


def drift(standoffs_mm: Sequence[float], window_mm: tuple[float, float]) -> str | None:
    """`high`, `low` or None, from readings in the order that they were taken."""
    if len(standoffs_mm) < 5:
        return None
    low, high = window_mm
    place = round((fmean(standoffs_mm[-5:]) - low) / (high - low), 9)
    steps = [after - before for before, after in pairwise(standoffs_mm[-6:])]
    above_middle = standoffs_mm[-1] > (low + high) / 2
    if place >= 0.8 or (len(steps) == 5 and min(steps) > 0 and above_middle):
        return "high"
    return "low" if place <= 0.2 or (len(steps) == 5 and max(steps) < 0 and not above_middle) else None
