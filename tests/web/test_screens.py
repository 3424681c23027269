"""What the pages say where a crew could be misled."""

import re

import pytest

from fieldqa.resources import folder
from tests import paper
from tests.designs import EXAMPLE, PLAIN_SCREWED, PROFIS, PUDDLE_WELDED, RATED, TWO_SUPPORTS, wind
from tests.forms import filled
from tests.records.field.test_test_fastenings import shoot
from tests.records.project.test_plans import upload
from tests.site import good, new_id, picture, sha, text


def card_of(demo, name):
    return f"/q/{demo.store.value('SELECT qr_token FROM zones WHERE name = ?', name)}"


def is_green(response):
    """Anywhere but in what is marked as waiting for a decision, and in the picture of a good nail."""
    left_out = r"<(details|section)[^>]*undecided.*?</\1>|<template.*?</template>|<summary>How to fasten.*?</details>"
    decided = re.sub(left_out, "", response.text, flags=re.S)
    return 'class="badge good' in decided


def test_a_repair_says_required_found_and_what_to_do(demo):
    page = demo.browser().get(f"{card_of(demo, 'South perimeter')}/repairs")
    assert "Required 6 a span. Found 4. Add 2." in text(page)
    assert "<del>" not in page.text


def test_a_stop_stays_until_the_engineer_answers(site):
    zone, browser = site.zone(PROFIS), site.browser()
    asking = browser.get(f"{zone['card']}/substitution?flange=1/8")
    sent = browser.post(f"{zone['card']}/substitution", filled(asking) | {"name": "Test installer", "action": "save"})
    for page in (asking, sent, browser.get(zone["card"])):
        assert "Stop Do not fasten to 1/8 in until the engineer answers." in text(page)
        assert not is_green(page) and "Keep to" not in text(page).partition("What happened?")[0]
    site.decide({"id": site.store.value("SELECT id FROM substitutions")}, acknowledged=True)
    assert "Stop" not in text(browser.get(zone["card"]))


def test_no_cartridge_is_a_stop_until_a_question_is_answered(site):
    zone, browser = site.zone(), site.browser()
    assert shoot(site, zone, "yellow", 1, 3)["next"] is None
    assert "Stop No cartridge passed in 1/4 in" in text(browser.get(zone["card"]))
    form = filled(browser.get(f"{zone['card']}/question?about=cartridge")) | {"name": "Test installer"}
    card = text(browser.post(f"{zone['card']}/question", form))
    assert "Stop" in card and "Asked. It waits for the engineer." in card
    (task,) = site.engineer("GET", f"/projects/{site.project}/waiting")["items"]
    site.browser("engineer").post(f"/questions/{task['id']}", {"answer": "Use the DX 5."})
    card = text(browser.get(zone["card"]))
    assert "Stop" not in card and "The engineer answers: Use the DX 5." in card
    site.engineer.refused("POST", f"/questions/{task['id']}/answer", {"answer": "Another"}, status=409)


def test_an_inspection_opens_with_its_findings_and_each_has_its_own_place_pin_and_photo(site):
    zone, plan = site.zone(), upload(site, picture(size=(400, 200)))
    site.engineer("PUT", f"{zone['path']}/outline", {"plan_id": plan["id"], "outline": "10,10 60,10 60,50 10,50"})
    photos = [picture(color="red"), picture(color="blue")]
    faults = [
        {"standoff": 10, "checks": True, "ring": {"x": 40, "y": 50}},
        {"defect": "missing", "count": 2},
    ]
    for fault, content, x in zip(faults, photos, (20, 80), strict=True):
        fault |= {"place": f"joist {x}", "photos": [sha(content)], "pin": {"plan_id": plan["id"], "x": x, "y": 20}}
    made = site.inspect(zone, faults, found={"sidelaps_per_span": 7}, checklist={"supports": "no"})
    for content in photos:
        site.inspector("PUT", f"/inspections/{made['id']}/photos/{sha(content)}", data=content)
    page = site.browser("inspector").get(f"/inspections/{made['id']}")
    assert text(page).index("Under-driven") < text(page).index("Passes")
    titles = (
        "X-HSN 24, 10 mm: Under-driven Set a new fastener beside it with more power",
        "Fasteners miss the supports",
    )
    assert all(title in text(page) for title in titles) and "answered no" not in text(page)
    repairs = site.browser().get(f"{zone['card']}/repairs").text
    high, missing, *_ = repairs.split('<section class="panel fault">')[1:]
    assert [sha(content) in high for content in photos] == [True, False]
    assert ("joist 20" in high, '<circle cx="40.0"' in high, "outside this zone" in high) == (True, True, False)
    assert ("joist 80" in missing, sha(photos[1]) in missing, "outside this zone" in missing) == (True, True, True)
    assert site.browser().get(re.search(r'href="(/plans/[^"]+)"', repairs)[1]).status_code == 200
    assert site.viewer("GET", f"/inspections/{made['id']}/photos/{sha(photos[0])}") == photos[0]
    assert site.viewer("GET", f"{zone['path']}/release")["fasteners"][0]["failed"] == 3
    notice = paper.words(site.viewer("GET", f"/findings/{site.findings(zone)[0]['id']}/notice.pdf"))
    assert [sha(content)[:12] in notice for content in photos] == [True, False]


