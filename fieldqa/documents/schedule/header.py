"""The top of a table: its headings, and what the titles above them say about its columns."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from fieldqa.documents.schedule import columns
from fieldqa.documents.schedule.columns import COLUMNS, DEMANDS, LOAD_UNITS, UNUSED, Heading
from fieldqa.documents.schedule.grid import Cell
from fieldqa.engine import Invalid
from fieldqa.engine.input import parse, units

CAPACITY = "(?i)capacit|allowable|provided|resistance"


class Header(NamedTuple):
    # The index of the first row of data.
    start: int
    headings: list[Heading]
    titles: list[str]
    # The index of the row of each.
    title_rows: tuple[int, ...] = ()


def read(rows: list[list[Cell]]) -> Header:
    at, start, cells = _find(rows)
    titles = [" ".join(dict.fromkeys(str(cell) for cell in row if cell != "")) for row in rows[:at]]
    over_capacities = titles and re.search(CAPACITY, titles[-1])
    headings = columns.headings(cells)
    for index, heading in enumerate(headings):
        unnamed = heading.key == UNUSED and not columns.is_capacity(heading.text)
        holds_loads = unnamed and any(
            re.fullmatch(rf"[\d., ]+({LOAD_UNITS})", cell) for cell in _under(rows[start:], index)
        )
        if holds_loads or (over_capacities and heading.key in DEMANDS):
            headings[index] = heading._replace(key=None)
        if heading.key == "zone" and any(each.key == "zone" for each in headings[:index]):
            headings[index] = heading._replace(key=UNUSED)
    return Header(start, headings, list(filter(None, titles)), tuple(n for n, title in enumerate(titles) if title))


def _under(rows: list[list[Cell]], index: int) -> Iterator[str]:
    """The different texts in a column that are short enough to be numbers."""
    texts = {str(row[index]) for row in rows if index < len(row)}
    return (parse.tidy(text) for text in texts if len(text) <= parse.LONGEST)


def _find(rows: list[list[Cell]]) -> tuple[int, int, list[Cell]]:
    """Where the headings start, where the data does, and the headings, which may take two rows."""
    if not any(any(row) for row in rows):
        raise Invalid({"file": "The file is empty."})
    scores = [columns.score(row) for row in rows[: columns.HEADER_WITHIN]]
    known = [index for index, score in enumerate(scores) if score >= columns.LEAST_KNOWN]
    at = known[0] if known else max(range(len(scores)), key=lambda index: sum(cell != "" for cell in rows[index]))
    below = rows[at + 1] if at + 1 < len(rows) else []
    if any(below) and all(
        isinstance(cell, str) and not re.search(r"\d", re.sub(r"(?<=[a-z])2", "", cell)) for cell in below
    ):
        joined = _joined(rows[at], below)
        if sum(map(bool, below)) > 1 and columns.score(joined) >= scores[at]:
            return at, at + 2, joined
    if at and len(set(rows[at - 1]) - {""}) > 1:
        joined = _joined(rows[at - 1], rows[at])
        if columns.score(joined) > scores[at]:
            return at - 1, at + 1, joined
    return at, at + 1, rows[at]


def _joined(above: list[Cell], below: list[Cell]) -> list[Cell]:
    """A heading over several columns stands only in the first of them, unless the cells were merged."""
    joined: list[Cell] = []
    group: Cell = ""
    for top, under in zip_longest(above, below, fillvalue=""):
        is_a_unit = bool(parse.unit_named(str(under)[:20].strip("()[] ")))
        if top != "":
            group = top if under != "" and not is_a_unit else ""
        elif under != "":
            top = group
        whole = f"{top} {under}".strip() if under != top else top
        # A group's name may add nothing that is known, as in "Demands" over "Wind shear".
        known, known_alone = (each.key in COLUMNS for each in columns.headings([whole, under]))
        joined.append(under if known_alone and not known and _is_plain(top) else whole)
    return joined


def _is_plain(group: Cell) -> bool:
    """Whether it only gathers columns, and changes the meaning of none."""
    return bool(
        re.fullmatch(r"(?i)\s*(design |diaphragm |required )?(loads?|demands?|forces?|data|criteria)\s*", str(group))
    )


def units_in_doubt(header: Header, rows: list[list[Cell]], system: str) -> Iterator[tuple[int, str]]:
    """The columns whose bare numbers a title may mean in another unit, each with that unit."""
    named = _units_named(header.titles)
    for index, heading in enumerate(header.headings):
        if heading.key in COLUMNS and (own := COLUMNS[heading.key].unit) and not heading.unit:
            others = set(units.SIBLINGS[own]) - {units.unit_in(system, own)}
            doubted = [spelling for spelling in named if parse.unit_named(spelling) in others]
            if doubted and any(re.fullmatch(parse.NUMBER, cell) for cell in _under(rows[header.start :], index)):
                yield from ((index, spelling) for spelling in doubted)


def _units_named(titles: list[str]) -> list[str]:
    named = []
    # Word by word, since the time to tidy an unbroken text can grow with the square of its length.
    for word in dict.fromkeys(re.findall(r"\S{1,200}", " ".join(titles))):
        named += re.findall(rf"\b(?:{LOAD_UNITS}|mm|mpa|inches)\b", parse.tidy(word))
    return list(dict.fromkeys(named))


def methods_of_demands(header: Header) -> dict[str, str]:
    """By the demand's key, the design method that its heading names, or else the one that the titles do."""

    def named(text: str) -> set[str]:
        return set(re.findall(r"\b(?:ASD|LRFD|LSD)\b", text.upper()))

    in_titles = named(" ".join(header.titles))
    found = {each.key: named(each.text) or in_titles for each in header.headings if each.key}
    return {key: min(methods) for key, methods in found.items() if key in DEMANDS and len(methods) == 1}
