"""What a phone needs in order to keep a page, and to learn that an open page is out of date.

Both rest on the page's stamp, which changes whenever the page could. It costs one query, so a phone can ask often.
"""

import hashlib
import secrets
from urllib.parse import quote

from flask import Flask, Response, abort, current_app, g, request, url_for

from fieldqa.records.storage import history
from fieldqa.records.storage.rows import Zone
from fieldqa.records.storage.store import now
from fieldqa.web.context import store
from fieldqa.web.display.language import language
from fieldqa.web.phone import assets

# An open page sends its stamp in this header, and gets 204 if that is still the stamp.
KNOWN_STAMP = "X-FieldQA-Known"


def hour() -> str:
    """Return the present hour in UTC. What depends on the clock alone, such as the age of news, moves on with it."""
    return now()[:13]


def keep(zone: Zone | None = None, *, title: str | None = None, also: list[str] | None = None) -> None:
    """Let phones keep this page. With a `title` it is listed there; `also` are pages to keep along with it."""
    g.keep = request.method in ("GET", "HEAD")
    g.keep_zone = zone
    g.keep_title = title
    g.keep_also = also or []


def follow() -> None:
    """Make this page follow the server while it is open. Call it after the check of access and before any other work.

    If the page that asks is up to date, this ends the request.
    """
    if "zone_mark" not in g:
        return
    g.follows = True
    if request.headers.get(KNOWN_STAMP) == stamp():
        abort(Response(status=204))


def _is_for_phones() -> bool:
    """Return whether the page is kept or followed. No other page, such as a refusal, reveals the latest write."""
    return bool(g.get("follows") or g.get("keep"))


def revision() -> str:
    zone = g.get("keep_zone")
    if zone and zone["revision"]:
        return str(zone["revision"])
    return ""


def stamp() -> str:
    """Return the release, the reader and the language, and for a zone's page also its latest write and the hour."""
    user_id = g.actor.user_id if "actor" in g else None
    made = f"{assets.version()}/{user_id or ''}/{language()}/"
    if "zone_mark" in g and _is_for_phones():
        made += f"{g.zone_mark}.{g.hour}"
    return made


def last_write() -> str | None:
    """Return the number of the history row up to which this page shows every record."""
    mark: str | None = g.get("zone_mark") or g.get("project_mark")
    if mark is None:
        return None
    return mark.partition("-")[0]


def digest(html: str) -> str:
    """Return a short digest of one part of a page, by which an open page knows whether to replace that part."""
    return hashlib.blake2s(html.encode(), digest_size=6).hexdigest()


def pages_to_keep() -> list[str]:
    pages = [*g.get("keep_also", []), url_for("phone.show")]
    if g.get("keep") and not request.args:
        pages.insert(0, request.path)
    return pages


def _note_the_latest_write() -> None:
    """Read the mark before the page's data. If a write comes between, the page is asked for again."""
    names = request.view_args
    if not names or request.method not in ("GET", "HEAD") or request.blueprint == "api":
        return
    g.hour = hour()
    if "token" in names:
        g.zone_mark = history.zone_mark(store(), "qr_token", names["token"])
    elif "zone_id" in names:
        g.zone_mark = history.zone_mark(store(), "id", names["zone_id"])
    elif "project_id" in names:
        g.project_mark = history.mark(store())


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


def page_attributes() -> dict[str, str | None]:
    """Return what the phone's scripts need to know of the page, as attributes of its root element."""
    zone = g.get("keep_zone")
    attributes = {
        "data-stamp": stamp(),
        "data-revision": revision() or None,
        "data-zone": zone["id"] if zone else None,
    }
    if _is_for_phones():
        attributes["data-last-write"] = last_write()
    if g.get("follows"):
        attributes["data-follows"] = ""
    if request.endpoint == "card.show" and g.get("keep"):
        attributes["data-card"] = g.code
    return attributes


def install(app: Flask) -> None:
    app.extensions["run"] = secrets.token_hex(4)
    app.before_request(_note_the_latest_write)
    app.after_request(_add_headers)
    app.jinja_env.filters["digest"] = digest
    app.jinja_env.globals.update(page_attributes=page_attributes, pages_to_keep=pages_to_keep)
