"""Places on a plan or a photo, in percent of its width and height."""

from collections.abc import Mapping, Sequence
from typing import Any

from fieldqa.engine.input.fields import Quantity, Strict, Typed
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.storage.rows import Zone

PERCENT = Measure("", 0, 100)
Outline = list[list[float]]


class PointSchema(Strict):
    x = Quantity("Percent from the left", PERCENT, required=True)
    y = Quantity("Percent from the top", PERCENT, required=True)


class PinSchema(PointSchema):
    plan_id = Typed(say("Plan"), formats.record_id, required=True)


def outlines(zone: Zone) -> list[Outline]:
    if not zone["outline"]:
        return []
    return [zone["outline"], *(zone["more_outlines"] or ())]


def encloses(drawn: Sequence[Outline], x: float, y: float) -> bool:
    """An outline inside another is a hole in it."""
    inside = False
    for corners in drawn:
        for (x1, y1), (x2, y2) in zip(corners, [*corners[1:], corners[0]], strict=True):
            if (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1):
                inside = not inside
    return inside


def is_outside(zone: Zone, pin: Mapping[str, Any] | None) -> bool:
    """False where the zone has no outline on that plan."""
    if not pin or pin["plan_id"] != zone["plan_id"]:
        return False
    return not encloses(outlines(zone), pin["x"], pin["y"])


def place_for_the_name(zone: Zone) -> tuple[float, float]:
    """The middle of the first outline. In a ring, that of its top side."""
    first, *others = outlines(zone)
    xs, ys = zip(*first, strict=True)
    x, y = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    holes = [corners for corners in others if encloses([corners], x, y)]
    if holes:
        y = (min(ys) + min(corner[1] for corner in holes[0])) / 2
    return x, y
