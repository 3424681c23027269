"""What becomes of a maker's rating when a design changes: only more of the same fasteners keep it."""

from dataclasses import replace
from typing import TypeVar

from fieldqa.engine.catalogue import profiles
from fieldqa.engine.design.model import DeckDesign, Design, Support

D = TypeVar("D", bound=Design)
# What a rating is for, besides the supports, the slab and the numbers of fasteners.
DESCRIBES = (
    "deck",
    "gauge",
    "deck_thickness_in",
    "deck_fu_ksi",
    "span_ft",
    "span_count",
    "sidelap",
    "method",
    "edition",
)


def _supports(design: DeckDesign) -> set[Support]:
    return {replace(support, name=None) for support in design.supports}


def _same_slab(before: DeckDesign, after: DeckDesign) -> bool:
    """With no fewer perimeter fasteners."""
    old, new = before.concrete, after.concrete
    if old is None or new is None:
        return old == new
    no_fewer = (new.perimeter_fasteners_per_ft or 0) >= (old.perimeter_fasteners_per_ft or 0)
    return no_fewer and replace(new, perimeter_fasteners_per_ft=old.perimeter_fasteners_per_ft) == old


def only_adds(before: Design, after: Design) -> bool:
    """Whether `after` is the same system, with every fastener of `before`."""
    if not (isinstance(before, DeckDesign) and isinstance(after, DeckDesign)):
        return False
    return (
        all(getattr(before, key) == getattr(after, key) for key in DESCRIBES)
        and _supports(after) <= _supports(before)
        and _same_slab(before, after)
        and profiles.contains(before.deck, after.pattern, before.pattern)
        and profiles.contains(before.deck, after.ends, before.ends)
        and after.connectors_per_span >= before.connectors_per_span - 1e-9
        and after.edge_fasteners_to_install >= before.edge_fasteners_to_install
        and after.edge_fasteners_per_span == before.edge_fasteners_per_span
    )


def _uplift_psf(design: DeckDesign) -> float:
    return max(load.uplift_psf or 0 for load in design.loads)


def carried(before: Design, after: D) -> D:
    """`after`, without the rating that it took over from `before` if that no longer describes it."""
    if not (isinstance(before, DeckDesign) and isinstance(after, DeckDesign)):
        return after
    if before.rated is None or after.rated != before.rated:
        return after
    more_uplift = before.rated.allows_for_uplift and _uplift_psf(after) > _uplift_psf(before)
    if only_adds(before, after) and not more_uplift:
        return after
    return replace(after, rated=None)
