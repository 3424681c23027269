import pytest

from tests.designs import BEAM, ENP, EXAMPLE, HSN, TWO_SUPPORTS, near
from tests.forms import filled
from tests.site import good, picture, sha, text


def raised(site, zone, readings=(), **more):
    site.inspect(zone, list(readings), **more)
    return (
        site.findings(zone)[-1]
        if len(site.findings(zone)) == 1
        else max(site.findings(zone), key=lambda each: each["number"])
    )


def status(site, finding):
    return site.viewer("GET", f"/findings/{finding['id']}")["status"]


def test_a_failed_reading_is_repaired_and_closed_by_a_passing_recheck(site):
    zone, content = site.zone(drawing_ref="S-201"), picture()
    finding = raised(site, zone, good(7) + good(9.6), told="Foreman, by phone", photos=[sha(content)])
    site.inspector("PUT", f"/inspections/{finding['inspection_id']}/photos/{sha(content)}", data=content)
    assert [finding[key] for key in ("status", "place", "drawing_ref", "told")] == [
        "open",
        "C-4",
        "S-201",
        "Foreman, by phone",
    ]
    card = site.browser().get(f"{zone['card']}/repairs")
    assert all(words in text(card) for words in ("C-4", "9.6 mm", "more power"))
    photo = f"/inspections/{finding['inspection_id']}/photos/{sha(content)}?size=thumb&code={zone['card'][3:]}"
    assert photo.replace("&", "&amp;") in card.text
    assert site.browser().get(photo).status_code == 200
    assert site.browser().get(photo.replace("size=thumb&", "")).status_code == 302
    site.repair(zone, finding)
    assert status(site, finding) == "repair_reported"
    site.inspect(zone, good(9.4), recheck=finding["id"])
    assert [each["status"] for each in site.findings(zone)] == ["open"]
    site.repair(zone, finding)
    assert "readings" in site.inspect(zone, [{"standoff": 7}], recheck=finding["id"], expect=422)["error"]["fields"]
    site.inspect(zone, recheck=finding["id"])
    events = site.viewer("GET", f"/findings/{finding['id']}")["events"]
    assert [event["kind"] for event in events] == ["repair", "recheck_failed", "repair", "recheck_passed"]
    assert "To repair" not in text(site.browser().get(zone["card"]))


@pytest.mark.parametrize("signed_in", [True, False])
def test_who_reported_a_repair_cannot_close_it(site, signed_in):
    zone = site.zone()
    finding = raised(site, zone, good(4))
    if signed_in:
        site.repair(zone, finding, by=site.inspector)
    else:
        path = f"{zone['card']}/findings/{finding['id']}"
        browser = site.browser()
        browser.post(path, filled(browser.get(path)) | {"note": "Done", "name": "test INSPECTOR"})
    assert "another inspector" in site.inspect(zone, recheck=finding["id"], expect=422)["error"]["fields"]["recheck"]
    second = site.person("second")
    site.engineer("PUT", f"/projects/{site.project}/members", {"email": "second@example.com", "role": "inspector"})
    site.inspect(zone, by=second, recheck=finding["id"])
    assert status(site, finding) == "closed"


def test_with_no_repair_report_the_recheck_must_say_what_was_done(site):
    zone = site.zone()
    finding = raised(site, zone, checklist={"layout": "no"})
    site.inspect(zone, checklist={"layout": "no"})
    assert len(site.findings(zone)) == 1
    assert "checklist.layout" in site.inspect(zone, recheck=finding["id"], note="Relaid", expect=422)["error"]["fields"]
    assert (
        "note" in site.inspect(zone, recheck=finding["id"], checklist={"layout": "yes"}, expect=422)["error"]["fields"]
    )
    site.inspect(zone, recheck=finding["id"], checklist={"layout": "yes"}, note="Relaid")
    assert status(site, finding) == "closed"


def test_a_miss_stands_only_if_its_visual_checks_pass_and_is_counted_apart(site):
    zone = site.zone()
    assert not site.accept(raised(site, zone, good(7) + good(9.1)))["override"]
    assert site.viewer("GET", f"{zone['path']}/standoffs")["verdicts"] == {"ok": 1, "accepted_visually": 1}
    unchecked = raised(site, zone, [{"standoff": 9.1}])
    assert "override" in site.accept(unchecked, expect=422)["error"]["fields"]
    assert "comment" in site.accept(unchecked, override=True, comment="", expect=422)["error"]["fields"]
    assert site.accept(unchecked, override=True)["override"]
    assert site.viewer("GET", f"{zone['path']}/standoffs")["verdicts"]["under_driven"] == 1


def test_the_project_s_allowance_never_covers_an_x_hvb(site):
    site.rules(allowance_mm=0.3)
    zone, beam = site.zone(), site.zone(BEAM)
    assert [each["verdict"] for each in site.inspect(zone, good(9.3) + good(9.31))["readings"]] == [
        "accepted_visually",
        "under_driven",
    ]
    assert [each["status"] for each in site.findings(zone)] == ["open", "accepted"]
    assert site.inspect(beam, good(9.9, second_standoff=9))["readings"][0]["verdict"] == "under_driven"


