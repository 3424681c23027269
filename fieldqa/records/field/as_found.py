"""The work as an inspector found it, and the change to the design that it amounts to."""

import math
from dataclasses import replace

from marshmallow import ValidationError, validates_schema

from fieldqa.engine import dump_design
from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.design import changes
from fieldqa.engine.design.beam_schema import ORIENTATIONS
from fieldqa.engine.design.deck_schema import DECK_FASTENERS, PATTERNS, Gauge
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.input import names, parse, units
from fieldqa.engine.input.fields import Choice, Flag, Invalid, Quantity, Strict, Typed, load, stated
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say
from fieldqa.records.storage.rows import Row

# Lengths this close count as equal: a tape reads no finer, and 305 mm must match 12 in.
SAME_LENGTH_IN = units.convert(2, "mm", "in")
# What an inspector may state of the sample, in any kind of zone.
OF_THE_SAMPLE = ("all_read", "reworked")
COUNTS = ("sidelap_spacing_in", "sidelaps_per_span", "sidelaps_per_sheet", "edge_fasteners_per_span")
FIELDS = {
    "deck": (
        "pattern",
        "end_pattern",
        "sidelaps_per_span",
        "sidelaps_per_sheet",
        "edge_fasteners_per_span",
        "no_edge",
        "sidelap",
        "sidelap_spacing_in",
        "fastener",
        "flange_in",
        "gauge",
        "span_ft",
        "end_lap_in",
    ),
    "beam": (
        "connector",
        "connectors",
        "per_rib",
        "orientation",
        "flange_in",
        "rib_height_mm",
        "rib_width_mm",
        "sheet_mm",
    ),
}


class FoundSchema(Strict):
    as_designed = Flag(say("I checked the layout: it is as designed, but for what I enter below"))
    pattern = Typed(say("Pattern"), names.pattern, choices=PATTERNS, others=True)
    end_pattern = Typed(say("Pattern at sheet ends"), names.pattern, choices=PATTERNS, others=True)
    sidelap = Typed(say("Sidelap connector"), names.sidelap, choices=tables.column("sidelaps", "sidelap"), others=True)
    sidelap_spacing_in = Quantity(say("Sidelap spacing"), parse.SPACING)
    sidelaps_per_span = Quantity(say("Sidelaps per span"), Measure("", 0, 200, whole=True))
    sidelaps_per_sheet = Quantity(say("Or sidelaps along a whole sheet"), Measure("", 1, 2000, whole=True))
    edge_fasteners_per_span = Quantity(say("Edge fasteners per span"), Measure("", 0, 800, whole=True))
    no_edge = Flag(say("This zone has no edge"))
    fastener = Typed(say("Fastener"), names.fastener, choices=DECK_FASTENERS, others=True)
    flange_in = Quantity(say("Flange thickness"), parse.FLANGE)
    gauge = Gauge(say("Gauge"), names.gauge, choices=tables.column("gauges", "gauge"), others=True)
    span_ft = Quantity(say("Span"), parse.SPAN)
    end_lap_in = Quantity(say("End lap"), Measure("in", 0, 24))
    connector = Typed(say("Connector"), names.connector, choices=tables.column("hvb_connectors", "connector"))
    connectors = Quantity(say("Connectors in a shear span"), Measure("", 1, 2000, whole=True))
    per_rib = Quantity(say("Connectors per rib, or rows"), Measure("", 1, 6, whole=True))
    orientation = Choice(say("Orientation"), ORIENTATIONS)
    rib_height_mm = Quantity(say("Rib height"), Measure("mm", 10, 250))
    rib_width_mm = Quantity(say("Mean rib width"), Measure("mm", 10, 600))
    sheet_mm = Quantity(say("Total sheet thickness"), Measure("mm", 0.3, 6))

    all_read = Typed(
        say("There are fewer than the sample needs, and I read them all"), names.fastener, hint="Name the fastener."
    )
    reworked = Flag(say("The whole zone has been refastened: start the sample again"))

    @validates_schema
    def one_way_to_count_sidelaps(self, values: Row, **_: object) -> None:
        if values.get("sidelaps_per_sheet") is not None and values.get("sidelaps_per_span") is not None:
            raise ValidationError(say("Count along a span or along a sheet, not both."), "sidelaps_per_sheet")
        if values.get("no_edge") and values.get("edge_fasteners_per_span") is not None:
            raise ValidationError(say("Edge fasteners were counted, so the zone has an edge."), "no_edge")


SCHEMA = FoundSchema()


def read(raw: object) -> Row:
    return stated(load(SCHEMA, raw, under="found"))


def lines(found: Row, system: str) -> list[tuple[str, str]]:
    """Return the label and the text of each value that was entered, leaving out the "as designed" tick."""
    entered = []
    for key, spec in SCHEMA.fields.items():
        if key in found and key != "as_designed" and isinstance(spec, Typed):
            entered.append((spec.label, spec.show(found[key], system)))
    return entered


def confirmed_by(design: Design) -> list[tuple[str, ...]]:
    """Return groups of fields. Without the "as designed" tick, a confirmation needs one field of each group."""
    if isinstance(design, BeamDesign):
        return [("connector",), ("connectors",)]
    groups: list[tuple[str, ...]] = [("pattern",)]
    if design.end_pattern:
        groups.append(("end_pattern",))
    groups.append(("sidelaps_per_span", "sidelaps_per_sheet"))
    groups.append(("edge_fasteners_per_span", "no_edge"))
    return groups


def confirms(design: Design, found: Row) -> bool:
    """Return whether the inspector looked at all that a release needs confirmed.

    The work need not match the design for that: a difference raises a finding, which blocks the release.
    """
    entered = {key for key, value in found.items() if value is not False}
    if "as_designed" in entered:
        return True
    return all(entered.intersection(keys) for keys in confirmed_by(design))


