import io
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pypdfium2
import pytest

from fieldqa.records.storage import backups
from fieldqa.records.storage.verification import verify
from tests.designs import BEAM, EXAMPLE
from tests.forms import filled
from tests.paper import pages, words
from tests.site import good, new_id, picture, sha, text
from tests.test_commands import run

DETAILS = {"agency": "Test agency", "contractor": "Test erector", "code_edition": "2024"}


def issue(site, by=None, expect=201, record_id=None, **values):
    path = f"/projects/{site.project}/issued/{record_id or new_id()}"
    return (by or site.inspector)("PUT", path, {"kind": "daily", **values}, expect)


def file_of(site, report):
    return site.viewer("GET", f"/issued/{report['id']}/file.pdf")


def test_a_daily_report_says_who_what_where_and_whether_it_conformed(site):
    site.inspector("PATCH", f"/projects/{site.project}", DETAILS | {"distribution": "A@example.com; b@example.com"})
    site.inspector("PUT", f"/projects/{site.project}/logo", data=picture("PNG", (300, 100)))
    site.complete(site.zone(name="Roof"))
    report = issue(site, weather="Dry", hours=6.5, narrative="Walked the roof.", certification="S2 0001")
    pdf = file_of(site, report)
    needed = (
        *(
            "Daily inspection report No. 1",
            "Test agency",
            "Test erector",
            "2024 IBC 1704.2.4",
            "1705.2.3",
            "Place Roof",
        ),
        *("Fasteners read: 10", "Weather Dry", "Hours on site 6.5", "Walked the roof.", "Certification S2 0001"),
        *("The work inspected conformed", "Signed by Test inspector", "a@example.com, b@example.com"),
    )
    assert [each for each in needed if each not in words(pdf)] == []
    assert "DRAFT" not in words(pdf) and b"/Subtype /Image" in pdf
    assert (report["number"], report["sha256"]) == (1, sha(pdf))


def test_what_was_not_given_is_shown_so_and_what_is_not_issued_is_a_draft(site):
    site.complete(site.zone())
    printed = words(file_of(site, issue(site)))
    for label in ("Agency", "Contractor", "Permit", "Weather", "Hours on site", "Narrative", "Certification"):
        assert f"{label} Not given" in printed
    assert "Edition not given: steel deck is 1705.2.2 in 2021 and 1705.2.3 in 2024" in printed
    for name in ("daily", "report"):
        draft = pages(site.viewer("GET", f"/projects/{site.project}/{name}.pdf"))
        assert all("DRAFT: not issued" in page and "fieldqa " not in page for page in draft)


def statement(site):
    return words(site.viewer("GET", f"/projects/{site.project}/daily.pdf")).partition("Conformity")[2][:200]


def test_the_day_conforms_only_if_nothing_was_found(site):
    zone = site.zone()
    assert "No inspection was made" in statement(site)
    site.inspect(zone, good(4))
    assert "did not conform to the approved documents. Discrepancies found: 1. Still open: 1." in statement(site)
    site.inspect(zone, recheck=site.findings(zone)[0]["id"], note="Replaced")
    assert "As first found, the work inspected did not conform" in statement(site)


def test_work_inspected_against_a_replaced_revision_is_not_said_to_conform(site):
    zone = site.zone()
    site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    site.inspect(zone)
    assert "not said to conform" in statement(site)


def test_a_report_is_numbered_once_and_never_changes(site):
    zone, record_id = site.zone(), new_id()
    first = issue(site, record_id=record_id)
    pdf = file_of(site, first)
    site.inspect(zone, good(4))
    assert issue(site, record_id=record_id, expect=200) == first
    issue(site, record_id=record_id, weather="Wet", expect=409)
    with ThreadPoolExecutor(3) as pool:
        later = list(pool.map(lambda _: issue(site, by=site.person("inspector")), range(3)))
    assert sorted(each["number"] for each in later) == [2, 3, 4]
    assert all(f"No. {each['number']}" in words(file_of(site, each)) for each in later)
    assert file_of(site, first) == pdf


def test_a_correction_is_a_new_issue_that_names_the_old(site):
    old = issue(site, day="2026-01-05")
    new = issue(site, corrects=old["id"], reason="Wrong weather")
    assert "corrects and replaces No. 1, issued by Test inspector" in words(file_of(site, new))
    assert (new["day"], site.viewer("GET", f"/issued/{old['id']}")["corrected_by"]) == ("2026-01-05", 2)
    assert "corrects" in issue(site, corrects=old["id"], expect=422)["error"]["fields"]


@pytest.mark.parametrize(
    ("values", "field"), [({"day": "2999-01-01"}, "day"), ({"kind": "weekly"}, "kind"), ({"hours": -1}, "hours")]
)
def test_bad_input_issues_nothing(site, values, field):
    assert field in issue(site, expect=422, **values)["error"]["fields"]
    assert site.count("issued") == 0


