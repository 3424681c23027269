"""Transactions inside transactions."""

import sqlite3
from contextlib import closing, suppress

import pytest

from fieldqa.records.storage.store import DATABASE, Store


@pytest.fixture
def store(tmp_path):
    opened = Store(tmp_path)
    opened.connection.execute("CREATE TABLE words (word)")
    return opened


def add(store, word):
    with store.writing():
        store.connection.execute("INSERT INTO words VALUES (?)", (word,))


def on_disk(store):
    with closing(sqlite3.connect(store.folder / DATABASE)) as other:
        return [word for (word,) in other.execute("SELECT word FROM words")]


def test_a_part_that_fails_or_is_rehearsed_is_undone_alone(store):
    with store.writing():
        add(store, "first")
        with suppress(LookupError), store.writing():
            add(store, "refused")
            raise LookupError
        with store.rehearsing():
            add(store, "rehearsed")
        add(store, "last")
        assert on_disk(store) == []
    assert on_disk(store) == ["first", "last"]


def test_the_whole_fails_if_a_full_disk_undid_it_during_a_part(store):
    store.connection.execute(f"PRAGMA max_page_count = {store.value('PRAGMA page_count') + 2}")
    with pytest.raises(sqlite3.OperationalError, match="no transaction is active"), store.writing():
        add(store, "lost")
        with pytest.raises(sqlite3.OperationalError, match="full"):
            add(store, "long" * 100_000)
        add(store, "after")
    assert on_disk(store) == ["after"]
