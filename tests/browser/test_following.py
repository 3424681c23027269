"""An open page follows the server, and says how old it is when it cannot."""

import re

import pytest
from playwright.sync_api import expect

from fieldqa.records.storage.verification import WITHOUT_HISTORY
from tests.browser.actions import fill, heading, press
from tests.browser.phones import open_card, until
from tests.designs import EXAMPLE
from tests.site import good
from tests.web.test_card_cache import writes
from tests.web.test_news import ask

WORDS = "() => document.body.textContent.split(/\\s+/).join(' ') + [...document.images].map((image) => image.src)"


def release(site, zone):
    site.complete(zone)
    site.inspector("POST", f"{zone['path']}/release")


def comes_into_view(page):
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def with_its_own_clock(page, path):
    page.clock.install()
    page.goto(path)
    page.wait_for_selector("html[data-following]")
    return page


def test_a_card_that_is_left_open_learns_within_a_minute_that_its_release_has_ended(site, server, zone, phone):
    release(site, zone)
    page = with_its_own_clock(phone(server), zone["card"])
    page.clock.pause_at(page.evaluate("Date.now()") / 1000 + 1)
    page.get_by_role("link", name="1/4 in").tap()
    expect(page.locator("#standing")).to_contain_text("It may be covered")
    site.inspect(zone, good(11))
    page.clock.run_for(35_000)
    expect(page.locator("#standing")).to_have_text("✕Do not cover To repair: 1")
    expect(page.locator("#answer")).to_contain_text("DX 9-HSN")


@pytest.mark.sweep
@pytest.mark.parametrize("role", [None, "inspector"])
def test_open_pages_follow_every_kind_of_write(site, server, phone, role):
    zone, other = site.zone(), site.zone()
    paths = [zone["card"], f"{zone['card']}/repairs"]
    opened = {path: phone(server, site, role, service_workers="block") for path in paths}
    fresh, seen = phone(server, site, role, service_workers="block"), set()
    for path, page in opened.items():
        page.goto(path)
    for _ in writes(site, zone, other):
        for path, page in opened.items():
            fresh.goto(path, wait_until="networkidle")
            seen.add(shown := fresh.evaluate(WORDS))
            page.wait_for_selector("html[data-following]")
            comes_into_view(page)
            page.wait_for_function(f"shown => ({WORDS})() === shown", arg=shown, polling=50)
    assert len(seen) >= 15 and "not valid" in shown
    tables = {row["name"] for row in site.store.all("SELECT name FROM sqlite_master WHERE type = 'table'")}
    assert tables - {row["kind"] for row in site.store.all("SELECT kind FROM history")} == set(WITHOUT_HISTORY)


def test_a_page_that_cannot_ask_says_its_age_and_its_kept_copy_is_the_latest(site, server, zone, phone):
    release(site, zone)
    page = phone(server)
    page.clock.install()
    open_card(page, zone)
    server.stop()
    page.clock.fast_forward("10:00")
    expect(page.locator("#offline")).to_have_text("No signal. This page is 10 minutes old.")
    site.inspect(zone, good(11))
    server.start()
    expect(page.locator("#standing")).to_contain_text("To repair: 1")
    expect(page.locator("#offline")).to_be_hidden()
    server.stop()
    page.reload()
    expect(page.locator("#standing")).to_contain_text("To repair: 1")


def test_a_phone_that_wakes_says_the_age_before_the_answer_comes(site, server, zone, phone):
    release(site, zone)
    page = with_its_own_clock(phone(server, service_workers="block"), zone["card"])
    page.route(f"**{zone['card']}", lambda route: None)
    page.clock.set_system_time(page.evaluate("Date.now()") / 1000 + 3 * 3600)
    comes_into_view(page)
    assert page.locator("#offline").inner_text() == "This page is 3 hours old."


def test_any_other_page_that_shows_a_release_says_its_age(site, server, zone, phone):
    release(site, zone)
    page = with_its_own_clock(phone(server, site, "viewer"), f"/projects/{site.project}")
    expect(page.locator("#offline")).to_be_hidden()
    page.clock.fast_forward("06:00")
    expect(page.locator("#offline")).to_have_text("This page is 6 minutes old.")


def test_with_no_script_a_release_grows_old_by_itself(site, server, zone, phone):
    release(site, zone)
    page = phone(server)
    page.route("**/*.js", lambda route: route.abort())
    page.goto(zone["card"])
    warning = page.get_by_text("This page is over a minute old.")
    expect(warning).to_be_hidden()
    page.evaluate("document.getAnimations().forEach((animation) => (animation.currentTime = 61_000))")
    expect(warning).to_be_visible()


