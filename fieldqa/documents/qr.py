"""QR codes."""

import io
from typing import Any
from urllib.parse import urlsplit

import qrcode


def _code(url: str) -> Any:
    # A quarter of the code may be dirty or torn.
    code = qrcode.QRCode(error_correction=qrcode.ERROR_CORRECT_Q, box_size=12, border=4)
    code.add_data(url)
    code.make(fit=True)
    return code


def png(url: str) -> bytes:
    out = io.BytesIO()
    _code(url).make_image().save(out)
    return out.getvalue()


def modules(url: str) -> list[list[bool]]:
    """Dark or light, row by row, with the quiet border."""
    matrix: list[list[bool]] = _code(url).get_matrix()
    return matrix


def for_terminal(url: str) -> str:
    out = io.StringIO()
    _code(url).print_ascii(out, invert=True)
    return out.getvalue()


def is_local(url: str) -> bool:
    """Whether the address works only on the server's own machine."""
    host = urlsplit(url).hostname or ""
    return host in ("localhost", "::1", "0.0.0.0") or host.startswith("127.") or host.endswith(".localhost")
