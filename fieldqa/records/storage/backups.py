"""One ZIP archive of a data folder, made while it is in use, and the way back."""

import os
import re
import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path

from fieldqa.records.errors import Conflict
from fieldqa.records.storage import files, verification
from fieldqa.records.storage.store import DATABASE, SECRET_KEY, Progress, Store
from fieldqa.records.storage.verification import Verdict

# All that a backup may hold. Nothing else is unpacked, so no name can lead out of the folder.
MEMBER = re.compile(
    rf"{re.escape(DATABASE)}|{re.escape(SECRET_KEY)}"
    r"|((photos|previews)/[0-9a-f]{2}|plans|logos|issued)/[0-9a-f]{64}(-\w+\.jpg)?"
)


def back_up(store: Store, target: Path, progress: Progress) -> list[str]:
    """Returns the files that records name but that could not be found. The rest is saved all the same."""
    if target.exists():
        raise Conflict(f"{target} exists already. Choose another name.")
    with files.replacing(target) as unfinished, tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        # The database takes the first fifth of the progress.
        store.copy_to(Path(scratch) / DATABASE, lambda done, total: progress(done, 5 * total))
        copy = Store(scratch, upgrade=False)
        named = {
            path.relative_to(copy.folder).as_posix() for each in verification.kept_files(copy) for path in each.paths
        }
        copy.close()
        present = sorted(name for name in (*named, SECRET_KEY) if (store.folder / name).exists())
        with zipfile.ZipFile(unfinished, "w", strict_timestamps=False) as archive:
            archive.write(copy.folder / DATABASE, DATABASE, zipfile.ZIP_DEFLATED, compresslevel=3)
            for done, name in enumerate(present, 1):
                archive.write(store.folder / name, name)
                progress(len(present) + 4 * done, 5 * len(present))
    return sorted(named.difference(present))


def restore(source: Path, folder: Path, progress: Progress, *, keep_faulty: bool = False) -> Verdict:
    """Into an empty folder only. Unless the verdict is clean or `keep_faulty` is set, it stays empty."""
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if any(path.name != "lost+found" for path in folder.iterdir()):
        raise Conflict(f"{folder} is not empty. A restore never overwrites anything: choose an empty folder.")
    with tempfile.TemporaryDirectory(dir=folder, prefix="restoring-") as scratch:
        _unpack(source, Path(scratch), lambda done, total: progress(done, 2 * total))
        store = Store(scratch)
        verdict = verification.verify(store, progress=lambda done, total: progress(total + done, 2 * total))
        store.close()
        if keep_faulty or not verdict.faults:
            # The database goes last, and never over one that a server has made in the meantime.
            for path in sorted(store.folder.iterdir(), key=lambda path: path.name == DATABASE):
                if os.path.lexists(folder / path.name):
                    raise Conflict(f"Something else has begun to use {folder}. Choose another folder.")
                path.rename(folder / path.name)
            files.sync_folder(folder)
    return verdict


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
