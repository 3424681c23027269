"""Gzip for text, since the phones that need it most may reach the server with no proxy in front."""

import gzip
from functools import lru_cache

from flask import Flask, Response, request
from werkzeug.http import parse_accept_header

TEXT = ("text/html", "text/css", "text/javascript", "application/json", "application/manifest+json", "image/svg+xml")
# In bytes. A static file is packed once, and any other answer each time.
SMALLEST_STATIC, SMALLEST = 600, 2048


@lru_cache(maxsize=64)
def _static(content: bytes) -> bytes:
    return gzip.compress(content, 9)


@lru_cache(maxsize=64)
def _takes_gzip(header: str) -> bool:
    return parse_accept_header(header)["gzip"] > 0


def accepted() -> bool:
    return _takes_gzip(request.headers.get("Accept-Encoding", "")[:200])


def _compress(response: Response) -> Response:
    if response.mimetype not in TEXT or response.is_streamed:
        return response
    response.headers["Vary"] = ", ".join([*response.headers.getlist("Vary"), "Accept-Encoding"])
    content, static = response.get_data(), request.endpoint == "static"
    if len(content) < (SMALLEST_STATIC if static else SMALLEST):
        return response
    if "Content-Encoding" not in response.headers and accepted():
        response.set_data(_static(content) if static else gzip.compress(content, 3, mtime=0))
        response.headers["Content-Encoding"] = "gzip"
    return response


def install(app: Flask) -> None:
    app.after_request(_compress)
