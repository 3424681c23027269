"""The close-out ZIP, written a piece at a time."""

import io
import json
import re
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from fieldqa.documents import exports, spreadsheets
from fieldqa.records.field import kinds
from fieldqa.records.pictures import images, photos
from fieldqa.records.project import plans
from fieldqa.records.storage import files
from fieldqa.records.storage.rows import Project
from fieldqa.records.storage.store import Store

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


class _Pipe(io.RawIOBase):
    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: bytes) -> int:  # type: ignore[override]
        self.pieces.append(bytes(data))
        return len(data)

    def drain(self) -> bytes:
        drained, self.pieces = b"".join(self.pieces), []
        return drained


def file_name(words: str) -> str:
    """Someone's words as a file's name, keeping all that every file system allows."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", words)[:80].strip(" .") or "_"


def read(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while piece := file.read(spreadsheets.PIECE):
            yield piece


def _records(store: Store, project: Project, table: str) -> Iterator[bytes]:
    for row in store.each(f"SELECT * FROM {table} WHERE project_id = ? ORDER BY rowid", project["id"]):
        kept = {key: value for key, value in row.items() if key not in LEFT_OUT}
        yield json.dumps(kept, ensure_ascii=False).encode() + b"\n"


def _entries(store: Store, project: Project, report: Iterable[bytes]) -> Iterator[tuple[str, Iterable[bytes], bool]]:
    """Each file's name, its content, and whether it is worth compressing."""
    yield "final-report.pdf", report, False
    for each in store.all("SELECT * FROM issued WHERE project_id = ? ORDER BY number", project["id"]):
        name = f"issued/{each['number']} {each['kind']} {each['day']}.pdf"
        yield name, read(files.issued_path(store.folder, each["sha256"])), False
    for name in ("readings", "findings", "schedule"):
        yield f"data/{name}.csv", spreadsheets.as_csv(exports.TABLES[name](store, project)), True
    yield "data/project.json", [json.dumps(project, ensure_ascii=False).encode()], True
    for table in RECORDS:
        yield f"data/{table}.jsonl", _records(store, project, table), True
    folders: dict[str | None, str] = {None: "0 project"}
    every_zone = "SELECT id, name FROM zones WHERE project_id = ? ORDER BY voided_at, sort_name"
    for number, zone in enumerate(store.all(every_zone, project["id"]), 1):
        folders[zone["id"]] = f"{number} {file_name(zone['name'])}"
    sql = """SELECT DISTINCT sha256, media_type FROM photos
             WHERE zone_id IS ? AND project_id = ? AND arrived_at IS NOT NULL"""
    for zone_id, folder in folders.items():
        for photo in store.all(sql, zone_id, project["id"]):
            name = f"photos/{folder}/{photo['sha256']}.{images.EXTENSIONS[photo['media_type']]}"
            yield name, read(photos.path(store, photo["sha256"])), False
    for plan in store.all("SELECT DISTINCT sha256 FROM plans WHERE project_id = ?", project["id"]):
        path = plans.upload_path(store, plan)
        start = next(read(path))[:1024]
        extension = ".pdf" if b"%PDF-" in start else ""
        yield f"plans/{plan['sha256']}{extension}", read(path), False


def closeout(store: Store, project: Project, report: Iterable[bytes]) -> Iterator[bytes]:
    pipe = _Pipe()
    with zipfile.ZipFile(pipe, "w") as archive:
        for name, content, compress in _entries(store, project, report):
            archive.compression = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
            with archive.open(name, "w", force_zip64=compress) as entry:
                for piece in content:
                    entry.write(piece)
                    if pipe.pieces:
                        yield pipe.drain()
    yield pipe.drain()
