"""Inspections that arrive together are saved one after another by one thread, and share a commit.

No answer goes out before that commit is on disk. If it fails, no answer of the batch is sent, and each of its requests
is served again by itself. That is harmless, as is any resend of a record.
"""

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from flask import request

from fieldqa.records.storage.store import Store

log = logging.getLogger(__name__)
# In the environment of a request that is part of a batch.
IN_BATCH = "fieldqa.in_batch"
# No request joins a batch that is older. Every other write waits meanwhile.
BATCH_S = 0.05


class _Leaving(BaseException):
    """No `Exception`, so that Flask makes no answer of it."""


def leave() -> None:
    """For a request about to do what is slow, or what a rollback cannot undo. It is served again by itself."""
    if IN_BATCH in request.environ:
        raise _Leaving


class Batcher:
    """A task for a pool of one thread. `serve_alone` takes the connections that it does not answer."""

    def __init__(self, store: Store, serve_alone: Callable[[Any], None]) -> None:
        self.store, self.serve_alone = store, serve_alone
        self.waiting: deque[Any] = deque()
        self._answering_thread: int | None = None

    def service(self) -> None:
        if not self.waiting:
            return
        batch = [self.waiting.popleft()]
        wake_main_loop = batch[0].server.pull_trigger
        try:
            # What undoes a refused request would otherwise need room in the temporary folder.
            self.store.connection.execute("PRAGMA temp_store = MEMORY")
            with self.store.writing():
                self._fill(batch)
                # It reads the next requests while this thread waits for the disk.
                wake_main_loop()
        except Exception as error:
            log.warning("A batch of %d was not saved, so each is tried again by itself: %s", len(batch), error)
            for channel in batch:
                channel.requests[0].answer = None
        self._answer(batch)
        if not self.waiting:
            wake_main_loop()

    def _fill(self, batch: list[Any]) -> None:
        """Runs the batch's one request, and then adds and runs those that wait."""
        ends = time.monotonic() + BATCH_S
        while True:
            with suppress(_Leaving):
                batch[-1].prepare_answer({IN_BATCH: True})
            if not self.waiting or time.monotonic() >= ends:
                return
            batch.append(self.waiting.popleft())

    def _answer(self, batch: list[Any]) -> None:
        self._answering_thread = threading.get_ident()
        try:
            for channel in batch:
                if channel.requests[0].answer:
                    channel.service()
                else:
                    self.serve_alone(channel)
        finally:
            self._answering_thread = None

    def unless_answering(self, wake_main_loop: Callable[[], None]) -> None:
        """Waitress wakes its main loop after each answer, to look over every connection. Once a batch is enough."""
        if self._answering_thread != threading.get_ident():
            wake_main_loop()

    def cancel(self) -> None:
        while self.waiting:
            self.waiting.popleft().cancel()
