"""A cache of installers' cards. A card is served from memory until something that it can show is written.

Every write is in the history, whichever process made it, so each request first reads the zone's mark there.
"""

import threading
from collections.abc import Iterable
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, session
from werkzeug.wrappers import Response

from fieldqa.records.storage import history
from fieldqa.records.storage.store import Store
from fieldqa.web.display.language import language
from fieldqa.web.phone import assets, compression, offline

MOST_BYTES = 32 * 1024 * 1024
MOST_PHONES = 5000
LONGEST_HEADERS = 2000
PHONE = ("HTTP_COOKIE", "HTTP_ACCEPT_LANGUAGE", "HTTP_ACCEPT_ENCODING")
KNOWN_STAMP = f"HTTP_{offline.KNOWN_STAMP.upper().replace('-', '_')}"


class Variant(NamedTuple):
    language: str
    gzip: bool


class Moment(NamedTuple):
    """All that a card depends on besides its variant."""

    zone_mark: str | None
    hour: str


class Kept(NamedTuple):
    moment: Moment
    stamp: str
    headers: list[tuple[str, str]]
    body: bytes


class CardCache:
    def __init__(self, app: Flask, store: Store) -> None:
        self.app = app
        self.draw = app.wsgi_app
        self.store = store
        self.cards: dict[tuple[str, Variant], Kept] = {}
        self.size = 0
        self.phones: dict[tuple[str, ...], Variant | None] = {}
        self.lock = threading.Lock()

    def _variant(self, environ: WSGIEnvironment) -> Variant | None:
        """Return None for someone whose card is their own: one who is signed in, or has a message waiting."""
        phone = tuple(environ.get(name, "") for name in PHONE)
        try:
            return self.phones[phone]
        except KeyError:
            pass
        variant = None
        with self.app.request_context(dict(environ)):
            if "_user_id" not in session and "_flashes" not in session:
                variant = Variant(language(), compression.accepted())
        if len(self.phones) >= MOST_PHONES:
            self.phones.clear()
        if sum(map(len, phone)) <= LONGEST_HEADERS:
            self.phones[phone] = variant
        return variant

    def _keep(self, key: tuple[str, Variant], moment: Moment, made: Response) -> None:
        if made.status_code != 200 or "Set-Cookie" in made.headers:
            return
        kept = Kept(moment, made.headers["X-FieldQA-Stamp"], made.headers.to_wsgi_list(), made.get_data())
        with self.lock:
            if key in self.cards:
                self.size -= len(self.cards.pop(key).body)
            self.cards[key] = kept
            self.size += len(kept.body)
            while self.size > MOST_BYTES:
                oldest = next(iter(self.cards))
                self.size -= len(self.cards.pop(oldest).body)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        variant = None
        if _asks_for_a_plain_card(environ):
            variant = self._variant(environ)
        if variant is None:
            return self.draw(environ, start_response)
        code = environ["PATH_INFO"].removeprefix("/q/")
        # Read before the card is drawn: if a write comes between, the card is kept under a mark that has passed.
        moment = Moment(history.zone_mark(self.store, "qr_token", code), offline.hour())
        kept = self.cards.get((code, variant))
        if kept is None or kept.moment != moment:
            made = Response.from_app(self.draw, environ, buffered=True)
            self._keep((code, variant), moment, made)
            return made(environ, start_response)
        if environ.get(KNOWN_STAMP) == kept.stamp:
            start_response("204 NO CONTENT", [("X-FieldQA", assets.version())])
            return []
        start_response("200 OK", kept.headers.copy())
        return [kept.body]


def _asks_for_a_plain_card(environ: WSGIEnvironment) -> bool:
    path = environ["PATH_INFO"]
    is_card = environ["REQUEST_METHOD"] == "GET" and path.startswith("/q/") and path.count("/") == 2
    return is_card and path.isascii() and not environ.get("QUERY_STRING") and "HTTP_X_FIELDQA_OWNER" not in environ


def install(app: Flask) -> None:
    app.wsgi_app = CardCache(app, app.extensions["store"])  # type: ignore[method-assign]
