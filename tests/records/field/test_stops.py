"""After a miss the card moves on, and a Stop ends only by its own answer."""

import re
from datetime import UTC, datetime, timedelta

import pytest

from fieldqa.records.field import trials
from tests.designs import BEAM, ENP, EXAMPLE, HSN, TWO_SUPPORTS, support
from tests.forms import filled
from tests.records.field.test_test_fastenings import settings, shoot
from tests.site import new_id, text, words_in
from tests.web.test_news import ask

RANGE = EXAMPLE | {"supports": [support(HSN, 0.1875, 0.375)]}
ABOUT_IT = {"fastener": HSN, "flange_in": "1/4"}


def card(site, zone, flange="1/4"):
    return site.installer(zone)("GET", f"{zone['path']}/card?flange={flange}")


def stopped(site, zone):
    return [(stop["fastener"], stop["flange_in"]) for stop in card(site, zone)["stops"]]


def stop(site, zone, **more):
    return [shoot(site, zone, "yellow", 2, 10, **more), shoot(site, zone, "yellow", 3, 4, **more)]


def form_values(site, zone, query):
    form = filled(site.browser().get(f"{zone['card']}/test?{query}"))
    return [form[name] for name in ("fastener", "tool", "flange_in", "color", "power")]


def test_after_a_miss_card_and_form_give_the_next_setting(site):
    zone = site.zone(RANGE)
    shoot(site, zone, "yellow", 1, 10, tool="DX 5-SM")
    assert settings(site, zone) == {
        "DX 9-HSN": ("yellow", 1, "starting_point"),
        "DX 5-SM": ("yellow", 2, "starting_point"),
    }
    assert "DX 5-SM Yellow, dial 2 Next after a miss" in text(site.browser().get(f"{zone['card']}?flange=1/4"))
    assert form_values(site, zone, "flange=1/4") == [HSN, "DX 5-SM", "1/4 in", "yellow", "2"]
    assert settings(site, zone, "3/8")["DX 5-SM"] == ("yellow", 1, "starting_point")


def test_a_miss_rules_out_a_proven_setting_only_if_it_speaks_against_it(site):
    zone = site.zone()
    shoot(site, zone, "red", 3, 7)
    shoot(site, zone, "yellow", 1, 12)
    assert settings(site, zone)["DX 9-HSN"] == ("red", 3, "proven")
    shoot(site, zone, "red", 4, 10)
    assert settings(site, zone)["DX 9-HSN"] == ("black", 1, "starting_point")


def test_a_form_with_no_thickness_offers_no_cartridge(site):
    zone = site.zone(RANGE)
    shoot(site, zone, "yellow", 2, 7, flange_in="3/16")
    assert form_values(site, zone, "") == [HSN, "DX 9-HSN", "", "", ""]


def test_a_colour_that_is_not_listed_is_questioned_and_never_proven(site):
    zone, other = site.zone(TWO_SUPPORTS), site.zone(TWO_SUPPORTS)
    shot = shoot(site, zone, "yellow", 2, 9, fastener=ENP, tool="DX 76")
    assert shot["verdict"] == "ok"
    for each in (zone, other):
        assert settings(site, each, "1/2")["DX 76"] == ("red", 1, "starting_point")
        assert card(site, each)["options"][1]["loadings"][0]["cartridge"]["basis"] == "starting_point"
    page = text(site.browser().get(f"{zone['card']}/test?after={shot['id']}"))
    assert "Yellow is not listed for X-ENP-19" in page and "now proven" not in page


def test_under_a_stop_that_thickness_offers_no_setting_with_any_tool(site):
    zone = site.zone(RANGE)
    stop(site, zone)
    answer = card(site, zone)
    assert (answer["stop"], answer["options"][0]["stopped"], answer["options"][0]["loadings"]) == (True, True, [])
    page = site.browser().get(f"{zone['card']}?flange=1/4").text
    shown = words_in(re.search(r'<div id="answer".*?<details', page, re.S)[0] + ">")
    assert "Stop" in shown and "dial" not in shown and "test fastening" not in shown
    assert form_values(site, zone, "flange=1/4")[3:] == ["", ""]
    assert card(site, zone, "3/8")["stop"] is False


def test_a_stop_leaves_the_other_nail_of_that_thickness(site):
    zone = site.zone(TWO_SUPPORTS)
    stop(site, zone)
    answer = card(site, zone)
    assert (answer["stop"], [option["stopped"] for option in answer["options"]]) == (False, [True, False])
    assert form_values(site, zone, "flange=1/4")[0] == ENP


