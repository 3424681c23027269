"""iOS 15.4 is the oldest that works offline. Anything older gets the plain forms."""

from playwright.sync_api import expect

from tests.browser.actions import fill, heading, press
from tests.browser.phones import begin, open_card, save, sends, take_photos
from tests.site import picture

IOS_15_4 = """
    delete AbortSignal.timeout; delete AbortSignal.any; delete HTMLFormElement.prototype.requestSubmit;
    delete HTMLElement.prototype.inert; delete Array.prototype.toSorted; delete Object.groupBy;
    delete Promise.withResolvers; delete Element.prototype.checkVisibility; delete window.OffscreenCanvas;
"""
IOS_15_3 = "delete window.BroadcastChannel; delete Array.prototype.at; delete window.structuredClone;"


def test_the_oldest_supported_phone_saves_offline(site, server, zone, phone):
    page = phone(server, site, "inspector")
    page.add_init_script(IOS_15_4)
    open_card(page, zone, f"{zone['path']}/inspect")
    server.stop()
    begin(page, zone, 7)
    take_photos(page, picture())
    save(page)
    server.start()
    sends(page)
    assert site.store.value("SELECT count(arrived_at) FROM photos") == 1


def test_an_older_one_posts_the_plain_form(site, server, zone, phone):
    page = phone(server, site, "inspector")
    page.add_init_script(IOS_15_4 + IOS_15_3)
    page.goto(f"{zone['path']}/inspect")
    fill(page, {"Where": "C-4"})
    page.locator("#keypad").fill("7")
    page.get_by_label("Choose photos").set_input_files({"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture()})
    with page.expect_request(lambda request: request.method == "POST") as posted:
        press(page, "Save the inspection")
    assert posted.value.is_navigation_request()
    expect(heading(page)).to_contain_text("Inspection at C-4")
    expect(page.get_by_alt_text("Photo 1")).to_be_visible()
    press(page, "On this phone")
    expect(page.locator("#unsupported")).to_contain_text("iOS 15.4 or later")
    assert page.evaluate("navigator.serviceWorker.getRegistrations()") == []
