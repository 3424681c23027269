"""The data folder: one SQLite file, a connection per thread, and transactions that are on disk when they end."""

import json
import logging
import secrets
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, overload

from sqlite_utils import Database

from fieldqa.records.errors import Conflict
from fieldqa.records.storage import files, seals, sentences
from fieldqa.records.storage.migrations import migrations
from fieldqa.records.storage.rows import R, Record, Row, Table

log = logging.getLogger("fieldqa.storage")
UPGRADED = (
    "Upgraded the data to this release's format, which earlier releases cannot use. "
    "The data folder keeps the database as it was in %s."
)
# A callback that is given the amount of work done and the total.
Progress = Callable[[int, int], None]
# For a query of a project's records: leaves out those of voided zones.
IN_USE = "zone_id NOT IN (SELECT id FROM zones WHERE voided_at IS NOT NULL)"
DATABASE, SECRET_KEY = "fieldqa.db", "secret.key"
JSON_COLUMNS = frozenset({
    "acknowledged", "as_built", "changed", "changes", "checklist", "design", "found", "outline", "pin", "reading",
    "messages", "readings", "result", "rules", "samples", "steps", "tally", "also", "more_outlines",
})  # fmt: skip
_to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


def now() -> str:
    return stamp(datetime.now(UTC))


