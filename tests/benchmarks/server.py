"""Throughput against Datasette and bare Flask, then a million readings against a tenth of that, photos and memory."""

import itertools
import random
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

from fieldqa.records.storage import verification
from tests.benchmarks import data, load
from tests.benchmarks.meter import Meter
from tests.benchmarks.report import at_least, at_most, memory_mb, note, seconds
from tests.serving import Server
from tests.site import good, new_id, sha

HUGE = (16320, 12240)
FELT_S = 60
INSPECTION = {"revision": 1, "location": "C-4", "readings": [*(good(6 + n / 10)[0] for n in range(10))]}
WITH_A_FAULT = INSPECTION | {"readings": [*INSPECTION["readings"][1:], *good(9.6)]}


def busy_zones(site):
    return site.store.all("SELECT * FROM zones ORDER BY id LIMIT 60")


def as_a_form(record_id):
    """Return the inspection as a phone's outbox posts it."""
    fields = {"shown_units": "US", "revision": 1, "location": "C-4", "action": "save", "record_id": record_id}
    for number, reading in enumerate(INSPECTION["readings"]):
        fields |= {f"readings.{number}.standoff": f"{reading['standoff']:g}", f"readings.{number}.checks": "true"}
    return urlencode(fields, safe="{}")


def outbox_headers(site):
    browser = site.browser("inspector")
    return {
        "X-CSRFToken": browser.token(),
        "Cookie": f"fieldqa={browser.client.get_cookie('fieldqa').value}",
        "X-FieldQA-Owner": site.users["inspector"]["id"],
        "Accept": "application/json",
        "Content-Type": "application/x-www-form-urlencoded",
    }


def as_people_feel_it(site, server):
    """Ten saves from phones and ten cards arrive each second, at random moments, and none waits for another."""
    zones, headers, chance = busy_zones(site), outbox_headers(site), random.Random(1)

    def save(zone):
        return server.send("POST", f"/zones/{zone['id']}/inspect", as_a_form(new_id()), **headers)

    def card(zone):
        return server.send("GET", f"/q/{zone['qr_token']}", **{"Accept-Encoding": "gzip"})

    def timed(due, request, zone):
        """Count from when the request was due, so that a wait for a free thread here is not hidden."""
        time.sleep(max(0, due - time.monotonic()))
        status, content = request(zone)
        assert status == 200, content
        return request, 1000 * (time.monotonic() - due)

    began = time.monotonic() + 1
    requests = [save, card] * 10 * FELT_S
    plan = [(began + chance.uniform(0, FELT_S), request, chance.choice(zones)) for request in requests]
    plan.sort(key=lambda each: each[0])
    with ThreadPoolExecutor(32) as people:
        times = list(people.map(timed, *zip(*plan, strict=True)))
    for name, request in (("A save", save), ("A card", card)):
        own = [ms for each, ms in times if each is request]
        note(f"{name} at ten of each a second, median", statistics.median(own), "ms")
        at_most(f"{name} at ten of each a second, 95th percentile", statistics.quantiles(own, n=20)[-1], 50, "ms")


def working_day(folder, site, server):
    """Cards of 60 zones on 500 phones, each with a session of its own, while ten inspections a second arrive there."""
    zones = busy_zones(site)
    sessions = site.app.session_interface.get_signing_serializer(site.app)
    phones = []
    for number in range(500):
        cookie = f"fieldqa={sessions.dumps({'name': f'Installer {number}'})}; language={('en', 'es')[number % 7 % 2]}"
        phones.append((f"/q/{zones[number % len(zones)]['qr_token']}", cookie))

    def save(number, began):
        time.sleep(max(0, began + number / 10 - time.monotonic()))
        path = f"/api/v1/zones/{random.choice(zones)['id']}/inspections/{new_id()}"
        return server.send("PUT", path, INSPECTION, site.secrets["inspector"])[0]

    with ThreadPoolExecutor(10) as inspectors:
        statuses = inspectors.map(save, range(10 * load.SECONDS), itertools.repeat(time.monotonic()))
        cards = load.rate(folder, server.url, phones)
        assert set(statuses) == {201}
    return cards


