"""The news on a card, as a phone with no scripts sees it."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from fieldqa.records.designs import news
from fieldqa.records.storage.store import stamp
from fieldqa.web.phone import offline
from tests.designs import BEAM, EXAMPLE, wind
from tests.site import good, new_id, picture, sha, text, words_in

LONG_ANSWER = "Straighten the joist first. " * 10 + "Do NOT nail within the bent length"


def at_the_top(site, zone, **options):
    page = site.browser().get(zone["card"], **options).text
    box = re.search(r'<section id="news".*?</section>', page, re.S)
    if box is None or " hidden>" in box[0].partition("\n")[0]:
        return ""
    assert box.end() < page.find('id="flange"') or 'id="flange"' not in page
    return words_in(box[0])


def ask(site, zone, words="Where?", answer=None, **more):
    values = {"revision": 1, "name": "Test installer", "text": words, **more}
    question = site.installer(zone)("PUT", f"{zone['path']}/questions/{new_id()}", values, 201)
    if answer:
        site.engineer("POST", f"/questions/{question['id']}/answer", {"answer": answer})
    return question


def days_pass(monkeypatch, days):
    monkeypatch.setattr(offline, "now", lambda: stamp(datetime.now(UTC) + timedelta(days=days)))


def test_a_card_with_no_news_has_neither_box_nor_fold(site):
    page = site.browser().get(site.zone()["card"]).text
    assert ('id="news"' in page, 'id="earlier-news"' in page) == (False, False)


def test_a_rejection_comes_first_with_its_reason(site):
    zone = site.zone()
    site.decide(site.request(zone, {"sidelap": "#12"}), approve=False, comment="do not use #12")
    site.decide(site.request(zone, {"sidelap_spacing_in": 10}, reason="Laid out so"), comment="That will do")
    shown = at_the_top(site, zone)
    assert shown.startswith("✕ Rejected As delivered Do not make this change. Keep to the card.")
    assert shown.index("do not use #12") < shown.index("Approved Laid out so That will do")


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"notes": "Weld to the frame on line 9."}, "The engineer's notes: Weld to the frame on line 9."),
        ({"exposed": True}, "This deck stays exposed: seal or paint every fastener head."),
        ({"hurricane_zone": True}, "In this hurricane zone the deck must be galvanized to G90."),
    ],
)
def test_what_only_the_engineer_can_change_is_news_too(site, change, told):
    design = EXAMPLE | {"gauge": 22, "loads": wind(300)}
    zone = site.zone(design)
    site.revise(zone, design | change)
    assert told in at_the_top(site, zone)
    assert "Nothing that changes your work" not in at_the_top(site, zone)


def test_notes_that_are_taken_away_and_a_beam_s_new_spacing(site):
    zone = site.zone(BEAM | {"notes": "Start at line 1.", "ribs": "none", "rib_height_mm": None, "rib_width_mm": None,
                             "sheet_mm": None, "shear_span_mm": 3000})  # fmt: skip
    site.revise(zone, zone["design"] | {"notes": None, "shear_span_mm": 2000})
    shown = at_the_top(site, zone)
    assert "Start at line 1. → –" in shown
    assert "Along the beam, set them every 200 mm." in shown


def test_a_revision_of_the_demand_alone_shows_no_demand(site):
    zone = site.zone()
    site.revise(zone, EXAMPLE | {"loads": wind(555)})
    assert "Nothing that changes your work." in at_the_top(site, zone)
    assert "555" not in at_the_top(site, zone)


def test_two_approvals_in_a_row_are_both_told(site):
    zone = site.zone()
    site.decide(site.request(zone, {"sidelap_spacing_in": 10}))
    site.decide(site.request(zone, {"pattern": "36/9"}, revision=2), revision=2)
    shown = at_the_top(site, zone)
    assert "Pattern: 36/7 → 36/9" in shown
    assert "Sidelap spacing: 12 in → 10 in" in shown


def test_a_change_that_was_changed_again_is_not_told_as_true(site):
    zone = site.zone()
    for spacing in (10, 8):
        site.revise(zone, EXAMPLE | {"sidelap_spacing_in": spacing})
    page = site.browser().get(zone["card"]).text
    assert ("<ins>8 in</ins>" in page, "<ins>10 in</ins>" in page) == (True, False)
    assert "Sidelap spacing: 10 in Changed again since." in at_the_top(site, zone)


def test_an_answer_is_whole_and_stays_with_its_photo(site):
    zone, photo = site.zone(), picture()
    question = ask(site, zone, "The joist is bent.", LONG_ANSWER, photos=[sha(photo)])
    site.installer(zone)("PUT", f"/questions/{question['id']}/photos/{sha(photo)}", data=photo)
    for number in range(12):
        ask(site, zone, f"Question {number}?", "Yes." if number % 2 else None)
    assert LONG_ANSWER in at_the_top(site, zone)
    browser = site.browser()
    (source,) = re.findall(rf'<img src="([^"]*{sha(photo)}[^"]*)"', browser.get(zone["card"]).text)
    assert browser.get(source.replace("&amp;", "&")).mimetype == "image/jpeg"


def test_what_the_card_has_no_room_for_is_one_tap_away(site, monkeypatch):
    monkeypatch.setattr(news, "ON_A_CARD", dict.fromkeys(news.ON_A_CARD, 2))
    zone, browser = site.zone(), site.browser()
    ask(site, zone, answer=LONG_ANSWER)
    for number in range(3):
        ask(site, zone, f"Unanswered {number}?")
    assert LONG_ANSWER in at_the_top(site, zone)
    for number in range(21):
        ask(site, zone, f"Question {number}?", "Yes.")
    card = browser.get(zone["card"])
    assert LONG_ANSWER not in text(card) and f'href="{zone["card"]}/news"' in card.text
    assert LONG_ANSWER in text(browser.get(f"{zone['card']}/news?page=2"))


def test_news_leaves_the_top_after_a_week_even_on_a_kept_card(site, monkeypatch):
    zone = site.zone()
    ask(site, zone, answer="By the hatch.")
    days_pass(monkeypatch, 6.9)
    assert "By the hatch." in at_the_top(site, zone)
    days_pass(monkeypatch, 7.1)
    assert at_the_top(site, zone) == ""
    assert "Earlier news Where? The engineer answers: By the hatch." in text(site.browser().get(zone["card"]))


def test_other_decisions_come_with_their_reasons(site):
    zone = site.zone()
    site.complete(zone, 20)
    site.inspector("POST", f"{zone['path']}/release")
    site.inspector("POST", f"{zone['path']}/release/withdrawal", {"reason": "A sheet blew off"})
    site.inspect(zone, good(9.2))
    site.accept(site.findings(zone)[0], comment="A slight miss")
    site.decide(site.request(zone, {"sidelap_spacing_in": 10}, place="K-9"), place_only=True, comment="There only")
    needless = site.request(zone, {"pattern": "36/9"})
    site.engineer("POST", f"/substitutions/{needless['id']}/withdrawal", {"comment": "The sheets came"})
    shown = at_the_top(site, zone)
    told = ("Release withdrawn: A sheet blew off", "At K-9 alone", "There only", "The sheets came", "A slight miss")
    assert sorted(told, key=shown.index) == list(told)


def test_a_rejection_that_a_later_approval_has_overtaken_forbids_nothing(site):
    zone = site.zone()
    site.decide(site.request(zone, {"sidelap_spacing_in": 10}), approve=False)
    site.decide(site.request(zone, {"sidelap_spacing_in": 10}, reason="Please think again"))
    shown = at_the_top(site, zone)
    assert shown.startswith("Changed since revision 1") and "Do not make this change" not in shown
    assert "Rejected As delivered A later revision has made this change." in shown


def test_an_acceptance_and_an_approval_for_one_place_say_what_has_come_since(site):
    zone = site.zone(EXAMPLE | {"exposed": True})
    slight = site.inspect(zone, good(9.3))
    site.accept(site.findings(zone)[0])
    site.inspect(zone, good(12), corrects=slight["id"], reason="Misread")
    site.decide(site.request(zone, {"sidelap_spacing_in": 10}, place="K-9"), place_only=True)
    site.revise(zone, EXAMPLE | {"sidelap_spacing_in": 6})
    shown = at_the_top(site, zone)
    assert "C-4 That inspection has been corrected since." in shown
    assert "At K-9 alone The design has been revised since." in shown
    assert "The deck stays exposed to weather: yes → no" in shown


def test_a_request_that_was_sent_twice_is_told_once(site):
    zone = site.zone()
    requests = [site.request(zone, {"sidelap": "#12"}) for _ in range(2)]
    assert at_the_top(site, zone) == ""
    site.decide(requests[0], approve=False, comment="Not these")
    assert at_the_top(site, zone).count("Not these") == 1


def test_a_question_can_be_asked_and_answered_before_the_design_is_approved(site):
    zone, browser = site.zone(approve=False), site.browser()
    path = f"{zone['card']}/question"
    assert f'href="{path}"' in browser.get(zone["card"]).text
    card = text(browser.post(path, {"text": "When may we start?", "name": "Test installer", "revision": ""}))
    assert "Do not fasten here." in card and "Asked. It waits for the engineer." in card
    waiting = site.engineer("GET", f"/projects/{site.project}/waiting")["items"]
    (task,) = (each for each in waiting if each["task"] == "question")
    engineer = site.browser("engineer")
    assert "Revision 0" not in text(engineer.post(f"/questions/{task['id']}", {"answer": "On Monday."}))
    assert "The engineer answers: On Monday." in at_the_top(site, zone)
    assert site.status(zone) == "draft"
    site.engineer("POST", f"{zone['path']}/approve")
    assert "The engineer answers: On Monday." in at_the_top(site, zone)
