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

from fieldqa.documents.schedule import openpyxl_internals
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
    """Yield the CSV. It begins with a byte-order mark, without which Excel takes UTF-8 for Windows-1252."""
    yield "\ufeff".encode()
    rest = iter(lines)
    while batch := list(islice(rest, 500)):
        out = io.StringIO()
        # Where a spreadsheet splits on semicolons, quotes keep what follows one from becoming a cell of its own.
        plain_writer = csv.writer(out)
        quoting_writer = csv.writer(out, quoting=csv.QUOTE_ALL)
        for line in batch:
            texts = [_guarded(cell) for cell in line]
            if any(";" in text or "\t" in text for text in texts):
                quoting_writer.writerow(texts)
            else:
                plain_writer.writerow(texts)
        yield out.getvalue().encode()


def _cell(sheet: Any, value: str | float | None, *, bold: bool = False) -> Any:
    # openpyxl writes 16 digits, so a number that needs 17 goes in as text.
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        value = exact(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.data_type = "s"
    cell.number_format = "@"
    if bold:
        cell.font = Font(bold=True)
    return cell


def _new_sheet(book: Any, header: Line) -> Any:
    sheet = book.create_sheet()
    sheet.freeze_panes = "A2"
    for index, title in enumerate(header, 1):
        column = sheet.column_dimensions[get_column_letter(index)]
        column.width = max(14, len(str(title)) + 3)
        # What is typed in later stays text too, so that 3/16 does not become a date.
        column.number_format = "@"
    sheet.append([_cell(sheet, title, bold=True) for title in header])
    return sheet


def _fill(book: Any, lines: Iterator[Line]) -> None:
    header = next(lines)
    sheet = _new_sheet(book, header)
    for count, line in enumerate(lines):
        if count and count % ROWS_PER_SHEET == 0:
            sheet = _new_sheet(book, header)
        sheet.append([_cell(sheet, value) for value in line])


def as_xlsx(lines: Iterable[Line]) -> Iterator[bytes]:
    """Yield the workbook. Rows go to a temporary file first, since the format needs them all before its first byte."""
    book = openpyxl.Workbook(write_only=True)
    with tempfile.TemporaryFile() as file:
        try:
            _fill(book, iter(lines))
            book.save(file)
        except Exception:
            openpyxl_internals.discard(book)
            raise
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
