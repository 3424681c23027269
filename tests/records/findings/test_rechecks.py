"""A finding closes only on evidence, in whatever order records are made, corrected and delivered."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.designs import ENP, EXAMPLE, HSN, TWO_SUPPORTS, support
from tests.forms import filled
from tests.site import good, new_id, text


def repaired(site, zone, readings=(), **more):
    original = site.inspect(zone, list(readings), **more)
    (finding,) = site.findings(zone)
    site.repair(zone, finding)
    return original, finding


def statuses(site, zone):
    return [each["status"] for each in site.findings(zone)]


def take_back(site, zone, inspection):
    site.inspect(zone, [], corrects=inspection["id"], reason="Wrong zone")


def test_a_worse_recheck_counts_when_the_finding_is_accepted(site):
    zone = site.zone()
    _, finding = repaired(site, zone, good(9.5))
    site.inspect(zone, [{"standoff": 14, "checks": "placed"}], recheck=finding["id"])
    assert "override" in site.accept(finding, expect=422)["error"]["fields"]


def test_a_correction_does_not_close_what_a_recheck_found_too(site):
    zone = site.zone()
    original, finding = repaired(site, zone, good(9.5))
    site.inspect(zone, good(14), recheck=finding["id"])
    take_back(site, zone, original)
    assert statuses(site, zone) == ["open"]


def test_a_correction_does_not_close_what_another_inspection_found_too(site):
    zone = site.zone()
    first, _ = (site.inspect(zone, [], checklist={"sidelaps": "no"}) for _ in range(2))
    take_back(site, zone, first)
    assert statuses(site, zone) == ["open"]


def test_a_pass_that_arrives_late_does_not_overrule_a_newer_failure(site):
    zone = site.zone()
    _, finding = repaired(site, zone, good(4))
    site.inspect(zone, good(13), recheck=finding["id"])
    earlier = (datetime.now(UTC) - timedelta(hours=1)).isoformat()
    site.inspect(zone, recheck=finding["id"], note="Replaced", recorded_at=earlier)
    assert statuses(site, zone) == ["open"]
    assert "a later one had failed" in text(site.browser("viewer").get(f"/findings/{finding['id']}"))


def test_a_mistaken_recheck_can_be_taken_back(site):
    zone = site.zone()
    _, finding = repaired(site, zone, good(4))
    take_back(site, zone, site.inspect(zone, recheck=finding["id"]))
    assert statuses(site, zone) == ["open"]


@pytest.mark.parametrize(
    ("fault", "weak", "field", "strong"),
    [
        (
            {"readings": good(14, fastener=ENP)},
            {"readings": good(fastener=HSN)},
            "readings",
            {"readings": good(9, fastener=ENP)},
        ),
        ({"problem": "Torn sheet"}, {"note": "Still torn"}, "put_right", {"put_right": True}),
        (
            {"checklist": {"layout": "no"}},
            {"checklist": {"layout": "na"}},
            "checklist.layout",
            {"checklist": {"layout": "yes"}},
        ),
    ],
)
def test_a_recheck_must_look_at_the_thing_itself(site, fault, weak, field, strong):
    zone = site.zone(TWO_SUPPORTS)
    _, finding = repaired(site, zone, **fault)
    recheck = {"readings": [], "recheck": finding["id"]}
    assert list(site.inspect(zone, **recheck | weak, expect=422)["error"]["fields"]) == [field]
    site.inspect(zone, **recheck | strong)
    assert statuses(site, zone) == ["closed"]


def test_importing_a_repair_report_is_not_making_it(site):
    zone = site.zone()
    site.inspect(zone, good(4))
    (finding,) = site.findings(zone)
    report = {"revision": 1, "finding_id": finding["id"], "note": "Done", "name": "Test installer", "action": "save"}
    path = f"{zone['card']}/findings/{finding['id']}"
    site.browser("inspector").post(path, report, headers={"X-FieldQA-Author": "installer"})
    assert statuses(site, zone) == ["repair_reported"]
    site.inspect(zone, recheck=finding["id"])
    assert statuses(site, zone) == ["closed"]


def test_a_correction_that_comes_too_late_can_be_saved_as_an_inspection(site):
    zone, browser = site.zone(), site.browser("inspector")
    original, path = site.inspect(zone), f"{zone['path']}/inspect"
    typed = filled(browser.get(f"{path}?corrects={original['id']}")) | {
        "readings.0.standoff": "13",
        "reason": "Misread",
    }
    take_back(site, zone, original)
    refused = browser.post(path, typed | {"action": "save"})
    assert "as an ordinary inspection" in text(refused)
    browser.post(path, filled(refused) | {"action": "save"})
    assert statuses(site, zone) == ["open"]


def test_a_form_that_is_used_twice_can_become_a_second_record(site):
    zone, browser = site.zone(), site.browser("inspector")
    path = f"{zone['path']}/inspect"
    typed = {"revision": 1, "record_id": new_id(), "readings.0.standoff": "7", "action": "save"}
    browser.post(path, typed | {"location": "A-1"})
    refused = browser.post(path, typed | {"location": "B-2"})
    assert (refused.status_code, site.count("inspections")) == (409, 1)
    browser.post(path, filled(refused) | {"action": "save"})
    assert site.count("inspections") == 2


def test_an_answer_survives_the_rewording_of_its_item(site):
    zone, browser = site.zone(), site.browser("inspector")
    site.rules(checklist=[{"phase": "after", "text": "Openings are framed"}])
    key = site.viewer("GET", f"{zone['path']}/release")["checklist"][-1]["key"]
    typed = filled(browser.get(f"{zone['path']}/inspect")) | {"location": "C-4", f"checklist.{key}": "no"}
    site.rules(checklist=[{"phase": "after", "text": "Openings are framed."}])
    browser.post(f"{zone['path']}/inspect", typed | {"action": "save"})
    (finding,) = site.findings(zone)
    assert finding["description"] == "Checklist, answered no: Openings are framed"
    assert f"checklist.{key}" in browser.get(f"{zone['path']}/inspect?recheck={finding['id']}").text


def test_a_form_is_read_in_the_units_that_it_showed(site):
    zone, browser = site.zone(), site.browser("inspector")
    typed = filled(browser.get(f"{zone['path']}/inspect")) | {"location": "C-4", "found.sidelap_spacing_in": "36"}
    site.engineer("PATCH", f"/projects/{site.project}", {"units": "SI"})
    browser.post(f"{zone['path']}/inspect", typed | {"action": "save"})
    assert site.findings(zone)[0]["changes"] == {"sidelap_spacing_in": None, "sidelaps_per_span": 1}


def test_readings_of_a_replaced_fastener_do_not_count_for_the_new_one(site):
    zone = site.zone()
    site.complete(zone)
    site.revise(zone, EXAMPLE | {"supports": [support(ENP, 0.25, 0.5)]}, acknowledged=True)
    site.inspect(zone, good(9, 3), revision=2, found={"as_designed": True})
    assert site.viewer("GET", f"{zone['path']}/release")["sampling"]["counted"] == 3


def test_an_engineer_s_own_longer_span_needs_the_tick_too(site):
    zone = site.zone()
    draft = site.engineer("PATCH", zone["path"], {"design": EXAMPLE | {"span_ft": 6.5}})["draft"]
    assert "acknowledged" in site.engineer.refused("POST", f"{zone['path']}/approve")["fields"]
    site.engineer.refused("POST", f"/projects/{site.project}/approvals", {"draft_ids": [draft["id"]]})
    site.engineer("POST", f"{zone['path']}/approve", {"acknowledged": True})
    assert site.viewer("GET", f"{zone['path']}/revisions/2")["acknowledged"] == draft["to_acknowledge"] != []


def test_the_api_passes_on_someone_else_s_record(site):
    zone = site.zone()
    site.inspector.headers["X-FieldQA-Author"] = "installer"
    values = {"revision": 1, "changes": {"sidelap_spacing_in": 14}, "reason": "As laid", "name": "Test installer"}
    made = site.inspector("PUT", f"{zone['path']}/substitutions/{new_id()}", values, 201)
    assert made["by_name"] == "Test installer (imported by Test inspector)"
