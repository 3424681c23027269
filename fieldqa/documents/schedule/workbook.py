"""From an XLSX file to the table in the sheet that holds its schedule."""

import io
import warnings
from collections.abc import Iterator

from openpyxl.reader.excel import ExcelReader

from fieldqa.documents.schedule import columns, limits, styles
from fieldqa.documents.schedule.grid import Table
from fieldqa.documents.schedule.limits import refusal
from fieldqa.documents.schedule.package import Package
from fieldqa.documents.schedule.sheet import Sheet
from fieldqa.engine import Invalid

MOST_SHEETS = 250
# Excel allows 31 characters.
LONGEST_NAME = 100


def read(content: bytes) -> Table:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _schedule(_visible_sheets(content))
    except Invalid:
        raise
    except Exception:  # openpyxl raises many kinds of error for a damaged file.
        raise refusal("This is not an XLSX workbook, or it is damaged.") from None


def _visible_sheets(content: bytes) -> Iterator[tuple[str, Table]]:
    """Each with its name. Hidden sheets, pictures, comments and links are never opened."""
    package = Package(content)
    book = ExcelReader(io.BytesIO(content), keep_links=False)
    book.archive = package
    book.read_manifest()
    book.read_workbook()
    if len(book.parser.sheets) > MOST_SHEETS:
        raise refusal(f"This workbook has over {MOST_SHEETS} sheets. {limits.ALONE}")
    book.read_strings()
    known_styles = styles.read(package)
    allowance = limits.Allowance()
    for sheet, link in book.parser.find_sheets():
        if sheet.state == "visible" and link.target in package.parts and "chartsheet" not in link.Type:
            table = Sheet(book.shared_strings, known_styles, allowance).read(package.open(link.target))
            allowance.search(table.rows)
            yield limits.shortened(sheet.name, LONGEST_NAME), table


def _schedule(sheets: Iterator[tuple[str, Table]]) -> Table:
    """The sheet with known headings, or else the longest. Only the best so far is kept."""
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
