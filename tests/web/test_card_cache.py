"""A card is kept until something that it shows is written, and no longer."""

import re

import pytest
from flask import before_render_template

from fieldqa.records.storage import history
from fieldqa.records.storage.verification import WITHOUT_HISTORY
from fieldqa.web.card import card_cache
from tests.designs import EXAMPLE
from tests.site import Site, good, new_id, picture, sha, text

SHOT = {"revision": 1, "fastener": "X-HSN 24", "tool": "DX 9-HSN", "flange_in": "1/4", "color": "red", "power": 3}
PHOTO = picture()
SHOT_ROW = {key: SHOT[key] for key in ("fastener", "tool", "color")} | {
    "power": 1,
    "flange_min_in": 0.2,
    "flange_max_in": 0.3,
}
OVERRIDE = {"comment": "Agreed", "override": True}


@pytest.fixture
def drawn(site, monkeypatch):
    """The paths that the cache has passed on to the app."""
    cache, paths = site.app.wsgi_app, []
    draw = cache.draw
    monkeypatch.setattr(
        cache, "draw", lambda environ, start: paths.append(environ["PATH_INFO"]) or draw(environ, start)
    )
    return paths


def writes(site, zone, other):
    """Each step makes one kind of write."""
    path, project, reason = zone["path"], f"/projects/{site.project}", {"reason": "A mistake"}
    yield site.engineer("PATCH", project, {"name": "Renamed", "units": "SI"})
    yield site.rules(cartridge_chart=[SHOT_ROW])
    shot = site.inspector("PUT", f"{other['path']}/test_fastenings/{new_id()}", SHOT | good()[0])
    yield
    yield site.engineer("PATCH", other["path"], {"name": "Another name"})
    yield site.inspector("POST", f"/test_fastenings/{shot['id']}/void", reason)
    yield site.inspector("PUT", f"{other['path']}/test_fastenings/{new_id()}", SHOT | good()[0])
    yield site.engineer("POST", f"{other['path']}/void", reason)
    yield site.engineer("PATCH", path, {"name": "Roof", "area_ft2": 900})
    question = site.inspector("PUT", f"{path}/questions/{new_id()}", {"revision": 1, "text": "Where?"})
    yield
    yield site.engineer("POST", f"/questions/{question['id']}/answer", {"answer": "There"})
    plan = site.engineer("POST", f"{project}/plans?name=Roof", data=PHOTO)
    yield
    inspection = site.inspect(zone, good(4), photos=[sha(PHOTO)], pin={"plan_id": plan["id"], "x": 1, "y": 1})
    yield
    yield site.inspector("PUT", f"/inspections/{inspection['id']}/photos/{sha(PHOTO)}", data=PHOTO)
    (finding,) = site.findings(zone)
    yield site.repair(zone, finding)
    yield site.inspect(zone, recheck=finding["id"])
    yield site.engineer("POST", f"{path}/release/waivers", {"revision": 1, "fastener": "X-HSN 24", **OVERRIDE})
    yield site.complete(zone, 15)
    yield site.inspector("POST", f"{path}/release")
    request = site.request(zone, {"sidelap_spacing_in": 10})
    yield
    yield site.decide(request)
    yield site.inspector("PUT", f"{project}/issued/{new_id()}", {"kind": "daily"})
    yield site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    yield site.engineer("POST", f"{path}/code")


def test_no_kind_of_write_leaves_a_stale_card(site):
    zone, other = site.zone(), site.zone()
    # As another process would, with no word to this one's cache.
    elsewhere = Site(site.store.folder)
    vars(elsewhere).update(
        project=site.project, **{role: elsewhere.person(role) for role in ("engineer", "inspector", "viewer")}
    )
    phone, cards = site.browser(), set()
    phone.get(zone["card"])
    for step, _ in enumerate(writes(elsewhere, zone, other)):
        kept, fresh = phone.get(zone["card"]), phone.get(zone["card"], headers={"X-FieldQA-Owner": "installer"})
        assert (kept.status_code, kept.text) == (fresh.status_code, fresh.text), step
        cards.add(kept.text)
    assert len(cards) >= 15 and kept.status_code == 404
    tables = {row["name"] for row in site.store.all("SELECT name FROM sqlite_master WHERE type = 'table'")}
    written = {row["kind"] for row in site.store.all("SELECT DISTINCT kind FROM history")}
    assert tables - written == set(WITHOUT_HISTORY)


