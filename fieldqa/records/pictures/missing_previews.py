"""Makes the previews of photos that were stored without them, in the background after the server starts.

A photo is stored without previews when the decoder ends early. The photo may be too costly to decode, but the decoder
may also have been killed, or have timed out on a busy machine. So each is tried again, at up to three starts.
"""

import hashlib
import logging
import threading
from pathlib import Path

from fieldqa.engine.input.fields import Invalid
from fieldqa.records.accounts.access import Actor
from fieldqa.records.errors import TooLarge
from fieldqa.records.pictures import images, photos
from fieldqa.records.storage import files, history
from fieldqa.records.storage.rows import PHOTOS
from fieldqa.records.storage.store import Store

MOST_FAILURES = 3
SERVER = Actor("FieldQA")
WITHOUT_PREVIEW = "SELECT id, sha256 FROM photos WHERE arrived_at IS NOT NULL AND preview_hash IS NULL"

log = logging.getLogger(__name__)


def start(store: Store) -> threading.Thread:
    """Run `make` in a thread that does not delay the server's exit. What it leaves undone waits for the next start."""

    def run() -> None:
        try:
            make(store)
        finally:
            store.close()

    thread = threading.Thread(target=run, name="missing previews", daemon=True)
    thread.start()
    return thread


def make(store: Store) -> None:
    """Try once to make the previews of each photo that has none."""
    # Several records may name one file, which is decoded once for all of them.
    rows_of_file: dict[str, list[str]] = {}
    for photo in store.all(WITHOUT_PREVIEW):
        rows_of_file.setdefault(photo["sha256"], []).append(photo["id"])
    for sha256, photo_ids in rows_of_file.items():
        try:
            _make_for_file(store, sha256, photo_ids)
        except Exception:  # One missing file must not keep the other photos from their previews.
            log.exception("The previews of photo %s could not be made", sha256)


def _make_for_file(store: Store, sha256: str, photo_ids: list[str]) -> None:
    failures = _failures(store, sha256)
    if failures >= MOST_FAILURES:
        return
    content = photos.path(store, sha256).read_bytes()
    if hashlib.sha256(content).hexdigest() != sha256:
        log.error("Photo %s gets no previews, because its file has changed. Run `fieldqa verify`", sha256)
        return
    picture = _decoded(content)
    if picture is None or not picture.previews:
        files.write(_failures_path(store, sha256), str(failures + 1).encode())
        return
    # The files are on disk before the rows say so.
    preview_hash = photos.write_previews(store, sha256, picture)
    with store.writing():
        for photo_id in photo_ids:
            history.change(store, SERVER, PHOTOS, photo_id, {"preview_hash": preview_hash}, None)


def _decoded(content: bytes) -> images.Picture | None:
    """Return None for a file that would be refused, whose damage the first decoder did not get far enough to see."""
    try:
        return images.read(content)
    except (Invalid, TooLarge):
        return None


def _failures_path(store: Store, sha256: str) -> Path:
    """Return the file that counts a photo's failed tries. It is no part of the record, and may be deleted."""
    return store.folder / "previews" / "failed" / sha256


def _failures(store: Store, sha256: str) -> int:
    try:
        return int(_failures_path(store, sha256).read_text())
    except FileNotFoundError:
        return 0
