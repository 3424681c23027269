"""One sheet from above: its supports with their patterns, its sidelap, and the edge of the zone."""

from fieldqa.documents.shapes import ACCENT, BLUE, INK, PALE, STEEL, Dot, Drawing, Label, Path, Shape, box
from fieldqa.engine.catalogue import profiles
from fieldqa.engine.design.model import DeckDesign

LEFT, RIGHT, TOP, BOTTOM = 22, 338, 24, 88
MOST_SPANS = 4
# Closer than this, dots would run together, so they are drawn as a line.
LEAST_GAP = 7


def _across(design: DeckDesign, pattern: str, x: float) -> list[Shape]:
    shapes: list[Shape] = [Label((x, BOTTOM + 22), pattern, 13, bold=True)]
    profile = profiles.named(design.deck)
    if profile is None:
        return shapes
    for inch, count in profile.positions(pattern).items():
        y = TOP + (BOTTOM - TOP) * float(inch) / profile.width_in
        shapes += [Dot((x + shift, y), 2.8, ACCENT) for shift in ((0,) if count == 1 else (-3.2, 3.2))]
    return shapes


def _along(start: float, span: float, y: float, count: int, color: str, *, spaced: bool) -> list[Shape]:
    """By spacing, the first is half a gap from the support. By count, the gaps are all alike."""
    if count and span / count < LEAST_GAP:
        return [Path([(start + 8, y), (start + span - 8, y)], color, 5)]
    shares = [(index + 0.5) / count if spaced else (index + 1) / (count + 1) for index in range(count)]
    return [Dot((start + span * share, y), 2.8, color) for share in shares]


def drawing(design: DeckDesign, title: str, edge: str, sidelap: str) -> Drawing:
    """The last three are words in the reader's language."""
    spans = min(design.span_count, MOST_SPANS)
    span = (RIGHT - LEFT) / spans
    shapes: list[Shape] = [box(LEFT, TOP, RIGHT - LEFT, BOTTOM - TOP, PALE)]
    shapes += [box(LEFT + index * span - 7, TOP - 6, 14, BOTTOM - TOP + 12, STEEL) for index in range(spans + 1)]
    shapes += [Path([(LEFT, y), (RIGHT, y)], INK) for y in (TOP, BOTTOM)]
    spaced = bool(design.sidelap_spacing_in)
    for index in range(spans):
        start = LEFT + index * span
        shapes += _along(start, span, TOP, design.edge_fasteners_to_install, ACCENT, spaced=spaced)
        shapes += _along(start, span, BOTTOM, design.connectors_to_install, BLUE, spaced=spaced)
    for index in range(spans + 1):
        shapes += _across(design, design.ends if index in (0, spans) else design.pattern, LEFT + index * span)
    middle = LEFT + span * (spans // 2 + 0.5)
    shapes += [
        Label((middle, 14), edge, 13, color=ACCENT, bold=True),
        Label((middle, 79), sidelap, 13, color=BLUE, bold=True),
    ]
    return Drawing(360, 114, title, shapes)
