"""Backing up a data folder to one ZIP archive while it is in use, and restoring it."""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

from fieldqa.records.errors import Conflict
from fieldqa.records.storage import files, verification
from fieldqa.records.storage.store import DATABASE, SECRET_KEY, Progress, Store
from fieldqa.records.storage.verification import Verdict

BLOCK_BYTES = 1024 * 1024
# All that a backup may hold. Nothing else is unpacked, so no name can lead out of the folder.
MEMBER = re.compile(
    rf"{re.escape(DATABASE)}|{re.escape(SECRET_KEY)}"
    r"|((photos|previews)/[0-9a-f]{2}|plans|logos|issued)/[0-9a-f]{64}(-\w+\.jpg)?"
)


def back_up(store: Store, target: Path, progress: Progress) -> list[str]:
    """Write the archive, and return the files that records name but that are missing. The rest is saved all the same.

    If `progress` raises an exception, the backup stops and leaves nothing behind.
    """
    if target.exists():
        raise Conflict(f"{target} exists already. Choose another name.")
    with files.replacing(target) as unfinished, tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        # Copying the database is the first fifth of the progress, and compressing it the second.
        database = Path(scratch) / DATABASE
        store.copy_to(database, lambda done, total: progress(done, 5 * total))
        named = _named_files(Path(scratch))
        present = sorted(name for name in (*named, SECRET_KEY) if (store.folder / name).exists())
        with zipfile.ZipFile(
            unfinished, "w", zipfile.ZIP_DEFLATED, compresslevel=3, strict_timestamps=False
        ) as archive:
            _compress(database, archive, lambda done, total: progress(total + done, 5 * total))
            for done, name in enumerate(present, 1):
                archive.write(store.folder / name, name, zipfile.ZIP_STORED)
                progress(2 * len(present) + 3 * done, 5 * len(present))
    return sorted(named.difference(present))


def _named_files(folder: Path) -> set[str]:
    """Return the relative paths of all files that the records in a folder's database name."""
    names = set()
    with closing(Store(folder, read_only=True)) as store:
        for kept in verification.kept_files(store):
            for path in kept.paths:
                names.add(path.relative_to(store.folder).as_posix())
    return names


def _compress(database: Path, archive: zipfile.ZipFile, progress: Progress) -> None:
    """Add the database in blocks, so that a backup can be stopped in the middle of a large one."""
    size = database.stat().st_size
    with database.open("rb") as file, archive.open(DATABASE, "w", force_zip64=True) as packed:
        while block := file.read(BLOCK_BYTES):
            packed.write(block)
            progress(file.tell(), size)


def restore(source: Path, folder: Path, progress: Progress, *, keep_faulty: bool = False) -> Verdict:
    """Unpack a backup into an empty folder and verify it. Sound data of an earlier release is then upgraded.

    The folder stays empty if verification finds a fault, unless `keep_faulty` is set.
    """
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if any(path.name != "lost+found" for path in folder.iterdir()):
        raise Conflict(f"{folder} is not empty. A restore never overwrites anything: choose an empty folder.")
    with tempfile.TemporaryDirectory(dir=folder, prefix="restoring-") as name:
        scratch = Path(name)
        _unpack(source, scratch, lambda done, total: progress(done, 2 * total))
        with closing(Store(scratch, read_only=True)) as store:
            verdict = verification.verify(store, progress=lambda done, total: progress(total + done, 2 * total))
        if not verdict.faults:
            Store(scratch, upgrade=True).close()
        if keep_faulty or not verdict.faults:
            _move_contents(scratch, folder)
    return verdict


def _move_contents(scratch: Path, folder: Path) -> None:
    """Move the database last, and never over one that a server has made in the meantime."""
    for path in sorted(scratch.iterdir(), key=lambda path: path.name == DATABASE):
        if os.path.lexists(folder / path.name):
            raise Conflict(f"Something else has begun to use {folder}. Choose another folder.")
        path.rename(folder / path.name)
    files.sync_folder(folder)


def _unpack(source: Path, folder: Path, progress: Progress) -> None:
    try:
        with zipfile.ZipFile(source) as archive:
            names = archive.namelist()
            if DATABASE not in names or not all(map(MEMBER.fullmatch, names)):
                raise Conflict(f"{source} is not a FieldQA backup.")
            for done, name in enumerate(names, 1):
                with archive.open(name) as packed, files.replacing(folder / name) as path, path.open("wb") as file:
                    shutil.copyfileobj(packed, file)
                progress(done, len(names))
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise Conflict(f"{source} is damaged, or is not a FieldQA backup: {error}.") from None