@pytest.mark.parametrize(
    ("found", "changes", "verdict"),
    [
        ({"sidelap_spacing_in": 18}, {"sidelap_spacing_in": None, "sidelaps_per_span": 3}, "fail"),
        (
            {"sidelap_spacing_in": 14, "sidelaps_per_span": 5},
            {"sidelap_spacing_in": None, "sidelaps_per_span": 5},
            "pass",
        ),
        ({"sidelaps_per_span": 4}, {"sidelap_spacing_in": None, "sidelaps_per_span": 4}, "fail"),
        ({"edge_fasteners_per_span": 3}, {"edge_fasteners_per_span": 3}, "fail"),
        ({"pattern": "36/4", "gauge": "22 ga"}, {"pattern": "36/4", "gauge": 22}, "fail"),
        ({"sidelap": "#10"}, {"sidelap": "#10"}, "fail"),
        ({"span_ft": "6'-6\""}, {"span_ft": 6.5}, "pass"),
        ({"flange_in": "1/2"}, None, "not_covered"),
        ({"fastener": ENP}, None, "pass"),
    ],
)
def test_any_difference_is_recomputed_and_becomes_a_finding(site, found, changes, verdict):
    zone = site.zone()
    assert site.inspect(zone, [], found=found)["as_built"]["result"]["status"] == verdict
    (finding,) = site.findings(zone)
    assert (finding["kind"], finding["status"], finding["changes"]) == (
        "difference",
        "open",
        changes or finding["changes"],
    )
    current = site.engineer("GET", f"/findings/{finding['id']}")["current"]
    # The edge is mended by completing the approved design, which needs no proposal.
    has_remedy = verdict == "fail" and "edge_fasteners_per_span" not in found
    assert (current["result"]["status"], bool(current["remedies"])) == (verdict, has_remedy)
    assert "As built" in text(site.browser("engineer").get(f"/findings/{finding['id']}"))


def test_work_as_designed_and_failed_fasteners_change_no_capacity(site):
    zone = site.zone(TWO_SUPPORTS | {"sidelap_spacing_in": 14})
    found = {
        "pattern": "36/7",
        "sidelaps_per_span": 6,
        "edge_fasteners_per_span": 6,
        "span_ft": "1830 mm",
        "flange_in": "1/2",
        "end_lap_in": 2,
    }
    assert site.inspect(zone, good(10, fastener=HSN), found=found)["as_built"] is None
    assert [each["kind"] for each in site.findings(zone)] == ["reading"]
    assert raised(site, zone, found={"flange_in": "1/2", "fastener": HSN})["kind"] == "difference"
    assert "end lap" in raised(site, zone, found={"end_lap_in": 1.5})["description"]


def test_accepted_differences_never_combine_unseen(site):
    zone = site.zone()
    assert site.accept(raised(site, zone, found={"sidelaps_per_span": 5}))["status"] == "accepted"
    assert site.viewer("GET", zone["path"])["revision"] == 1
    weaker = site.request(zone, {"deck_fu_ksi": 45})
    assert (weaker["result"]["status"], "together" in weaker["result"]["reasons"][0]) == ("fail", True)
    longer = raised(site, zone, found={"span_ft": 7})
    assert "override" in site.accept(longer, acknowledged=True, expect=422)["error"]["fields"]
    site.engineer("PATCH", zone["path"], {"design": EXAMPLE | {"loads": [{"type": "seismic", "shear_plf": 870}]}})
    assert "override" in site.engineer.refused("POST", f"{zone['path']}/approve")["fields"]


def test_a_finding_is_accepted_against_the_revision_that_was_seen(site):
    zone = site.zone()
    finding = raised(site, zone, found={"sidelaps_per_span": 5})
    site.decide(site.request(zone, {"deck_fu_ksi": 45}), acknowledged=True)
    site.accept(finding, expect=409)
    assert "override" in site.accept(finding, revision=2, expect=422)["error"]["fields"]


def test_rejected_connectors_come_out_of_a_beam_s_count(site):
    zone = site.zone(BEAM)
    built = site.inspect(zone, good(9, 2, second_standoff=10.5))["as_built"]["result"]
    assert (built["status"], built["cases"][0]["resistance_kn"]) == ("fail", near(18 * 28))
    first, second = site.findings(zone)
    assert not site.accept(first)["override"]
    assert "override" in site.accept(second, expect=422)["error"]["fields"]
    assert site.inspect(zone, [], found={"connector": "X-HVB 80"})["as_built"]["result"]["status"] == "not_covered"


def test_a_correction_is_a_new_version_with_a_reason(site):
    zone, browser = site.zone(), site.browser("inspector")
    first = site.inspect(
        zone,
        good(9.9) + good(4, tool="DX 5-SM", place="Rib 3"),
        found={"as_designed": True},
        checklist={"tools": "yes"},
    )
    form = filled(browser.get(f"{zone['path']}/inspect?corrects={first['id']}")) | {
        "readings.0.standoff": "6.9",
        "action": "save",
    }
    assert "needs a reason" in text(browser.post(f"{zone['path']}/inspect", form))
    second = site.viewer("GET", browser.post(f"{zone['path']}/inspect", form | {"reason": "Mistyped"}).request.path)
    assert (second["corrects"], second["readings"][1], second["checklist"]) == (
        first["id"],
        first["readings"][1],
        first["checklist"],
    )
    assert site.viewer("GET", f"/inspections/{first['id']}") == first | {"corrected_by": second["id"]}
    assert [(each["number"], each["status"]) for each in site.findings(zone)] == [(2, "open"), (1, "closed")]
    assert site.viewer("GET", f"{zone['path']}/release")["sampling"] == {
        "taken": 2,
        "counted": 2,
        "failed": 1,
        "required": 15,
    }
    assert "corrects" in site.inspect(zone, corrects=first["id"], reason="Again", expect=422)["error"]["fields"]


def test_correcting_a_recheck_to_a_failure_reopens_the_finding(site):
    zone = site.zone()
    finding = raised(site, zone, good(10))
    site.repair(zone, finding)
    site.inspect(zone, good(9.7), corrects=site.inspect(zone, recheck=finding["id"])["id"], reason="Misread")
    assert [each["status"] for each in site.findings(zone)] == ["open"]
