"""An honest inspector, who reports a part of a true roof in any of the ways that an inspection allows."""

from tests.designs import ENP, HSN, WELD
from tests.records.release.roofs import built_to, is_beam

BEAM_NAIL = "X-ENP-21 HVB"
# Good, a slight miss that does no harm, and bad.
STANDOFFS_MM = {HSN: (7, 9.4, 15), ENP: (9, 10.2, 15), BEAM_NAIL: (9, 9, 15)}


def _counts(rng, design, part):
    found = {"edge_fasteners_per_span": part["edge"]}
    spacing = design.get("sidelap_spacing_in")
    if spacing and (12 * design["span_ft"] / spacing) % 1 and rng.random() < 0.5:
        return found | {"sidelaps_per_sheet": 3 * part["sidelaps"]}
    return found | {"sidelaps_per_span": part["sidelaps"]}


def _measured_spacing(rng, design, part):
    """The connectors may have been laid out by count or by spacing."""
    return round(12 * design["span_ft"] / (part["sidelaps"] + rng.choice([0, 1])), 3)


def layout(rng, design, part, *, thorough):
    """What is entered under "the work as found". One who is not `thorough` may measure and not count."""
    asked = built_to(design)
    if is_beam(design):
        if part == asked and rng.random() < 0.5:
            return {"as_designed": True}
        return {"connector": design["connector"], "connectors": part["connectors"]}
    differing = {key: part[key] for key in ("pattern", "gauge") if part[key] != asked[key]}
    ends = part["end_pattern"] or part["pattern"]
    if part["end_pattern"] != asked["end_pattern"]:
        differing["end_pattern"] = ends
    counts_differ = (part["sidelaps"], part["edge"]) != (asked["sidelaps"], asked["edge"])
    way = rng.choice(["tick", "count", "both"] if thorough else ["measure", "measure and tick"])
    if way == "tick":
        return {"as_designed": True, **differing, **(_counts(rng, design, part) if counts_differ else {})}
    found = {"pattern": part["pattern"], **differing}
    if asked["end_pattern"]:
        found["end_pattern"] = ends
    if way != "count":
        found["sidelap_spacing_in"] = _measured_spacing(rng, design, part)
    if thorough:
        return found | _counts(rng, design, part)
    gap = design.get("sidelap_spacing_in") or 12 * design["span_ft"] / (asked["sidelaps"] + 1)
    if way == "measure and tick" and found["sidelap_spacing_in"] > gap + 0.1:
        # The tick covers all that is not entered, so the edge is counted if it differs.
        found |= {"as_designed": True, "edge_fasteners_per_span": part["edge"]}
    return found


def layouts(rng, design, parts, *, thorough):
    """For one walk. A tick speaks for the zone's poorest span, so whoever gives one has counted in every part."""
    each_part = [layout(rng, design, part, thorough=thorough) for part in parts]
    if thorough or is_beam(design) or not any("as_designed" in found for found in each_part):
        return each_part
    pairs = zip(each_part, parts, strict=True)
    return [found if "as_designed" in found else found | _counts(rng, design, part) for found, part in pairs]


def wrong_nail(rng, design, part):
    """The values that report it, if there is one: as found, or by a reading on its support."""
    if is_beam(design) or part["nails"] == built_to(design)["nails"]:
        return {}, []
    nail, number = part["nails"][-1], len(part["nails"])
    if number == 1:
        return {"fastener": nail, "flange_in": rng.choice([None, 0.25])}, []
    return {}, [reading(rng, nail, bad=False, slight=False) | {"support": rng.choice([number, "Beams"])}]


def _of_a_nail(fastener, *, slight):
    """A good reading, and the ways in which a bad one shows."""
    good_mm, slight_mm, bad_mm = STANDOFFS_MM[fastener]
    good = {"standoff": slight_mm if slight else good_mm, "checks": True}
    if fastener == BEAM_NAIL:
        good["second_standoff"] = good_mm
    return good, [good | {"standoff": bad_mm}, good | {"checks": "clamped"}, {"gauge_result": "high", "checks": True}]


def reading(rng, fastener, *, bad, slight):
    if fastener in STANDOFFS_MM:
        good, faults = _of_a_nail(fastener, slight=slight)
    elif fastener == WELD:
        good, faults = {"diameter": "5/8", "checks": True}, [{"diameter": "3/8", "checks": True}, {"checks": "sound"}]
    else:
        good, faults = {"checks": True}, [{"checks": "threads" if fastener == "#12" else "sound"}]
    faults.append({"defect": rng.choice(["missing", "misplaced"])})
    return {"fastener": fastener} | (rng.choice(faults) if bad else good)


def is_bad(stored):
    """All but a slight miss."""
    return stored["standoff_mm"] in (None, 15) or False in stored["checks"].values()


def answers(rng, keys, roof, *, thorough):
    """In a hurry, any item may get "does not apply"."""
    truth = {key: "no" if key == "doubled_perimeter" and not roof.doubled else "yes" for key in keys}
    if thorough:
        return truth
    return {key: "na" if answer == "no" or rng.random() < 0.2 else answer for key, answer in truth.items()}
