"""A line for each request, and no secret in any line: a QR code or a one-time link is part of an address."""

import logging
import re
import time
from collections.abc import Callable, Iterable
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask.logging import default_handler

log = logging.getLogger("fieldqa.requests")
SECRET = re.compile(r"(/(?:q|join|setup|demo)/+|\bcode=)[^\s/&]+", re.IGNORECASE)


class Redacting(logging.Formatter):
    """Flask and waitress name the path in their own errors, so this works on the finished line."""

    def format(self, record: logging.LogRecord) -> str:
        return SECRET.sub(r"\1-", super().format(record))


def to_standard_error() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Redacting("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    logging.basicConfig(handlers=[handler], force=True)
    logging.getLogger("fieldqa").removeHandler(default_handler)
    logging.getLogger("fieldqa").setLevel(logging.INFO)
    # It warns whenever a request has to wait for a thread.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)


class RequestLog:
    """Address, method, path, status and time. Never the query, a header or a body."""

    def __init__(self, app: WSGIApplication) -> None:
        self.app = app

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        began = time.perf_counter()

        def start(status: str, *rest: Any) -> Callable[[bytes], object]:
            path, ms = quote(environ["PATH_INFO"][:300], encoding="latin-1"), 1000 * (time.perf_counter() - began)
            log.info("%s %s %s %s %.0f ms", environ["REMOTE_ADDR"], environ["REQUEST_METHOD"], path, status[:3], ms)
            return start_response(status, *rest)

        return self.app(environ, start)
