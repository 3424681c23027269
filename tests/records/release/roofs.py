"""True roofs, sound and faulty, and what they carry when calculated directly, with nothing that the records hold."""

import math
from dataclasses import dataclass, field

from fieldqa.engine import check, load_design
from fieldqa.engine.capacity import check_with_bad_share
from tests.designs import BEAM, ENP, EXAMPLE, HSN, N_DECK, PUDDLE_WELDED, RATED, WELD, support

SLAB = {"strength_psi": 3000, "cover_in": 3, "unit_weight_pcf": 145, "perimeter_fasteners_per_ft": 4}
THINNER = {"36/11": "36/9", "36/9": "36/7", "36/7": "36/4", "36/4": "36/3", "24/8": "24/4"}
RATED_SIDELAPS = 6
OTHER_NAIL = {HSN: ENP, ENP: HSN, WELD: HSN, "#12": HSN}


def _joists_and_beams(rng):
    """The joists' nail suits the thinner beams, and not the thicker."""
    return [support(HSN, name="Joists"), support(ENP, rng.choice([0.25, 0.5]), name="Beams")]


def _deck(rng):
    design = EXAMPLE | {
        "gauge": rng.choice([20, 20, 18]),
        "span_ft": rng.choice([5, 6, 6.5]),
        "pattern": rng.choice(["36/7", "36/7", "36/9", "36/11"]),
        "supports": rng.choice([[support(HSN)], [support(ENP)], _joists_and_beams(rng)]),
        "loads": [{"type": "wind", "uplift_psf": rng.choice([None, None, 20])}],
    }
    if rng.random() < 0.5:
        return design | {"sidelap_spacing_in": rng.choice([4, 6, 12, 16])}
    return design | {"sidelap_spacing_in": None, "sidelaps_per_span": rng.choice([4, 6, 16])}


def _heavily_nailed(rng):
    """It needs a doubled perimeter only if the crew takes the other nail."""
    seams = {"sidelap_spacing_in": 4, "sidelaps_per_span": None}
    return _deck(rng) | seams | {"pattern": "36/11", "supports": [support(ENP)]}


def _filled(rng):
    return _deck(rng) | {"concrete": SLAB, "loads": [{"type": "wind"}]}


def _with_ends_and_edges(rng):
    return _deck(rng) | {"pattern": "36/4", "end_pattern": "36/7", "edge_spacing_in": rng.choice([4, 12])}


def _another_system(rng):
    screwed = PUDDLE_WELDED | {"supports": [support("#12")]}
    design = rng.choice([PUDDLE_WELDED, screwed, N_DECK | {"supplied": None}, RATED])
    count = RATED_SIDELAPS if design is RATED else rng.choice([3, 6])
    return design | {"sidelap_spacing_in": None, "sidelaps_per_span": count, "loads": [{"type": "wind"}]}


def _beam(rng):
    return BEAM | {"connectors": rng.choice([20, 30, 40])}


def loaded(design, utilization):
    capacity = check(load_design(design), working=False).checks[0].capacity
    if is_beam(design):
        return design | {"shear_kn": int(capacity * utilization)}
    return design | {"loads": [design["loads"][0] | {"shear_plf": int(capacity * utilization)}]}


def a_design(rng):
    decks = [_deck, _deck, _deck, _heavily_nailed, _filled, _with_ends_and_edges, _another_system, _another_system]
    make = rng.choice([*decks, _beam])
    return loaded(make(rng), rng.uniform(0.6, 0.99))


def is_beam(design):
    return design.get("kind") == "beam"


def sidelaps_asked(design):
    return design.get("sidelaps_per_span") or math.ceil(12 * design["span_ft"] / design["sidelap_spacing_in"] - 1e-9)


def edge_asked(design):
    per_ft = design.get("concrete", {}).get("perimeter_fasteners_per_ft", 0)
    per_ft = max(per_ft, 12 / design.get("edge_spacing_in", math.inf))
    return max(sidelaps_asked(design), math.ceil(per_ft * design["span_ft"]))


def built_to(design):
    """A part of the roof as the design asks for it."""
    if is_beam(design):
        return {"connectors": design["connectors"]}
    return {
        "sidelaps": sidelaps_asked(design),
        "edge": edge_asked(design),
        "pattern": design["pattern"],
        "end_pattern": design.get("end_pattern"),
        "gauge": design["gauge"],
        "nails": [each["frame_fastener"] for each in design["supports"]],
    }


