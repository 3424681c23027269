"""A download is whole or has plainly failed, and a server that stops finishes what it has in hand."""

import http.client
import io
import os
import resource
import signal
import sys
import tracemalloc
import zipfile
from contextlib import closing

import pytest

from fieldqa.documents import archives
from fieldqa.documents.spool import Spool
from fieldqa.records.pictures import photos
from fieldqa.records.project import plans
from fieldqa.records.storage.rows import PLANS, PROJECTS
from fieldqa.web.guards.bodies import KB, MB
from fieldqa.web.waitress_overrides import serving
from tests.deployed import Deployed
from tests.senders import shoot
from tests.serving import Server
from tests.site import good, new_id, picture, sha
from tests.web.wire import answer, connect, head, rest, tuned


def photo_address(site, zone, content):
    return f"/test_fastenings/{shoot(site, zone, photos=[sha(content)])['id']}/photos/{sha(content)}"


def add_photo(site, zone, content):
    address = photo_address(site, zone, content)
    site.installer(zone)("PUT", address, data=content)
    return address


def add_readings(site, megabytes):
    """Each row of readings.csv repeats its inspection's note, so this makes a long file from few readings."""
    zone = site.zone()
    for _ in range(5 * megabytes):
        site.inspect(zone, good(count=100), note=os.urandom(1000).hex())


def issue(site):
    return site.inspector("PUT", f"/projects/{site.project}/issued/{new_id()}", {"kind": "daily"})


def bearer(site):
    return {"Authorization": f"Bearer {site.secrets['viewer']}"}


def test_every_kind_of_download_states_its_length(site):
    zone = site.zone(name="Tejado ñ")
    site.inspect(zone)
    add_photo(site, zone, picture() + os.urandom(200 * KB))
    names = ("readings.csv", "findings.xlsx", "placards.pdf", "daily.pdf", "report.pdf", "closeout.zip")
    for address in (f"/issued/{issue(site)['id']}/file.pdf", *(f"/projects/{site.project}/{name}" for name in names)):
        with site.engineer.send("GET", address) as response:
            stated = response.headers.get("Content-Length")
            assert (response.status_code, stated) == (200, str(len(response.data))), address
    archive = zipfile.ZipFile(io.BytesIO(response.data))
    assert (archive.testzip(), archives.MISSING_LIST in archive.namelist()) == (None, False)


def test_the_closeout_names_the_files_that_are_missing(site):
    zone, lost, kept = site.zone(name="Roof"), picture(color="red"), picture(color="blue")
    add_photo(site, zone, lost)
    add_photo(site, zone, kept)
    plan = site.engineer("POST", f"/projects/{site.project}/plans?name=Roof", data=picture(color="green"))
    plan, report = site.store.get(PLANS, plan["id"]), issue(site)
    photos.path(site.store, sha(lost)).unlink()
    plans.upload_path(site.store, plan).unlink()
    (site.store.folder / "issued" / report["sha256"]).unlink()

    archive = zipfile.ZipFile(io.BytesIO(site.viewer("GET", f"/projects/{site.project}/closeout.zip")))
    assert archive.read(archives.MISSING_LIST).decode().splitlines()[3:] == [
        f"issued/1 daily {report['day']}.pdf",
        f"photos/1 Roof/{sha(lost)}.jpg",
        f"plans/{plan['sha256']}",
    ]
    assert (archive.testzip(), archive.read(f"photos/1 Roof/{sha(kept)}.jpg")) == (None, kept)
    assert "cannot read" in site.viewer.refused("GET", f"/issued/{report['id']}/file.pdf", status=503)["message"]


def test_a_photo_that_grows_meanwhile_breaks_the_archive_off(site):
    add_photo(site, site.zone(), picture())
    with closing(Spool()) as spool:
        archive = archives.Closeout(site.store, site.store.get(PROJECTS, site.project), [b"report"], spool)
        photos.path(site.store, sha(picture())).write_bytes(picture() * 2)
        with pytest.raises(OSError, match="grew"):
            list(archive.pieces())


def test_memory_does_not_grow_with_an_archive(site):
    add_photo(site, site.zone(), picture())
    os.truncate(photos.path(site.store, sha(picture())), 50 * MB)
    report = (bytes(64 * KB) for _ in range(800))
    tracemalloc.start()
    try:
        with closing(Spool()) as spool:
            archive = archives.Closeout(site.store, site.store.get(PROJECTS, site.project), report, spool)
            assert archive.length() == sum(map(len, archive.pieces())) > 100 * MB
        assert tracemalloc.get_traced_memory()[1] < 5 * MB
    finally:
        tracemalloc.stop()


