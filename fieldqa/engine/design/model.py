"""A zone's design, as the engine takes it. `schema.py` builds these from what people send."""

import math
from dataclasses import dataclass, replace

from fieldqa.engine.catalogue import connections, tables
from fieldqa.engine.input import units

ASSUMED_SPANS = 3


@dataclass(frozen=True, kw_only=True)
class Support:
    name: str | None = None
    frame_fastener: str
    flange_min_in: float
    flange_max_in: float
    steel: str
    penetration_in: float | None = None
    # Visible, not effective.
    weld_diameter_in: float | None = None
    electrode_ksi: float | None = None

    def with_fastener(self, name: str) -> "Support":
        if name == self.frame_fastener:
            return self
        return replace(self, frame_fastener=name, weld_diameter_in=None, electrode_ksi=None)


@dataclass(frozen=True, kw_only=True)
class Load:
    type: str
    shear_plf: float | None = None
    uplift_psf: float | None = None


@dataclass(frozen=True, kw_only=True)
class Supplied:
    """Values that the engineer brings for what the sources do not cover."""

    source: str = ""
    # Set when a substitution changed what the values describe.
    outdated: bool = False
    width_in: float | None = None
    depth_in: float | None = None
    pitch_in: float | None = None
    developed_in: float | None = None
    inertia_in4_ft: float | None = None
    local_buckling_plf: float | None = None
    alpha: float | None = None
    sum_x2_w2: float | None = None
    edge_fasteners: float | None = None
    fasteners_per_ft: float | None = None
    tributary_in: float | None = None
    uplift_k: float | None = None
    warping_in: float | None = None
    frame_fastener: str | None = None
    frame_shear_lb: float | None = None
    frame_flexibility_in_kip: float | None = None
    frame_tension_lb: float | None = None
    sidelap_shear_lb: float | None = None
    sidelap_flexibility_in_kip: float | None = None
    wind_factor: float | None = None
    seismic_factor: float | None = None
    concrete_lambda: float | None = None
    slab_wind_factor: float | None = None
    slab_seismic_factor: float | None = None


@dataclass(frozen=True, kw_only=True)
class Rated:
    """Capacities from a maker's table, by the design's own method."""

    source: str
    wind_shear_plf: float | None = None
    # Also for other loads.
    seismic_shear_plf: float | None = None
    uplift_psf: float | None = None
    stiffness_kip_in: float | None = None
    # Whether the shears already allow for the design's uplift.
    allows_for_uplift: bool = False


@dataclass(frozen=True, kw_only=True)
class Concrete:
    strength_psi: float
    cover_in: float
    unit_weight_pcf: float
    perimeter_fasteners_per_ft: float | None = None
    studs_carry_shear: bool = False


@dataclass(frozen=True, kw_only=True)
class Diaphragm:
    """The whole diaphragm that the zone belongs to, for deflection and flexibility limits."""

    length_ft: float
    width_ft: float
    chord_area_in2: float | None = None
    wind_plf: float | None = None
    seismic_plf: float | None = None
    walls: str | None = None
    rotation: bool = False
    cantilever: bool = False
    wall_height_ft: float | None = None
    wall_thickness_in: float | None = None
    wall_strength_psi: float | None = None
    wall_modulus_psi: float | None = None


