"""Ordinary ways in which weak or unchecked work could once be released. D is ESR-2776's example at 870 plf."""

from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from fieldqa.engine import check, load_design
from fieldqa.engine.advice import shares
from tests.designs import BEAM, ENP, EXAMPLE, HSN, TWO_SUPPORTS, support, wind
from tests.forms import filled
from tests.paper import words
from tests.records.release.test_release import blocked, days_ago, released
from tests.site import good, new_id, text


def seismic(shear):
    return {"loads": [{"type": "seismic", "shear_plf": shear}]}


D = EXAMPLE | seismic(870)
SHORT = EXAMPLE | seismic(820) | {"span_ft": 5, "sidelap_spacing_in": None, "sidelaps_per_span": 4}
SLAB = {"strength_psi": 3000, "cover_in": 3, "unit_weight_pcf": 145, "perimeter_fasteners_per_ft": 4}
DENSE = EXAMPLE | seismic(1800) | {"pattern": "36/11", "sidelap_spacing_in": 4}


def carried(result):
    return result["status"], round(result["checks"][0]["capacity"])


def found(site, zone, **values):
    return site.inspect(zone, [], found=values)["as_built"]


def readiness(site, zone):
    return site.viewer("GET", f"{zone['path']}/release")


def mend_all(site, zone):
    for finding in site.findings(zone):
        site.repair(zone, finding)
        site.inspect(zone, recheck=finding["id"])


@pytest.mark.parametrize("spacing", [15, 13])
def test_a_wider_spacing_is_credited_with_the_lesser_count(site, spacing):
    zone = site.zone(SHORT)
    assert carried(found(site, zone, as_designed=True, sidelap_spacing_in=spacing)["result"]) == ("fail", 745)
    assert "override" in site.accept(site.findings(zone)[0], expect=422)["error"]["fields"]


def test_a_spacing_confirms_nothing_until_the_connectors_are_counted(site):
    zone = site.zone(D)
    site.complete(zone, found={"pattern": "36/7", "sidelap_spacing_in": 12})
    assert blocked(site, zone).endswith("count the sidelap and edge fasteners.")
    counted = found(site, zone, pattern="36/7", sidelap_spacing_in=12, sidelaps_per_span=5, edge_fasteners_per_span=6)
    assert carried(counted["result"]) == ("fail", 803)


def test_counts_confirm_the_layout_and_the_form_says_how_many_there_should_be(site):
    zone, uneven = site.zone(D), site.zone(EXAMPLE | seismic(500) | {"sidelap_spacing_in": 16})
    page = text(site.browser("inspector").get(f"{uneven['path']}/inspect"))
    assert "in the poorest span 5 sidelap connectors and 5 edge fasteners" in page
    assert "Or 14 sidelap connectors along" in page
    site.complete(zone, found={"pattern": "36/7", "sidelaps_per_span": 6})
    assert site.status(zone) == "in_progress"
    site.complete(zone, found={"pattern": "36/7", "sidelaps_per_span": 6, "no_edge": True})
    assert site.status(zone) == "ready"
    assert found(site, uneven, sidelaps_per_sheet=14) is None
    assert found(site, uneven, sidelaps_per_sheet=12)["design"]["sidelap_spacing_in"] == 18


def test_the_edge_fasteners_that_were_found_carry_a_slab(site):
    zone = site.zone(D | {"concrete": SLAB, "loads": wind(3400)})
    assert carried(found(site, zone, as_designed=True, edge_fasteners_per_span=6)["result"]) == ("fail", 897)


def test_too_few_edge_fasteners_are_named_as_such(site):
    zone = site.zone(EXAMPLE | seismic(600))
    found(site, zone, as_designed=True, edge_fasteners_per_span=4)
    (finding,) = site.findings(zone)
    assert finding["changes"] == {"edge_fasteners_per_span": 4}
    assert "collector" in site.accept(finding, expect=422)["error"]["fields"]["acknowledged"]


def test_does_not_apply_answers_only_the_item_on_repairs(site):
    zone = site.zone(DENSE)
    site.complete(zone, checklist={item["key"]: "na" for item in readiness(site, zone)["checklist"]})
    assert blocked(site, zone) == "Checklist items not answered: 7."


def test_an_accepted_nail_brings_its_perimeter_to_card_and_checklist(site):
    zone = site.zone(DENSE | {"supports": [support(ENP)]})
    assert "36/14" not in text(site.browser().get(zone["card"]))
    found(site, zone, as_designed=True, fastener=HSN)
    site.accept(site.findings(zone)[0], acknowledged=True)
    assert "36/14" in text(site.browser().get(zone["card"]))
    assert "doubled_perimeter" in [item["key"] for item in readiness(site, zone)["checklist"]]


