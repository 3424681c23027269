"""After a failed re-check, the crew is told what that found."""

from tests import paper
from tests.site import good, new_id, picture, sha, text


def repaired_and_failed_again(site, zone, reading, **more):
    site.inspect(zone, good(11))
    (finding,) = site.findings(zone)
    site.repair(zone, finding)
    return finding, site.inspect(zone, [reading], recheck=finding["id"], **more)


def repair_list(site, zone):
    return text(site.browser().get(f"{zone['card']}/repairs"))


def test_every_page_gives_the_advice_of_the_failed_re_check(site):
    zone = site.zone()
    finding, _ = repaired_and_failed_again(site, zone, good(3.5)[0])
    told = "The re-check failed: 3.5 mm. Use less power."
    staff = site.browser("inspector")
    crew = [repair_list(site, zone), text(site.browser().get(f"{zone['card']}/findings/{finding['id']}"))]
    others = [text(staff.get(path)) for path in (f"/findings/{finding['id']}", f"{zone['path']}/findings")]
    others.append(text(staff.get(f"{zone['path']}/recheck")))
    others.append(paper.words(site.viewer("GET", f"/findings/{finding['id']}/notice.pdf")))
    for page in (*crew, *others):
        assert told in page and "more power" not in page
    assert all("Found 3.5 mm" in page and "11 mm" not in page for page in crew)
    assert all("11 mm" in page for page in others)
    for answer in (*site.findings(zone), *site.installer(zone)("GET", f"{zone['path']}/card")["findings"]):
        assert (answer["failed_recheck"], "less power" in answer["advice"]) == (told, True)
        assert "11 mm" in answer["description"]


def test_the_latest_failed_re_check_counts_with_its_photo(site):
    zone, photo = site.zone(), picture()
    finding, _ = repaired_and_failed_again(site, zone, good(3.5)[0])
    site.repair(zone, finding)
    again = site.inspect(zone, [{"defect": "missing", "photos": [sha(photo)]}], recheck=finding["id"])
    site.inspector("PUT", f"/inspections/{again['id']}/photos/{sha(photo)}", data=photo)
    page = site.browser().get(f"{zone['card']}/repairs")
    assert "The re-check failed. X-HSN 24: Missing" in text(page) and "Set what is missing" in text(page)
    assert sha(photo) in page.text


def test_a_corrected_re_check_speaks_as_corrected(site):
    zone = site.zone()
    _, recheck = repaired_and_failed_again(site, zone, good(3.5)[0])
    correction = {"revision": 1, "location": "C-4", "readings": good(13.5), "corrects": recheck["id"], "reason": "Typo"}
    site.inspector("PUT", f"{zone['path']}/inspections/{new_id()}", correction)
    assert "The re-check failed: 13.5 mm. Use more power." in repair_list(site, zone)


def test_a_repair_report_that_arrives_after_a_later_re_check_has_failed_leaves_the_fault_to_repair(site):
    zone = site.zone()
    made_at = site.inspect(zone, good(11))["made_at"]
    (finding,) = site.findings(zone)
    site.inspect(zone, good(3.5), recheck=finding["id"])
    report = {"revision": 1, "finding_id": finding["id"], "note": "Set a new nail", "name": "Test installer"}
    site.installer(zone)("PUT", f"{zone['path']}/repairs/{new_id()}", report | {"recorded_at": made_at}, 201)
    assert "To repair: 1" in repair_list(site, zone) and "Use less power." in repair_list(site, zone)
    assert "Set a new nail" in text(site.browser("viewer").get(f"/findings/{finding['id']}"))
    site.repair(zone, finding)
    assert site.findings(zone)[0]["status"] == "repair_reported"
