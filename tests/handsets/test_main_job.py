"""The main job, from the scan to the new card, in the engines of Android and of the iPhone."""

import pytest

from tests.handsets.steps import arrived, begin
from tests.site import picture, sha

pytestmark = pytest.mark.sweep


def test_scan_test_inspect_request_decide_and_the_new_card(site, zone, crew):
    crew.open(zone["card"])
    crew.tap("1/4 in")
    crew.sees("Yellow, dial 1", "#answer")
    crew.open_form("Make a test fastening")
    crew.fill(standoff="10", name="Test installer")
    crew.tap("Save the shot")
    crew.sees("Shoot again with: Yellow, dial 2", "#advice")
    crew.form_is_ready()
    crew.fill(standoff="7", checks="true")
    crew.tap("Save the shot")
    crew.sees("now proven on this site")
    crew.follow("Back to the card")
    crew.open_form("Request a substitution")
    crew.tap("The spacing is different")
    crew.fill(changes__sidelap_spacing_in="14", reason="Laid out so")
    crew.sees("Would pass", "#headline")
    crew.tap("Send the request")
    crew.sees("Pending", "h1")
    crew.has_sent_all()

    crew.sign_in(site, "inspector")
    crew.open(zone["card"])
    begin(crew, photo := picture())
    crew.tap("Save the inspection")
    crew.sees("Inspection at C-4", "h1")
    crew.has_sent_all()
    assert arrived(site) == {sha(photo)}

    crew.sign_in(site, "engineer")
    crew.open(f"/projects/{site.project}")
    crew.follow("Roof: ")
    crew.fill(comment="That will do")
    crew.follow("Approve")
    crew.sees("Approved", "h1")

    crew.driver.delete_all_cookies()
    crew.open(zone["card"])
    crew.sees("Sidelap spacing: 12 in → 14 in", "#news")
    crew.sees("That will do", "#news")
    crew.tap("Understood")
    crew.tap("1/4 in")
    crew.sees("DX 9-HSN Yellow, dial 2 Proven on this site", "#answer")
    crew.sees("S-SLC 02 at 14 in, 6 per span")
    assert crew.words("#news") == ""

    # The card stays open while a fault is found.
    crew.until(lambda: crew.js("return 'following' in document.documentElement.dataset"))
    site.inspect(zone, [{"defect": "missing"}], revision=2)
    crew.finds_signal()
    crew.sees("To repair: 1", "#standing")
    crew.sees("Yellow, dial 2", "#answer")
