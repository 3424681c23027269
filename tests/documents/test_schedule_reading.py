import io
import unicodedata
import zipfile
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldqa.documents import spreadsheets
from fieldqa.documents.schedule import cells, writing
from fieldqa.engine import Invalid, check, dump_design, load_design
from fieldqa.engine.input.parse import Unreadable
from tests.designs import ENP, HSN
from tests.documents.schedules import CLEAN, TYPED, changed, delimited, read, workbook, zones
from tests.strategies import any_design

EXPECTED = zones(delimited(CLEAN))


def test_the_clean_schedule_gives_the_known_capacities():
    results = [check(zone.design).as_json() for zone in read(delimited(CLEAN)).zones]
    assert [round(result["cases"][0]["shear_capacity_plf"]) for result in results] == [355, 932, 2128]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(("delimiter", "end"), [(",", "\r\n"), (";", "\n"), ("\t", "\r")])
def test_text_files_as_people_save_them(encoding, delimiter, end):
    assert zones(delimited(TYPED, delimiter, encoding, end)) == EXPECTED


@pytest.mark.parametrize(
    "content",
    [
        delimited([CLEAN[0], *([cell.replace(".", ",") for cell in row] for row in CLEAN[1:])], ";"),
        delimited([[unicodedata.normalize("NFD", cell) for cell in row] for row in CLEAN]),
        delimited([*CLEAN, ["Total", "", "60", "195", "17.5", "", "", "", "", "", "42", "", "2150", "12300", "95"]]),
        workbook(TYPED, merge=["A1:N1"], cover=True),
        workbook(
            [
                [
                    float(cell) if cell[0].isdigit() and len(cell.split()) == 1 and "/" not in cell else cell
                    for cell in row
                ]
                for row in CLEAN
            ]
        ),
        workbook(changed(3, "Deck", None, changed(4, "Deck", None)), merge=["B2:B4"]),
    ],
    ids=["decimal commas", "separate accents", "totals", "later sheet", "numbers", "merged cells"],
)
def test_other_forms_of_the_same_schedule(content):
    assert zones(content) == EXPECTED


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (workbook(changed(3, "Flange", date(2026, 3, 16))), ("Row 3, column F “Flange”", "a date")),
        *(
            (delimited(changed(2, "Flange", mangled)), ("Row 2, column F “Flange”", "a date"))
            for mangled in ("4-Jan", "Mar-16", "1/4/2026", "2026-01-04", "16.03.2026")
        ),
        (delimited(changed(2, "Pattern", "Jul-36")), ("Row 2, column I", "a date")),
        (workbook(changed(2, "Span", "=2*3")), ("Row 2, column E", "formula")),
        (delimited(changed(2, "Span", "72")), ("Row 2, column E", "believable")),
        (delimited(changed(2, "Area", "12.500")), ("Row 2, column N", "12.5 or 12500")),
        (delimited(changed(2, "Flange", "1/4 and up")), ("Row 2", "thinnest and the thickest")),
        (delimited(changed(3, "Zone", "Middle")), ("Row 3", "differs from row 2")),
        (delimited(CLEAN).replace(b"1250", b"1,250"), ("Row 4", "may hold a comma")),
        *(
            (delimited(changed(1, "Wind", heading)), ("Column M", "say what this column is"))
            for heading in ("Shear", "Required shear strength (plf)", "Vu", "q (plf)", "Suction", "Req'd capacity")
        ),
        (delimited(changed(1, "Wind", "Force", changed(2, "Wind", "300 plf"))), ("Column M", "say what")),
        (delimited([["Allowable capacity"], *CLEAN]), ("Column M", "say what this column is")),
        (delimited([["Loads in kN/m"], *changed(1, "Wind", "Wind")]), ("Column M", "a title mentions kn/m")),
        (delimited(changed(1, "Wind", "Wind (ASD)", changed(2, "Method", "LRFD"))), ("Row 2, Wind shear", "for ASD")),
        (delimited([["All loads are ASD"], *changed(2, "Method", "LRFD")]), ("Row 3, Wind shear", "for ASD")),
        (delimited([*CLEAN[:2], ["ROOF"], CLEAN[1]]), ("Row 4", "after the title in row 3")),
        (workbook([*CLEAN, ["Canopy", "Same as Edge"]]), ("Row 5",)),
        (workbook(CLEAN, hidden=3), ("Row 3 is hidden or struck",)),
        (workbook(CLEAN, struck="C4"), ("Row 4 is hidden or struck",)),
        (delimited(changed(2, "Steel", "50")), ("Row 2, column G", "a grade or a strength")),
        (delimited(changed(1, "Span", "Span (cubits)")), ("Column E", "say what this column is")),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, tuple) else "",
)
def test_what_is_ambiguous_is_named(content, words):
    assert all(each in " ".join(read(content).faults) for each in words)


