"""What a cell's style says about its value. openpyxl would build every font, fill and border as well."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

from fieldqa.documents.schedule.limits import ALONE, refusal
from fieldqa.documents.schedule.package import Package

STYLES_PART = "xl/styles.xml"
# Excel allows about 250 formats, of 255 characters.
MOST_FORMATS = 5000
LONGEST_FORMAT = 500
FALSE = ("", "0", "f", "false")


class Style(NamedTuple):
    is_date: bool = False
    # A format such as 0 "mm" shows a unit that the stored number lacks.
    unit: str = ""
    struck: bool = False


def read(package: Package) -> list[Style]:
    if STYLES_PART not in package.parts:
        return [Style()]
    root = fromstring(package.read(STYLES_PART))
    codes = {int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in root.iterfind("{*}numFmts/*")}
    if len(codes) > MOST_FORMATS or any(len(code) > LONGEST_FORMAT for code in codes.values()):
        raise refusal(
            f"This workbook has over {MOST_FORMATS:,} number formats, or one of over {LONGEST_FORMAT} characters. "
            f"{ALONE}"
        )
    formats = {number: _format(code) for number, code in (BUILTIN_FORMATS | codes).items()}
    struck = {index for index, font in enumerate(root.iterfind("{*}fonts/*")) if _strikes(font)}
    styles = []
    for each in root.iterfind("{*}cellXfs/*"):
        shown = formats.get(int(each.get("numFmtId", 0)), Style())
        styles.append(shown._replace(struck=int(each.get("fontId", 0)) in struck))
    return styles or [Style()]


def _format(code: str) -> Style:
    # Excel's comma style shows zero as "-", which is no unit.
    quoted = re.search(r'"([^"\d]+)"', code.replace('"-"', ""))
    return Style(is_date_format(code), quoted[1].strip() if quoted else "")


def _strikes(font: Element) -> bool:
    return any(mark.get("val", "1") not in FALSE for mark in font.iterfind("{*}strike"))
