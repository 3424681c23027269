"""The costliest requests for every route, to a server under a memory cap, while another client is served its card."""

import http.client
import itertools
import json
import re
import resource
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import NamedTuple

from fieldqa.records.accounts import people, tokens
from fieldqa.records.designs import zones
from fieldqa.records.pictures import photos
from tests.benchmarks import costly_requests, pictures
from tests.benchmarks.costly_requests import DESIGN, INSPECTION, NOTE, QUESTION, REQUEST, Load
from tests.benchmarks.meter import Meter
from tests.benchmarks.report import at_least, at_most, note
from tests.senders import SHOT
from tests.serving import Server
from tests.site import Site, good, new_id, picture, sha
from tests.web.test_access import RULES, routes

CAP_MB, LONGEST_RUN_S = 2000, 1200
# Each route is called by the first of these who may.
CALLERS = ("nobody", "installer", "viewer", "inspector", "engineer", "administrator")
RECORDS = {
    "inspections": {"revision": 1, "location": "C-4", "readings": good()},
    "substitutions": REQUEST,
    "test_fastenings": SHOT,
    "repairs": {"revision": 1, "name": "Crew", "note": NOTE},
    "questions": QUESTION,
}
NEED_PREVIEWS = ("200 MP JPEG", "200 MP HEIC")


class Price(NamedTuple):
    what: str
    who: str
    status: int
    seconds: float
    memory_mb: float
    wait_s: float


class Target:
    """A project whose one zone has the costliest design and records, and a client for any route of it."""

    def __init__(self, folder):
        self.site = site = Site(folder / "data").staff()
        site.person("administrator", admin=True)
        self.zone, self.sent = site.zone(DESIGN, area_ft2=5000), itertools.count()
        site.inspect(self.zone, **INSPECTION)
        self.finding_ids = [row["id"] for row in site.store.all("SELECT id FROM findings WHERE kind = 'reading'")]
        self.records = {}
        for kind in RECORDS:
            self.records[kind] = self.name_photo(kind, picture())
            site.inspector("PUT", f"/{kind}/{self.records[kind]}/photos/{sha(picture())}", data=picture())
        self.plan = site.engineer(
            "POST", f"/projects/{site.project}/plans?name=Roof", data=pictures.kept("PDF of 100 MB")
        )
        self.issued = site.inspector("PUT", f"/projects/{site.project}/issued/{new_id()}", {"kind": "daily"})
        # Imports go to a project of their own, so that the reports do not depend on the order of the routes.
        self.for_imports = site.engineer("POST", "/projects", {"name": "Imports"})["id"]
        self.other_card = site.zone()["card"]
        self.sessions = {name: self._session(name) for name in CALLERS}
        self.server = Server(site.store.folder, "--trusted-proxy", "127.0.0.1")

    def _session(self, name):
        browser = self.site.browser(name)
        token = browser.token()
        return {"X-CSRFToken": token, "Cookie": f"fieldqa={browser.client.get_cookie('fieldqa').value}"}

    def name_photo(self, kind, content):
        more = {"finding_id": self.finding_ids[0]} if kind == "repairs" else {}
        values = RECORDS[kind] | more | {"photos": [sha(content)]}
        return self.site.inspector("PUT", f"{self.zone['path']}/{kind}/{new_id()}", values)["id"]

    def new_code(self):
        """Reset the quotas, so that none cuts a measurement short."""
        return zones.replace_code(self.site.store, people.actor(self.site.users["engineer"]), self.zone["id"])[
            "qr_token"
        ]

    def path(self, rule, load, who, code):
        kind = next((kind for kind in RECORDS if f"/{kind}/" in rule.rule), "inspections")
        values = {
            "project_id": self.for_imports if re.search("/(import|drafts)$", rule.rule) else self.site.project,
            "zone_id": self.zone["id"],
            "token": code,
            "kind": kind,
            "record_id": new_id() if "zone_id" in rule.arguments else self.records[kind],
            "sha256": sha(picture()),
            "inspection_id": self.site.store.value("SELECT id FROM inspections ORDER BY rowid"),
            "substitution_id": self.records["substitutions"],
            "finding_id": self.finding_ids[0],
            "question_id": self.records["questions"],
            "issued_id": self.issued["id"],
            "plan_id": self.plan["id"],
            "user_id": self.site.users["outsider"]["id"],
            "number": "1",
            "code": "es",
            "name": "app.css" if rule.endpoint == "static" else "readings",
            "form": "zip" if "job_id" in rule.arguments else "xlsx",
        }
        if load.named:
            values |= {"record_id": self.name_photo(kind, load.body), "sha256": sha(load.body)}
        if "job_id" in rule.arguments:
            start = f"/api/v1/projects/{self.site.project}/reports"
            job = self.server.send("POST", start, {"kind": "submittal"}, self.site.secrets["viewer"])[1]
            values["job_id"] = json.loads(job)["id"]
        if "token_id" in rule.arguments:
            values["token_id"] = tokens.create(self.site.store, people.actor(self.site.users[who]), {"label": "x"})[0][
                "id"
            ]
        return re.sub(r"<(?:[^>]*:)?(\w+)>", lambda name: values.get(name[1], "any"), rule.rule)

    def prepare(self, rule, method, load, who):
        """A call that sends the request and returns its status."""
        code, number = self.zone["card"][3:], next(self.sent)
        if who == "installer" or "token" in rule.arguments:
            code = self.new_code()
        path = f"{self.path(rule, load, who, code)}?{load.query}"
        headers = self.sessions[who] | {
            "Authorization": f"Bearer {self.site.secrets[who]}" if who in self.site.secrets else f"Zone {code}",
            "Content-Type": load.content_type,
            "Accept-Encoding": "gzip",
            "X-Forwarded-For": f"192.0.2.{number % 256}",
        }
        if not rule.endpoint.startswith("api."):
            del headers["Authorization"]

        def send():
            with closing(http.client.HTTPConnection("127.0.0.1", self.server.port, timeout=300)) as connection:
                connection.request(method, path, load.body, headers)
                response = connection.getresponse()
                while response.read(1 << 20):
                    pass
                return response.status

        return send

    def price(self, what, who, *sends):
        with Meter(self.server, self.other_card) as meter, ThreadPoolExecutor(len(sends)) as pool:
            status = max(pool.map(lambda send: send(), sends))
        return Price(what, who, status, meter.seconds, meter.memory_mb, meter.wait_s)


