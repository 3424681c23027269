"""Sentences that people read. Each is English text that remembers its template and values, so it can be translated."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType


class Message(str):
    """One of FieldQA's own sentences or labels. Text of any other type may be someone's words."""

    values: Mapping[str, object] = MappingProxyType({})
    # With one, `values["count"]` chooses the form.
    plural: str | None = None

    @property
    def template(self) -> str:
        template: str = vars(self).get("_template") or str.__str__(self)
        return template

    def __str__(self) -> "Message":
        """So that it is still a message after `str(error)`."""
        return self


class OldMessage(Message):
    """A sentence that was stored without its template, which must be found again from its text."""


def say(template: str, /, **values: object) -> str:
    """Fill in a sentence. The call also marks the template for translation.

    A value that is itself a message is translated too. No other value ever is.
    """
    if not values:
        return Message(template)
    message = Message(template.format(**values))
    vars(message).update(_template=template, values=values)
    return message


def say_count(singular: str, plural: str, /, *, count: int, **values: object) -> str:
    """As `say`, for a sentence whose form depends on `{count}`."""
    values["count"] = count
    form = singular if count == 1 else plural
    message = Message(form.format(**values))
    vars(message).update(_template=singular, values=values, plural=plural)
    return message


def listed(items: Sequence[str], *, either: bool = False) -> str:
    """`A, B and C`."""
    if len(items) < 2:
        return "".join(items)
    first = ", ".join(items[:-1])
    if either:
        return say("{first} or {last}", first=first, last=items[-1])
    return say("{first} and {last}", first=first, last=items[-1])


def number_in_words(number: int) -> str:
    return {2: say("two"), 3: say("three"), 4: say("four")}.get(number, str(number))
