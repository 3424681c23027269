"""What one QR code may store, send and cost, and how staff clear what it left."""

import importlib
import os

import pytest

from fieldqa.records.accounts import quotas
from fieldqa.records.pictures import images, uploads
from fieldqa.records.storage import verification
from fieldqa.web.guards import cpu_quota
from tests.senders import SHOT, hashes, shoot, shoot_by_form
from tests.site import good, new_id, picture, sha, text

WIDER = {"sidelap_spacing_in": 13}


def leave(site, zone, what, amount):
    """Use up the day's quota but for this much."""
    assert quotas.take(site.store, zone["id"], what, quotas.DAILY[what] - amount)


def held(site):
    return list((site.store.folder / "held").glob("*/*"))


def test_the_last_record_of_the_day_is_taken_and_can_be_sent_again(site):
    zone, last = site.zone(), new_id()
    leave(site, zone, "records", 1)
    shoot(site, zone, standoff="none", expect=422)
    shoot(site, zone, flange_in=1, expect=422)
    shoot(site, zone, record_id=last)
    assert "500 records" in shoot(site, zone, expect=429)["error"]["message"]
    shoot(site, zone, record_id=last, expect=200)
    page = shoot_by_form(site, zone, [])
    assert (page.status_code, "More can go tomorrow" in text(page)) == (429, True)
    assert site.count("test_fastenings") == 1


def test_members_other_zones_a_new_code_and_a_new_day_are_not_held_up(site, monkeypatch):
    zone = site.zone()
    leave(site, zone, "records", 0)
    shoot(site, zone, by=site.inspector)
    shoot(site, site.zone())
    shoot(site, zone, expect=429)
    zone["card"] = "/q/" + site.engineer("POST", f"{zone['path']}/code")["url"].rpartition("/")[2]
    shoot(site, zone)
    leave(site, zone, "records", 1)
    shoot(site, zone, expect=429)
    monkeypatch.setattr(quotas, "_today", lambda: "2999-01-01")
    shoot(site, zone)


def test_an_account_from_outside_the_project_has_only_the_code_s_quota(site):
    zone = site.zone()
    leave(site, zone, "records", 0)
    assert site.browser("outsider").post(f"{zone['card']}/test", SHOT).status_code == 429


def test_text_counts_by_its_characters(site):
    zone = site.zone()
    leave(site, zone, "characters", 5000)
    site.request(zone, {"pattern": "36/9"}, reason="字" * (5000 - len("Test installer")))
    assert "500,000 characters" in site.request(zone, {"pattern": "36/9"}, expect=429)["error"]["message"]


def test_a_repair_s_note_counts_for_each_of_its_findings(site):
    zone = site.zone()
    site.inspect(zone, good(4, 3))
    first, *others = (finding["id"] for finding in site.findings(zone))
    leave(site, zone, "characters", 2900)
    repair = {"revision": 1, "name": "Crew", "finding_id": first, "note": "x" * 1000}
    path = f"{zone['path']}/repairs/{new_id()}"
    assert "500,000 characters" in site.installer(zone)("PUT", path, repair | {"also": others}, 429)["error"]["message"]
    site.installer(zone)("PUT", path, repair | {"also": others[:1]}, 201)


def test_a_repair_that_no_day_would_have_room_for_is_refused_for_its_note(site):
    zone = site.zone()
    site.inspect(zone, good(4, 50))
    first, *others = (finding["id"] for finding in site.findings(zone))
    repair = {"revision": 1, "name": "Crew", "finding_id": first, "also": others}
    path = f"{zone['path']}/repairs/{new_id()}"
    refused = site.installer(zone)("PUT", path, repair | {"note": "x" * 10_000}, 422)
    assert refused["error"]["fields"] == {"note": "Use at most 2,000 characters."}
    site.installer(zone)("PUT", path, repair | {"note": "x" * 2000}, 201)


def test_photos_count_when_they_are_named(site):
    zone = site.zone()
    leave(site, zone, "photos", 50)
    shoot(site, zone, photos=hashes(50))
    assert "1,000 photos" in shoot(site, zone, photos=hashes(1), expect=429)["error"]["message"]
    shoot(site, zone)


def test_a_photo_past_the_day_s_bytes_is_refused_undecoded(site):
    zone, contents = site.zone(), [picture() + os.urandom(100_000) for _ in range(2)]
    shot, api = shoot(site, zone, photos=list(map(sha, contents))), site.installer(zone)
    first, second = (f"/test_fastenings/{shot['id']}/photos/{sha(each)}" for each in contents)
    leave(site, zone, "bytes", 150_000)
    api("PUT", first, data=contents[0], expect=201)
    spent = images.seconds_spent()
    assert "1 GB" in api.refused("PUT", second, data=contents[1], status=429)["message"]
    api("PUT", first, data=contents[0], expect=200)
    assert images.seconds_spent() == spent


@pytest.mark.parametrize("padding", [0, 60_000])
def test_invalid_forms_hold_no_more_than_the_quota_and_only_for_a_day(site, padding):
    zone = site.zone()
    leave(site, zone, "bytes", 150_000)
    pages = [shoot_by_form(site, zone, [picture() + os.urandom(padding + 8)], standoff="") for _ in range(3)]
    assert [page.status_code for page in pages] == [422, 422, 429]
    old, recent = held(site)
    os.utime(old.parent, (0, old.stat().st_mtime - uploads.LIFE_S - 1))
    uploads.sweep(site.store)
    assert held(site) == [recent]


