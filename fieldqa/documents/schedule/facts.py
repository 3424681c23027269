"""The one grammar of a cell, a remark or a note: clauses, each about one part of the deck, made of facts.

A fact is taken out of its clause once it is read. What is left at the end names the product, or was not understood.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from fieldqa.documents.schedule import products
from fieldqa.documents.schedule.heading_words import SUPPORTS
from fieldqa.engine.catalogue import connections
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.parse import Unreadable

# By the key of their columns. One that is for a kind of support has `@` and that kind after it.
Values = dict[str, Any]

# It never begins inside a run of digits, and matches one in one way only. Otherwise a long run takes its length cubed.
NUMBER = r"(?<!\d)(?:(?:\d+[ -])?\d+/\d+|\d+(?:[.,]\d+)?|[.,]\d+)"
UNIT = r'(?:"|inches|inch|in\b\.?|mm\b)'
FEET = r"""(?<!\d)(?:\d+ ?(?:'|ft\b\.?)(?:[ -]*\d+(?: \d/\d)? ?"?)?|\d+\.\d+ ?(?:'|ft\b|m\b))"""
LENGTH = rf"(?:{FEET}|(?:{NUMBER}) ?{UNIT}?)"
ON_CENTRE = r"(?:o\.? ?c\b\.?|[oc]/c\b|on cent(?:er|re)s?|cent(?:er|re)s)"
SPANS = {"single": 1, "simple": 1, "one": 1, "double": 2, "two": 2, "triple": 3, "three": 3, "four": 4}
METHODS = {
    r"\basd\b|\bservice[ -](?:level|loads?)|\b(?:are|is) (?:service|allowable)|\bunfactored": ("ASD",),
    r"\blrfd\b": ("LRFD",),
    r"\blsd\b|limit states?\b": ("LSD",),
    r"\bfactored|\bstrength[ -](?:level|design)|\bultimate": ("LRFD", "LSD"),
}
# The first that a clause names is its subject. FieldQA holds no values for what is `elsewhere`.
SUBJECTS = {
    "edge": (
        r"(?:at |along |@ )?(?:all |the )?\b(?:perimeter|parallel|edges?|boundar(?:y|ies))\b(?: edges?| supports?)?"
    ),
    "elsewhere": r"\b(?:collectors?|chords?|drag|openings?|walls?|corners?)\b",
    "ends": r"(?:at |@ )?(?:all )?(?:sheet |panel )?\b(?:end ?laps?|ends?)\b(?: supports?)?",
    "sidelap": r"(?:at |@ )?\b(?:side ?-?laps?|side ?seams?|stitch)\b",
    "frame": r"(?:at |to |@ )?(?:all |each )?\b(?:(?:interior|intermediate|inner|other)(?: supports?)?|supports)\b",
}
SUPPORT = re.compile(rf"(?:\b(?:at|to|on|in) |@ )?(?:steel |bar |wf )?\b({'|'.join(SUPPORTS)})s?\b")
FILLER = re.compile(
    r"\b(?:typ(?:ical)?|max(?:imum)?|min(?:imum)?|u\.?n\.?o|pattern|spacing|spaced|with|each|ea|thick|thk|"
    r"continuous|condition|or more|roof|metal|deck|eq(?:ually)?\.? spa(?:ced)?|or eq(?:ual)?|(?<= )x(?= ))\b\.?"
    r"|w/|[():,=]|(?<!\S)[-/.]+(?!\S)"
)
SHORT = {r"\basw\b": "arc spot weld", r"\btsw\b": "top seam weld", r"(?:ø|\bdia\b\.?) ?welds?\b": " arc spot weld"}
SPACING = rf"(?:@|\bat) ?({LENGTH}) ?{ON_CENTRE}?|({LENGTH}) ?{ON_CENTRE}"
FRAMING = r"(?:joists?|beams?|purlins?|supports?)"
# A span, in prose.
SPANS_OF = (
    rf"\b{FRAMING}(?: (?:are|is|shall be|spaced|spacing))* (?:is|at|@) ?({FEET})(?: ?{ON_CENTRE})?"
    rf"|\bspan (?:shall not exceed |is |of |= )?({FEET})|({FEET})(?: max\.?)? (?:{FRAMING} spacing|span\b)"
)
FRACTIONS = {"mid": 2, "third": 3, "quarter": 4}
CLAUSES = re.compile(r";|(?<=[a-z]{4})\. |\bexcept\b")
WEAKER_BREAK = re.compile(r",(?!\d)| and | & | \+ | / ")


class Facts(NamedTuple):
    values: Values
    # The words that were not understood.
    rest: str = ""
    # Whether it names a pattern or a spacing, wherever that is for.
    is_technical: bool = False


class UnknownProfile(Unreadable):
    """A deck's name that does not tell its profile."""

    def __init__(self, name: str, others: Values) -> None:
        super().__init__(f"“{name}” does not tell the profile. Say which it is.")
        self.name, self.others = name, others