def sidelaps_per_sheet(design: DeckDesign) -> int | None:
    """Return how many sidelap connectors a whole sheet should have.

    Return None if the spacing divides the span evenly, because the inspector then counts along one span.
    """
    if design.connectors_to_install - design.connectors_per_span < 1e-9:
        return None
    return math.ceil(design.connectors_per_span * design.span_count - 1e-9)


def short_end_lap(found: Row) -> bool:
    if "end_lap_in" not in found:
        return False
    shortest_in = tables.limit("end_lap_in") - SAME_LENGTH_IN / 2
    return bool(found["end_lap_in"] < shortest_in)


def difference(design: Design, found: Row) -> Row:
    """Return the merge patch that turns the design into the work as found. It is empty if they agree."""
    if not found:
        return {}
    if foreign := found.keys() - {"as_designed", *OF_THE_SAMPLE, *FIELDS[design.kind]}:
        raise Invalid({f"found.{key}": say("This does not apply to this kind of zone.") for key in foreign})
    patch = {}
    for key, value in found.items():
        is_an_input = hasattr(design, key) and key not in COUNTS
        if is_an_input and value != getattr(design, key):
            patch[key] = value
    if isinstance(design, BeamDesign):
        flange = found.get("flange_in")
        (support,) = design.supports
        if flange and not selection.within(flange, support.flange_min_in, support.flange_max_in):
            patch |= changes.for_flange(design, flange)
        return patch
    if _span_ft(design, found) == design.span_ft:
        patch.pop("span_ft", None)
    if "sidelaps_per_sheet" in found and sidelaps_per_sheet(design) is None:
        raise Invalid({"found.sidelaps_per_sheet": say("Every span should have as many. Count the poorest.")})
    if found.get("end_pattern") == design.ends and "pattern" not in patch:
        patch.pop("end_pattern", None)
    return patch | counted(design, found) | _supports(design, found)


def _span_ft(design: DeckDesign, found: Row) -> float:
    """Return the span as found, or the design's if a tape could not tell the two apart."""
    span_ft: float = found.get("span_ft", design.span_ft)
    difference_in = abs(span_ft - design.span_ft) * 12
    if difference_in <= SAME_LENGTH_IN:
        return design.span_ft
    return span_ft


def counted(design: Design, found: Row) -> Row:
    """Return the part of the difference that is in the numbers of sidelap and edge fasteners."""
    if not isinstance(design, DeckDesign):
        return {}
    patch = _sidelaps(design, found)
    edge = found.get("edge_fasteners_per_span")
    at_found_span = replace(design, span_ft=_span_ft(design, found))
    asked = at_found_span.edge_fasteners_to_install
    if edge is None and found.get("as_designed") and not found.get("no_edge"):
        edge = design.edge_fasteners_to_install
    # If edge fasteners are short only by as much as the sidelap connectors are, that is not a second difference.
    drawn = at_found_span.edge_fasteners_drawn
    if not design.concrete and "sidelaps_per_span" in patch:
        asked = min(asked, max(drawn, patch["sidelaps_per_span"]))
    if edge is not None and edge < asked:
        patch["edge_fasteners_per_span"] = edge
    return patch


def _sidelaps(design: DeckDesign, found: Row) -> Row:
    """Return the patch for the sidelap connectors as found. A count is used in preference to a spacing.

    One spacing fits two counts (ESR-2776 Figures 6a, 6b), so a spacing alone is credited with the lesser.
    """
    span_ft = _span_ft(design, found)
    same_span = span_ft == design.span_ft
    spacing_in = found.get("sidelap_spacing_in", 0)
    if "sidelaps_per_span" in found:
        count = found["sidelaps_per_span"]
        if same_span and count == design.connectors_to_install:
            return {}
        return {"sidelaps_per_span": count}
    if "sidelaps_per_sheet" in found:
        mean = found["sidelaps_per_sheet"] / design.span_count
        if same_span and mean >= design.connectors_per_span - 1e-9:
            return {}
        return {"sidelap_spacing_in": 12 * span_ft / mean}
    if spacing_in > design.connector_gap_in + SAME_LENGTH_IN:
        lesser_count = math.floor(12 * span_ft / spacing_in - 1 + 1e-9)
        return {"sidelaps_per_span": max(0, lesser_count)}
    if found.get("as_designed") and span_ft > design.span_ft and design.sidelap_spacing_in:
        # The tick states the design's count, which a longer span does not add to.
        return {"sidelaps_per_span": design.connectors_to_install}
    return {}


def _supports(design: DeckDesign, found: Row) -> Row:
    """Return the patch for a fastener or a flange thickness that the design's supports do not have."""
    fastener, flange = found.get("fastener"), found.get("flange_in")
    used = {support.frame_fastener for support in design.supports}
    if flange is None:
        if fastener in (None, *used):
            return {}
        if len(used) > 1:
            raise Invalid({"found.flange_in": say("Give the thickness of the flange where you found this fastener.")})
        supports = dump_design(design)["supports"]
        return {"supports": [support | {"frame_fastener": fastener} for support in supports]}
    fitting = {
        each.frame_fastener
        for each in design.supports
        if selection.within(flange, each.flange_min_in, each.flange_max_in)
    }
    if fastener in fitting or (fitting and fastener is None):
        return {}
    if fastener is None and len(used) > 1:
        raise Invalid({"found.fastener": say("Say which fastener is in this flange.")})
    *approved, added = changes.for_flange(design, flange)["supports"]
    added = added | {"frame_fastener": fastener or used.pop()}
    return {"supports": [*approved, added]}