def test_a_list_of_repairs_changes_under_what_is_typed_and_loses_none_of_it(site, server, zone, phone):
    site.inspect(zone, good(11, 2))
    page = phone(server)
    page.goto(f"{zone['card']}/repairs")
    page.wait_for_selector("html[data-following] form[data-ready]")
    page.get_by_label("We have repaired this").last.check()
    fill(page, {"What did you do?": "Set a new nail", "Your name": "Test installer"})
    first, second = site.findings(zone)
    site.repair(zone, first)
    site.inspect(zone, good(3, 2))
    comes_into_view(page)
    expect(heading(page)).to_have_text("To repair: 3")
    press(page, "Send the report")
    expect(heading(page)).to_have_text("To repair: 2")
    until(page, lambda: site.store.value("SELECT note FROM repairs WHERE finding_id = ?", second["id"]))


def test_a_tick_does_not_outlast_a_failed_re_check(site, server, zone, phone):
    site.inspect(zone, good(11))
    page = phone(server)
    page.goto(f"{zone['card']}/repairs")
    page.wait_for_selector("html[data-following] form[data-ready]")
    page.get_by_label("We have repaired this").check()
    site.inspect(zone, good(3.5), recheck=site.findings(zone)[0]["id"])
    comes_into_view(page)
    expect(page.locator(".fault")).to_contain_text("Use less power.")
    expect(page.get_by_label("We have repaired this")).not_to_be_checked()


def test_a_form_that_cannot_be_mended_in_place_says_so_and_keeps_its_entries(site, server, zone, phone):
    site.inspect(zone, good(11))
    page = phone(server, site, "inspector")
    page.goto(f"{zone['path']}/recheck")
    page.wait_for_selector("html[data-following] form[data-ready]")
    page.locator(".digits").fill("7")
    site.repair(zone, site.findings(zone)[0])
    comes_into_view(page)
    expect(page.locator("#outdated")).to_have_text("This page has changed. Tap to load it again.")
    expect(page.locator(".digits")).to_have_value("7")


def test_a_request_s_page_and_an_unapproved_card_learn_of_the_decision(site, server, phone):
    zone, page = site.zone(approve=False), phone(server)
    page.goto(zone["card"])
    page.wait_for_selector("html[data-following]")
    site.engineer("POST", f"{zone['path']}/approve")
    comes_into_view(page)
    expect(page.get_by_role("heading", name="Pattern 36/7")).to_be_visible()
    request = site.request(zone, {"sidelap": "#12"})
    page.goto(f"{zone['card']}/substitutions/{request['id']}")
    page.wait_for_selector("html[data-following]")
    site.decide(request, approve=False)
    comes_into_view(page)
    expect(heading(page)).to_contain_text("Rejected")


def test_each_phone_sees_what_it_has_not_seen_however_old_and_one_tap_puts_it_away(site, server, zone, phone):
    away, new = phone(server, service_workers="block"), phone(server, service_workers="block")
    away.goto(zone["card"])
    until(away, lambda: away.evaluate("Object.keys(localStorage).some((name) => name.startsWith('news'))"))
    height = away.locator("#flange").bounding_box()["y"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("fieldqa.records.storage.history.now", lambda: "2020-01-01T00:00:00.000Z")
        site.revise(zone, EXAMPLE | {"sidelap_spacing_in": 10})
    ask(site, zone, answer="By the hatch.")
    for page, count in ((new, 1), (away, 2)):
        page.goto(zone["card"])
        expect(page.get_by_role("button", name="Understood")).to_be_visible()
        expect(page.locator("#news [data-news]")).to_have_count(count)
    expect(away.locator("#news")).to_contain_text("12 in → 10 in")
    press(away, "Understood")
    away.reload()
    expect(away.locator("#news")).to_be_hidden()
    assert away.locator("#flange").bounding_box()["y"] == height
    away.get_by_text("Earlier news").tap()
    expect(away.get_by_text("By the hatch.")).to_be_visible()
    site.decide(site.request(zone, {"sidelap": "#12"}, revision=2), approve=False, revision=2, comment="Not #12")
    comes_into_view(away)
    expect(away.locator("#news [data-news]")).to_have_text(re.compile("Rejected.*Not #12", re.S))
    expect(away.get_by_text("By the hatch.")).to_be_visible()
