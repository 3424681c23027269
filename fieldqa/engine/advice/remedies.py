"""The least work that makes failing deck pass, using only what can be added once it is laid."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from fieldqa.engine.advice.search import Judge, judge_with, least_that_passes
from fieldqa.engine.catalogue import profiles, tables
from fieldqa.engine.deck import constants
from fieldqa.engine.design import supplied
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.install import quantities
from fieldqa.engine.result import Result

# Counts are for this area where the zone has none.
STANDARD_AREA_FT2 = 1000
MOST_CONNECTORS = 2000


@dataclass(frozen=True)
class Remedy:
    design: Design
    result: Result
    # To add in each span, along each sidelap and each edge.
    sidelaps_per_span: int = 0
    # To add in the whole area. For a beam, `frame_fasteners` is connectors in each shear span.
    sidelap_connectors: int = 0
    frame_fasteners: int = 0

    @property
    def total(self) -> int:
        return self.sidelap_connectors + self.frame_fasteners


def remedies(
    design: Design,
    baseline: Result | None = None,
    *,
    area_ft2: float | None = None,
    differences: Sequence[Difference] = (),
) -> list[Remedy]:
    """Least work first. A denser pattern that needs more work and saves no sidelap connectors is left out."""
    judge = judge_with(baseline, differences)
    if judge(design).status == "pass":
        return []
    if isinstance(design, BeamDesign):
        return _more_connectors(design, judge)
    # Every remedy completes the edges.
    edged = replace(design, edge_fasteners_per_span=None)
    passing = _more_at_perimeter(edged, judge) if design.concrete else _denser(edged, judge)
    kept: list[Remedy] = []
    for remedy in sorted((_counted(design, each, judge, area_ft2) for each in passing), key=lambda each: each.total):
        same_pattern = getattr(remedy.design, "pattern", None) == design.pattern
        if same_pattern or all(remedy.sidelaps_per_span < other.sidelaps_per_span for other in kept):
            kept.append(remedy)
    return kept


def containing(pattern: str, deck: str | None = None) -> list[str]:
    """The patterns that have a fastener wherever this one has, in one profile if that is given."""
    rows = tables.matching("patterns", deck=deck) if deck else tables.rows("patterns")
    positions = {row["pattern"]: Counter(row["positions_in"].split()) for row in rows if row["uplift_k"]}
    if pattern not in positions:
        return [pattern]
    return [name for name, fasteners in positions.items() if positions[pattern] <= fasteners]


def with_pattern(design: DeckDesign, pattern: str) -> DeckDesign:
    """The ends keep their own only while it is the denser."""
    denser = design.end_pattern != pattern and profiles.contains(design.deck, design.ends, pattern)
    return replace(design, pattern=pattern, end_pattern=design.end_pattern if denser else None)


def _with_sidelaps(design: DeckDesign, count: int | None) -> DeckDesign:
    return design if count is None else replace(design, sidelap_spacing_in=None, sidelaps_per_span=count)


def _denser(design: DeckDesign, judge: Judge) -> Iterator[DeckDesign]:
    most = math.ceil(12 * design.span_ft / tables.limit("closest_sidelap_in"))
    counts = [None, *range(math.floor(design.connectors_per_span + 1e-9) + 1, most + 1)]
    for pattern in containing(design.pattern, design.deck) if constants.as_tested(design) else [design.pattern]:
        if not profiles.contains(design.deck, with_pattern(design, pattern).ends, design.ends):
            continue
        laid = partial(_with_sidelaps, supplied.without_stale_values(design, with_pattern(design, pattern)))
        options = [laid(count) for count in counts]
        if found := least_that_passes(options, judge):
            yield found


def _more_at_perimeter(design: DeckDesign, judge: Judge) -> Iterator[DeckDesign]:
    if concrete := design.concrete:
        amounts = [halves / 2 for halves in range(1, 49) if halves / 2 > (concrete.perimeter_fasteners_per_ft or 0)]
        options = [replace(design, concrete=replace(concrete, perimeter_fasteners_per_ft=amount)) for amount in amounts]
        if found := least_that_passes(options, judge):
            yield found


def _as_credited(design: DeckDesign, sidelaps_per_ft2: float) -> float:
    """Deck that was laid to a spacing may have no more than that gives, which the card's count rounds up."""
    return sidelaps_per_ft2 * design.connectors_per_span / (design.connectors_to_install or 1)


def _counted(laid: DeckDesign, mended: DeckDesign, judge: Judge, area_ft2: float | None) -> Remedy:
    result, area = judge(mended), area_ft2 or STANDARD_AREA_FT2
    before = quantities.density(laid, perimeter_pattern=judge(laid).perimeter_pattern)
    after = quantities.density(mended, perimeter_pattern=result.perimeter_pattern)
    return Remedy(
        mended,
        result,
        quantities.whole(mended.connectors_per_span - laid.connectors_per_span),
        quantities.whole((_as_credited(mended, after.sidelaps) - _as_credited(laid, before.sidelaps)) * area),
        max(0, quantities.whole(((after.frame or 0) - (before.frame or 0)) * area)),
    )


def _more_connectors(design: BeamDesign, judge: Judge) -> list[Remedy]:
    """In free ribs; or, since those may have run out, with one more in every rib."""
    found = []
    count = least_that_passes(
        range(design.connectors + 1, MOST_CONNECTORS + 1), lambda n: judge(replace(design, connectors=n))
    )
    options = [replace(design, connectors=count)] if count else []
    ribs = math.ceil(design.connectors / design.per_rib)
    for per_rib in range(design.per_rib + 1, int(tables.limit("hvb_most_per_rib")) + 1):
        fuller = replace(design, per_rib=per_rib, connectors=ribs * per_rib)
        if fuller.connectors <= MOST_CONNECTORS and judge(fuller).status == "pass":
            options.append(fuller)
            break
    for option in options:
        found.append(Remedy(option, judge(option), frame_fasteners=option.connectors - design.connectors))
    return sorted(found, key=lambda remedy: remedy.total)
