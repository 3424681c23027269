"""One sheet of a workbook as a table, made from the cells that hold something.

openpyxl's worksheets build every cell of a merged or linked range, and its read-only ones know neither merged cells
nor hidden rows. So its parser is given the cells one by one.
"""

from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import IO, Any
from xml.etree.ElementTree import Element, iterparse

from fieldqa.documents.schedule import columns, limits, merges
from fieldqa.documents.schedule.grid import DATE, UNCALCULATED, Cell, Fault, Table, table_of
from fieldqa.documents.schedule.openpyxl_internals import CellParser
from fieldqa.documents.schedule.styles import FALSE, Style

NAMESPACE = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
ROW_TAG = f"{NAMESPACE}row"
FORMULA_TAG = f"{NAMESPACE}f"
MERGE_TAG = f"{NAMESPACE}mergeCell"


class Sheet:
    def __init__(self, texts: list[str], styles: list[Style], budget: limits.Budget) -> None:
        self._parser = CellParser(texts)
        self._last_row = 0
        self._styles = styles
        self._budget = budget
        self._filled: merges.Filled = {}
        self._hidden: set[int] = set()
        self._struck: set[tuple[int, int]] = set()
        self._notices: list[str] = []

    def read(self, xml: IO[bytes]) -> Table:
        ranges = []
        for _, element in iterparse(xml):
            if element.tag == ROW_TAG:
                self._add_row(element)
                element.clear()
            elif element.tag == MERGE_TAG:
                self._budget.ranges.spend()
                ranges.append(merges.range_of(element.attrib["ref"]))
        covered = merges.apply(self._filled, ranges, self._budget)
        struck = {number for number, _ in self._struck - covered}
        withdrawn = frozenset(self._filled.keys() & (self._hidden | struck))
        return table_of(self._rows())._replace(notices=self._notices, withdrawn=withdrawn)

    def _add_row(self, row: Element) -> None:
        number = int(float(row.get("r", self._last_row + 1)))
        if not 1 <= number <= merges.LAST_ROW:
            raise ValueError(f"A sheet has no row {number}.")
        self._last_row = number
        self._parser.start_row(number)
        if row.get("hidden", "") not in FALSE:
            self._hidden.add(number)
        for element in row:
            parsed = self._parser.parse(element)
            if parsed.value is not None:
                style = self._styles[parsed.style_index]
                cell = _cell(parsed.value, parsed.kind, style)
                self._add_cell(parsed.row, parsed.column_index, cell, struck=style.struck)
            # A formula that gives text may give none.
            elif element.find(FORMULA_TAG) is not None and parsed.kind != "str":
                self._add_cell(parsed.row, parsed.column_index, UNCALCULATED, struck=False)

    def _add_cell(self, number: int, index: int, cell: Cell, *, struck: bool) -> None:
        # Counted with its spaces, since stripping them takes time too.
        self._budget.hold(number, index, cell)
        if isinstance(cell, str):
            cell = cell.strip()
        if cell == "":
            return
        if struck:
            self._struck.add((number, index))
        if index < limits.MOST_COLUMNS:
            self._filled.setdefault(number, {})[index] = cell
        elif not self._notices:
            self._notices.append(
                f"Only the first {limits.MOST_COLUMNS} columns are read, so row {number}, "
                f"column {columns.letter(index)} was passed over."
            )
        if len(self._filled) > limits.MOST_LINES:
            raise limits.refusal(limits.TOO_MANY_ROWS)

    def _rows(self) -> Iterator[tuple[int, list[Cell]]]:
        """Yield the rows at one width, so that a column without a heading is still a column."""
        width = 1 + max((max(cells) for cells in self._filled.values() if cells), default=0)
        for number, cells in sorted(self._filled.items()):
            row: list[Cell] = [""] * width
            for index, cell in cells.items():
                row[index] = cell
            if cells:
                yield number, row


def _cell(value: Any, kind: str, style: Style) -> Cell:
    if isinstance(value, date | time | timedelta) or (kind == "n" and style.is_date):
        return DATE
    if kind == "e":
        return Fault(f"The cell shows the error {limits.shortened(value, 40)}.")
    if kind != "n":
        return str(value)
    return f"{value!r} {style.unit}" if style.unit else value