class _Clause:
    def __init__(self, text: str, subject: str, unit: str) -> None:
        self.text, self.subject, self.unit = f" {text} ", subject, unit
        self.values: Values = {}
        self.is_technical = False

    def take(self, pattern: str, key: str | None, read: Callable[[re.Match[str]], Any]) -> None:
        """Move a fact from the text to the values. It stays in the text if it has no `key`, or two values."""
        if key is None:
            return
        with suppress(Unreadable):
            said = [read(found) for found in re.finditer(pattern, self.text)]
            if said and all(value == self.values.get(key, said[0]) for value in said):
                self.values[key] = said[0]
                self.text = re.sub(pattern, " ", self.text)

    def length(self, text: str, measure: parse.Measure) -> float:
        return float(parse.read(parse.with_unit(text, self.unit), measure))

    def find_subject(self) -> None:
        for subject, pattern in SUBJECTS.items():
            if re.search(pattern, self.text):
                self.subject = subject
                if subject != "elsewhere":
                    self.text = re.sub(pattern, " ", self.text)
                return

    def take_patterns(self) -> None:
        pattern = r"(?:@ ?)?(?<![\d/-])([2-9]\d{1,2} ?/ ?\d{1,2})(?: ?/ ?(\d{1,2}))?(?![\d/\"])(?: ?\(\d+ ?/ ?\d+\))?"
        found = re.search(pattern, self.text)
        self.is_technical |= bool(found)
        if found is None or self.subject in ("elsewhere", "edge", "sidelap"):
            return
        if found[2] and self.subject != "ends":
            self.values["end_pattern"] = names.pattern(found[1])
            self.take(pattern, "pattern", lambda both: names.pattern(f"{both[1].partition('/')[0]}/{both[2]}"))
        elif not found[2]:
            self.take(
                pattern, "end_pattern" if self.subject == "ends" else "pattern", lambda one: names.pattern(one[1])
            )

    def take_what_restates_the_pattern(self) -> None:
        width, count = map(int, self.values["pattern"].split("/"))
        self.text = re.sub(r"(?:in |at )?(?:every|each) (?:flute|rib)", " ", self.text)
        found = re.search(SPACING, self.text)
        with suppress(Unreadable):
            if found and abs(self.length(found[1] or found[2], parse.SPACING) * (count - 1) - width) < 1:
                self.text = self.text.replace(found[0], " ")

    def take_count_per_sheet(self) -> None:
        found = re.fullmatch(r"\s*\((\d{1,2})\)(.*)per sheet\s*", self.text)
        if found:
            self.values["per_sheet"], self.text = int(found[1]), found[2]

    def take_amounts(self) -> None:
        self.is_technical |= bool(re.search(SPACING, self.text))
        key = {"sidelap": "sidelaps_per_span", "edge": "edge_per_span"}.get(self.subject)
        points = rf"(?:@|\bat) ?(?:1/([2-9])|({'|'.join(FRACTIONS)}))[ -]?(?:points?|span)"
        self.take(points, key, lambda found: (FRACTIONS.get(found[2]) or int(found[1])) - 1)
        spaced = {"sidelap": "sidelap_spacing", "edge": "edge_spacing"}.get(self.subject)
        self.take(SPACING, spaced, lambda found: self.length(found[1] or found[2], parse.SPACING))
        per_span = r"(?:(?:per|/|each|ea\.?) ?span|between supports)"
        if key and not self.values.keys() & {"sidelap_spacing", "edge_spacing"}:
            count = rf"(?<![#\d-]){products.NOT_A_SCREW_SIZE}\(?(\d{{1,2}})\)?"
            self.take(rf"{count} ?{per_span}", key, lambda found: int(found[1]))
            if key not in self.values:
                leading_count = rf"^\s*(?:\((\d{{1,2}})\)[ -]*|(\d{{1,2}})[ x-]+(?=#|{products.SCREW_SERIES}))"
                self.take(leading_count, key, _first_number)
            if key in self.values:
                self.text = re.sub(per_span, " ", self.text)

    def take_deck(self) -> None:
        for gauge in (
            r"\b(\d\d) ?-?(?:gauge|gage|ga)\b\.?",
            r"\b(\d\.\d\d ?mm\b|0\.0\d{3} ?\")",
            r"(?<=[\d.][bn])(16|18|20|22)\b",
        ):
            self.take(gauge, "gauge", lambda found: names.gauge(found[1]))
        finishes = r"\b(?:g ?[69]0|galv(?:anized)?|ptd|painted|primed)\b\.?"
        if self.subject == "deck" and (found := re.findall(finishes, self.text)):
            self.values["finish"] = " ".join(found).upper()
            self.text = re.sub(finishes, " ", self.text)
        grade = r"\b(?:(?:grade|gr\.?|f_?[yu]) ?=? ?\d+(?: ?ksi| ?mpa)?|(?:33|40|50|80) ?ksi)"
        self.take(grade, "deck_grade", lambda found: names.deck_strength(found[0]))

    def take_spans(self) -> None:
        count = rf"\b({'|'.join(SPANS)}|[1-9])(?: ?\(\d\))?\+?(?: or more)?[ -]*(?:continuous )?spans?\b"
        counts = [SPANS.get(word) or int(word) for word in re.findall(count, self.text)]
        self.take(count, "spans", lambda _: min(counts))
        if self.subject == "spans":
            self.take(rf"\b({'|'.join(SPANS)}|[1-9])\b\+?", "spans", lambda found: SPANS.get(found[1]) or int(found[1]))
        if self.subject == "span":
            self.take(LENGTH, "span", lambda found: self.length(found[0], parse.SPAN))
            self.text = re.sub(rf"{ON_CENTRE}|\bspan\b", " ", self.text)

    def take_support(self) -> None:
        self.take(
            r"\b(?:astm )?(?:a ?\d{2,3}(?:[ -]+(?:gr\.? ?)?50)?|3[05]0w)\b", "steel", lambda one: names.steel(one[0])
        )
        self.take(rf"({NUMBER}) ?({UNIT})? ?(?:to|thru|-) ?((?:{NUMBER}) ?({UNIT})?)", "flange", self._range)
        if self.subject == "support" and "flange" not in self.values and not re.search("min|max", self.text):
            self.take(rf"(?:{NUMBER}) ?{UNIT}?", "flange", lambda one: (self.length(one[0], parse.FLANGE),) * 2)

    def _range(self, found: re.Match[str]) -> tuple[float, float]:
        low = self.length(f"{found[1]} {found[2] or found[4] or ''}".strip(), parse.FLANGE)
        high = self.length(found[3], parse.FLANGE)
        return min(low, high), max(low, high)

    def take_product(self, rest: str) -> str:
        """Read the remaining words as a product's name, and return those that are still not understood."""
        if self.subject == "edge" and re.fullmatch(r"(pins|nails|screws|welds|fasteners)", rest):
            return ""
        sized = re.sub(r"^(\d\d) (?!mm)", r"\1 mm ", rest) if self.unit == "mm" else rest
        if weld := self.subject in ("frame", "ends", "edge") and names.sized_weld(sized):
            self.values |= {"edge_fastener": weld} if self.subject == "edge" else {"fastener": weld[0], "weld": weld[1]}
            return ""
        key, reader = PRODUCTS.get(self.subject, (None, None))
        with suppress(Unreadable):
            # Two products, or one with a measure that was not read, are not one name.
            if key and reader and not re.search(rf"\bor\b|@|{ON_CENTRE}|\bper\b|\brows?\b|\b[2-9]\d/\d", rest):
                name = reader(rest)
                self.values[key] = (name, None) if key == "edge_fastener" else name
                return ""
        return rest

    def find_products_in_prose(self) -> None:
        """Take the product that a note names, if it names exactly one of those in the tables."""
        found = [each[0] for each in products.IN_PROSE.finditer(self.text)]
        if len(found) != 1:
            return
        name = found[0]
        # A plain screw such as #12 may as well be a sidelap, so it does not tell the subject.
        if self.subject == "note" and is_known("fastener", name) and "#" not in name:
            self.subject = "frame"
        self.take_product(name)


