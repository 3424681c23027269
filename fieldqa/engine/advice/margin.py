"""How far a zone is from failing: its widest sidelap spacing and longest span, each changed alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fieldqa.engine.advice.alternatives import fewest_connectors
from fieldqa.engine.advice.search import Judge, judge_with, least_that_passes
from fieldqa.engine.catalogue import tables
from fieldqa.engine.design import rating
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design

# For a design with no accepted differences.
judge = judge_with(None)


@dataclass(frozen=True)
class Margin:
    """A figure is None where nothing passes, where it does not apply, and where no shear demand is stated."""

    has_demand: bool
    widest_spacing_in: float | None = None
    longest_span_ft: float | None = None
    fewest_connectors: int | None = None
    # For each spacing in inches, the shear capacity of each load case.
    curve: tuple[tuple[float, tuple[float, ...]], ...] = ()


def margin(design: Design, differences: Sequence[Difference] = ()) -> Margin:
    return _margin(design, judge_with(None, differences) if differences else judge)


def _margin(design: Design, judge: Judge) -> Margin:
    if isinstance(design, BeamDesign):
        fewest = fewest_connectors(design, judge) if design.shear_kn else None
        return Margin(bool(design.shear_kn), fewest_connectors=fewest.connectors if fewest else None)
    closest, widest = int(tables.limit("closest_sidelap_in")), int(tables.limit("widest_sidelap_in"))
    results = [(float(inches), judge(_spaced(design, inches))) for inches in range(closest, widest + 1)]
    curve = tuple(
        (inches, tuple(check.capacity or 0 for check in result.checks if check.kind == "shear"))
        for inches, result in results
        if result.checks
    )
    if not any(load.shear_plf for load in design.loads):
        return Margin(False, curve=curve)
    quarters = [quarter / 4 for quarter in range(4 * widest, 4 * closest - 1, -1)]
    return Margin(
        True,
        least_that_passes(quarters, lambda inches: judge(_spaced(design, inches))),
        _longest_span(design, judge),
        curve=curve,
    )


def _spaced(design: DeckDesign, inches: float) -> DeckDesign:
    return rating.carried(design, replace(design, sidelap_spacing_in=inches, sidelaps_per_span=None))


def _longest_span(design: DeckDesign, judge: Judge) -> float | None:
    """In whole inches, to the longest that the sources tabulate.

    Stiffness can rise with the span while strength falls, so this walks out from the design's own span.
    """

    def passes(span_ft: float) -> bool:
        return judge(rating.carried(design, replace(design, span_ft=span_ft))).status == "pass"

    start = int(design.span_ft * 12 + 1e-9)
    if not passes(design.span_ft):
        return next((inches / 12 for inches in range(start, 11, -1) if passes(inches / 12)), None)
    longest = design.span_ft
    for inches in range(start + 1, int(12 * tables.limit("longest_tabulated_span_ft")) + 1):
        if not passes(inches / 12):
            break
        longest = inches / 12
    return longest
