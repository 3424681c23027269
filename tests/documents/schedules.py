"""One schedule, and the ways in which people save it."""

import csv
import io

import openpyxl

from fieldqa.documents.schedule import reading, tables
from fieldqa.engine import dump_design

HEADER = (
    "Zone|Deck|Gauge|Deck Fu (ksi)|Span (ft)|Flange|Steel|Frame fastener|Pattern|Sidelap|Sidelap spacing (in)|Method|"
    "Wind shear (plf)|Area (ft2)|Uplift (psf)"
)
CLEAN = [
    line.split("|")
    for line in (
        HEADER,
        "Middle|B|22|65|6|0.25|A36|X-HSN 24|36/4|S-SLC 02|24|ASD|300|9000|20",
        "Edge|B|20|65|6|0.1875 to 0.375|A36|X-HSN 24|36/7|S-SLC 02|12|ASD|600|2500|30",
        "Cañón|B|18|65|5.5|0.375 to 0.75|A992|X-ENP-19|36/9|S-SLC 02|6|ASD|1250|800|45",
    )
]
TYPED = [
    line.split("|")
    for line in (
        "Deck fastening",
        "",
        "MARK|Deck type|Ga.|Deck grade|Joist spacing|Top chord|Support steel|Pin|Fastener pattern|Sidelap connector|"
        "Sidelap spacing|Design method|Wind shear|Area|Net uplift",
        'Middle|1.5B|22GA.|Grade 50|6\'-0"|¼"|a36|hsn 24|36/4 (914/4)|SLC02|24" o.c.|asd|300 lb/ft|9,000 sf|20psf',
        "",
        " Edge|b|20 ga|Gr. 50|6’|3/16 - 3/8|ASTM A36|Hilti X-HSN24|36/7|s-slc 02|@ 12|ASD|600 plf|2500|30",
        'Cañón|B|18|50|5’ 6”|3/8" to 3/4"|A992|X-ENP-19 L15|36/9|S-SLC 02 M HWH|6 in|ASD|1,250 plf|800|45 psf',
        "Total|||||||||||||12,300|",
        "Notes: see the general notes",
    )
]


def delimited(rows, delimiter=",", encoding="utf-8", end="\r\n"):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator=end).writerows(rows)
    return out.getvalue().encode(encoding)


def workbook(rows, merge=(), cover=False, hidden=None, struck=None):
    book, out = openpyxl.Workbook(), io.BytesIO()
    if cover:
        book.active.append(["Issued for construction"])
    sheet = book.create_sheet("Schedule") if cover else book.active
    for row in rows:
        sheet.append(row)
    for cells in merge:
        sheet.merge_cells(cells)
    if hidden:
        sheet.row_dimensions[hidden].hidden = True
    if struck:
        sheet[struck].font = openpyxl.styles.Font(strike=True)
    book.save(out)
    return out.getvalue()


def changed(row, column, value, rows=CLEAN):
    """`row` counts from 1, as a spreadsheet does. `column` is the start of a heading."""
    index = next(index for index, heading in enumerate(CLEAN[0]) if heading.startswith(column))
    return [[*cells[:index], value, *cells[index + 1 :]] if n == row else cells for n, cells in enumerate(rows, 1)]


def read(content, **options):
    return reading.read(tables.read(content), **options)


def zones(content, **options):
    schedule = read(content, **options)
    assert schedule.faults == []
    return {zone.name: (dump_design(zone.design), zone.details) for zone in schedule.zones}
