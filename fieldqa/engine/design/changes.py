"""Laying a change from the field on a design."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from fieldqa.engine.catalogue import connections, selection, tables
from fieldqa.engine.design import rating, supplied
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design, Support
from fieldqa.engine.design.schema import dump_design, load_design
from fieldqa.engine.design.supplied import Json
from fieldqa.engine.input import parse, units
from fieldqa.engine.input.fields import Invalid, kept, stated
from fieldqa.engine.text import say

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
    "rated",
    "notes",
    "concrete.studs_carry_shear",
    "shear_kn",
    "full_shear_kn",
    "shear_span_mm",
    "corrosion",
    "fire",
    "stud",
)
SIDELAP_AMOUNTS = ("sidelap_spacing_in", "sidelaps_per_span")
ENGINEERS_ALONE = say("A substitution cannot change this. Only the engineer's own revision can.")


def is_reserved(path: str) -> bool:
    return path in RESERVED or path.partition(".")[0] in RESERVED


def merge_patch(target: Any, patch: Any) -> Any:
    """Apply a JSON merge patch, as RFC 7396 defines it."""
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
    """Return the smallest merge patch that turns one dumped design into another."""
    patch: Json = dict.fromkeys(before.keys() - after.keys())
    for key, value in after.items():
        old = before.get(key)
        if value == old:
            continue
        if isinstance(value, dict) and isinstance(old, dict):
            patch[key] = difference(old, value)
        else:
            patch[key] = value
    return patch


def between(before: Design, after: Design) -> Json:
    """Return the patch that `apply` needs to turn one into the other, leaving out supplied values and the rating."""
    patch = difference(dump_design(before), dump_design(after))
    patch.pop("supplied", None)
    patch.pop("rated", None)
    return patch


def _cleared(before: Json, patch: Mapping[str, Any]) -> Json:
    """Return a patch that clears the inputs which this change makes void."""
    cleared: Json = {}
    if any(patch.get(key) is not None for key in SIDELAP_AMOUNTS):
        cleared |= dict.fromkeys(SIDELAP_AMOUNTS)
    if "gauge" in patch and str(patch["gauge"]) != str(before.get("gauge")):
        cleared["deck_thickness_in"] = None
    return cleared


def _refuse(paths: list[str], under: str) -> Invalid:
    return Invalid({f"{under}.{path}".lstrip("."): ENGINEERS_ALONE for path in paths})


def _with_names_kept(design: Design, patch: Json) -> Json:
    """A fastener that the design has stays that fastener, even if its name would be read otherwise today."""
    if not isinstance(patch.get("supports"), list):
        return patch
    supports = []
    for support in patch["supports"]:
        if isinstance(support, dict) and support.get("frame_fastener") in design.fasteners:
            support = support | {"frame_fastener": kept(support["frame_fastener"])}
        supports.append(support)
    return patch | {"supports": supports}


def apply(design: Design, patch: Mapping[str, Any], *, under: str = "", typed: bool = True) -> Design:
    """Return the design with a substitution's changes. Raises Invalid for bad values and for reserved inputs.

    Only the patch goes through the parser, and not even that if it was stored rather than `typed`.
    """
    before = dump_design(design)
    patch = _cleared(before, patch) | dict(patch)
    plain = merge_patch(before, patch)
    if plain.get("supplied") != before.get("supplied"):
        raise _refuse(["supplied"], under)
    if plain.get("kind", "deck") != design.kind:
        raise _refuse(["kind"], under)
    merged = merge_patch(kept(before), _with_names_kept(design, patch) if typed else kept(patch))
    after = dump_design(load_design(merged | {"kind": design.kind, "supplied": None}, under=under))
    changed = supplied.differing(before, after, RESERVED)
    if reserved := [path for path in changed if path != "supplied"]:
        raise _refuse(reserved, under)
    if ("concrete" in before) != ("concrete" in after):
        raise _refuse(["concrete"], under)
    after["supplied"] = supplied.still_supplied(before, after)
    return rating.carried(design, load_design(kept(after) | {"kind": design.kind}, under=under))


def for_flange(design: Design, flange_in: float) -> Json:
    """Return a first proposal for a flange that no approved support takes, as a merge patch."""
    if isinstance(design, BeamDesign):
        mm = round(units.convert(flange_in, "in", "mm"), 6)
        return {"flange_min_mm": min(mm, design.flange_min_mm), "flange_max_mm": max(mm, design.flange_max_mm)}

    def distance_in(support: Support) -> tuple[float, float]:
        """Halfway between two supports, the thinner one counts as the nearer."""
        apart = min(abs(flange_in - support.flange_min_in), abs(flange_in - support.flange_max_in))
        return apart, support.flange_min_in

    nearest = min(design.supports, key=distance_in)
    found = {
        "frame_fastener": _fastener_for(design, nearest, flange_in),
        "flange_min_in": flange_in,
        "flange_max_in": flange_in,
        "steel": nearest.steel,
    }
    if found["frame_fastener"] == nearest.frame_fastener:
        found |= stated({"weld_diameter_in": nearest.weld_diameter_in, "electrode_ksi": nearest.electrode_ksi})
    return {"supports": [*dump_design(design)["supports"], found]}


def unapproved_ranges(design: Design) -> list[tuple[float, float]]:
    """Return the ranges of thickness that no support takes, cut so that `for_flange` proposes one support in each."""
    ends = sorted({end for support in design.supports for end in (support.flange_min_in, support.flange_max_in)})
    limits = {*ends, parse.FLANGE.low, parse.FLANGE.high}
    for column in ("flange_min_in", "flange_max_in", "thick_over_in"):
        limits.update(float(limit) for limit in tables.column("fasteners", column) if limit)
    limits.update(float(limit) for limit in tables.column("tools", "flange_min_in"))
    # The nearest support changes halfway between two ends.
    halfway = [(thinner + thicker) / 2 for thinner, thicker in pairwise(ends)]
    ranges = []
    for low, high in pairwise(sorted({*selection.edges(limits), *halfway})):
        middle = (low + high) / 2
        if not any(selection.within(middle, each.flange_min_in, each.flange_max_in) for each in design.supports):
            ranges.append((low, high))
    return ranges


def _fastener_for(design: DeckDesign, nearest: Support, flange_in: float) -> str:
    """Return a fastener that suits the flange, preferring one that is on site already."""
    on_site = [support.frame_fastener for support in (nearest, *design.supports)]
    for name in (*on_site, *selection.published()):
        if name in connections.fasteners() and not selection.exclusion(name, flange_in, nearest.steel):
            return name
    return nearest.frame_fastener


def rebase(base: Design, proposed: Design, current: Design) -> Design:
    """Lay what `proposed` changed in `base` on `current`, keeping what else has changed since."""
    patch = between(base, proposed)
    if "supports" in patch and isinstance(current, DeckDesign):
        was, now = dump_design(base)["supports"], dump_design(current)["supports"]
        patch["supports"] = _rebase_supports(was, patch["supports"], now)
    return apply(current, patch, typed=False)


def _keyed(supports: list[Json]) -> dict[object, Json]:
    """Index supports by name, or by position where the name does not tell one from another."""
    names = [support.get("name") for support in supports]
    keyed: dict[object, Json] = {}
    for index, (name, support) in enumerate(zip(names, supports, strict=True)):
        is_unique = name and names.count(name) == 1
        keyed[name if is_unique else index] = support
    return keyed


def _rebase_supports(was: list[Json], wanted: list[Json], now: list[Json]) -> list[Json]:
    """A merge patch replaces a list whole, which would undo a change made to another support in the meantime."""
    if now == was:
        return wanted
    old, new, merged = _keyed(was), _keyed(wanted), _keyed(now)
    some_removed = min(len(wanted), len(now)) < len(was)
    some_unnamed = any(isinstance(key, int) for key in old)
    if some_removed and some_unnamed:
        raise Invalid({"supports": say("Supports without names were removed and changed, so they cannot be matched.")})
    for key in old.keys() - new.keys():
        merged.pop(key, None)
    for key, support in new.items():
        if key not in old:
            if merged.get(key) != support:
                merged[("added", key)] = support
        elif support != old[key]:
            merged[key] = merge_patch(merged.get(key, old[key]), difference(old[key], support))
    return list(merged.values())
