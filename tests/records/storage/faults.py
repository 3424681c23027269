"""Things that go wrong around a real server. Tests run them briefly, and the benchmark at full length."""

import http.client
import itertools
import os
import random
import resource
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

from fieldqa.records.pictures import photos
from fieldqa.records.storage import verification
from fieldqa.records.storage.store import Store
from tests.serving import Server
from tests.site import Site, good, new_id, picture, sha


class Crew:
    """Sends inspections with a photo each, and remembers what the server acknowledged."""

    def __init__(self, folder):
        self.site = Site(folder / "data").staff()
        self.zone, self.server = self.site.zone(), Server(self.site.store.folder)
        self.site.store.close()  # So that the server recovers by itself after a kill.
        self.unanswered, self.records, self.photos = {}, set(), set()

    def put(self, path, body):
        return self.server.send("PUT", f"/api/v1{path}", body, self.site.secrets["inspector"])

    def inspect(self, record_id, content):
        body = {"revision": 1, "location": "C-4", "readings": good(count=10), "photos": [sha(content)]}
        status, answer = self.put(f"{self.zone['path']}/inspections/{record_id}", body)
        self.records |= {record_id} if status < 300 else set()
        return status, answer

    def send(self, record_id=None, size=30_000):
        record_id = record_id or new_id()
        content = self.unanswered.setdefault(record_id, picture() + os.urandom(size))
        status, answer = self.inspect(record_id, content)
        if status < 300:
            status, answer = self.put(f"/inspections/{record_id}/photos/{sha(content)}", content)
        if status < 300:
            self.photos.add(sha(self.unanswered.pop(record_id)))
        return status, answer

    @contextmanager
    def working(self, writers):
        """Until the block ends or the server is gone."""
        stop = threading.Event()

        def work():
            with suppress(OSError, http.client.HTTPException):
                while not stop.is_set():
                    status, answer = self.send()
                    assert status == 201, answer

        with ThreadPoolExecutor(writers) as pool:
            running = [pool.submit(work) for _ in range(writers)]
            try:
                yield
            finally:
                stop.set()
        for each in running:
            each.result()

    def begin_upload(self):
        """A connection that has sent half a photo."""
        record_id, content = new_id(), picture() + os.urandom(1_500_000)
        self.unanswered[record_id] = content
        assert self.inspect(record_id, content)[0] == 201
        connection = socket.create_connection(("127.0.0.1", self.server.port))
        head = (
            f"PUT /api/v1/inspections/{record_id}/photos/{sha(content)} HTTP/1.1\r\nHost: localhost\r\n"
            f"Authorization: Bearer {self.site.secrets['inspector']}\r\nContent-Length: {len(content)}\r\n\r\n"
        )
        connection.sendall(head.encode() + content[: len(content) // 2])
        return connection

    def finish(self):
        """Check what was acknowledged, resend the rest as a phone would, and check that nothing is there twice."""
        holds(self.site.store, self.records, self.photos)
        assert all(self.send(record_id)[0] < 300 for record_id in list(self.unanswered))
        holds(self.site.store, self.records, self.photos)
        assert self.site.count("inspections") == self.site.count("photos") == len(self.records) == len(self.photos) > 0
        return len(self.records)


def holds(store, records, photo_hashes):
    assert records <= {row["id"] for row in store.each("SELECT id FROM inspections WHERE taken = 10")}
    assert photo_hashes <= {row["sha256"] for row in store.each("SELECT sha256 FROM photos WHERE arrived_at NOT NULL")}
    assert all(sha(photos.path(store, each).read_bytes()) == each for each in photo_hashes)
    assert verification.verify(store).faults == []


def killed(folder, rounds):
    crew, chance = Crew(folder), random.Random(1)
    for _ in range(rounds):
        with crew.server, crew.working(4):
            time.sleep(chance.uniform(0.1, 0.5))
            crew.server.kill()
    with crew.server:
        return crew.finish()


def stopped(folder):
    crew = Crew(folder)
    with crew.server, crew.working(4):
        crew.send()
        assert crew.server.stop() == 0
    assert "Stopped" in crew.server.log.read_text() and "Traceback" not in crew.server.log.read_text()
    with crew.server:
        return crew.finish()


@contextmanager
def _small_disk(folder):
    """Yields whether `folder` is now a 16 MB file system, which takes the right to mount one."""
    mounted = (
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", folder], capture_output=True).returncode == 0
    )
    try:
        yield mounted
    finally:
        if mounted:
            subprocess.run(["umount", "--lazy", folder], check=True)


def full_disk(folder):
    """Without a small disk, a limit on the size of the server's files stands in for it."""
    (folder / "data").mkdir()
    with _small_disk(folder / "data") as mounted:
        crew, ballast = Crew(folder), folder / "data" / "ballast"
        with crew.server:
            crew.send()
            if mounted:
                with suppress(OSError):
                    ballast.write_bytes(bytes(16 * 2**20))
                os.truncate(ballast, ballast.stat().st_size - 400_000)
            else:
                resource.prlimit(crew.server.process.pid, resource.RLIMIT_FSIZE, (400_000, -1))
            answers = [crew.send(size=size) for size in (450_000, *[1000] * 30)]
            assert answers[0][0] == answers[-1][0] == 507 and b"disk is full" in answers[-1][1]
            assert {status for status, _ in answers} <= {201, 507}
            assert crew.server.send("GET", crew.zone["card"])[0] == 200
            ballast.unlink(missing_ok=True)
            resource.prlimit(crew.server.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
            return crew.finish()


def cut_upload(folder):
    crew = Crew(folder)
    with crew.server:
        crew.begin_upload().close()
        crew.send()
        assert crew.site.store.value("SELECT count(*) FROM photos WHERE arrived_at IS NULL") == 1
        return crew.finish()


def stalled_uploads(folder, records):
    crew = Crew(folder)
    with crew.server, ExitStack() as stalled:
        for _ in range(20):
            stalled.enter_context(crew.begin_upload())
        for _ in range(records):
            assert (crew.server.send("GET", crew.zone["card"])[0], crew.send()[0]) == (200, 201)
        return crew.finish()


def many_writers(folder, records_each):
    crew = Crew(folder)
    with crew.server, ThreadPoolExecutor(50) as pool:
        assert set(pool.map(lambda _: crew.send()[0], range(50 * records_each))) == {201}
        return crew.finish()


def two_engineers(folder, rounds):
    """One request decided both ways at once, and two requests approved at once on one revision."""
    crew = Crew(folder)
    site, together = crew.site, threading.Barrier(2)
    site.person("second")
    site.engineer("PUT", f"/projects/{site.project}/members", {"email": "second@example.com", "role": "engineer"})

    def decide(name, request, approve):
        together.wait()
        body = {"approve": approve, "revision": 1, "comment": f"By {name}"}
        return crew.server.send("POST", f"/api/v1/substitutions/{request['id']}/decision", body, site.secrets[name])[0]

    with crew.server, ThreadPoolExecutor(2) as pool:
        for _, same in itertools.product(range(rounds), (True, False)):
            zone = site.zone()
            first = site.request(zone, {"sidelap_spacing_in": 14})
            second = first if same else site.request(zone, {"sidelap_spacing_in": 13})
            assert sorted(pool.map(decide, ("engineer", "second"), (first, second), (True, not same))) == [200, 409]
    assert site.count("decisions") == 2 * rounds
    assert verification.verify(site.store).faults == []
    return 2 * rounds


def backup_under_load(folder, seconds):
    crew, archive = Crew(folder), folder / "backup.zip"

    def command(*words):
        ran = subprocess.run([sys.executable, "-m", "fieldqa", *words], capture_output=True, text=True)
        assert ran.returncode == 0 and "100 %" in ran.stderr, ran.stdout + ran.stderr

    with crew.server:
        crew.send()
        with crew.working(4):
            time.sleep(seconds)
            before = crew.records.copy(), crew.photos.copy()
            command("backup", archive, "--data", folder / "data")
            command("verify", "--data", folder / "data")
        command("restore", archive, "--data", folder / "restored")
        holds(Store(folder / "restored"), *before)
        return crew.finish()
