"""The ways in which field tools lose people's work on its way, each against a real server."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.actions import fill, heading, press
from tests.browser.conftest import PHONE, sign_in
from tests.browser.phones import begin, hold, inspections, open_card, save, sends, stored, take_photos, until, waits
from tests.designs import ENP, EXAMPLE, support
from tests.site import good, picture, sha


@pytest.mark.sweep
def test_a_day_s_work_survives_closing_the_browser(site, server, zone, playwright, launch_options, tmp_path):
    def browser():
        return playwright.chromium.launch_persistent_context(
            tmp_path / "profile", base_url=server.url, **PHONE, **launch_options
        )

    photos = [picture(color=(50 * shade, 0, 0)) for shade in range(5)]
    with browser() as context:
        sign_in(context, site, "inspector", server.url)
        page = context.new_page()
        open_card(page, zone, f"{zone['path']}/inspect")
        server.stop()
        for part, taken in enumerate((photos[:3], photos[3:])):
            begin(page, zone, *[5 + (25 * part + n) / 20 for n in range(25)], place=f"Bay {part}")
            take_photos(page, *taken)
            save(page)
        waits(page, 2)
    with browser() as context:
        page = context.new_page()
        page.goto(zone["card"])
        waits(page, 2)
        server.start()
        expect(page.locator("#outbox")).to_be_hidden(timeout=60_000)
        sends(page)
        assert (len(stored(page, "copies")), len(stored(page, "photos"))) == (2, 5)
    arrived = inspections(site, zone)
    assert sorted(reading["standoff_mm"] for each in arrived for reading in each["readings"]) == [
        5 + n / 20 for n in range(50)
    ]
    files = {
        sha256: site.viewer("GET", f"/inspections/{each['id']}/photos/{sha256}")
        for each in arrived
        for sha256 in each["photos"]
    }
    assert (files, site.count("photos")) == ({sha(content): content for content in photos}, 5)


def test_a_reply_that_is_lost_after_the_commit(site, server, zone, phone):
    page = phone(server, site, "inspector", service_workers="block")
    begin(page, zone, 7)
    take_photos(page, picture())

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    page.route("**/inspect", lose_the_reply, times=1)
    page.route("**/photos/*", lose_the_reply, times=1)
    save(page)
    expect(page.locator("[data-no-signal]")).to_be_visible()
    assert (site.count("inspections"), len(stored(page, "items"))) == (1, 1)
    sends(page)
    assert (site.count("inspections"), inspections(site, zone)[0]["missing_photos"]) == (1, [])


def test_a_double_tap(site, zone, inspector):
    begin(inspector, zone, 7)
    inspector.evaluate(
        "() => { const button = document.querySelector('[value=save]'); button.click(); button.click() }"
    )
    expect(heading(inspector)).to_contain_text("Inspection at")
    assert site.count("inspections") == 1


def test_two_tabs_sending_together(site, server, zone, queued):
    second = queued.context.new_page()
    second.goto("/phone")
    waits(second, 1)
    server.start()
    for tab in (second, queued):
        tab.evaluate("dispatchEvent(new Event('online'))")
    expect(heading(queued)).to_contain_text("Inspection at")
    expect(second.locator("#nothing")).to_be_visible()
    assert site.count("inspections") == 1


def test_items_outlive_their_session_and_go_only_under_their_own_name(site, server, zone, queued):
    queued.context.clear_cookies()
    server.start()
    queued.goto("/phone")
    expect(queued.locator("#items")).to_contain_text("when Test inspector signs in")
    site.person("second")
    site.engineer("PUT", f"/projects/{site.project}/members", {"email": "second@example.com", "role": "inspector"})
    sign_in(queued.context, site, "second", server.url)
    queued.goto("/phone")
    press(queued, "Send now")
    expect(queued.locator("#items")).to_contain_text("when Test inspector signs in")
    queued.evaluate("""import(document.querySelector('script[src$="app.js"]').src.replace("app.js", "outbox/outbox.js"))
                       .then(outbox => outbox.send())""")
    assert site.count("inspections") == 0
    sign_in(queued.context, site, "inspector", server.url)  # A new session, so a new CSRF token too.
    sends(queued)
    assert [each["by_name"] for each in inspections(site, zone)] == ["Test inspector"]


def test_an_installer_s_item_stays_theirs_when_someone_signs_in(site, server, zone, phone):
    page = phone(server)
    open_card(page, zone)
    server.stop()
    page.goto(f"{zone['card']}/test")
    page.wait_for_selector("form[data-ready]")
    fill(page, {"Flange thickness (in)": "1/4", "Stand-off (mm)": "10", "Your name": "Test installer"})
    save(page, "Save the shot")
    sign_in(page.context, site, "inspector", server.url)
    server.start()
    sends(page)
    assert site.store.all("SELECT by_id, by_name FROM test_fastenings") == [
        {"by_id": None, "by_name": "Test installer"}
    ]


def test_a_portal_s_page_is_no_receipt(site, server, zone, phone):
    page = phone(server, site, "inspector", service_workers="block")
    begin(page, zone, 7)
    page.route(
        "**/inspect",
        lambda route: route.fulfill(status=200, content_type="text/html", body="<h1>Accept our terms</h1>"),
    )
    save(page)
    expect(page.locator("[data-no-signal]")).to_be_visible()
    waits(page, 1)
    page.unroute("**/inspect")
    sends(page)
    assert site.count("inspections") == 1


def test_a_record_against_a_design_that_was_revised_is_kept_and_flagged(site, server, zone, queued):
    site.revise(zone, EXAMPLE | {"supports": [support(ENP)]})
    server.start()
    sends(queued)
    (arrived,) = inspections(site, zone)
    assert (arrived["stale"], arrived["readings"][0]["verdict"]) == (True, "ok")


def report_a_repair_offline(site, server, zone, phone):
    site.inspect(zone, good(4))
    page, path = phone(server), f"{zone['card']}/repairs"
    open_card(page, zone, path)
    server.stop()
    page.goto(path)
    page.wait_for_selector("form[data-ready]")
    page.get_by_label("We have repaired this").check()
    fill(page, {"What did you do?": "Set a new nail", "Your name": "Test installer"})
    take_photos(page, picture())
    save(page, "Send the report")
    new_url = site.engineer("POST", f"{zone['path']}/code")["url"]
    server.start()
    page.goto("/phone")
    expect(page.locator("#items")).to_contain_text("has been replaced")
    expect(page.locator("#outbox")).to_contain_text("Needs your attention")
    return page, "/q/" + new_url.rpartition("/")[2]


def test_a_replaced_code_holds_the_record_until_the_new_one_is_scanned(site, server, zone, phone):
    page, new_card = report_a_repair_offline(site, server, zone, phone)
    page.goto(new_card)
    until(page, lambda: not stored(page, "items"))
    assert (site.findings(zone)[0]["status"], site.store.value("SELECT count(arrived_at) FROM photos")) == (
        "repair_reported",
        1,
    )


def test_an_inspector_imports_another_phone_s_file(site, server, zone, phone):
    installer, new_card = report_a_repair_offline(site, server, zone, phone)
    with installer.expect_download() as download:
        press(installer, "Export to a file")
    inspector = phone(server, site, "inspector")
    inspector.goto("/phone")
    forged = json.loads(download.value.path().read_text())
    forged["items"][0]["url"] = f"{zone['path']}/release"
    inspector.locator("#import").set_input_files(
        {"name": "a.json", "mimeType": "application/json", "buffer": json.dumps(forged).encode()}
    )
    expect(inspector.locator("#message")).to_contain_text("not a file of unsent items")
    inspector.locator("#import").set_input_files(download.value.path())
    until(inspector, lambda: site.store.value("SELECT count(arrived_at) FROM photos"))
    installer.goto(new_card)
    until(installer, lambda: not stored(installer, "items"))
    assert site.store.all("SELECT by_name FROM repairs") == [{"by_name": "Test installer (imported by Test inspector)"}]


def slip_past_the_form(page, typed, instead):
    """Changes the record that waits, as if a form that checked less had saved it."""
    script = """async ([typed, instead]) => {
        const db = await import(document.querySelector('script[src$="app.js"]').src.replace("app.js", "outbox/db.js"));
        const [item] = await db.all("items");
        item.fields = item.fields.map(([name, value]) => [name, value === typed ? instead : value]);
        await db.transact("readwrite", ({items}) => items.put(item));
    }"""
    waits(page, 1)
    page.evaluate(script, [typed, instead])


def test_a_refused_item_stays_with_its_reason_and_can_be_mended(site, server, zone, inspector):
    server.stop()
    begin(inspector, zone, 7)
    inspector.locator("#keypad").fill("7.5 mm")
    take_photos(inspector, picture())
    save(inspector)
    slip_past_the_form(inspector, "7.5 mm", "75 mm")
    inspector.goto("/phone")
    # The page stays an offline copy until the worst moment for it to refresh: just after the tap.
    inspector.route("**/phone", lambda route: route.abort())
    server.start()
    press(inspector, "Send now")
    expect(inspector.locator("#items")).to_contain_text("Did you mean 7.5?")
    let_go = hold(inspector, "**/session")
    with inspector.expect_request("**/session"):
        press(inspector, "Mend it")
    inspector.unroute("**/phone")
    with inspector.expect_response("**/phone"):
        inspector.evaluate("dispatchEvent(new Event('online'))")
    let_go()
    inspector.wait_for_selector("form[data-ready]")
    inspector.locator('[name="readings.1.standoff"]').fill("7.5")
    press(inspector, "Save the inspection")
    expect(heading(inspector)).to_contain_text("Inspection at")
    sends(inspector)
    (arrived,) = inspections(site, zone)
    assert (
        [each["standoff_mm"] for each in arrived["readings"]],
        len(arrived["photos"]),
        arrived["missing_photos"],
    ) == ([7, 7.5], 1, [])


def test_mending_says_when_there_is_no_signal(server, zone, inspector):
    server.stop()
    begin(inspector, zone, 7)
    inspector.locator("#keypad").fill("7.5 mm")
    save(inspector)
    slip_past_the_form(inspector, "7.5 mm", "75 mm")
    inspector.goto("about:blank")
    with server:
        inspector.goto("/phone")
        expect(inspector.locator("#items")).to_contain_text("Did you mean 7.5?")
    expect(inspector.locator("#message")).to_be_empty()
    press(inspector, "Mend it")
    expect(inspector.locator("#message")).to_have_text("Mending needs signal. The record stays here until you mend it.")
    assert len(stored(inspector, "items")) == 1


def test_a_clock_that_is_a_day_wrong(site, zone, inspector):
    inspector.clock.set_system_time(inspector.evaluate("Date.now()") / 1000 - 86_400)
    begin(inspector, zone, 7)
    press(inspector, "Save the inspection")
    expect(inspector.get_by_text("clock was off by -24.0 h")).to_be_visible()
    (arrived,) = inspections(site, zone)
    assert arrived["clock_is_off"]
    assert arrived["device_at"][:10] < arrived["at"][:10]