def test_a_held_photo_is_paid_for_once_and_joins_its_mended_form(site):
    zone, content, chosen = site.zone(), picture() + os.urandom(100_000), new_id()
    leave(site, zone, "bytes", 150_000)
    assert shoot_by_form(site, zone, [content], standoff="", record_id=chosen).status_code == 422
    assert shoot_by_form(site, zone, [], record_id=chosen).status_code == 302
    assert site.store.value("SELECT sha256 FROM photos WHERE preview_hash IS NOT NULL") == sha(content)
    assert held(site) == []


def test_200_identical_requests_are_one_mail_one_line_and_one_decision(site):
    zone, site.store.sends_mail = site.zone(), True
    with site.store.writing():
        requests = [site.request(zone, WIDER, email="crew@example.com") for _ in range(200)]
    other = site.request(zone, WIDER, reason="Another cause")
    assert site.count("mail") == 2
    queue = site.engineer("GET", f"/projects/{site.project}/substitutions?status=pending")["items"]
    assert [(each["id"], each["times"]) for each in queue] == [(requests[0]["id"], 200), (other["id"], 1)]
    assert len(site.engineer("GET", f"/projects/{site.project}/waiting")["items"]) == 2
    assert "Sent 200 times" in text(site.browser("engineer").get(f"/projects/{site.project}/substitutions"))
    site.decide(requests[7])
    assert site.store.value("SELECT count(*) FROM substitutions WHERE status = 'approved'") == 200
    assert site.store.value("SELECT id FROM substitutions WHERE status = 'pending'") == other["id"]
    assert (site.count("mail"), site.count("revisions")) == (3, 2)
    assert verification.verify(site.store).faults == []


def test_different_requests_are_all_kept_but_their_mail_ends(site):
    zone, site.store.sends_mail = site.zone(), True
    leave(site, zone, "mails", 1)
    requests = [site.request(zone, WIDER, reason=reason, email="crew@example.com") for reason in "AB"]
    site.decide(requests[0], approve=False, comment="No")
    assert (site.count("substitutions"), site.count("mail")) == (2, 1)
    site.inspector("PUT", f"{zone['path']}/substitutions/{new_id()}", {"revision": 1, "changes": WIDER, "reason": "C"})
    assert site.count("mail") == 2


def test_staff_clear_what_came_with_the_code_in_one_act(site):
    zone, elsewhere, site.store.sends_mail = site.zone(), site.zone(), True
    site.complete(zone)
    shoot(site, zone, photos=hashes(50))
    shoot(site, elsewhere, photos=hashes(1))
    for reason in "AB":
        site.request(zone, WIDER, reason=reason, email="crew@example.com")
    mails, path, reason = site.count("mail"), f"{zone['path']}/clearing", {"reason": "Not from our crew"}
    assert "Photos to declare lost: 50" in text(site.browser("inspector").get(zone["path"]))
    site.engineer.refused("POST", path)
    assert site.inspector("POST", path, reason) == {"requests": 0, "photos": 50, "questions": 0}
    assert site.status(zone) == "in_progress"
    assert site.browser("engineer").post(path, reason).status_code == 200
    assert (site.status(zone), site.count("mail")) == ("ready", mails)
    assert site.engineer("POST", path, reason) == {"requests": 0, "photos": 0, "questions": 0}
    assert site.store.value("SELECT zone_id FROM photos WHERE lost_reason IS NULL") == elsewhere["id"]
    assert verification.verify(site.store).faults == []


def test_clearing_leaves_what_members_sent(site):
    zone = site.zone()
    site.inspect(zone, photos=hashes(1))
    site.inspector("PUT", f"{zone['path']}/substitutions/{new_id()}", {"revision": 1, "changes": WIDER, "reason": "C"})
    assert site.engineer("POST", f"{zone['path']}/clearing", {"reason": "Junk"}) == {
        "requests": 0,
        "photos": 0,
        "questions": 0,
    }


@pytest.fixture
def minute_a_request(monkeypatch):
    """Each request seems to take a minute of the processor."""
    end, spent = cpu_quota._end, [0]

    def dear_end(error):
        spent[0] += 60
        end(error)

    monkeypatch.setattr(cpu_quota, "_clock", lambda: spent[0])
    monkeypatch.setattr(cpu_quota, "_end", dear_end)


def test_processor_time_is_rationed_by_code_and_by_address(minute_a_request, site):
    zone, other = site.zone(), site.zone()
    form = f"{zone['card']}/test"

    def status(path, address, name=None):
        return site.browser(name).get(path, environ_base={"REMOTE_ADDR": address}).status_code

    assert [status(form, "192.0.2.1") for _ in range(4)] == [200, 200, 200, 429]
    assert status("/sign-in", "192.0.2.1") == 429
    assert status(form, "192.0.2.2") == 429
    assert status(zone["card"], "192.0.2.3") == 200
    assert status(f"{other['card']}/test", "192.0.2.3") == 200
    assert status(form, "192.0.2.1", "inspector") == 200
    site.app.extensions["cpu_quota"]._ends -= cpu_quota.PERIOD_S
    assert status(form, "192.0.2.1") == 200


def test_the_decoder_s_time_counts_toward_the_ration(site):
    zone = site.zone()
    before = images.seconds_spent()
    shoot_by_form(site, zone, [picture()])
    ledger = site.app.extensions["cpu_quota"]
    assert ledger.add([f"code {zone['card'][3:]}"], 0) > images.seconds_spent() - before > 0


def test_the_released_module_path_still_works():
    assert importlib.import_module("fieldqa.records.accounts.allowances").charge is quotas.charge
