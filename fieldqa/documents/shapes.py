"""Drawings as plain shapes, with y downward, so that one drawing serves a page and a PDF."""

from dataclasses import dataclass, field
from xml.sax.saxutils import escape, quoteattr

INK, MUTED, STEEL, PALE = "#14202e", "#4b5868", "#9aa7b5", "#e3e8ee"
ACCENT, GOOD, GOOD_PALE, BAD, BLUE = "#c2410c", "#14692e", "#dff3e4", "#b3191f", "#1451a3"
Point = tuple[float, float]


@dataclass(frozen=True)
class Path:
    points: list[Point]
    stroke: str | None = INK
    width: float = 1
    fill: str | None = None
    dashed: bool = False


@dataclass(frozen=True)
class Dot:
    at: Point
    radius: float
    fill: str


@dataclass(frozen=True)
class Label:
    at: Point
    text: str
    size: float = 13
    anchor: str = "middle"
    color: str = INK
    bold: bool = False


Shape = Path | Dot | Label


@dataclass(frozen=True)
class Drawing:
    width: float
    height: float
    title: str
    shapes: list[Shape] = field(default_factory=list)


def box(x: float, y: float, width: float, height: float, fill: str) -> Path:
    return Path([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], stroke=None, fill=fill)


def svg(drawing: Drawing) -> str:
    """Safe to put in a page as it is: all text is escaped, and there are no inline styles."""
    body = "".join(_element(shape) for shape in drawing.shapes)
    size = f"0 0 {drawing.width:g} {drawing.height:g}"
    return f'<svg class="drawing" viewBox="{size}" role="img" aria-label={quoteattr(drawing.title)}>{body}</svg>'


def _element(shape: Shape) -> str:
    if isinstance(shape, Dot):
        return f'<circle cx="{shape.at[0]:.4g}" cy="{shape.at[1]:.4g}" r="{shape.radius:g}" fill="{shape.fill}"/>'
    if isinstance(shape, Label):
        weight = ' font-weight="700"' if shape.bold else ""
        place = f'x="{shape.at[0]:.4g}" y="{shape.at[1]:.4g}" text-anchor="{shape.anchor}"'
        return f'<text {place} font-size="{shape.size:g}" fill="{shape.color}"{weight}>{escape(shape.text)}</text>'
    points = " ".join(f"{x:.4g},{y:.4g}" for x, y in shape.points)
    stroke = f' stroke="{shape.stroke}" stroke-width="{shape.width:g}"' if shape.stroke else ""
    dashes = ' stroke-dasharray="5 4"' if shape.dashed else ""
    return (
        f'<{"polygon" if shape.fill else "polyline"} points="{points}" fill="{shape.fill or "none"}"{stroke}{dashes}/>'
    )
