"""Every kind of page: accessible, no wider than a small phone, and the card light."""

import gzip
import re

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.forking import ForkedServer
from tests.web.test_access import RULES, address, routes

ENGLISH_ONLY = ("/edit", "/new", "/rules", "/import", "/drafts", "/outline", "/pages", "/sheet", "/revisions/1")
LEVELS = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
WCAG = {"runOnly": {"type": "tag", "values": LEVELS}, "resultTypes": ["violations"]}


def pages(demo):
    """Each page of the app, with someone who may open it."""
    for rule, method, key in routes(demo.app):
        if method == "GET" and RULES[key] and not rule.endpoint.startswith("api."):
            who = next(name for name in ("nobody", "engineer", "inspector", "administrator") if name in RULES[key])
            path = address(demo, rule, who)[0]
            if (response := demo.browser(who).get(path)).mimetype == "text/html" and response.status_code == 200:
                yield who, path
    draft, beam = (
        demo.store.one("SELECT * FROM zones WHERE name = ?", name) for name in ("Dock canopy", "Office mezzanine")
    )
    yield from (
        ("engineer", f"/zones/{draft['id']}"),
        ("engineer", f"/zones/{beam['id']}/edit"),
        ("nobody", f"/q/{draft['qr_token']}"),
    )
    yield from (
        ("nobody", f"/q/{beam['qr_token']}?flange=1"),
        ("nobody", "/q/replaced"),
        ("inspector", f"/projects/{demo.project}"),
    )
    annex = demo.store.value("SELECT qr_token FROM zones WHERE name = 'Annex roof'")
    yield from (("nobody", f"/q/{annex}"), ("nobody", f"/q/{annex}/substitution?about=nails"))
    yield from (("nobody", f"/q/{annex}/substitution?about=other"), ("nobody", "/api?subject=Questions"))
    difference = demo.store.value("SELECT id FROM findings WHERE kind = 'difference'")
    link = demo.apis["administrator"]("POST", "/people", {"email": "new@example.com", "name": "New"})["link"]
    yield from (("engineer", f"/findings/{difference}"), ("nobody", link.removeprefix("http://localhost")))


@pytest.mark.sweep
@pytest.mark.parametrize("locale", ["en-US", "es-MX"])
def test_no_axe_violations_and_no_sideways_scrolling(demo, phone, locale):
    faults, phones = [], {}
    with ForkedServer(demo.store.folder) as server:
        for who, path in pages(demo):
            if locale != "en-US" and who == "engineer" and path.endswith(ENGLISH_ONLY):
                continue
            if who not in phones:
                phones[who] = phone(
                    server,
                    demo,
                    who if who != "nobody" else None,
                    viewport={"width": 320, "height": 640},
                    locale=locale,
                )
                if locale == "en-US":
                    phones[who].add_init_script(Axe().axe_script)
            page = phones[who]
            page.goto(path)
            page.evaluate("document.querySelectorAll('details').forEach(box => box.open = true)")
            if (width := page.evaluate("document.documentElement.scrollWidth")) > 320:
                faults.append((path, f"{width} px wide"))
            if locale == "en-US":
                violations = page.evaluate("async options => (await axe.run(options)).violations", WCAG)
                faults += [(path, each["id"], each["nodes"][0]["html"][:150]) for each in violations]
    assert faults == []


def test_the_card_s_first_load_is_light_compressed_and_cached(demo, phone):
    with ForkedServer(demo.store.folder) as server:
        page, answers = phone(server, service_workers="block"), []
        page.on("response", lambda response: answers.append(response))
        page.goto(f"/q/{demo.store.value('SELECT qr_token FROM zones ORDER BY rowid')}", wait_until="networkidle")
        assert sum(answer.request.sizes()["responseBodySize"] for answer in answers) <= 50_000
        assert answers[0].headers["content-encoding"] == "gzip"
        static = [answer for answer in answers if "/static/" in answer.url]
        assert static
        assert all(
            "immutable" in answer.headers["cache-control"] and re.search(r"/\w{10}/", answer.url) for answer in static
        )


def test_the_app_can_be_installed(site, server, phone):
    page = phone(server)
    page.goto(site.zone()["card"])
    manifest = page.context.new_cdp_session(page).send("Page.getAppManifest")
    assert (manifest["errors"], '"standalone"' in manifest["data"]) == ([], True)
    assert gzip.decompress(site.browser().get("/sw.js", headers={"Accept-Encoding": "gzip"}).data).startswith(
        b"const VERSION"
    )
