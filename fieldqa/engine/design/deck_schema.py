"""The fields of a deck design."""

from collections.abc import Mapping
from typing import Any

from marshmallow import ValidationError, fields, post_load, pre_load, validates_schema

from fieldqa.engine.catalogue import connections, editions, profiles, tables
from fieldqa.engine.design.model import Concrete, DeckDesign, Diaphragm, Load, Rated, Supplied, Support
from fieldqa.engine.input import names, parse, units
from fieldqa.engine.input.fields import Choice, Flag, Group, Quantity, Several, Strict, Text, Typed, stated
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say

LOAD_TYPES = {"wind": say("Wind"), "seismic": say("Seismic"), "other": say("Other")}
DECK_FASTENERS = tuple(name for name, fastener in connections.fasteners().items() if fastener.use == "deck")
OFFERED_FASTENERS = tuple(name for name in DECK_FASTENERS if connections.fastener(name).offered)
# The last needs values or a rating from the engineer.
DECKS = (*profiles.every(), names.COMPOSITE)
EDITIONS = {name: edition.title for name, edition in editions.every().items()}
DECK_STEELS = tuple(row["steel"] for row in tables.rows("steels") if row["use"] == "deck")
PATTERNS = tuple(dict.fromkeys(row["pattern"] for row in tables.rows("patterns") if row["uplift_k"]))
GRADES = {row["fu_ksi"]: f"Grade {row['fy_ksi']}, Fu {row['fu_ksi']} ksi" for row in tables.rows("deck_grades")}
FACTOR_HINT = "Ω under ASD, φ under LRFD and LSD."
FACTORS = ("wind_factor", "seismic_factor", "slab_wind_factor", "slab_seismic_factor")
MOST_SUPPORTS = 12
FRAME_VALUES = ("frame_shear_lb", "frame_flexibility_in_kip", "frame_tension_lb")


class DeckStrength(Typed):
    json_type = ["number", "string"]  # noqa: RUF012

    def show(self, value: Any, system: str) -> str:
        strength = units.show(value, "ksi", system)
        row = tables.find("deck_grades", fu_ksi=f"{value:g}")
        if row is None:
            return f"Fu {strength}"
        return say(
            "Grade {grade}, Fu {strength}", grade=row["fy_mpa" if system == "SI" else "fy_ksi"], strength=strength
        )

    def choices_in(self, system: str) -> Mapping[str, str]:
        return {value: self.show(float(value), system) for value in self.choices}


class Gauge(Typed):
    json_type = ["integer", "string"]  # noqa: RUF012


class SupportSchema(Strict):
    name = Text(say("Name"), longest=100, hint=say("Such as Joists or Beams."))
    frame_fastener = Typed(say("Fastener"), names.fastener, required=True, choices=DECK_FASTENERS, others=True)
    flange_min_in = Quantity(say("Thinnest flange"), parse.FLANGE, required=True)
    flange_max_in = Quantity(say("Thickest flange"), parse.FLANGE, hint=say("Leave empty for one thickness."))
    steel = Typed(say("Steel"), names.steel, required=True, choices=DECK_STEELS, others=True)
    penetration_in = Quantity(
        say("Point penetration"), Measure("in", 0.05, 1), hint=say("Only if X-ENP-19 penetrates partly.")
    )
    weld_diameter_in = Quantity(say("Visible diameter of the weld"), parse.WELD)
    electrode_ksi = Quantity(say("Electrode"), Measure("ksi", 40, 130), hint=say("E60 if left empty."))

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Support:
        if not connections.fastener(values["frame_fastener"]).is_weld:
            values |= {"weld_diameter_in": None, "electrode_ksi": None}
        support = Support(**{"flange_max_in": values["flange_min_in"], **stated(values)})
        if support.flange_max_in < support.flange_min_in:
            raise ValidationError({"flange_max_in": [say("The thickest flange is thinner than the thinnest.")]})
        return support


class LoadSchema(Strict):
    type = Choice("Load type", LOAD_TYPES, required=True)
    shear_plf = Quantity(say("Shear demand"), parse.SHEAR)
    uplift_psf = Quantity(say("Net uplift"), Measure("psf", 0, 1000, grouped=True))

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Load:
        # A demand of zero protects nothing, so it counts as none stated.
        return Load(**{key: value for key, value in values.items() if value})