def asks(browser, path, page):
    """Ask as an open page does."""
    stamp = re.search(r'data-stamp="([^"]+)"', page.text)[1]
    return browser.get(path, headers={"X-FieldQA-Known": stamp})


@pytest.mark.parametrize("role", [None, "inspector"])
@pytest.mark.parametrize("path", ["", "/repairs", "/news"])
def test_asking_draws_nothing_until_something_is_written(site, role, path):
    zone, other, browser, templates = site.zone(), site.zone(), site.browser(role), []
    page = browser.get(zone["card"] + path)
    site.inspect(other, good(4))
    with before_render_template.connected_to(lambda _, template, **__: templates.append(template.name), site.app):
        answer = asks(browser, zone["card"] + path, page)
    assert (answer.status_code, answer.data, templates, "X-FieldQA" in answer.headers) == (204, b"", [], True)
    site.inspect(zone, good(4))
    assert asks(browser, zone["card"] + path, page).status_code == 200


def test_a_stamp_opens_nothing_and_a_refusal_tells_of_no_write(site):
    zone, inspector = site.zone(), site.browser("inspector")
    path = f"{zone['path']}/recheck"
    page, mark = inspector.get(path), history.zone_mark(site.store, "id", zone["id"])
    assert (asks(inspector, path, page).status_code, mark in page.text) == (204, True)
    refused = asks(site.browser("outsider"), path, page)
    assert (refused.status_code, mark in refused.text) == (404, False)


def test_the_mark_of_a_zone_is_found_by_its_indexes(site):
    plan = site.store.all(f"EXPLAIN QUERY PLAN {history._LATEST_FOR_A_ZONE.format(column='qr_token')}", "code")
    steps = " ".join(step["detail"] for step in plan)
    assert "history_for_every_card" in steps and "history_by_zone" in steps and "SCAN" not in steps


def test_phones_share_a_card_and_another_zone_s_inspection_leaves_it(site, drawn):
    zone, other = site.zone(), site.zone()
    phones = [site.browser(), site.browser()]
    phones[1].token()
    for phone in phones:
        phone.get(zone["card"])
        site.inspect(other)
    assert drawn.count(zone["card"]) == 1


def test_a_kept_card_is_never_someone_else_s(site):
    zone, browser = site.zone(), site.browser()
    assert browser.get(zone["card"]).data == browser.get(zone["card"]).data
    assert 'lang="es"' in browser.get(zone["card"], headers={"Accept-Language": "es"}).text[:40]
    assert browser.get(zone["card"], headers={"Accept-Encoding": "gzip"}).headers["Content-Encoding"] == "gzip"
    assert "Log an inspection" in text(site.browser("inspector").get(zone["card"]))
    assert "Log an inspection" not in text(browser.get(zone["card"]))
    with browser.client.session_transaction() as session:
        session["_flashes"] = [("good", "For one phone")]
    assert ["For one phone" in browser.get(zone["card"]).text for _ in range(2)] == [True, False]
    assert "For one phone" not in site.browser().get(zone["card"]).text


def test_the_oldest_cards_make_way(site, drawn, monkeypatch):
    first, second, phone = site.zone(), site.zone(), site.browser()
    monkeypatch.setattr(card_cache, "MOST_BYTES", 1.5 * len(phone.get(first["card"]).data))
    for zone in (second, second, first):
        phone.get(zone["card"])
    assert (drawn.count(first["card"]), drawn.count(second["card"])) == (2, 1)
