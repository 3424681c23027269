"""Rows as CSV or XLSX, a piece at a time. Text stays text: no spreadsheet will run it as a formula."""

import csv
import io
import re
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from fieldqa.documents.schedule.cells import exact

Line = Sequence[str | float | None]
PIECE = 64 * 1024
# Excel's sheets end a little past this.
ROWS_PER_SHEET = 1_000_000


def _guarded(cell: str | float | None) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if re.match(r"[=+\-@'\t\r]", cell) else cell
    return "" if cell is None else exact(cell)


def as_csv(lines: Iterable[Line]) -> Iterator[bytes]:
    """With a byte-order mark, without which Excel takes UTF-8 for Windows-1252."""
    yield "\ufeff".encode()
    rest = iter(lines)
    while batch := list(islice(rest, 500)):
        out = io.StringIO()
        # Where a spreadsheet splits on semicolons, quotes keep what follows one from becoming a cell of its own.
        writers = (csv.writer(out), csv.writer(out, quoting=csv.QUOTE_ALL))
        for line in batch:
            texts = [_guarded(cell) for cell in line]
            writers[any(";" in text or "\t" in text for text in texts)].writerow(texts)
        yield out.getvalue().encode()


def _cell(sheet: Any, value: str | float | None, *, bold: bool = False) -> Any:
    # openpyxl writes 16 digits, so a number that needs 17 goes in as text.
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        value = exact(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.data_type, cell.number_format = "s", "@"
    if bold:
        cell.font = Font(bold=True)
    return cell


def as_xlsx(lines: Iterable[Line]) -> Iterator[bytes]:
    """Rows go to a temporary file as they come, since the format needs all of them before its first byte."""
    book, rest = openpyxl.Workbook(write_only=True), iter(lines)
    header = next(rest)

    def new_sheet() -> Any:
        sheet = book.create_sheet()
        sheet.freeze_panes = "A2"
        for index, title in enumerate(header, 1):
            column = sheet.column_dimensions[get_column_letter(index)]
            # What is typed in later stays text too, so that 3/16 does not become a date.
            column.width, column.number_format = max(14, len(str(title)) + 3), "@"
        sheet.append([_cell(sheet, title, bold=True) for title in header])
        return sheet

    sheet = new_sheet()
    for count, line in enumerate(rest):
        if count and count % ROWS_PER_SHEET == 0:
            sheet = new_sheet()
        sheet.append([_cell(sheet, value) for value in line])
    with tempfile.TemporaryFile() as file:
        book.save(file)
        file.seek(0)
        while piece := file.read(PIECE):
            yield piece


class Format(NamedTuple):
    write: Callable[[Iterable[Line]], Iterator[bytes]]
    media_type: str


FORMATS = {
    "csv": Format(as_csv, "text/csv"),
    "xlsx": Format(as_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}
