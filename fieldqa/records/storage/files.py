"""Writing a file so that it is either whole and on disk, or absent."""

import hashlib
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

UNFINISHED = ".part"


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file to fill, which is synced and renamed to `path`, or removed after an exception."""
    _make_folder(path.parent)
    handle, name = tempfile.mkstemp(dir=path.parent, suffix=UNFINISHED)
    try:
        try:
            yield Path(name)
            os.fsync(handle)
        finally:
            os.close(handle)
        Path(name).replace(path)
    except BaseException:
        Path(name).unlink(missing_ok=True)
        raise
    sync_folder(path.parent)


def write(path: Path, content: bytes) -> None:
    with replacing(path) as unfinished:
        unfinished.write_bytes(content)


def write_once(contents: Mapping[Path, bytes]) -> str:
    """Write the files that do not exist yet, and return the digest of what is then on disk."""
    for path, content in contents.items():
        if not path.exists():
            write(path, content)
    return digest(contents)


def issued_path(folder: Path, sha256: str) -> Path:
    return folder / "issued" / sha256


def digest(paths: Iterable[Path]) -> str:
    """Return the SHA-256 of the files, one after the other."""
    hashed = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            while piece := file.read(1 << 20):
                hashed.update(piece)
    return hashed.hexdigest()


def _make_folder(folder: Path) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent)
        folder.mkdir(exist_ok=True)
        sync_folder(folder.parent)


def sync_folder(folder: Path) -> None:
    """A new name survives a power cut only once its folder is synced. Windows has no such call."""
    if os.name == "posix":
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
