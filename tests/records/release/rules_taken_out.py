"""Each rule that the simulation covers, with the patch that takes it out."""

from fieldqa.engine.catalogue import tables
from fieldqa.records.designs import as_built
from fieldqa.records.field import as_found, checklist, inspections
from fieldqa.records.release import sampling

counted, sidelaps, limit, accepted = as_found.counted, as_found._sidelaps, tables.limit, as_built.accepted


def _spacing_in_full(design, found):
    if "sidelap_spacing_in" in found and not found.keys() & {"sidelaps_per_span", "sidelaps_per_sheet"}:
        return {"sidelap_spacing_in": found["sidelap_spacing_in"]}
    return sidelaps(design, found)


def _no_edges(design, found):
    return {key: value for key, value in counted(design, found).items() if key != "edge_fasteners_per_span"}


def _one_connector(store, zone):
    every = accepted(store, zone)
    lost = [each for each in every if each.difference.lost_connectors]
    return [each for each in every if each not in lost[1:]]


RULES = {
    "a spacing is credited with the lesser count": (as_found, "_sidelaps", _spacing_in_full),
    "a spacing alone confirms nothing": (as_found, "confirms", lambda design, found: bool(found)),
    "edge fasteners count": (as_found, "counted", _no_edges),
    "accepted differences are taken together": (as_built, "accepted", lambda store, zone: []),
    "every lost connector counts": (as_built, "accepted", _one_connector),
    "a stricter perimeter reaches the checklist": (as_built, "for_the_crew", lambda store, zone, revision: revision),
    "“does not apply” is no answer": (checklist, "may_not_apply", lambda key: True),
    "a reading names its support": (inspections, "_on_wrong_supports", lambda design, judged, known: []),
    "a slight miss is 2 mm": (tables, "limit", lambda name: 99 if name == "slight_miss_mm" else limit(name)),
    "too many failures hold the zone": (sampling.Sample, "held", False),
    "the design's tolerance bounds an acceptance": (sampling.Sample, "beyond_the_design", False),
    "five of each kind are read": (sampling, "LEAST_OF_A_KIND", 0),
}
