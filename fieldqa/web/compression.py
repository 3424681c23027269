"""Gzip for text, since the phones that need it most may reach the server with no proxy in front."""

import gzip
import zlib
from functools import lru_cache

from flask import Flask, Response, request
from werkzeug.http import parse_accept_header

TEXT = ("text/html", "text/css", "text/javascript", "application/json", "application/manifest+json", "image/svg+xml")
SMALLEST = 600
AS_GZIP = 16


@lru_cache(maxsize=64)
def _static(content: bytes) -> bytes:
    return gzip.compress(content, 9)


def _quickly(content: bytes) -> bytes:
    """With tables no larger than the content needs. Clearing zlib's own takes longer than packing a short answer."""
    bits = min(len(content).bit_length(), zlib.MAX_WBITS)
    packer = zlib.compressobj(3, wbits=AS_GZIP + bits, memLevel=bits - 7)
    return packer.compress(content) + packer.flush()


@lru_cache(maxsize=64)
def _takes_gzip(header: str) -> bool:
    return parse_accept_header(header)["gzip"] > 0


def accepted() -> bool:
    return _takes_gzip(request.headers.get("Accept-Encoding", "")[:200])


def _compress(response: Response) -> Response:
    if response.mimetype not in TEXT or response.is_streamed:
        return response
    response.headers["Vary"] = ", ".join([*response.headers.getlist("Vary"), "Accept-Encoding"])
    if "Content-Encoding" not in response.headers and len(content := response.get_data()) >= SMALLEST and accepted():
        response.set_data(_static(content) if request.endpoint == "static" else _quickly(content))
        response.headers["Content-Encoding"] = "gzip"
    return response


def install(app: Flask) -> None:
    app.after_request(_compress)
