"""A data folder has one server at a time."""

import multiprocessing
import sqlite3
from contextlib import closing

import pytest

from fieldqa.web.server import folder_lock
from tests.serving import Server
from tests.site import Site
from tests.test_commands import run


@pytest.mark.sweep
def test_a_second_server_is_refused_until_the_first_is_killed(tmp_path):
    data, alias = tmp_path / "data", tmp_path / "alias"
    with Server(data) as first:
        alias.symlink_to(data)
        # The port is the first server's, so that a server that got past the lock would end too.
        for command, folder in (("serve", data), ("demo", data), ("serve", alias)):
            second = run(command, "--data", folder, "--port", first.port)
            assert (second.exit_code, f"Another FieldQA server is using {folder}" in second.output) == (2, True)
        assert run("user", "add", "a@example.com", "--name", "Test person", "--data", data).exit_code == 0
        assert run("backup", tmp_path / "backup.zip", "--data", data).exit_code == 0
        assert Site(data).count("users") == 1
        assert first.send("GET", "/healthz")[0] == 200
        first.kill()
        with folder_lock.held(data):
            assert Site(data).count("users") == 1


@pytest.mark.parametrize("command", ["serve", "demo"])
def test_a_refused_server_upgrades_nothing(tmp_path, command):
    with closing(sqlite3.connect(tmp_path / "fieldqa.db")) as database:
        database.execute("CREATE TABLE awaits_every_migration (id)")
    before = (tmp_path / "fieldqa.db").read_bytes()
    with folder_lock.held(tmp_path):
        assert run(command, "--data", tmp_path, "--port", 0).exit_code == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["fieldqa.db", folder_lock.LOCK_FILE]
    assert (tmp_path / "fieldqa.db").read_bytes() == before


def test_a_child_does_not_keep_the_lock(tmp_path):
    """A forked child has all of its parent's open files, which is the hardest case."""
    forks = multiprocessing.get_context("fork")
    done = forks.Event()
    with folder_lock.held(tmp_path):
        child = forks.Process(target=done.wait, args=(60,))
        child.start()
    try:
        with folder_lock.held(tmp_path):
            assert child.is_alive()
    finally:
        done.set()
        child.join()
