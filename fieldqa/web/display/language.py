"""The reader's language, and the filters that translate for it."""

from functools import lru_cache
from typing import Any

from flask import Flask, g, request
from flask.json.tag import JSONTag, TaggedJSONSerializer
from markupsafe import Markup
from werkzeug.datastructures import LanguageAccept
from werkzeug.http import parse_accept_header

from fieldqa.documents import languages
from fieldqa.engine.text import Message
from fieldqa.records.storage import sentences

COOKIE = "language"


def _wanted() -> str | None:
    if request.path.startswith("/api/"):
        return None  # The API speaks English, whatever library calls it.
    chosen = request.cookies.get(COOKIE)
    if chosen in languages.names():
        return chosen
    return _best(request.headers.get("Accept-Language", "")[:200], tuple(languages.names()))


@lru_cache(maxsize=256)
def _best(header: str, offered: tuple[str, ...]) -> str | None:
    return parse_accept_header(header, LanguageAccept).best_match(offered)


def language() -> str:
    spoken: str | None = g.get("language")
    if spoken is None:
        spoken = g.language = _wanted() or languages.ENGLISH
    return spoken


def translate(text: str) -> str:
    """Translate text that is always FieldQA's own, even if it is a plain string and no message."""
    if text and not isinstance(text, Message) and language() != languages.ENGLISH:
        text = Message(text)
    return languages.translated(text, language())


def said(text: str) -> str:
    """Translate text only if it is a message. A plain string may be a person's own words."""
    return languages.translated(text, language())


class _MessageTag(JSONTag):
    """Keeps a flashed message's template in the session."""

    key = " msg"

    def check(self, value: Any) -> bool:
        return isinstance(value, Message)

    def to_json(self, value: Message) -> Any:
        return [value, sentences.packed(value)]

    def to_python(self, value: Any) -> str:
        return sentences.unpacked(*value)


def session_serializer() -> TaggedJSONSerializer:
    serializer = TaggedJSONSerializer()
    serializer.register(_MessageTag, index=0)
    return serializer


def _gettext(template: str, **values: object) -> Markup:
    """Translate a template's own words, and escape the values that go into them."""
    if not values:
        return _fixed_words(template, language())
    return Markup(languages.translations(language()).gettext(template)) % values


@lru_cache(maxsize=4096)
def _fixed_words(template: str, code: str) -> Markup:
    return Markup(languages.translations(code).gettext(template)) % {}


def _ngettext(one: str, many: str, count: int) -> Markup:
    return Markup(languages.translations(language()).ngettext(one, many, count)) % {"num": count}


def install(app: Flask) -> None:
    app.jinja_env.filters.update(t=translate, said=said)
    app.jinja_env.globals.update(_=_gettext, ngettext=_ngettext, language=language, LANGUAGES=languages.names())
