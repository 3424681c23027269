"""Every Save ends in one of three: received, waiting on this phone, or not saved with the entries still there."""

import pytest

from tests.handsets.steps import arrived, begin, in_one_engine, places
from tests.site import picture, sha

pytestmark = pytest.mark.sweep

# A transaction that never ends, as that of a frozen tab.
HANG = """
    indexedDB.open("fieldqa").onsuccess = ({ target }) => {
        const items = target.result.transaction(["drafts", "items", "photos"], "readwrite").objectStore("items");
        const again = () => window.freed || (items.count().onsuccess = again);
        again();
        window.hung = true;
    };
"""
BREAK = "IDBDatabase.prototype.transaction = () => { throw new DOMException('Lost', 'UnknownError') }"
# As when two requests each begin a session, and the other one's cookie arrives last.
ONE_STALE_TOKEN = """
    const plain = window.fetch;
    window.fetch = async (url, options) => {
        if (url !== "/session") return plain(url, options);
        window.fetch = plain;
        const [own, other] = await Promise.all([plain(url, options), plain(url, { credentials: "omit" })]);
        return new Response(JSON.stringify({ ...(await own.json()), csrf: (await other.json()).csrf }), own);
    };
"""


def test_a_store_that_hangs_is_reported_and_the_record_goes_directly(site, zone, inspector):
    begin(inspector, picture())
    inspector.until(lambda: inspector.stored("photos"))
    inspector.js(HANG)
    inspector.until(lambda: inspector.js("return window.hung"))
    inspector.js("addEventListener('beforeunload', () => (window.freed = true))")
    inspector.tap("Save the inspection")
    inspector.sees("Saving…", "form")
    inspector.sees("This phone could not keep a copy")
    assert (places(site), arrived(site)) == (["C-4"], {sha(picture())})
    inspector.open(zone["card"])
    inspector.open_form("Log an inspection")
    assert inspector.value("location") == ""


@in_one_engine
def test_with_neither_store_nor_signal_the_entries_stay(site, network, inspector):
    begin(inspector, picture())
    inspector.js(BREAK)
    inspector.fill(note="Bent")
    inspector.sees("This phone is not keeping what you enter")
    network.signal = False
    inspector.tap("Save the inspection")
    inspector.sees("Not saved: this phone cannot keep it, and sending it directly needs signal")
    assert (inspector.words("#form-saved"), inspector.value("note")) == ("", "Bent")
    network.mend()
    network.fail("lost", "PUT")
    inspector.tap("Send it directly")
    inspector.sees("The record has arrived. Photos that did not: 1.")
    network.mend()
    inspector.tap("Send it directly")
    inspector.sees("Inspection at C-4", "h1")
    assert (places(site), arrived(site)) == (["C-4"], {sha(picture())})


@in_one_engine
def test_a_direct_send_that_is_refused_says_why_and_loses_nothing(site, inspector):
    begin(inspector, picture())
    inspector.js(BREAK)
    inspector.fill(found__span_ft="long")
    # A preview that is still on its way would bring a cookie of its own.
    inspector.until(lambda: inspector.js("return !document.querySelector('[data-result][aria-busy]')"))
    cookie = inspector.driver.get_cookie("fieldqa")
    inspector.driver.delete_all_cookies()
    inspector.tap("Save the inspection")
    inspector.sees("Not saved: Sign in to do this.", "#form-failed")
    inspector.driver.add_cookie({"name": "fieldqa", "value": cookie["value"]})
    inspector.tap("Send it directly")
    inspector.sees("Kept from before: 1")
    inspector.form_is_ready()
    inspector.fill(found__span_ft="6")
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at C-4", "h1")
    assert (places(site), arrived(site)) == (["C-4"], {sha(picture())})


@in_one_engine
def test_a_token_of_another_session_is_renewed_unasked(site, network, inspector):
    begin(inspector, picture())
    inspector.js(BREAK)
    inspector.js(ONE_STALE_TOKEN)
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at C-4", "h1")
    assert [status for line, status in network.log if line.startswith(("POST", "PUT"))] == [400, 200, 200]
    assert (places(site), arrived(site)) == (["C-4"], {sha(picture())})


def test_a_store_that_was_erased_under_the_form(site, inspector):
    begin(inspector, picture())
    inspector.until(lambda: inspector.stored("photos"))
    inspector.wait_js("await new Promise((resolve) => (indexedDB.deleteDatabase('fieldqa').onsuccess = resolve))")
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at C-4", "h1")
    inspector.has_sent_all()
    assert arrived(site) == {sha(picture())}


@in_one_engine
def test_without_what_ios_16_brought(site, network, inspector):
    begin(inspector, picture(size=(2500, 100)))
    inspector.js("delete AbortSignal.timeout; delete HTMLFormElement.prototype.requestSubmit")
    inspector.js("delete window.createImageBitmap")
    inspector.add_photo(picture(size=(2600, 100)))
    inspector.tap("Save the inspection")
    inspector.sees("Inspection at C-4", "h1")
    inspector.has_sent_all()
    assert len(arrived(site)) == 2


@in_one_engine
def test_the_server_s_reason_for_a_wait_is_shown(site, network, inspector, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("fieldqa.web.forms.field_form.submit", full)
    begin(inspector)
    inspector.tap("Save the inspection")
    inspector.sees("Saved on this phone The server's disk is full", "#form-saved")
    monkeypatch.undo()
    inspector.finds_signal()
    inspector.sees("Inspection at C-4", "h1")


@in_one_engine
def test_what_the_phone_can_tell_is_wrong_is_mended_in_the_form(site, zone, network, inspector):
    def refused(button, words):
        inspector.tap(button)
        inspector.sees(f"Not saved: {words}", "#form-fault")

    network.signal = False
    inspector.tap("1/4 in")
    inspector.open_form("Make a test fastening")
    inspector.fill(standoff="7")
    refused("Save the shot", "The stand-off is right. Now look at the nail")
    inspector.fill(standoff="75", checks="true")
    refused("Save the shot", "That stand-off is not believable")
    inspector.fill(standoff="7", flange_in="1/2")
    refused("Save the shot", "Stop: X-HSN 24 is not approved here")
    inspector.open(zone["card"])
    inspector.open_form("Request a substitution")
    inspector.tap("Something else")
    inspector.fill(reason="None")
    refused("Send the request", "Change at least one thing")
    inspector.open(zone["card"])
    inspector.open_form("Log an inspection")
    inspector.fill(location="  ")
    refused("Save the inspection", "Enter a value")
    inspector.fill(location="C" * 201)
    refused("Save the inspection", "Use at most 200 characters")
    inspector.fill(location="C" * 200)
    refused("Save the inspection", "Add a reading")
    inspector.fill(keypad="75")
    refused("Save the inspection", "That stand-off is not believable")
    assert inspector.stored("items") == []
    inspector.fill(readings__0__standoff="7.5")
    inspector.tap("Save the inspection")
    inspector.sees("Saved on this phone")
    inspector.finds_signal()
    inspector.until(lambda: places(site) == ["C" * 200])