def throughput(folder, site, server):
    card = f"/q/{site.store.value('SELECT qr_token FROM zones')}"
    save = [(f"/api/v1/zones/{zone['id']}/inspections/{{id}}", "") for zone in busy_zones(site)]
    working_day(folder, site, server)  # A day is longer than a round: each card and phone has been seen before.
    with load.bare_flask() as bare, load.datasette(folder) as (peer, token):

        def inspect(inspection):
            return load.rate(folder, server.url, save, "PUT", inspection, site.secrets["inspector"])

        def from_a_phone():
            headers = outbox_headers(site)
            cookie = headers.pop("Cookie")
            forms = [(f"/zones/{zone['id']}/inspect", cookie) for zone in busy_zones(site)]
            before = site.count("inspections")
            found = load.rate(folder, server.url, forms, "POST", as_a_form("{id}"), headers=headers)
            # A receipt is a 200 even for a resend, so make sure that these were new records.
            assert site.count("inspections") - before >= 0.9 * found * load.SECONDS
            return found

        def insert():
            return load.rate(folder, peer, "/deck/readings/-/insert", "POST", {"rows": INSPECTION["readings"]}, token)

        rates = load.in_turns(
            card=lambda: working_day(folder, site, server),
            bare=lambda: load.rate(folder, bare, "/"),
            drawn=lambda: load.rate(folder, server.url, card + "?unique={id}"),
            row=lambda: load.rate(folder, peer, "/deck/zones/1"),
        )
        rates |= load.in_turns(save=lambda: inspect(INSPECTION), insert=insert, form=from_a_phone)
        rates |= load.in_turns(fault=lambda: inspect(WITH_A_FAULT), insert_again=insert)
    names = {
        "card": "Cards on a working day",
        "bare": "Bare Flask",
        "drawn": "Card, drawn anew each time",
        "row": "Datasette's row page",
        "save": "Inspections by the API",
        "form": "Inspections by the phone's route",
        "insert": "Datasette's inserts",
    }
    for key, name in names.items():
        note(name, statistics.median(rates[key]), "a second")
    compare("Cards on a working day against bare Flask", rates["card"], rates["bare"], 0.5)
    compare("A card drawn anew against Datasette", rates["drawn"], rates["row"], 3)
    compare("Inspections by the API against Datasette", rates["save"], rates["insert"], 1)
    compare("Inspections by the phone's route against Datasette", rates["form"], rates["insert"], 1)
    compare("Inspections that each raise a finding, against Datasette", rates["fault"], rates["insert_again"])


def compare(name, ours, theirs, goal=None):
    """Round by round."""
    ratios = [one / other for one, other in zip(ours, theirs, strict=True)]
    name += f", from {min(ratios):.2f} to {max(ratios):.2f}, median"
    if goal:
        at_least(name, statistics.median(ratios), goal, "×")
    else:
        note(name, statistics.median(ratios), "×")


def one_user(site, server):
    """For each page, a call that fetches it for the next zone. No card comes from the cache."""
    zones = itertools.cycle(site.store.all("SELECT * FROM zones ORDER BY id"))
    browser = site.browser("engineer")
    browser.get("/")
    cookie = {"Cookie": f"fieldqa={browser.client.get_cookie('fieldqa').value}"}

    def ask(method, path, *more, **headers):
        status, content = server.send(method, path, *more, **headers)
        assert status in (200, 201), content

    return {
        "Card": lambda: ask("GET", f"/q/{next(zones)['qr_token']}?unique={new_id()}"),
        "Zone page": lambda: ask("GET", f"/zones/{next(zones)['id']}", **cookie),
        "Dashboard": lambda: ask("GET", f"/projects/{site.project}", **cookie),
        "Saving": lambda: ask(
            "PUT", f"/api/v1/zones/{next(zones)['id']}/inspections/{new_id()}", INSPECTION, site.secrets["inspector"]
        ),
    }


def scale(small, large):
    for name in large:
        tenth, whole = zip(*((*seconds(small[name]), *seconds(large[name])) for _ in range(200)), strict=True)
        at_most(f"{name}, against a tenth", statistics.median(whole) / statistics.median(tenth), 1.5, "×")
        at_most(f"{name}, 95th percentile", 1000 * statistics.quantiles(whole, n=20)[-1], 100, "ms")


def upload(site, server, content):
    path = f"/api/v1/inspections/{new_id()}"
    save = f"/api/v1/zones/{site.store.value('SELECT id FROM zones')}{path.removeprefix('/api/v1')}"
    assert server.send("PUT", save, INSPECTION | {"photos": [sha(content)]}, site.secrets["inspector"])[0] == 201

    def send():
        assert server.send("PUT", f"{path}/photos/{sha(content)}", content, site.secrets["inspector"])[0] == 201

    return 1000 * seconds(send)[0]


def one_large_zone(folder):
    """Saving comes last, as it adds to both."""
    small, large = data.project(folder / "zone-small", 1, 100), data.project(folder / "zone-large", 1, 1000)
    print("     One zone of 10,000 readings:")
    with Server(small.store.folder) as tenth, Server(large.store.folder) as server:
        scale(one_user(small, tenth), one_user(large, server))


def run(folder):
    one_large_zone(folder)
    small, large = data.project(folder / "small", 200, 50), data.project(folder / "large", 2000, 50)
    note("The database at 1,000,000 readings", (large.store.folder / "fieldqa.db").stat().st_size / 1e6, "MB")
    with Server(small.store.folder) as tenth, Server(large.store.folder) as server:
        scale(one_user(small, tenth), one_user(large, server))
        tenth.stop()
        as_people_feel_it(large, server)
        throughput(folder, large, server)
        ordinary, huge = [data.photo(4000, 3000) for _ in range(9)], data.photo(*HUGE)
        times = [upload(large, server, content) for content in ordinary]
        at_most(f"A 12 MP photo of {len(ordinary[0]) / 1e6:.1f} MB", statistics.median(times), 300, "ms")
        before = memory_mb(server.process.pid, "VmHWM")
        with Meter(server) as meter:
            note(f"A 200 MP photo of {len(huge) / 1e6:.0f} MB", upload(large, server, huge), "ms")
        at_most("Peak memory, the 200 MP photo and its decoder included", max(before, meter.memory_mb), 400, "MB")
        at_most("Memory after the run", memory_mb(server.process.pid, "VmRSS"), 200, "MB")
    verdicts = []
    note("Verifying it all", seconds(lambda: verdicts.append(verification.verify(large.store)))[0], "s")
    assert verdicts[0].faults == []
