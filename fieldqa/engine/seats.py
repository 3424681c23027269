"""Splits a support's range of thickness into the parts that have different published values."""

from functools import lru_cache
from typing import NamedTuple

from fieldqa.engine import selection, tables, units
from fieldqa.engine.design import Support
from fieldqa.engine.names import HVB_NAIL
from fieldqa.engine.result import NotCovered
from fieldqa.engine.text import say


class Pullout(NamedTuple):
    asd_lb: float
    clause: str
    between: bool


class Seat(NamedTuple):
    """A part of a support's range with one row of shear values, and the least pullout found anywhere in it."""

    title: str
    fastener: str
    band: str
    pullout: Pullout | None


@lru_cache(maxsize=1024)
def seats(support: Support, deck: str) -> tuple[Seat, ...]:
    fastener, low, high = support.frame_fastener, support.flange_min_in, support.flange_max_in
    name = f"{support.name}: {fastener}" if support.name else fastener
    if fastener == HVB_NAIL:
        raise NotCovered(say("X-ENP-21 HVB is the nail of the X-HVB shear connector, not a deck fastener."))
    if fastener not in selection.published():
        return (Seat(name, fastener, "", None),)
    for end in (low, high):
        if reason := selection.exclusion(fastener, end, support.steel, deck):
            raise NotCovered(reason)
    rows = _pullout_rows(support)
    _check_penetration(support, rows)
    bands = [(float(row["from_in"]), row["band"]) for row in tables.rows("bands") if row["fastener"] == fastener]
    steps = {start for start, _ in bands} | {float(row["thickness_in"]) for row in rows}
    by_band: dict[str, list[float]] = {}
    for thickness in sorted({low, high} | {step for step in steps if low < step < high}):
        band = next(band for start, band in reversed(bands) if selection.at_least(thickness, start))
        by_band.setdefault(band, []).append(thickness)
    return tuple(
        Seat(
            f"{name}, {units.both(thicknesses[0], 'in')}",
            fastener,
            band,
            min(_pullout(support, rows, thickness) for thickness in thicknesses) if rows else None,
        )
        for band, thicknesses in by_band.items()
    )


def _pullout_rows(support: Support) -> list[tables.Row]:
    strength = selection.steel_fu_ksi(support.steel) or 0
    rows = [
        row
        for row in tables.rows("pullout")
        if row["fastener"] == support.frame_fastener and float(row["steel_fu_ksi"]) <= strength
    ]
    return [row for row in rows if row["steel_fu_ksi"] == rows[-1]["steel_fu_ksi"]]


def _check_penetration(support: Support, rows: list[tables.Row]) -> None:
    depth = support.penetration_in
    if depth is None:
        return
    if not any(row["partial_factor"] for row in rows):
        raise NotCovered(say("Only X-ENP-19 has values for a stated point penetration."))
    thickest_through = max(float(row["thickness_in"]) for row in rows if not row["partial_factor"])
    through = selection.at_least(thickest_through, support.flange_max_in)
    least = tables.limit("through_penetration_in" if through else "least_penetration_in")
    if not selection.at_least(depth, least):
        raise NotCovered(
            say("In this flange a point penetration under {least} is not covered.", least=units.both(least, "in"))
        )


def _pullout(support: Support, rows: list[tables.Row], thickness_in: float) -> Pullout:
    """At a tabulated thickness its value; between two, the lesser of theirs."""
    depth = support.penetration_in
    partial = depth is not None and not selection.at_least(depth, tables.limit("full_penetration_in"))
    below = [row for row in rows if selection.at_least(thickness_in, float(row["thickness_in"]))][-1:]
    above = [row for row in rows if selection.at_least(float(row["thickness_in"]), thickness_in)][:1]
    neighbours = []
    for row in below + above:
        factor = float(row["partial_factor"] or 1) if partial else 1
        clause = row["source"] + (f", {row['asd_lb']} lb × {factor} for partial penetration" if factor < 1 else "")
        neighbours.append(Pullout(float(row["asd_lb"]) * factor, clause, bool(above) and above != below))
    return min(neighbours)
