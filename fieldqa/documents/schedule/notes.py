"""What a drawing says beside its columns. Each note is applied, passed to the crew, or dismissed."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from fieldqa.documents.schedule import facts, limits
from fieldqa.documents.schedule.columns import COLUMNS
from fieldqa.documents.schedule.facts import Values
from fieldqa.documents.schedule.lines import Effort
from fieldqa.engine.catalogue import profiles
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import parse, units
from fieldqa.engine.input.parse import Unreadable

CHOICES = {"apply": "Apply it", "crew": "Pass it to the crew", "dismiss": "Dismiss it"}
LONGEST_SEARCHED = 600
COST_OF_A_SEARCH = 20
# Where a fact has a place in a design.
IN_DESIGN = {
    "span": "span_ft",
    "spans": "span_count",
    "gauge": "gauge",
    "deck_grade": "deck_fu_ksi",
    "pattern": "pattern",
    "end_pattern": "end_pattern",
    "sidelap": "sidelap",
    "sidelap_spacing": "sidelap_spacing_in",
    "sidelaps_per_span": "sidelaps_per_span",
    "edge_spacing": "edge_spacing_in",
}
# A note that sets only these is nothing to the crew.
OF_THE_CALCULATION = {"methods", "span", "spans", "gauge", "deck_grade"}


@dataclass
class Note:
    # `row7`, `colK`, or a cell's name such as `M3`.
    id: str
    place: str
    text: str
    # Its words and facts for each zone that it bears on, by the zone's name.
    by_zone: dict[str, tuple[str, Values]] = field(default_factory=dict)
    # What happens to it if nobody chooses: a remark goes to the crew.
    fallback: str | None = None
    choice: str | None = None
    contradicts: bool = False
    # It has nothing to confirm.
    is_plain_remark: bool = False

    @property
    def gives_way(self) -> bool:
        """To whatever a zone says for itself."""
        return bool(re.search(r"(?i)\bu\.?n\.?o\b|\bunless\b", self.text))

    @property
    def may_apply(self) -> bool:
        return any(_applicable(values) for _, values in self.by_zone.values())

    def would_set(self, system: str) -> list[str]:
        """For the engineer, who decides whether that is what it means."""
        zones_by_fact: dict[str, list[str]] = {}
        for name, (_, values) in self.by_zone.items():
            for key, value in _applicable(values).items():
                zones_by_fact.setdefault(f"{COLUMNS[key].label}: {_shown(key, value, system)}", []).append(name)
        return [f"{fact}, in {limits.shortened(', '.join(names), 120)}" for fact, names in zones_by_fact.items()]


def _applicable(values: Values) -> Values:
    settable = {key: value for key, value in values.items() if key in IN_DESIGN}
    methods = values.get("methods", ())
    return settable | ({"method": methods[0]} if len(methods) == 1 else {})


def _shown(key: str, value: Any, system: str) -> str:
    if key == "deck_grade":
        return f"Fu {units.show(value, 'ksi', system)}"
    return units.show(value, COLUMNS[key].unit, system) if isinstance(value, float) else str(value)


def choices(pairs: Iterable[str]) -> dict[str, str]:
    """From `row7=dismiss` and its like."""
    chosen = {}
    for pair in filter(None, map(str.strip, pairs)):
        name, _, choice = pair.partition("=")
        if choice not in CHOICES:
            raise Unreadable(f"“{pair[:60]}” must be a note's name, =, and one of {', '.join(CHOICES)}.")
        chosen[name.lower()] = choice
    return chosen


class Reader:
    """Finds the facts of notes, within what one file may cost."""

    def __init__(self, names: Collection[str], effort: Effort, unit: str) -> None:
        self.names, self.effort, self.unit = names, effort, unit
        self._by_words = {_words(name): name for name in names}
        self._searched: dict[str, facts.Facts] = {}

    def facts_of(self, text: str) -> facts.Facts:
        if text not in self._searched:
            pieces = [text[start : start + LONGEST_SEARCHED] for start in range(0, len(text), LONGEST_SEARCHED // 2)]
            self.effort.count_remarks(COST_OF_A_SEARCH * len(pieces))
            found = [
                facts.read(piece, "note", self.unit) for piece in (pieces if len(text) > LONGEST_SEARCHED else [text])
            ]
            values = {key: value for each in found for key, value in each.values.items()}
            self._searched[text] = facts.Facts(values, "", any(each.is_technical for each in found))
        return self._searched[text]

    def zones_named(self, text: str) -> Collection[str]:
        """Those after the word zone or mark, and those with a name such as RD-1. With none of them, all."""
        words, named = _words(text[:LONGEST_SEARCHED]), []
        listing = False
        for index, word in enumerate(words):
            starts = [words[index : index + length] for length in (4, 3, 2, 1)]
            starts += [("zone", word)] if listing else []
            match = next((each for each in starts if each in self._by_words), None)
            is_telling = match and re.search(r"\d", "".join(match)) and re.search("[a-z]", "".join(match))
            if match and (listing or is_telling or match[0] in ("zone", "mark")):
                named.append(self._by_words[match])
            listing = word in ("zone", "zones", "mark", "marks") or (listing and (bool(match) or word == "and"))
        return list(dict.fromkeys(named)) or self.names

    def _starred(self, text: str) -> list[str]:
        stars = len(text) - len(text.lstrip("*"))
        return [name for name in self.names if len(name) - len(name.rstrip("*")) == stars] if stars else []

    def of_row(self, note_id: str, place: str, text: str, citing: Mapping[str, list[str]]) -> Note:
        values = self.facts_of(text).values
        names = citing.get(number_of(text)) or self._starred(text) or self.zones_named(text)
        self.effort.count_remarks(len(names) // 10 if not values else len(names))
        return Note(note_id, place, text, dict.fromkeys(names, (text, values)))


def number_of(text: str) -> str:
    """Empty for a note that has none."""
    found = re.match(r"(\d+)[.)] ", text)
    return found[1] if found else ""


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", parse.tidy(text)))


def applied(note: Note, name: str) -> Values:
    return _applicable(note.by_zone[name][1]) if note.choice == "apply" else {}


def words_for_the_crew(note: Note, name: str) -> str | None:
    text, values = note.by_zone[name]
    choice = note.choice or note.fallback
    if choice == "crew" or (choice == "apply" and (note.fallback or values.keys() - OF_THE_CALCULATION)):
        return text
    return None


def contradictions(values: Values, design: DeckDesign) -> Iterator[tuple[str, str, str]]:
    """Where a note's facts differ from what was used or assumed: the column's key, and both values."""
    if design.method not in values.get("methods", (design.method,)):
        yield "method", " or ".join(values["methods"]), design.method
    if values.get("fastener", design.fasteners[0]) not in design.fasteners:
        yield "fastener", values["fastener"], ", ".join(design.fasteners)
    for key, attribute in IN_DESIGN.items():
        said, used = values.get(key), getattr(design, attribute)
        if said is not None and said != used and not _adds_only(key, said, design):
            yield key, _shown(key, said, "US"), "another" if used is None else _shown(key, used, "US")


def _adds_only(key: str, said: Any, design: DeckDesign) -> bool:
    """It asks for more than the calculation took, of something that the table does not state."""
    if key == "spans":
        return design.spans is None and bool(said > design.span_count)
    if key == "end_pattern":
        return design.end_pattern is None and profiles.contains(design.deck, said, design.pattern)
    return key == "edge_spacing" and design.edge_spacing_in is None
