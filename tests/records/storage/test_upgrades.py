import json
import sqlite3
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from sqlite_utils import Database

from fieldqa.engine import check
from fieldqa.records.designs import recomputing
from fieldqa.records.errors import Conflict
from fieldqa.records.storage.migrations import migrations
from fieldqa.records.storage.store import Store
from fieldqa.records.storage.verification import verify
from tests.designs import EXAMPLE, HSN, near
from tests.paper import words
from tests.site import Site, good, text

# A data folder of each released format, zipped. Its name ends with the last hash of its history.
FORMATS = sorted((Path(__file__).parent / "formats").glob("*.zip"))
PAGES = {"zones": "/zones", "inspections": "/inspections", "findings": "/findings", "substitutions": "/substitutions"}


@pytest.mark.parametrize("archive", FORMATS, ids=lambda path: path.stem[:8])
def test_each_released_format_opens_whole(archive, tmp_path):
    zipfile.ZipFile(archive).extractall(tmp_path)
    site = Site(tmp_path)
    assert verify(site.store, archive.stem[-64:]).faults == []
    api, browser = site.person("engineer"), site.browser("engineer")
    for table, path in PAGES.items():
        for row in site.store.all(f"SELECT * FROM {table}"):
            assert api("GET", f"{path}/{row['id']}")["id"] == row["id"]
            # A voided zone's page is its history.
            page = f"{path}/{row['id']}/history" if row.get("voided_at") else f"{path}/{row['id']}"
            assert browser.get(page).status_code == 200
    assert "West field: Conforms" in words(
        api("GET", f"/projects/{site.store.value('SELECT id FROM projects')}/report.pdf")
    )


def test_a_folder_of_the_first_format_gains_allowances_and_repeats(tmp_path):
    zipfile.ZipFile(FORMATS[0]).extractall(tmp_path)
    site = Site(tmp_path)
    (copy,) = (tmp_path / "upgrades").iterdir()
    assert "allowances" not in Database(copy).table_names()
    old = site.store.one("SELECT * FROM substitutions WHERE status = 'pending'")
    zone = {"path": f"/zones/{old['zone_id']}", "card": f"/q/{site.store.get('zones', old['zone_id'])['qr_token']}"}
    for _ in range(2):
        site.request(zone, old["changes"], revision=old["revision"])
    waiting = site.installer(zone)("GET", f"{zone['path']}/substitutions")["items"]
    assert [each["times"] for each in waiting if each["status"] == "pending"] == [2, 1]
    assert site.store.value("SELECT used FROM allowances WHERE what = 'records'") == 2
    assert verify(site.store, FORMATS[0].stem[-64:]).faults == []


def test_a_zone_of_the_first_format_with_too_many_failures_is_referred_at_its_next_reading(tmp_path):
    zipfile.ZipFile(FORMATS[0]).extractall(tmp_path)
    site = Site(tmp_path)
    zone_id = site.store.value("SELECT id FROM zones WHERE name = 'North perimeter'")
    site.inspect({"path": f"/zones/{zone_id}"}, good(fastener=HSN), by=site.person("inspector"))
    assert site.store.get("zones", zone_id)["referred_at"]


def send_the_outbox_of(number, tmp_path):
    """Send the items as that release's forms stored them, to the data of its own format."""
    archive = FORMATS[number - 1]
    zipfile.ZipFile(archive).extractall(tmp_path)
    site = Site(tmp_path)
    site.person("inspector")
    browser, items = (
        site.browser("inspector"),
        json.loads(archive.with_name(f"format-{number}-outbox.json").read_text()),
    )
    for item in items:
        fields = dict(item["fields"]) | {f"photos.{n}": sha256 for n, sha256 in enumerate(item["photos"])}
        fields |= {"recorded_at": item["madeAt"], "record_id": item["id"], "action": "save"}
        headers = {"Accept": "application/json", "X-FieldQA-Owner": item["owner"]}
        answer = browser.post(item["url"], fields, headers=headers).json
        assert (answer.get("receipt"), list(answer["photos"])) == (item["id"], item["photos"]), answer
    return site, [item["id"] for item in items]


@pytest.mark.parametrize(("number", "asked"), [(1, []), (2, ["May we nail through the patch?"])])
def test_what_waits_on_a_phone_of_each_release_is_taken(tmp_path, number, asked):
    site, ids = send_the_outbox_of(number, tmp_path)
    tables = ("inspections", "inspections", "test_fastenings", "substitutions", "repairs", "questions")
    visit, recheck, shot, request, repair, *questions = map(site.store.get, tables, ids)
    assert [question["text"] for question in questions] == asked
    assert [each["verdict"] for each in visit["readings"]] == ["ok", "under_driven"]
    assert (visit["found"], visit["checklist"]["materials"]["answer"]) == ({"as_designed": True}, "yes")
    assert site.store.get("findings", recheck["recheck"])["status"] == "closed"
    assert (shot["verdict"], request["changes"]) == ("ok", {"sidelap_spacing_in": 10})
    assert site.store.get("findings", repair["finding_id"])["status"] == "repair_reported"


def with_migration(monkeypatch, sql):
    monkeypatch.setattr(migrations, "_migrations", [*migrations._migrations])
    migrations(name="from_the_future")(lambda db: db.executescript(sql))


def columns(path):
    return [row[1] for row in sqlite3.connect(path).execute("PRAGMA table_info(inspections)")]


def test_an_upgrade_copies_the_database_first_and_an_older_release_then_refuses_it(demo, monkeypatch):
    folder = demo.store.folder
    demo.store.close()
    with monkeypatch.context() as newer:
        with_migration(newer, "ALTER TABLE inspections ADD weather TEXT")
        store = Store(folder)
        assert verify(store).faults == []
        store.close()
    (copy,) = (folder / "upgrades").iterdir()
    before = (folder / "fieldqa.db").read_bytes()
    with pytest.raises(Conflict, match="newer FieldQA"):
        Store(folder)
    assert (folder / "fieldqa.db").read_bytes() == before
    assert columns(folder / "fieldqa.db") == [*columns(copy), "weather"]


def test_an_upgrade_that_fails_changes_nothing(demo, monkeypatch):
    with_migration(monkeypatch, "ALTER TABLE inspections ADD weather TEXT; SELECT no_such_function();")
    with pytest.raises(sqlite3.OperationalError):
        Store(demo.store.folder)
    assert "weather" not in columns(demo.store.folder / "fieldqa.db")


def test_a_revision_keeps_its_result_and_the_engineer_is_told_of_a_difference(site, monkeypatch):
    zone = site.zone()
    assert site.engineer("GET", zone["path"])["recomputed"] is None
    assert site.engineer("PATCH", zone["path"], {"design": EXAMPLE})["draft"] is None
    # Stands for a later release whose tables give this deck less.
    monkeypatch.setattr(recomputing, "check", lambda design, **options: check(replace(design, gauge=22), **options))
    shown = site.engineer("GET", zone["path"])
    assert (shown["result"]["cases"][0]["shear_capacity_plf"], shown["recomputed"]["status"]) == (near(881), "fail")
    assert site.engineer("GET", f"/projects/{site.project}/dashboard")["recomputed"] == [zone["id"]]
    for path in (zone["path"], f"/projects/{site.project}"):
        assert "A calculation today would differ" in text(site.browser("engineer").get(path))
    assert site.revise(zone, EXAMPLE)["revision"] == 2
    assert site.engineer("GET", f"/projects/{site.project}/dashboard")["recomputed"] == []
