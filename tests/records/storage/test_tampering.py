import sqlite3

import pytest
from click.testing import CliRunner

from fieldqa.cli import main
from fieldqa.records.pictures import photos
from fieldqa.records.project import plans
from fieldqa.records.storage import history
from fieldqa.records.storage.verification import verify

SUBMITTED = (
    "history drafts revisions inspections substitutions decisions photos plans test_fastenings findings finding_events "
    "repairs releases"
)


def forge(demo, sql):
    """As someone would who has the file, and so can drop its triggers."""
    connection = demo.store.connection
    connection.execute("PRAGMA foreign_keys = OFF")
    for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'").fetchall():
        connection.execute(f"DROP TRIGGER {name}")
    connection.executescript(sql)


def command(demo, *options):
    ran = CliRunner().invoke(main, ["verify", "--data", str(demo.store.folder), *options])
    return ran.exit_code, ran.stdout


@pytest.mark.parametrize("table", SUBMITTED.split())
def test_the_database_refuses_to_change_what_was_submitted(demo, table):
    for sql in (
        f"DELETE FROM {table}",
        f"UPDATE {table} SET project_id = 'x'",
        f"REPLACE INTO {table} SELECT * FROM {table}",
    ):
        with pytest.raises(sqlite3.IntegrityError, match="cannot be changed or deleted"):
            demo.store.connection.execute(sql)


def test_a_column_that_is_filled_in_later_is_filled_in_once(demo):
    with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
        demo.store.connection.execute("UPDATE photos SET arrived_at = NULL")


@pytest.mark.parametrize(
    ("sql", "first"),
    [
        ("UPDATE inspections SET readings = replace(readings, '10.2', '8.2')", "Altered: inspections {failed}"),
        ("UPDATE inspections SET note = x'00' WHERE id = '{failed}'", "Altered: inspections {failed}"),
        ("DELETE FROM inspections WHERE id = '{failed}'", "Missing: inspections {failed}"),
        ("UPDATE findings SET status = 'closed'", "Altered: findings"),
        ("UPDATE users SET admin = 1", "Altered: users"),
        (
            "INSERT INTO tokens SELECT 'forged', user_id, 'x', label, at, NULL FROM tokens LIMIT 1",
            "Extra: tokens forged",
        ),
        ("UPDATE history SET by_name = 'Someone else' WHERE seq IN (40, 50)", "Altered: history row 40."),
        ("DELETE FROM history WHERE seq = 40", "Missing: history row 40."),
        ("DROP TABLE repairs", "Missing: the table repairs"),
    ],
)
def test_verify_names_the_first_forged_record(demo, sql, first):
    failed = demo.store.value("SELECT id FROM inspections WHERE readings LIKE '%10.2%'")
    assert command(demo)[0] == 0
    forge(demo, sql.format(failed=failed))
    code, printed = command(demo)
    assert (code, printed[: len(first.format(failed=failed))]) == (1, first.format(failed=failed))


def test_an_honest_change_does_not_hide_a_forged_one(demo):
    zone_id = demo.store.value("SELECT id FROM zones ORDER BY rowid")
    forge(demo, f"UPDATE zones SET area_ft2 = 100 WHERE id = '{zone_id}'")
    demo.apis["engineer"]("PATCH", f"/zones/{zone_id}", {"drawing_ref": "S-202"})
    assert verify(demo.store).faults[0].startswith(f"Altered: zones {zone_id}, before")


def test_verify_names_each_file(demo):
    store = demo.store
    sha256, plan = store.value("SELECT sha256 FROM photos"), store.one("SELECT * FROM plans")
    for path, name in {
        photos.path(store, sha256): f"photo {sha256}",
        photos.path(store, sha256, "thumb"): f"preview of photo {sha256}",
        plans.upload_path(store, plan): f"plan {plan['id']}",
        plans.image_path(store, plan): f"image of plan {plan['id']}",
    }.items():
        content = path.read_bytes()
        path.write_bytes(content + b" ")
        assert verify(store).faults[0].startswith(f"Altered: {name}")
        path.unlink()
        assert verify(store).faults[0].startswith(f"Missing: {name}")
        path.write_bytes(content)
    photos.path(store, sha256).with_name("planted").write_bytes(b"x")
    assert verify(store).faults == [f"Extra: photos/{sha256[:2]}/planted belongs to no record."]


def test_only_a_hash_kept_elsewhere_shows_a_history_that_was_cut_short(demo):
    earlier = history.head(demo.store)["hash"]
    demo.person("viewer")
    printed = history.head(demo.store)
    assert [command(demo, "--hash", each)[0] for each in (earlier, printed["hash"].upper(), "abc")] == [0, 0, 2]
    forge(
        demo,
        "DELETE FROM tokens WHERE rowid = (SELECT max(rowid) FROM tokens); DELETE FROM history WHERE seq = "
        f"{printed['seq']}",
    )
    assert (command(demo)[0], command(demo, "--hash", printed["hash"])[0]) == (0, 1)


def test_a_damaged_database_is_named(demo):
    demo.store.close()
    with (demo.store.folder / "fieldqa.db").open("r+b") as file:
        file.seek(40_960)
        file.write(b"\xff" * 200_000)
    code, printed = command(demo)
    assert (code, printed.startswith("The database")) == (1, True)