def stamp(moment: datetime) -> str:
    """Return UTC in ISO 8601 at a fixed length, so that text order is time order."""
    return moment.astimezone(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


def encode(row: Record) -> Row:
    """Return a row as SQLite stores it, with JSON as text and booleans as integers."""
    stored = dict(row)
    for key, value in row.items():
        if key in JSON_COLUMNS and value is not None:
            stored[key] = _to_json(value)
        elif isinstance(value, bool):
            stored[key] = int(value)
    return stored


def decode(stored: Row) -> Any:
    """Parse the JSON columns of a stored row in place, and return the row."""
    for column in JSON_COLUMNS.intersection(stored):
        if stored[column] is not None:
            stored[column] = json.loads(stored[column])
    if sentences.COLUMN in stored:
        sentences.unpack(stored)
    return stored


def _undo_part(connection: sqlite3.Connection) -> None:
    try:
        connection.execute("ROLLBACK TO part")
        connection.execute("RELEASE part")
    except sqlite3.Error:
        # This can fail on a full disk. The whole transaction is then rolled back, and its commit will fail.
        connection.rollback()


class _Rehearsed(Exception):
    """Ends a rehearsal, and so undoes it."""


class Store:
    def __init__(self, folder: Path | str, *, upgrade: bool = True, read_only: bool = False) -> None:
        """Open a data folder, and upgrade data of an earlier release unless `upgrade` is off.

        With `read_only` the data is read in the format that it has, and the folder is left as it was found.
        """
        self.folder = Path(folder).resolve()
        self.read_only = read_only
        if not read_only:
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        # Mail is queued only while something sends it.
        self.sends_mail = False
        self._local = threading.local()
        # SQLite's own wait for a busy database sleeps and polls; threads queue faster on a lock.
        self._writer = threading.RLock()
        try:
            db = Database(self.connection, execute_plugins=False)
            self._refuse_newer_data(db)
        except BaseException:
            self.close()
            raise
        if read_only:
            return
        self.connection.execute("PRAGMA journal_mode = WAL")
        if upgrade and migrations.pending(db):
            self._upgrade(db)

    def _refuse_newer_data(self, db: Database) -> None:
        known = {each.name for each in migrations.pending(Database(memory=True, execute_plugins=False))}
        applied = {each.name for each in migrations.applied(db)}
        unknown = ", ".join(sorted(applied - known))
        if unknown:
            raise Conflict(
                f"{self.folder} was written by a newer FieldQA (it has {unknown}). Nothing was changed. "
                "Install that release or a later one."
            )

    def _upgrade(self, db: Database) -> None:
        """Apply the pending migrations in one transaction. A database that is not new is copied first."""
        is_new = not migrations.applied(db)
        copy_name = f"upgrades/before-{datetime.now(UTC):%Y%m%d-%H%M%S}.db"
        if not is_new:
            with files.replacing(self.folder / copy_name) as copy:
                self.copy_to(copy)
        with self.writing():
            migrations.apply(db)
            seals.apply(db)
        if not is_new:
            # Python prints a warning even where logging is not set up, so no command can upgrade data silently.
            log.warning(UPGRADED, copy_name)

    def has_table(self, name: str) -> bool:
        """Return whether a table exists. Data that is read without an upgrade may lack the newer ones."""
        return bool(self.value("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", name))

    def copy_to(self, path: Path, progress: Progress = lambda done, total: None) -> None:
        """Copy the database as it is at one moment, while others go on writing."""
        with self.snapshot(), closing(sqlite3.connect(path)) as copy:
            self.connection.backup(copy, pages=4096, progress=lambda _, left, total: progress(total - left, total))

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """Hold a read transaction, so that all that this thread reads inside is from one moment."""
        self.connection.execute("BEGIN")
        try:
            self.value("SELECT count(*) FROM sqlite_master")
            yield
        finally:
            self.connection.rollback()

    @property
    def connection(self) -> sqlite3.Connection:
        connection: sqlite3.Connection | None = getattr(self._local, "connection", None)
        if connection is None:
            connection = sqlite3.connect(self._uri(), uri=True, timeout=30, isolation_level=None)
            self._local.connection = connection
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute("PRAGMA fullfsync = ON")
        return connection

    def _uri(self) -> str:
        uri = (self.folder / DATABASE).as_uri()
        if not self.read_only:
            return uri
        # On closing, a connection that may write merges the write-ahead log into the database and deletes it.
        # One that may not write leaves the log alone, but also leaves behind an empty one that it had to create.
        if (self.folder / f"{DATABASE}-wal").exists():
            return f"{uri}?mode=ro"
        return f"{uri}?mode=rw"

    def close(self) -> None:
        """Close this thread's connection."""
        if connection := vars(self._local).pop("connection", None):
            connection.close()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Run a write transaction. It begins IMMEDIATE, so what is read inside still holds at the commit.

        It may be nested. A failure then undoes only the inner part, and nothing is on disk before the outer one ends.
        """
        if self.read_only:
            raise RuntimeError("This store was opened read-only")
        with self._writer:
            connection = self.connection
            nested = connection.in_transaction
            connection.execute("SAVEPOINT part" if nested else "BEGIN IMMEDIATE")
            try:
                yield
                connection.execute("RELEASE part" if nested else "COMMIT")
            except BaseException:
                if nested:
                    _undo_part(connection)
                else:
                    connection.rollback()
                raise

    @contextmanager
    def rehearsing(self, rehearse: bool = True) -> Iterator[None]:
        """Roll back whatever is written inside, to find out whether it would be refused."""
        if not rehearse:
            yield
            return
        with suppress(_Rehearsed), self.writing():
            yield
            raise _Rehearsed

    def each(self, sql: str, *values: object, as_stored: bool = False) -> Iterator[Any]:
        """Yield a query's rows as dictionaries. The caller annotates them with a type from `rows.py`."""
        cursor = self.connection.execute(sql, values)
        columns = [column[0] for column in cursor.description]
        for cells in cursor:
            row = dict(zip(columns, cells, strict=True))
            yield row if as_stored else decode(row)

    def all(self, sql: str, *values: object) -> list[Any]:
        return list(self.each(sql, *values))

    def one(self, sql: str, *values: object) -> Any | None:
        rows = self.all(sql, *values)
        return rows[0] if rows else None

    @overload
    def get(self, table: Table[R], record_id: str) -> R: ...  # type: ignore[overload-overlap]
    @overload
    def get(self, table: str, record_id: str) -> Row: ...
    def get(self, table: str, record_id: str) -> Any:
        """Return a row that the caller knows to exist."""
        return self.all(f"SELECT * FROM {table} WHERE id = ?", record_id)[0]

    def value(self, sql: str, *values: object) -> Any:
        rows = self.connection.execute(sql, values).fetchall()
        return rows[0][0] if rows else None

    def secret(self) -> str:
        """Return the key that signs cookies, making it on first use."""
        path = self.folder / SECRET_KEY
        with self.writing():
            if not path.exists():
                files.write(path, secrets.token_hex(32).encode())
        return path.read_text()
