"""Short requests take turns.

Python runs one thread at a time, and changes threads at each call to SQLite. With eight requests under way, those
changes cost a tenth of the time. A turn ends early at a commit, so that nobody else waits for the disk.
"""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

from fieldqa.web import batches

# A request that takes longer goes on beside the others.
TURN_S = 0.02


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._ends = 0.0
        self._holder: int | None = None

    @contextmanager
    def take(self) -> Iterator[None]:
        with self._changed:
            while (left := self._ends - time.monotonic()) > 0:
                self._changed.wait(left)
            self._ends = time.monotonic() + TURN_S
            self._holder = threading.get_ident()
        try:
            yield
        finally:
            self.give_up()

    def give_up(self) -> None:
        """Ends the turn if it is this thread's."""
        with self._changed:
            if self._holder == threading.get_ident():
                self._ends, self._holder = 0.0, None
                self._changed.notify()


def install(app: Flask) -> None:
    turns, serve = Turns(), app.wsgi_app
    app.extensions["store"].before_commit = turns.give_up

    def in_turn(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if batches.IN_BATCH in environ:  # It holds the database, for which the turn's holder may be waiting.
            return serve(environ, start_response)
        with turns.take():
            return serve(environ, start_response)

    app.wsgi_app = in_turn  # type: ignore[method-assign]
