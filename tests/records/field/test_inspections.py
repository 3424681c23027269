import io
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import pytest
from marshmallow import ValidationError, fields

from fieldqa.engine.input.fields import Sparse
from fieldqa.records.accounts import people
from fieldqa.records.field import inspections, intake
from fieldqa.records.field.readings import ReadingSchema
from fieldqa.records.storage import history
from tests.designs import ENP, EXAMPLE, HSN, TWO_SUPPORTS, support
from tests.forms import filled
from tests.site import Api, good, new_id, picture, text


def test_verdicts_and_checks_that_were_left_out(site):
    readings = [
        {"standoff": 5},
        {"standoff": "9,1"},
        {"standoff": 4.9, "checks": True},
        {"standoff": '1/4"', "checks": {"clamped": False}},
    ]
    made = site.inspect(site.zone(), readings)
    stored = site.viewer("GET", f"/inspections/{made['id']}")["readings"]
    assert [(each["standoff_mm"], each["verdict"]) for each in stored] == [
        (5, "ok"),
        (9.1, "under_driven"),
        (4.9, "over_driven"),
        (6.35, "failed_visual"),
    ]
    assert stored[0]["checks"] == {"placed": None, "clamped": None, "washer": None}
    assert "not looked at" in text(site.browser("viewer").get(f"/inspections/{made['id']}"))


def test_a_number_in_a_list_cannot_be_read_as_part_of_its_entry(site):
    zone, browser = site.zone(), site.browser("inspector")
    made = site.inspect(zone, good(7), problem="5 sheets are torn")
    assert "Readings 7 mm Reading 1 · X-HSN 24" in text(browser.get(f"/inspections/{made['id']}"))
    assert "5 sheets are torn Put this right, then report the repair. Finding 1 · C-4" in text(
        browser.get(zone["path"])
    )
    recheck = f"{zone['path']}/inspect?recheck={site.findings(zone)[0]['id']}"
    assert "Finding 1: 5 sheets are torn" in text(browser.get(recheck))


def test_a_zone_with_several_fasteners_must_be_told_which(site):
    zone = site.zone(TWO_SUPPORTS)
    assert "readings.0.fastener" in site.inspect(zone, expect=422)["error"]["fields"]
    made = site.inspect(zone, good(7, fastener=HSN) + good(7, fastener="enp 19"))
    assert [each["verdict"] for each in made["readings"]] == ["ok", "over_driven"]


def test_a_resend_is_harmless_and_other_content_is_refused(site):
    zone, record = site.zone(), new_id()
    path, values = f"{zone['path']}/inspections/{record}", {"revision": 1, "location": "C-4", "readings": good()}
    assert site.inspector("PUT", path, values, 201) == site.inspector("PUT", path, values, 200)
    site.inspector.refused("PUT", path, values | {"readings": good(8)}, 409)
    site.inspector.refused("PUT", f"{site.zone()['path']}/inspections/{record}", values, 409)
    assert "id" in site.inspector.refused("PUT", f"{zone['path']}/inspections/1", values)["fields"]
    assert site.count("inspections") == 1


def test_eight_resends_at_once_make_one_record(site):
    path, values = (
        f"{site.zone()['path']}/inspections/{new_id()}",
        {"revision": 1, "location": "C-4", "readings": good()},
    )
    with ThreadPoolExecutor(8) as pool:
        statuses = pool.map(
            lambda _: Api(site.app, site.inspector.headers["Authorization"]).send("PUT", path, values).status_code,
            range(8),
        )
    assert sorted(statuses) == [200] * 7 + [201]


def test_a_record_against_an_older_revision_is_judged_by_it_and_flagged(site):
    zone = site.zone()
    site.revise(zone, EXAMPLE | {"supports": [support(ENP)]})
    old, new = site.inspect(zone), site.inspect(zone, revision=2)
    assert (old["stale"], old["readings"][0]["verdict"]) == (True, "ok")
    assert (new["stale"], new["readings"][0]["verdict"]) == (False, "over_driven")
    assert "revision" in site.inspect(zone, revision=3, expect=422)["error"]["fields"]


def test_a_save_returns_the_row_as_it_is_stored(site):
    zone, inspector = site.zone(), people.actor(site.users["inspector"])
    answers = {item["key"]: "no" for item in site.viewer("GET", f"{zone['path']}/release")["checklist"]}
    for more in (
        {},
        {"readings": good(10), "found": {"sidelaps_per_span": 2}, "checklist": answers, "problem": "Torn sheet"},
        {"corrects": site.inspect(zone)["id"], "reason": "Misread", "sent_at": "2020-01-01T00:00:00Z"},
    ):
        raw = {"revision": 1, "location": "C-4", "readings": good(), **more}
        row, _ = intake.submit(site.store, inspector, inspections.INSPECTION, zone["id"], new_id(), raw)
        assert row == site.store.get("inspections", row["id"])


