"""A temporary file for content whose length must be known before it is sent."""

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

PIECE = 64 * 1024
# This much stays in memory, so a short download still works on a full disk.
MOST_IN_MEMORY = 256 * 1024


class Span(NamedTuple):
    """Where some content lies in a spool, in bytes."""

    start: int
    length: int


class Spool:
    """Its file has no name, so nothing is left behind if the process is killed."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(MOST_IN_MEMORY)  # noqa: SIM115

    def add(self, content: Iterable[bytes]) -> Span:
        """Write all of `content` after what is there. A full disk raises its `OSError` here, and not in `read`."""
        start = self._file.seek(0, os.SEEK_END)
        for piece in content:
            self._file.write(piece)
        self._file.flush()
        return Span(start, self._file.tell() - start)

    def read(self, span: Span) -> Iterator[bytes]:
        end = span.start + span.length
        for position in range(span.start, end, PIECE):
            self._file.seek(position)
            yield self._file.read(min(PIECE, end - position))

    def close(self) -> None:
        # Closing a file writes what is left of it, which fails on a full disk.
        with suppress(OSError):
            self._file.close()