def show(price, mark=""):
    figures = f"{price.seconds:6.2f} s {price.memory_mb:5.0f} MB {1000 * price.wait_s:5.0f} ms"
    print(f"{mark:5}{figures}  {price.status} {price.what}, as {price.who}", flush=True)


def every_route(target):
    deadline = time.monotonic() + LONGEST_RUN_S
    # Reading comes first, so that it meets the same records whatever is written afterwards.
    for rule, method, key in sorted(routes(target.site.app), key=lambda route: route[1] != "GET"):
        who = next((name for name in CALLERS if name in RULES[key]), "nobody")
        for load in costly_requests.of_route(rule.endpoint, method, target.finding_ids):
            assert time.monotonic() < deadline, "The run takes too long"
            price = target.price(f"{method} {rule.endpoint}: {load.name}", who, target.prepare(rule, method, load, who))
            expected = price.status == load.status if load.status else price.status < 500 and price.status != 429
            if price.seconds > 1 or load.named or not expected:
                show(price, mark="" if expected else "MISS")
            yield price, expected


def all_at_once(target):
    """The costliest decode, beside the costliest of what runs in the server itself and in a report's process."""
    rules = {rule.endpoint: rule for rule in target.site.app.url_map.iter_rules()}
    heic = Load("", pictures.kept("250 MP HEIC"), named=True)
    schedule = Load("", costly_requests.COSTLY["full sheet"]())
    return target.price(
        "a 250 MP HEIC, a schedule, a daily and a final report at once",
        "several",
        target.prepare(rules["api.put_inspections_photo"], "PUT", heic, "inspector"),
        target.prepare(rules["api.import_schedule"], "POST", schedule, "engineer"),
        target.prepare(rules["api.get_daily_report"], "GET", Load(""), "viewer"),
        target.prepare(rules["api.get_final_report"], "GET", Load(""), "viewer"),
    )


def worst(name, prices):
    print(f"     The worst {name}, by time, by memory and by the other client's wait:")
    for figure in ("seconds", "memory_mb", "wait_s"):
        show(max(prices, key=lambda price, figure=figure: getattr(price, figure)))


def run(folder):
    for name in pictures.PHOTOS | pictures.PLANS:
        pictures.kept(name)
    target = Target(folder)
    with target.server as server:
        resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (CAP_MB * 10**6,) * 2)
        print("       time   memory  other's wait")
        prices, expected = zip(*every_route(target), strict=True)
        show(together := all_at_once(target))
    note("Routes", len(list(routes(target.site.app))))
    note("Requests", len(prices))
    worst("with no account", [each for each in prices if each.who in ("nobody", "installer")])
    worst("with an account", [each for each in prices if each.who not in ("nobody", "installer")])
    worst("past a limit", [each for each in prices if each.status == 413])
    drawn = [photos.path(target.site.store, sha(pictures.kept(name)), "preview").exists() for name in NEED_PREVIEWS]
    at_least("200 MP JPEG and HEIC with previews", sum(drawn), len(drawn))
    at_most("Answers other than those expected", expected.count(False) + (together.status >= 300), 0)
    at_most("Memory of server and children", max(each.memory_mb for each in (*prices, together)), CAP_MB, "MB")
    at_most("The other client's wait", max(each.wait_s for each in (*prices, together)), 2, "s")