PRODUCTS: dict[str, tuple[str, Callable[[object], str]]] = {
    "frame": ("fastener", names.fastener),
    "ends": ("fastener", names.fastener),
    "edge": ("edge_fastener", names.fastener),
    "sidelap": ("sidelap", names.sidelap),
    "deck": ("deck", names.deck),
}


def _first_number(found: re.Match[str]) -> int:
    return int(found[1] or found[2])


def is_known(key: str, text: str) -> bool:
    """Return whether the text names a product of the catalogue. Any other name may hide facts."""
    with suppress(Unreadable):
        if key == "fastener":
            return names.fastener(text) in connections.fasteners()
        if key == "sidelap":
            return names.sidelap(text) in (*connections.sidelaps(), names.NONE)
        return names.deck(text) in names.DECKS.values()
    return False


def _clause(text: str, subject: str, unit: str) -> Facts:
    clause = _Clause(text, subject, unit)
    is_prose = subject == "note"
    if is_prose:
        clause.take(SPANS_OF, "span", lambda found: clause.length(found[found.lastindex or 0], parse.SPAN))
    if subject != "deck":
        clause.find_subject()
    kinds = SUPPORT.findall(clause.text) if clause.subject in ("frame", "support") else []
    if len(kinds) == 1:
        clause.text = SUPPORT.sub(" ", clause.text)
    clause.take_patterns()
    if clause.subject == "frame" and "pattern" in clause.values:
        clause.take_what_restates_the_pattern()
    elif clause.subject == "frame":
        clause.take_count_per_sheet()
    if subject not in ("span", "spans"):
        clause.take_amounts()
    if subject == "deck" or (is_prose and "deck" in text):
        clause.take_deck()
    if subject in ("note", "span", "spans", "deck"):
        clause.take_spans()
    if subject == "support":
        clause.take_support()
    rest = " ".join(FILLER.sub(" ", clause.text).split())
    if is_prose:
        clause.find_products_in_prose()
    elif rest:
        rest = clause.take_product(rest)
    values = clause.values
    if len(kinds) == 1:
        kind = SUPPORTS[kinds[0]]
        own = ("fastener", "weld", "flange", "steel")
        values = {f"{key}@{kind}" if key in own else key: value for key, value in values.items()}
    return Facts(values, rest, clause.is_technical)


