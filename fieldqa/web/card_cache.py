"""Installers' cards, kept as they were sent until anything at all is written. So a kept card is never out of date."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from flask import Flask
from werkzeug.wrappers import Response

from fieldqa.records.storage.store import Store

# All of a request that a card depends on.
KEY = (
    "PATH_INFO",
    "QUERY_STRING",
    "HTTP_COOKIE",
    "HTTP_ACCEPT_LANGUAGE",
    "HTTP_ACCEPT_ENCODING",
    "HTTP_X_FIELDQA_BACKGROUND",
    "HTTP_X_FIELDQA_OWNER",
)
MOST, LONGEST_KEY = 300, 4000


class CardCache:
    def __init__(self, app: WSGIApplication, store: Store) -> None:
        self.app, self.store = app, store
        self.cards: dict[tuple[str, ...], tuple[int, list[tuple[str, str]], bytes]] = {}

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ["PATH_INFO"]
        if environ["REQUEST_METHOD"] != "GET" or not path.startswith("/q/") or path.count("/") != 2:
            return self.app(environ, start_response)
        key = tuple(environ.get(name, "") for name in KEY)
        # Read before the card is made: if a write comes between, the card is kept under a number that has passed.
        seq = self.store.value("SELECT max(seq) FROM history")
        if (kept := self.cards.get(key)) and kept[0] == seq:
            start_response("200 OK", kept[1].copy())
            return [kept[2]]
        made = Response.from_app(self.app, environ, buffered=True)
        personal = "Set-Cookie" in made.headers or "X-FieldQA-User" in made.headers
        if made.status_code == 200 and not personal and sum(map(len, key)) < LONGEST_KEY:
            if len(self.cards) >= MOST:
                self.cards.clear()
            self.cards[key] = (seq, made.headers.to_wsgi_list(), made.get_data())
        return made(environ, start_response)


def install(app: Flask) -> None:
    app.wsgi_app = CardCache(app.wsgi_app, app.extensions["store"])  # type: ignore[method-assign]
