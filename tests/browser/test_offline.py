"""Pages that work without signal."""

import shutil
import sys
import textwrap

import pytest
from playwright.sync_api import expect

from fieldqa.resources import folder
from tests.browser.actions import add_readings, fill, heading, press
from tests.browser.conftest import sign_in
from tests.browser.phones import inspections, kept, open_card, save, sends, stored, until, upgrade_worker, waits
from tests.designs import ENP, EXAMPLE, support
from tests.serving import Server
from tests.site import picture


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
    page.get_by_text("Another thickness").tap()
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
        [*(f"Test warehouse · {name}" for name in ("Canopy", "Roof", "S-201")), "Test warehouse"]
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


def test_an_upgrade_keeps_cached_zones_and_the_queue(site, server, zone, queued, tmp_path):
    newer = shutil.copytree(folder("static"), tmp_path / "static")
    (newer / "app.css").write_text((newer / "app.css").read_text() + "/* A later release */")
    launcher = f"""
        import pathlib, fieldqa.cli, fieldqa.web.phone.assets as assets
        assets.folder = lambda name: pathlib.Path({str(newer)!r})
        fieldqa.cli.main()
    """
    upgraded = Server(site.store.folder, command=(sys.executable, "-c", textwrap.dedent(launcher), "serve"))
    upgraded.port = server.port
    queued.context.clear_cookies()  # So that the queue has to wait through the upgrade.
    with upgraded:
        upgrade_worker(queued, "/sign-in")
    assert queued.evaluate("caches.keys().then(names => names.filter(name => name.startsWith('static-')).length)") == 2
    queued.context.new_cdp_session(queued).send("Network.clearBrowserCache")
    queued.goto(zone["card"])
    queued.get_by_role("link", name="1/4 in").tap()
    expect(queued.locator("#answer")).to_contain_text("X-HSN 24")
    waits(queued, 1)
    sign_in(queued.context, site, "inspector", server.url)
    with upgraded:
        sends(queued)
    assert site.count("inspections") == 1


def test_a_walk_from_zone_to_zone_without_signal_loses_nothing(site, server, phone):
    first, second = site.zone(name="First"), site.zone(name="Second")
    page = phone(server, site, "inspector")
    page.goto(f"/projects/{site.project}")
    kept(page)
    press(page, "Take the project offline")
    expect(page.locator("#offline-progress")).to_contain_text("now works without signal")
    server.stop()

    def open_form(name):
        press(page, name)
        press(page, "Log an inspection")
        page.wait_for_selector("form[data-ready]")

    open_form("First")
    fill(page, {"Where": "A-1"})
    add_readings(page, 7, 7.5)
    until(page, lambda: "7.5" in str(stored(page, "drafts")))
    press(page, "Test warehouse")
    open_form("Second")
    fill(page, {"Where": "B-2"})
    add_readings(page, 8)
    save(page)
    press(page, "Next zone")
    open_form("First")
    expect(page.locator(".chip b")).to_have_text(["7.5", "7"])
    save(page)
    server.start()
    sends(page)
    assert [inspections(site, zone)[0]["location"] for zone in (first, second)] == ["A-1", "B-2"]


@pytest.mark.parametrize("loads", [True, False])
def test_the_store_is_left_alone_while_a_page_loads_but_not_for_long(server, zone, phone, loads):
    """WebKit tells a page nothing if it is left before then, and its transaction would block the next page."""
    page, held = phone(server, service_workers="block"), []
    page.add_init_script("""
        const open = indexedDB.open.bind(indexedDB);
        indexedDB.open = (name) => ((window.opened = true), open(name));
    """)
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    page.route("**/icon.svg", lambda route: held.append(route))
    page.goto(zone["card"], wait_until="domcontentloaded")
    until(page, lambda: held)
    page.wait_for_timeout(500)  # Time for the page to do what it must not.
    assert page.evaluate("[document.readyState, window.opened]") == ["interactive", None]
    held[0].continue_() if loads else page.clock.run_for(2000)
    until(page, lambda: page.evaluate("window.opened"))
