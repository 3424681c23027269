"""Installers' cards, kept as they were sent for as long as nothing that they show is written.

Every write is in the history, whichever process made it, so each request first reads what is new there.
"""

import threading
from collections.abc import Iterable
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIEnvironment

from flask import Flask, session
from werkzeug.wrappers import Response

from fieldqa.records.storage.store import Store
from fieldqa.web import compression
from fieldqa.web.language import language

MOST_BYTES = 32 * 1024 * 1024
MOST_PHONES, LONGEST_HEADERS = 5000, 2000
PHONE = ("HTTP_COOKIE", "HTTP_ACCEPT_LANGUAGE", "HTTP_ACCEPT_ENCODING")
# The zone whose card a write changes, or the project: a proven cartridge shows on other cards, with its zone's name.
WRITTEN = """SELECT max(seq) AS seq, CASE
        WHEN kind = 'test_fastenings' OR zone_id IS NULL THEN project_id
        WHEN kind = 'zones' AND (changed LIKE '%"name"%' OR changed LIKE '%"voided_at"%') THEN project_id
        ELSE zone_id END AS place
    FROM history WHERE seq > ? AND seq <= ? GROUP BY 2"""


class Variant(NamedTuple):
    language: str
    gzip: bool


class Kept(NamedTuple):
    # The last history row before it was drawn.
    seq: int
    zone_id: str
    project_id: str
    headers: list[tuple[str, str]]
    body: bytes


class CardCache:
    def __init__(self, app: Flask, store: Store) -> None:
        self.app, self.draw, self.store = app, app.wsgi_app, store
        self.cards: dict[tuple[str, Variant], Kept] = {}
        self.size = 0
        self.phones: dict[tuple[str, ...], Variant | None] = {}
        # The last history row that has been read, and the last that changed each zone and project.
        self.seen = self._head()
        self.changed: dict[str, int] = {}
        self.lock = threading.Lock()

    def _head(self) -> int:
        return int(self.store.value("SELECT max(seq) FROM history") or 0)

    def _catch_up(self) -> int:
        head = self._head()
        if head > self.seen:
            with self.lock:
                for row in self.store.all(WRITTEN, self.seen, head):
                    self.changed[row["place"]] = row["seq"]
                self.seen = max(self.seen, head)
        return head

    def _variant(self, environ: WSGIEnvironment) -> Variant | None:
        """None for someone whose card is their own: one who is signed in, or has a message waiting."""
        phone = tuple(environ.get(name, "") for name in PHONE)
        try:
            return self.phones[phone]
        except KeyError:
            with self.app.request_context(dict(environ)):
                is_personal = "_user_id" in session or "_flashes" in session
                variant = None if is_personal else Variant(language(), compression.accepted())
        if len(self.phones) >= MOST_PHONES:
            self.phones.clear()
        if sum(map(len, phone)) <= LONGEST_HEADERS:
            self.phones[phone] = variant
        return variant

    def _is_current(self, kept: Kept) -> bool:
        return kept.seq >= max(self.changed.get(kept.zone_id, 0), self.changed.get(kept.project_id, 0))

    def _keep(self, key: tuple[str, Variant], seq: int, made: Response) -> None:
        zone = self.store.one("SELECT id, project_id FROM zones WHERE qr_token = ?", key[0].removeprefix("/q/"))
        if zone is None or made.status_code != 200 or "Set-Cookie" in made.headers:
            return
        kept = Kept(seq, zone["id"], zone["project_id"], made.headers.to_wsgi_list(), made.get_data())
        with self.lock:
            if key in self.cards:
                self.size -= len(self.cards.pop(key).body)
            self.cards[key] = kept
            self.size += len(kept.body)
            while self.size > MOST_BYTES:
                self.size -= len(self.cards.pop(next(iter(self.cards))).body)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        variant = self._variant(environ) if _asks_for_a_plain_card(environ) else None
        if variant is None:
            return self.draw(environ, start_response)
        # Read before the card is drawn: if a write comes between, the card is kept under a number that has passed.
        seq, key = self._catch_up(), (environ["PATH_INFO"], variant)
        kept = self.cards.get(key)
        if kept and self._is_current(kept):
            start_response("200 OK", kept.headers.copy())
            return [kept.body]
        made = Response.from_app(self.draw, environ, buffered=True)
        self._keep(key, seq, made)
        return made(environ, start_response)


def _asks_for_a_plain_card(environ: WSGIEnvironment) -> bool:
    path = environ["PATH_INFO"]
    is_card = environ["REQUEST_METHOD"] == "GET" and path.startswith("/q/") and path.count("/") == 2
    return is_card and path.isascii() and not environ.get("QUERY_STRING") and "HTTP_X_FIELDQA_OWNER" not in environ


def install(app: Flask) -> None:
    app.wsgi_app = CardCache(app, app.extensions["store"])  # type: ignore[method-assign]
