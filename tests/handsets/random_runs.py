"""A phone driven through a random day, by seed.

At its end, every record that was shown as saved is on the server exactly once with its photos, or is named on the phone
with a reason. The only reason that such a day can give is that a restore took away the record's revision.
"""

import random
from collections import Counter
from contextlib import closing, suppress
from typing import NamedTuple

from selenium.common import WebDriverException

from tests.designs import EXAMPLE
from tests.handsets.handset import CRASHES
from tests.handsets.office import Office
from tests.site import Site, picture

STEPS = 12
CRASHED, NOT_SAVED = "crashed", "not saved"
WEIGHTS = {
    "save": 8,
    "lose_signal": 2,
    "find_signal": 2,
    "cut_a_reply": 4,
    "reload": 1,
    "go_back": 2,
    "upgrade": 1,
    "back_up": 1,
    "restore": 2,
    "restart_the_server": 0.5,
    "restart_the_phone": 0.5,
    "revise": 0.5,
}
REQUESTS = ("POST /zones", "POST /q", "PUT", "/session", "/phone/check", "GET /q", "GET /zones", "/static/", "/sw.js")
FAULTS = ("cut", "cut", "clipped", "lost", "portal", "bad_gateway")
# By table, the column that holds each record's mark.
MARKED = {"inspections": "location", "substitutions": "reason", "test_fastenings": "reading ->> 'standoff_mm'"}
OUTCOME = """
const shown = (id) => document.getElementById(id)?.getClientRects().length;
if (!window.tapped || shown("form-saved")) return "saved";
if (shown("form-failed") || shown("form-fault")) return "not saved";
"""


class Record(NamedTuple):
    table: str
    mark: str
    photos: int
    revision_id: str


