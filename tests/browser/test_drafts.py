"""A form that is being filled in survives what phones do to pages."""

import io
import json

from PIL import Image
from playwright.sync_api import expect

from tests.browser.actions import fill, heading, press
from tests.browser.phones import begin, inspections, sends, stored, take_photos, until
from tests.designs import EXAMPLE
from tests.site import good, picture


def test_the_camera_reloads_the_page(site, zone, inspector):
    begin(inspector, zone, 7, 9.5)
    inspector.get_by_label("I checked the layout").check()
    inspector.locator("#keypad").fill("6.1")
    take_photos(inspector, picture(size=(4000, 3000)))
    until(inspector, lambda: stored(inspector, "photos"))
    inspector.reload()
    expect(inspector.get_by_label("Where", exact=True)).to_have_value("C-4")
    expect(inspector.locator(".chip .badge")).to_have_text(["✕Under-driven", "✓OK"])
    take_photos(inspector, picture())
    press(inspector, "Save the inspection")
    expect(heading(inspector)).to_contain_text("Inspection at")
    sends(inspector)
    (arrived,) = inspections(site, zone)
    assert ([each["standoff_mm"] for each in arrived["readings"]], arrived["found"]) == (
        [7, 9.5, 6.1],
        {"as_designed": True},
    )
    sizes = [
        Image.open(io.BytesIO(site.viewer("GET", f"/inspections/{arrived['id']}/photos/{each}"))).size
        for each in arrived["photos"]
    ]
    assert (sizes, stored(inspector, "drafts")) == ([(2048, 1536), (64, 48)], [])


def test_a_closed_database_is_opened_again(site, zone, inspector):
    inspector.add_init_script("""
        const open = indexedDB.open.bind(indexedDB);
        window.opened = [];
        indexedDB.open = (...names) => { const request = open(...names); opened.push(request); return request };
    """)
    begin(inspector, zone, 7)
    inspector.evaluate("opened.forEach(request => request.result.close())")
    press(inspector, "Save the inspection")
    expect(heading(inspector)).to_contain_text("Inspection at")
    assert site.count("inspections") == 1


def test_full_storage_is_told_and_nothing_claims_to_be_saved(site, server, zone, phone):
    page = phone(server, site, "inspector")
    page.context.new_cdp_session(page).send("Storage.overrideQuotaForOrigin", {"origin": server.url, "quotaSize": 1})
    begin(page, zone, 7)
    take_photos(page, picture())
    press(page, "Save the inspection")
    expect(page.locator("#form-failed")).to_contain_text("Not saved: the storage of this phone is full")
    expect(page.locator("#form-saved")).to_be_hidden()
    assert site.count("inspections") == 0
    press(page, "Send it directly")
    expect(page.get_by_alt_text("Photo 1")).to_be_visible()


def test_a_form_recomputes_and_adopts_a_remedy_after_its_session_has_ended(server, zone, phone):
    page = phone(server)
    page.goto(f"{zone['card']}/substitution")
    page.wait_for_selector("form[data-ready]")
    page.get_by_label("The spacing is different").check()
    take_photos(page, picture())
    page.context.clear_cookies()
    fill(page, {"Sidelap spacing (in)": "18"})
    press(page.get_by_role("listitem").filter(has_text="Add 1 to make 5"), "Propose this")
    expect(page.get_by_label("Sidelaps per span")).to_have_value("5")
    expect(page.locator("#headline")).to_contain_text("Would pass")
    expect(page.locator(".photo-picker .thumbs img")).to_have_count(1)


def test_a_draft_from_before_a_revision_is_judged_by_the_new_one(site, zone, inspector):
    begin(inspector, zone, "7")
    inspector.get_by_label("I checked the layout").check()
    until(inspector, lambda: any("found.as_designed" in json.dumps(draft) for draft in stored(inspector, "drafts")))
    site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    inspector.reload()
    expect(inspector.locator("#form-restored")).to_contain_text("has been revised")
    expect(inspector.get_by_label("I checked the layout")).not_to_be_checked()
    press(inspector, "Save the inspection")
    inspector.wait_for_url("**/inspections/*")
    assert [(row["revision"], row["taken"]) for row in site.store.all("SELECT * FROM inspections")] == [(2, 1)]


def test_an_abandoned_mend_does_not_leak_into_the_next_inspection(site, zone, inspector):
    site.inspect(zone, good(4))
    inspector.goto(f"{zone['path']}/inspect?recheck={site.findings(zone)[0]['id']}")
    inspector.wait_for_selector("form[data-ready]")
    press(inspector, "Save the inspection")
    inspector.wait_for_selector("form[data-posted][data-ready]")
    fill(inspector, {"Note": "Replaced"})
    until(inspector, lambda: stored(inspector, "drafts"))
    begin(inspector, zone, "7", place="Z-9")
    press(inspector, "Save the inspection")
    inspector.wait_for_url("**/inspections/*")
    assert [each["status"] for each in site.findings(zone)] == ["open"]
    assert [item["refused"] for item in stored(inspector, "items")] == [422]


def test_a_second_tab_has_a_draft_of_its_own(site, zone, inspector):
    begin(inspector, zone, "7")
    take_photos(inspector, picture())
    second = inspector.context.new_page()
    begin(second, zone, "8", place="D-5")
    for page in (inspector, second):
        press(page, "Save the inspection")
        page.wait_for_url("**/inspections/*")
    rows = site.store.all("SELECT * FROM inspections ORDER BY location")
    assert [[each["standoff_mm"] for each in row["readings"]] for row in rows] == [[7], [8]]
    assert site.count("photos") == 1
