"""From what a zone's rows say to its design."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from fieldqa.documents.schedule import limits
from fieldqa.documents.schedule.columns import COLUMNS
from fieldqa.documents.schedule.facts import Values
from fieldqa.documents.schedule.grid import Table
from fieldqa.engine import Invalid, load_design
from fieldqa.engine.catalogue import profiles
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import DeckDesign, Design
from fieldqa.engine.input import names

# A message may be repeated for thousands of cells, so what it quotes is kept short.
LONGEST_QUOTE = 60
LONGEST_CAUSE = 300
OF_A_SUPPORT = ("support", "fastener", "flange", "flange_min", "flange_max", "steel", "weld")
# The key of a design that each column fills.
IN_DESIGN = {
    **{key: key for key in ("deck", "gauge", "spans", "pattern", "sidelap", "sidelaps_per_span", "method", "edition")},
    "deck_grade": "deck_fu_ksi",
    "deck_fu": "deck_fu_ksi",
    "span": "span_ft",
    "sidelap_spacing": "sidelap_spacing_in",
    "min_stiffness": "min_stiffness_kip_in",
    "end_pattern": "end_pattern",
    "edge_spacing": "edge_spacing_in",
    "notes": "notes",
}
IN_SUPPORT = {
    "support": "name",
    "fastener": "frame_fastener",
    "flange_min": "flange_min_in",
    "flange_max": "flange_max_in",
    "steel": "steel",
}


@dataclass
class Zone:
    name: str
    rows: list[int] = field(default_factory=list)
    values: Values = field(default_factory=dict)
    supports: list[Values] = field(default_factory=list)
    design: Design | None = None
    errors: list[str] = field(default_factory=list)

    @property
    def details(self) -> Values:
        return {
            name: self.values[key]
            for key, name in (("area", "area_ft2"), ("drawing_ref", "drawing_ref"))
            if key in self.values
        }


def supports_of_a_row(values: Values) -> list[Values]:
    """One for each kind of support that it names. What it says of none holds for all of them."""
    shared = {key: value for key, value in values.items() if "@" not in key}
    by_kind: dict[str, Values] = {}
    for key, value in values.items():
        own, _, kind = key.partition("@")
        if kind:
            by_kind.setdefault(kind, shared | {"support": kind, "by_kind": True})[own] = value
    return list(by_kind.values()) or [shared]


def _support(values: Values) -> Values:
    low, high = values.get("flange", (None, None))
    named = {name: values[key] for key, name in IN_SUPPORT.items() if key in values}
    return {"flange_min_in": low, "flange_max_in": high, "weld_diameter_in": values.get("weld")} | named


def raw_design(values: Values, supports: list[Values]) -> Values:
    """The design that the columns give, before anything in the JSON column."""
    loads = [
        {"type": "wind", "shear_plf": values.get("wind_shear"), "uplift_psf": values.get("uplift")},
        *({"type": name, "shear_plf": values.get(f"{name}_shear")} for name in ("seismic", "other")),
    ]
    design = {name: values[key] for key, name in IN_DESIGN.items() if key in values}
    if values.get("edge_per_span") and "span" in values:
        design["edge_spacing_in"] = 12 * values["span"] / values["edge_per_span"]
    if count := values.get("per_sheet"):
        profile = profiles.named(values.get("deck", ""))
        design.setdefault("pattern", f"{profile.width_in:g}/{count}" if profile else f"{count} per sheet")
    if "finish" in values:
        design["notes"] = f"Deck: {values['finish']}\n{values.get('notes', '')}"
    return design | {
        "supports": [_support(each) for each in supports],
        "loads": [load for load in loads if load["shear_plf"] or load.get("uplift_psf")],
    }


def _with_defaults(zone: Zone, for_all: Values) -> tuple[Values, list[Values]]:
    values = for_all | zone.values
    if "sidelaps_per_span" in zone.values and "sidelap_spacing" not in zone.values:
        values.pop("sidelap_spacing", None)
    if "per_sheet" in zone.values and "pattern" not in zone.values:
        values.pop("pattern", None)
    supports = []
    for support in zone.supports:
        suffix = f".{str(support.get('support', '')).lower()}"
        own = {key.removesuffix(suffix): value for key, value in for_all.items() if key.endswith(suffix)}
        supports.append(for_all | own | support)
    return values, supports


def _faults(zone: Zone, error: Invalid, table: Table) -> Iterator[str]:
    for path, message in error.fields.items():
        parts = path.split(".")
        row = zone.rows[min(int(parts[1]), len(zone.rows) - 1) if parts[0] == "supports" and parts[1:] else 0]
        key = next((key for key, name in (IN_DESIGN | IN_SUPPORT).items() if name == parts[-1]), None)
        label = COLUMNS[key].label if key else limits.shortened(path, LONGEST_QUOTE)
        yield f"{table.line(row)}, {label}: {limits.shortened(message, LONGEST_CAUSE)}"


def _has_another_at_the_edge(zone: Zone, design: DeckDesign) -> bool:
    name, diameter = zone.values["edge_fastener"]
    own = [each for each in design.supports if names.same_fastener(each.frame_fastener, name)]
    return not any(diameter in (None, each.weld_diameter_in) for each in own)


def build(zone: Zone, for_all: Values, table: Table) -> None:
    """Gives the zone its design, or its errors."""
    more = zone.values.get("more", {})
    raw = changes.merge_patch(raw_design(*_with_defaults(zone, for_all)), more)
    try:
        design = load_design(more if more.get("kind") == "beam" else raw)
    except Invalid as error:
        zone.errors += _faults(zone, error, table)
        return
    zone.design = design
    if "edge_fastener" in zone.values and isinstance(design, DeckDesign) and _has_another_at_the_edge(zone, design):
        zone.errors.append(
            f"{table.line(zone.rows[0])}, Edge fastening: {zone.values['edge_fastener'][0]} is not the zone's frame "
            "fastener. Give that as a further support, or mend the cell."
        )
