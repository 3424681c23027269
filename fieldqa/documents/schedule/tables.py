"""From a file or pasted text to rows of cells."""

import csv
import io
import re
import warnings
import zipfile
from datetime import date, time, timedelta
from typing import Any, NamedTuple

import charset_normalizer
import openpyxl

from fieldqa.documents.schedule import columns
from fieldqa.engine import Invalid

MOST_BYTES = 10 * 1024 * 1024
MOST_ROWS = 5000
TOO_LARGE = "A schedule may be at most 10 MB."
# Room for titles and notes around the rows that count.
MOST_LINES, MOST_COLUMNS = MOST_ROWS + 1000, 200
MOST_UNPACKED = 60 * 1024 * 1024


class Fault(NamedTuple):
    """A cell that has no usable value, and why."""

    cause: str


Cell = str | int | float | Fault
DATE = Fault("The spreadsheet has turned this into a date. Format the column as text and type the value again.")
UNCALCULATED = Fault("This formula has no stored value. Open the file in a spreadsheet program and save it again.")


class Table(NamedTuple):
    rows: list[list[Cell]]
    notices: list[str]
    # Commas and semicolons also occur inside values, so the count of cells in a row is worth checking.
    delimited: bool = False
    # The numbers of the rows that are hidden or struck through.
    withdrawn: frozenset[int] = frozenset()


def _refuse(message: str) -> Invalid:
    return Invalid({"file": message})


def read(content: bytes) -> Table:
    if len(content) > MOST_BYTES:
        raise _refuse(TOO_LARGE)
    if content.startswith(b"PK\x03\x04"):
        return _workbook(content)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise _refuse(
            "This is an old .xls file, a protected workbook or a PDF. Save it as .xlsx or CSV, or paste the table."
        )
    text, notices = decode(content)
    return _delimited(text, notices)


def decode(content: bytes) -> tuple[str, list[str]]:
    notices = []
    if b"\0" in content or content.startswith((b"\xff\xfe", b"\xfe\xff")):
        wide = charset_normalizer.from_bytes(
            content, threshold=1, cp_isolation=["utf_16", "utf_16_le", "utf_16_be", "utf_32", "utf_32_le", "utf_32_be"]
        ).best()
        text = str(wide) if wide else "\0"
    else:
        try:
            text = content.decode()
        except UnicodeDecodeError:
            text = content.decode("cp1252", "replace")
            notices.append("The file is not UTF-8, so it was read as Windows-1252. Check any accents in the names.")
            if found := re.search("\ufffd|[ÃÂ][\xa0-\xbf]|â€|[a-z][ƒŽ‚„†‡ˆ‰]", text):
                line = text.count("\n", 0, found.start()) + 1
                raise _refuse(f"Line {line} is neither UTF-8 nor Windows-1252. Save the file as “CSV UTF-8”.") from None
    if "\0" in text:
        raise _refuse("This is not a CSV, TSV or XLSX file.")
    return text.lstrip("\ufeff").removesuffix("\x1a"), notices


def _split(text: str, delimiter: str) -> list[list[Cell]]:
    """Quotes are the CSV kind unless that fails, as it does where they stand for inches."""
    if delimiter == "  ":
        return [list(re.split(r" {2,}", line.strip())) for line in text.splitlines()]
    try:
        return [
            list(row)
            for row in csv.reader(
                io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
            )
        ]
    except csv.Error:
        lines = re.split(r"\r\n|\r|\n", text)
        return [list(row) for row in csv.reader(lines, delimiter=delimiter, quoting=csv.QUOTE_NONE)]


def _delimited(text: str, notices: list[str]) -> Table:
    try:
        delimiter = max(("\t", ";", ",", "|", "  "), key=lambda each: columns.best_score(_split(text[:20_000], each)))
        rows = _split(text, delimiter)
    except csv.Error as error:
        raise _refuse(f"This cannot be read as a table: {error}.") from None
    if sum(1 for row in rows if any(row)) > MOST_LINES:
        raise _refuse(f"A schedule may have at most {MOST_ROWS:,} rows.")
    return Table([[_unguarded(str(cell)) for cell in row] for row in rows], notices, delimiter in ",;")


