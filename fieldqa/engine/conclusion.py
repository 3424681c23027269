"""From checks to a status with its reasons."""

from collections.abc import Sequence
from typing import Any

from fieldqa.engine.input import units
from fieldqa.engine.result import Check, Result, Work
from fieldqa.engine.text import say


def conclude(work: Work, checks: Sequence[Check], reasons: Sequence[str] = (), **parts: Any) -> Result:
    failures = [*reasons, *(_shortfall(check) for check in checks if not check.passes)]
    if not any(check.demand for check in checks if check.kind == "shear"):
        work.warnings.append(say("No shear demand is stated, so the capacity is not checked against one."))
    return Result(
        status="fail" if failures else "pass",
        checks=tuple(checks),
        reasons=tuple(dict.fromkeys(failures)),
        warnings=tuple(dict.fromkeys(work.warnings)),
        assumptions=tuple(dict.fromkeys(work.assumptions)),
        steps=tuple(work.steps),
        **parts,
    )


def _shortfall(check: Check) -> str:
    if check.utilization is None:
        return say("{check}: no capacity is left.", check=check.name)
    return say(
        "{check}: the demand is {share} of the capacity.", check=check.name, share=units.percent(check.utilization)
    )