@pytest.mark.parametrize("visit", [{"readings": good(24)}, {"readings": good(11.1)}, {"checklist": {"sidelaps": "no"}}])
def test_a_gross_miss_or_a_no_stands_only_as_an_override(site, visit):
    zone = site.zone(D)
    site.inspect(zone, **visit)
    (finding,) = site.findings(zone)
    assert "override" in site.accept(finding, expect=422)["error"]["fields"]
    assert site.accept(finding, override=True)["override"]


def three_bad_of_25(site, design):
    zone = site.zone(design, area_ft2=10_000)
    site.complete(zone, count=7)
    site.inspect(zone, good(12, 3))
    mend_all(site, zone)
    site.inspect(zone, good(count=15))
    return zone


def waive(site, zone, expect=200, **values):
    waiver = {"revision": 1, "comment": "Looked at it", **values}
    return site.engineer("POST", f"{zone['path']}/release/waivers", waiver, expect)


def test_passing_readings_alone_take_a_zone_off_the_engineer_s_list(site):
    zone = site.zone()
    site.inspect(zone, good(12) + good(count=4))
    tasks = []
    for count in (1, 20):
        site.inspect(zone, good(count=count))
        tasks.append({item["task"] for item in site.engineer("GET", f"/projects/{site.project}/waiting")["items"]})
    assert ["sample" in each for each in tasks] == [True, False]


def test_a_passing_reading_withdraws_a_release_that_newer_tables_do_not_bear_out(site, monkeypatch):
    zone = site.zone()
    site.inspect(zone, good(12))
    mend_all(site, zone)
    site.complete(zone, 30)
    site.inspector("POST", f"{zone['path']}/release")
    monkeypatch.setattr(shares, "tolerable_share", lambda design, fastener: 0.01)
    site.inspect(zone)
    assert site.status(zone) == "in_progress"


def test_repaired_failures_still_send_the_zone_to_the_engineer(site):
    zone = three_bad_of_25(site, D)
    assert blocked(site, zone).startswith("X-HSN 24: 3 of 25 failed, which is too many.")
    assert [item["task"] for item in site.engineer("GET", f"/projects/{site.project}/waiting")["items"]] == ["sample"]
    page = text(site.browser("engineer").get(zone["path"]))
    assert "some 440 of 3,700 are bad. Seismic shear is then 828.9 plf, against 870 plf." in page
    assert "override" in waive(site, zone, 422, fastener=HSN)["error"]["fields"]
    assert waive(site, zone, fastener=HSN, override=True)["override"]
    assert site.status(zone) == "ready"
    site.inspect(zone, good(12))
    mend_all(site, zone)
    assert "4 of 26 failed" in blocked(site, zone)


def test_more_readings_a_rework_or_an_acceptance_clear_a_held_zone(site):
    read_on, reworked, accepted = (three_bad_of_25(site, EXAMPLE) for _ in range(3))
    site.inspect(read_on, good(count=5))
    site.inspect(reworked, good(count=9), found={"reworked": True})
    assert "9 of 10" in blocked(site, reworked)
    site.inspect(reworked)
    form = {"revision": 1, "fastener": HSN, "failed": 3, "comment": "The design bears it"}
    assert "accepted these counts." in text(site.browser("engineer").post(f"{accepted['path']}/waivers", form))
    assert [site.status(zone) for zone in (read_on, reworked, accepted)] == ["ready"] * 3


@pytest.mark.parametrize(("demand", "share"), [(600, 0.545), (800, 0.183), (870, 0.026)])
def test_the_tolerable_share(site, demand, share):
    (sample,) = readiness(site, site.zone(EXAMPLE | seismic(demand)))["fasteners"]
    assert sample["tolerable_share"] == approx(share, abs=0.0006)


@pytest.mark.parametrize(("failed", "read", "upper"), [(0, 10, 0.206), (1, 30, 0.124), (3, 10, 0.552), (4, 4, 1)])
def test_the_bound_on_the_bad_share(failed, read, upper):
    assert shares.bad_share_upper(failed, read) == approx(upper, abs=0.0005)


def test_the_evidence_stands_above_the_signature(site):
    zone = site.zone()
    site.complete(zone, count=29)
    site.inspect(zone, good(12))
    mend_all(site, zone)
    sentence = "1 of 30 failed. Up to 12 % could be bad (90 % confidence). The design tolerates 18 %."
    browser = site.browser("inspector")
    signing = text(browser.get(f"{zone['path']}/release"))
    assert signing.index(sentence) < signing.index("Sidelaps a span: 6.") < signing.index("I have inspected")
    assert sentence in text(browser.get(zone["path"]))
    assert sentence in words(site.viewer("GET", f"/projects/{site.project}/report.pdf"))


