import csv
import io
import json
import re
import zipfile
from urllib.parse import unquote

import openpyxl
import pypdfium2
import pytest

from tests import paper
from tests.designs import BEAM, EXAMPLE, FILLED, N_DECK, WELDED
from tests.paper import codes, words
from tests.site import good, picture, sha, text

HOSTILE = '=SUM(1) <b>Ñu</b> & "é" <img src="x">'


def fetch(site, name):
    return site.engineer("GET", f"/projects/{site.project}/{name}")


@pytest.mark.parametrize(("query", "pages", "width"), [("", 7, 612), ("?labels=yes&paper=a4", 2, 595)])
def test_every_placard_scans_and_reads(site, query, pages, width):
    made = [site.zone(design) for design in (EXAMPLE, EXAMPLE, EXAMPLE, BEAM, N_DECK, WELDED, FILLED)]
    site.zone(approve=False)
    pdf = fetch(site, f"placards.pdf{query}")
    assert sorted(code for page in codes(pdf) for code in page) == sorted(zone["url"] for zone in made)
    assert [round(page.get_width()) for page in pypdfium2.PdfDocument(pdf)] == [width] * pages
    needed = ("Revision 1", "36/7", "X-HSN 24", "S-SLC 02 at 12 in", "5 to 9 mm", "Scan for the current revision")
    assert all(each in words(pdf) for each in (*needed, made[0]["name"], f"Page 1 of {pages}", "Test warehouse"))


def test_only_a_released_zone_conforms(site):
    done, withdrawn = site.zone(name="Done"), site.zone(name="Withdrawn")
    for zone in (done, withdrawn):
        site.complete(zone)
        site.inspector("POST", f"{zone['path']}/release")
    assert "Every zone is released" in words(fetch(site, "report.pdf"))
    site.inspect(withdrawn, good(9.6))
    site.complete(site.zone(name="Ready"))
    report = words(fetch(site, "report.pdf"))
    assert re.findall(r"(\w+): Conforms", report) == ["Done", "Done"]
    # In the contents, in the list, in its heading, and in its signed statement.
    assert len(re.findall("(?i)conforms", report)) == 4
    assert report.rindex("Open items") < report.index("9.6 mm") < report.rindex("Done: Conforms")
    assert all(each in report for each in ("2 of 3 zones are not released", "Signed: Test inspector", "was withdrawn"))
    assert site.store.value("SELECT hash FROM history ORDER BY seq DESC") in report


def test_every_report_marks_an_override(site):
    zone = site.zone()
    request = site.request(zone, {"sidelap_spacing_in": 24})
    site.decide(request, override=True, comment="Shear is taken by bracing")
    site.inspect(zone, good(9.6), revision=2)
    for path in (
        *(f"/projects/{site.project}/{name}.pdf" for name in ("placards", "daily", "submittal", "report")),
        f"/substitutions/{request['id']}/record.pdf",
        f"/findings/{site.findings(zone)[0]['id']}/notice.pdf",
    ):
        assert "override" in words(site.engineer("GET", path)).lower(), path


def test_the_records_of_a_day_a_finding_and_a_substitution(site):
    zone = site.zone(drawing_ref="S-201")
    site.inspect(zone, good(7.3) + good(9.6), told="Foreman, by phone")
    (finding,) = site.findings(zone)
    site.repair(zone, finding)
    request = site.request(zone, {"sidelap_spacing_in": 14})
    site.decide(request, comment="Agreed as marked")
    for path, needed in {
        f"/projects/{site.project}/daily.pdf": ("7.3", "9.6", "Test inspector", "Foreman, by phone"),
        f"/projects/{site.project}/daily.pdf?day=2020-01-01": ("2020-01-01",),
        f"/findings/{finding['id']}/notice.pdf": ("9.6 mm", "C-4", "S-201", "Foreman, by phone", "Set a new nail"),
        f"/substitutions/{request['id']}/record.pdf": ("12 in → 14 in", "881.1", "ESR-2776", "Agreed as marked"),
        f"/projects/{site.project}/submittal.pdf": ("Attachment schedule", "Quantities", "ESR-2776 Table 5"),
    }.items():
        printed = words(site.viewer("GET", path))
        assert [each for each in (*needed, "Test warehouse", "Page 1 of") if each not in printed] == [], path
        assert ("7.3" in printed) == (needed[0] == "7.3") or "daily" not in path


def test_every_kind_of_design_has_a_calculation_sheet(site):
    names = [site.zone(design)["name"] for design in (BEAM, N_DECK, WELDED, FILLED)]
    printed = words(fetch(site, "submittal.pdf"))
    assert all(printed.count(name) >= 2 for name in names)


def test_people_s_text_stays_text(site):
    site.engineer("PATCH", f"/projects/{site.project}", {"name": HOSTILE})
    zone = site.zone(name=HOSTILE)
    site.inspect(zone, [{"standoff": 9.6, "place": "3/16"}], location="36/7", note=HOSTILE, problem="x" * 10_000)
    for name in ("placards", "daily", "submittal", "report"):
        assert HOSTILE in words(fetch(site, f"{name}.pdf"))
    assert HOSTILE in text(site.browser("viewer").get(zone["path"]))
    for name in ("readings", "findings", "schedule"):
        sheet = openpyxl.load_workbook(io.BytesIO(fetch(site, f"{name}.xlsx"))).active
        assert {cell.data_type for row in sheet for cell in row if isinstance(cell.value, str)} == {"s"}
        assert {HOSTILE, *(("36/7", "3/16") if name == "readings" else ())} <= {
            each for row in sheet.values for each in row
        }
        cells = [
            cell for row in csv.reader(io.StringIO(fetch(site, f"{name}.csv").decode("utf-8-sig"))) for cell in row
        ]
        assert (f"'{HOSTILE}" in cells, HOSTILE in cells) == (True, False)
    disposition = site.viewer.send("GET", f"/projects/{site.project}/readings.csv").headers["Content-Disposition"]
    assert (disposition.isascii(), disposition.count('"'), "Ñu__b_ & _é_" in unquote(disposition)) == (True, 2, True)


def test_the_closeout_has_report_data_and_photos_as_uploaded(site):
    zone, content = site.zone(name="../Café"), picture("PNG")
    inspection = site.inspect(zone, good(7.3), photos=[sha(content)])
    site.inspector("PUT", f"/inspections/{inspection['id']}/photos/{sha(content)}", data=content)
    response = site.viewer.send("GET", f"/projects/{site.project}/closeout.zip")
    assert response.is_streamed
    archive = zipfile.ZipFile(io.BytesIO(response.data))
    assert archive.read(f"photos/1 _Café/{sha(content)}.png") == content
    assert "7.3" in words(archive.read("final-report.pdf"))
    assert json.loads(archive.read("data/inspections.jsonl"))["id"] == inspection["id"]
    assert not any(zone["card"][3:].encode() in archive.read(name) for name in archive.namelist())


def test_a_report_shows_its_progress(site):
    site.zone()
    job = site.viewer("POST", f"/projects/{site.project}/reports", {"kind": "report"}, 201)
    assert "Final report" in words(fetch(site, f"reports/{job['id']}/file.pdf"))
    assert fetch(site, f"reports/{job['id']}")["percent"] == 100


def test_a_placard_that_fills_its_page_leaves_no_blank_one(demo):
    pdf = demo.apis["engineer"]("GET", f"/projects/{demo.project}/placards.pdf")
    assert {"Scan for the current revision" in page for page in paper.pages(pdf)} == {True}
