"""The data folder: one SQLite file, a connection per thread, and transactions that are on disk when they end."""

import json
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from fieldqa.records import files
from fieldqa.records.migrations import migrations

Row = dict[str, Any]
DATABASE = "fieldqa.db"
JSON_COLUMNS = frozenset(
    [
        "acknowledged",
        "as_built",
        "changed",
        "changes",
        "checklist",
        "design",
        "found",
        "outline",
        "pin",
        "reading",
        "readings",
        "result",
        "rules",
        "steps",
    ]
)


def now() -> str:
    return stamp(datetime.now(UTC))


def stamp(moment: datetime) -> str:
    """UTC in ISO 8601 at a fixed length, so that text order is time order."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def encode(row: Row) -> Row:
    """A row as SQLite stores it and gives it back."""
    return {
        key: json.dumps(value, separators=(",", ":"), allow_nan=False)
        if key in JSON_COLUMNS and value is not None
        else int(value)
        if isinstance(value, bool)
        else value
        for key, value in row.items()
    }


class Store:
    def __init__(self, folder: Path | str) -> None:
        self.folder = Path(folder).resolve()
        self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Mail is queued only while something sends it.
        self.sends_mail = False
        self._local = threading.local()
        # SQLite's own wait for a busy database sleeps and polls; threads queue faster on a lock.
        self._writer = threading.RLock()
        self.connection.execute("PRAGMA journal_mode = WAL")
        db = Database(self.connection, execute_plugins=False)
        if migrations.pending(db):
            with self.writing():
                migrations.apply(db)

    @property
    def connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            connection = self._local.connection = sqlite3.connect(
                self.folder / DATABASE, timeout=30, isolation_level=None
            )
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA fullfsync = ON")
        return connection

    def close(self) -> None:
        """Close this thread's connection."""
        if connection := vars(self._local).pop("connection", None):
            connection.close()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """All or nothing. It begins IMMEDIATE, so what is read inside still holds at the commit. It may be nested."""
        with self._writer:
            connection = self.connection
            if connection.in_transaction:
                yield
                return
            connection.execute("BEGIN IMMEDIATE")
            try:
                yield
                connection.execute("COMMIT")
            except BaseException:
                connection.rollback()
                raise

    @contextmanager
    def rehearsing(self, rehearse: bool = True) -> Iterator[None]:
        """Whatever is written inside is undone, for finding out whether it would be refused."""
        if not rehearse:
            yield
            return
        with self._writer:
            self.connection.execute("BEGIN IMMEDIATE")
            try:
                yield
            finally:
                self.connection.rollback()

    def each(self, sql: str, *values: object) -> Iterator[Row]:
        cursor = self.connection.execute(sql, values)
        columns = [column[0] for column in cursor.description]
        decoded = JSON_COLUMNS.intersection(columns)
        for cells in cursor:
            row = dict(zip(columns, cells, strict=True))
            for column in decoded:
                if row[column] is not None:
                    row[column] = json.loads(row[column])
            yield row

    def all(self, sql: str, *values: object) -> list[Row]:
        return list(self.each(sql, *values))

    def one(self, sql: str, *values: object) -> Row | None:
        rows = self.all(sql, *values)
        return rows[0] if rows else None

    def get(self, table: str, record_id: str) -> Row:
        """A row that the caller knows to exist."""
        return self.all(f"SELECT * FROM {table} WHERE id = ?", record_id)[0]

    def value(self, sql: str, *values: object) -> Any:
        rows = self.connection.execute(sql, values).fetchall()
        return rows[0][0] if rows else None

    def secret(self) -> str:
        """The key that signs cookies, made on first use."""
        path = self.folder / "secret.key"
        with self.writing():
            if not path.exists():
                files.write(path, secrets.token_hex(32).encode())
        return path.read_text()
