"""One row under the headings: what its cells say, and whether it is data at all."""

import re
import time
from collections.abc import Iterator
from typing import Any

from fieldqa.documents.schedule import cells, limits
from fieldqa.documents.schedule.columns import UNUSED, Heading
from fieldqa.documents.schedule.grid import Cell
from fieldqa.engine.input.parse import Unreadable

DITTOS = ('"', "〃", "”")
Found = list[tuple[int, str, Any]]


class Effort:
    """Counts what costs most to read and to report: cells that make no sense, remarks, JSON, and the time taken."""

    def __init__(self) -> None:
        self._faults = 0
        self._first = 0
        self._began = time.thread_time()
        self._remarks = limits.Quota(
            limits.MOST_REMARKS, "This table has too many notes, remarks and unused cells. Import it in parts."
        )
        self._json = limits.Quota(
            limits.MOST_JSON_VALUES,
            f"The column “More as JSON” holds over {limits.MOST_JSON_VALUES:,} values. Import the table in parts.",
        )

    def _check_time(self) -> None:
        if time.thread_time() - self._began > limits.MOST_SECONDS:
            raise limits.refusal(f"This table takes over {limits.MOST_SECONDS} seconds to read. Import it in parts.")

    def count_remarks(self, count: int) -> None:
        self._check_time()
        self._remarks.spend(count)

    def count_faults(self, number: int, count: int) -> None:
        self._check_time()
        if not self._faults:
            self._first = number
        self._faults += count
        if self._faults > limits.MOST_FAULTS:
            raise limits.refusal(
                f"Over {limits.MOST_FAULTS:,} values cannot be read, the first in row {self._first}. "
                "Import the first rows alone to see why."
            )

    def count_row(self, number: int, row: list[Cell], found: Found) -> None:
        if has_value(found):
            self.count_faults(number, sum(isinstance(value, Unreadable) for _, _, value in found))
        else:
            # Each cell of such a row is also tried as a heading.
            self.count_faults(number, len(row) - row.count(""))
        for index, key, _ in found:
            if key == "more":
                self._json.spend(sum(map(str(row[index]).count, ",[{")))


def used_cells(row: list[Cell], headings: list[Heading], system: str) -> Iterator[tuple[int, str, Any]]:
    """Each fact in a cell that is used: the cell's position, the fact's key, and its value or the refusal."""
    # A text that stands alone, or is merged across the row, is a note even if it holds facts.
    stands_alone = len(set(row) - {""}) == 1
    for index, (heading, cell) in enumerate(zip(headings, row, strict=False)):
        if heading.key and heading.key != UNUSED and not cells.is_empty(heading.key, cell):
            try:
                if stands_alone:
                    values = {heading.key: cells.read(heading.key, cell, heading.unit, system)}
                else:
                    values = cells.read_all(heading.key, _in_full(heading, cell), heading.unit, system)
                yield from ((index, key, value) for key, value in values.items())
            except Unreadable as error:
                yield index, heading.key, error


def _in_full(heading: Heading, cell: Cell) -> Cell:
    """Under a heading that says weld, a size alone is a weld's."""
    is_a_size = isinstance(cell, str) and re.fullmatch(r'(\d/\d{1,2}|1) ?"|\d\d ?mm', cell)
    if is_a_size and heading.key == "fastener" and "weld" in heading.text.lower():
        return f"{cell} dia. weld"
    return cell


def without_dittos(row: list[Cell], above: list[Cell]) -> list[Cell]:
    return [above[index] if cell in DITTOS and index < len(above) else cell for index, cell in enumerate(row)]


def is_a_numbered_note(row: list[Cell]) -> bool:
    """With its number in a cell of its own."""
    filled = [str(cell) for cell in dict.fromkeys(row) if cell != ""]
    return len(filled) == 2 and bool(re.fullmatch(r"\.\d+|\(?(\d+|[A-Z])[.)]", filled[0])) and filled[1].count(" ") > 2


def is_blank(row: list[Cell]) -> bool:
    """Empty, or a rule drawn with dashes."""
    return all(re.fullmatch(r"[-:=\s]*", str(cell)) for cell in row if cell != "")


def has_value(found: Found) -> bool:
    """Whether any cell can be read, other than those that take any words."""
    return any(not isinstance(value, Unreadable) for _, key, value in found if key not in cells.WORDS)


def is_data(row: list[Cell], found: Found) -> bool:
    """Otherwise it is a title, a note or a total."""
    if is_a_numbered_note(row):
        return False
    values = [(key, value) for _, key, value in found if key not in cells.WORDS]
    first = str(next(cell for cell in row if cell != ""))
    total = re.match(r"(?i)((sub|grand )?totals?|sum)\b(?P<more>.*\w)?", first)
    if total and all(key == "area" if total["more"] else key not in ("deck", "fastener") for key, _ in values):
        return False
    others = [str(row[index]) for index, key, _ in found if key not in cells.WORDS and str(row[index]) != first]
    refers = any(cells.REFERENCE.match(cell) for cell in others)
    fills_columns = len(values) > 3 or (len(values) > 1 and len(set(row) - {""}) > 3)
    return (refers and not re.match(r"(?i)not[ea]", first)) or fills_columns or has_value(found)


def miscounted(row: list[Cell], top: list[Cell], headings: list[Heading]) -> bool:
    last_used = max(index for index, heading in enumerate(headings) if heading.key != UNUSED)
    return len(row) <= last_used or (len(row) > len(top) and row[len(headings) - 1] != "" and row[-1] != "")
