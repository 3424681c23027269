"""Uploads whose form is not saved yet, held for a day so that the form still has them when it comes back."""

import hashlib
import shutil
import time
import uuid
from contextlib import suppress
from pathlib import Path

from fieldqa.records.storage import files
from fieldqa.records.storage.store import Store

LIFE_S = 24 * 3600


def _folder(store: Store, record_id: str) -> Path:
    return store.folder / "held" / str(uuid.UUID(record_id))


def hold(store: Store, record_id: str, content: bytes) -> None:
    files.write(_folder(store, record_id) / hashlib.sha256(content).hexdigest(), content)


def held(store: Store, record_id: str) -> list[Path]:
    """In the order of arrival. Each file's name is its SHA-256."""
    return sorted(_folder(store, record_id).glob("?" * 64), key=lambda path: path.stat().st_mtime_ns)


def move(store: Store, record_id: str, new_id: str) -> None:
    with suppress(FileNotFoundError):
        _folder(store, record_id).rename(_folder(store, new_id))


def release(store: Store, record_id: str) -> None:
    """Let go of a form's uploads."""
    shutil.rmtree(_folder(store, record_id), ignore_errors=True)


def sweep(store: Store) -> None:
    """Let go of the uploads whose form never came back."""
    for folder in (store.folder / "held").glob("*"):
        try:
            expired = folder.stat().st_mtime < time.time() - LIFE_S
        except FileNotFoundError:
            continue
        if expired:
            shutil.rmtree(folder, ignore_errors=True)
