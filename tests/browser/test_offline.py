"""The ways in which field tools lose people's work, each against a real server."""

import io
import json
import shutil
import sys
import textwrap

import pytest
from PIL import Image
from playwright.sync_api import expect

from fieldqa.resources import folder
from tests.browser.actions import add_readings, fill, heading, press
from tests.browser.conftest import PHONE, sign_in
from tests.designs import ENP, EXAMPLE, support
from tests.serving import Server
from tests.site import good, picture, sha


def kept(page, *paths):
    """Wait until the service worker has these pages."""
    page.wait_for_function("() => navigator.serviceWorker.controller")
    for path in (*paths, "/phone"):
        until(
            page, lambda path=path: page.evaluate("path => caches.match(path, {ignoreVary: true}).then(Boolean)", path)
        )


def until(page, condition):
    for _ in range(600):
        if condition():
            return
        page.wait_for_timeout(100)
    raise AssertionError("It never happened")


def open_card(page, zone, *more):
    page.goto(zone["card"])
    kept(page, zone["card"], f"{zone['card']}/substitution", *more)


def begin(page, zone, *standoffs, place="C-4"):
    page.goto(f"{zone['path']}/inspect")
    page.wait_for_selector("form[data-ready]")
    fill(page, {"Where": place})
    add_readings(page, *standoffs)


def take_photos(page, *contents):
    before = page.locator(".photo-picker .thumbs img").count()
    files = [{"name": "photo.jpg", "mimeType": "image/jpeg", "buffer": content} for content in contents]
    page.get_by_label("Choose photos").set_input_files(files)
    expect(page.locator(".photo-picker .thumbs img")).to_have_count(before + len(contents))


def save(page, button="Save the inspection"):
    press(page, button)
    expect(page.locator("#form-saved")).to_be_visible()


def waits(page, count):
    expect(page.locator("#outbox")).to_contain_text(f": {count}, for")


def sends(page):
    """Open the phone's page and wait until nothing is left on it."""
    page.goto("/phone")
    until(page, lambda: not stored(page, "items"))


def stored(page, name):
    script = """async name => {
        const db = await import(document.querySelector('script[src$="app.js"]').src.replace("app.js", "db.js"));
        return (await db.all(name)).map(({bytes, ...rest}) => rest);
    }"""
    return page.evaluate(script, name)


def inspections(site, zone):
    return site.viewer("GET", f"{zone['path']}/inspections")["items"]


@pytest.fixture
def zone(site):
    return site.zone(name="Roof")


@pytest.fixture
def inspector(site, server, phone, zone):
    """An inspector's phone that has the zone's card, with one inspection not yet begun."""
    page = phone(server, site, "inspector")
    open_card(page, zone, f"{zone['path']}/inspect")
    return page


@pytest.fixture
def queued(server, inspector, zone):
    """The same phone with one inspection waiting, and the server stopped."""
    server.stop()
    begin(inspector, zone, 7)
    save(inspector)
    waits(inspector, 1)
    return inspector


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
        assert stored(page, "photos") == []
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


def test_a_card_works_offline_says_its_age_and_refreshes(site, server, zone, phone):
    page = phone(server)
    open_card(page, zone)
    site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    page.goto(zone["card"])
    expect(page.get_by_role("heading", name="Pattern 36/9")).to_be_visible()  # Online, never from the cache.
    until(
        page,
        lambda: (
            page.evaluate(
                "path => caches.match(path, {ignoreVary: true}).then(copy => copy.headers.get('X-FieldQA-Revision'))",
                f"{zone['card']}/substitution",
            )
            == "2"
        ),
    )
    server.stop()
    page.goto(zone["card"])
    expect(page.locator("#offline")).to_have_text("Offline copy of revision 2, 0 minutes old.")
    page.get_by_role("link", name="1/4 in").tap()
    expect(page.locator("#answer")).to_contain_text("X-HSN 24")
    fill(page, {"Another thickness (in)": "12,7 mm"})
    press(page, "Look up")
    press(page, "Ask the engineer")
    page.wait_for_selector("form[data-ready]")
    expect(page.get_by_text("It will be calculated when it is sent")).to_be_visible()
    fill(page.locator("#spare-support"), {"Fastener": ENP, "Steel": "A36"})
    fill(page, {"Your name": "Test installer"})
    save(page, "Send the request")
    press(page, "Back to the card")
    site.revise(zone, EXAMPLE | {"pattern": "36/11"})
    server.start()
    expect(page.get_by_role("heading", name="Pattern 36/11")).to_be_visible()
    sends(page)
    (request,) = site.viewer("GET", f"{zone['path']}/substitutions")["items"]
    assert (request["changes"]["supports"][1], request["revision"], request["stale"]) == (support(ENP, 0.5), 2, True)


def test_a_whole_project_goes_offline_with_one_tap(site, server, zone, phone):
    site.zone(name="Canopy")
    site.engineer("POST", f"/projects/{site.project}/plans?name=S-201", data=picture())
    page = phone(server, site, "inspector")
    page.goto(f"/projects/{site.project}")
    press(page, "Take the project offline")
    expect(page.locator("#offline-progress")).to_contain_text("now works without signal")
    server.stop()
    page.goto(f"{zone['path']}/release")
    expect(page.get_by_role("alert")).to_contain_text("Approvals and releases cannot be made offline")
    expect(page.locator("#saved a strong")).to_have_text(
        [f"Test warehouse · {name}" for name in ("Canopy", "Roof", "S-201")]
    )
    press(page, "Canopy")
    press(page, "Log an inspection")
    add_readings(page, 9.1)
    expect(page.locator(".latest")).to_contain_text("Under-driven")
    assert (
        page.evaluate(
            "async () => "
            "{ const image = new Image(); image.src = document.querySelector('image').getAttribute('href'); "
            "await image.decode(); return image.width }"
        )
        == 64
    )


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
    queued.evaluate("navigator.locks.request('outbox', () => {})")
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