def test_units_come_from_the_heading_or_else_from_the_project():
    rows = changed(1, "Span", "Span", changed(1, "Sidelap spacing", "Sidelap spacing (mm)"))[:2]
    rows = changed(2, "Span", "1.8288", changed(2, "Sidelap spacing", "609.6", changed(2, "Flange", "6.35", rows)))
    design, _ = zones(delimited(rows), system="SI")["Middle"]
    read_as = [design["span_ft"], design["sidelap_spacing_in"], design["supports"][0]["flange_min_in"]]
    assert read_as == pytest.approx([6, 24, 0.25])


@pytest.mark.parametrize("name", ["Edge", "EDGE", ""])
def test_rows_under_one_name_are_its_supports(name):
    beams = [name, "", "", "", "", "1/4 to 3/4", "A992", ENP, *[""] * 7]
    design, _ = zones(delimited([*CLEAN[:3], beams]))["Edge"]
    assert [(each["frame_fastener"], each["flange_max_in"]) for each in design["supports"]] == [
        (HSN, 0.375),
        (ENP, 0.75),
    ]


def test_specification_text_needs_the_rest_once():
    header = "Zone\tDeck Gauge\tFrame Fastener Pattern\tFrame Fastener\tSidelap Connector\tSidelap Connector Spacing"
    pasted = (
        f"Attach the deck as scheduled.\nRoof A\n{header}\n"
        "Tested\t22 ga\t36/4 (914/4)\tHilti X-HSN 24\tS-SLC 02 M HWH Sidelap Connector\t24 in o.c.\n"
        f"Roof B\n{header}\nScrewed\t22 ga\t36/4\tHilti X-HSN 24\tHilti #12 Drill Screw\t12 in o.c.\n"
    ).encode()
    rest = {"deck": "B", "deck_grade": "50", "span": "6", "flange": "1/4", "steel": "A36", "method": "ASD"}
    assert set(read(pasted).errors) == {f"defaults.{key}" for key in rest}
    found = zones(pasted, defaults=rest | {"wind_shear": "300", "uplift": "20"})
    assert (found["Tested"][0], found["Screwed"][0]["sidelap"]) == (EXPECTED["Middle"][0], "#12")


def bomb():
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w", force_zip64=True) as sheet,
    ):
        for _ in range(2048):
            sheet.write(bytes(2**20))
    return out.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b" " * (10 * 2**20 + 1), "10 MB"),
        (lambda: delimited([CLEAN[0], *[CLEAN[1]] * 5001]), "5,000 rows"),
        (lambda: workbook([["x"]] * 6001), "5,000 rows"),
        (bomb, "unpacks to over"),
        (lambda: workbook(CLEAN)[:900], "damaged"),
        (lambda: b"%PDF-1.7", "PDF"),
        (lambda: b"", "empty"),
    ],
)
def test_files_that_are_refused_whole(make, words):
    with pytest.raises(Invalid) as refusal:
        read(make())
    assert words in refusal.value.fields["file"]


@pytest.mark.parametrize("form", spreadsheets.FORMATS)
@settings(max_examples=120)
@given(
    st.lists(any_design, min_size=1, max_size=3),
    st.text("=+-@'\";,é3/16 <&Total", min_size=1, max_size=12).map(lambda name: " ".join(name.split()) or "-"),
    st.none() | st.floats(10, 1e6),
)
def test_any_schedule_survives_export_and_import(form, designs, name, area):
    sent = {
        name + "x" * index: (
            dump_design(load_design(raw)),
            {"drawing_ref": name} | ({"area_ft2": area} if area else {}),
        )
        for index, raw in enumerate(designs)
    }
    rows = [{"name": key, "design": design, "area_ft2": area, "drawing_ref": name} for key, (design, _) in sent.items()]
    assert zones(b"".join(spreadsheets.FORMATS[form].write(writing.lines(rows))), system="SI") == sent


PIECES = st.lists(st.sampled_from([*"0123456789/-.,'\"¼⁄ @#()e", "to", "mm", "ga", "nan", "Mar", "B"])).map("".join)


@settings(max_examples=1500)
@given(
    st.sampled_from(sorted(cells.READERS)),
    st.text() | PIECES | st.floats() | st.integers(),
    st.sampled_from(["US", "SI"]),
)
def test_a_cell_gives_a_value_or_a_named_error(key, cell, system):
    try:
        assert cells.is_empty(key, cell) or cells.read(key, cell, "", system) == cells.read(key, cell, "", system)
    except Unreadable as error:
        assert str(error).strip()


@settings(max_examples=400)
@given(st.binary() | (st.text() | PIECES).map(str.encode), st.integers(0, 400), st.integers(0, 40))
def test_any_file_gives_zones_or_a_named_error(noise, at, cut):
    clean = delimited(CLEAN)
    for content in (noise, clean[:at] + noise + clean[at + cut :]):
        with suppress(Invalid):
            schedule = read(content)
            assert schedule.faults or all(zone.design for zone in schedule.zones)