def test_sampling_by_confidence_can_be_chosen_and_given_up(site):
    zone, tight, browser = site.zone(), site.zone(D), site.browser("engineer")
    rules = f"/projects/{site.project}/rules"
    browser.post(rules, filled(browser.get(rules)) | {"sample_by_confidence": "yes"})
    assert [readiness(site, each)["sampling"]["required"] for each in (zone, tight)] == [12, 88]
    browser.post(rules, filled(browser.get(rules)) | {"sample_by_confidence": ""})
    assert readiness(site, zone)["sampling"]["required"] == 10


def test_each_kind_of_fastener_is_read(site):
    zone = site.zone(TWO_SUPPORTS)
    site.complete(zone, count=0)
    site.inspect(zone, good(count=15, support="joists"))
    assert blocked(site, zone) == "X-ENP-19: 0 of 5 have been checked."
    inspection = site.inspect(zone, good(9, 2, support=2), found={"all_read": ENP})
    assert [(each["fastener"], each["support"]) for each in inspection["readings"]] == [(ENP, "Beams")] * 2
    assert site.status(zone) == "ready"


def test_a_nail_on_the_wrong_support_is_a_difference(site):
    zone = site.zone(TWO_SUPPORTS)
    inspection = site.inspect(zone, good(fastener=HSN, support="Beams"))
    assert inspection["as_built"]["result"]["status"] == "not_covered"


def test_a_zone_past_its_cover_by_date_needs_the_engineer(site):
    zone = site.zone()
    site.complete(zone)
    site.inspector("PATCH", f"{zone['path']}/dates", {"fastened_on": days_ago(700)})
    assert blocked(site, zone).startswith(f"It was to be covered by {days_ago(610)}.")
    waive(site, zone)
    assert site.status(zone) == "ready"


def test_a_revision_of_what_is_installed_asks_for_the_checklist_again(site):
    heavier, reloaded = released(site), released(site)
    site.revise(heavier, EXAMPLE | {"gauge": 18, "pattern": "36/9"})
    site.revise(reloaded, EXAMPLE | seismic(700))
    for zone in (heavier, reloaded):
        site.inspect(zone, [], found={"as_designed": True}, revision=2)
    assert (blocked(site, heavier), site.status(reloaded)) == ("Checklist items not answered: 7.", "ready")


def test_a_tool_must_drive_a_nail_that_was_read_and_no_nail_is_preselected(site):
    zone = site.zone(TWO_SUPPORTS)
    refusal = site.inspect(zone, good(6.5, fastener=HSN), tool="DX 76", expect=422)
    assert refusal["error"]["fields"] == {"tool": "DX 76 drives none of the fasteners that were read."}
    form = filled(site.browser("inspector").get(f"{zone['path']}/inspect"))
    assert ("keypad-fastener" in form, form["readings.0.fastener"]) == (False, "")


def test_margin_preview_and_remedies_follow_the_zone_as_built(site):
    zone = site.zone(EXAMPLE | seismic(600))
    found(site, zone, as_designed=True, gauge=22)
    site.accept(site.findings(zone)[0], acknowledged=True)

    def preview(spacing):
        return site.engineer("POST", f"{zone['path']}/preview", {"changes": {"sidelap_spacing_in": spacing}})

    assert carried(preview(13)["result"]) == ("pass", 612)
    assert site.viewer("GET", f"{zone['path']}/margin")["widest_spacing_in"] == 13.5
    assert [each["changes"].get("sidelaps_per_span") for each in preview(24)["remedies"]][-1] == 6
    assert site.viewer("GET", zone["path"])["as_built"]["design"]["gauge"] == 22


def test_a_request_approved_for_its_place_makes_no_revision(site):
    zone = site.zone(EXAMPLE | seismic(600))
    site.decide(site.request(zone, {"gauge": 22}, place="C-4"), place_only=True, acknowledged=True)
    shown = site.viewer("GET", zone["path"])
    assert (shown["revision"], [each["place"] for each in shown["as_built"]["exceptions"]]) == (1, ["C-4"])
    assert "Accepted in these places only C-4 Gauge: 20 → 22" in text(site.browser().get(zone["card"]))
    assert site.request(zone, {"sidelap_spacing_in": 18})["result"]["status"] == "fail"
    assert "place_only" in site.decide(site.request(zone, {"gauge": 18}), 422, place_only=True)["error"]["fields"]