@pytest.mark.parametrize(
    "not_its_answer",
    [
        lambda site, zone: ask(site, zone, "Where do we stack the sheets?", "By the crane."),
        lambda site, zone: ask(site, zone, answer="Go on.", fastener=HSN, flange_in="3/8"),
        lambda site, zone: ask(site, zone, **ABOUT_IT),
        lambda site, zone: shoot(site, zone, "yellow", 2, 8.9),
        lambda site, zone: site.revise(zone, RANGE | {"notes": "Mind the drain."}),
    ],
    ids=["another answer", "another thickness", "its question", "a lucky pass", "a revision"],
)
def test_nothing_else_lifts_a_stop(site, not_its_answer):
    zone = site.zone(RANGE)
    stop(site, zone)
    not_its_answer(site, zone)
    assert stopped(site, zone) == [(HSN, 0.25)]


def test_its_question_gives_the_engineer_the_shots_and_its_answer_begins_the_test_again(site):
    site.store.sends_mail = True
    zone, browser = site.zone(RANGE), site.browser()
    stop(site, zone)
    shoot(site, zone, "red", 1, 7, flange_in="3/8")
    link = re.search(r'href="([^"]*about=cartridge[^"]*)"', browser.get(zone["card"]).text)[1].replace("&amp;", "&")
    form = filled(browser.get(link)) | {"name": "Test installer"}
    assert "of X-HSN 24 in 1/4 in" in form["text"]
    assert "Stop No cartridge passed in 1/4 in. Wait for" in text(browser.post(f"{zone['card']}/question", form))
    (question,) = site.engineer("GET", f"{zone['path']}/questions")["items"]
    assert [(each["tool"], each["power"], each["standoff_mm"]) for each in question["shots"]] == [
        ("DX 9-HSN", 2, 10),
        ("DX 9-HSN", 3, 4),
    ]
    page = text(site.browser("engineer").get(f"/questions/{question['id']}"))
    assert "Yellow, dial 2 · 10 mm X-HSN 24 · DX 9-HSN · 1/4 in A36" in page and "Yellow, dial 3 · 4 mm" in page
    mailed = site.store.value("SELECT body FROM mail")
    assert "X-HSN 24, DX 9-HSN, 1/4 in (6.35 mm) A36: yellow 3 gave 4 mm, Over-driven" in mailed
    site.engineer("POST", f"/questions/{question['id']}/answer", {"answer": "Clean the tool."})
    assert stopped(site, zone) == []
    assert shoot(site, zone, "yellow", 2, 10)["next"] == {"color": "yellow", "power": 3}


def test_an_answer_to_an_earlier_stop_does_not_lift_the_next(site):
    zone = site.zone()
    stop(site, zone)
    left_waiting = ask(site, zone, "And now?", **ABOUT_IT)
    ask(site, zone, answer="Clean the tool.", **ABOUT_IT)
    stop(site, zone)
    site.engineer("POST", f"/questions/{left_waiting['id']}/answer", {"answer": "As I said."})
    assert stopped(site, zone) == [(HSN, 0.25)]


def test_a_shot_that_arrives_late_makes_the_stop_and_voiding_one_undoes_it(site):
    zone = site.zone()
    made_at = datetime.now(UTC) + timedelta(milliseconds=1)
    over = shoot(site, zone, "yellow", 3, 4)
    assert shoot(site, zone, "yellow", 2, 10, recorded_at=made_at.isoformat())["next"] is None
    assert stopped(site, zone) == [(HSN, 0.25)]
    site.inspector("POST", f"/test_fastenings/{over['id']}/void", {"reason": "Mistyped"})
    assert (stopped(site, zone), settings(site, zone)["DX 9-HSN"][:2]) == ([], ("yellow", 3))


def test_a_pass_that_arrives_late_does_not_lift_a_stop(site):
    zone = site.zone()
    under, _ = stop(site, zone)
    between = datetime.fromisoformat(under["made_at"]) + timedelta(milliseconds=1)
    shoot(site, zone, "yellow", 3, 7, recorded_at=between.isoformat())
    assert stopped(site, zone) == [(HSN, 0.25)]


@pytest.mark.parametrize("arrives", ["before the answer", "after the answer"])
def test_a_miss_that_arrives_late_does_not_undo_the_answer(site, arrives):
    zone = site.zone()
    under, _ = stop(site, zone)
    question = ask(site, zone, **ABOUT_IT)
    steps = [
        lambda: shoot(site, zone, "yellow", 1, 3, recorded_at=under["made_at"]),
        lambda: site.engineer("POST", f"/questions/{question['id']}/answer", {"answer": "Clean the tool."}),
    ]
    for step in steps if arrives == "before the answer" else reversed(steps):
        step()
    assert stopped(site, zone) == []


