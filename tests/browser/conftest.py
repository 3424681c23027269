import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.phones import begin, open_card, save, waits
from tests.forking import ForkedServer

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
# Loopback under a name that the browser does not trust as it does localhost.
INSECURE_HOST = "deck.test"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
expect.set_options(timeout=20_000)


@pytest.fixture(scope="session")
def launch_options():
    path = next(
        filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"))),
        None,
    )
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH, so no browser test can run")
    return {
        "executable_path": path,
        "args": [*QUIET, f"--host-resolver-rules=MAP {INSECURE_HOST} 127.0.0.1", "--no-proxy-server"],
    }


@pytest.fixture(scope="session")
def playwright(launch_options):
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="session")
def chromium(playwright, launch_options):
    browser = playwright.chromium.launch(**launch_options)
    yield browser
    browser.close()


def sign_in(context, site, name, url):
    cookie = site.browser(name).client.get_cookie("fieldqa").value
    context.add_cookies([{"name": "fieldqa", "value": cookie, "url": url, "expires": 2**31}])


@pytest.fixture
def phone(chromium):
    """Opens a phone on a server, signed in or not. A script error or a breach of the CSP fails the test."""
    contexts, faults = [], []

    def open_phone(server, site=None, name=None, **options):
        context = chromium.new_context(base_url=server.url, **PHONE | options)
        contexts.append(context)
        if name:
            sign_in(context, site, name, server.url)
        context.on("weberror", lambda error: faults.append(str(error.error)))
        context.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
        return context.new_page()

    yield open_phone
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def server(site):
    with ForkedServer(site.store.folder) as running:
        yield running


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
