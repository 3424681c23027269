"""What the server tells a phone about its receipts and its files."""

import re
from urllib.parse import urljoin

from fieldqa.records.storage import history
from fieldqa.web.phone import assets
from tests.site import new_id


def check(browser, **question):
    return browser.client.post("/phone/check", json=question, headers={"X-CSRFToken": browser.token()})


def test_marks_and_owners_that_the_server_does_not_know(site):
    known, stranger = history.mark(site.store), new_id()
    site.zone()
    seq = known.partition("-")[0]
    unknown = [f"{seq}-{'0' * 16}", f"9999-{known[-16:]}", f"{seq}-", "nonsense"]
    answer = check(site.browser(), marks=[known, *unknown], owners=[site.users["inspector"]["id"], stranger])
    assert answer.json == {"marks": unknown, "owners": [stranger]}


def test_a_question_has_at_most_1000_marks(site):
    statuses = [check(site.browser(), marks=["1-a"] * count).status_code for count in (1000, 1001)]
    assert statuses == [200, 422]


def test_a_page_gets_the_scripts_of_its_own_release_or_none(site):
    browser = site.browser()
    statuses = [browser.get(f"/static/0123456789/{name}").status_code for name in ("app.js", "files.json", "app.css")]
    assert statuses == [404, 404, 200]


def test_the_files_that_a_phone_keeps_hold_every_import(site):
    browser = site.browser()
    kept = set(browser.get(f"/static/{assets.version()}/files.json").json)
    imported = set()
    for name, content in assets.contents().items():
        for relative in re.findall(r'"(\.\.?/[\w/-]+\.js)"', content.decode("latin-1")):
            imported.add(urljoin(assets.url(name), relative))
    assert {assets.url("outbox/db.js"), assets.url("common/sha256.js")} <= imported <= kept
