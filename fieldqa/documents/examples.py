"""Good and bad fasteners in section, for each kind."""

from typing import NamedTuple

from fieldqa.documents.drawings import driven_nail
from fieldqa.documents.shapes import ACCENT, STEEL, Drawing, Path, Shape, box
from fieldqa.engine.text import say


class Example(NamedTuple):
    verdict: str
    words: str


OF_KIND = {
    "nail": (
        Example("under_driven", say("Stands high, washer loose.")),
        Example("ok", say("Washer clamps the deck flat.")),
        Example("over_driven", say("Washer cuts into the deck.")),
    ),
    "screw": (
        Example("ok", say("Head seated, and three threads show below.")),
        Example("failed_visual", say("Head not seated, or too few threads show.")),
    ),
    "weld": (
        Example("ok", say("Full size, and fused all round.")),
        Example("undersized", say("Smaller than the card says.")),
        Example("failed_visual", say("A hole or a crack at its rim.")),
    ),
}


def _screw(verdict: str) -> list[Shape]:
    head = 42 if verdict == "ok" else 24
    thread = [(48 if turn % 2 else 62, head + 13 + 4 * turn) for turn in range(12)]
    shapes: list[Shape] = [box(0, 58, 110, 14, STEEL), Path([(0, 56), (110, 56)], width=4)]
    shapes += [box(45, head - 4, 20, 12, ACCENT), box(38, head + 8, 34, 4, ACCENT), box(51, head + 12, 8, 50, ACCENT)]
    return [*shapes, Path([(x, y) for x, y in thread], ACCENT, 2)]


def _weld(verdict: str) -> list[Shape]:
    half = 12 if verdict == "undersized" else 28
    gap = 14 if verdict == "failed_visual" else 0
    pool = [(-1, 56), (-0.6, 46), (0.6, 46), (1, 56), (0.5, 68), (-0.5, 68)]
    sheets = [Path([(0, 56), (55 - half, 56)], width=4), Path([(55 + half + gap, 56), (110, 56)], width=4)]
    return [box(0, 58, 110, 24, STEEL), *sheets, Path([(55 + half * x, y) for x, y in pool], None, fill=ACCENT)]


def drawing(kind: str, verdict: str, title: str) -> Drawing:
    if kind == "nail":
        return driven_nail(verdict, title)
    return Drawing(110, 112, title, {"screw": _screw, "weld": _weld}[kind](verdict))
