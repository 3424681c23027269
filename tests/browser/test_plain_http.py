"""A server on the site's own network, where the browser has no service worker, `randomUUID`, `subtle` or locks."""

from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import INSECURE_HOST
from tests.browser.phones import begin, inspections, save, sends, stored, take_photos, until, waits
from tests.site import picture, sha


@pytest.fixture
def page(site, server, phone):
    opened = phone(SimpleNamespace(url=f"http://{INSECURE_HOST}:{server.port}"), site, "inspector")
    opened.goto("/phone")
    assert opened.evaluate("[navigator.serviceWorker, crypto.randomUUID, crypto.subtle, navigator.locks]") == [None] * 4
    return opened


def test_logging_photos_and_the_outbox_work(site, server, zone, page):
    expect(page.locator("#insecure")).to_contain_text("With HTTPS")
    content = picture()
    begin(page, zone, "7,5")
    take_photos(page, content)
    until(page, lambda: stored(page, "photos"))
    page.reload()
    expect(page.locator("#form-restored")).to_be_visible()
    second = page.context.new_page()
    begin(second, zone)
    expect(second.locator("#form-restored")).to_be_hidden()
    server.stop()
    save(page)
    waits(page, 1)
    expect(page.locator("#form-saved [data-insecure]")).to_be_visible()
    server.start()
    sends(second)
    (record,) = inspections(site, zone)
    assert (record["readings"][0]["standoff_mm"], record["photos"], record["missing_photos"]) == (
        7.5,
        [sha(content)],
        [],
    )


def test_the_stand_in_hash_is_sha_256(page):
    script = """async lengths => {
        const app = document.querySelector('script[src$="app.js"]').src;
        const { sha256 } = await import(app.replace("app.js", "common/platform.js"));
        return Promise.all(lengths.map(length => sha256(Uint8Array.from({ length }, (_, index) => index * 7).buffer)));
    }"""
    lengths = [*range(130), 1_000_003]
    assert page.evaluate(script, lengths) == [sha(bytes(index * 7 % 256 for index in range(n))) for n in lengths]
