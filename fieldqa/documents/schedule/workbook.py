"""From an XLSX file to the table in the sheet that holds its schedule."""

import warnings
from collections.abc import Iterator

from fieldqa.documents.schedule import columns, limits, openpyxl_internals, styles
from fieldqa.documents.schedule.grid import Table
from fieldqa.documents.schedule.limits import refusal
from fieldqa.documents.schedule.package import Package
from fieldqa.documents.schedule.sheet import Sheet
from fieldqa.engine import Invalid

MOST_SHEETS = 250
# Excel allows 31 characters.
LONGEST_NAME = 100


def read(content: bytes) -> Table:
    openpyxl_internals.require()
    try:
        with warnings.catch_warnings(action="ignore"):
            return _schedule(_visible_sheets(content))
    except Invalid:
        raise
    except Exception:  # openpyxl raises many kinds of error for a damaged file.
        raise refusal("This is not an XLSX workbook, or it is damaged.") from None


def _visible_sheets(content: bytes) -> Iterator[tuple[str, Table]]:
    """Yield each visible sheet with its name. Hidden sheets, pictures, comments and links are never opened."""
    package = Package(content)
    book = openpyxl_internals.Book(package)
    if book.sheet_count > MOST_SHEETS:
        raise refusal(f"This workbook has over {MOST_SHEETS} sheets. {limits.ALONE}")
    texts = book.shared_texts()
    known_styles = styles.read(package)
    budget = limits.Budget()
    for name, part in book.visible_sheets():
        table = Sheet(texts, known_styles, budget).read(package.open(part))
        budget.search(table.rows)
        yield limits.shortened(name, LONGEST_NAME), table


def _schedule(sheets: Iterator[tuple[str, Table]]) -> Table:
    """Return the sheet with known headings, or else the longest. Only the best so far is kept in memory."""
    names, found = [], []
    best, best_name, best_rank = Table([], []), "", (False, -1)
    for name, table in sheets:
        names.append(name)
        is_known = max(columns.best_score(table.rows), columns.score_down(table.rows)) >= columns.LEAST_KNOWN
        if is_known:
            found.append(name)
        rank = (is_known, len(table.rows))
        if rank > best_rank:
            best, best_name, best_rank = table, name, rank
    if len(found) > 1:
        raise refusal(f"Several sheets hold a schedule: {', '.join(found)}. Hide all but one, or paste its table.")
    if len(names) > 1:
        best.notices.insert(0, f"Read from the sheet “{best_name}”.")
    return best
