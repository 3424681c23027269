"""A schedule of 1,000 zones, and the final report of 200 zones, 10,000 readings and 500 photos."""

import http.client
import io
import json
import statistics
import time
from contextlib import suppress
from itertools import cycle, product

from fieldqa.records.accounts import people
from fieldqa.records.pictures import photos
from tests.benchmarks import data
from tests.benchmarks.meter import children
from tests.benchmarks.report import at_most, median_ms, memory_mb, note, seconds
from tests.documents.schedules import CLEAN, delimited, workbook
from tests.serving import Server
from tests.site import Site, new_id, sha


def preview(folder):
    site, varied = (
        Site(folder / "empty").staff(),
        cycle(product((22, 20, 18), ("36/4", "36/7"), range(6, 25), range(9))),
    )
    rows = [CLEAN[0]]
    for number in range(1000):
        gauge, pattern, spacing, span = next(varied)
        row = dict(enumerate(CLEAN[2])) | {0: f"Zone {number}", 2: gauge, 4: 4 + span / 2, 8: pattern, 10: spacing}
        rows.append(list(row.values()))
    browser = site.browser("engineer")

    def show(content):
        page = browser.post(f"/projects/{site.project}/import", {"file": (io.BytesIO(content), "schedule")})
        assert "Zone 999" in page.text and 'value="confirm"' in page.text

    for form, content in (("CSV", delimited(rows)), ("XLSX", workbook(rows))):
        at_most(f"The preview page, from {form}", median_ms(lambda content=content: show(content), 3) / 1000, 3, "s")


def with_photos(folder):
    contents = [data.photo(2048, 1536) for _ in range(500)]
    site = data.project(folder / "data", 200, 5, lambda number: [sha(each) for each in contents[number : number + 1]])
    by_hash, inspector = {sha(each): each for each in contents}, people.actor(site.users["inspector"])
    for row in site.store.all("SELECT * FROM photos"):
        photos.receive(site.store, inspector, "inspections", row["record_id"], row["sha256"], by_hash[row["sha256"]])
    return site


def children_mb(pid):
    with suppress(OSError):
        return sum(memory_mb(child, "VmHWM") for child in children(pid))
    return 0


def report(site, server):
    path, token = f"/api/v1/projects/{site.project}/reports", site.secrets["viewer"]
    card, began = f"/q/{site.store.value('SELECT qr_token FROM zones')}", time.perf_counter()
    job, percents, waits, worker = json.loads(server.send("POST", path, {"kind": "report"}, token)[1]), set(), [], 0
    while not job["file"]:
        assert not job["failed"] and time.perf_counter() - began < 300
        job = json.loads(server.send("GET", f"{path}/{job['id']}", token=token)[1])
        percents.add(job["percent"])
        waits += seconds(lambda: server.send("GET", f"{card}?unique={new_id()}"))
        worker = max(worker, children_mb(server.process.pid))
        time.sleep(0.05)
    at_most("The final report", time.perf_counter() - began, 30, "s")
    assert worker
    at_most("Peak memory of server and report together", worker + memory_mb(server.process.pid, "VmHWM"), 500, "MB")
    note("Steps of progress that were seen", len(percents))
    note("A card meanwhile, 95th percentile", 1000 * statistics.quantiles(waits, n=20)[-1], "ms")
    note("The PDF", len(server.send("GET", job["file"], token=token)[1]) / 1e6, "MB")


def closeout(site, server):
    before, size = memory_mb(server.process.pid, "VmHWM"), 0
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    headers = {"Authorization": f"Bearer {site.secrets['viewer']}"}
    connection.request("GET", f"/api/v1/projects/{site.project}/closeout.zip", headers=headers)
    response = connection.getresponse()
    while piece := response.read(1 << 20):
        size += len(piece)
    note(
        f"Growth of peak memory while sending a close-out of {size / 1e6:.0f} MB",
        memory_mb(server.process.pid, "VmHWM") - before,
        "MB",
    )


def run(folder):
    preview(folder)
    site = with_photos(folder)
    with Server(site.store.folder) as server:
        report(site, server)
        closeout(site, server)