def test_an_engineer_signs_a_final_report_but_no_daily_one(site):
    deck, _ = site.zone(name="Roof"), site.zone(BEAM, name="Beams")
    site.inspect(deck, good(4))
    site.repair(deck, site.findings(deck)[0])
    issue(site, by=site.engineer, expect=403)
    site.inspector.refused("PATCH", f"/projects/{site.project}", DETAILS | {"name": "Mine"}, status=403)
    pdf = file_of(site, issue(site, by=site.engineer, kind="final"))
    needed = ("No. 1", "2 of 2 zones are not released", "Seal", "ASD, AISI S310-20", "ETA-15/0876", "Set a new nail")
    assert [each for each in needed if each not in words(pdf)] == []
    assert "DRAFT" not in words(pdf)


def test_a_long_document_has_true_contents_and_bookmarks_and_each_page_names_its_zone(site):
    site.zone(name="Alpha"), site.zone(BEAM, name="Omega")
    pdf = site.viewer("GET", f"/projects/{site.project}/submittal.pdf")
    printed = pages(pdf)
    marks = {mark.get_title(): mark.get_dest().get_index() for mark in pypdfium2.PdfDocument(pdf).get_toc()}
    alpha, omega = (marks[f"Calculation sheet: {name}, revision 1"] for name in ("Alpha", "Omega"))
    first = pypdfium2.PdfDocument(pdf)[0].get_textpage()
    _, bottom, _, top = first.get_charbox(first.search("Calculation sheet: Omega").get_next()[0])
    assert first.get_text_bounded(left=500, bottom=bottom, top=top).strip() == str(omega + 1)
    assert omega - alpha > 1
    assert [("Alpha" in page, "Omega" in page) for page in printed[alpha:]] == [
        (index < omega, index >= omega) for index in range(alpha, len(printed))
    ]
    assert "Summary" in printed[alpha] and "Nominal shear strength of a frame fastener lb" in words(pdf)


def test_verify_tells_an_issued_pdf_from_any_other(site, tmp_path):
    report, copy = issue(site), tmp_path / "report.pdf"
    copy.write_bytes(file_of(site, report))
    told = run("verify", copy, "--data", site.store.folder)
    assert (told.exit_code, "was issued: Daily inspection report No. 1" in told.output) == (0, True)
    issue(site, corrects=report["id"])
    assert "No. 2 has since corrected it" in run("verify", copy, "--data", site.store.folder).output
    copy.write_bytes(copy.read_bytes() + b" ")
    told = run("verify", copy, "--data", site.store.folder)
    assert (told.exit_code, "was NOT issued" in told.output) == (1, True)
    (site.store.folder / "issued" / report["sha256"]).write_bytes(copy.read_bytes())
    assert verify(site.store).faults == [f"Altered: issued report {report['id']}."]


def test_backups_and_the_closeout_hold_issued_reports(site, tmp_path):
    site.engineer("PUT", f"/projects/{site.project}/logo", data=picture())
    report = issue(site)
    assert backups.back_up(site.store, tmp_path / "backup.zip", lambda *_: None) == []
    assert backups.restore(tmp_path / "backup.zip", tmp_path / "restored", lambda *_: None).faults == []
    assert (tmp_path / "restored" / "issued" / report["sha256"]).read_bytes() == file_of(site, report)
    archive = zipfile.ZipFile(io.BytesIO(site.viewer("GET", f"/projects/{site.project}/closeout.zip")))
    assert archive.read(f"issued/1 daily {report['day']}.pdf") == file_of(site, report)


def test_nobody_signs_a_statement_that_they_have_not_seen(site):
    zone, browser, path = site.zone(), site.browser("inspector"), f"/projects/{site.project}/issued"
    site.inspect(zone)
    form = filled(browser.get(path)) | {"certification": "S2 0001"}
    site.inspect(zone, good(4))
    refused = browser.post(path, form)
    assert (refused.status_code, "did not conform" in text(refused), site.count("issued")) == (409, True, 0)
    assert "Report 1 is issued" in text(browser.post(path, filled(refused)))
    assert filled(browser.get(path))["certification"] == "S2 0001"


def test_the_page_says_when_the_day_has_its_report(site):
    browser, path = site.browser("inspector"), f"/projects/{site.project}/issued"
    site.inspect(site.zone())
    assert "issued already" not in text(browser.get(path))
    report = issue(site)
    assert "Report 1 has been issued already. Signing here adds another." in text(browser.get(path))
    assert "issued already" not in text(browser.get(f"{path}?corrects={report['id']}"))
