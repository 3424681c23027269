"""How many fasteners a zone takes (PROFIS guide §7; Guide §3.5.1.5)."""

import math
from dataclasses import replace
from typing import NamedTuple

from fieldqa.engine.catalogue import connections, profiles, selection, tables
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.text import say

# The guide's formula counts a bay 100 ft square, and scales it to the zone.
BAY_FT = 100
KINDS = {
    "frame": say("Frame fasteners"),
    "sidelap": say("Sidelap connectors"),
    "connector": say("Shear connectors"),
    "cartridge": say("Cartridges"),
}


class Density(NamedTuple):
    """Per square foot, without waste. `frame` includes the edges, and is None for an unknown pattern."""

    frame: float | None
    sidelaps: float


class Item(NamedTuple):
    kind: str
    name: str
    count_needed: int


def _per_ft(design: DeckDesign, pattern: str) -> float | None:
    profile = profiles.named(design.deck)
    return profile.fasteners_per_ft(pattern) if profile else None


def _width_in(design: DeckDesign) -> float:
    """A pattern's name begins with the width of its sheet."""
    profile = profiles.named(design.deck)
    return design.supplied.width_in or (profile.width_in if profile else int(design.pattern.partition("/")[0]))


def density(
    design: DeckDesign, *, perimeter_pattern: str | None = None, edge_spacing_in: float | None = None
) -> Density:
    """In whole connectors to a span, as the card asks. `edge_spacing_in` stands in for the card's rule."""
    span, width_ft = design.span_ft, _width_in(design) / 12
    sidelaps = design.connectors_to_install / (width_ft * span)
    per_ft = design.supplied.fasteners_per_ft or _per_ft(design, design.pattern)
    if per_ft is None:
        return Density(None, sidelaps)
    bare = replace(design, concrete=None) if design.concrete else design
    edge_per_span = 12 * span / edge_spacing_in if edge_spacing_in else bare.edge_fasteners_to_install
    in_bay = per_ft * BAY_FT * (BAY_FT / span + 1) + 2 * max(0, edge_per_span - 1) * BAY_FT / span
    ends_per_ft = (_per_ft(design, design.end_pattern) or per_ft) if design.end_pattern else per_ft
    # Every sheet's end, and the bay's last support.
    in_bay += (ends_per_ft - per_ft) * BAY_FT * (BAY_FT / (span * design.span_count) + 1)
    if perimeter_pattern:
        in_bay += 2 * BAY_FT * ((_per_ft(design, perimeter_pattern) or ends_per_ft) - ends_per_ft)
    if design.concrete and design.concrete.perimeter_fasteners_per_ft:
        wanted = design.concrete.perimeter_fasteners_per_ft
        at_ends, at_edges = max(0, wanted - per_ft), max(0, wanted - edge_per_span / span)
        in_bay += 2 * BAY_FT * (at_ends + at_edges)
    return Density(in_bay / BAY_FT**2, sidelaps)


def whole(count: float) -> int:
    return math.ceil(count - 1e-6)


def to_order(
    design: Design,
    area_ft2: float | None,
    *,
    perimeter_pattern: str | None = None,
    edge_spacing_in: float | None = None,
) -> list[Item]:
    """With waste. Empty for deck with no area, and for beams with no count of shear spans."""
    with_waste = 1 + tables.limit("waste")
    if isinstance(design, BeamDesign):
        count = whole(design.connectors * (design.shear_spans or 0) * with_waste)
        nail = connections.connector_nail(design.connector)
        items = [
            Item("connector", design.connector, count),
            Item("frame", nail.name, nail.standoffs * count),
            Item("cartridge", nail.name, nail.standoffs * count),
        ]
    else:
        frame, sidelaps = density(design, perimeter_pattern=perimeter_pattern, edge_spacing_in=edge_spacing_in)
        area = (area_ft2 or 0) * with_waste
        # The design does not say how much of the zone lies on each kind of support, so they are counted together.
        used = list(dict.fromkeys(support.frame_fastener for support in design.supports))
        nails = [name for name in used if selection.window_mm(name)]
        count = whole((frame or 0) * area)
        items = [Item("frame", " + ".join(used), count), Item("sidelap", design.sidelap, whole(sidelaps * area))]
        items += [Item("cartridge", " + ".join(nails), count)] if nails else []
    return [item for item in items if item.count_needed]