@dataclass(frozen=True, kw_only=True)
class DeckDesign:
    kind: str = "deck"
    deck: str
    gauge: int
    deck_thickness_in: float | None = None
    deck_fu_ksi: float
    span_ft: float
    spans: int | None = None
    supports: tuple[Support, ...]
    pattern: str
    # At sheet ends and end laps, if `pattern` is only for the supports between.
    end_pattern: str | None = None
    sidelap: str
    sidelap_spacing_in: float | None = None
    sidelaps_per_span: int | None = None
    # Along edges parallel to the flutes, as the drawings ask.
    edge_spacing_in: float | None = None
    # Only as built, where there are fewer than were asked for.
    edge_fasteners_per_span: int | None = None
    method: str
    edition: str = "S310-20"
    loads: tuple[Load, ...] = (Load(type="wind"), Load(type="seismic"))
    min_stiffness_kip_in: float | None = None
    exposed: bool = False
    hurricane_zone: bool = False
    concrete: Concrete | None = None
    diaphragm: Diaphragm | None = None
    supplied: Supplied = Supplied()
    rated: Rated | None = None
    # The engineer's words to the crew.
    notes: str | None = None

    @property
    def span_count(self) -> int:
        return self.spans or ASSUMED_SPANS

    @property
    def connectors_per_span(self) -> float:
        """Unrounded, as the equations take it."""
        if self.sidelap_spacing_in:
            return 12 * self.span_ft / self.sidelap_spacing_in
        return self.sidelaps_per_span or 0

    @property
    def connectors_to_install(self) -> int:
        """Per span, rounded up as in ESR-2776 Table 12."""
        return math.ceil(self.connectors_per_span - 1e-9)

    @property
    def edge_fasteners_drawn(self) -> int:
        """Per span, what the drawings ask whatever the sidelaps: by the edge spacing, or a slab's perimeter."""
        per_ft = (self.concrete.perimeter_fasteners_per_ft or 0) if self.concrete else 0
        if self.edge_spacing_in:
            per_ft = max(per_ft, 12 / self.edge_spacing_in)
        return math.ceil(per_ft * self.span_ft - 1e-9)

    @property
    def edge_fasteners_to_install(self) -> int:
        """Per span, and no fewer than the sidelap connectors (ESR-2776 footnote 2b)."""
        return max(self.connectors_to_install, self.edge_fasteners_drawn)

    @property
    def edge_gap_in(self) -> float:
        """The closest spacing that anything asks for."""
        per_ft = self.concrete.perimeter_fasteners_per_ft if self.concrete else None
        return min(self.connector_gap_in, self.edge_spacing_in or math.inf, 12 / per_ft if per_ft else math.inf)

    @property
    def ends(self) -> str:
        return self.end_pattern or self.pattern

    @property
    def fasteners(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(support.frame_fastener for support in self.supports))

    @property
    def connector_gap_in(self) -> float:
        """A count per span makes one more gap than there are connectors (ESR-2776 Figure 6b)."""
        return self.sidelap_spacing_in or 12 * self.span_ft / (self.connectors_per_span + 1)


@dataclass(frozen=True, kw_only=True)
class Fire:
    temperature_c: float
    shear_kn: float | None = None


@dataclass(frozen=True, kw_only=True)
class Stud:
    """The welded stud that the connectors stand in for."""

    diameter_mm: float
    height_mm: float
    fu_mpa: float
    concrete_modulus_mpa: float
    per_rib: int = 1
    welded_through: bool = False


@dataclass(frozen=True, kw_only=True)
class BeamSupplied:
    source: str = ""
    outdated: bool = False
    reduction_factor: float | None = None


@dataclass(frozen=True, kw_only=True)
class BeamDesign:
    kind: str = "beam"
    connector: str
    orientation: str
    per_rib: int
    connectors: int
    rejected: int = 0
    shear_spans: int | None = None
    flange_min_mm: float
    flange_max_mm: float
    steel: str
    steel_fy_mpa: float | None = None
    concrete_class: str
    concrete_density_kg_m3: float | None = None
    slab_mm: float
    corrosion: bool = False
    ribs: str
    rib_height_mm: float | None = None
    rib_width_mm: float | None = None
    sheet_mm: float | None = None
    rib_pitch_mm: float | None = None
    shear_span_mm: float | None = None
    shear_kn: float | None = None
    full_shear_kn: float | None = None
    fire: Fire | None = None
    stud: Stud | None = None
    supplied: BeamSupplied = BeamSupplied()
    notes: str | None = None

    @property
    def fasteners(self) -> tuple[str, ...]:
        return (connections.connector_nail(self.connector).name,)

    @property
    def supports(self) -> tuple[Support, ...]:
        low, high = (units.convert(mm, "mm", "in") for mm in (self.flange_min_mm, self.flange_max_mm))
        nail = connections.connector_nail(self.connector).name
        return (Support(frame_fastener=nail, flange_min_in=low, flange_max_in=high, steel=self.steel),)

    @property
    def duck_walk(self) -> bool:
        """Whether the connectors stand on the centre line, angled left and right in turn."""
        return bool(tables.get("hvb_connectors", connector=self.connector)["duck_walk"])

    @property
    def groups(self) -> int:
        """How many places along a shear span have connectors."""
        return math.ceil(self.connectors / self.per_rib)

    @property
    def ribs_in_a_shear_span(self) -> int | None:
        if not (self.shear_span_mm and self.rib_pitch_mm):
            return None
        return math.floor(self.shear_span_mm / self.rib_pitch_mm + 1e-9)

    @property
    def old_steel(self) -> bool:
        return tables.find("steels", steel=self.steel, old="yes") is not None


Design = DeckDesign | BeamDesign
