"""The languages, which are English and one for each file in `translations/`, and messages in any of them."""

import io
import re
from functools import cache, lru_cache
from string import Formatter
from typing import NamedTuple

from babel import Locale
from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from babel.support import NullTranslations, Translations

from fieldqa.engine.text import Message, OldMessage
from fieldqa.resources import PACKAGE

FOLDER = PACKAGE / "translations"
ENGLISH = "en"
# In a sentence that was stored without its template: the values that are sentences too, and those that are numbers.
NESTED = frozenset({"change", "check", "label", "message", "reason", "role"})
NUMBERS = frozenset({"count", "counted", "number", "required"})
# A fragment with fewer letters, such as "{first} or {last}", would match people's own words.
TELLING_LETTERS = 12
LONGEST_OLD = 600


@cache
def names() -> dict[str, str]:
    """By code, each in its own language."""
    codes = [ENGLISH, *sorted(path.stem for path in FOLDER.glob("*.po"))]
    return {code: str(Locale.parse(code).display_name).capitalize() for code in codes}


def _catalog(code: str) -> Catalog:
    """With its obsolete entries, which are the earlier wordings that stored records still have."""
    with (FOLDER / f"{code}.po").open("rb") as file:
        catalog = read_po(file, locale=code)
    for message in catalog.obsolete.values():
        if message.id not in catalog:
            catalog.add(message.id, message.string)
    return catalog


@cache
def translations(code: str) -> NullTranslations:
    """Compiled on first use, so that there is no build step."""
    if code == ENGLISH:
        return NullTranslations()
    compiled = io.BytesIO()
    write_mo(compiled, _catalog(code))
    compiled.seek(0)
    return Translations(compiled)


def translated(text: str, code: str) -> str:
    """Anything but a message may be someone's words, and is left as it is."""
    if code == ENGLISH or not text or not isinstance(text, Message):
        return text
    if isinstance(text, OldMessage):
        return _by_matching(str.__str__(text), code) if len(text) < LONGEST_OLD else text
    if text.plural:
        template = translations(code).ngettext(text.template, text.plural, int(str(text.values["count"])))
    else:
        template = translations(code).gettext(text.template)
    if not text.values:
        return template
    values = dict(text.values)
    for name, value in values.items():
        if isinstance(value, Message):
            values[name] = translated(value, code)
    return template.format(**values)


def in_every_language(text: str, separator: str) -> str:
    return separator.join(dict.fromkeys(translated(text, code) for code in names()))


class _Pattern(NamedTuple):
    filled_in: re.Pattern[str]
    translation: str
    letters: int
    is_telling: bool


def _pattern(english: str, translation: str) -> _Pattern:
    parts, seen = [], set()
    for words, name, _, _ in Formatter().parse(english):
        parts.append(re.escape(words))
        if name in seen:
            parts.append(f"(?P={name})")
        elif name:
            parts.append(f"(?P<{name}>{'[0-9,]+' if name in NUMBERS else '.*?'})")
            seen.add(name)
    letters = len(re.sub(r"\{\w+}|\W", "", english))
    is_a_sentence = letters > 0 and english.endswith((".", "?"))
    is_telling = is_a_sentence or letters >= TELLING_LETTERS or seen <= NUMBERS
    return _Pattern(re.compile("".join(parts), re.DOTALL), translation, letters, is_telling)


@cache
def _patterns(code: str) -> list[_Pattern]:
    """The most telling first."""
    patterns = []
    for message in _catalog(code):
        if isinstance(message.id, str) and "{" in message.id:
            patterns.append(_pattern(message.id, str(message.string)))
    return sorted(patterns, key=lambda pattern: -pattern.letters)


@lru_cache(maxsize=2048)
def _by_matching(text: str, code: str) -> str:
    exact = translations(code).gettext(text)
    if exact != text:
        return exact
    for pattern in _patterns(code):
        found = pattern.filled_in.fullmatch(text)
        if found is None:
            continue
        values = found.groupdict()
        inner = {name: _by_matching(value, code) for name, value in values.items() if name in NESTED and value}
        has_a_known_part = inner.items() - values.items()
        if pattern.is_telling or has_a_known_part:
            return pattern.translation.format(**values | inner)
    return text