def with_a_fault(rng, part):
    if "connectors" in part:
        return part | {"connectors": part["connectors"] - rng.randint(1, 4)}
    faults = [
        {"sidelaps": max(1, part["sidelaps"] - rng.choice([1, 1, 2]))},
        {"edge": max(1, part["edge"] - rng.choice([1, 2, part["edge"] // 2]))},
        {"pattern": THINNER.get(part["pattern"], part["pattern"])},
        {"gauge": min(22, part["gauge"] + 2)},
        {"nails": [*part["nails"][:-1], OTHER_NAIL.get(part["nails"][-1], part["nails"][-1])]},
    ]
    if part["end_pattern"]:
        faults.append({"end_pattern": None})
    return part | rng.choice(faults)


@dataclass
class Roof:
    parts: list
    sound: bool
    # Of the frame fasteners, scattered.
    bad_share: float = 0
    # Whether the crew has doubled the perimeter's fasteners.
    doubled: bool = True
    # A beam's failed connectors that stay.
    lost: int = 0
    # The deck's that stay.
    left_in: list = field(default_factory=list)


def a_roof(rng, design):
    parts = [built_to(design) for _ in range(rng.choice([1, 2, 2]))]
    if rng.random() < 0.2:
        return Roof(parts, sound=True)
    if rng.random() < 0.35:
        return Roof(parts, sound=False, bad_share=rng.uniform(0.02, 0.4))
    for _ in range(rng.choice([1, 1, 2, 3])):
        index = rng.randrange(len(parts))
        parts[index] = with_a_fault(rng, parts[index])
    return Roof(parts, sound=False, bad_share=rng.choice([0, 0, 0.05]), doubled=rng.random() < 0.3)


def _as_designs(design, roof):
    """Each part under the design's loads. The faults of two parts are also taken together, as they may meet."""
    if is_beam(design):
        return [design | part | {"rejected": roof.lost} for part in roof.parts]
    together = roof.parts[0] | {key: min(part[key] for part in roof.parts) for key in ("sidelaps", "edge")}
    return [_deck_design(design, part) for part in (*roof.parts, together)]


def _with(each, fastener):
    return each | {"frame_fastener": fastener} | ({} if fastener == WELD else {"weld_diameter_in": None})


def _keeps_its_rating(part):
    enough = min(part["sidelaps"], part["edge"]) >= RATED_SIDELAPS
    return enough and part["gauge"] == RATED["gauge"] and part["pattern"] in ("36/7", "36/9", "36/11")


def _deck_design(design, part):
    true = design | {
        "gauge": part["gauge"],
        "pattern": part["pattern"],
        "end_pattern": part["end_pattern"],
        "supports": [_with(each, nail) for each, nail in zip(design["supports"], part["nails"], strict=True)],
        "sidelap_spacing_in": None,
        "sidelaps_per_span": min(part["sidelaps"], part["edge"]),
    }
    if not _keeps_its_rating(part):
        true["rated"] = None
    if "concrete" in design:
        per_ft = min(design["concrete"]["perimeter_fasteners_per_ft"], part["edge"] / design["span_ft"])
        true["concrete"] = design["concrete"] | {"perimeter_fasteners_per_ft": per_ft}
    return true


def _bears(true, fastener, share):
    if not is_beam(true):
        true = true | {"supports": [each for each in true["supports"] if each["frame_fastener"] == fastener]}
        if not true["supports"]:
            return True
    checks = check_with_bad_share(load_design(true), min(share, 0.999)).checks
    return bool(checks) and all(each.passes for each in checks if each.kind != "stiffness")


def _needs_doubling(true, design):
    """A count that was rounded up from a spacing earns nothing, so it asks for nothing either."""
    if not is_beam(true) and true["sidelaps_per_span"] >= sidelaps_asked(design):
        true = true | {key: design.get(key) for key in ("sidelap_spacing_in", "sidelaps_per_span")}
    return check(load_design(true), working=False).perimeter_pattern


def weakness(design, roof, shares):
    """Why the roof does not pass with those shares of bad fasteners, by name. None if it does."""
    if roof.left_in:
        return f"a bad {roof.left_in[0]} was left in"
    for true in _as_designs(design, roof):
        result = check(load_design(true), working=False)
        if result.status != "pass":
            return f"{true} does not pass: {result.reasons}"
        if not roof.doubled and _needs_doubling(true, design):
            return f"{true} needs a doubled perimeter"
        for fastener, share in shares.items():
            if not _bears(true, fastener, share):
                return f"{true} does not bear {share:.3f} of bad {fastener}"
    return None
