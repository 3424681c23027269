"""Product names, grades and patterns as people type them."""

import re
from collections.abc import Mapping
from contextlib import suppress

from fieldqa.engine.catalogue import tables
from fieldqa.engine.input import parse, units
from fieldqa.engine.input.parse import Measure, Unreadable
from fieldqa.engine.text import say

LONGEST = 100
BUTTON_PUNCH, NONE, WELD, COMPOSITE = say("button punch"), say("none"), say("arc spot weld"), say("composite")
PLAIN_WORDS = {name: name for name in (BUTTON_PUNCH, NONE, WELD, COMPOSITE, say("composite 2x12"))}
CATALOGUE_WORDS = re.compile(
    r"\b(hilti|verco|vulcraft|new millennium|astm|type|deck|sidelap|connect(or|ion)s?|fasteners?|self|drill(ing)?|"
    r"screws?|sds|teks?( [345]$)?|pins?|nails?)\b|hwh"
)
DECK_STRENGTH = Measure("ksi", 42, 130)
STEEL_STRENGTH = Measure("ksi", 30, 200)
WIDTHS_IN = {"914": 36, "915": 36, "610": 24}
GAUGE = Measure("", 10, 30, whole=True)


def _text(typed: object) -> str:
    if isinstance(typed, bool) or not isinstance(typed, str | int | float) or not parse.tidy(str(typed)):
        raise Unreadable(say("Enter a value."))
    if len(str(typed)) > LONGEST or not "".join(str(typed).split()).replace("\ufeff", "").isprintable():
        raise Unreadable(say("A name has at most {most} printable characters.", most=LONGEST))
    return " ".join(str(typed).split())


def _key(text: str) -> str:
    return re.sub(r"[\W_]", "", CATALOGUE_WORDS.sub("", parse.tidy(text)))


def _spellings(kind: str, table: str) -> dict[str, str]:
    """Return the products' names by pattern. A product can always be typed as the tables name it.

    Each pattern must match the whole name, once case, spacing, punctuation and catalogue words are gone.
    """
    known = {row["pattern"]: row["name"] for row in tables.matching("spellings", kind=kind)}
    for name in tables.column(table, kind):
        own_patterns = [pattern for pattern, named in known.items() if named == name]
        if not any(re.fullmatch(pattern, _key(name)) for pattern in own_patterns):
            known[_key(name)] = name
    return known


FASTENERS = _spellings("fastener", "fasteners")
SIDELAPS = _spellings("sidelap", "sidelaps")
DECKS = _spellings("deck", "profiles")
# Other makers of frame fasteners. A name that begins with one says what it is.
MAKERS = "|".join(row["pattern"] for row in tables.matching("spellings", kind="maker"))


def in_words(name: str) -> str:
    """Return a product's name for use in a sentence. Names that are plain words are translated with it."""
    return PLAIN_WORDS.get(name, name)


def _named(typed: object, known: Mapping[str, str], kinds: str) -> str:
    """Return a known product's name. Another product is kept as typed if it says what kind of thing it is."""
    text = _text(typed)
    key = _key(text)
    for pattern, name in known.items():
        if re.fullmatch(pattern, key):
            return name
    if re.search(rf"\b({kinds.replace(', ', '|')})(s|ed)?\b", text.lower()):
        return text
    raise Unreadable(
        say(
            "“{text}” is not one of {known}. To name another product, say what it is: {kinds}.",
            text=text,
            known=", ".join(dict.fromkeys(known.values())),
            kinds=kinds,
        )
    )


def fastener(typed: object) -> str:
    if re.match(MAKERS, _key(_text(typed))):
        return _text(typed)
    return _named(typed, FASTENERS, "weld, pin, nail, screw")


def sized_weld(typed: object) -> tuple[str, float] | None:
    """Return the weld's name and visible diameter from a text such as `5/8" dia. puddle welds`."""
    if not isinstance(typed, str) or len(typed) > LONGEST:
        return None
    found = re.fullmatch(r'([\d./ -]*\d ?(?:"|in\.?|mm)?) ?(?:ø|dia\.?|diam\.?|diameter)? ?(\D+)', parse.tidy(typed))
    if found is None:
        return None
    with suppress(Unreadable):
        if fastener(found[2]) == WELD:
            return WELD, float(parse.read(found[1], parse.WELD))
    return None


def same_fastener(one: str, other: str) -> bool:
    """Return whether two names mean one fastener. A design may hold a name typed before the product was built in."""

    def built_in(name: str) -> str:
        with suppress(Unreadable):
            return WELD if sized_weld(name) else fastener(name)
        return name

    return one == other or built_in(one) == built_in(other)


def sidelap(typed: object) -> str:
    if re.fullmatch(r'@.*|[\d./ ]*[/."][\d./ ]*', parse.tidy(_text(typed))):
        raise Unreadable(say("“{text}” is a length. Name the connector, such as #12 or S-SLC 02.", text=_text(typed)))
    return _named(typed, SIDELAPS, "weld, screw, punch, crimp, rivet")


def deck(typed: object) -> str:
    return _named(typed, DECKS, "composite, form, cellular, profile")


