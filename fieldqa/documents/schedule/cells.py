"""One cell of a schedule, read by the same parser as a form's field."""

import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from fieldqa.documents.schedule import facts
from fieldqa.documents.schedule.columns import COLUMNS
from fieldqa.documents.schedule.grid import DATE, Cell, Fault
from fieldqa.engine.design.deck_schema import DeckSchema, LoadSchema, SupportSchema
from fieldqa.engine.input import names, parse, units
from fieldqa.engine.input.parse import Unreadable
from fieldqa.records.designs.zones import ZoneSchema

WORDS = ("zone", "support", "drawing_ref", "notes")
# What a column's cells speak of, where one may hold several facts.
SUBJECTS = {
    **dict.fromkeys(("deck", "gauge", "deck_grade"), "deck"),
    **dict.fromkeys(("fastener", "pattern"), "frame"),
    **dict.fromkeys(("sidelap", "sidelap_spacing", "sidelaps_per_span"), "sidelap"),
    **dict.fromkeys(("edge", "edge_spacing"), "edge"),
    **dict.fromkeys(("flange", "steel"), "support"),
    "end_pattern": "ends",
    "span": "span",
    "spans": "spans",
}
# Twice the longest name. Longer text is neither searched nor quoted in a message.
LONGEST_VALUE = 200
RANGE_MARK = re.compile(r" ?(to|thru|through|\.\.\.?|-) ?")
# `1-1/4-in to 1-1/2-in` has five.
MOST_RANGE_MARKS = 6
REFERENCE = re.compile(r"(?i)same as|as above|ditto|see |per plan|match")
EMPTY = re.compile(r"-*|n/?a|n\.a\.")
MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|ene|abr|ago|dic|mär|mrz)[a-z]*\\.?"
# What a spreadsheet writes into a CSV for a fraction or a pattern that it took for a date.
DATES = re.compile(
    rf"\d{{1,4}}[-. /]+{MONTH}([-. /]+\d+)?|{MONTH}[-. /]+\d+(,? \d+)?"
    r"|\d{1,4}(?P<mark>[-/.])\d{1,2}(?P=mark)\d{2,4}([ t]\d+:.*)?|\d{4}-\d\d-\d\d.*"
)
_DECK, _SUPPORT, _LOAD, _ZONE = (schema().fields for schema in (DeckSchema, SupportSchema, LoadSchema, ZoneSchema))


def _flanges(typed: Any) -> tuple[float, float]:
    """One thickness, or a range such as `3/16 to 3/8`. `1-1/2` is one thickness."""
    try:
        only = float(parse.read(typed, parse.FLANGE))
        return only, only
    except Unreadable:
        text, ranges = parse.tidy(str(typed)), []
        if re.match(r"[<>≥≤]|min|max", text) or re.search(r"(and|or) (up|over|more|thicker)|\+$|min\.?$", text):
            raise Unreadable("Give the thinnest and the thickest flange, such as 1/4 to 3/4.") from None
        gaps = list(RANGE_MARK.finditer(text))
        if len(gaps) > MOST_RANGE_MARKS or len(text) > LONGEST_VALUE:
            raise
        for gap in gaps:
            low, high = text[: gap.start()], text[gap.end() :]
            unit = "mm" if high.endswith("mm") else "in"
            with suppress(Unreadable):
                ranges.append(
                    (float(parse.read(parse.with_unit(low, unit), parse.FLANGE)), float(parse.read(high, parse.FLANGE)))
                )
        if len(ranges) != 1:
            raise
    return min(ranges[0]), max(ranges[0])


def _grade(typed: Any) -> float:
    """Under a heading that says grade or F_y, a bare number is F_y."""
    text = f"{typed:g}" if isinstance(typed, float) else parse.tidy(str(typed))
    return names.deck_strength(f"Grade {text}" if re.fullmatch(r"\d+( ?ksi| ?mpa)?", text) else text)


def _steel(typed: Any) -> str:
    if re.fullmatch(r"[\d.,]+( ?ksi)?", parse.tidy(str(typed))):
        raise Unreadable(f"“{typed}” could be a grade or a strength. Type it as A36, A572-50, A992 or Fu 70.")
    return names.steel(typed)


def _more(typed: Any) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(parsed := json.loads(str(typed)), dict):
            return parsed
    raise Unreadable("This column takes a JSON object with further parts of the design.")


def _reader(field: Any) -> Callable[[Any], Any]:
    reader: Callable[[Any], Any] = field.reader
    return reader


def _uplift(typed: Any) -> float:
    """Drawings often give suction a minus sign."""
    size = re.sub(r"^- ?(?=[\d.,])", "", parse.tidy(typed)) if isinstance(typed, str) else abs(typed)
    psf: float = _reader(_LOAD["uplift_psf"])(size)
    return psf


