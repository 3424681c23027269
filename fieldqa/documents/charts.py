"""Charts, as drawings."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fieldqa.documents.shapes import (
    ACCENT,
    BAD,
    BLUE,
    GOOD,
    GOOD_PALE,
    INK,
    MUTED,
    PALE,
    Dot,
    Drawing,
    Label,
    Path,
    Point,
    Shape,
    box,
)
from fieldqa.engine.advice.margin import Margin
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import units

WIDTH, HEIGHT = 380, 230
LEFT, RIGHT, TOP, BOTTOM = 44, 370, 24, 190


def ticks(low: float, high: float, *, whole: bool = False) -> list[float]:
    """About five round values from `low` to `high`."""
    rough = (high - low) / 6
    power = 10 ** math.floor(math.log10(rough))
    step = max(next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough), 1 if whole else 0)
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


@dataclass(frozen=True)
class Axes:
    x: tuple[float, float]
    y: tuple[float, float]

    def at(self, x: float, y: float) -> Point:
        across, up = (x - self.x[0]) / (self.x[1] - self.x[0]), (y - self.y[0]) / (self.y[1] - self.y[0])
        return LEFT + across * (RIGHT - LEFT), BOTTOM - up * (BOTTOM - TOP)

    def frame(self, x_title: str, y_title: str, *, whole: str = "") -> list[Shape]:
        """`whole` names the axis, x or y, that counts things."""
        shapes: list[Shape] = [
            Label((0, 12), y_title, 12, "start", MUTED),
            Label(((LEFT + RIGHT) / 2, HEIGHT - 5), x_title, 12, color=MUTED),
        ]
        for value in ticks(*self.y, whole=whole == "y"):
            y = self.at(self.x[0], value)[1]
            shapes += [Path([(LEFT, y), (RIGHT, y)], PALE), Label((LEFT - 5, y + 4), units.figure(value), 12, "end")]
        for value in ticks(*self.x, whole=whole == "x"):
            shapes.append(Label((self.at(value, self.y[0])[0], BOTTOM + 16), units.figure(value), 12))
        return [*shapes, Path([(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], INK)]


def capacity_by_spacing(design: DeckDesign, margin: Margin, system: str, titles: Sequence[str]) -> list[Drawing]:
    """One chart for each load case. `titles` are the words for spacing, capacity, demand, and then each case."""
    x_unit, y_unit = units.unit_in(system, "in"), units.unit_in(system, "plf")
    spacing_title, capacity_title, demand_title, *cases = titles
    drawings = []
    for index, (load, case) in enumerate(zip(design.loads, cases, strict=True)):
        curve = [
            (units.convert(inches, "in", x_unit), units.convert(plf[index], "plf", y_unit))
            for inches, plf in margin.curve
        ]
        demand = units.convert(load.shear_plf or 0, "plf", y_unit)
        if not curve:
            continue
        highest = max(demand, *(y for _, y in curve))
        if not highest:
            continue
        axes = Axes((0, curve[-1][0]), (0, highest * 1.1))
        shapes = axes.frame(f"{spacing_title} ({x_unit})", f"{case}: {capacity_title} ({y_unit})")
        shapes.append(Path([axes.at(x, y) for x, y in curve], BLUE, 2.5))
        if demand:
            level = axes.at(0, demand)[1]
            shapes.append(Path([(LEFT, level), (RIGHT, level)], ACCENT, 2, dashed=True))
            shapes.append(
                Label((LEFT + 5, level + 15), f"{demand_title} {units.figure(demand)}", 12, "start", ACCENT, bold=True)
            )
        own = (
            units.convert(12 * design.span_ft / design.connectors_per_span, "in", x_unit)
            if design.connectors_per_span
            else 0
        )
        if curve[0][0] <= own <= curve[-1][0]:
            shapes.append(Dot(axes.at(own, min(curve, key=lambda point: abs(point[0] - own))[1]), 5, INK))
        drawings.append(Drawing(WIDTH, HEIGHT, f"{case}: {capacity_title} / {spacing_title}", shapes))
    return drawings


def _window_range(values: Sequence[float], window: tuple[float, float]) -> tuple[float, float]:
    pad = (window[1] - window[0]) / 4
    return min(window[0], *values) - pad, max(window[1], *values) + pad


def run_chart(standoffs_mm: Sequence[float], window: tuple[float, float], x_title: str, y_title: str) -> Drawing:
    """The last hundred readings in order, with the window shaded. One outside it is larger, as well as red."""
    shown = standoffs_mm[-100:]
    first = len(standoffs_mm) - len(shown) + 1
    axes = Axes((first - 1, max(len(standoffs_mm), first + 4) + 0.5), _window_range(shown, window))
    top, bottom = axes.at(0, window[1])[1], axes.at(0, window[0])[1]
    points = [axes.at(first + index, mm) for index, mm in enumerate(shown)]
    shapes = [box(LEFT, top, RIGHT - LEFT, bottom - top, GOOD_PALE), *axes.frame(x_title, y_title, whole="x")]
    for level, mm in ((top - 4, window[1]), (bottom + 13, window[0])):
        shapes.append(Label((RIGHT, level), f"{mm:g}", 12, "end", GOOD, bold=True))
    shapes += [Path([(LEFT, level), (RIGHT, level)], GOOD, dashed=True) for level in (top, bottom)]
    shapes.append(Path(points, BLUE, 1.2))
    for point, mm in zip(points, shown, strict=True):
        shapes.append(Dot(point, 2.2, BLUE) if window[0] <= mm <= window[1] else Dot(point, 5, BAD))
    return Drawing(WIDTH, HEIGHT, f"{y_title} / {x_title}", shapes)


def histogram(standoffs_mm: Sequence[float], window: tuple[float, float], x_title: str, y_title: str) -> Drawing:
    """Eight bins fill the window, ends included, so that no bar mixes readings inside and outside it."""
    low, high = window
    width = (high - low) / 8
    bins = Counter(
        math.ceil(round((mm - low) / width, 9)) - 1 if mm >= high else math.floor(round((mm - low) / width, 9))
        for mm in standoffs_mm
    )
    axes = Axes(_window_range(standoffs_mm, window), (0, max(bins.values()) * 1.15))
    left, right = axes.at(low, 0)[0], axes.at(high, 0)[0]
    shapes = [box(left, TOP, right - left, BOTTOM - TOP, GOOD_PALE), *axes.frame(x_title, y_title, whole="y")]
    for index, count in sorted(bins.items()):
        (x, y), (next_x, _) = axes.at(low + index * width, count), axes.at(low + (index + 1) * width, 0)
        shapes.append(box(x + 0.5, y, max(1, next_x - x - 1), BOTTOM - y, BLUE if 0 <= index < 8 else BAD))
    for x, mm in ((left, low), (right, high)):
        shapes += [
            Path([(x, TOP), (x, BOTTOM)], GOOD, dashed=True),
            Label((x, TOP - 3), f"{mm:g}", 12, color=GOOD, bold=True),
        ]
    return Drawing(WIDTH, HEIGHT, f"{y_title} / {x_title}", shapes)
