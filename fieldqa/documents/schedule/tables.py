"""From a file or pasted text to rows of cells."""

import re

import charset_normalizer

from fieldqa.documents.schedule import delimited, workbook
from fieldqa.documents.schedule.grid import DATE as DATE
from fieldqa.documents.schedule.grid import UNCALCULATED as UNCALCULATED
from fieldqa.documents.schedule.grid import Cell as Cell
from fieldqa.documents.schedule.grid import Fault as Fault
from fieldqa.documents.schedule.grid import Table as Table
from fieldqa.documents.schedule.limits import MOST_BYTES as MOST_BYTES
from fieldqa.documents.schedule.limits import MOST_COLUMNS as MOST_COLUMNS
from fieldqa.documents.schedule.limits import MOST_LINES as MOST_LINES
from fieldqa.documents.schedule.limits import MOST_ROWS as MOST_ROWS
from fieldqa.documents.schedule.limits import MOST_UNPACKED as MOST_UNPACKED
from fieldqa.documents.schedule.limits import TOO_LARGE as TOO_LARGE
from fieldqa.documents.schedule.limits import refusal


def read(content: bytes) -> Table:
    if len(content) > MOST_BYTES:
        raise refusal(TOO_LARGE)
    if content.startswith(b"PK\x03\x04"):
        return workbook.read(content)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise refusal(
            "This is an old .xls file, a protected workbook or a PDF. Save it as .xlsx or CSV, or paste the table."
        )
    text, notices = decode(content)
    return delimited.read(text)._replace(notices=notices)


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
                raise refusal(f"Line {line} is neither UTF-8 nor Windows-1252. Save the file as “CSV UTF-8”.") from None
    if "\0" in text:
        raise refusal("This is not a CSV, TSV or XLSX file.")
    return text.lstrip("\ufeff").removesuffix("\x1a"), notices
