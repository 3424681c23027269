"""Passing designs for deck that is not laid yet, ranked by fastener count or by unit costs."""

import math
from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import permutations, product

from fieldqa.engine.advice.remedies import MOST_CONNECTORS, STANDARD_AREA_FT2, with_pattern
from fieldqa.engine.advice.search import Judge, judge_with, least_that_passes
from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.deck import constants, scope
from fieldqa.engine.design import rating, supplied
from fieldqa.engine.design.deck_schema import DECK_FASTENERS, OFFERED_FASTENERS, PATTERNS
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design, Support
from fieldqa.engine.install import quantities
from fieldqa.engine.result import Result
from fieldqa.engine.text import say

# What a search may vary unless it is held. Every other input always stays as it is.
HOLDABLE = {
    "deck": {
        "gauge": say("Gauge"),
        "fastener": say("Fastener"),
        "pattern": say("Pattern"),
        "sidelap": say("Sidelap connector"),
        "spacing": say("Sidelap spacing"),
    },
    "beam": {
        "connector": say("Connector"),
        "orientation": say("Orientation"),
        "per_rib": say("Connectors per rib, or rows"),
    },
}
SPACINGS_IN = (36, 30, 24, 20, 18, 16, 14, 12, 10, 9, 8, 7, 6, 5, 4, 3)
AS_IT_IS = 0
SIDELAPS = tables.column("sidelaps", "sidelap")
CONNECTORS = tables.column("hvb_connectors", "connector")
# What a project may give a price for. Deck is priced by the square foot, the rest apiece.
PRICED = (*DECK_FASTENERS, *SIDELAPS, *CONNECTORS, *(f"{gauge} gauge" for gauge in constants.TABULATED_GAUGES))
NAILS = tuple(name for name in OFFERED_FASTENERS if selection.window_mm(name))
SHOWN = 6


@dataclass(frozen=True)
class Alternative:
    design: Design
    result: Result
    # In the zone's area, or for a beam in one shear span.
    fasteners: int
    # None where a part has no price. Those come after all that have one.
    cost: float | None

    @property
    def rank(self) -> tuple[bool, float]:
        return (False, self.cost) if self.cost is not None else (True, self.fasteners)


def alternatives(
    design: Design,
    baseline: Result | None = None,
    *,
    hold: Collection[str] = ("gauge",),
    costs: Mapping[str, float] | None = None,
    area_ft2: float | None = None,
    differences: Sequence[Difference] = (),
    but: Design | None = None,
) -> list[Alternative]:
    """`but` is left out of them. It is `design` itself unless it is given."""
    judge, prices = judge_with(baseline, differences), costs or {}
    if isinstance(design, BeamDesign):
        found = sorted(_beams(design, judge, hold, prices), key=lambda each: each.rank)
    else:
        found = _decks(design, judge, hold, prices, area_ft2 or STANDARD_AREA_FT2, but or design)
    return found[:SHOWN]


def _priced(
    design: DeckDesign, result: Result, prices: Mapping[str, float], area: float, *, with_deck: bool
) -> Alternative:
    frame, sidelaps = quantities.density(design, perimeter_pattern=result.perimeter_pattern)
    used = [support.frame_fastener for support in design.supports]
    deck = [f"{design.gauge} gauge"] if with_deck else []
    cost = None
    if all(name in prices for name in (*used, design.sidelap, *deck)):
        per_ft2 = (frame or 0) * max(prices[name] for name in used) + sidelaps * prices[design.sidelap]
        cost = area * (per_ft2 + sum(prices[name] for name in deck))
    return Alternative(design, result, quantities.whole(((frame or 0) + sidelaps) * area), cost)


def _decks(
    design: DeckDesign, judge: Judge, hold: Collection[str], prices: Mapping[str, float], area: float, but: Design
) -> list[Alternative]:
    best: list[Alternative] = []
    unknown = Result(status="not_covered")

    def priced(candidate: DeckDesign, result: Result = unknown) -> Alternative:
        return _priced(candidate, result, prices, area, with_deck="gauge" not in hold)

    def spaced(candidate: DeckDesign, inches: int) -> DeckDesign:
        if inches == AS_IT_IS:
            return candidate
        return rating.carried(design, replace(candidate, sidelap_spacing_in=float(inches), sidelaps_per_span=None))

    def too_dear(system: DeckDesign, inches: int) -> bool:
        """To make the list. Closer spacings only cost more, so they need no check either."""
        return len(best) == SHOWN and priced(spaced(system, inches)).rank >= best[-1].rank

    spacings = (AS_IT_IS,) if "spacing" in hold else SPACINGS_IN
    for system in _systems(design, hold):
        if too_dear(system, spacings[0]):
            continue
        at = partial(spaced, system)
        cheap_enough = spacings[: bisect_left(spacings, True, lo=1, key=partial(too_dear, system))]
        inches = least_that_passes(cheap_enough, lambda inches: judge(at(inches)))  # noqa: B023
        if inches is not None and (found := at(inches)) != but:
            best = sorted([*best, priced(found, judge(found))], key=lambda each: each.rank)[:SHOWN]
    return best