def test_a_miss_that_a_later_pass_has_overtaken_moves_nothing(site):
    zone = site.zone()
    earlier = shoot(site, zone, "yellow", 1, 10)["made_at"]
    shoot(site, zone, "yellow", 2, 7)
    shoot(site, zone, "yellow", 3, 10, recorded_at=earlier)
    assert settings(site, zone)["DX 9-HSN"] == ("yellow", 2, "proven")


def test_a_shot_from_a_form_that_a_revision_has_overtaken_is_not_praised(site):
    zone, browser = site.zone(), site.browser()
    form = filled(browser.get(f"{zone['card']}/test?flange=1/4"))
    site.revise(zone, EXAMPLE | {"supports": [support(ENP)]}, acknowledged=True)
    page = text(browser.post(f"{zone['card']}/test", form | {"standoff": "7", "checks": "true", "name": "Installer"}))
    assert "The design has been revised since. Read the card" in page and "now proven" not in page


def test_a_stop_goes_with_its_nail(site):
    zone = site.zone()
    stop(site, zone)
    site.revise(zone, EXAMPLE | {"supports": [support(ENP)]}, acknowledged=True)
    assert stopped(site, zone) == []


@pytest.mark.parametrize("wording", trials.EARLIER_WORDINGS)
def test_the_question_of_an_earlier_release_s_phone_is_its_own(site, wording):
    zone = site.zone()
    stop(site, zone)
    ask(site, zone, wording, "Clean the tool.")
    assert stopped(site, zone) == []


def test_a_stop_is_named_by_both_its_nail_and_its_thickness(site):
    zone = site.zone()
    values = {"name": "Test installer", "text": "What now?", "fastener": HSN}
    assert "flange_in" in site.installer(zone).refused("PUT", f"{zone['path']}/questions/{new_id()}", values)["fields"]


def test_only_the_phone_that_asked_can_withdraw_a_request_and_lift_its_stop(site):
    zone, asker, other = site.zone(), site.browser(), site.browser()
    form = filled(asker.get(f"{zone['card']}/substitution?flange=1/8")) | {"name": "Test installer", "action": "save"}
    sent = asker.post(f"{zone['card']}/substitution", form)
    path, request_id = sent.request.path, sent.request.path.rpartition("/")[2]
    # The other phone even goes by the same name.
    other.post(f"{zone['card']}/question", {"text": "Where?", "name": "Test installer"})
    assert ("Withdraw it" in text(sent), "Withdraw it" in text(other.get(path))) == (True, False)
    assert other.post(path, {"name": "Test installer"}).status_code == 403
    site.installer(zone).refused("POST", f"/substitutions/{request_id}/withdrawal", {"name": "Test installer"}, 403)
    assert "Do not fasten to 1/8 in" in text(other.get(zone["card"]))
    assert "Withdrawn" in text(asker.post(path))
    assert card(site, zone)["stops"] == []


def test_a_program_s_request_is_withdrawn_only_under_its_own_name(site):
    zone = site.zone()
    request = site.request(zone, {"sidelap": "#12"})
    page, route = f"{zone['card']}/substitutions/{request['id']}", f"/substitutions/{request['id']}/withdrawal"
    assert site.browser().post(page, {"name": "Test installer"}).status_code == 403
    site.installer(zone).refused("POST", route, {"name": "Someone else"}, 403)
    assert site.installer(zone)("POST", route, {"name": "test installer"})["status"] == "withdrawn"


@pytest.mark.parametrize(("units", "typed"), [(None, "10"), ("US", "0.3937")])
def test_a_beam_s_test_form_is_in_mm_but_an_earlier_release_s_is_read_as_it_was_shown(site, units, typed):
    zone, browser = site.zone(BEAM), site.browser()
    page = browser.get(f"{zone['card']}/test?flange=10")
    assert "Flange thickness (mm)" in text(page) and filled(page)["flange_in"] == "10 mm"
    form = filled(page) | {"flange_in": typed, "standoff": "9", "checks": "true", "name": "Test installer"}
    shown = text(browser.post(f"{zone['card']}/test", form | ({"shown_units": units} if units else {})))
    assert "now proven" in shown and "· 10 mm S275" in shown