def test_a_code_shows_no_plan_without_a_pin_of_its_zone(site):
    zone, plan = site.zone(), upload(site, picture())
    assert site.browser().get(f"/plans/{plan['id']}.jpg?code={zone['card'][3:]}").status_code == 404


@pytest.mark.parametrize(
    ("reading", "verdict"),
    [
        ({"gauge_result": "in", "checks": True}, "ok"),
        ({"gauge_result": "high"}, "under_driven"),
        ({"gauge_result": "low"}, "over_driven"),
        ({"defect": "misplaced"}, "misplaced"),
        ({"gauge_result": "in", "standoff": 7}, None),
        ({"standoff": 7, "count": 2}, None),
        ({"diameter": "5/8"}, None),
    ],
)
def test_each_kind_of_reading(site, reading, verdict):
    made = site.inspect(site.zone(), [reading], expect=201 if verdict else 422)
    assert verdict is None or made["readings"][0]["verdict"] == verdict


def test_several_repairs_are_one_report(site):
    zone, browser = site.zone(), site.browser()
    site.inspect(zone, good(4, 3))
    path, ids = f"{zone['card']}/repairs", [finding["id"] for finding in site.findings(zone)]
    form = filled(browser.get(path)) | {"note": "Set new ones", "name": "Test installer"}
    assert "Tick at least one." in text(browser.post(path, form))
    browser.post(path, form | {"repaired": ids[:2]})
    assert [each["status"] for each in site.findings(zone)] == ["repair_reported", "repair_reported", "open"]


@pytest.mark.parametrize("accept", ["text/html", "application/json"])
def test_a_list_of_faults_puts_no_colon_after_a_question(site, accept):
    zone, browser = site.zone(), site.browser()
    site.inspect(zone, good(4))
    path = f"{zone['card']}/repairs"
    form = filled(browser.get(path)) | {"repaired": site.findings(zone)[0]["id"]}
    shown = browser.post(path, form, headers={"Accept": accept}).text
    assert "What did you do? Enter a value." in shown


def test_the_card_has_no_cartridge_until_a_thickness_is_chosen(site):
    zone = site.zone(TWO_SUPPORTS)
    assert "dial" not in text(site.browser().get(zone["card"]))
    assert "dial" in text(site.browser().get(f"{zone['card']}?flange=3/8"))


def test_alternatives_keep_what_the_crew_has(site):
    zone = site.zone(PROFIS)
    found = site.installer(zone)("POST", f"{zone['path']}/alternatives", {"changes": {"sidelap": "#10"}})["items"]
    assert {each["design"]["sidelap"] for each in found} == {"#10"}


def test_an_si_project_is_si_throughout_and_rounded_as_a_drawing(site):
    zone, browser = site.zone(TWO_SUPPORTS), site.browser("engineer")
    site.engineer("PATCH", f"/projects/{site.project}", {"units": "SI"})
    for path in (zone["card"], zone["path"], f"{zone['path']}/edit", f"{zone['card']}/substitution"):
        shown = text(browser.get(path))
        assert not re.findall(r"\d ksi|\d\.\d{3} mm", shown), path
    assert "4.76 mm" in text(browser.get(zone["card"]))


def test_the_dashboard_says_what_it_counts_and_the_order_has_one_product_a_line(site):
    zone = site.zone(TWO_SUPPORTS, area_ft2=5000)
    site.inspect(zone, good(4, 3, fastener="X-HSN 24"))
    assert "1 zone Open findings" in text(site.browser("viewer").get(f"/projects/{site.project}"))
    order = text(site.browser("viewer").get(f"/projects/{site.project}/order"))
    assert " + " not in order and re.search(r"X-ENP-19 Frame fasteners [\d,]+\*", order)


def test_a_remedy_says_first_that_it_rejects_the_request(site):
    request = site.request(site.zone(), {"sidelap_spacing_in": 18})
    assert "Reject the request and propose this" in text(
        site.browser("engineer").get(f"/substitutions/{request['id']}")
    )


def test_the_calculation_sheet_defines_its_symbols_and_names_its_edition(site):
    sheet = text(site.browser("viewer").get(f"{site.zone(PROFIS)['path']}/revisions/1"))
    assert "ASD, AISI S310-20" in sheet and "P nf,u = P nf × (1 − W / W a )" in sheet
    assert "L v : Span of the deck between supports (ft) The design" in sheet


def test_a_ring_of_outlines_has_a_hole(site):
    zone, plan = site.zone(), upload(site, picture())
    ring = "0,0 90,0 90,90 0,90; 20,20 70,20 70,70 20,70"
    assert (
        len(site.engineer("PUT", f"{zone['path']}/outline", {"plan_id": plan["id"], "outline": ring})["more_outlines"])
        == 1
    )
    site.inspect(zone, [good(4, pin={"plan_id": plan["id"], "x": x, "y": 50})[0] for x in (10, 50)])
    assert text(site.browser().get(f"{zone['card']}/repairs")).count("outside this zone") == 1


