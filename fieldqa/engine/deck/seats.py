"""Splits a support's range of thickness into the parts that have different published values."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from fieldqa.engine.catalogue import connections, selection, tables
from fieldqa.engine.catalogue.connections import Fastener
from fieldqa.engine.design.model import Support
from fieldqa.engine.input import units
from fieldqa.engine.result import NotCovered
from fieldqa.engine.text import listed, say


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
    # Narrowed to this part of its range.
    support: Support | None = None

    @property
    def type(self) -> Fastener:
        return connections.fastener(self.fastener)


@lru_cache(maxsize=1024)
def seats(support: Support, deck: str) -> tuple[Seat, ...]:
    fastener, low, high = support.frame_fastener, support.flange_min_in, support.flange_max_in
    name = f"{support.name}: {fastener}" if support.name else fastener
    known = connections.fasteners().get(fastener)
    if known and known.use != "deck":
        raise NotCovered(
            say("{fastener} is the nail of the X-HVB shear connector, not a deck fastener.", fastener=fastener)
        )
    if known is None:
        return (Seat(name, fastener, "", None),)
    for end in (low, high):
        if reason := selection.exclusion(fastener, end, support.steel, deck):
            raise NotCovered(reason)
    rows = _pullout_rows(support)
    _check_penetration(support, rows)
    steps = {band.from_in for band in known.bands} | {float(row["thickness_in"]) for row in rows}
    inside = {step for step in steps if low < step < high}
    by_band: dict[str, list[float]] = {}
    for thickness in sorted({low, high} | inside):
        by_band.setdefault(_band(known, thickness), []).append(thickness)
    found = []
    for band, thicknesses in by_band.items():
        title = f"{name}, {units.both(thicknesses[0], 'in')}"
        part = replace(support, flange_min_in=thicknesses[0], flange_max_in=thicknesses[-1])
        found.append(Seat(title, fastener, band, _least_pullout(support, rows, thicknesses), part))
    return tuple(found)


def _band(fastener: Fastener, thickness_in: float) -> str:
    for band in reversed(fastener.bands):
        if selection.at_least(thickness_in, band.from_in):
            return band.name
    raise NotCovered(selection.no_row("bands", fastener.name))


def _least_pullout(support: Support, rows: list[tables.Row], thicknesses: list[float]) -> Pullout | None:
    """None unless the table reaches down to the thinnest."""
    if not rows or not selection.at_least(thicknesses[0], float(rows[0]["thickness_in"])):
        return None
    return min(_pullout(support, rows, thickness) for thickness in thicknesses)


def _pullout_rows(support: Support) -> list[tables.Row]:
    strength = selection.steel_fu_ksi(support.steel) or 0
    tested = connections.fastener(support.frame_fastener).capped_by or support.frame_fastener
    rows = [row for row in tables.matching("pullout", fastener=tested) if float(row["steel_fu_ksi"]) <= strength]
    return [row for row in rows if row["steel_fu_ksi"] == rows[-1]["steel_fu_ksi"]]


def _check_penetration(support: Support, rows: list[tables.Row]) -> None:
    depth = support.penetration_in
    if depth is None:
        return
    if not any(row["partial_factor"] for row in rows):
        having = dict.fromkeys(row["fastener"] for row in tables.rows("pullout") if row["partial_factor"])
        raise NotCovered(say("Only {fastener} has values for a stated point penetration.", fastener=listed([*having])))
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
