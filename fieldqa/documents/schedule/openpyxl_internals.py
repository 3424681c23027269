"""Every use of openpyxl's private parts. `pyproject.toml` gives openpyxl an upper bound for their sake.

Its public `load_workbook` cannot be held to a budget, so a workbook is read with the pieces behind that function.
They are imported only when an XLSX file is read, so a release that renames one breaks nothing else.
"""

import io
import logging
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring

import openpyxl

from fieldqa.documents.schedule.limits import refusal
from fieldqa.documents.schedule.package import Package

log = logging.getLogger(__name__)


class Book:
    """A workbook's list of sheets and its shared texts, read through a `Package`."""

    def __init__(self, package: Package) -> None:
        from openpyxl.reader.excel import ExcelReader

        # The reader is opened on an empty archive, so that it has no way to the file but the package and its limits.
        self._reader = ExcelReader(io.BytesIO(_zipped({})), keep_links=False)
        self._reader.archive = package
        self._reader.read_manifest()
        self._reader.read_workbook()
        self._parts = package.parts
        self.sheet_count = len(self._reader.parser.sheets)

    def shared_texts(self) -> list[str]:
        self._reader.read_strings()
        texts: list[str] = self._reader.shared_strings
        return texts

    def visible_sheets(self) -> Iterator[tuple[str, str]]:
        """Yield the name of each visible sheet of cells, and the part of the package that holds it."""
        for sheet, link in self._reader.parser.find_sheets():
            if sheet.state == "visible" and link.target in self._parts and "chartsheet" not in link.Type:
                yield sheet.name, link.target


class ParsedCell(NamedTuple):
    row: int
    column_index: int
    value: Any
    # The cell's type as XLSX names it: `n` for a number, `e` for an error, `str` for a formula's text, and so on.
    kind: str
    style_index: int


class CellParser:
    """Reads the cells of one sheet from their XML elements. A cell with no address follows the one before it."""

    def __init__(self, shared_texts: list[str]) -> None:
        from openpyxl.worksheet._reader import WorkSheetParser

        self._parser = WorkSheetParser(None, shared_texts, data_only=True)

    def start_row(self, number: int) -> None:
        self._parser.row_counter = number
        self._parser.col_counter = 0

    def parse(self, element: Element) -> ParsedCell:
        cell = self._parser.parse_cell(element)
        return ParsedCell(cell["row"], cell["column"] - 1, cell["value"], cell["data_type"], cell["style_id"] or 0)


@cache
def require() -> None:
    """Refuse to read XLSX files unless the installed openpyxl reads a sample rightly. Only a success is cached.

    Without this, a renamed method would have every workbook called damaged, and a renamed counter would misplace cells.
    """
    try:
        _check_sample()
    except Exception:  # A change in openpyxl can raise any kind of error.
        log.exception("FieldQA cannot read XLSX files with openpyxl %s", openpyxl.__version__)
        raise refusal(
            f"XLSX files cannot be read with the installed openpyxl {openpyxl.__version__}. Save the schedule as CSV "
            "or paste its table, and ask the administrator to install openpyxl 3.1.5."
        ) from None


def _check_sample() -> None:
    package = Package(_zipped(_SAMPLE))
    book = Book(package)
    parser = CellParser(book.shared_texts())
    ((name, part),) = book.visible_sheets()
    cells: list[ParsedCell] = []
    for number, row in enumerate(fromstring(package.read(part)), 5):
        parser.start_row(number)
        cells.extend(map(parser.parse, row))
    expected = [ParsedCell(5, 0, "Zone", "s", 0), ParsedCell(6, 0, 20, "n", 1)]
    if (book.sheet_count, name, cells) != (1, "Roof", expected):
        raise ValueError(f"The sample was read as sheet {name!r} of {book.sheet_count}, with {cells}")


def _zipped(parts: dict[str, str]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return out.getvalue()


_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_SAMPLE = {
    "[Content_Types].xml": f"""<Types xmlns="{_SCHEMAS}/package/2006/content-types">
        <Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>
        <Override PartName="/xl/texts.xml" ContentType="{_TYPE}.sharedStrings+xml"/></Types>""",
    "xl/workbook.xml": f"""<workbook {_MAIN} xmlns:r="{_SCHEMAS}/officeDocument/2006/relationships">
        <sheets><sheet name="Roof" sheetId="1" r:id="roof"/></sheets></workbook>""",
    "xl/_rels/workbook.xml.rels": f"""<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">
        <Relationship Id="roof" Target="roof.xml" Type="{_SCHEMAS}/officeDocument/2006/relationships/worksheet"/>
        </Relationships>""",
    "xl/texts.xml": f"<sst {_MAIN}><si><t>Zone</t></si></sst>",
    "xl/roof.xml": f"""<sheetData {_MAIN}>
        <row><c t="s"><v>0</v></c></row><row><c s="1"><f>4*5</f><v>20</v></c></row></sheetData>""",
}


def discard(book: Any) -> None:
    """Delete the temporary files of a workbook whose writing failed. openpyxl would keep them until the process ends.

    It has no public way to do this. If its private one changes, the files stay and nothing else is harmed.
    """
    for sheet in book.worksheets:
        with suppress(Exception):
            sheet.close()
        with suppress(Exception):
            sheet._writer.close()
        with suppress(Exception):
            sheet._writer.cleanup()
