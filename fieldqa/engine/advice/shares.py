"""What a sample of fasteners shows, and what a design can bear. Both rules are FieldQA's own.

They assume that faults are scattered, and that the sample is spread over the zone.
"""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import lru_cache

from fieldqa.engine.capacity import check, check_with_bad_share
from fieldqa.engine.design.model import BeamDesign, Design
from fieldqa.engine.result import Result

CONFIDENCE = 0.9
MOST_FOR_CONFIDENCE = 200
HALVINGS = 16


def _chance_of_at_most(failed: int, read: int, share: float) -> float:
    """The binomial distribution, by logarithms so that large samples do not overflow."""
    chance = 0.0
    for bad in range(failed + 1):
        ways = math.lgamma(read + 1) - math.lgamma(bad + 1) - math.lgamma(read - bad + 1)
        chance += math.exp(ways + bad * math.log(share) + (read - bad) * math.log1p(-share))
    return chance


@lru_cache(maxsize=4096)
def bad_share_upper(failed: int, read: int) -> float:
    """The one-sided Clopper–Pearson bound."""
    if failed >= read:
        return 1.0
    low, high = 0.0, 1.0
    for _ in range(2 * HALVINGS):
        middle = (low + high) / 2
        if _chance_of_at_most(failed, read, middle) > 1 - CONFIDENCE:
            low = middle
        else:
            high = middle
    return high


@lru_cache(maxsize=4096)
def readings_for_confidence(failed: int, tolerable: float) -> int:
    """How many, with no further failure, bring the bound within what is tolerated."""

    def is_enough(read: int) -> bool:
        return read > failed and tolerable > 0 and _chance_of_at_most(failed, read, tolerable) <= 1 - CONFIDENCE

    return bisect_left(range(MOST_FOR_CONFIDENCE), True, key=is_enough)


def with_bad_share(design: Design, fastener: str, share: float) -> Result:
    """On that fastener's supports, with P_nf and T multiplied by 1 − share."""
    if not isinstance(design, BeamDesign):
        own = tuple(support for support in design.supports if support.frame_fastener == fastener)
        design = replace(design, supports=own)
    return check_with_bad_share(design, share)


@lru_cache(maxsize=4096)
def tolerable_share(design: Design, fastener: str) -> float | None:
    """None with no demand, or where the design does not pass."""
    result = check(design, working=False)
    loaded = [each for each in result.checks if each.kind != "stiffness" and each.demand]
    if result.status != "pass" or not loaded:
        return None
    if isinstance(design, BeamDesign) or design.rated:
        return 1 - (result.utilization or 0)
    low, high = 0.0, 1.0
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        checks = with_bad_share(design, fastener, middle).checks
        if checks and all(each.passes for each in checks if each.kind != "stiffness"):
            low = middle
        else:
            high = middle
    return low