def one_of(typed: object, choices: tuple[str, ...]) -> str:
    text = _text(typed)
    for choice in choices:
        if _key(text) == _key(choice):
            return choice
    raise Unreadable(say("“{text}” is not one of {known}.", text=text, known=", ".join(choices)))


def pattern(typed: object) -> str:
    text = _text(typed)
    found = re.fullmatch(r"(\d{2,3}) ?/ ?(\d{1,2})(?: ?\(\d+ ?/ ?\2\))?(?: pattern)?", parse.tidy(text))
    if not found or not int(found[1]) or not int(found[2]):
        raise Unreadable(say("“{text}” is not a pattern. Give sheet width and fasteners, such as 36/7.", text=text))
    return f"{WIDTHS_IN.get(found[1], int(found[1]))}/{int(found[2])}"


def two_patterns(typed: object) -> tuple[str, str] | None:
    """Return the end pattern and the interior pattern from a text such as `36/7/4` (Guide Figure 16, note 3)."""
    if not isinstance(typed, str) or len(typed) > LONGEST:
        return None
    found = re.fullmatch(r"(\d{2,3}) ?/ ?(\d{1,2}) ?/ ?(\d{1,2})(?: pattern)?", parse.tidy(typed))
    return (f"{found[1]}/{found[2]}", f"{found[1]}/{found[3]}") if found else None


def gauge(typed: object) -> int:
    text = re.sub(r"^(no\.?|#)|-?(ga|gage|gauge)\.?$", "", parse.tidy(_text(typed)))
    thickness = re.fullmatch(r'(\d?[.,]\d+) ?(mm|"|in)?', text)
    for row in tables.rows("gauges") if thickness else ():
        listed = (tables.number(row, "thickness_mm"), tables.number(row, "thickness_in"))
        if thickness and float(thickness[1].replace(",", ".")) in listed:
            return int(row["gauge"])
    return int(parse.read(text, GAUGE))


def _tensile_ksi(text: str, measure: Measure, table: str) -> float:
    """A tabulated strength that was rounded to whole MPa, such as 448 or 450 for 65 ksi, is read as that strength."""
    ksi = float(parse.read(text, measure))
    tabulated = [float(fu) for fu in tables.column(table, "fu_ksi") if fu and re.search("pa|mm", text)]
    return next((fu for fu in tabulated if -0.5 <= units.convert(ksi - fu, "ksi", "MPa") <= 2.5), ksi)


def deck_strength(typed: object) -> float:
    """Return the deck's F_u in ksi. A grade, or a grade's number followed by ksi, is F_y."""
    text = parse.tidy(_text(typed))
    named = r"(?:(?:astm )?a ?(?:653|1008)m? ?)?(?:ss ?)?(?:grade|gr\.?|f_?y) ?=? ?(\d+)(?: ?ksi| ?mpa)?"
    found = re.fullmatch(named, text) or re.fullmatch(r"(33|40|50|80)(?:\.0+)? ?ksi", text)
    found = found or re.fullmatch(r"(230|275|345|550) ?mpa", text)
    if not found:
        return _tensile_ksi(re.sub(r"^f_?u ?=?", "", text), DECK_STRENGTH, "deck_grades")
    row = tables.find("deck_grades", fy_ksi=int(found[1])) or tables.find("deck_grades", fy_mpa=int(found[1]))
    if row is None or row["fy_ksi"] == "80":
        raise Unreadable(say("For Grade {grade} give the certified tensile strength, such as Fu 92.", grade=found[1]))
    return float(row["fu_ksi"])


def steel(typed: object) -> str:
    """Return a support's grade, or `Fu 70 ksi` for a stated strength."""
    text = _text(typed)
    key = re.sub("grade|gr|purlin|ss", "", _key(text))
    if re.fullmatch(r"(grade|gr\.?) ?50", parse.tidy(text)):
        key = "50ksi"
    for name in tables.column("steels", "steel"):
        patterns = [row["pattern"] for row in tables.matching("spellings", kind="steel", name=name)]
        patterns.append(f"{_key(name)}(jr|j0|jo|j2|k2)?")
        if re.fullmatch("|".join(patterns), key):
            return name
    stated = re.sub(r"^f_?u ?=? ?", "", parse.tidy(text))
    if stated[:1].isdigit():
        return f"Fu {_tensile_ksi(stated, STEEL_STRENGTH, 'steels'):.10g} ksi"
    known = ", ".join(tables.column("steels", "steel"))
    raise Unreadable(say("“{text}” is not one of {known}, or a strength such as Fu 70.", text=text, known=known))


def connector(typed: object) -> str:
    size = re.sub("^x?(hvb)?", "", _key(_text(typed)))
    return one_of(f"X-HVB {size}", tables.column("hvb_connectors", "connector"))


def concrete_class(typed: object) -> str:
    text = _text(typed)
    found = re.fullmatch(r"(l?c) ?(\d{1,3}) ?/ ?(\d{1,3})", parse.tidy(text))
    if not found or int(found[2]) >= int(found[3]):
        raise Unreadable(say("“{text}” is not a concrete class such as C25/30 or LC25/28.", text=text))
    return f"{found[1].upper()}{int(found[2])}/{int(found[3])}"
