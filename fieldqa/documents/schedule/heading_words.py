"""A heading as a bag of words: which part of the deck it speaks of, and what of that part."""

import re

# The first that a heading names is its subject.
SUBJECTS = {
    "ends": "end ends endlap endlaps",
    "edge": "perimeter edge edges parallel longitudinal boundary boundaries",
    "sidelap": "sidelap sidelaps side lap laps seam seams sideseam stitch",
    "frame": "support supports frame framing structural structure perpendicular transverse bearing interior "
    "intermediate field",
    "deck": "deck decking metal roof panel",
}
ASPECTS = {
    "spacing": "spacing oc centres centers",
    "count": "no number qty quantity count per",
    "pattern": "pattern layout",
    "flange": "flange flanges chord",
    "thickness": "thickness thk",
    "gauge": "gauge gage ga",
    "grade": "grade fy",
    "span": "span",
    "fastener": "fastener fasteners pin pins screw screws connector connectors connection connections attachment "
    "attachments fastening weld welds",
    "type": "type size profile",
}
SUPPORTS = {"joist": "Joists", "beam": "Beams", "purlin": "Purlins", "girder": "Girders", "angle": "Angles"}
FILLER = "at to of the and on for in max maximum typ typical top steel members flutes ribs all bar wf core base finish"
SHORT = {"perp": "perpendicular", "conn": "connection", "struct": "structural", "owsj": "joists", "o.c": "oc"}
# By subject, the column for each aspect. None is a heading that names the subject alone.
KEYS: dict[str | None, dict[str | None, str]] = {
    "ends": dict.fromkeys((None, "pattern", "fastener"), "end_pattern"),
    "edge": {"spacing": "edge_spacing"} | dict.fromkeys((None, "fastener", "type"), "edge"),
    "sidelap": {"spacing": "sidelap_spacing", "count": "sidelaps_per_span"}
    | dict.fromkeys((None, "fastener", "type"), "sidelap"),
    "frame": {
        None: "pattern",
        "pattern": "pattern",
        "fastener": "fastener",
        "spacing": "span",
        "span": "span",
        "flange": "flange",
        "thickness": "flange",
        "grade": "steel",
    },
    "deck": {
        "type": "deck",
        "gauge": "gauge",
        "thickness": "gauge",
        "grade": "deck_grade",
        "span": "span",
        "fastener": "fastener",
        "pattern": "pattern",
    },
    None: {"thickness": "gauge", **{key: key for key in ("span", "gauge", "fastener", "pattern", "flange")}},
}
OF_A_SUPPORT = ("fastener", "flange", "steel")


def _first(named: dict[str, str], words: set[str]) -> str | None:
    return next((name for name, listed in named.items() if words.intersection(listed.split())), None)


KNOWN = set(" ".join([*SUBJECTS.values(), *ASPECTS.values(), FILLER]).split())


def meaning(tidied: str) -> tuple[str, str] | None:
    """The column's key, and the kind of support that it is for, if only one. None if any word is not known."""
    spelt = [SHORT.get(word, word) for word in re.findall(r"o\.c|[^\W_]+", tidied)]
    words = set(spelt)
    if " ".join(spelt).endswith("structural steel") and _first(ASPECTS, words) == "fastener":
        words.add("beams")
    kinds = {word for word in words if word.removesuffix("s") in SUPPORTS}
    if not words - kinds <= KNOWN or len(kinds) > 1:
        return None
    subject, aspect = _first(SUBJECTS, words), _first(ASPECTS, words)
    if kinds and subject in (None, "deck", "frame"):
        key = KEYS["frame"].get(aspect or "fastener")
        support = SUPPORTS[kinds.pop().removesuffix("s")] if key in OF_A_SUPPORT else ""
        return (key, support) if key else None
    # Whatever has a spacing among the frame's fasteners is no span.
    if subject == "frame" and aspect == "spacing" and words.intersection(ASPECTS["fastener"].split()):
        return None
    key = KEYS[subject].get(aspect)
    if subject == "deck" and aspect is None and "deck" in words:
        key = "deck"
    return (key, "") if key and (subject == "edge" or not kinds) else None
