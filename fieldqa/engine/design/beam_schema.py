"""The fields of a composite beam's design."""

from typing import Any

from marshmallow import ValidationError, post_load

from fieldqa.engine.catalogue import tables
from fieldqa.engine.design.model import BeamDesign, BeamSupplied, Fire, Stud
from fieldqa.engine.input import names
from fieldqa.engine.input.fields import Choice, Flag, Group, Quantity, Strict, Text, Typed, stated
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say

BEAM_STEELS = tuple(row["steel"] for row in tables.rows("steels") if row["use"] == "beam")
ORIENTATIONS = {"along": say("Along the beam"), "across": say("Across the beam")}
RIBS = {"none": say("Solid slab"), "transverse": say("Ribs across the beam"), "parallel": say("Ribs along the beam")}
FLANGE = Measure("mm", 2, 130)
FORCE = Measure("kN", 1, 50_000, grouped=True)


class FireSchema(Strict):
    temperature_c = Quantity(say("Temperature of the top flange"), Measure("°C", 20, 1200), required=True)
    shear_kn = Quantity(say("Longitudinal shear in fire"), FORCE)

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Fire:
        return Fire(**values)


class StudSchema(Strict):
    diameter_mm = Quantity(say("Stud diameter"), Measure("mm", 8, 32), required=True)
    height_mm = Quantity(say("Stud height"), Measure("mm", 30, 400), required=True)
    fu_mpa = Quantity(say("Stud tensile strength"), Measure("MPa", 200, 900), required=True)
    concrete_modulus_mpa = Quantity(say("Concrete modulus, E_cm"), Measure("MPa", 8000, 60_000), required=True)
    per_rib = Quantity(say("Studs per rib"), Measure("", 1, 2, whole=True))
    welded_through = Flag(say("Welded through the sheet, not set in holes"))

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> Stud:
        return Stud(**stated(values))


class BeamSuppliedSchema(Strict):
    source = Text(say("Source of this value"), longest=500, required=True)
    outdated = Flag(say("These values were for an earlier design"), hint="Clear this once you have checked them.")
    reduction_factor = Quantity(
        say("Reduction factor for a thin flange or old steel"), Measure("", 0.1, 1), required=True
    )

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> BeamSupplied:
        return BeamSupplied(**stated(values))


class BeamSchema(Strict):
    kind = Choice("Kind", ("beam",), required=True)
    connector = Typed(
        say("Connector"), names.connector, required=True, choices=tables.column("hvb_connectors", "connector")
    )
    orientation = Choice(say("Orientation"), ORIENTATIONS, required=True)
    per_rib = Quantity(say("Connectors per rib, or rows"), Measure("", 1, 6, whole=True), required=True)
    connectors = Quantity(say("Connectors in a shear span"), Measure("", 1, 2000, whole=True), required=True)
    rejected = Quantity(say("Of those, rejected"), Measure("", 0, 2000, whole=True))
    shear_spans = Quantity(
        say("Shear spans in the zone"), Measure("", 1, 10_000, whole=True), hint=say("For quantities.")
    )
    flange_min_mm = Quantity(say("Thinnest flange"), FLANGE, required=True)
    flange_max_mm = Quantity(say("Thickest flange"), FLANGE, hint=say("Leave empty for one thickness."))
    steel = Typed(say("Steel"), names.steel, required=True, choices=BEAM_STEELS, others=True)
    steel_fy_mpa = Quantity(say("Yield strength of old steel"), Measure("MPa", 100, 700))
    concrete_class = Typed(say("Concrete class"), names.concrete_class, required=True, hint=say("Such as C25/30."))
    concrete_density_kg_m3 = Quantity(say("Density of lightweight concrete"), Measure("kg/m³", 800, 2800))
    slab_mm = Quantity(say("Slab thickness"), Measure("mm", 30, 600), required=True)
    corrosion = Flag(say("Cover against corrosion is required"))
    ribs = Choice(say("Deck"), RIBS, required=True)
    rib_height_mm = Quantity(say("Rib height"), Measure("mm", 10, 250))
    rib_width_mm = Quantity(say("Mean rib width"), Measure("mm", 10, 600))
    sheet_mm = Quantity(say("Total sheet thickness"), Measure("mm", 0.3, 6))
    rib_pitch_mm = Quantity(say("Rib pitch"), Measure("mm", 50, 1000), hint=say("For ribs across the beam."))
    shear_span_mm = Quantity(say("Length of a shear span"), Measure("mm", 300, 30_000))
    shear_kn = Quantity(say("Longitudinal shear in a shear span"), FORCE)
    full_shear_kn = Quantity(say("Force for full shear connection"), FORCE)
    notes = Text(say("Notes to the crew"), lines=True)
    fire = Group(say("Fire"), FireSchema)
    stud = Group(say("Welded stud to replace"), StudSchema)
    supplied = Group(say("Values supplied by the engineer"), BeamSuppliedSchema, hint="From ETA-15/0876 Annex C3.")

    @post_load
    def build(self, values: dict[str, Any], **_: Any) -> BeamDesign:
        design = BeamDesign(**{"flange_max_mm": values["flange_min_mm"], **stated(values)})
        errors = {}
        if design.flange_max_mm < design.flange_min_mm:
            errors["flange_max_mm"] = [say("The thickest flange is thinner than the thinnest.")]
        if design.rejected > design.connectors:
            errors["rejected"] = [say("More are rejected than there are connectors.")]
        ribs = ["rib_height_mm", "rib_width_mm", "sheet_mm"]
        needed = list(ribs) if design.ribs != "none" else []
        needed += ["steel_fy_mpa"] if design.old_steel else []
        needed += ["concrete_density_kg_m3"] if design.concrete_class.startswith("L") else []
        errors |= {key: [say("Enter a value.")] for key in needed if getattr(design, key) is None}
        unwanted = [key for key in (*ribs, "steel_fy_mpa") if key not in needed and getattr(design, key) is not None]
        if design.rib_pitch_mm and design.ribs != "transverse":
            unwanted.append("rib_pitch_mm")
        errors |= {
            key: [say("This does not go with the deck or steel that is chosen. Leave it empty.")] for key in unwanted
        }
        if errors:
            raise ValidationError(errors)
        return design