def _together(parts: list[Facts]) -> Facts:
    values: Values = {}
    rest = [part.rest for part in parts if part.rest]
    disputed = set()
    for part in parts:
        disputed |= {key for key, value in part.values.items() if values.setdefault(key, value) != value}
    rest += [f"two values for {key.replace('_', ' ')}" for key in sorted(disputed)]
    agreed = {key: value for key, value in values.items() if key not in disputed}
    return Facts(agreed, "; ".join(rest), any(part.is_technical for part in parts))


def _sentence(text: str, subject: str, unit: str) -> Facts:
    """Read a sentence, splitting it at commas and `and` only if it speaks of several things."""
    whole = _clause(text, subject, unit)
    pieces = [piece for piece in WEAKER_BREAK.split(text) if piece.strip()]
    if len(pieces) < 2 or not (whole.rest or subject == "note"):
        return whole
    parted = _together([_clause(piece, subject, unit) for piece in pieces])
    if subject == "note":
        return parted if len(parted.values) > len(whole.values) else whole
    return whole if parted.rest else parted


def _methods(text: str) -> tuple[str, ...]:
    """Return the design methods that the text allows: none if it names none, or several that disagree."""
    named = [set(methods) for pattern, methods in METHODS.items() if re.search(pattern, text)]
    return tuple(sorted(set.intersection(*named))) if named else ()


@lru_cache(maxsize=4096)
def read(text: str, subject: str = "note", unit: str = "in") -> Facts:
    """Read the facts in a text. `subject` is what its column speaks of, and `unit` is the unit of a bare length."""
    tidied = "; ".join(parse.tidy(line) for line in text.splitlines()) if subject != "note" else parse.tidy(text)
    for short, in_full in SHORT.items():
        tidied = re.sub(short, in_full, tidied)
    sentences = [each for each in CLAUSES.split(tidied) if each.strip()]
    found = _together([_sentence(each, subject, unit) for each in sentences])
    if found.rest and "\n" in text.strip() and subject != "note":
        # A line may have been broken only to fit its cell.
        return read(" ".join(text.split()), subject, unit)
    return _of_a_note(found, tidied) if subject == "note" else found


def _of_a_note(found: Facts, text: str) -> Facts:
    values = dict(found.values)
    spacings = values.keys() & {"sidelap_spacing", "edge_spacing"}
    # A spacing that was not understood may say where the others do not hold.
    if len(re.findall(SPACING, re.sub(SPANS_OF, " ", text))) > len(spacings):
        values = {key: value for key, value in values.items() if key not in spacings}
    if methods := _methods(text):
        values["methods"] = methods
    return found._replace(values=values)
