"""A zone's result as built: each figure is the lowest over the designs that its accepted differences make."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from fieldqa.engine.design.differences import Difference, variants
from fieldqa.engine.design.model import Design
from fieldqa.engine.input.fields import Invalid
from fieldqa.engine.result import BeamCase, Case, NotCovered, Result

BADNESS = {"pass": 0, "fail": 1, "not_covered": 2}


class Built(NamedTuple):
    # The one that is nearest to failing. The result's working is its own.
    design: Design
    result: Result


def _weakness(result: Result) -> tuple[float, ...]:
    shear = min((check.capacity or 0 for check in result.checks if check.kind == "shear"), default=0)
    return BADNESS[result.status], result.utilization or 0, -shear


def _capacity(case: Case | BeamCase) -> float:
    return case.shear_capacity_plf if isinstance(case, Case) else case.resistance_kn


def _least(figures: Sequence[float | None]) -> float | None:
    return min(figure or 0 for figure in figures) or None


def _merged(worst: Result, results: list[Result]) -> Result:
    checks = []
    for alike in zip(*(result.checks for result in results), strict=True):
        least = min(alike, key=lambda check: check.capacity or 0)
        checks.append(least._replace(passes=all(check.passes for check in alike)))
    # A rating may have no case for some of the loads.
    whole = [result.cases for result in results if len(result.cases) == len(worst.cases)]
    cases = [min(alike, key=_capacity) for alike in zip(*whole, strict=True)]
    perimeters = [result.perimeter_pattern for result in results if result.perimeter_pattern]
    return replace(
        worst,
        checks=tuple(checks),
        cases=tuple(cases),
        stiffness_kip_in=_least([result.stiffness_kip_in for result in results]),
        uplift_capacity_psf=_least([result.uplift_capacity_psf for result in results]),
        perimeter_pattern=perimeters[0] if perimeters else None,
        reasons=tuple(dict.fromkeys(reason for result in (worst, *results) for reason in result.reasons)),
        warnings=tuple(dict.fromkeys(warning for result in (worst, *results) for warning in result.warnings)),
    )


def as_built(design: Design, differences: Sequence[Difference], judge: Callable[[Design], Result]) -> Built:
    if not differences:
        return Built(design, judge(design))
    try:
        built = [Built(variant, judge(variant)) for variant in variants(design, differences)]
    except Invalid as error:
        return Built(design, Result(status="not_covered", reasons=tuple(error.fields.values())))
    except NotCovered as gap:
        return Built(design, Result(status="not_covered", reasons=(str(gap),)))
    worst = max(built, key=lambda each: _weakness(each.result))
    if worst.result.status == "not_covered":
        # What the covered parts need of the crew still holds.
        perimeters = [each.result.perimeter_pattern for each in built if each.result.perimeter_pattern]
        return Built(worst.design, replace(worst.result, perimeter_pattern=next(iter(perimeters), None)))
    return Built(worst.design, _merged(worst.result, [each.result for each in built]))