def test_signing_out_clears_the_cached_pages(server, zone, inspector):
    inspector.goto("/account")
    press(inspector, "Sign out")
    expect(heading(inspector)).to_have_text("Sign in")
    kept(inspector)
    server.stop()
    inspector.goto(zone["card"])
    expect(heading(inspector)).to_have_text("On this phone")
    assert "Roof" not in inspector.content()
    assert "Test inspector" not in inspector.content()


def test_the_camera_reloads_the_page(site, zone, inspector):
    begin(inspector, zone, 7, 9.5)
    inspector.get_by_label("I checked the layout").check()
    inspector.locator("#keypad").fill("6.1")
    take_photos(inspector, picture(size=(4000, 3000)))
    until(inspector, lambda: stored(inspector, "photos"))
    inspector.reload()
    expect(inspector.get_by_label("Where")).to_have_value("C-4")
    expect(inspector.locator(".reading output")).to_have_text(["✕Under-driven", "✓OK"])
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


def test_an_upgrade_keeps_cached_zones_and_the_queue(site, server, zone, queued, tmp_path):
    newer = shutil.copytree(folder("static"), tmp_path / "static")
    (newer / "app.css").write_text((newer / "app.css").read_text() + "/* A later release */")
    launcher = f"""
        import pathlib, fieldqa.cli, fieldqa.web.assets as assets
        assets.folder = lambda name: pathlib.Path({str(newer)!r})
        fieldqa.cli.main()
    """
    upgraded = Server(site.store.folder, command=(sys.executable, "-c", textwrap.dedent(launcher), "serve"))
    upgraded.port = server.port
    queued.context.clear_cookies()  # So that the queue has to wait through the upgrade.
    with upgraded:
        queued.goto("/sign-in")
        queued.evaluate("navigator.serviceWorker.ready.then(registration => registration.update())")
        until(
            queued,
            lambda: (
                queued.evaluate("caches.keys().then(names => names.filter(name => name.startsWith('static-')).length)")
                == 2
            ),
        )
        until(
            queued,
            lambda: queued.evaluate(
                "navigator.serviceWorker.ready.then(({installing, waiting, active}) => !installing && !waiting && "
                "active.state == 'activated')"
            ),
        )
    queued.context.new_cdp_session(queued).send("Network.clearBrowserCache")
    queued.goto(zone["card"])
    queued.get_by_role("link", name="1/4 in").tap()
    expect(queued.locator("#answer")).to_contain_text("X-HSN 24")
    waits(queued, 1)
    sign_in(queued.context, site, "inspector", server.url)
    with upgraded:
        sends(queued)
    assert site.count("inspections") == 1


def test_a_record_against_a_design_that_was_revised_is_kept_and_flagged(site, server, zone, queued):
    site.revise(zone, EXAMPLE | {"supports": [support(ENP)]})
    server.start()
    sends(queued)
    (arrived,) = inspections(site, zone)
    assert (arrived["stale"], arrived["readings"][0]["verdict"]) == (True, "ok")


def report_a_repair_offline(site, server, zone, phone):
    site.inspect(zone, good(4))
    page, path = phone(server), f"{zone['card']}/findings/{site.findings(zone)[0]['id']}"
    open_card(page, zone, path)
    server.stop()
    page.goto(path)
    page.wait_for_selector("form[data-ready]")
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


def test_a_refused_item_stays_with_its_reason_and_can_be_mended(site, server, zone, inspector):
    server.stop()
    begin(inspector, zone, 7)
    inspector.locator("#keypad").fill("75")
    take_photos(inspector, picture())
    save(inspector)
    inspector.goto("/phone")
    server.start()
    press(inspector, "Send now")
    expect(inspector.locator("#items")).to_contain_text("Did you mean 7.5?")
    press(inspector, "Mend it")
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


def test_a_clock_that_is_a_day_wrong(site, zone, inspector):
    inspector.clock.set_system_time(inspector.evaluate("Date.now()") / 1000 - 86_400)
    begin(inspector, zone, 7)
    press(inspector, "Save the inspection")
    expect(inspector.get_by_text("clock was off by -24.0 h")).to_be_visible()
    (arrived,) = inspections(site, zone)
    assert arrived["clock_is_off"]
    assert arrived["device_at"][:10] < arrived["at"][:10]


def test_a_form_recomputes_and_adopts_a_remedy_after_its_session_has_ended(server, zone, phone):
    page = phone(server)
    page.goto(f"{zone['card']}/substitution")
    page.wait_for_selector("form[data-ready]")
    take_photos(page, picture())
    page.context.clear_cookies()
    fill(page, {"Sidelap spacing (in)": "18"})
    press(page.get_by_role("listitem").filter(has_text="Add 1 to make 5"), "Propose this")
    expect(page.get_by_label("Sidelaps per span")).to_have_value("5")
    expect(page.locator("#headline")).to_contain_text("Passes")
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
