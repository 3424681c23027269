from datetime import UTC, datetime, timedelta

import pytest

from fieldqa.engine.install.drift import drift
from fieldqa.records.designs import substitutions
from fieldqa.records.findings import findings
from fieldqa.records.release import status
from tests.designs import EXAMPLE
from tests.site import good, picture, sha, text


def blocked(site, zone):
    return " ".join(site.inspector.refused("POST", f"{zone['path']}/release", status=409)["reasons"])


def released(site, **more):
    zone = site.zone(**more)
    site.complete(zone)
    site.inspector("POST", f"{zone['path']}/release", expect=201)
    return zone


def days_ago(days):
    return (datetime.now(UTC) - timedelta(days=days)).date().isoformat()


def test_each_blocker_is_named_until_it_is_gone(site):
    zone = site.zone(area_ft2=12_500)
    assert all(words in blocked(site, zone) for words in ("not confirmed", "0 of 13", "Checklist"))
    site.inspect(zone, [{"standoff": 7}] * 20)
    assert "0 of 13" in blocked(site, zone)
    content = picture()
    inspection = site.complete(zone, count=12, photos=[sha(content)])
    request = site.request(zone, {"gauge": 18})
    assert blocked(site, zone).startswith(
        "Pending substitutions: 1. Sampling: 12 of 13 fasteners have been checked, visual checks included. "
        "Photos that have not arrived: 1."
    )
    site.decide(request, approve=False)
    site.inspect(zone)
    assert site.status(zone) == "in_progress"
    site.inspector("PUT", f"/inspections/{inspection['id']}/photos/{sha(content)}", data=content)
    assert site.status(zone) == "ready"
    site.inspector.refused("POST", f"{zone['path']}/release", {"revision": 2}, 409)
    release = site.inspector("POST", f"{zone['path']}/release", expect=201)
    assert site.inspector("POST", f"{zone['path']}/release", expect=200) == release
    assert (site.status(zone), release["by_name"], release["counted"]) == ("released", "Test inspector", 13)


def test_each_failure_asks_for_five_more(site):
    zone = site.zone()
    site.complete(zone, count=13)
    site.inspect(zone, good(9.1))
    assert "14 of 15" in blocked(site, zone)
    site.accept(site.findings(zone)[0])
    assert site.status(zone) == "ready"  # A slight miss that stands is no failure.


def test_the_engineer_s_rules_count(site):
    zone = site.zone()
    site.complete(zone)
    assert "FieldQA's own default" in text(site.browser("viewer").get(zone["path"]))
    site.rules(sample_count=11, checklist=[{"phase": "after", "text": "Sump pans are fastened"}])
    assert (site.status(zone), blocked(site, zone).count("1")) == ("in_progress", 4)  # 10 of 11, and 1 item.
    site.complete(zone, count=1)
    assert site.status(zone) == "ready"


def test_the_doubled_perimeter_is_on_the_checklist(site):
    zone = site.zone(EXAMPLE | {"pattern": "36/11", "sidelap_spacing_in": 4})
    assert "doubled_perimeter" in [item["key"] for item in site.viewer("GET", f"{zone['path']}/release")["checklist"]]


def test_a_lost_photo_is_put_on_record(site):
    zone = site.zone()
    inspection = site.complete(zone, photos=["a" * 64])
    site.inspector("POST", f"/inspections/{inspection['id']}/photos/{'a' * 64}/loss", {"reason": "The phone fell"})
    assert site.status(zone) == "ready"
    assert "The phone fell" in text(site.browser("viewer").get(f"/inspections/{inspection['id']}"))


def test_a_later_finding_revision_or_correction_withdraws_the_release(site):
    found, revised, corrected, by_hand = (released(site) for _ in range(4))
    site.inspect(found)
    assert site.status(found) == "released"
    site.inspect(found, [], problem="A sheet is torn")
    site.decide(site.request(revised, {"gauge": 18}))
    (inspection,) = site.viewer("GET", f"{corrected['path']}/inspections")["items"]
    site.inspect(corrected, corrects=inspection["id"], reason="Wrong zone")
    site.engineer("POST", f"{by_hand['path']}/release/withdrawal", {"reason": "Storm damage"})
    assert [site.status(zone) for zone in (found, revised, corrected, by_hand)] == [
        "findings",
        "in_progress",
        "in_progress",
        "ready",
    ]
    assert site.viewer("GET", f"{found['path']}/release")["releases"][0]["withdrawn_reason"] == "Finding 1 is open."
    site.inspect(revised, found={"as_designed": True})
    assert blocked(site, revised).startswith("Pattern and sidelaps are not confirmed against revision 2")


