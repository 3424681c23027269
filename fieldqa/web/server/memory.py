"""Giving freed memory back to the system, so that the decoder finds room beside the server.

The C library of most Linux systems keeps what each thread once needed. Elsewhere this does nothing.
The limit of 2 GB depends on it: after costly schedules the server would keep 750 MB, and a decoder can take 1,300 MB.
"""

import ctypes
import gc
import mmap
from pathlib import Path

STATM = Path("/proc/self/statm")
GROWTH = 32 * 1024 * 1024
# For glibc's mallopt.
M_MMAP_THRESHOLD, M_ARENA_MAX = -3, -8


def _glibc() -> ctypes.CDLL | None:
    if not STATM.exists():
        return None
    library = ctypes.CDLL(None)
    return library if hasattr(library, "malloc_trim") else None


def _resident() -> int:
    return int(STATM.read_text().split()[1]) * mmap.PAGESIZE


class Trimmer:
    """Gives freed memory back to the system. Create it before any thread starts."""

    def __init__(self) -> None:
        self.library = _glibc()
        self.least, self.owed = 0, False
        if self.library:
            self.library.mallopt(M_ARENA_MAX, 1)
            self.library.mallopt(M_MMAP_THRESHOLD, 1024 * 1024)

    def trim_if_grown(self, *, idle: bool) -> None:
        """Give freed memory back if the process has grown, and once more when the work that made it grow has ended."""
        if not self.library:
            return
        resident = _resident()
        self.least = min(self.least, resident)
        if resident > self.least + GROWTH or (idle and self.owed):
            # A refusal's traceback keeps the whole request alive in a cycle.
            gc.collect()
            self.library.malloc_trim(0)
            self.least, self.owed = _resident(), not idle