READERS: dict[str, Callable[[Any], Any]] = {
    **{
        key: _reader(_DECK[key])
        for key in ("deck", "gauge", "spans", "pattern", "sidelap", "sidelaps_per_span", "method", "edition")
    },
    **{key: _reader(_LOAD["shear_plf"]) for key in ("wind_shear", "seismic_shear", "other_shear")},
    **dict.fromkeys(("flange_min", "flange_max"), _reader(_SUPPORT["flange_min_in"])),
    "zone": _reader(_ZONE["name"]),
    "area": _reader(_ZONE["area_ft2"]),
    "drawing_ref": _reader(_ZONE["drawing_ref"]),
    "deck_fu": names.deck_strength,
    "deck_grade": _grade,
    "span": _reader(_DECK["span_ft"]),
    "support": _reader(_SUPPORT["name"]),
    "flange": _flanges,
    "steel": _steel,
    "fastener": names.fastener,
    "sidelap_spacing": _reader(_DECK["sidelap_spacing_in"]),
    **dict.fromkeys(("edge", "edge_spacing"), _reader(_DECK["edge_spacing_in"])),
    "end_pattern": names.pattern,
    "uplift": _uplift,
    "notes": _reader(_DECK["notes"]),
    "min_stiffness": _reader(_DECK["min_stiffness_kip_in"]),
    "more": _more,
}


def _length(text: str) -> int:
    """As the readers see it: they spell some characters out as up to 18."""
    if len(text) > LONGEST_VALUE:
        return len(text)
    return len(unicodedata.normalize("NFKC", text))


def is_empty(key: str, cell: Cell) -> bool:
    if cell == "":
        return True
    if not isinstance(cell, str) or key in WORDS:
        return False
    if _length(cell) > LONGEST_VALUE:
        return not cell.strip("-–—")
    return bool(EMPTY.fullmatch(parse.tidy(cell)))


def read(key: str, cell: Cell, stated_unit: str, system: str) -> Any:
    """A bare number is in the heading's unit, or else in the project's. Raises Unreadable."""
    if not isinstance(cell, str) or _length(cell) <= LONGEST_VALUE:
        return _read(key, cell, stated_unit, system)
    # Long text stays out of the cache, which outlives the request.
    if key in ("more", "notes"):
        return READERS[key](cell)
    text = " ".join(cell.split())
    if _length(text) > LONGEST_VALUE:
        raise Unreadable(f"“{text[:20]}…” has over {LONGEST_VALUE} characters. Shorten it.")
    return _read(key, text, stated_unit, system)


@lru_cache(maxsize=4096, typed=True)
def _read(key: str, cell: Cell, stated_unit: str, system: str) -> Any:
    if isinstance(cell, Fault):
        raise Unreadable(cell.cause)
    if key in WORDS:
        return READERS[key](f"{cell:g}" if isinstance(cell, float) else str(cell))
    if isinstance(cell, str) and key != "more" and DATES.fullmatch(parse.tidy(cell)):
        raise Unreadable(f"“{cell}”: {DATE.cause}")
    own = COLUMNS[key].unit
    unit = stated_unit or units.unit_in(system, own)
    if key == "deck_grade" and stated_unit not in ("", "ksi", "MPa"):
        raise Unreadable("Give the grade in ksi or MPa, or the tensile strength under a heading “Deck Fu”.")
    if not own or unit == own:
        return READERS[key](cell)
    text = exact(cell) if isinstance(cell, float) else str(cell)
    if key == "uplift":
        text = re.sub(r"^- ?(?=[\d.,])", "", parse.tidy(text))
    return READERS[key](
        f"{text} {unit}" if key == "flange" and re.search(r"\d$", text) else parse.with_unit(text, unit)
    )


def read_all(key: str, cell: Cell, stated_unit: str, system: str) -> facts.Values:
    """Every fact in a cell. Raises Unreadable unless all of it is understood."""
    own_key = "edge_spacing" if key == "edge" else key
    may_hold_more = key in SUBJECTS and isinstance(cell, str) and _length(cell) <= LONGEST_VALUE
    try:
        value = read(key, cell, stated_unit, system)
    except Unreadable as error:
        if not may_hold_more or DATES.fullmatch(parse.tidy(str(cell))):
            raise
        return _several(key, str(cell), stated_unit, system, error)
    if may_hold_more and key in ("deck", "fastener", "sidelap") and not facts.is_known(key, value):
        found = _several(key, str(cell), stated_unit, system, None)
        return {key: value} if found.keys() == {key} else found
    return {own_key: value}


def _several(key: str, text: str, stated_unit: str, system: str, alone: Unreadable | None) -> facts.Values:
    """`alone` is why it could not be read as one value."""
    is_length = stated_unit in units.SIBLINGS["in"]
    found = facts.read(
        text, SUBJECTS[key], stated_unit if is_length else units.unit_in(system, COLUMNS[key].unit or "in")
    )
    if found.values and not found.rest:
        return found.values
    if alone and (key == "flange" or REFERENCE.match(text)):
        raise alone
    if key == "deck" and "deck" not in found.values and re.fullmatch(r'[\w "./-]{1,40}', found.rest):
        raise facts.UnknownProfile(found.rest.upper(), found.values)
    if found.values or (alone is None and found.is_technical):
        raise Unreadable(f"In “{text}”, this is not understood: “{found.rest}”. Mend the cell.")
    if alone:
        raise alone
    return {key: text}


def exact(number: float) -> str:
    """Text that reads back as the same number. `1.250` could be taken for a thousand and more; `1.2500` cannot."""
    text = repr(number).removesuffix(".0")
    return f"{text}0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text