class SuppliedSchema(Strict):
    source = Text(say("Source of these values"), longest=500, required=True, hint="Document, edition and table.")
    outdated = Flag(say("These values were for an earlier design"), hint="Clear this once you have checked them.")
    width_in = Quantity(say("Sheet width, w"), Measure("in", 6, 60))
    depth_in = Quantity(say("Deck depth, D_d"), Measure("in", 0.25, 9))
    pitch_in = Quantity(say("Flute pitch, d"), Measure("in", 1, 24))
    developed_in = Quantity(say("Developed flute width, s"), Measure("in", 1, 48))
    inertia_in4_ft = Quantity(say("Moment of inertia, I"), Measure("in⁴/ft", 0.005, 30))
    local_buckling_plf = Quantity(
        say("Nominal local buckling strength, S_nl"), Measure("plf", 10, 100_000, grouped=True)
    )
    alpha = Quantity(say("Distribution factor, α"), Measure("", 0.1, 12))
    sum_x2_w2 = Quantity(say("Σx²/w²"), Measure("", 0.05, 6))
    edge_fasteners = Quantity(say("Fasteners in the edge flute, A"), Measure("", 0, 4))
    fasteners_per_ft = Quantity(say("Fasteners across the sheet, N"), Measure("per ft", 0.2, 12))
    tributary_in = Quantity(say("Widest strip per fastened flute, w_t"), Measure("in", 1, 48))
    uplift_k = Quantity(say("Fasteners per sheet against uplift, K"), Measure("", 0.5, 24))
    warping_in = Quantity(say("Warping constant, D"), Measure("in", 1, 500_000, grouped=True))
    frame_fastener = Typed(
        say("Frame values are for"), names.fastener, hint="Needed if the zone has several fasteners."
    )
    frame_shear_lb = Quantity(say("Nominal frame connection strength, P_nf"), Measure("lb", 100, 20_000))
    frame_flexibility_in_kip = Quantity(say("Frame connection flexibility, S_f"), Measure("in/kip", 0.0005, 0.5))
    frame_tension_lb = Quantity(say("Allowable (ASD) tension, T"), Measure("lb", 20, 10_000))
    sidelap_shear_lb = Quantity(say("Nominal sidelap strength, P_ns"), Measure("lb", 20, 15_000))
    sidelap_flexibility_in_kip = Quantity(say("Sidelap flexibility, S_s"), Measure("in/kip", 0.0005, 1))
    wind_factor = Quantity(say("Connection factor for wind"), Measure("", 0.1, 6), hint=FACTOR_HINT)
    seismic_factor = Quantity(say("Connection factor for seismic and other"), Measure("", 0.1, 6), hint=FACTOR_HINT)
    concrete_lambda = Quantity(say("Lightweight concrete factor, λ"), Measure("", 0.1, 1))
    slab_wind_factor = Quantity(say("Slab factor for wind"), Measure("", 0.1, 6), hint=FACTOR_HINT)
    slab_seismic_factor = Quantity(say("Slab factor for seismic and other"), Measure("", 0.1, 6), hint=FACTOR_HINT)


class RatedSchema(Strict):
    source = Text(say("Source of the rating"), longest=500, required=True, hint="Maker, document, edition and table.")
    wind_shear_plf = Quantity(say("Rated wind shear"), Measure("plf", 10, 50_000, grouped=True))
    seismic_shear_plf = Quantity(say("Rated seismic shear"), Measure("plf", 10, 50_000, grouped=True))
    uplift_psf = Quantity(say("Rated uplift"), Measure("psf", 1, 2000, grouped=True))
    stiffness_kip_in = Quantity(say("Rated stiffness, G′"), Measure("kip/in", 0.1, 20_000, grouped=True))
    allows_for_uplift = Flag(say("These shears already allow for the uplift"))

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Rated:
        if not (values.get("wind_shear_plf") or values.get("seismic_shear_plf")):
            raise ValidationError({"wind_shear_plf": ["Give the rated shear for wind, for seismic load, or for both."]})
        return Rated(**stated(values))


