"""A schedule costs in proportion to the cells that hold something, or is refused with the limit that it passes."""

import itertools
import struct
import tracemalloc
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from fieldqa.documents.schedule import limits, lines, tables
from fieldqa.engine import Invalid
from tests.documents import costly_schedules as costly
from tests.documents.costly_schedules import COSTLY, MB, merged, row, rows, sheet, xlsx
from tests.documents.schedules import CLEAN, changed, delimited, read, zones

pytestmark = pytest.mark.sweep


@contextmanager
def memory_under(megabytes):
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < megabytes * MB
    finally:
        tracemalloc.stop()


def refusal(content):
    with pytest.raises(Invalid) as caught:
        read(content)
    return caught.value.fields["file"]


@pytest.mark.parametrize(
    ("build", "megabytes"),
    [
        (costly.whole_columns_merged, 2),
        (lambda: xlsx(sheet(rows(CLEAN), after=merged(["P:Q", "9:1048576"]))), 2),
        (lambda: costly.blank_lines(3 * MB), 20),
        (lambda: costly.blank_lines(100_000, b",,,,\r\n"), 5),
        (lambda: costly.blank_lines(100_000, b'""\n'), 5),
        (costly.far_corner, 2),
        (costly.ranges_over_everything, 2),
        (costly.many_sheets, 5),
        (lambda: costly.hidden_sheet(200), 2),
        (lambda: costly.thousands_of_merges(2000), 5),
        (lambda: costly.empty_styled_cells(200), 5),
        (lambda: costly.many_styles(10_000), 10),
    ],
)
def test_what_holds_nothing_changes_nothing_and_costs_little(build, megabytes):
    content, expected = build(), zones(delimited(CLEAN))
    with memory_under(megabytes):
        assert zones(content) == expected


def test_rows_keep_their_numbers_across_blank_lines():
    (fault,) = read(costly.blank_lines(200_000, table=changed(4, "Gauge", "thick"))).faults
    assert fault.startswith("Row 200004, column C")


def test_a_value_merged_to_the_last_row_applies_to_the_rows_there_are():
    content = xlsx(sheet(rows(changed(4, "Method", "LRFD")), after=merged(["L2:L1048576"])))
    assert zones(content) == zones(delimited(CLEAN))
    assert len(tables.read(content).rows) == len(CLEAN)


def test_a_cell_beyond_the_last_column_is_named():
    (notice,) = read(costly.far_corner()).notices
    assert notice == "Only the first 200 columns are read, so row 1048576, column XFD was passed over."


@pytest.mark.parametrize(("code", "cell"), [("0 &quot;mm&quot;", "6 mm"), ("#,##0;(#,##0);&quot;-&quot;", 6)])
def test_a_format_gives_a_unit_but_its_dash_for_zero_is_none(code, cell):
    formats = f'<numFmt numFmtId="200" formatCode="{code}"/>'
    content = xlsx(sheet(row('<c s="1"><v>6</v></c>')), formats=formats, styles='<xf numFmtId="200"/>')
    assert tables.read(content).rows == [[cell]]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("past the size", "at most 10 MB"),
        ("past the line length", "line of over 1,000,000 characters"),
        ("past the rows", "at most 5,000 rows"),
        ("past the filled cells", "over 300,000 cells"),
        ("past the cell length", "Row 5, column A has over 32,767 characters"),
        ("past the merged ranges", "over 100,000 merged ranges"),
        ("past the sheets", "over 250 sheets"),
        ("past the parts", "over 20,000 parts"),
        ("past the items in sheets", "over 1,500,000 items"),
        ("past the items in styles", "over 300,000 items"),
        ("past the formatted pieces", "over 50,000 formatted pieces"),
        ("past the number formats", "over 5,000 number formats"),
        ("line of values", "Row 5 has over 200 columns"),
        ("unreadable cells", "Over 10,000 values cannot be read"),
        ("json of empty objects", "over 500,000 values"),
        ("overlapping merges", "over 2,400,000 cells"),
        ("one string in every cell", "over 10 MB of text"),
        ("zip bomb", "unpacks to over 60 MB"),
        ("entities", "damaged"),
        ("long namespace", "damaged"),
    ],
)
def test_a_file_past_a_limit_is_refused_with_the_cause(name, cause):
    assert cause in refusal(COSTLY[name]())


@pytest.mark.parametrize(
    "table",
    [[CLEAN[0], *costly.zone_rows(40)], [*CLEAN, *([f"Remark {number} is of some kind"] for number in range(15))]],
    ids=["in its rows", "in its notes"],
)
def test_a_table_that_takes_too_long_is_refused(table, monkeypatch):
    """Each look at the clock finds it a second later."""
    monkeypatch.setattr(lines, "time", SimpleNamespace(thread_time=itertools.count().__next__))
    assert len(read(delimited(CLEAN)).zones) == 3
    assert f"takes over {limits.MOST_SECONDS} seconds" in refusal(delimited(table, "\t"))


def test_a_note_of_nothing_but_digits_holds_no_fact():
    (note,) = read(costly.note_of_digits()).notes
    assert not note.may_apply


def test_too_much_text_among_the_headings_is_refused():
    assert "over 500,000 characters" in refusal(delimited([*CLEAN, *[["x" * 30_000]] * 17]))


def test_one_huge_text_is_refused():
    assert "single text of over 1 MB" in refusal(costly.one_string_in_every_cell(length=2 * MB, count=1))


def test_a_part_is_not_unpacked_beyond_the_size_that_it_declares():
    content = bytearray(xlsx(sheet(rows(CLEAN) + " " * 30 * MB)))
    # The sheet is the directory's first entry.
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, 1000)
    with memory_under(2):
        assert "damaged" in refusal(bytes(content))


def test_a_part_counts_for_each_sheet_that_names_it():
    link = f'<Relationship Id="s#" Type="{costly.OFFICE}/worksheet" Target="worksheets/sheet1.xml"/>'
    links = "".join(link.replace("#", str(number)) for number in range(1, 42))
    parts = {"xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>"}
    content = xlsx(sheet(("<row/>" + " " * 500_000) * 4), *[""] * 40, parts=parts)
    assert "unpacks to over 60 MB" in refusal(content)


@pytest.mark.parametrize("text", ["²" * 16_000, costly.LIGATURE * 190], ids=["as typed", "spelled out"])
def test_a_long_value_is_named_without_being_repeated(text):
    (fault,) = read(delimited(changed(2, "Steel", text))).faults
    assert fault == f"Row 2, column G “Steel”: “{text[:20]}…” has over 200 characters. Shorten it."
