"""Steps that the tests of offline work share."""

from playwright.sync_api import expect

from tests.browser.actions import add_readings, fill, press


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


def upgrade_worker(page, path):
    """Open a page of a later release, and wait until its service worker has taken over."""
    devtools, states = page.context.new_cdp_session(page), {}
    devtools.on(
        "ServiceWorker.workerVersionUpdated",
        lambda news: states.update({version["versionId"]: version["status"] for version in news["versions"]}),
    )
    devtools.send("ServiceWorker.enable")
    until(page, lambda: "activated" in states.values())
    (old,) = (version for version, state in states.items() if state == "activated")
    page.goto(path)
    page.evaluate("navigator.serviceWorker.ready.then(registration => registration.update())")

    def replaced():
        # A request that arrives during the handover starts the old worker again, and the new one waits for it to stop.
        # Chromium stops an idle worker by itself, but not under a debugger such as Playwright.
        if "installed" in states.values():
            devtools.send("ServiceWorker.stopWorker", {"versionId": old})
        return states[old] == "redundant" and "activated" in states.values()

    until(page, replaced)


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
        const db = await import(document.querySelector('script[src$="app.js"]').src.replace("app.js", "outbox/db.js"));
        return (await db.all(name)).map(({bytes, ...rest}) => rest);
    }"""
    return page.evaluate(script, name)


def hold(page, url):
    """Holds back the next request for `url`, as a weak signal would. Returns what lets it go."""
    held = []
    page.context.route(url, lambda route: route.continue_() if held else held.append(route))

    def let_go():
        until(page, lambda: held)
        page.wait_for_timeout(500)  # Time for the page to do what it must not.
        held[0].continue_()

    return let_go


def tap_as_signal_returns(page, target):
    """Tap, and return once the page has asked the server whether it is out of date."""
    page.wait_for_selector("html[data-following]")
    target.evaluate(
        "node => node.addEventListener('click', () => setTimeout(() => dispatchEvent(new Event('online'))))"
    )
    with page.expect_response(lambda response: "x-fieldqa-known" in response.request.headers):
        target.click(no_wait_after=True)


def inspections(site, zone):
    return site.viewer("GET", f"{zone['path']}/inspections")["items"]