class ConcreteSchema(Strict):
    strength_psi = Quantity(
        say("Concrete strength"), Measure("psi", 2000, 15_000), required=True, hint=say("Structural concrete only.")
    )
    cover_in = Quantity(say("Concrete above the deck"), Measure("in", 1, 12), required=True)
    unit_weight_pcf = Quantity(say("Unit weight"), Measure("pcf", 80, 170), required=True)
    perimeter_fasteners_per_ft = Quantity(say("Perimeter fasteners"), Measure("per ft", 0.1, 24))
    studs_carry_shear = Flag(say("Shear studs carry the shear at the perimeter"))

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Concrete:
        return Concrete(**stated(values))


class DiaphragmSchema(Strict):
    length_ft = Quantity(say("Diaphragm span, across the load"), Measure("ft", 5, 3000), required=True)
    width_ft = Quantity(say("Diaphragm depth, along the load"), Measure("ft", 5, 3000), required=True)
    chord_area_in2 = Quantity(say("Area of one chord"), Measure("in²", 0.1, 200))
    wind_plf = Quantity(say("Wind line load"), parse.SHEAR)
    seismic_plf = Quantity(say("Seismic line load"), parse.SHEAR)
    walls = Choice(say("Walls"), ("masonry", "concrete", "flexible"))
    rotation = Flag(say("Rotation is considered in the diaphragm"))
    cantilever = Flag(say("The diaphragm is a cantilever"))
    wall_height_ft = Quantity(say("Unsupported wall height"), Measure("ft", 4, 100))
    wall_thickness_in = Quantity(say("Wall thickness"), Measure("in", 3, 48))
    wall_strength_psi = Quantity(say("Wall strength, f′m or f′c"), Measure("psi", 500, 15_000))
    wall_modulus_psi = Quantity(say("Wall modulus of elasticity"), Measure("psi", 300_000, 10_000_000))

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Diaphragm:
        return Diaphragm(**stated(values))


def _only_as_built(_: object) -> None:
    raise parse.Unreadable(say("Edge fasteners follow from the design. An inspection reports fewer."))


def _with_weld_size(support: Any) -> Any:
    weld = names.sized_weld(support.get("frame_fastener")) if isinstance(support, dict) else None
    return {"weld_diameter_in": weld[1], **stated(support), "frame_fastener": weld[0]} if weld else support


