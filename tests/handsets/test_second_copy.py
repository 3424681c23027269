"""The phone keeps what it has sent, and what it cannot get to the server it names."""

import pytest

from tests.designs import EXAMPLE
from tests.handsets.steps import arrived, begin, in_one_engine, places, queue, send
from tests.site import picture, sha

pytestmark = pytest.mark.sweep

RED, GREEN, BLUE = (picture(color=name) for name in ("red", "green", "blue"))


def ids(site):
    return site.store.all("SELECT id, location FROM inspections ORDER BY rowid")


def test_after_a_restore_what_the_server_lacks_is_sent_again(office, zone, network, inspector):
    send(inspector, zone, RED, place="Backed up")
    archive = office.back_up()
    send(inspector, zone, GREEN, place="Whole")
    network.fail("lost", "PUT")
    begin(inspector, BLUE, place="Photo owed")
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at Photo owed", "h1")
    before = ids(office.site)
    network.signal = False
    office.restore(archive)
    assert places(office.site) == ["Backed up"]
    network.mend()
    inspector.open(zone["card"])
    inspector.sees("Records that the server had lost, now sent again: 2")
    assert (ids(office.site), arrived(office.site)) == (before, {sha(RED), sha(GREEN), sha(BLUE)})
    inspector.follow("Records that the server had lost")
    inspector.sees("Whole The server had lost it. This phone sent it again.", "#notes")
    inspector.tap("Understood")
    inspector.until(lambda: not inspector.words("#outbox"))


@in_one_engine
def test_copies_stay_for_30_days_and_a_restart_sends_nothing(office, zone, network, inspector):
    send(inspector, zone, RED)
    for days, copies in ((29.9, 1), (30.1, 0)):
        with office.days_later(days):
            network.signal = False
            office.restart()
            network.log.clear()
            inspector.finds_signal()
            run = office.site.app.extensions["run"]
            inspector.until(lambda run=run: inspector.js("return localStorage.checked").startswith(run))
            # The phone asks again when the server's hour changes, as it does on leaving this block.
            network.signal = False
        assert (len(inspector.stored("copies")), len(inspector.stored("photos"))) == (copies, copies)
        assert [line for line, _ in network.log if line.startswith(("POST", "PUT"))] == ["POST /phone/check"]


@in_one_engine
def test_photos_make_room_and_are_named_when_they_are_wanted_again(office, zone, inspector):
    archive = office.back_up()
    send(inspector, zone, RED, place="First")
    inspector.open_form("Log an inspection")
    inspector.js("""
        const put = IDBObjectStore.prototype.put;
        IDBObjectStore.prototype.put = function (value) {
            if (this.name !== "photos") return put.call(this, value);
            IDBObjectStore.prototype.put = put;
            throw new DOMException("Full", "QuotaExceededError");
        };
    """)
    inspector.fill(location="Second", keypad="7")
    inspector.add_photo(GREEN)
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at Second", "h1")
    inspector.has_sent_all()
    office.restore(archive)
    inspector.open("/phone")
    inspector.sees("Photos that this phone no longer has: 1", "#notes")
    inspector.has_sent_all()
    assert (places(office.site), arrived(office.site)) == (["First", "Second"], {sha(GREEN)})


@in_one_engine
def test_what_the_server_can_no_longer_take_is_named(office, zone, inspector):
    archive = office.back_up()
    later = office.site.zone(name="Canopy")
    inspector.open(later["card"])
    send(inspector, zone, place="Lost zone")
    office.site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    inspector.open(zone["card"])
    begin(inspector, place="Lost revision")
    inspector.tap("I checked the layout")
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at Lost revision", "h1")
    office.restore(archive)
    # The number 2 goes to another design.
    office.site.revise(zone, EXAMPLE | {"pattern": "36/11"})
    inspector.open("/phone")
    inspector.sees("Needs your attention. Not sent: 2")
    inspector.sees("no longer has the design that this was made against", "#items")
    assert "Canopy · Lost zone The server has lost it" in inspector.words("#items")
    assert places(office.site) == []
    inspector.open_form("Mend it")
    inspector.sees("36/11")
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at Lost revision", "h1")
    assert office.site.store.all("SELECT revision, found FROM inspections") == [{"revision": 2, "found": None}]


@in_one_engine
def test_the_records_of_an_account_that_was_lost(office, zone, crew):
    def invite():
        office.site.person("second")
        member = {"email": "second@example.com", "role": "inspector"}
        office.site.engineer("PUT", f"/projects/{office.site.project}/members", member)
        crew.sign_in(office.site, "second")

    archive = office.back_up()
    invite()
    crew.open(zone["card"])
    send(crew, zone)
    office.restore(archive)
    crew.open("/phone")
    crew.sees("no longer has the account of Test second", "#items")
    invite()
    crew.open("/phone")
    crew.tap("Send under my name")
    crew.has_sent_all()
    assert places(office.site) == ["C-4"]


@in_one_engine
def test_a_photo_that_a_proxy_refuses_holds_up_no_other(site, zone, network, inspector):
    network.signal = False
    queue(inspector, RED, GREEN, place="Refused")
    queue(inspector, picture(), BLUE, place="Hung up on")
    inspector.follow("On this phone")
    network.fail("too_large", sha(RED))
    network.fail("lost", sha(picture()))
    network.signal = True
    inspector.tap("Send now")
    inspector.sees("A proxy before the server refuses it as too large", "#items")
    inspector.sees("There is signal, but a photo does not get through", "#items")
    assert arrived(site) == {sha(GREEN), sha(BLUE)}
    network.mend()
    inspector.tap("Try again")
    inspector.has_sent_all()
    assert len(arrived(site)) == 4


@in_one_engine
def test_a_portal_s_redirect_is_no_refusal(site, zone, network, inspector):
    redirect = network.fail("portal", "PUT", 1)
    begin(inspector, RED)
    inspector.tap("Save the inspection")
    inspector.until(lambda: arrived(site) == {sha(RED)})
    assert redirect.hits == 1


@in_one_engine
def test_no_record_waits_behind_a_photo(site, zone, network, inspector):
    stall = network.fail("stalled", "PUT")
    network.signal = False
    queue(inspector, RED, place="First")
    begin(inspector, place="Second")
    network.signal = True
    inspector.js("dispatchEvent(new Event('online'))")
    inspector.until(lambda: stall.hits)
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at Second", "h1")
    assert "First" in [item["title"].rpartition(" · ")[2] for item in inspector.stored("items")]


@in_one_engine
def test_a_warning_from_the_second_day(zone, network, inspector):
    def waited(hours):
        script = """
            const db = await module("outbox/db.js");
            const madeAt = new Date(Date.now() - arguments[0] * 3_600_000).toISOString();
            await db.change((await db.all("items"))[0].id, { madeAt });
        """
        inspector.wait_js(script, hours)
        inspector.open("/phone")

    network.signal = False
    queue(inspector)
    waited(23.5)
    inspector.sees("Waiting to be sent: 1, for 23 hours")
    assert inspector.words("#erasable") == ""
    waited(24.5)
    inspector.sees("the phone may erase them", "#outbox")
    inspector.sees("add FieldQA to the home screen", "#erasable")