def _systems(design: DeckDesign, hold: Collection[str]) -> Iterator[DeckDesign]:
    """Every combination but for the spacing, the design's own choices first so that they win a tie."""
    gauges = [design.gauge, *([] if "gauge" in hold else constants.TABULATED_GAUGES)]
    supports = [
        design.supports,
        *([] if "fastener" in hold else (_refastened(design, name) for name in OFFERED_FASTENERS)),
    ]
    listed = [name for name in PATTERNS if constants.pattern_row(replace(design, pattern=name))]
    patterns = {name: with_pattern(design, name) for name in (design.pattern, *([] if "pattern" in hold else listed))}
    sidelaps = [design.sidelap, *([] if "sidelap" in hold else SIDELAPS)]
    for pattern, gauge, fastened, sidelap in dict.fromkeys(product(patterns, gauges, supports, sidelaps)):
        thickness = design.deck_thickness_in if gauge == design.gauge else None
        system = replace(
            patterns[pattern], gauge=gauge, deck_thickness_in=thickness, supports=fastened, sidelap=sidelap
        )
        if not scope.is_advised_against(system):
            yield supplied.without_stale_values(design, system)


def _takes(fastener: str, support: Support, deck: str) -> bool:
    ends = (support.flange_min_in, support.flange_max_in)
    return not any(selection.exclusion(fastener, end, support.steel, deck) for end in ends)


def _refastened(design: DeckDesign, fastener: str) -> tuple[Support, ...]:
    """With this fastener on every support that takes it."""
    return tuple(
        each.with_fastener(fastener) if _takes(fastener, each, design.deck) else each for each in design.supports
    )


def _nailed(support: Support, deck: str) -> tuple[Support, ...]:
    """With the first nail that takes it, or else parted where one nail's range ends. Empty if that fails too."""
    for nail in NAILS:
        if _takes(nail, support, deck):
            return (support.with_fastener(nail),)
    for thin, thick in permutations(NAILS, 2):
        parting_in = tables.number(tables.get("fasteners", fastener=thin), "flange_max_in") or math.inf
        if support.flange_min_in < parting_in < support.flange_max_in:
            low, high = replace(support, flange_max_in=parting_in), replace(support, flange_min_in=parting_in)
            if _takes(thin, low, deck) and _takes(thick, high, deck):
                return low.with_fastener(thin), high.with_fastener(thick)
    return ()


def may_take_nails(design: Design) -> bool:
    """Whether it is welded, screwed or rated."""
    return isinstance(design, DeckDesign) and bool(design.rated or set(design.fasteners) - set(NAILS))


def with_nails(design: DeckDesign) -> DeckDesign | None:
    """The same deck with nails in every support, from which to search. None if some support takes none."""
    nailed = [_nailed(support, design.deck) for support in design.supports]
    if not all(nailed):
        return None
    supports = tuple(part for parts in nailed for part in parts)
    return replace(supplied.without_stale_values(design, replace(design, supports=supports)), rated=None)


def _beams(
    design: BeamDesign, judge: Judge, hold: Collection[str], prices: Mapping[str, float]
) -> Iterator[Alternative]:
    sizes = [design.connector, *([] if "connector" in hold else CONNECTORS)]
    turns = [design.orientation, *([] if "orientation" in hold else ("along", "across"))]
    rows = [design.per_rib, *([] if "per_rib" in hold else range(1, int(tables.limit("hvb_most_per_rib")) + 1))]
    for size, turn, per_rib in dict.fromkeys(product(sizes, turns, rows)):
        system = supplied.without_stale_values(
            design, replace(design, connector=size, orientation=turn, per_rib=per_rib, rejected=0)
        )
        if (found := fewest_connectors(system, judge)) and found != design:
            yield Alternative(
                found, judge(found), found.connectors, found.connectors * prices[size] if size in prices else None
            )


def fewest_connectors(design: BeamDesign, judge: Judge) -> BeamDesign | None:
    counts = range(max(1, design.rejected), MOST_CONNECTORS + 1)
    count = least_that_passes(counts, lambda n: judge(replace(design, connectors=n)))
    return replace(design, connectors=count) if count else None