class DeckSchema(Strict):
    kind = Choice("Kind", ("deck",))
    deck = Typed(say("Deck"), names.deck, required=True, choices=DECKS, others=True)
    gauge = Gauge(say("Gauge"), names.gauge, required=True, choices=tables.column("gauges", "gauge"), others=True)
    deck_thickness_in = Quantity(
        say("Deck thickness"), Measure("in", 0.01, 0.15), hint=say("Only for a gauge that is not in the list.")
    )
    deck_fu_ksi = DeckStrength(say("Deck grade"), names.deck_strength, required=True, choices=GRADES, others=True)
    span_ft = Quantity(say("Span"), parse.SPAN, required=True)
    spans = Quantity(say("Spans per sheet"), Measure("", 1, 20, whole=True), hint=say("3 if left empty."))
    supports = Several(say("Support"), fields.Nested(SupportSchema), most=MOST_SUPPORTS, required=True)
    pattern = Typed(say("Pattern"), names.pattern, required=True, choices=PATTERNS, others=True)
    end_pattern = Typed(
        say("Pattern at sheet ends"), names.pattern, choices=PATTERNS, others=True, hint=say("Only if it is denser.")
    )
    sidelap = Typed(
        say("Sidelap connector"),
        names.sidelap,
        required=True,
        choices=tables.column("sidelaps", "sidelap"),
        others=True,
    )
    sidelap_spacing_in = Quantity(say("Sidelap spacing"), parse.SPACING)
    sidelaps_per_span = Quantity(
        say("Sidelaps per span"), Measure("", 0, 200, whole=True), hint=say("In place of a spacing.")
    )
    edge_spacing_in = Quantity(say("Edge spacing"), parse.SPACING, hint=say("Along edges parallel to the flutes."))
    edge_fasteners_per_span = Typed(say("Edge fasteners per span"), _only_as_built, hint="Only in the work as built.")
    method = Choice(say("Design method"), ("ASD", "LRFD", "LSD"), required=True)
    edition = Choice(say("Edition"), EDITIONS)
    loads = Several(say("Load"), fields.Nested(LoadSchema), most=12)  # type: ignore[assignment]
    min_stiffness_kip_in = Quantity(say("Least stiffness"), Measure("kip/in", 0.1, 20_000, zero=True, grouped=True))
    exposed = Flag(say("The deck stays exposed to weather"))
    hurricane_zone = Flag(say("In Florida's high-velocity hurricane zone"))
    notes = Text(say("Notes to the crew"), lines=True)
    rated = Group(
        say("A maker's rating"),
        RatedSchema,
        hint="Capacities from a table, by this design's method. Any change but more fasteners drops them.",
    )
    concrete = Group(say("Concrete fill"), ConcreteSchema)
    diaphragm = Group(say("Deflection and flexibility limits"), DiaphragmSchema)
    supplied = Group(
        say("Values supplied by the engineer"),
        SuppliedSchema,
        hint="For another profile, another connection or a missing factor. The result names what is still needed.",
    )

    @pre_load
    def part_what_is_written_as_one(self, raw: Any, **_: Any) -> Any:
        """`36/7/4` is two patterns, and `5/8 in puddle weld` a weld with its size."""
        if not isinstance(raw, dict):
            return raw
        if both := names.two_patterns(raw.get("pattern")):
            raw = raw | {"end_pattern": both[0], "pattern": both[1]}
        # Supplied values are for the fastener as it was named.
        if isinstance(raw.get("supports"), list) and len(raw["supports"]) <= MOST_SUPPORTS and not raw.get("supplied"):
            raw = raw | {"supports": [_with_weld_size(each) for each in raw["supports"]]}
        return raw

    @validates_schema
    def one_way_to_count_sidelaps(self, values: dict[str, Any], **_: Any) -> None:
        given = [key for key in ("sidelap_spacing_in", "sidelaps_per_span") if values.get(key) is not None]
        if len(given) == 2:
            raise ValidationError(say("Give a spacing or a count per span, not both."), "sidelaps_per_span")
        if not given and values["sidelap"] != "none":
            raise ValidationError(say("Give a spacing or a count per span."), "sidelap_spacing_in")

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> DeckDesign:
        values = stated(values)
        values["supports"] = tuple(values["supports"])
        if loads := values.pop("loads", None):
            values["loads"] = tuple(loads)
        if values.get("end_pattern") == values["pattern"]:
            del values["end_pattern"]
        if not values.get("min_stiffness_kip_in"):
            values.pop("min_stiffness_kip_in", None)
        supplied = stated(values.pop("supplied", {}))
        if supplied.keys() - {"source", "frame_fastener", "outdated"}:
            values["supplied"] = _supplied(supplied, values["method"], values["supports"])
        return DeckDesign(**values)


def _supplied(values: dict[str, Any], method: str, supports: tuple[Support, ...]) -> Supplied:
    errors = {}
    for key in FACTORS:
        if key in values and (values[key] <= 1 if method == "ASD" else values[key] > 1):
            errors[key] = ["Under ASD give Ω, above 1. Under LRFD and LSD give φ, up to 1."]
    if values.get("developed_in", float("inf")) < values.get("pitch_in", 0):
        errors["developed_in"] = ["The developed width cannot be less than the pitch."]
    named = values.pop("frame_fastener", None)
    if any(key in values for key in FRAME_VALUES):
        used = {support.frame_fastener for support in supports}
        owners = {named} & used if named else used - set(OFFERED_FASTENERS) or used
        if len(owners) == 1:
            values["frame_fastener"] = owners.pop()
        else:
            errors["frame_fastener"] = [
                f"Name the fastener that the frame values are for: {' or '.join(sorted(used))}."
            ]
    if errors:
        raise ValidationError({"supplied": errors})
    return Supplied(**values)
