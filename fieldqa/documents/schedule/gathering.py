"""The rows under the headings, sorted into zones and notes."""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from fieldqa.documents.schedule import building, cells, columns, layout, limits, lines
from fieldqa.documents.schedule.building import LONGEST_CAUSE, LONGEST_QUOTE, OF_A_SUPPORT, Zone
from fieldqa.documents.schedule.columns import UNUSED, Heading
from fieldqa.documents.schedule.facts import UnknownProfile
from fieldqa.documents.schedule.grid import Cell, Table, letter
from fieldqa.documents.schedule.header import Header
from fieldqa.documents.schedule.notes import Note, Reader, number_of
from fieldqa.engine.input import names
from fieldqa.engine.input.parse import Unreadable

# The answer for a maker's name that is none of the built-in profiles.
ANOTHER_PROFILE = "other"
NO_NOTE = re.compile(r"(?i)((general |deck )?notes?|((sub|grand )?totals?|sum)\b[\d\s.,]*(sf)?):?")


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def _squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", names.CATALOGUE_WORDS.sub("", name.lower()))


class Gathering:
    def __init__(
        self, table: Table, top: Header, system: str, effort: lines.Effort, answers: Mapping[str, str]
    ) -> None:
        self.table, self.top, self.system, self.effort = table, top, system, effort
        self.answers = {_squeezed(name): answer for name, answer in answers.items()}
        self.zones: dict[str, Zone] = {}
        self.errors: dict[str, str] = {}
        self.notices: list[str] = []
        self.profiles: dict[str, None] = {}
        self._prose: list[tuple[int, str]] = []
        # Each row of a zone, with its number and the headings that it is under.
        self._rows: list[tuple[Zone, int, list[Cell], list[Heading]]] = []

    def read_rows(self) -> None:
        table, start = self.table, self.top.start
        headings, last_headings = self.top.headings, table.rows[start - 1]
        zone: Zone | None = None
        for position, row in enumerate(table.rows[start:], start):
            number = table.number(position)
            if lines.is_blank(row):
                continue
            if zone:
                row = lines.without_dittos(row, self._rows[-1][2])
            found = list(lines.used_cells(row, headings, self.system))
            if row != last_headings:
                self.effort.count_row(number, row, found)
            if not lines.has_value(found) and columns.score(row) >= columns.LEAST_KNOWN:
                headings, last_headings, zone = self._headings_again(number, row), row, None
            elif lines.is_data(row, found):
                zone = self._zone_of(number, found, zone)
                self._add_row(zone, number, row, found, headings)
            else:
                self._prose.append(
                    (number, " ".join(layout.as_text(cell) for cell in dict.fromkeys(row) if cell != ""))
                )
        if not self.zones:
            self.errors["file"] = "No zones were found under the headings."

    def _headings_again(self, number: int, row: list[Cell]) -> list[Heading]:
        """Another table follows, as in PROFIS's text. The same headings keep what they were assigned."""
        own, repeated = self.top.headings, columns.headings(row)
        own_texts = [heading.text.casefold() for heading in columns.headings([each.text for each in own])]
        headings = own if [each.text.casefold() for each in repeated] == own_texts else repeated
        if {each.key for each in headings} - {UNUSED} != {each.key for each in own} - {UNUSED}:
            self.errors["file"] = f"Row {number} begins a table with other columns. Import the tables one by one."
        return headings

    def _zone_of(self, number: int, found: lines.Found, above: Zone | None) -> Zone:
        line = self.table.line(number)
        if len(self._rows) >= limits.MOST_ROWS:
            raise limits.refusal(limits.TOO_MANY_ROWS)
        name = next((value for _, key, value in found if key == "zone"), None)
        zone = above
        if name is not None or zone is None:
            name = name if isinstance(name, str) else line
            zone = self.zones.setdefault(name.casefold(), Zone(name))
            if not any(key == "zone" for _, key, _ in found):
                zone.errors.append(f"{line}: the zone has no name.")
        titled = self._prose[-1][0] if self._prose else 0
        if zone.rows and zone.rows[-1] < titled:
            zone.errors.append(
                f"{line} continues “{zone.name}” after the title in row {titled}. Give it a name of its own, or move "
                "it up."
            )
        if number in self.table.withdrawn:
            zone.errors.append(f"{line} is hidden or struck through. Delete it, or show it plainly.")
        return zone

    def _add_row(self, zone: Zone, number: int, row: list[Cell], found: lines.Found, headings: list[Heading]) -> None:
        table, line = self.table, self.table.line(number)
        self._rows.append((zone, number, row, headings))
        zone.rows.append(number)
        spills = any(cell != "" for cell in row[len(headings) :])
        if spills or (table.delimited and lines.miscounted(row, table.rows[self.top.start - 1], headings)):
            zone.errors.append(
                f"{line} has {len(row)} cells under {len(headings)} headings. A value may hold a comma, or the row "
                "may be cut short."
            )
            return
        support: dict[str, Any] = {}
        for index, key, value in self._with_profiles(found):
            heading = headings[index]
            if heading.support and key in OF_A_SUPPORT:
                key = f"{key}@{heading.support}"
            holder = support if key.partition("@")[0] in OF_A_SUPPORT else zone.values
            if isinstance(value, Unreadable):
                cause = limits.shortened(str(value), LONGEST_CAUSE)
            elif key in ("zone", "notes") or holder.setdefault(key, value) == value:
                continue
            else:
                self.effort.count_faults(number, 1)
                cause = self._disagreement(zone, holder is support)
            zone.errors.append(
                f"{line}, {table.field(index)} “{limits.shortened(heading.text, LONGEST_QUOTE)}”: {cause}"
            )
        if support or not zone.supports:
            zone.supports += building.supports_of_a_row(support)

    def _disagreement(self, zone: Zone, within_the_row: bool) -> str:
        if within_the_row or len(zone.rows) == 1:
            return "this differs from what another cell of the row says."
        rule = "Rows with one zone name are its supports, and must agree on the rest."
        return f"this differs from row {zone.rows[0]}. {rule}"

    def _with_profiles(self, found: lines.Found) -> Iterator[tuple[int, str, Any]]:
        for index, key, value in found:
            if isinstance(value, UnknownProfile):
                yield from ((index, other, fact) for other, fact in value.others.items())
                yield index, key, self._profile(value)
            else:
                yield index, key, value

    def _profile(self, unknown: UnknownProfile) -> str:
        self.profiles[unknown.name] = None
        answer = self.answers.get(_squeezed(unknown.name))
        try:
            if not answer:
                raise unknown
            return f"{unknown.name} profile" if answer == ANOTHER_PROFILE else names.deck(answer)
        except Unreadable as error:
            self.errors[f"profiles.{unknown.name}"] = f"Deck: {error}"
            return unknown.name

    def notes(self, reader: Reader, prose: list[tuple[int, str]], unused: list[int]) -> list[Note]:
        """`prose` is what stood apart from a table with its zones in columns."""
        found, citing = [], self._citing()
        top, table = self.top, self.table
        titles = [(table.number(index), title) for index, title in zip(top.title_rows, top.titles, strict=True)]
        first_row = table.turned[0] if table.turned else table.number(top.start - 1)
        for number, text in (*titles, *prose, *self._prose):
            is_a_title = number <= first_row
            facts = reader.facts_of(text)
            if is_a_title and not (facts.values or facts.is_technical or re.match(r"(?i)note", text)):
                self.notices += [f"Above the headings: “{text[:200]}”."] if text else []
            elif NO_NOTE.fullmatch(text[:200]):
                self.notices.append(f"Row {number} is not a zone, and was passed over: “{text[:80]}”.")
            else:
                found.append(reader.of_row(f"row{number}", f"Row {number}", text, citing))
        found += filter(None, (self._of_column(reader, index) for index in unused))
        return found + list(self._remarks(reader))

    def _of_column(self, reader: Reader, index: int) -> Note | None:
        heading = self.top.headings[index]
        note = Note(f"col{letter(index)}", capital(self.table.field(index)), heading.text)
        shown: dict[str, None] = {}
        for zone, _, row, headings in self._rows:
            if headings is self.top.headings and index < len(row) and not cells.is_empty("", row[index]):
                text = layout.as_text(row[index])
                shown[text[:LONGEST_QUOTE]] = None
                words = f"{heading.text}: {text}".removeprefix(": ")
                has_words = isinstance(row[index], str) and re.search("[A-Za-z]{3}", text)
                earlier, values = note.by_zone.get(zone.name, ("", {}))
                values = values | (reader.facts_of(words).values if has_words else {})
                note.by_zone[zone.name] = (words if earlier in ("", words) else f"{earlier}; {text}"[:2000], values)
        note.text = f"{heading.text}: {', '.join(list(shown)[:8])}".removeprefix(": ")
        return note if shown else None

    def _remark_cells(self) -> Iterator[tuple[Zone, int, int, str]]:
        """Each with its zone, its row's number and its column."""
        seen = set()
        for zone, number, row, headings in self._rows:
            for index, (heading, cell) in enumerate(zip(headings, row, strict=False)):
                if heading.key == "notes" and not cells.is_empty("", cell) and (zone.name, cell) not in seen:
                    seen.add((zone.name, cell))
                    yield zone, number, index, cell.strip() if isinstance(cell, str) else layout.as_text(cell)

    def _cited(self, text: str) -> list[str]:
        """The numbers of the notes below the table, if the remark is only a list of those."""
        numbers = re.findall(r"\d+", text) if re.fullmatch(r"[\d, &]{1,60}", text) else []
        return numbers if self._note_numbers.issuperset(numbers) else []

    @cached_property
    def _note_numbers(self) -> set[str]:
        return {number_of(text) for _, text in self._prose}

    def _citing(self) -> dict[str, list[str]]:
        """The zones that cite each note."""
        citing: dict[str, list[str]] = {}
        for zone, _, _, text in self._remark_cells():
            for number in self._cited(text):
                citing.setdefault(number, []).append(zone.name)
        return citing

    def _remarks(self, reader: Reader) -> Iterator[Note]:
        """Each is its zone's note to the crew. One that holds a fact, a pattern or a spacing must be confirmed."""
        for zone, number, index, text in self._remark_cells():
            if self._cited(text):
                continue
            facts, place = reader.facts_of(text), f"{self.table.line(number)}, {self.table.field(index)}"
            note = Note(f"{letter(index)}{number}", place, text, {zone.name: (text, facts.values)}, "crew")
            if not (facts.values or facts.is_technical):
                note.choice, note.is_plain_remark = "crew", True
            yield note
