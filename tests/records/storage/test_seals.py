import sqlite3

import pytest
from sqlite_utils import Database

from fieldqa.records.storage import seals


def test_every_table_and_column_that_may_change_exists(site):
    db = Database(site.store.connection)
    assert seals.UNSEALED.issubset(db.table_names())
    for table, columns in [*seals.CHANGING.items(), *seals.FILLED_ONCE.items()]:
        assert set(columns) <= db.table(table).columns_dict.keys(), table


def test_a_new_table_is_sealed_without_being_named(site):
    db = Database(site.store.connection)
    db.execute("CREATE TABLE deliveries (id TEXT PRIMARY KEY, what TEXT)")
    seals.apply(db)
    db.execute("INSERT INTO deliveries VALUES ('1', '20 bundles')")
    for change in ("UPDATE deliveries SET what = '21 bundles'", "DELETE FROM deliveries"):
        with pytest.raises(sqlite3.IntegrityError, match="cannot be changed"):
            db.execute(change)
