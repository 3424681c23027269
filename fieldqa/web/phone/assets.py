"""Static files, under a path that changes with their content so that browsers may keep them for good."""

import base64
import hashlib
import re
from functools import cache
from typing import NamedTuple

from flask import Flask, Response, abort, g, jsonify
from markupsafe import Markup

from fieldqa.resources import folder

MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml", ".png": "image/png"}
# Comments that have their lines to themselves.
COMMENTS = re.compile(r"^ *(//.*|/\*.*\*/)\n", re.MULTILINE)


@cache
def contents() -> dict[str, bytes]:
    """Return each static file by its path within the folder, such as `outbox/db.js`."""
    root = folder("static")
    paths = sorted(path for path in root.rglob("*") if path.suffix in MEDIA_TYPES)
    return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}


@cache
def version() -> str:
    """Return one digest for all the files, so that modules can import each other by relative path."""
    return hashlib.sha256(b"".join(name.encode() + content for name, content in contents().items())).hexdigest()[:10]


def url(name: str) -> str:
    if name not in contents():
        raise LookupError(f"static/{name} does not exist")
    return f"/static/{version()}/{name}"


class Inlined(NamedTuple):
    text: Markup
    # The source that lets it through the Content-Security-Policy.
    source: str


@cache
def _inlined(content: bytes) -> Inlined:
    text = COMMENTS.sub("", content.decode())
    digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
    return Inlined(Markup(text), f"'sha256-{digest}'")


def inline(name: str) -> Markup:
    """Return a style sheet or a script for the page to hold, which spares the phone a round trip."""
    inlined = _inlined(contents()[name])
    directive = "style-src" if name.endswith(".css") else "script-src"
    g.setdefault("inline_sources", {})[directive] = inlined.source
    return inlined.text


def _files() -> Response:
    """List the files that a phone must have before it keeps a page of this release."""
    return jsonify([url(name) for name in contents() if not name.endswith(".png") and name != "sw.js"])


def _serve(digest: str, name: str) -> Response:
    current = digest == version()
    # With another release's scripts a form might lose its record. With none it is a plain form.
    if name.endswith((".js", ".json")) and not current:
        abort(404)
    if name == "files.json":
        return _files()
    if name not in contents():
        abort(404)
    response = Response(contents()[name], mimetype=MEDIA_TYPES[name[name.rindex(".") :]])
    if current:
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
    return response


def install(app: Flask) -> None:
    app.add_url_rule("/static/<digest>/<path:name>", "static", _serve)
    app.jinja_env.globals.update(asset=url, inline=inline)
