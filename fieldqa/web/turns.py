"""Short requests take turns.

Python runs one thread at a time, and changes threads at each call to SQLite. With eight requests under way, those
changes cost a tenth of the time.
"""

import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask

# A request that takes longer goes on beside the others.
TURN_S = 0.02


class Turns:
    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._ends = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        with self._changed:
            while (left := self._ends - time.monotonic()) > 0:
                self._changed.wait(left)
            mine = self._ends = time.monotonic() + TURN_S
        try:
            yield
        finally:
            with self._changed:
                if self._ends == mine:
                    self._ends = 0.0
                    self._changed.notify()


def install(app: Flask) -> None:
    turns, serve = Turns(), app.wsgi_app

    def in_turn(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with turns.take():
            return serve(environ, start_response)

    app.wsgi_app = in_turn  # type: ignore[method-assign]
