"""What the service worker needs to know about each answer, as headers."""

import secrets
from urllib.parse import quote

from flask import Flask, Response, current_app, g, request, url_for

from fieldqa.records.release.requirements import UNSETTLED
from fieldqa.records.storage.rows import Zone
from fieldqa.web import assets
from fieldqa.web.context import store
from fieldqa.web.language import language

FINDINGS = f"""SELECT total(number) || '.' || count(nullif(status, 'open')) FROM findings
               WHERE zone_id = ? AND {UNSETTLED}"""


def keep(zone: Zone | None = None, *, title: str | None = None, also: list[str] | None = None) -> None:
    """Let phones keep this page. With a `title` it is listed there; `also` are pages to keep along with it."""
    g.keep, g.keep_zone, g.keep_title, g.keep_also = request.method in ("GET", "HEAD"), zone, title, also or []


def revision() -> str:
    zone = g.get("keep_zone")
    return str(zone["revision"] or "") if zone else ""


def stamp() -> str:
    """Changes whenever a kept page would: the release, the reader, the language, the revision and the findings."""
    if "stamp" not in g:
        user_id = g.actor.user_id if "actor" in g else None
        g.stamp = f"{assets.version()}/{user_id or ''}/{language()}/{revision()}"
        if zone := g.get("keep_zone"):
            g.stamp += f".{store().value(FINDINGS, zone['id'])}"
    made: str = g.stamp
    return made


def pages_to_keep() -> list[str]:
    return [
        *([request.path] if g.get("keep") and not request.args else []),
        *g.get("keep_also", []),
        url_for("phone.show"),
    ]


def _add_headers(response: Response) -> Response:
    add = response.headers.add
    # Tells FieldQA's answers from a Wi-Fi portal's, and names the static files that a page uses.
    add("X-FieldQA", assets.version())
    # When this changes, the server may have been restored, and phones ask whether it still has what they sent.
    add("X-FieldQA-Run", current_app.extensions["run"])
    actor = g.get("actor")
    if actor and actor.user_id:
        add("X-FieldQA-User", actor.user_id)
    if number := revision():
        add("X-FieldQA-Revision", number)
    if g.get("keep") and request.args.keys() <= {"recheck", "plan", "size", "code"}:
        # Not "X-FieldQA-Keep": the worker that knows that name keeps a page without its files.
        add("X-FieldQA-Stamp", stamp())
        if g.keep_title:
            add("X-FieldQA-Title", quote(g.keep_title))
    return response


def install(app: Flask) -> None:
    app.extensions["run"] = secrets.token_hex(4)
    app.after_request(_add_headers)
    app.jinja_env.globals.update(offline_stamp=stamp, offline_revision=revision, pages_to_keep=pages_to_keep)
