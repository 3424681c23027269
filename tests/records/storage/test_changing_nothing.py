"""`verify` and `backup` leave a data folder as it is, and a command that upgrades one says so."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest

from fieldqa.records.storage import backups
from fieldqa.records.storage.store import Store
from tests.records.storage.test_backups import run
from tests.records.storage.test_upgrades import FORMATS
from tests.serving import Server

FIELDQA = (sys.executable, "-m", "fieldqa")
UPGRADED = "Upgraded the data"


@pytest.fixture(params=FORMATS, ids=lambda path: path.stem[:8])
def old(request, tmp_path):
    zipfile.ZipFile(request.param).extractall(tmp_path / "old")
    return tmp_path / "old"


def everything(folder):
    """Return each name in a folder with its content. SQLite's index of its log holds only the readers' locks."""
    return {
        path.relative_to(folder): path.is_file() and path.suffix != ".db-shm" and path.read_bytes()
        for path in folder.rglob("*")
    }


def check_and_back_up(folder):
    before = everything(folder)
    code, printed = run("verify", "--data", folder)
    assert (code, "Verified" in printed) == (0, True)
    assert run("backup", folder.parent / "backup.zip", "--data", folder)[0] == 0
    assert everything(folder) == before


def printed_by(*words):
    return subprocess.run([*FIELDQA, *map(str, words)], capture_output=True, text=True, check=True).stderr


@pytest.mark.parametrize("journal", ["WAL", "DELETE"])
def test_an_older_release_s_folder_is_checked_and_backed_up_unchanged(old, journal):
    with closing(sqlite3.connect(old / "fieldqa.db")) as database:
        database.execute(f"PRAGMA journal_mode = {journal}")
    check_and_back_up(old)
    assert run("restore", old.parent / "backup.zip", "--data", old.parent / "new")[0] == 0


def in_use(folder):
    """Return a connection such as a server holds, with a write that is so far only in the write-ahead log."""
    database = sqlite3.connect(folder / "fieldqa.db", isolation_level=None)
    database.execute("PRAGMA journal_mode = WAL")
    database.execute("INSERT INTO mail VALUES (999, 'r', 'a@example.com', 's', 'b', '', 0, NULL, NULL, NULL)")
    return database


def test_an_older_release_may_be_in_the_middle_of_a_write(old):
    with closing(in_use(old)) as database:
        schema = database.execute("SELECT * FROM sqlite_master").fetchall()
        database.execute("BEGIN IMMEDIATE")
        check_and_back_up(old)
        database.execute("COMMIT")
        assert database.execute("SELECT * FROM sqlite_master").fetchall() == schema


def test_the_log_of_a_server_that_was_killed_is_read_and_left_alone(old, tmp_path):
    with closing(in_use(old)):
        killed = shutil.copytree(old, tmp_path / "killed ?#%41")
    check_and_back_up(killed)
    copy = zipfile.ZipFile(tmp_path / "backup.zip").extract("fieldqa.db", tmp_path / "copy")
    with closing(sqlite3.connect(copy)) as database:
        assert database.execute("SELECT recipient FROM mail WHERE id = 999").fetchall() == [("a@example.com",)]


def test_a_fault_in_an_older_release_s_folder_is_found(old):
    with closing(sqlite3.connect(old / "fieldqa.db")) as database, database:
        database.execute("UPDATE zones SET name = 'Another'")
    code, printed = run("verify", "--data", old)
    assert (code, "Altered: zones" in printed) == (1, True)


def test_a_pdf_is_looked_up_in_an_older_release_s_folder(old, tmp_path):
    (tmp_path / "draft.pdf").write_bytes(b"%PDF-1.4")
    code, printed = run("verify", tmp_path / "draft.pdf", "--data", old)
    assert (code, "was NOT issued" in printed, "Verified" in printed) == (1, True, True)
    for pdf in old.glob("issued/*"):
        assert "was issued: Daily inspection report" in run("verify", pdf, "--data", old)[1]


def test_a_store_that_is_read_only_refuses_to_write(old):
    with closing(Store(old, read_only=True)) as store, pytest.raises(RuntimeError), store.writing():
        pass


def test_an_upgrade_is_announced_once_and_a_new_folder_is_no_upgrade(old, tmp_path, caplog):
    Store(tmp_path / "new").close()
    assert caplog.messages == []
    Store(old).close()
    Store(old).close()
    (copy,) = (old / "upgrades").iterdir()
    (message,) = caplog.messages
    assert UPGRADED in message
    assert f"upgrades/{copy.name}" in message


@pytest.mark.parametrize("old", FORMATS[-1:], indirect=True, ids=["last format"])
class TestEachCommandSaysThatItUpgrades:
    def test_user(self, old):
        assert UPGRADED in printed_by("user", "add", "a@example.com", "--name", "Test person", "--data", old)

    def test_restore(self, old, tmp_path):
        run("backup", tmp_path / "backup.zip", "--data", old)
        assert UPGRADED in printed_by("restore", tmp_path / "backup.zip", "--data", tmp_path / "new")

    def test_serve(self, old):
        with Server(old) as server:
            assert UPGRADED in server.log.read_text()


@pytest.mark.skipif(os.name != "posix", reason="It needs a named pipe")
def test_a_backup_that_gets_sigterm_leaves_nothing(demo, tmp_path):
    # The backup waits at this pipe, with a copy of the database and half an archive on disk.
    pipe = demo.store.folder / "secret.key"
    pipe.unlink()
    os.mkfifo(pipe)
    target = tmp_path / "backups" / "backup.zip"
    command = [*FIELDQA, "backup", target, "--data", demo.store.folder]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as backup:
        with pipe.open("wb"):
            assert list(target.parent.glob("*/fieldqa.db"))
            backup.terminate()
        assert "Stopped by SIGTERM" in backup.communicate(timeout=60)[1]
    assert (backup.returncode, list(target.parent.iterdir())) == (143, [])


@pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGHUP")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_restore_that_is_stopped_leaves_the_folder_empty(demo, tmp_path, monkeypatch, name):
    number = signal.Signals[name]
    if signal.getsignal(number) != signal.SIG_DFL:
        pytest.skip(f"The test run itself handles or ignores {name}")
    run("backup", tmp_path / "backup.zip", "--data", demo.store.folder)
    unpack = backups._unpack

    def unpack_and_signal(*arguments):
        unpack(*arguments)
        assert signal.getsignal(number) != signal.SIG_DFL
        signal.raise_signal(number)

    monkeypatch.setattr(backups, "_unpack", unpack_and_signal)
    code, _ = run("restore", tmp_path / "backup.zip", "--data", tmp_path / "new")
    assert (code, list((tmp_path / "new").iterdir())) == (128 + number, [])
