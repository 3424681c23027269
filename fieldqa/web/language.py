"""The reader's language, and the filters that translate for it."""

from functools import cached_property
from typing import Any

from babel.support import NullTranslations
from flask import Flask, g, request
from flask.json.tag import JSONTag, TaggedJSONSerializer
from flask_babel import Babel, Domain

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
    return request.accept_languages.best_match(languages.names())


def language() -> str:
    if "language" not in g:
        g.language = _wanted() or languages.ENGLISH
    spoken: str = g.language
    return spoken


def translate(text: str) -> str:
    """For what is always FieldQA's own: a message, or a label that may have lost its mark."""
    if text and not isinstance(text, Message) and language() != languages.ENGLISH:
        text = Message(text)
    return languages.translated(text, language())


def said(text: str) -> str:
    """For what is sometimes a person's words. Those are never translated."""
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


class _Catalogue(Domain):  # type: ignore[misc]
    def get_translations(self) -> NullTranslations:
        return languages.translations(language())


class _Babel(Babel):  # type: ignore[misc]
    @cached_property
    def domain_instance(self) -> Domain:
        return _Catalogue()


def install(app: Flask) -> None:
    _Babel(app, locale_selector=language)
    app.jinja_env.filters.update(t=translate, said=said)
    app.jinja_env.globals.update(language=language, LANGUAGES=languages.names())
