"""The work as an inspector found it, and the change to the design that it amounts to."""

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

# A tape does not read finer, and 305 mm must be 12 in.
SAME_LENGTH_IN = units.convert(2, "mm", "in")
FIELDS = {
    "deck": (
        "pattern",
        "sidelap",
        "sidelap_spacing_in",
        "sidelaps_per_span",
        "edge_fasteners_per_span",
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
    sidelap = Typed(say("Sidelap connector"), names.sidelap, choices=tables.column("sidelaps", "sidelap"), others=True)
    sidelap_spacing_in = Quantity(say("Sidelap spacing"), parse.SPACING)
    sidelaps_per_span = Quantity(say("Sidelaps per span"), Measure("", 0, 200, whole=True))
    edge_fasteners_per_span = Quantity(say("Edge fasteners per span"), Measure("", 0, 200, whole=True))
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

    @validates_schema
    def one_way_to_count_sidelaps(self, values: Row, **_: object) -> None:
        if values.get("sidelap_spacing_in") is not None and values.get("sidelaps_per_span") is not None:
            raise ValidationError(say("Give a spacing or a count per span, not both."), "sidelaps_per_span")


SCHEMA = FoundSchema()


def read(raw: object) -> Row:
    return stated(load(SCHEMA, raw, under="found"))


def lines(found: Row, system: str) -> list[tuple[str, str]]:
    """What was entered, each with its label."""
    specs = {key: spec for key, spec in SCHEMA.fields.items() if isinstance(spec, Typed) and key != "as_designed"}
    return [(spec.label, spec.show(found[key], system)) for key, spec in specs.items() if key in found]


def confirms(design: Design, found: Row) -> bool:
    """Whether the inspector looked at what a release needs confirmed. If it differs, a finding holds the release."""
    if isinstance(design, BeamDesign):
        return bool(found.get("as_designed")) or {"connector", "connectors"} <= found.keys()
    amount = found.keys() & set(changes.SIDELAP_AMOUNTS)
    return bool(found.get("as_designed") or ({"pattern", "sidelap"} <= found.keys() and amount))


def short_end_lap(found: Row) -> bool:
    return bool(found.get("end_lap_in", float("inf")) < tables.limit("end_lap_in") - SAME_LENGTH_IN / 2)


def difference(design: Design, found: Row) -> Row:
    """A merge patch. Empty if the work is as designed."""
    if foreign := found.keys() - {"as_designed", *FIELDS[design.kind]}:
        raise Invalid({f"found.{key}": say("This does not apply to this kind of zone.") for key in foreign})
    patch = {key: value for key, value in found.items() if hasattr(design, key) and value != getattr(design, key)}
    if isinstance(design, BeamDesign):
        flange = found.get("flange_in")
        (support,) = design.supports
        outside = flange and not selection.within(flange, support.flange_min_in, support.flange_max_in)
        return patch | (changes.for_flange(design, flange) if flange and outside else {})
    if abs(patch.get("span_ft", 0) - design.span_ft) * 12 <= SAME_LENGTH_IN:
        del patch["span_ft"]
    if abs(patch.get("sidelap_spacing_in", -1) - design.connector_gap_in) <= SAME_LENGTH_IN:
        del patch["sidelap_spacing_in"]
    if patch.get("sidelaps_per_span") == design.connectors_to_install and "span_ft" not in patch:
        del patch["sidelaps_per_span"]
    return _with_edges(design, patch, found.get("edge_fasteners_per_span")) | _supports(design, found)


def _with_edges(design: DeckDesign, patch: Row, edge: int | None) -> Row:
    """The reports need an edge fastener for each sidelap connector, so only that many connectors are counted."""
    amounts: Row = dict.fromkeys(changes.SIDELAP_AMOUNTS) if patch.keys() & set(changes.SIDELAP_AMOUNTS) else {}
    if edge is None or edge >= replace(design, **amounts | patch).connectors_per_span - 1e-9:
        return patch
    return {key: value for key, value in patch.items() if key != "sidelap_spacing_in"} | {"sidelaps_per_span": edge}


def _supports(design: DeckDesign, found: Row) -> Row:
    fastener, flange = found.get("fastener"), found.get("flange_in")
    used = {support.frame_fastener for support in design.supports}
    if flange is None:
        if fastener in (None, *used):
            return {}
        if len(used) > 1:
            raise Invalid({"found.flange_in": say("Give the thickness of the flange where you found this fastener.")})
        return {"supports": [support | {"frame_fastener": fastener} for support in dump_design(design)["supports"]]}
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
    return {"supports": [*approved, added | {"frame_fastener": fastener or used.pop()}]}
