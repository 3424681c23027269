"""Inspections that wait together on a real server, and share a commit."""

import json
import resource
import select
import sys
from contextlib import ExitStack, contextmanager
from urllib.parse import urlencode

import pytest

from fieldqa.records.pictures import uploads
from fieldqa.records.storage import verification
from tests.site import good, new_id, picture, sha
from tests.web.wire import answer, connect, exchange, head, tuned

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Needs Linux")


@pytest.fixture
def zone(site):
    return site.zone()


@pytest.fixture
def server(site, zone):
    with tuned(site, "batches.BATCH_S = 60") as running:
        yield running
    assert "Traceback" not in running.log.read_text()
    assert verification.verify(site.store).faults == []


def from_a_program(site, zone, record_id, by="inspector", **more):
    body = json.dumps({"revision": 1, "location": "C-4", "readings": good(count=10), **more}).encode()
    path = f"/api/v1{zone['path']}/inspections/{record_id}"
    return head("PUT", path, Authorization=f"Bearer {site.secrets[by]}", Content_Length=len(body)) + body


def from_an_outbox(site, zone, record_id, **more):
    browser = site.browser("inspector")
    fields = {"record_id": record_id, "revision": 1, "location": "C-4", "problem": "Torn sheet", "action": "save"}
    body = urlencode(fields | more | {"csrf_token": browser.token()}).encode()
    headers = {
        "Accept": "application/json",
        "Cookie": f"fieldqa={browser.client.get_cookie('fieldqa').value}",
        "Content_Type": "application/x-www-form-urlencoded",
        "Content_Length": len(body),
    }
    return head("POST", f"{zone['path']}/inspect", **headers) + body


def together(site, server, *requests):
    """Their statuses and contents. The database is held until the server has read them all."""
    with ExitStack() as stack:
        with site.store.writing():
            connections = [stack.enter_context(connect(server, request)) for request in requests]
            assert server.send("GET", "/healthz")[0] == 200
        return [(status, json.loads(content)) for status, content in map(answer, connections)]


def stored(site):
    return [row["id"] for row in site.store.all("SELECT id FROM inspections ORDER BY rowid")]


def commits(site):
    """In the write-ahead log, the last page of each has the size of the database in its header."""
    log = (site.store.folder / "fieldqa.db-wal").read_bytes()
    frame = 24 + site.store.value("PRAGMA page_size")
    return sum(any(log[start + 4 : start + 8]) for start in range(32, len(log), frame))


@contextmanager
def room_for(site, server, more_bytes):
    most = (site.store.folder / "fieldqa.db-wal").stat().st_size + more_bytes
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (most, -1))
    yield
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (-1, -1))


def test_each_has_its_own_outcome_and_all_share_one_commit(site, zone, server):
    first, refused_late, stranger, by_phone, last = (new_id() for _ in range(5))
    requests = (
        from_a_program(site, zone, first),
        # This is found out only after the inspection has been written.
        from_a_program(site, zone, refused_late, recheck=new_id()),
        from_a_program(site, zone, first),
        from_a_program(site, zone, first, location="D-5"),
        from_a_program(site, zone, stranger, by="outsider"),
        from_an_outbox(site, zone, by_phone),
        from_a_program(site, zone, last),
    )
    before = commits(site)
    statuses, contents = zip(*together(site, server, *requests), strict=True)
    assert statuses == (201, 422, 200, 409, 404, 200, 201)
    assert (contents[0] == contents[2], contents[5]["receipt"]) == (True, by_phone)
    assert (stored(site), commits(site) - before) == ([first, by_phone, last], 1)


def test_a_form_is_drawn_outside_the_batch(site, zone):
    with tuned(site, "lanes.THREADS['pages'] = 0") as server, ExitStack() as stack:
        drawn = stack.enter_context(connect(server, from_an_outbox(site, zone, new_id(), action="preview")))
        assert exchange(server, from_a_program(site, zone, new_id()))[0] == 201
        assert select.select([drawn], [], [], 0)[0] == []


@on_linux
def test_when_the_commit_fails_only_what_then_fits_alone_is_acknowledged(site, zone, server):
    ids = [new_id() for _ in range(12)]
    requests = [from_a_program(site, zone, each, note="n" * 10_000) for each in ids]
    with room_for(site, server, 150_000):
        statuses = [status for status, _ in together(site, server, *requests)]
    assert set(statuses) == {201, 507}
    assert set(stored(site)) == {each for each, status in zip(ids, statuses, strict=True) if status == 201}
    server.wait_for("A batch of 12 was not saved")
    assert {status for status, _ in together(site, server, *requests)} == {200, 201}
    assert sorted(stored(site)) == sorted(ids)


@on_linux
def test_a_held_photo_outlasts_a_commit_that_fails(site, zone, server):
    record_id, photo = new_id(), picture()
    uploads.hold(site.store, record_id, photo)
    request = from_an_outbox(site, zone, record_id)
    with room_for(site, server, 0):
        assert together(site, server, request)[0][0] == 507
    ((status, receipt),) = together(site, server, request)
    assert (status, receipt["photos"]) == (200, {})
    assert site.store.value("SELECT sha256 FROM photos WHERE arrived_at NOT NULL") == sha(photo)
