"""The close-out ZIP, which is written a piece at a time and whose length is known before its first byte."""

import io
import json
import logging
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from fieldqa.documents import exports, spreadsheets
from fieldqa.documents.spool import PIECE, Span, Spool
from fieldqa.records.field import kinds
from fieldqa.records.pictures import images, photos
from fieldqa.records.project import plans
from fieldqa.records.storage import files
from fieldqa.records.storage.rows import Project
from fieldqa.records.storage.store import Store

log = logging.getLogger("fieldqa.reports")
RECORDS = (
    "zones",
    "revisions",
    *kinds.every(),
    "findings",
    "finding_events",
    "decisions",
    "releases",
    "waivers",
    "photos",
    "plans",
    "issued",
    "history",
)
# Whoever has a zone's code can write to it, and an installer's address was given for one answer only.
LEFT_OUT = ("qr_token", "email")
# These errors are faults of one stored file, and not of the whole server.
UNREADABLE = (FileNotFoundError, PermissionError, IsADirectoryError, NotADirectoryError)
MISSING_LIST = "MISSING FILES.txt"
MISSING_HEADING = (
    "These files belong in this archive, but the server could not read them.\n"
    "The administrator can check the data with `fieldqa verify`, and take them from a backup.\n\n"
)


class _Pipe(io.RawIOBase):
    """Collects what `zipfile` writes, until it is sent."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.pieces.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        drained = b"".join(self.pieces)
        self.pieces = []
        return drained


def file_name(words: str) -> str:
    """Turn a user's text into a file name, replacing the characters that some file system forbids."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", words)[:80].strip(" .") or "_"


def read(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while piece := file.read(PIECE):
            yield piece


def _records(store: Store, project: Project, table: str) -> Iterator[bytes]:
    for row in store.each(f"SELECT * FROM {table} WHERE project_id = ? ORDER BY rowid", project["id"]):
        kept = {key: value for key, value in row.items() if key not in LEFT_OUT}
        yield json.dumps(kept, ensure_ascii=False).encode() + b"\n"


def _data_files(store: Store, project: Project) -> Iterator[tuple[str, Iterable[bytes]]]:
    """Yield the name and the content of each file that is made from the database."""
    for name in ("readings", "findings", "schedule"):
        lines = exports.TABLES[name](store, project)
        yield f"data/{name}.csv", spreadsheets.as_csv(lines)
    yield "data/project.json", [json.dumps(project, ensure_ascii=False).encode()]
    for table in RECORDS:
        yield f"data/{table}.jsonl", _records(store, project, table)


def _issued_files(store: Store, project: Project) -> Iterator[tuple[str, Path]]:
    for each in store.all("SELECT * FROM issued WHERE project_id = ? ORDER BY number", project["id"]):
        name = f"issued/{each['number']} {each['kind']} {each['day']}.pdf"
        yield name, files.issued_path(store.folder, each["sha256"])


def _photo_files(store: Store, project: Project) -> Iterator[tuple[str, Path]]:
    folders: dict[str | None, str] = {None: "0 project"}
    every_zone = "SELECT id, name FROM zones WHERE project_id = ? ORDER BY voided_at, sort_name"
    for number, zone in enumerate(store.all(every_zone, project["id"]), 1):
        folders[zone["id"]] = f"{number} {file_name(zone['name'])}"
    sql = """SELECT DISTINCT sha256, media_type FROM photos
             WHERE zone_id IS ? AND project_id = ? AND arrived_at IS NOT NULL"""
    for zone_id, folder in folders.items():
        for photo in store.all(sql, zone_id, project["id"]):
            extension = images.EXTENSIONS[photo["media_type"]]
            yield f"photos/{folder}/{photo['sha256']}.{extension}", photos.path(store, photo["sha256"])


def _is_pdf(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return b"%PDF-" in file.read(1024)
    except UNREADABLE:
        return False


def _plan_files(store: Store, project: Project) -> Iterator[tuple[str, Path]]:
    for plan in store.all("SELECT DISTINCT sha256 FROM plans WHERE project_id = ?", project["id"]):
        path = plans.upload_path(store, plan)
        name = f"plans/{plan['sha256']}"
        if _is_pdf(path):
            name += ".pdf"
        yield name, path


class _Entry(NamedTuple):
    name: str
    length: int
    # A file of the data folder, or a place in the spool.
    source: Path | Span
    compressed: bool = False


class Closeout:
    """A project's close-out archive.

    What is made from the database goes to `spool` at once. Photos, plans and issued reports are read only as the
    archive is sent, so it needs no room for a copy of them. Any that cannot be read are named in `MISSING_LIST`.
    """

    def __init__(self, store: Store, project: Project, report: Iterable[bytes], spool: Spool) -> None:
        self._spool = spool
        self._entries: list[_Entry] = []
        self._missing: list[str] = []
        self._add_content("final-report.pdf", report, compressed=False)
        self._add_files(_issued_files(store, project))
        for name, content in _data_files(store, project):
            self._add_content(name, content, compressed=True)
        self._add_files(_photo_files(store, project))
        self._add_files(_plan_files(store, project))
        if self._missing:
            log.error("A close-out lacks %d files. Run `fieldqa verify`.", len(self._missing))
            listing = MISSING_HEADING + "\n".join(self._missing) + "\n"
            self._add_content(MISSING_LIST, [listing.encode()], compressed=True)

    def _add_content(self, name: str, content: Iterable[bytes], *, compressed: bool) -> None:
        span = self._spool.add(content)
        self._entries.append(_Entry(name, span.length, span, compressed))

    def _add_files(self, named_paths: Iterable[tuple[str, Path]]) -> None:
        for name, path in named_paths:
            try:
                with path.open("rb") as file:
                    length = file.seek(0, io.SEEK_END)
            except UNREADABLE:
                self._missing.append(name)
            else:
                self._entries.append(_Entry(name, length, path))

    def length(self) -> int:
        """Return the archive's length in bytes, by writing it once with zeros for the files that are not compressed."""
        return sum(len(piece) for piece in self._write(self._content_of_equal_length))

    def pieces(self) -> Iterator[bytes]:
        return self._write(self._content)

    def _content(self, entry: _Entry) -> Iterator[bytes]:
        if isinstance(entry.source, Span):
            return self._spool.read(entry.source)
        return read(entry.source)

    def _content_of_equal_length(self, entry: _Entry) -> Iterator[bytes]:
        if entry.compressed:
            yield from self._content(entry)
            return
        for position in range(0, entry.length, PIECE):
            yield bytes(min(PIECE, entry.length - position))

    def _write(self, content_of: Callable[[_Entry], Iterator[bytes]]) -> Iterator[bytes]:
        pipe = _Pipe()
        with zipfile.ZipFile(pipe, "w") as archive:
            for entry in self._entries:
                archive.compression = zipfile.ZIP_STORED
                if entry.compressed:
                    archive.compression = zipfile.ZIP_DEFLATED
                with archive.open(entry.name, "w", force_zip64=entry.compressed) as member:
                    written = 0
                    for piece in content_of(entry):
                        written += member.write(piece)
                        # An archive that outgrew its stated length would be cut to fit, and look whole.
                        if written > entry.length:
                            raise OSError(f"{entry.source} grew while a close-out was being sent")
                        if pipe.pieces:
                            yield pipe.drain()
        yield pipe.drain()


def closeout(store: Store, project: Project, report: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the close-out archive, for a caller that does not need its length."""
    with closing(Spool()) as spool:
        yield from Closeout(store, project, report, spool).pieces()
