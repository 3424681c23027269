"""Every write goes through here, so that a change and its history row share a transaction.

Each history row holds a digest of its record and hashes the row before it. The row of an update also holds the digest
that the record had, so that a later honest change cannot hide an earlier forged one.
"""

import hashlib
import json
from typing import Any, Literal, overload

from fieldqa.records.accounts.access import Actor
from fieldqa.records.storage import sentences
from fieldqa.records.storage.rows import R, Record, Row, Table, Zone
from fieldqa.records.storage.store import Store, decode, encode, now

CHAINED = (
    "seq",
    "at",
    "by_id",
    "by_name",
    "project_id",
    "zone_id",
    "action",
    "kind",
    "record_id",
    "changed",
    "was",
    "digest",
)
# Never copied into the history.
SECRETS = frozenset({"password_hash", "session_key", "link_hash", "qr_token"})
# The latest write that a zone's pages can show. It is the zone's own, or one that shows on every card of its project:
# a setting of the project, a test fastening, or a zone's name. The index `history_for_every_card` has that condition.
_LATEST_FOR_A_ZONE = """SELECT seq, hash FROM history WHERE seq = (SELECT max(
        coalesce((SELECT max(seq) FROM history WHERE zone_id = zones.id), 0),
        coalesce((SELECT max(seq) FROM history WHERE project_id = zones.project_id
                  AND (zone_id IS NULL OR kind = 'test_fastenings' OR (kind = 'zones' AND action IS NOT NULL))), 0))
    FROM zones WHERE {column} = ?)"""
_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=repr).encode


def digest(stored: Record) -> str:
    """Hash a row as stored. Empty columns are left out, so a migration can add one without changing old digests."""
    cells = {
        key: int(v) if isinstance(v, float) and v.is_integer() else v for key, v in stored.items() if v is not None
    }
    return hashlib.sha256(_canonical(cells).encode()).hexdigest()


def link(previous_hash: str, stored_entry: Record) -> str:
    return digest({"previous": previous_hash, **{key: stored_entry[key] for key in CHAINED}})


def authorship(actor: Actor) -> Row:
    return {"by_id": actor.user_id, "by_name": actor.name, "at": now()}


def in_zone(zone: Zone) -> Row:
    return {"project_id": zone["project_id"], "zone_id": zone["id"]}


def _with_messages(kind: str, row: Record) -> Record:
    if kind not in sentences.TABLES:
        return row
    return {**row, sentences.COLUMN: sentences.pack(row)}


@overload
def add(store: Store, actor: Actor, kind: Table[R], row: Record, action: str | None) -> R: ...  # type: ignore[overload-overlap]
@overload
def add(store: Store, actor: Actor, kind: str, row: Record, action: str | None) -> Row: ...
def add(store: Store, actor: Actor, kind: str, row: Record, action: str | None) -> Any:
    """Insert a row. `action` is the line that the history shows; None keeps bookkeeping out of sight."""
    stored = encode(_with_messages(kind, row))
    _insert(store, kind, stored)
    _record(store, actor, kind, stored, action, {"changed": None, "was": None})
    return row


@overload
def change(store: Store, actor: Actor, kind: Table[R], record_id: str, changes: Row, action: str | None) -> R: ...  # type: ignore[overload-overlap]
@overload
def change(store: Store, actor: Actor, kind: str, record_id: str, changes: Row, action: str | None) -> Row: ...
def change(store: Store, actor: Actor, kind: str, record_id: str, changes: Row, action: str | None) -> Any:
    """Update a row's columns, keeping their old and new values in the history. Returns the row."""
    (stored,) = store.each(f"SELECT * FROM {kind} WHERE id = ?", record_id, as_stored=True)
    before = decode(dict(stored))
    changes = {key: value for key, value in changes.items() if before[key] != value}
    if not changes:
        return before
    columns = encode(changes)
    if kind in sentences.TABLES and sentences.pack(changes):
        columns |= encode({sentences.COLUMN: sentences.pack(before | changes)})
    assignments = ", ".join(f"{key} = ?" for key in columns)
    store.connection.execute(f"UPDATE {kind} SET {assignments} WHERE id = ?", (*columns.values(), record_id))
    changed = {key: None if key in SECRETS else [before[key], value] for key, value in changes.items()}
    _record(store, actor, kind, stored | columns, action, {"changed": changed, "was": digest(stored)})
    return before | changes


def _insert(store: Store, table: str, stored: Row) -> None:
    if not store.connection.in_transaction:
        raise RuntimeError("Writes belong inside Store.writing()")
    marks = ", ".join("?" * len(stored))
    store.connection.execute(f"INSERT INTO {table} ({', '.join(stored)}) VALUES ({marks})", tuple(stored.values()))


def head(store: Store) -> Row:
    return store.one("SELECT seq, hash FROM history ORDER BY seq DESC LIMIT 1") or {"seq": 0, "hash": ""}


def mark(store: Store) -> str:
    """Return a name for the history as it stands, so that a phone can ask later whether all this is still there."""
    return _mark_of(head(store))


def _mark_of(entry: Row) -> str:
    return f"{entry['seq']}-{entry['hash'][:16]}"


def zone_mark(store: Store, column: Literal["id", "qr_token"], value: str) -> str | None:
    """Return a mark that changes with every write that can show on a zone's pages, or None for an unknown zone."""
    latest = store.one(_LATEST_FOR_A_ZONE.format(column=column), value)
    if latest is None:
        return None
    return _mark_of(latest)


def has_mark(store: Store, given: str) -> bool:
    """Return whether the history has this mark. It does not after a restore from an older backup."""
    seq, _, beginning = given.partition("-")
    found: str | None = store.value("SELECT hash FROM history WHERE seq = ?", seq)
    return found is not None and found[:16] == beginning


def _record(store: Store, actor: Actor, kind: str, stored: Row, action: str | None, update: Row) -> None:
    last = head(store)
    entry = encode(
        {
            "seq": last["seq"] + 1,
            **authorship(actor),
            "project_id": stored["id"] if kind == "projects" else stored.get("project_id"),
            "zone_id": stored["id"] if kind == "zones" else stored.get("zone_id"),
            "action": action,
            sentences.COLUMN: sentences.pack({"action": action}) if action else None,
            "kind": kind,
            "record_id": stored["id"],
            **update,
            "digest": digest(stored),
        }
    )
    _insert(store, "history", entry | {"hash": link(last["hash"], entry)})
