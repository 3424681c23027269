"""Files within 10 MB that would cost a careless reader gigabytes or minutes. Most hold the clean schedule."""

import io
import json
import zipfile
from functools import partial

from openpyxl.utils import get_column_letter

from tests.documents.schedules import CLEAN, changed, delimited

MB = 1_000_000
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
PACKAGE = "http://schemas.openxmlformats.org/package/2006"
TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
WHOLE_SHEET = "A1:XFD1048576"
# One character that is spelled out as 18.
LIGATURE = "\ufdfa"


def text_cell(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def row(cells, number=None):
    if number:
        return f'<row r="{number}">{cells}</row>'
    return f"<row>{cells}</row>"


def rows(table):
    return "".join(row("".join(map(text_cell, cells))) for cells in table)


def sheet(data, before="", after=""):
    return f"<worksheet {MAIN}>{before}<sheetData>{data}</sheetData>{after}</worksheet>"


def merged(ranges):
    return "<mergeCells>" + "".join(f'<mergeCell ref="{each}"/>' for each in ranges) + "</mergeCells>"


def xlsx(*sheets, hidden=(), strings="", formats="", fonts="", styles="", parts=None):
    """A workbook from XML. The first of `fonts` and of `styles` has the number 1. `hidden` are further sheets."""
    listed, links, files = "", "", {}
    for number, xml in enumerate([*sheets, *hidden], 1):
        state = "visible" if number <= len(sheets) else "hidden"
        listed += f'<sheet name="S{number}" sheetId="{number}" state="{state}" r:id="s{number}"/>'
        links += f'<Relationship Id="s{number}" Type="{OFFICE}/worksheet" Target="worksheets/sheet{number}.xml"/>'
        files[f"xl/worksheets/sheet{number}.xml"] = xml
    files["[Content_Types].xml"] = (
        f'<Types xmlns="{PACKAGE}/content-types">'
        f'<Override PartName="/xl/workbook.xml" ContentType="{TYPE}.sheet.main+xml"/>'
        f'<Override PartName="/xl/sharedStrings.xml" ContentType="{TYPE}.sharedStrings+xml"/></Types>'
    )
    files["xl/workbook.xml"] = f'<workbook {MAIN} xmlns:r="{OFFICE}"><sheets>{listed}</sheets></workbook>'
    files["xl/_rels/workbook.xml.rels"] = f'<Relationships xmlns="{PACKAGE}/relationships">{links}</Relationships>'
    files["xl/sharedStrings.xml"] = f"<sst {MAIN}>{strings}</sst>"
    files["xl/styles.xml"] = (
        f"<styleSheet {MAIN}><numFmts>{formats}</numFmts><fonts><font/>{fonts}</fonts>"
        "<fills><fill><patternFill/></fill></fills><borders><border/></borders>"
        f"<cellXfs><xf/>{styles}</cellXfs></styleSheet>"
    )
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in (files | (parts or {})).items():
            archive.writestr(name, xml)
    return out.getvalue()


def zone_rows(count):
    return [[f"Zone {number}", *CLEAN[1][1:]] for number in range(count)]


def blank_lines(count=10 * MB, line=b"\n", table=CLEAN):
    """Half of them above the headings, and half above the last row."""
    gap = line * (count // 2)
    return gap + delimited(table[:-1]) + gap + delimited(table[-1:])


def lines_of_empty_quotes():
    return blank_lines(3 * MB, b'""\n')


def lines_of_commas(count=999_000):
    return delimited(CLEAN) + (b"," * count + b"\n") * (10 * MB // count)


def line_of_values(count=333_000):
    return delimited(CLEAN) + b"ab," * count


def row_over_many_lines(count=2 * MB):
    return delimited(CLEAN) + b'"a\n",' * count


def thousands_of_empty_columns(count=5000):
    return delimited([cells + [""] * 1900 for cells in [CLEAN[0], *zone_rows(count)]])


def blank_utf_16():
    return blank_lines(5 * MB).decode().encode("utf-16")


def full_of_notes():
    notes = ([f"{number} {index} is a remark of some kind" for index in range(44)] for number in range(5000))
    body = (cells + remarks for cells, remarks in zip(zone_rows(5000), notes, strict=True))
    return delimited([CLEAN[0] + ["Remark"] * 44, *body])


def unreadable_cells(count=5000):
    return delimited([CLEAN[0], *([f"{number}" + "-1" * 38] * 15 for number in range(count))])


def superscripts(count=300):
    """Looking for a fraction's stroke after each of them takes the square of their number."""
    long = "²" * 16_000
    body = (changed(2, "Steel", long + str(number))[1] for number in range(count))
    return delimited([[long], CLEAN[0], *[[f"Note {number}"] for number in range(60)], *body], "\t")


def long_titles():
    titles = [["Loads in mm, ASD " * 1900]] * 14
    return delimited([*titles, CLEAN[0], *zone_rows(5000)], "\t")


def titles_in_brackets():
    titles = [[f"{number} {index}" + "(a,b)" * 4 + ",_ " * 4 for index in range(200)] for number in range(58)]
    return delimited([*titles, *CLEAN], "\t")


def json_of_empty_objects():
    more = json.dumps({"loads": [{}] * 450})
    return delimited([[*CLEAN[0], "More as JSON"], *([*cells, more] for cells in zone_rows(5000))])


def json_of_unknown_keys(count=5000):
    more = json.dumps({f"k{number}": 0 for number in range(90)})
    return delimited([[*CLEAN[0], "More as JSON"], *([*cells, more] for cells in zone_rows(count))])


def whole_columns_merged(last=1_048_576):
    return xlsx(sheet(rows(CLEAN), after=merged([f"P1:Q{last}"])))


def thousands_of_merges(count=90_000):
    return xlsx(sheet(rows(CLEAN), after=merged(f"A{10 + each}:XFD{10 + each}" for each in range(count))))


def overlapping_merges(count=5000):
    ranges = (f"P1:P{1_000_000 + each}" for each in range(count))
    return xlsx(sheet(rows([CLEAN[0], *zone_rows(count)]), after=merged(ranges)))


def far_corner():
    return xlsx(sheet(rows(CLEAN) + row('<c r="XFD1048576"><v>1</v></c>', 1_048_576)))


def ranges_over_everything(cells=WHOLE_SHEET):
    before = f'<dimension ref="{WHOLE_SHEET}"/><cols><col min="1" max="16384" width="9"/></cols>'
    after = (
        f'<dataValidations><dataValidation sqref="{cells}"/></dataValidations>'
        f'<hyperlinks><hyperlink ref="{cells}" location="A1"/></hyperlinks>'
    )
    parts = {
        "xl/worksheets/_rels/sheet1.xml.rels": f'<Relationships xmlns="{PACKAGE}/relationships">'
        f'<Relationship Id="c" Type="{OFFICE}/comments" Target="../comments1.xml"/></Relationships>',
        "xl/comments1.xml": f"<comments {MAIN}><authors><author>A</author></authors><commentList>"
        f'<comment ref="{cells}" authorId="0"><text><t>Check</t></text></comment></commentList></comments>',
    }
    return xlsx(sheet(rows(CLEAN), before, after), parts=parts)


def many_sheets(count=249):
    return xlsx(sheet(rows(CLEAN)), *[sheet(row('<c r="GR6000"><v>1</v></c>', 6000))] * count)


def sheets_of_labels(count=10):
    labels = ([[f"{page} {number} {index}" for index in range(100)] for number in range(60)] for page in range(count))
    return xlsx(sheet(rows(CLEAN)), *(sheet(rows(each)) for each in labels))


def hidden_sheet(count=4000):
    return xlsx(sheet(rows(CLEAN)), hidden=[sheet(row("<c><v>1</v></c>" * 1000) * count)])


def hidden_rows(count=745_000):
    return xlsx(sheet(rows(CLEAN) + '<row hidden="1"/>' * count))


def empty_styled_cells(count=2450):
    letters = [get_column_letter(index) for index in range(1, 201)]
    template = row("".join(f'<c r="{letter}#" s="1"/>' for letter in letters), "#")
    empty = "".join(template.replace("#", str(number)) for number in range(5, 5 + count))
    return xlsx(sheet(rows(CLEAN) + empty), styles="<xf/>")


def bare_cells(count=1_499_000):
    return xlsx(sheet(rows(CLEAN) + row("<c/>" * count)))


def many_styles(count=59_000):
    return xlsx(sheet(rows(CLEAN)), styles='<xf numFmtId="0" fontId="0" fillId="0" xfId="0"/>' * count)


def many_shared_strings(count=749_000):
    return xlsx(sheet(rows(CLEAN)), strings="<si><t>A text that no cell uses 🔩</t></si>" * count)


def one_string_in_every_cell(length=32_000, count=5000):
    cells = row('<c t="s"><v>0</v></c>' * 15) * count
    return xlsx(sheet(rows(CLEAN) + cells), strings=f"<si><t>{'x' * length}</t></si>")


def one_huge_string():
    return one_string_in_every_cell(length=55 * MB)


def deep_nesting(count=1_499_000):
    return xlsx(sheet(rows(CLEAN), after="<a>" * count + "</a>" * count))


def empty_shared_strings(count=1_499_000):
    return xlsx(sheet(rows(CLEAN)), strings="<si/>" * count)


def one_string_of_many_runs(count=50_000):
    return xlsx(sheet(rows(CLEAN)), strings="<si>" + "<r><rPr><b/></rPr></r>" * count + "</si>")


def slow_number_formats(count=5000, length=500):
    codes = (f'<numFmt numFmtId="{200 + each}" formatCode="{"[" * length}"/>' for each in range(count))
    return xlsx(sheet(rows(CLEAN)), formats="".join(codes))


def many_views(count=299_000):
    book = (
        f'<workbook {MAIN} xmlns:r="{OFFICE}"><bookViews>{"<workbookView/>" * count}</bookViews>'
        '<sheets><sheet name="S1" sheetId="1" r:id="s1"/></sheets></workbook>'
    )
    return xlsx(sheet(rows(CLEAN)), parts={"xl/workbook.xml": book})


def full_sheet():
    numbers = "<c><v>1</v></c>" * 44
    body = "".join(row("".join(map(text_cell, cells)) + numbers) for cells in zone_rows(5000))
    return xlsx(sheet(rows([CLEAN[0] + ["Remark"] * 44]) + body))


def slow_cells(letter="²"):
    """Each is as long as a value may be, and each is different."""
    body = (
        [f"Zone {number}", *CLEAN[1][1:4], *[letter * 190 + str(number)] * 2, *CLEAN[1][6:]] for number in range(4990)
    )
    return delimited([CLEAN[0], *body])


def ligatures():
    """In columns that are not used, which are searched for loads."""
    remarks = ([f"{LIGATURE * 70}{number} {index}" for index in range(8)] for number in range(5000))
    body = (cells + more for cells, more in zip(zone_rows(5000), remarks, strict=True))
    return delimited([CLEAN[0] + ["Remark"] * 8, *body])


def remarks_of_clauses(count=5000):
    remarks = ([f"{number} {index};" + "a;" * 280 for index in range(3)] for number in range(count))
    body = (cells + more for cells, more in zip(zone_rows(count), remarks, strict=True))
    return delimited([CLEAN[0] + ["Remark"] * 3, *body], "\t")


def note_of_digits():
    return delimited([*CLEAN, ["Note: " + "".join(map(str, range(8000)))]], "\t")


def many_parts(count=19_990):
    return xlsx(sheet(rows(CLEAN)), parts={f"xl/media/{number}": "" for number in range(count)})


def zip_bomb(size=61 * 1024 * 1024):
    return xlsx(sheet(rows(CLEAN)), parts={"xl/media/zeros": bytes(size)})


def entities():
    return xlsx(f'<!DOCTYPE worksheet [<!ENTITY a "{"a" * 100_000}">]>' + sheet(rows([["&a;" * 1000]])))


def long_namespace():
    names = "".join(f"<n{number}/>" for number in range(50_000))
    return xlsx(sheet(rows(CLEAN), after=f'<a xmlns="{"n" * 500_000}">{names}</a>'))


COSTLY = {
    build.__name__.replace("_", " "): build
    for build in (
        blank_lines,
        lines_of_empty_quotes,
        lines_of_commas,
        line_of_values,
        row_over_many_lines,
        thousands_of_empty_columns,
        blank_utf_16,
        full_of_notes,
        unreadable_cells,
        superscripts,
        long_titles,
        titles_in_brackets,
        json_of_empty_objects,
        json_of_unknown_keys,
        whole_columns_merged,
        thousands_of_merges,
        overlapping_merges,
        far_corner,
        ranges_over_everything,
        many_sheets,
        sheets_of_labels,
        hidden_sheet,
        hidden_rows,
        empty_styled_cells,
        bare_cells,
        many_styles,
        many_shared_strings,
        one_string_in_every_cell,
        one_huge_string,
        deep_nesting,
        empty_shared_strings,
        one_string_of_many_runs,
        slow_number_formats,
        many_views,
        full_sheet,
        slow_cells,
        ligatures,
        remarks_of_clauses,
        note_of_digits,
        many_parts,
        zip_bomb,
        entities,
        long_namespace,
    )
} | {
    "slow cells of ligatures": partial(slow_cells, LIGATURE),
    "past the size": partial(blank_lines, 10 * 1024 * 1024),
    "past the line length": partial(lines_of_commas, 1_000_001),
    "past the rows": lambda: delimited([CLEAN[0], *zone_rows(5001)]),
    "past the filled cells": lambda: delimited([CLEAN[0], *[["a"] * 60] * 5000]),
    "past the cell length": partial(one_string_in_every_cell, 32_768),
    "past the searched text": partial(sheets_of_labels, 14),
    "past the merged ranges": partial(thousands_of_merges, 100_001),
    "past the sheets": partial(many_sheets, 250),
    "past the parts": partial(many_parts, 20_000),
    "past the items in sheets": partial(bare_cells, 1_500_000),
    "past the items in styles": partial(many_styles, 60_000),
    "past the formatted pieces": partial(one_string_of_many_runs, 50_001),
    "past the number formats": partial(slow_number_formats, 5001),
}
