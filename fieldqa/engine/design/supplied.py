"""What becomes of the engineer's supplied values when a design changes.

Another product drops them. The same product in other conditions makes them outdated: published values must not take
over unseen.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from fieldqa.engine.design import rating
from fieldqa.engine.design.deck_schema import FACTORS, FRAME_VALUES
from fieldqa.engine.design.model import BeamDesign, DeckDesign, Design
from fieldqa.engine.design.schema import dump_design

Json = dict[str, Any]
D = TypeVar("D", DeckDesign, BeamDesign)

SHEET = ("deck", "gauge", "deck_thickness_in")
SIDELAP_VALUES = ("sidelap_shear_lb", "sidelap_flexibility_in_kip")
CONNECTION_FACTORS = FACTORS[:2]
# Supplied values: the inputs that name the product they are for, and the conditions that they depend on.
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


def _at(design: Mapping[str, Any], path: str) -> Any:
    node: Any = design
    for key in path.split("."):
        if not isinstance(node, Mapping):
            return None
        node = node.get(key)
    return node


def differing(before: Json, after: Json, paths: tuple[str, ...]) -> list[str]:
    """Those of the dotted paths at which two dumped designs differ."""
    return [path for path in paths if _at(before, path) != _at(after, path)]


def without_stale_values(before: Design, after: D) -> D:
    """`after`, with its rating and supplied values dropped or outdated where what they describe has changed."""
    after = rating.carried(before, after)
    if not before.supplied.source:
        return after
    kept = still_supplied(dump_design(before), dump_design(after)) or {}
    return replace(after, supplied=type(after.supplied)(**kept))


def still_supplied(before: Json, after: Json) -> Json | None:
    supplied = before.get("supplied", {})
    gone: set[str] = set()
    doubtful: set[str] = set()
    for keys, (product, conditions) in DESCRIBES.items():
        if supplied.keys().isdisjoint(keys):
            continue
        if differing(before, after, product):
            gone.update(keys)
        if differing(before, after, conditions):
            doubtful.update(keys)
    if fastener := supplied.get("frame_fastener"):
        was, now = _supports_with(before, fastener), _supports_with(after, fastener)
        if not now:
            gone.update((*FRAME_VALUES, "frame_fastener"))
        elif any(support not in was for support in now):
            doubtful.update(FRAME_VALUES)
    strengths = supplied.keys() & {"frame_shear_lb", "sidelap_shear_lb"}
    if strengths and strengths <= gone:
        # The factors came with connections that are all gone, as when pins replace welds.
        gone.update(CONNECTION_FACTORS)
    kept = {key: value for key, value in supplied.items() if key not in gone}
    if kept.keys() <= {"source", "outdated"}:
        return None
    if kept.keys() & doubtful:
        kept["outdated"] = True
    return kept


def _supports_with(design: Json, fastener: str) -> list[Json]:
    """Their names make no difference."""
    return [support | {"name": ""} for support in design["supports"] if support["frame_fastener"] == fastener]
