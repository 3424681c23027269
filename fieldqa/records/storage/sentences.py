"""FieldQA's own sentences in stored rows.

A column holds the English text. Beside it, `messages` holds each sentence's template and values by its path in the row,
so that it is read back as a message and can be translated. Whatever is not listed there is someone's words.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from fieldqa.engine.text import Message, OldMessage, say, say_count
from fieldqa.records.storage.rows import Record, Row

COLUMN = "messages"
TABLES = frozenset({
    "decisions", "finding_events", "findings", "history", "inspections", "releases", "revisions", "substitutions",
})  # fmt: skip
# No sentence is in these, and some are long.
WITHOUT = frozenset({"changed", "changes", "design", "readings", "samples", "steps", "tally", COLUMN})
_IN_A_RESULT = ("reasons.*", "warnings.*", "assumptions.*", "checks.*.name")
# Where the sentences are in a row that was stored with no `messages`.
OLD_PLACES = (
    *("action", "advice", "description", "statement", "withdrawn_reason", "acknowledged.*"),
    *(f"{result}.{path}" for result in ("result", "as_built.result") for path in _IN_A_RESULT),
)


def _inside(node: object) -> Iterable[tuple[Any, Any]]:
    if isinstance(node, list | tuple):
        return enumerate(node)
    return node.items() if isinstance(node, Mapping) else ()


def _keys(node: object, step: str) -> Iterable[Any]:
    """Those that a step of a path names. `*` stands for any."""
    if step == "*":
        return [key for key, _ in _inside(node)]
    if isinstance(node, dict):
        return [step] if step in node else ()
    return [key for key, _ in _inside(node) if str(key) == step]


def _messages(node: object, prefix: str = "") -> Iterator[tuple[str, Message]]:
    for key, inner in _inside(node):
        if isinstance(inner, Message):
            yield f"{prefix}{key}", inner
        elif inner and not isinstance(inner, str) and key not in WITHOUT:
            yield from _messages(inner, f"{prefix}{key}.")


def packed(message: Message) -> Row | None:
    if isinstance(message, OldMessage):
        return None
    if not message.values:
        return {}
    parts: Row = {"template": message.template, "values": {}, "nested": {}}
    for name, value in message.values.items():
        parts["values"][name] = value if isinstance(value, str | int | float) else str(value)
        if isinstance(value, Message):
            parts["nested"][name] = packed(value)
    if message.plural:
        parts["plural"] = message.plural
    return parts


def unpacked(text: str, parts: Row | None) -> str:
    if parts is None:
        return OldMessage(text)
    if not parts:
        return Message(text)
    values = dict(parts["values"])
    for name, inner in parts["nested"].items():
        values[name] = unpacked(values[name], inner)
    template, plural = parts["template"], parts.get("plural")
    message = say_count(template, plural, **values) if plural else say(template, **values)
    # The English text is what is on record.
    return message if message == text else text


def pack(row: Record) -> Row:
    """The value of a row's `messages`."""
    return {path: packed(message) for path, message in _messages(row)}


def _places(row: Row, path: str) -> list[tuple[Any, Any]]:
    """Each holder of something at this path, with its key there."""
    first, *steps = path.split(".")
    places = [(row, first)] if first in row else []
    for step in steps:
        places = [(holder[key], inner) for holder, key in places for inner in _keys(holder[key], step)]
    return places


def _old_places(row: Row) -> Iterator[str]:
    for path in OLD_PLACES:
        is_a_problem = path == "description" and row.get("kind") == "problem"
        if path.partition(".")[0] in row and not is_a_problem:
            yield path
    for key in row.get("checklist") or ():
        if not key.startswith("own_"):
            yield f"checklist.{key}.text"
    if row.get("kind") == "recheck_failed":
        yield "note"


def unpack(row: Row) -> None:
    """Takes `messages` out of a row that was just read, and makes its sentences messages again."""
    by_path = row.pop(COLUMN)
    if by_path is None:
        by_path = dict.fromkeys(_old_places(row))
    for path, each in by_path.items():
        for holder, key in _places(row, path):
            if isinstance(holder[key], str):
                holder[key] = unpacked(holder[key], each)