def test_one_who_may_not_inspect_is_not_told_of_the_record_s_faults(site):
    zone = site.zone()
    for standoff in (7, "seven"):
        site.inspect(zone, good(standoff), by=site.outsider, expect=404)
        site.inspect(zone, good(standoff), by=site.viewer, expect=403)
    assert site.count("inspections") == 0


def test_one_bad_reading_stores_nothing(site):
    zone = site.zone()
    writes = site.count("history")
    assert "7.5?" in site.inspect(zone, good() + good(75), expect=422)["error"]["fields"]["readings.1.standoff"]
    assert "1,000" in site.inspect(zone, good(count=1001), expect=422)["error"]["fields"]["readings"]
    assert "50" in site.inspect(zone, photos=[f"{n:064}" for n in range(51)], expect=422)["error"]["fields"]["photos"]
    assert "10,000" in site.inspect(zone, note="x" * 10_001, expect=422)["error"]["fields"]["note"]
    assert site.count("history") == writes
    assert len(site.inspect(zone, good(count=1000), note="x" * 10_000)["readings"]) == 1000


def test_a_record_and_its_history_row_stand_or_fall_together(site, monkeypatch):
    zone = site.zone()
    monkeypatch.setattr(history, "link", lambda *_: 1 / 0)
    site.inspect(zone, expect=500)
    assert site.count("inspections") == 0
    assert (site.store.value("PRAGMA synchronous"), site.store.value("PRAGMA journal_mode")) == (2, "wal")


def test_a_reading_s_few_fields_load_as_through_its_whole_schema():
    def outcome(field, raw):
        try:
            return field.deserialize(raw)
        except ValidationError as error:
            return error.messages

    sparse, whole = Sparse(ReadingSchema), fields.Nested(ReadingSchema)
    values = (None, "", "7", True, "missing", "DX 9-HSN", {"x": 1, "y": 2}, [])
    entries = [(key, value) for key in (*whole.schema.fields, "unknown") for value in values]
    for raw in (*values, {}, *map(dict, combinations(entries, 2))):
        assert outcome(sparse, raw) == outcome(whole, raw), raw
    assert outcome(sparse, {"standoff": "7"}) == {"standoff": 7}


@pytest.mark.parametrize(
    ("body", "status", "words"),
    [
        (b"{", 422, "not JSON"),
        (b"[]", 422, "named values"),
        (b"[" * 32 + b"]" * 32, 422, "named values"),
        (b"[" + b"[]," * 40 + b"[]]", 422, "named values"),
        (b"[" * 33 + b"]" * 33, 422, "32 levels"),
        (b"[" * 100_000, 422, "32 levels"),
        (b" " * (2**21 + 1), 413, "2 MB"),
    ],
    ids=range(7),
)
def test_bad_json_is_refused_by_name(site, body, status, words):
    assert (
        words
        in site.inspector.refused("PUT", f"{site.zone()['path']}/inspections/{new_id()}", data=body, status=status)[
            "message"
        ]
    )


def test_the_form_without_scripts_keeps_readings_and_photos_through_an_error(site):
    zone, browser = site.zone(), site.browser("inspector")
    path = f"{zone['path']}/inspect"
    typed = {"location": "C-4", "readings.0.standoff": "7", "readings.3.standoff": "75", "action": "save"}
    uploads = [(io.BytesIO(picture()), "good.jpg"), (io.BytesIO(b"not a photo"), "bad.jpg")]
    refused = browser.post(path, filled(browser.get(path)) | typed | {"photo": uploads})
    assert (refused.status_code, site.count("inspections")) == (422, 0)
    assert 'href="#readings.3.standoff"' in refused.text
    assert "“bad.jpg” was left out" in text(refused)
    mended = filled(refused) | {"readings.3.standoff": "7.5", "action": "save"}
    for _ in range(2):
        saved = browser.post(path, mended)
        assert "7.5 mm" in text(saved)
    (stored,) = site.viewer("GET", f"{zone['path']}/inspections")["items"]
    assert ([each["standoff_mm"] for each in stored["readings"]], len(stored["photos"]), stored["missing_photos"]) == (
        [7, 7.5],
        1,
        [],
    )


def test_an_unreadable_photo_never_costs_the_readings(site):
    zone, browser = site.zone(), site.browser("inspector")
    typed = {
        "action": "save",
        "location": "C-4",
        "readings.0.standoff": "7",
        "photo": (io.BytesIO(picture()[:200]), "cut.jpg"),
    }
    saved = text(browser.post(f"{zone['path']}/inspect", filled(browser.get(f"{zone['path']}/inspect")) | typed))
    assert "7 mm" in saved
    assert "damaged" in saved
