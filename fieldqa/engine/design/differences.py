"""A design with the differences that were accepted on the roof.

A difference holds only somewhere in its zone, so the zone is each design that some of them together would make.
"""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from fieldqa.engine.catalogue import profiles
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.design.schema import dump_design
from fieldqa.engine.design.supplied import Json
from fieldqa.engine.result import NotCovered
from fieldqa.engine.text import say

MOST_VARIANTS = 500
PATTERNS = {"pattern", "end_pattern"}
# A count means something only with its connector and its span.
SEAMS = {*changes.SIDELAP_AMOUNTS, "edge_fasteners_per_span", "sidelap", "span_ft"}


@dataclass(frozen=True)
class Difference:
    """`patch` is a change to `base`, the revision that it was found against."""

    base: Design
    patch: Json = field(default_factory=dict)
    # A beam's connectors that stay but do not count.
    lost_connectors: int = 0
    # While it is being judged, no later revision counts as having mended it.
    firm: bool = False
    # By an inspector, who counts in the poorest span. That need not be where the rest was seen.
    observed: bool = False

    def __hash__(self) -> int:
        return hash((self.base, json.dumps(self.patch, sort_keys=True), self.lost_connectors, self.firm))


def _mended(base: Design, design: Design) -> set[str]:
    """What `design` asks more of than `base` did. That is added, and counted again before a release."""
    mended: set[str] = set()
    if isinstance(base, BeamDesign) and isinstance(design, BeamDesign):
        if design.connectors > base.connectors:
            mended.add("connectors")
    elif isinstance(base, DeckDesign) and isinstance(design, DeckDesign):
        if design.connectors_to_install > base.connectors_to_install:
            mended.update(changes.SIDELAP_AMOUNTS)
        if design.edge_fasteners_to_install > base.edge_fasteners_to_install:
            mended.add("edge_fasteners_per_span")
        if design.edge_fasteners_drawn > base.edge_fasteners_drawn:
            mended.add("edge_spacing_in")
        for key, was, now in (("pattern", base.pattern, design.pattern), ("end_pattern", base.ends, design.ends)):
            if now != was and profiles.contains(design.deck, now, was):
                mended.add(key)
    return mended


def standing(difference: Difference, design: Design) -> Json:
    """The part of its patch that is still on a roof built to `design`."""
    mended = set() if difference.firm else _mended(difference.base, design)
    return {key: value for key, value in difference.patch.items() if key not in mended}


@lru_cache(maxsize=4096)
def _laid_on(design: Design, difference: Difference) -> Design:
    base, patch = difference.base, difference.patch
    if "supports" in patch:
        # Those that were found are there beside the design's own.
        own, approved = dump_design(design)["supports"], dump_design(base)["supports"]
        found = [each for each in patch["supports"] if each not in approved and each not in own]
        patch = patch | {"supports": [*own, *found]}
    return changes.apply(design, patch, typed=False)


@lru_cache(maxsize=256)
def alone(design: Design, difference: Difference) -> Design:
    """The work in the place where it was found."""
    if difference.base == design:
        laid = changes.apply(design, difference.patch, typed=False)
    else:
        laid = _laid_on(design, difference)
    return _without(laid, difference.lost_connectors)


def variants(design: Design, differences: Sequence[Difference]) -> tuple[Design, ...]:
    """With and without each difference, in any order. Raises Invalid if some of them make no design."""
    return _variants(design, tuple(differences))


def _parts(difference: Difference, design: Design) -> list[Json]:
    """What may be on the roof by itself. So a denser pattern or seam that was seen makes up for no other fault."""
    patch = standing(difference, design)
    if not difference.observed:
        return [patch]
    groups = (patch.keys() & PATTERNS, patch.keys() & SEAMS, patch.keys() - PATTERNS - SEAMS)
    return [patch, *({key: patch[key] for key in group} for group in groups)]


@lru_cache(maxsize=1024)
def _variants(design: Design, differences: tuple[Difference, ...]) -> tuple[Design, ...]:
    left = dict.fromkeys(Difference(each.base, patch) for each in differences for patch in _parts(each, design))
    found = {design: None}
    waiting = [design]
    while waiting:
        variant = waiting.pop()
        for difference in left:
            laid = _laid_on(variant, difference) if difference.patch else variant
            laid = _in_order(laid, design)
            if laid not in found:
                found[laid] = None
                waiting.append(laid)
        if len(found) > MOST_VARIANTS:
            raise NotCovered(say("The zone has too many accepted differences to be calculated. Revise its design."))
    lost = sum(each.lost_connectors for each in differences)
    return tuple(_without(variant, lost) for variant in found)


def _in_order(variant: Design, design: Design) -> Design:
    """So that the same supports, found in another order, make the same design."""
    if not isinstance(variant, DeckDesign):
        return variant
    own = len(design.supports)
    return replace(variant, supports=(*variant.supports[:own], *sorted(variant.supports[own:], key=repr)))


def _without(design: Design, lost: int) -> Design:
    if not lost or not isinstance(design, BeamDesign):
        return design
    return replace(design, rejected=min(design.connectors, design.rejected + lost))