class Day:
    def __init__(self, phone, office, seed):
        self.phone, self.office, self.network = phone, office, office.network
        self.dice, self.steps = random.Random(seed), []
        self.zone = office.site.zone(name="Roof")
        self.archives, self.tried, self.saved = [office.back_up()], [], []
        self.not_saved = 0

    def lived_to_the_end(self):
        """A browser that dies cuts the day short. It is counted, and what was saved must outlast that too."""
        try:
            self.live()
            return self.end()
        except CRASHES:
            self.phone.restart()
            return self.end() + Counter({CRASHED: 1})

    def live(self):
        card = self.zone["card"]
        self.phone.sign_in(self.office.site, "inspector")
        self.phone.open(card)
        self.phone.keeps(card, f"{self.zone['path']}/inspect", f"{card}/test", f"{card}/substitution")
        for step in self.dice.choices(list(WEIGHTS), WEIGHTS.values(), k=STEPS):
            self.steps.append(step)
            getattr(self, step)()

    def save(self):
        phone, number = self.phone, len(self.tried)
        table = self.dice.choice(("inspections", *MARKED))
        photos, leaves = self.dice.choice((0, 1, 2)), self.dice.random() < 0.15
        phone.scan(self.zone["card"])
        if table == "test_fastenings":
            phone.tap("1/4 in")
        phone.follow({"inspections": "Log an", "substitutions": "Request a", "test_fastenings": "Make a test"}[table])
        if not self.has_scripts():
            return
        phone.form_is_ready()
        mark, button = getattr(self, f"fill_{table}")(number)
        for index in range(0 if table == "test_fastenings" else photos):
            phone.add_photo(picture(size=(20 + number, 20 + index)))
        count = phone.js("return document.querySelectorAll('.photo-picker .thumbs img').length")
        self.tried.append(Record(table, mark, count, phone.value("revision_id")))
        phone.tap(button)
        if leaves:
            self.go_back()
            return
        if phone.until(lambda: phone.js(OUTCOME)) == "saved":
            self.saved.append(self.tried[-1])
            return
        # The store did not answer, and there was no signal.
        phone.sees("Not saved: this phone cannot keep it")
        assert mark in phone.js("return [...new FormData(document.querySelector('[data-outbox]')).values()].join()")
        self.not_saved += 1

    def has_scripts(self):
        """A later revision is shown even if an upgrade's files did not arrive. Its form is then a plain one."""
        return self.phone.js("return 'started' in document.querySelector('[data-outbox]').dataset")

    def fill_inspections(self, number):
        self.phone.fill(location=f"Bay {number}", keypad=self.dice.choice(("7", "10")))
        return f"Bay {number}", "Save the inspection"

    def fill_substitutions(self, number):
        self.phone.tap("The spacing is different")
        self.phone.fill(changes__sidelap_spacing_in="14", reason=f"Reason {number}")
        return f"Reason {number}", "Send the request"

    def fill_test_fastenings(self, number):
        self.phone.fill(flange_in="1/4", standoff=f"{10 + number}.5")
        return f"{10 + number}.5", "Save the shot"

    def lose_signal(self):
        self.network.signal = False

    def find_signal(self):
        self.network.signal = True
        with suppress(WebDriverException):
            self.phone.js("dispatchEvent(new Event('online'))")

    def cut_a_reply(self):
        self.network.fail(self.dice.choice(FAULTS), self.dice.choice(REQUESTS), self.dice.choice((1, 1, 3)))

    def reload(self):
        with suppress(WebDriverException):
            self.phone.js("location.reload()")

    def go_back(self):
        with suppress(WebDriverException):
            self.phone.js("history.back()")

    def upgrade(self):
        self.office.upgrade()

    def back_up(self):
        self.archives.append(self.office.back_up())

    def restore(self):
        self.office.restore(self.dice.choice(self.archives))

    def restart_the_server(self):
        self.office.restart()

    def restart_the_phone(self):
        self.phone.restart()
        self.phone.scan(self.zone["card"])

    def revise(self):
        with self.network.in_use:
            self.office.site.revise(self.zone, EXAMPLE | {"sidelap_spacing_in": 11 - len(self.steps) / 4})

    def on_the_server(self, record):
        sql = f"SELECT id FROM {record.table} WHERE CAST({MARKED[record.table]} AS TEXT) = ?"
        return self.office.site.store.all(sql, record.mark)

    def end(self):
        """Signal returns, and the phone's page is opened. Returns how the saved records ended."""
        phone, store = self.phone, self.office.site.store
        self.network.mend()
        phone.scan("/phone")
        run = self.office.site.app.extensions["run"]

        def at_rest():
            phone.wait_js("await (await module('outbox/outbox.js')).sendNow()")
            checked = phone.js("return localStorage.checked ?? ''").startswith(run) or not phone.stored("copies")
            return checked and all(item.get("refused") for item in phone.stored("items"))

        phone.until(at_rest)
        items, ends = phone.stored("items"), Counter({NOT_SAVED: self.not_saved})
        for record in self.tried:
            assert len(self.on_the_server(record)) <= 1, record
        for record in self.saved:
            if rows := self.on_the_server(record):
                photos = store.all("SELECT arrived_at FROM photos WHERE record_id = ?", rows[0]["id"])
                assert [bool(photo["arrived_at"]) for photo in photos] == [True] * record.photos, record
                ends["on the server"] += 1
                continue
            named = [item for item in items if record.mark in dict(item["fields"]).values()]
            assert named and named[0]["reason"], f"{record} is lost"
            assert not store.value("SELECT 1 FROM revisions WHERE id = ?", record.revision_id), named
            phone.sees(named[0]["title"], "#items")
            phone.sees(named[0]["reason"], "#items")
            ends["named on the phone"] += 1
        ends["sent again after a restore"] = len(phone.stored("notes"))
        return ends


def run(phone, folder, seed):
    """On a new server, whose address gives the phone an empty store."""
    with closing(Office(Site(folder / f"day-{seed}" / "data").staff())) as office:
        phone.network = office.network
        day = Day(phone, office, seed)
        try:
            return day.lived_to_the_end()
        except (AssertionError, WebDriverException) as error:
            error.add_note(f"Seed {seed} in {phone.engine}: {', '.join(day.steps)}. {office.network.faults}")
            raise