def _unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running text as a formula, or Excel's `="3/16"`."""
    text = text.strip()
    wrapped = re.fullmatch(r'="(.*)"', text)
    return wrapped[1] if wrapped else text[1:] if re.match(r"'[=+\-@']", text) else text


def _workbook(content: bytes) -> Table:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MOST_UNPACKED:
                raise _refuse("This workbook unpacks to over 60 MB. Copy the schedule into a workbook of its own.")
            has_formulas = any(
                re.search(rb"<(\w+:)?f[ >]", archive.read(name)) for name in archive.namelist() if "worksheets/" in name
            )
        with warnings.catch_warnings(action="ignore"):
            values = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
            formulas = openpyxl.load_workbook(io.BytesIO(content)) if has_formulas else values
        sheets = {
            sheet.title: _sheet(sheet, formulas[sheet.title])
            for sheet in values.worksheets
            if sheet.sheet_state == "visible"
        }
    except Invalid:
        raise
    except Exception:  # openpyxl raises many kinds of error for a damaged file.
        raise _refuse("This is not an XLSX workbook, or it is damaged.") from None
    found = [name for name, rows in sheets.items() if columns.best_score(rows) >= columns.LEAST_KNOWN]
    if len(found) > 1:
        raise _refuse(f"Several sheets hold a schedule: {', '.join(found)}. Hide all but one, or paste its table.")
    name = found[0] if found else max(sheets, key=lambda title: len(sheets[title]), default="")
    notices = [f"Read from the sheet “{name}”."] if len(sheets) > 1 else []
    return Table(sheets[name], notices, withdrawn=_withdrawn(values[name])) if name else Table([], [])


def _withdrawn(sheet: Any) -> frozenset[int]:
    hidden = (number for number, row in sheet.row_dimensions.items() if row.hidden)
    struck = (
        row for (row, _), cell in sheet._cells.items() if cell.value is not None and cell.has_style and cell.font.strike
    )
    return frozenset((*hidden, *struck))


def _sheet(sheet: Any, formulas: Any) -> list[list[Cell]]:
    if sheet.max_row > MOST_LINES and any(
        cell.value is not None for (row, _), cell in sheet._cells.items() if row > MOST_LINES
    ):
        raise _refuse(f"A schedule may have at most {MOST_ROWS:,} rows.")
    bounds = {"max_row": min(sheet.max_row, MOST_LINES), "max_col": min(sheet.max_column, MOST_COLUMNS)}
    rows = [
        [_cell(cell, formula) for cell, formula in zip(*pair, strict=True)]
        for pair in zip(sheet.iter_rows(**bounds), formulas.iter_rows(**bounds), strict=True)
    ]
    for merged in sheet.merged_cells.ranges:
        # A title or a note that is merged across the table stays one cell.
        across = range(
            merged.min_col - 1,
            min(merged.max_col if merged.max_col - merged.min_col < 3 else merged.min_col, bounds["max_col"]),
        )
        for row in rows[merged.min_row - 1 : merged.max_row]:
            for column in across:
                row[column] = rows[merged.min_row - 1][merged.min_col - 1]
    return rows


def _cell(cell: Any, formula: Any) -> Cell:
    value = cell.value
    if isinstance(value, date | time | timedelta):
        return DATE
    if cell.data_type == "e":
        return Fault(f"The cell shows the error {value}.")
    if value is None:
        return UNCALCULATED if formula.data_type == "f" and cell.data_type != "str" else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    # A format such as 0 "mm" shows a unit that the stored number lacks.
    unit = re.search(r'"\s*([^"\d]+?)\s*"', cell.number_format)
    return f"{value!r} {unit[1]}" if unit else value
