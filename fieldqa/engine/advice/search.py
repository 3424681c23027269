"""What the searches for remedies, alternatives and margins share."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import TypeVar

from fieldqa.engine.advice import comparing, lowest
from fieldqa.engine.capacity import check
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import Design
from fieldqa.engine.result import Result

T = TypeVar("T")
Judge = Callable[[Design], Result]


def judge_with(baseline: Result | None, differences: Sequence[Difference] = ()) -> Judge:
    """A change from the field is also held to the engineer's design; the engineer's own is not."""

    def alone(design: Design) -> Result:
        if baseline is None:
            return check(design, working=False)
        return comparing.judge(design, baseline, working=False)

    if not differences:
        return alone
    return lambda design: lowest.as_built(design, differences, alone).result


def least_that_passes(amounts: Sequence[T], attempt: Callable[[T], Result]) -> T | None:
    """`amounts` run from the weakest to the strongest, and more never lowers a result."""
    if not amounts or attempt(amounts[-1]).status != "pass":
        return None
    return amounts[bisect_left(amounts, True, hi=len(amounts) - 1, key=lambda amount: attempt(amount).status == "pass")]