@pytest.mark.sweep
@pytest.mark.skipif(sys.platform != "linux", reason="Needs Linux")
def test_a_full_disk_is_named_and_nothing_is_left_on_it(site, tmp_path):
    add_readings(site, 1)
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    project, token = f"/api/v1/projects/{site.project}", site.secrets["viewer"]
    names = ("readings.csv", "readings.xlsx", "closeout.zip")
    with Server(site.store.folder, env=os.environ | {"TMPDIR": str(scratch)}) as server:
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (16 * KB, -1))
        for name in names:
            status, content = server.send("GET", f"{project}/{name}", token=token)
            assert (status, b"disk is full" in content) == (507, True), name
        assert [*scratch.iterdir(), *site.store.folder.glob("reports/*")] == []
        assert server.send("GET", f"{project}/schedule.csv", token=token)[0] == 200
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
        assert [server.send("GET", f"{project}/{name}", token=token)[0] for name in names] == [200] * 3


@pytest.mark.sweep
@pytest.mark.parametrize("name", ["readings.csv", "closeout.zip"])
def test_behind_caddy_a_download_that_is_cut_off_fails(site, name):
    """Each file is more than the buffers on its way can hold, and is not read until the server has gone."""
    if name == "readings.csv":
        add_readings(site, 30)
    else:
        add_photo(site, site.zone(), picture())
        os.truncate(photos.path(site.store, sha(picture())), 60 * MB)
    with Deployed(site.store.folder) as server, closing(server.connect()) as connection:
        connection.request("GET", f"/api/v1/projects/{site.project}/{name}", headers=bearer(site))
        response = connection.getresponse()
        assert (response.status, server.stop()) == (200, 0)
        with pytest.raises((http.client.IncompleteRead, ConnectionError)):
            response.read()


@pytest.mark.sweep
def test_caddy_logs_no_code_when_the_server_is_down(site):
    card = site.zone()["card"]
    with Deployed(site.store.folder) as server, closing(server.connect()) as connection:
        server.stop()
        connection.request("GET", card, headers={"Referer": f"{server.url}{card}"})
        assert connection.getresponse().status == 502
    logged = server.caddy_log.read_text()
    assert ("connection refused" in logged, card in logged) == (True, False)


@pytest.mark.parametrize("what", ["photo", pytest.param("close-out", marks=pytest.mark.sweep)])
def test_a_download_is_finished_after_sigterm(site, what):
    content = picture() + os.urandom(14 * MB)
    address = add_photo(site, site.zone(), content)
    if what == "close-out":
        address = f"/projects/{site.project}/closeout.zip"
    request = head("GET", f"/api/v1{address}", **bearer(site))
    # The time is made long, so that the test does not depend on the machine's speed.
    with tuned(site, "serving.SHUTDOWN_S = 600") as server, connect(server, request) as client, connect(server) as idle:
        response = http.client.HTTPResponse(client)
        response.begin()
        server.process.terminate()
        assert rest(idle) == b""
        assert content in response.read()
        assert server.process.wait(30) == 0


def test_an_upload_that_has_begun_is_stored_after_ctrl_c(site):
    zone, content = site.zone(), picture()
    headers = {"Authorization": f"Zone {zone['card'][3:]}", "Content_Length": len(content), "Expect": "100-continue"}
    request = head("PUT", f"/api/v1{photo_address(site, zone, content)}", **headers)
    with tuned(site, "serving.SHUTDOWN_S = 600") as server, connect(server, request) as client:
        assert client.recv(100) == b"HTTP/1.1 100 Continue\r\n\r\n"
        server.process.send_signal(signal.SIGINT)
        server.wait_for("Stopping")
        client.sendall(content)
        assert (answer(client)[0], server.process.wait(30)) == (201, 0)
    assert photos.path(site.store, sha(content)).read_bytes() == content


def test_a_stalled_client_gets_five_seconds_and_no_more(site):
    assert serving.SHUTDOWN_S == 5
    request = head("POST", "/sign-in", Content_Length=10, Expect="100-continue")
    with tuned(site, "serving.SHUTDOWN_S = 0.2") as server, connect(server, request) as client:
        assert client.recv(100).startswith(b"HTTP/1.1 100")
        assert (server.stop(), rest(client)) == (0, b"")
