"""Laying a change from the field on a design."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from fieldqa.engine import selection, units
from fieldqa.engine.deck_schema import FACTORS, FRAME_VALUES
from fieldqa.engine.design import BeamDesign, DeckDesign, Design
from fieldqa.engine.fields import Invalid
from fieldqa.engine.schema import dump_design, load_design
from fieldqa.engine.text import say

Json = dict[str, Any]
D = TypeVar("D", DeckDesign, BeamDesign)

# Only an engineer's own revision may change these.
RESERVED = (
    "kind",
    "method",
    "edition",
    "loads",
    "min_stiffness_kip_in",
    "exposed",
    "hurricane_zone",
    "diaphragm",
    "supplied",
    "concrete.studs_carry_shear",
    "shear_kn",
    "full_shear_kn",
    "corrosion",
    "fire",
    "stud",
)
SIDELAP_AMOUNTS = ("sidelap_spacing_in", "sidelaps_per_span")
SHEET = ("deck", "gauge", "deck_thickness_in")
SIDELAP_VALUES = ("sidelap_shear_lb", "sidelap_flexibility_in_kip")
# Supplied values, the inputs that name the product they are for, and the inputs that they depend on. Another product
# drops them. The same product in other conditions makes them outdated: published values must not take over unseen.
DESCRIBES = {
    ("width_in", "depth_in", "pitch_in", "developed_in"): (("deck",), ()),
    ("inertia_in4_ft",): (("deck",), SHEET),
    ("local_buckling_plf",): (("deck",), (*SHEET, "deck_fu_ksi")),
    ("alpha", "sum_x2_w2", "edge_fasteners", "fasteners_per_ft", "tributary_in", "uplift_k"): (("deck", "pattern"), ()),
    ("warping_in",): (("deck", "pattern"), SHEET),
    FRAME_VALUES: ((), (*SHEET, "deck_fu_ksi")),
    SIDELAP_VALUES: (("sidelap",), (*SHEET, "deck_fu_ksi")),
    ("concrete_lambda",): ((), ("concrete.unit_weight_pcf",)),
    ("reduction_factor",): ((), ("connector", "flange_min_mm", "steel", "steel_fy_mpa")),
}


def is_reserved(path: str) -> bool:
    return path in RESERVED or path.partition(".")[0] in RESERVED


def merge_patch(target: Any, patch: Any) -> Any:
    """RFC 7396."""
    if not isinstance(patch, Mapping):
        return patch
    merged = dict(target) if isinstance(target, Mapping) else {}
    for key, value in patch.items():
        if value is None:
            merged.pop(key, None)
        else:
            merged[key] = merge_patch(merged.get(key), value)
    return merged


def difference(before: Json, after: Json) -> Json:
    """The smallest merge patch that turns one dumped design into another."""
    patch: Json = dict.fromkeys(before.keys() - after.keys())
    for key, value in after.items():
        if value != before.get(key):
            nested = isinstance(value, dict) and isinstance(before.get(key), dict)
            patch[key] = difference(before[key], value) if nested else value
    return patch


def _at(design: Mapping[str, Any], path: str) -> Any:
    key, _, inner = path.partition(".")
    value = design.get(key)
    return (value.get(inner) if isinstance(value, Mapping) else None) if inner else value


def apply(design: Design, patch: Mapping[str, Any], *, under: str = "") -> Design:
    """The design with a substitution's changes. Raises Invalid for bad values and for what is the engineer's alone."""
    before = dump_design(design)
    cleared = dict.fromkeys(SIDELAP_AMOUNTS) if any(patch.get(key) is not None for key in SIDELAP_AMOUNTS) else {}
    if "gauge" in patch and str(patch["gauge"]) != str(before.get("gauge")):
        cleared["deck_thickness_in"] = None
    merged = merge_patch(before, {**cleared, **patch})
    refusal = say("A substitution cannot change this. Only the engineer's own revision can.")
    prefix = f"{under}." if under else ""
    if merged.pop("supplied", None) != before.get("supplied"):
        raise Invalid({prefix + "supplied": refusal})
    if merged.get("kind", "deck") != design.kind:
        raise Invalid({prefix + "kind": refusal})
    after = dump_design(load_design(merged, under=under))
    if changed := [path for path in RESERVED if path != "supplied" and _at(before, path) != _at(after, path)]:
        raise Invalid({prefix + path: refusal for path in changed})
    if ("concrete" in before) != ("concrete" in after):
        raise Invalid({prefix + "concrete": refusal})
    return load_design(after | {"supplied": _still_supplied(before, after)}, under=under)


def without_stale_values(before: Design, after: D) -> D:
    """`after`, with its supplied values dropped or marked outdated where what they describe has changed."""
    if not before.supplied.source:
        return after
    kept = _still_supplied(dump_design(before), dump_design(after))
    return replace(after, supplied=type(after.supplied)(**kept or {}))


def _still_supplied(before: Json, after: Json) -> Json | None:
    supplied = dict(before.get("supplied", {}))
    gone: set[str] = set()
    doubtful: set[str] = set()
    for keys, (product, conditions) in DESCRIBES.items():
        for paths, affected in ((product, gone), (conditions, doubtful)):
            if not supplied.keys().isdisjoint(keys) and any(_at(before, path) != _at(after, path) for path in paths):
                affected.update(keys)
    if owner := supplied.get("frame_fastener"):
        was, now = (
            [s | {"name": ""} for s in design["supports"] if s["frame_fastener"] == owner] for design in (before, after)
        )
        if not now:
            gone.update((*FRAME_VALUES, "frame_fastener"))
        elif any(support not in was for support in now):
            doubtful.update(FRAME_VALUES)
    strengths = supplied.keys() & {"frame_shear_lb", "sidelap_shear_lb"}
    if strengths and strengths <= gone:
        # The factors came with connections that are all gone, as when pins replace welds.
        gone.update(FACTORS[:2])
    kept = {key: value for key, value in supplied.items() if key not in gone}
    if not kept.keys() - {"source", "outdated"}:
        return None
    return kept | {"outdated": True} if kept.keys() & doubtful else kept


def for_flange(design: Design, flange_in: float) -> Json:
    """A first proposal for a flange that no approved support takes, as a merge patch."""
    if isinstance(design, BeamDesign):
        mm = round(units.convert(flange_in, "in", "mm"), 6)
        return {"flange_min_mm": min(mm, design.flange_min_mm), "flange_max_mm": max(mm, design.flange_max_mm)}
    nearest = min(
        design.supports, key=lambda s: min(abs(flange_in - s.flange_min_in), abs(flange_in - s.flange_max_in))
    )
    fitting = [name for name in selection.published() if not selection.exclusion(name, flange_in, nearest.steel)]
    on_site = [support.frame_fastener for support in (nearest, *design.supports) if support.frame_fastener in fitting]
    found = {
        "frame_fastener": [*on_site, *fitting, nearest.frame_fastener][0],
        "flange_min_in": flange_in,
        "flange_max_in": flange_in,
        "steel": nearest.steel,
    }
    return {"supports": [*dump_design(design)["supports"], found]}


def rebase(base: Design, proposed: Design, current: Design) -> Design:
    """Lay what `proposed` changed in `base` on `current`, keeping what else has changed since."""
    was, wanted, now = dump_design(base), dump_design(proposed), dump_design(current)
    patch = difference(was, wanted)
    patch.pop("supplied", None)
    if "supports" in patch and "supports" in now:
        patch["supports"] = _rebase_supports(was["supports"], wanted["supports"], now["supports"])
    return apply(current, patch)


def _rebase_supports(was: list[Json], wanted: list[Json], now: list[Json]) -> list[Json]:
    """A merge patch replaces a list whole, which would undo a change made to another support in the meantime."""

    def keyed(supports: list[Json]) -> dict[object, Json]:
        names = [support.get("name") for support in supports]
        return {name if name and names.count(name) == 1 else index: supports[index] for index, name in enumerate(names)}

    if now == was:
        return wanted
    if min(len(wanted), len(now)) < len(was) and any(isinstance(key, int) for key in keyed(was)):
        raise Invalid({"supports": say("Supports without names were removed and changed, so they cannot be matched.")})
    old, new, merged = keyed(was), keyed(wanted), keyed(now)
    for key in old.keys() - new.keys():
        merged.pop(key, None)
    for key, support in new.items():
        if key not in old:
            if merged.get(key) != support:
                merged[("added", key)] = support
        elif support != old[key]:
            merged[key] = merge_patch(merged.get(key, old[key]), difference(old[key], support))
    return list(merged.values())
