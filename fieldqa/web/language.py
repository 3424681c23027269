"""English and Spanish. Records keep their sentences in English, and are translated here as they are shown."""

import io
import re
from functools import cache, cached_property, lru_cache
from string import Formatter

from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations
from flask import Flask, g, request
from flask_babel import Babel, Domain

from fieldqa.resources import PACKAGE

LANGUAGES = {"en": "English", "es": "Español"}
COOKIE = "language"
# Values that are FieldQA's own sentences or labels. Any other value may be someone's words, and is left alone.
NESTED = frozenset({"change", "check", "label", "message", "reason", "role"})


def language() -> str:
    if "language" not in g:
        chosen = request.cookies.get(COOKIE)
        # The API speaks English, whatever library calls it.
        wanted = (
            None
            if request.path.startswith("/api/")
            else chosen
            if chosen in LANGUAGES
            else request.accept_languages.best_match(LANGUAGES)
        )
        g.language = wanted or "en"
    spoken: str = g.language
    return spoken


@cache
def _translations(code: str) -> NullTranslations:
    """Compiled from the .po file on first use, so that there is no build step."""
    if code == "en":
        return NullTranslations()
    compiled = io.BytesIO()
    with (PACKAGE / "translations" / f"{code}.po").open("rb") as file:
        write_mo(compiled, read_po(file))
    compiled.seek(0)
    return Translations(compiled)


@cache
def _patterns(code: str) -> list[tuple[re.Pattern[str], str, int]]:
    """For each sentence with {values}: what matches it once filled in, its translation, and its count of letters."""
    patterns = []
    for english, translated in vars(_translations(code))["_catalog"].items():
        if "{" in english:
            parts, seen = [], set()
            for words, name, _, _ in Formatter().parse(english):
                parts += [re.escape(words), "" if not name else f"(?P={name})" if name in seen else f"(?P<{name}>.*?)"]
                seen.add(name)
            letters = len(re.sub(r"\{\w+}|\W", "", english))
            patterns.append((re.compile("".join(parts), re.DOTALL), translated, letters))
    return sorted(patterns, key=lambda pattern: -pattern[2])


@lru_cache(maxsize=2048)
def _translated(text: str, code: str) -> str:
    exact = _translations(code).gettext(text)
    if exact != text:
        return exact
    for pattern, translated, letters in _patterns(code):
        if found := pattern.fullmatch(text):
            values = found.groupdict()
            inner = {name: _translated(value, code) for name, value in values.items() if name in NESTED and value}
            # A pattern that is all values would match anything, so its parts must be known sentences.
            if letters or inner.items() - values.items():
                return translated.format(**values | inner)
    return text


def translate(text: str) -> str:
    """A sentence that the engine or the records made, in the reader's language."""
    return _translated(str(text), language()) if text and language() != "en" and len(text) < 600 else text


class _Catalogue(Domain):  # type: ignore[misc]
    def get_translations(self) -> NullTranslations:
        return _translations(language())


class _Babel(Babel):  # type: ignore[misc]
    @cached_property
    def domain_instance(self) -> Domain:
        return _Catalogue()


def install(app: Flask) -> None:
    _Babel(app, locale_selector=language)
    app.jinja_env.filters["t"] = translate
    app.jinja_env.globals.update(language=language, LANGUAGES=LANGUAGES)
