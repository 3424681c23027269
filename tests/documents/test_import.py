import io
import json
import re

from click.testing import CliRunner

from fieldqa.cli import main
from tests.documents.schedules import CLEAN, TYPED, changed, delimited, workbook
from tests.forms import filled
from tests.site import text


def send(site, rows, expect=(200, 201), **query):
    return site.engineer(
        "POST", f"/projects/{site.project}/import", data=delimited(rows), query_string=query, expect=expect
    )


def effects(answer):
    return [zone["effect"] for zone in answer["zones"]]


def test_nothing_is_stored_until_confirmed_and_then_all_or_nothing(site):
    assert [zone["result"]["status"] for zone in send(site, CLEAN)["zones"]] == ["pass"] * 3
    assert "Row 4" in send(site, changed(4, "Gauge", "thick"), 422, confirm=True)["error"]["fields"]["file"]
    send(site, changed(2, "Gauge", "20"), 409, confirm=True, digest=send(site, CLEAN)["digest"])
    assert site.count("zones") == 0
    send(site, CLEAN, 201, confirm=True)
    assert [zone["status"] for zone in site.store.all("SELECT status FROM zones")] == ["draft"] * 3


def test_importing_again_shows_what_changed_and_makes_drafts(site):
    send(site, CLEAN, confirm=True)
    drafts = [row["draft_id"] for row in site.store.all("SELECT draft_id FROM zones")]
    site.engineer("POST", f"/projects/{site.project}/approvals", {"draft_ids": drafts})
    assert effects(send(site, TYPED, 200, confirm=True)) == ["unchanged"] * 3
    again = send(site, changed(3, "Sidelap spacing", "9"), 201, confirm=True)
    assert (effects(again), again["zones"][1]["changes"]) == (
        ["unchanged", "changed", "unchanged"],
        ["Sidelap spacing: 12 in → 9 in"],
    )
    stored = site.store.all("SELECT * FROM zones ORDER BY rowid")
    assert [(zone["revision"], bool(zone["draft_id"])) for zone in stored] == [(1, False), (1, True), (1, False)]


def test_a_failing_draft_stops_a_bulk_approval(site):
    send(site, changed(4, "Wind", "9000"), confirm=True)
    drafts = [row["draft_id"] for row in site.store.all("SELECT draft_id FROM zones ORDER BY rowid")]
    refusal = site.engineer.refused("POST", f"/projects/{site.project}/approvals", {"draft_ids": drafts})
    assert ("Cañón" in refusal["fields"]["draft_ids"], site.count("revisions")) == (True, 0)


def test_the_page_asks_for_what_is_unclear_or_lacking(site):
    browser, path = site.browser("engineer"), f"/projects/{site.project}/import"
    rows = [[*row[:4], *row[5:]] for row in changed(1, "Wind", "Shear")]
    preview = browser.post(path, {"file": (io.BytesIO(workbook(rows)), "roof.xlsx")})
    assert all(words in text(preview) for words in ("say what this column is", "give one value for all rows"))
    preview = browser.post(path, filled(preview) | {"columns.11": "wind_shear", "defaults.span": "6'"})
    assert ("932" in text(preview), site.count("zones")) == (True, 0)
    assert "3 new" in text(browser.post(path, filled(preview) | {"action": "confirm"}))


def test_the_template_imports(site):
    for form in ("csv", "xlsx"):
        template = site.engineer("GET", f"/projects/{site.project}/template.{form}")
        (zone,) = site.engineer("POST", f"/projects/{site.project}/import", data=template)["zones"]
        assert (zone["result"]["status"], len(zone["design"]["supports"])) == ("pass", 2)


def test_the_command_reads_the_same_files():
    ran = CliRunner().invoke(main, ["check", "-", "--json"], input=workbook(TYPED))
    assert (ran.exit_code, [each["name"] for each in json.loads(ran.stdout)]) == (0, ["Middle", "Edge", "Cañón"])
    ran = CliRunner().invoke(main, ["check", "-"], input=delimited(changed(2, "Flange", "4-Jan")))
    assert (ran.exit_code, "Row 2, column F" in ran.stderr) == (2, True)


def test_only_new_zones_with_a_demand_are_ticked_in_advance(site):
    site.zone(name="Edge")
    send(site, changed(2, "Wind", "", changed(2, "Uplift", "")), confirm=True)
    page = site.browser("engineer").get(f"/projects/{site.project}/drafts")
    assert re.findall(r"checked><strong>(\w+)", page.text) == ["Cañón"]
