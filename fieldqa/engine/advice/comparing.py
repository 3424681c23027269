"""Judging a change: against the demands, and where there are none against what the engineer designed."""

import math
from dataclasses import replace

from fieldqa.engine.capacity import check
from fieldqa.engine.design import rating
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.result import Check, Result
from fieldqa.engine.text import say

NEEDS_A_FIGURE = say("Another frame fastener must match a demand or a rating, and this zone has neither.")


def has_a_figure_to_match(baseline: Result) -> bool:
    """Whether another frame fastener can be judged: by a demand, a rating, or figures that are not over-cautious."""
    if baseline.status == "not_covered":
        return False
    return not baseline.cautious_for or any(entry.demand for entry in baseline.checks if entry.kind == "shear")


def _dropped(now: Result, before: Result) -> list[Check]:
    """The checks without a demand whose capacity is lower than it was."""
    dropped = []
    for old in before.checks:
        position = [other for other in before.checks if other.name == old.name].index(old)
        new = [other for other in now.checks if other.name == old.name][position : position + 1]
        if old.demand is None and old.capacity and (not new or (new[0].capacity or 0) < old.capacity * (1 - 1e-9)):
            dropped.append(old)
    return dropped


def judge(proposed: Design, baseline: Result, *, working: bool = True) -> Result:
    """`baseline` is the result of the latest revision that an engineer wrote, not one made by a substitution."""
    result = check(proposed, working=working)
    if result.status == "not_covered":
        return result
    dropped = _dropped(result, baseline)
    if any(entry.demand for entry in result.checks if entry.kind == "shear"):
        notes = [
            say("{check} is lower than in the engineer's design, and no demand is stated for it.", check=c.name)
            for c in dropped
        ]
        return replace(result, warnings=(*result.warnings, *notes))
    if baseline.cautious_for and not set(proposed.fasteners) <= set(baseline.cautious_for):
        return Result(status="not_covered", reasons=(NEEDS_A_FIGURE,))
    if baseline.status == "not_covered":
        return Result(
            status="not_covered",
            reasons=(say("No shear demand is stated, and the engineer's design has no capacity to compare with."),),
        )
    # With no shear demand, a figure must hold its ground even if it has a demand of its own.
    unloaded = replace(baseline, checks=tuple(entry._replace(demand=None) for entry in baseline.checks))
    lost = {entry.name for entry in _dropped(result, unloaded)}
    reasons = [
        say(
            "{check} is lower than in the engineer's design, which must be matched where no shear demand is stated.",
            check=name,
        )
        for name in sorted(lost)
    ]
    checks = tuple(entry._replace(passes=False) if entry.name in lost else entry for entry in result.checks)
    return replace(result, status="fail" if lost else result.status, reasons=(*result.reasons, *reasons), checks=checks)


def _has_fewer_at_the_edge(current: Design, proposed: Design) -> bool:
    if not (isinstance(current, DeckDesign) and isinstance(proposed, DeckDesign)):
        return False
    wider = proposed.edge_gap_in > (current.edge_spacing_in or math.inf) + 1e-9
    return wider or proposed.edge_fasteners_per_span is not None


def _unmatched(current: Design, proposed: Design, baseline: Result) -> list[str]:
    """With no shear demand, the figures that the engineer's design lacks cannot be matched."""
    if any(entry.demand for entry in baseline.checks if entry.kind == "shear") or rating.only_adds(current, proposed):
        return []
    return [
        say("{check}, for which the engineer's design has no figure to match.", check=entry.name)
        for entry in baseline.checks
        if entry.capacity is None
    ]


def acknowledgements(current: Design, proposed: Design, baseline: Result | None = None) -> list[str]:
    """What FieldQA cannot judge about a change, so that the engineer must tick that they have.

    A change from the field has a `baseline`.
    """
    needed = []
    if isinstance(current, DeckDesign) and isinstance(proposed, DeckDesign):
        thinner = (proposed.deck_thickness_in or 0) < (
            current.deck_thickness_in or 0
        ) and proposed.gauge == current.gauge
        vertical = {
            say("a longer span"): proposed.span_ft > current.span_ft + 1e-9,
            say("a lighter deck"): proposed.gauge > current.gauge or thinner,
            say("a weaker deck"): proposed.deck_fu_ksi < current.deck_fu_ksi,
            say("another deck profile"): proposed.deck != current.deck,
            say("fewer spans per sheet"): proposed.span_count < min(current.span_count, 3),
            say("another slab"): _slab(proposed) != _slab(current),
        }
    elif isinstance(current, BeamDesign) and isinstance(proposed, BeamDesign):
        section = ("ribs", "rib_height_mm", "rib_width_mm", "sheet_mm", "slab_mm", "concrete_class", "steel")
        changed = any(getattr(current, key) != getattr(proposed, key) for key in section)
        vertical = {say("another deck, slab or beam"): changed or proposed.flange_min_mm < current.flange_min_mm}
    else:
        vertical = {}
    needed += [
        say("Vertical capacity with {change}, which FieldQA does not check.", change=name)
        for name, applies in vertical.items()
        if applies
    ]
    if baseline:
        needed += _unmatched(current, proposed, baseline)
    if _has_fewer_at_the_edge(current, proposed):
        needed.append(say("Fewer edge fasteners than were asked for: FieldQA does not know a collector's force."))
    result = check(proposed, working=False)
    if result.status != "not_covered" and any(
        c.kind == "uplift" for c in _dropped(result, check(current, working=False))
    ):
        needed.append(say("The lower uplift capacity, for which no demand is stated."))
    return needed


def _slab(design: DeckDesign) -> tuple[float, ...]:
    concrete = design.concrete
    return (concrete.cover_in, concrete.strength_psi, concrete.unit_weight_pcf) if concrete else ()
