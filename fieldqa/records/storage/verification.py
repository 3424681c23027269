"""Checking the database, the history's chain, every record against its history, and every file against its hash."""

import sqlite3
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fieldqa.records.pictures import images, photos
from fieldqa.records.project import plans, projects
from fieldqa.records.storage import files, history
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Progress, Store

# These follow from the records, or are the software's own.
WITHOUT_HISTORY = ("history", "order_lines", "mail", "allowances", "ended_sessions", "_sqlite_migrations")
# Where a fault has no history row, it comes after those that do.
LAST = 2**62


class Fault(NamedTuple):
    seq: int
    words: str


class Verdict(NamedTuple):
    # In the order of the history.
    faults: list[str]
    head: Row


class Kept(NamedTuple):
    """Files that a record vouches for, with the digest of their content."""

    name: str
    paths: list[Path]
    digest: str


def kept_files(store: Store) -> Iterator[Kept]:
    sql = "SELECT sha256, preview_hash, min(record_id) AS record FROM photos WHERE arrived_at IS NOT NULL GROUP BY 1, 2"
    for photo in store.each(sql):
        sha256 = photo["sha256"]
        name = f"photo {sha256} of record {photo['record']}"
        yield Kept(name, [photos.path(store, sha256)], sha256)
        if photo["preview_hash"]:
            previews = [photos.path(store, sha256, size) for size in images.SIZES]
            yield Kept(f"preview of {name}", previews, photo["preview_hash"])
    for plan in store.each("SELECT * FROM plans"):
        yield Kept(f"plan {plan['id']}", [plans.upload_path(store, plan)], plan["sha256"])
        yield Kept(f"image of plan {plan['id']}", [plans.image_path(store, plan)], plan["preview_hash"])
    # Data of the first format has neither logos nor issued reports.
    if store.has_table("issued"):
        for project in store.each("SELECT id, logo FROM projects WHERE logo IS NOT NULL"):
            logo = project["logo"]
            yield Kept(f"logo of project {project['id']}", [projects.logo_path(store, logo)], logo)
        for report in store.each("SELECT id, sha256 FROM issued"):
            sha256 = report["sha256"]
            yield Kept(f"issued report {report['id']}", [files.issued_path(store.folder, sha256)], sha256)


def verify(store: Store, known_hash: str | None = None, progress: Progress = lambda done, total: None) -> Verdict:
    """Check data of any release's format, while a server may go on writing.

    `known_hash` is a history hash from a report or an earlier run, which must still be in the history.
    """
    # Listed first: a photo's row is committed before its file is written, so none of these is too new to have one.
    on_disk = {
        path for path in (store.folder / "photos").rglob("*") if path.is_file() and path.suffix != files.UNFINISHED
    }
    # Generators, which do nothing until they are read.
    steps = (
        _database(store),
        _chain(store, known_hash),
        _updates(store),
        _records(store),
        _extra_photos(store, on_disk),
    )
    faults: list[Fault] = []
    try:
        with store.snapshot():
            kept = list(kept_files(store))
            weight = 1 + len(kept) // len(steps)
            total = weight * len(steps) + len(kept)
            for done, step in enumerate(steps, 1):
                faults += step
                progress(done * weight, total)
            for done, each in enumerate(kept, 1):
                faults += _file(each)
                progress(weight * len(steps) + done, total)
            head = history.head(store)
    except sqlite3.DatabaseError as error:
        return Verdict([f"The database is damaged: {error}."], {})
    return Verdict([fault.words for fault in sorted(faults, key=lambda fault: fault.seq)], head)


def _database(store: Store) -> Iterator[Fault]:
    for (words,) in store.connection.execute("PRAGMA integrity_check(5)"):
        if words != "ok":
            yield Fault(0, f"The database is damaged: {words}")


def _chain(store: Store, known_hash: str | None) -> Iterator[Fault]:
    seq = 0
    previous = ""
    seen = known_hash is None
    for entry in store.each("SELECT * FROM history ORDER BY seq", as_stored=True):
        if entry["seq"] != seq + 1:
            yield Fault(seq + 1, f"Missing: history row {seq + 1}.")
        elif history.link(previous, entry) != entry["hash"]:
            yield Fault(entry["seq"], f"Altered: history row {entry['seq']}.")
        seq = entry["seq"]
        previous = entry["hash"]
        if entry["hash"] == known_hash:
            seen = True
    if not seen:
        yield Fault(
            LAST,
            f"The history has no row with the hash {known_hash}. It was cut short or rewritten, or the hash is from "
            "other data.",
        )


def _updates(store: Store) -> Iterator[Fault]:
    """Each update must start from what the history last said of its record."""
    sql = """SELECT * FROM (SELECT seq, kind, record_id, was,
             lag(digest) OVER (PARTITION BY kind, record_id ORDER BY seq) AS last FROM history) WHERE was IS NOT last"""
    for entry in store.each(sql):
        yield Fault(entry["seq"], f"Altered: {entry['kind']} {entry['record_id']}, before history row {entry['seq']}.")


def _records(store: Store) -> Iterator[Fault]:
    # An index for this alone would slow every write, so it is built here. The snapshot's end removes it.
    store.connection.execute(
        "CREATE TEMP TABLE latest AS SELECT kind, record_id, digest, max(seq) AS seq FROM history GROUP BY 1, 2"
    )
    store.connection.execute("CREATE INDEX temp.latest_by_record ON latest (kind, record_id)")
    listed = store.all("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'")
    tables = [row["name"] for row in listed if row["name"] not in WITHOUT_HISTORY and row["name"].isidentifier()]
    for entry in store.all("SELECT kind, min(seq) AS seq FROM latest GROUP BY kind"):
        if entry["kind"] not in tables:
            yield Fault(entry["seq"], f"Missing: the table {entry['kind']}.")
    for table in tables:
        sql = f"""SELECT {table}.*, latest.seq AS _seq, latest.digest AS _digest FROM {table}
                  LEFT JOIN latest ON latest.kind = ? AND latest.record_id = {table}.id"""
        for row in store.each(sql, table, as_stored=True):
            seq, digest = row.pop("_seq"), row.pop("_digest")
            if seq is None:
                yield Fault(LAST, f"Extra: {table} {row['id']} has no history.")
            elif history.digest(row) != digest:
                yield Fault(seq, f"Altered: {table} {row['id']}, since history row {seq}.")
        for entry in store.each(
            f"SELECT * FROM latest WHERE kind = ? AND record_id NOT IN (SELECT id FROM {table})", table
        ):
            yield Fault(entry["seq"], f"Missing: {table} {entry['record_id']}, of history row {entry['seq']}.")


def _file(kept: Kept) -> Iterator[Fault]:
    try:
        if files.digest(kept.paths) != kept.digest:
            yield Fault(LAST, f"Altered: {kept.name}.")
    except OSError:
        yield Fault(LAST, f"Missing: {kept.name}.")


def _extra_photos(store: Store, on_disk: set[Path]) -> Iterator[Fault]:
    named = {photos.path(store, photo["sha256"]) for photo in store.each("SELECT sha256 FROM photos")}
    for path in sorted(on_disk - named):
        yield Fault(LAST, f"Extra: {path.relative_to(store.folder).as_posix()} belongs to no record.")