@pytest.mark.parametrize(("design", "days"), [(EXAMPLE, 90), (EXAMPLE | {"deck": "PLB", "sidelap": "VSC2"}, 180)])
def test_the_exposure_clock_warns_two_weeks_ahead_until_the_zone_is_covered(site, design, days):
    zone = released(site, design=design)
    assert site.viewer("GET", zone["path"])["cover_by"] == days_ago(-days)

    def warned(**dates):
        site.inspector("PATCH", f"{zone['path']}/dates", dates)
        return bool(site.viewer("GET", f"/projects/{site.project}/exposed")["items"])

    assert [warned(fastened_on=days_ago(days - left)) for left in (15, 14, -3)] == [False, True, True]
    assert "overdue by 3 days" in text(site.browser("viewer").get(f"/projects/{site.project}"))
    assert not warned(covered_on=days_ago(0))
    assert site.status(zone) == "covered"
    assert (
        "covered_on" in site.inspector.refused("PATCH", f"{zone['path']}/dates", {"covered_on": days_ago(-2)})["fields"]
    )


def test_the_engineer_can_only_shorten_the_exposure(site):
    zone = released(site)
    site.rules(screw_days=30)
    assert site.viewer("GET", zone["path"])["cover_by"] == days_ago(-30)
    site.engineer.refused("PATCH", f"/projects/{site.project}/rules", {"screw_days": 91})


def test_covering_without_a_release_is_flagged(site):
    zone = site.zone()
    assert site.inspector("PATCH", f"{zone['path']}/dates", {"covered_on": days_ago(0)})["status"] == "approved"
    assert "Covered without a release" in text(site.browser("viewer").get(f"/projects/{site.project}"))


def test_what_waits_for_whom_oldest_first(site):
    ready, failed = site.zone(), site.zone()
    site.complete(ready)
    site.inspect(failed, good(4, 2))
    site.request(failed, {"gauge": 18})
    site.zone(approve=False)
    site.repair(failed, site.findings(failed)[0])
    tasks = {
        role: [item["task"] for item in getattr(site, role)("GET", f"/projects/{site.project}/waiting")["items"]]
        for role in ("engineer", "inspector", "viewer")
    }
    assert tasks == {
        "engineer": ["finding", "sample", "substitution", "draft"],
        "inspector": ["release", "recheck"],
        "viewer": [],
    }
    assert 'aria-label="4 waiting for you"' in site.browser("engineer").get("/").text
    counts = site.viewer("GET", f"/projects/{site.project}/dashboard")["zones"]
    assert {status for status, count in counts.items() if count} == {"draft", "findings", "ready"}
    pages = [site.viewer("GET", f"/projects/{site.project}/zones?page_size=2&page={number}") for number in (1, 2)]
    assert [(len(page["items"]), page["next_page"]) for page in pages] == [(2, 2), (1, None)]
    actions = [entry["action"] for entry in site.viewer("GET", f"{failed['path']}/history?by=installer")["items"]]
    assert actions == ["Finding 1: Reported a repair", "Requested a substitution"]


@pytest.mark.parametrize(
    ("standoffs", "expected"),
    [
        ([8.2] * 5, "high"),
        ([8.1] * 5, None),
        ([5.8] * 5, "low"),
        ([8.9] * 4, None),
        ([6, 6.3, 6.6, 6.9, 7.2, 7.5], "high"),
        ([6.3, 6.3, 6.6, 6.9, 7.2, 7.5], None),
        ([8.9, 8.6, 8.3, 8, 7.7, 7.4], None),
    ],
)
def test_the_drift_rule(standoffs, expected):
    assert drift(standoffs, (5, 9)) == expected


def test_charts_and_drift_are_by_tool(site):
    zone = site.zone()
    site.inspect(zone, good(8.6, 5, tool="DX 5-SM") + good(7, 5), tool="DX 9-HSN")
    assert {each["tool"]: each["drift"] for each in site.viewer("GET", f"{zone['path']}/standoffs")["series"]} == {
        "DX 5-SM": "high",
        "DX 9-HSN": None,
    }
    page = site.browser("viewer").get(zone["path"])
    assert (page.text.count('<svg class="drawing"'), text(page).count("Drifting toward")) == (4, 1)


def test_the_sample_shows_every_state(demo):
    for table, states in (
        ("zones", status.STATUSES),
        ("findings", findings.STATUSES),
        ("substitutions", substitutions.STATUSES),
    ):
        assert {row["status"] for row in demo.store.all(f"SELECT status FROM {table}")} == set(states)
    assert demo.store.value("SELECT count(*) FROM revisions WHERE override") == 1