@pytest.mark.parametrize("design", [PUDDLE_WELDED, PLAIN_SCREWED, RATED], ids=["welded", "screwed", "rated"])
def test_from_any_system_to_nails_in_one_step(site, design):
    zone, browser = site.zone(design), site.browser()
    assert not zone["override"] and "Ask to use nails" in text(browser.get(zone["card"]))
    path = f"{zone['card']}/substitution"
    browser.post(path, filled(browser.get(f"{path}?about=nails")) | {"name": "Test installer"})
    request = site.viewer("GET", f"/substitutions/{site.store.value('SELECT id FROM substitutions')}")
    assert (request["result"]["status"], request["design"]["supports"][0]["frame_fastener"]) == ("pass", "X-HSN 24")
    letter = paper.words(site.viewer("GET", f"/substitutions/{request['id']}/record.pdf"))
    assert all(words in letter for words in ("Request to the engineer of record", "proposal passes", "in ESR-2776"))
    assert site.decide(request, acknowledged=True)["override"] is False


def test_with_nothing_to_match_the_engineer_is_asked(site):
    zone = site.zone(PUDDLE_WELDED | {"loads": wind()})
    assert site.installer(zone)("GET", f"{zone['path']}/nails") == {"items": [], "needs_a_figure": True}
    asking = site.browser().get(f"{zone['card']}/substitution?about=nails", follow_redirects=True)
    assert "a demand or a rating" in filled(asking)["text"]


def test_ends_edges_and_notes_are_confirmed_and_reach_the_placard(site):
    drawn = {"pattern": "36/7/4", "edge_spacing_in": 4, "notes": "Weld the chord.", "loads": wind(500)}
    zone = site.zone(EXAMPLE | drawn)
    placard = paper.words(site.engineer("GET", f"/projects/{site.project}/placards.pdf"))
    assert all(words in placard for words in ("36/7 at sheet ends", "4 in, 18 per span", "Weld the chord."))
    assert {"chords", "notes"} <= {item["key"] for item in site.viewer("GET", f"{zone['path']}/release")["checklist"]}
    counts = {"pattern": "36/4", "sidelaps_per_span": 6, "edge_fasteners_per_span": 18}
    site.complete(zone, found=counts)
    assert site.status(zone) == "in_progress"
    site.inspect(zone, [], found=counts | {"end_pattern": "36/7"})
    assert site.status(zone) == "ready"
    site.inspect(zone, [], found=counts | {"end_pattern": "36/4"})
    assert site.status(zone) == "findings"


def test_a_weld_is_judged_by_its_diameter(site):
    zone = site.zone(PUDDLE_WELDED)
    made = site.inspect(zone, [{"diameter": each, "checks": True} for each in ("5/8", "16 mm", "1/2")])
    assert [each["verdict"] for each in made["readings"]] == ["ok", "ok", "undersized"]
    assert "Required 5/8 in. Found 1/2 in. Make a new weld" in text(site.browser().get(f"{zone['card']}/repairs"))


def test_a_question_sent_twice_is_one_line(site):
    zone = site.zone()
    for _ in range(2):
        site.installer(zone)(
            "PUT", f"{zone['path']}/questions/{new_id()}", {"revision": 1, "name": "A", "text": "Why?"}
        )
    assert len(site.engineer("GET", f"/projects/{site.project}/waiting")["items"]) == 1


def test_a_rejected_change_is_struck_out_and_what_holds_is_not(site):
    zone = site.zone()
    request = site.request(zone, {"pattern": "36/4"})
    path = f"{zone['card']}/substitutions/{request['id']}"
    assert "<del>" not in site.browser().get(path).text
    site.decide(request, approve=False, comment="Too weak")
    assert "<strong>36/7</strong> <del>36/4</del>" in site.browser().get(path).text


def test_a_code_with_no_card_says_stop(site):
    assert "Stop This QR code is not valid" in text(site.browser().get("/q/replaced"))
    assert "Stop" not in text(site.browser().get("/no-such-page"))


def test_the_signing_page_says_when_the_sample_is_too_small_to_tell(site):
    zone, warning = site.zone(), "cannot rule out more bad fasteners"
    site.complete(zone, 10)
    assert warning in text(site.browser("inspector").get(f"{zone['path']}/release"))
    site.complete(zone, 100)
    assert warning not in text(site.browser("inspector").get(f"{zone['path']}/release"))


def test_a_count_that_is_short_does_not_read_as_a_pass(site):
    zone = site.zone()
    site.complete(zone, found={"as_designed": True, "sidelaps_per_span": 4})
    assert "Sidelaps a span: 4. That is short of the 6" in text(site.browser("inspector").get(zone["path"]))


def test_every_option_has_a_value_that_a_browser_s_translation_leaves_alone():
    templates = {path.name: path.read_text(encoding="utf-8") for path in folder("templates").rglob("*.html")}
    options = [(name, tag) for name, source in templates.items() for tag in re.findall(r"<option\b[^>]*>", source)]
    assert len(options) > 5
    assert [(name, tag) for name, tag in options if "value=" not in tag] == []
