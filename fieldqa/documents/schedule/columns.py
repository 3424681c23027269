"""The columns that a schedule may have, and how to know them by their headings."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from fieldqa.documents.schedule import heading_words
from fieldqa.documents.schedule.grid import letter as letter
from fieldqa.engine.input import parse


class Column(NamedTuple):
    label: str
    # Matches the whole heading once its unit, spaces and punctuation are gone.
    names: str
    unit: str = ""


_FLANGE = "(topchordflange|flangetopchord|topchord|flange|support|joistchord|basematerial|basesteel|tf)(thickness|thk)?"
_DEMAND = "(diaphragm)?(shear|load|demand)?(demand)?"
COLUMNS = {
    "zone": Column("Zone", "(roof|deck|diaphragm)?(zone|mark|location)(name|id|no|mark)?|name|areaname|(plan)?symbol"),
    "deck": Column("Deck", "deck(type|profile)?|profile|type"),
    "gauge": Column("Gauge", "(deck)?(gauge|gage|ga)"),
    "deck_fu": Column("Deck Fu", "deck(fu|tensile(strength)?)|fu", "ksi"),
    "deck_grade": Column("Deck grade", "deck(steel)?(grade|fy|yield(strength)?)|grade|fy"),
    "span": Column("Span", "(deck)?span(length)?|(joist|support|purlin|beam)spacing", "ft"),
    "spans": Column("Spans", "(noof|numberof)?spans(persheet)?|spancondition"),
    "support": Column("Support name", "support(name|type)?|framing|member"),
    "flange": Column("Flange", _FLANGE, "in"),
    "flange_min": Column("Flange min", f"{_FLANGE}(min(imum)?|from)|(min(imum)?|thinnest){_FLANGE}", "in"),
    "flange_max": Column("Flange max", f"{_FLANGE}(max(imum)?|to)|(max(imum)?|thickest){_FLANGE}", "in"),
    "steel": Column("Steel", "(support|base|framing|joist)?steel(grade)?|supportgrade"),
    "fastener": Column("Frame fastener", "(framer?|support|structural)?(fastener|pin)s?(type)?"),
    "pattern": Column("Pattern", "(framer?|support)?(fastener|fastening|attachment)?pattern"),
    "end_pattern": Column("End pattern", "endpattern"),
    "sidelap": Column("Sidelap", "(sidelap|seam|stitch)s?(connector|connection|fastener|screw)?s?(type)?"),
    "sidelap_spacing": Column(
        "Sidelap spacing", "(sidelap|seam|stitch)(connector|connection|fastener|screw)?spacing|ss", "in"
    ),
    "sidelaps_per_span": Column(
        "Sidelaps per span", "(noof|numberof)?(sidelap|stitch)(connector|fastener|screw)?s?(per)?span|sps"
    ),
    "edge": Column("Edge fastening", "edgefastening", "in"),
    "edge_spacing": Column("Edge spacing", "edgespacing", "in"),
    "method": Column("Method", "(design)?method"),
    "edition": Column("Edition", "edition"),
    "wind_shear": Column("Wind shear", f"(required)?wind{_DEMAND}|sheardemandwind|shearwind", "plf"),
    "uplift": Column("Uplift", "(required)?(net)?(wind)?uplift(pressure|load|demand)?", "psf"),
    "seismic_shear": Column(
        "Seismic shear", f"(required)?(seismic|eq|earthquake){_DEMAND}|sheardemandseismic|shearseismic", "plf"
    ),
    "other_shear": Column("Other shear", "othershear", "plf"),
    "min_stiffness": Column("Min stiffness", "(min(imum)?|least|required)(stiffness|g)", "kip/in"),
    "area": Column("Area", "(zone|roof|deck)?area", "ft²"),
    "drawing_ref": Column("Drawing", "(drawing|sheet|detail)(ref(erence)?|no)?"),
    "notes": Column("Notes to the crew", "(remark|note|comment)s?(tothecrew)?"),
    "more": Column("More as JSON", "moreasjson"),
}
NAMES = re.compile("|".join(f"(?P<{key}>{column.names})" for key, column in COLUMNS.items()))
UNUSED = "unused"
# With this many known headings, a row is the header.
LEAST_KNOWN = 3
HEADER_WITHIN = 60
LONGEST_HEADING = 200
# A text with more brackets and commas than this is prose, and not worth searching for units.
MOST_ASIDES = 12
# Words in a heading's brackets that change nothing.
HARMLESS = re.compile(r"(asd|lrfd|lsd|typ|typical|oc|ga|gauge|net|note\d*|\d+|)")
# PROFIS lists what a design can carry under these. They are not demands.
CAPACITIES = re.compile(r"diaphragmshearq|upliftw|stiffnessg|.*utili[sz]ation.*")
SOUNDS_LIKE_A_DEMAND = re.compile(
    r"shear|uplift|demand|load|wind|seismic|stiffness|suction|pressure|capacity|allowable|strength|\breq"
    r"|^[vqws][uarn]?\b|plf|psf|klf|kpa|kn/m|/ ?ft\b"
)
LOAD_UNITS = r"plf|psf|klf|ksf|kpa|kn/m2?|kips?/ft"
DEMANDS = ("wind_shear", "seismic_shear", "other_shear", "uplift")


class Heading(NamedTuple):
    text: str
    # A key of COLUMNS, UNUSED, or None where someone must say which.
    key: str | None
    unit: str
    # The kind of support that it is for, if not for all.
    support: str = ""


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", parse.tidy(text))


def is_capacity(text: str) -> bool:
    return bool(CAPACITIES.fullmatch(_squeezed(re.sub(r"[(\[].*", "", text))))


def _key(name: str) -> str | None:
    if found := NAMES.fullmatch(name):
        return found.lastgroup
    return None


@lru_cache(maxsize=1024)
def heading(text: str) -> Heading:
    # Tidying spells some characters out, as up to 18.
    tidied = parse.tidy(text)[: 2 * LONGEST_HEADING]
    name, unit = tidied, ""
    understood = sum(map(name.count, "([,")) <= MOST_ASIDES
    brackets = re.findall(r"[(\[](.*?)[)\]]", name) if understood else []
    for bracket in brackets:
        words = [parse.ON_CENTRE.sub("", word).strip() for word in bracket.split(",")]
        unit = next(filter(None, map(parse.unit_named, words)), unit)
        if all(parse.unit_named(word) or HARMLESS.fullmatch(_squeezed(word)) for word in words):
            name = name.replace(bracket, "", 1) if f"({bracket})" not in name else name.replace(f"({bracket})", "")
        else:
            understood = False
    ending = re.fullmatch(r"(.*[^ ,_])[ ,_]+([^ ,_]+)", name.strip())
    if (
        ending
        and not _key(_squeezed(name))
        and not heading_words.meaning(name)
        and (last := parse.unit_named(ending[2]))
    ):
        name, unit = ending[1], last
    key = _key(_squeezed(name))
    if key is None and (meant := heading_words.meaning(name)):
        return Heading(text, meant[0], unit, meant[1])
    if key is None and not is_capacity(tidied):
        return _unknown(text, tidied, unit, understood=understood)
    return Heading(text, key or UNUSED, unit)


def _unknown(text: str, tidied: str, unit: str, *, understood: bool) -> Heading:
    """Leaving out a demand could turn a failure into a pass, and an aside that is not understood could too."""
    if SOUNDS_LIKE_A_DEMAND.search(tidied):
        named = re.search(rf"\b({LOAD_UNITS})\b", tidied)
        return Heading(text, None, unit or (named and parse.unit_named(named[1])) or "")
    before_the_aside = re.sub(r"[(\[].*", "", tidied)
    meant = heading_words.meaning(before_the_aside)
    if not understood and (meant or _key(_squeezed(before_the_aside))):
        return Heading(text, None, unit, meant[1] if meant else "")
    return Heading(text, UNUSED, unit)


def headings(row: Sequence[object]) -> list[Heading]:
    return [heading(" ".join(cell.split())[:LONGEST_HEADING] if isinstance(cell, str) else "") for cell in row]


def score(row: Sequence[object]) -> int:
    """How many different columns the row names."""
    filled = list(filter(None, row))
    return len({found.key for found in headings(filled)} & COLUMNS.keys())


def best_score(rows: Sequence[Sequence[object]]) -> int:
    return max(map(score, rows[:HEADER_WITHIN]), default=0)


def score_down(rows: Sequence[Sequence[object]]) -> int:
    """Of the first column, where the headings are if the zones stand in columns."""
    return score([row[0] for row in rows[:HEADER_WITHIN] if row])


def assignments(pairs: Iterable[str]) -> dict[int, str]:
    """From `F=wind_shear` and its like, by position."""
    positions, assigned = {letter(index): index for index in range(200)}, {}
    for pair in filter(None, map(str.strip, pairs)):
        name, _, key = pair.partition("=")
        if name.upper() not in positions or key not in (*COLUMNS, UNUSED):
            raise parse.Unreadable(f"“{pair}” must be a column's letter, =, and one of {', '.join(COLUMNS)}, {UNUSED}.")
        assigned[positions[name.upper()]] = key
    return assigned
