import io

from PIL import Image

from fieldqa.records.storage.verification import verify
from tests.designs import EXAMPLE
from tests.paper import words
from tests.records.project.test_plans import two_page_pdf, upload
from tests.site import good, picture, text

MISTAKE = {"reason": "A stray row"}


def released(site, **more):
    zone = site.zone(**more)
    site.complete(zone)
    site.inspector("POST", f"{zone['path']}/release")
    return zone


def test_a_stray_row_no_longer_blocks_the_final_report(site):
    released(site)
    stray, project = site.zone(approve=False, name="TOTAL"), f"/projects/{site.project}"
    assert "1 of 2 zones are not released" in words(site.viewer("GET", f"{project}/report.pdf"))
    site.engineer.refused("POST", f"{stray['path']}/void")
    for _ in range(2):
        assert site.engineer("POST", f"{stray['path']}/void", MISTAKE)["status"] == "void"
    report = words(site.viewer("GET", f"{project}/report.pdf"))
    assert "Every zone is released" in report and "TOTAL" not in report
    assert [zone["id"] for zone in site.viewer("GET", f"{project}/zones?status=void")["items"]] == [stray["id"]]
    assert "Voided the zone: A stray row" in text(site.browser("viewer").get(stray["path"], follow_redirects=True))
    assert site.zone(name="TOTAL")["id"] != stray["id"]
    assert verify(site.store).faults == []


def test_a_voided_zone_leaves_lists_and_totals_and_takes_nothing_more(site):
    released(site)
    zone, project = site.zone(name="Twice", area_ft2=5000), f"/projects/{site.project}"
    inspection, request = site.inspect(zone, good(4)), site.request(zone, {"sidelap_spacing_in": 10})
    site.engineer("POST", f"{zone['path']}/void", MISTAKE)
    for name in ("findings", "substitutions", "waiting", "quantities"):
        assert site.engineer("GET", f"{project}/{name}")["items"] == [], name
    assert sum(site.viewer("GET", f"{project}/dashboard")["zones"].values()) == 1
    for name in ("readings.csv", "findings.csv", "schedule.csv"):
        assert b"Twice" not in site.viewer("GET", f"{project}/{name}")
    card = site.browser().get(zone["card"])
    assert (card.status_code, "voided this zone" in text(card)) == (404, True)
    site.inspect(zone, expect=409)
    site.decide(request, expect=409)
    site.engineer.refused("PATCH", zone["path"], {"design": EXAMPLE}, status=409)
    assert site.viewer("GET", f"/inspections/{inspection['id']}")["readings"][0]["standoff_mm"] == 4
    report = words(site.viewer("GET", f"{project}/report.pdf"))
    assert "Zones that were inspected and then voided: 1" in report
    assert "Open findings Twice Test engineer" in report and "A stray row 1" in report


def test_voiding_withdraws_the_release(site):
    zone = released(site)
    site.engineer("POST", f"{zone['path']}/void", MISTAKE)
    assert site.viewer("GET", f"{zone['path']}/release")["releases"][0]["withdrawn_at"]


def test_a_plan_is_renamed_and_voided(site):
    zone, plan = site.zone(), upload(site, picture())
    outline = {"plan_id": plan["id"], "outline": "10,10 60,10 60,50"}
    site.engineer("PUT", f"{zone['path']}/outline", outline)
    assert site.engineer("PATCH", f"/plans/{plan['id']}", {"name": "S-202"})["name"] == "S-202"
    site.engineer("POST", f"/plans/{plan['id']}/void", MISTAKE)
    assert site.viewer("GET", f"/projects/{site.project}/plans")["items"] == []
    assert site.viewer("GET", zone["path"])["outline"] is None
    site.engineer.refused("PUT", f"{zone['path']}/outline", outline)
    # A phone that had no signal may still have pinned on it.
    site.inspect(zone, good(4), pin={"plan_id": plan["id"], "x": 30, "y": 20})
    assert verify(site.store).faults == []


def test_a_plan_s_page_is_chosen_from_thumbnails(site):
    browser, listed = site.browser("engineer"), f"/projects/{site.project}/plans"
    form = {"name": "Roof", "file": (io.BytesIO(two_page_pdf()), "set.pdf")}
    choice = browser.post(f"/projects/{site.project}/plan", form)
    assert "Page 1 Page 2" in text(choice)
    thumbnail = Image.open(io.BytesIO(browser.get(f"{choice.request.path}/2.jpg").data))
    assert (thumbnail.size, browser.get(f"{choice.request.path}/3.jpg").status_code) == ((300, 600), 404)
    browser.post(choice.request.path, {"page": "2"})
    (plan,) = site.viewer("GET", listed)["items"]
    assert (plan["name"], plan["page"]) == ("Roof", 2)
    site.engineer("PUT", f"{site.zone()['path']}/outline", {"plan_id": plan["id"], "outline": "10,10 60,10 60,50"})
    browser.post(f"/plans/{plan['id']}/pages", {"page": "1"})
    assert [each["page"] for each in site.viewer("GET", listed)["items"]] == [1, 2]