def test_every_rejected_connector_of_a_beam_counts(site):
    zone = site.zone(BEAM | {"connectors": 24})
    for _ in range(3):
        site.inspect(zone, good(12, second_standoff=9))
        finding = site.findings(zone)[0]
        shown = site.viewer("GET", f"/findings/{finding['id']}")["current"]["result"]
        site.accept(finding)
    assert carried(shown) == carried(site.viewer("GET", zone["path"])["as_built"]["result"]) == ("pass", 21 * 28)


def test_a_request_holds_a_release_and_cannot_end_it(site):
    uncovered, covered = released(site), released(site)
    site.inspector("PATCH", f"{covered['path']}/dates", {"covered_on": days_ago(0)})
    requests = [site.request(zone, {"gauge": 18}) for zone in (uncovered, covered)]
    assert [site.status(zone) for zone in (uncovered, covered)] == ["on_hold", "covered"]
    for request in requests:
        site.decide(request, approve=False)
    assert [site.status(zone) for zone in (uncovered, covered)] == ["released", "covered"]


def shoot(site, zone, color, power, standoff, **more):
    shot = {"revision": 1, "name": "Test installer", "fastener": HSN, "tool": "DX 9-HSN", "flange_in": 0.25}
    shot |= {"color": color, "power": power, "standoff": standoff, "checks": True, **more}
    return site.installer(zone)("PUT", f"{zone['path']}/test_fastenings/{new_id()}", shot, 201)


def advised(site, zone):
    loading = site.viewer("GET", f"{zone['path']}/card")["options"][0]["loadings"][0]
    return (*loading["cartridge"].values(), loading["proven_in"])


def test_a_shot_dated_a_year_ago_does_not_make_the_zone_overdue(site):
    zone, now = site.zone(), datetime.now(UTC)
    shot = shoot(site, zone, "yellow", 2, 7, recorded_at=(now - timedelta(days=360)).isoformat())
    assert (shot["clock_is_off"], site.viewer("GET", zone["path"])["cover_by"]) == (True, days_ago(-90))


def test_a_setting_that_later_misses_or_is_voided_is_no_longer_proven(site):
    west, east, other = site.zone(name="West"), site.zone(name="East"), site.zone()
    first = shoot(site, west, "yellow", 2, 7.4)
    shoot(site, east, "red", 4, 5.0)
    assert advised(site, east) == ("red", 4, "proven", None)
    assert advised(site, other) == ("yellow", 2, "proven", "West")
    shoot(site, east, "red", 4, 3.5)
    assert advised(site, east) == ("yellow", 2, "proven", "West")
    assert "Proven in West: make a test fastening first" in text(site.browser().get(f"{east['card']}?flange=1/4"))
    site.inspector("POST", f"/test_fastenings/{first['id']}/void", {"reason": "Another nail"})
    assert advised(site, west) == ("yellow", 1, "starting_point", None)


def test_a_shot_that_missed_the_steel_says_nothing_about_power(site):
    zone = site.zone()
    assert shoot(site, zone, "yellow", 1, 3, checks="placed")["next"] == {"color": "yellow", "power": 1}
    assert shoot(site, zone, "yellow", 1, 10)["next"] == {"color": "yellow", "power": 2}


def test_a_denser_pattern_that_was_found_does_not_carry_the_poorest_span(site):
    by_count = {"gauge": 18, "pattern": "36/9", "sidelap_spacing_in": None, "sidelaps_per_span": 4}
    loads = [{"type": "wind", "shear_plf": 1343}]
    zone = site.zone(EXAMPLE | by_count | {"supports": [support(ENP)], "loads": loads})
    site.inspect(zone, [], found={"pattern": "36/11", "sidelaps_per_span": 3, "edge_fasteners_per_span": 4})
    (finding,) = site.findings(zone)
    assert "override" in site.accept(finding, expect=422)["error"]["fields"]


def test_more_sidelaps_that_were_found_do_not_carry_a_lighter_gauge(site):
    by_count = {"gauge": 18, "pattern": "36/7", "sidelap_spacing_in": None, "sidelaps_per_span": 4}
    supports = [support(HSN, name="Joists"), support(ENP, name="Beams")]
    design = EXAMPLE | by_count | {"supports": supports, "loads": [{"type": "wind", "shear_plf": 862}]}
    assert check(load_design(design | {"gauge": 20, "sidelaps_per_span": 5})).status == "pass"
    zone = site.zone(design)
    site.inspect(zone, [], found={"gauge": 20, "sidelaps_per_span": 5, "edge_fasteners_per_span": 5})
    (finding,) = site.findings(zone)
    assert "override" in site.accept(finding, expect=422)["error"]["fields"]
