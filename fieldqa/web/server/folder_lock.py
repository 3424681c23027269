"""The lock that gives a data folder to one server at a time. Other commands do not ask for it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from fieldqa.records.errors import Conflict

LOCK_FILE = "server.lock"
# Two servers that start at the same moment could otherwise both be refused.
TIMEOUT_S = 0.5


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or raise `Conflict` if another server has it.

    The lock is an exclusive transaction on an empty SQLite file, which works on every system. The operating system
    releases it when the process ends, however that happens, and no child process inherits it.
    """
    folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    path = folder / LOCK_FILE
    # SQLite would open such a file for reading, and take no exclusive lock.
    if path.exists() and not os.access(path, os.W_OK):
        raise Conflict(f"This user may not write to {path}. Run the server as the user who owns the data.")
    with closing(sqlite3.connect(path, timeout=TIMEOUT_S, isolation_level=None)) as lock:
        try:
            # With no journal nothing is written, so a server still starts on a full disk.
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise
            raise Conflict(
                f"Another FieldQA server is using {folder}. Two would send each e-mail twice and delete each other's "
                "reports. Stop that one first, or give this one another folder with --data."
            ) from None
        yield
