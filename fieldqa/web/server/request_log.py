"""A line for each request, and no secret in any line: a QR code or a one-time link is part of an address."""

import atexit
import logging
import re
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask.logging import default_handler

log = logging.getLogger("fieldqa.requests")
SECRET = re.compile(r"(/(?:q|join|setup|demo)/+|\bcode=)[^\s/&]+", re.IGNORECASE)
TIME = "%Y-%m-%dT%H:%M:%S%z"


def _redacted(text: str) -> str:
    return SECRET.sub(r"\1-", text)


class Redacting(logging.Formatter):
    """Flask and waitress name the path in their own errors, so this works on the finished line."""

    def format(self, record: logging.LogRecord) -> str:
        return _redacted(super().format(record))


class Batched:
    """Standard error, written five times a second. A write for each line would cost more than sending a card does."""

    def __init__(self) -> None:
        self.lines: deque[str] = deque(maxlen=100_000)
        self._turn = threading.Lock()
        threading.Thread(target=self._work, name="log", daemon=True).start()
        atexit.register(self._drain)

    def write(self, line: str) -> None:
        self.lines.append(line)

    def _work(self) -> None:
        while True:
            time.sleep(0.2)
            self._drain()

    def _drain(self) -> None:
        # A log on a full disk must not stop the server.
        with self._turn, suppress(OSError):
            if batch := "".join(self.lines.popleft() for _ in range(len(self.lines))):
                print(batch, end="", file=sys.stderr, flush=True)


def to_standard_error() -> Batched:
    stream = Batched()
    handler = logging.StreamHandler(stream)
    handler.setFormatter(Redacting("%(asctime)s %(levelname)s %(message)s", TIME))
    logging.basicConfig(handlers=[handler], force=True)
    logging.getLogger("fieldqa").removeHandler(default_handler)
    logging.getLogger("fieldqa").setLevel(logging.INFO)
    # It warns whenever a request has to wait for a thread.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return stream


class RequestLog:
    """Address, method, path, status and time. Never the query, a header or a body.

    The line goes straight to the stream: through `logging` it would be much of the cost of a kept card.
    """

    def __init__(self, app: WSGIApplication, stream: Batched) -> None:
        self.app, self.stream = app, stream

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began = time.perf_counter()

        def start(status: str, *rest: Any) -> Callable[[bytes], object]:
            ms = 1000 * (time.perf_counter() - began)
            path = _redacted(quote(environ["PATH_INFO"][:300], encoding="latin-1"))
            asked = f"{environ['REMOTE_ADDR']} {environ['REQUEST_METHOD']} {path}"
            self.stream.write(f"{time.strftime(TIME)} INFO {asked} {status[:3]} {ms:.0f} ms\n")
            return start_response(status, *rest)

        return self.app(environ, start)
