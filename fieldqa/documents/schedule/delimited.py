"""From CSV, TSV or pasted text to a table, a row at a time."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from fieldqa.documents.schedule import columns, limits
from fieldqa.documents.schedule.grid import Cell, Table, table_of
from fieldqa.documents.schedule.limits import MOST_COLUMNS, refusal

SPACES = "  "
DELIMITERS = ("\t", ";", ",", "|", SPACES)
# Besides the usual ones, these end a line of text that was copied from a document.
BREAKS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"
LONGEST_LINE = 1_000_000
LONG_LINE = re.compile(rf"(?<![^\r\n])[^\r\n]{{{LONGEST_LINE + 1}}}")
# The delimiter is chosen from this many characters.
SAMPLE = 20_000

# A row's number, and its cells.
Record = tuple[int, list[str]]


def read(text: str) -> Table:
    if LONG_LINE.search(text):
        raise refusal(f"This file has a line of over {LONGEST_LINE:,} characters. Delete the columns that are unused.")
    sample = _sample(text)
    delimiter = max(DELIMITERS, key=lambda each: _score(sample, each))
    try:
        table = _split(text, delimiter)
    except csv.Error as error:
        raise refusal(f"This cannot be read as a table: {error}.") from None
    return table._replace(delimited=delimiter in ",;")


def _sample(text: str) -> str:
    """Return the start of the text, from the first line that holds something."""
    first = len(text) - len(text.lstrip(' \t\r\n,;|"'))
    start = max(text.rfind("\n", 0, first), text.rfind("\r", 0, first)) + 1
    return text[start : start + SAMPLE]


def _score(sample: str, delimiter: str) -> int:
    try:
        rows = [row for _, row in _records(sample, delimiter, quoted=True)]
    except csv.Error:
        rows = [row for _, row in _records(sample, delimiter, quoted=False)]
    return max(columns.best_score(rows), columns.score_down(rows))


def _split(text: str, delimiter: str) -> Table:
    """Read quotes as CSV quoting, or as plain text if that fails, as it does where they stand for inches."""
    with suppress(csv.Error):
        return _table(_records(text, delimiter, quoted=True))
    return _table(_records(text, delimiter, quoted=False))


def _records(text: str, delimiter: str, *, quoted: bool) -> Iterator[Record]:
    """Yield the rows that hold something, each with its number."""
    rows: Iterable[list[str]]
    if delimiter == SPACES:
        for mark in BREAKS:
            text = text.replace(mark, "\n")
        lines = map(str.strip, io.StringIO(text, newline=""))
        rows = (re.split(" {2,}", line) if line else [] for line in lines)
    elif quoted:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)
    else:
        rows = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, quoting=csv.QUOTE_NONE)
    return ((number, row) for number, row in enumerate(rows, 1) if row and "".join(row).strip())


def _table(records: Iterable[Record]) -> Table:
    budget = limits.Budget()
    lines = limits.Quota(limits.MOST_LINES, limits.TOO_MANY_ROWS)
    filled = []
    for number, texts in records:
        lines.spend()
        if len(texts) > MOST_COLUMNS and any(map(str.strip, texts[MOST_COLUMNS:])):
            raise refusal(f"Row {number} has over {MOST_COLUMNS} columns. Delete the columns that are unused.")
        row: list[Cell] = [text and _unguarded(text) for text in texts[:MOST_COLUMNS]]
        for index, cell in enumerate(row):
            if cell:
                budget.hold(number, index, cell)
        filled.append((number, row))
    table = table_of(filled)
    budget.search(table.rows)
    return table


def _unguarded(text: str) -> str:
    """Remove what keeps a spreadsheet from reading text as a formula or a date: an apostrophe, or `="3/16"`."""
    text = text.strip()
    if text.startswith("=") and (wrapped := re.fullmatch(r'="(.*)"', text)):
        return wrapped[1]
    if text.startswith(("'=", "'+", "'-", "'@", "''")):
        return text[1:]
    return text
