"""Marshmallow fields that read typed input through the one parser, and carry the label that forms and sheets show."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from marshmallow import Schema, ValidationError, fields

from fieldqa.engine.input import names, parse, units
from fieldqa.engine.input.parse import Measure, Unreadable
from fieldqa.engine.text import say

LONGEST_TEXT = 10_000
# What a database, a page or a spreadsheet cannot hold.
UNWRITABLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Invalid(ValueError):
    """Input that was refused. `fields` maps dotted paths, such as `supports.0.steel`, to messages."""

    def __init__(self, fields: Mapping[str, str]) -> None:
        self.fields = dict(fields)
        super().__init__(" ".join(f"{path}: {message}" if path else message for path, message in fields.items()))


class Strict(Schema):
    error_messages = {"unknown": say("There is no such field."), "type": say("Expected a set of named values.")}  # noqa: RUF012


def load(schema: Schema, raw: object, *, under: str = "") -> Any:
    try:
        return schema.load(raw)  # type: ignore[arg-type]
    except ValidationError as error:
        raise Invalid(dict(_flatten(error.messages, under))) from None


def _flatten(messages: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(messages, dict):
        for key, inner in messages.items():
            yield from _flatten(inner, path if key == "_schema" else f"{path}.{key}".lstrip("."))
    elif not isinstance(messages, list):
        yield path, messages
    elif len(messages) == 1:
        yield path, messages[0]
    else:
        yield path, " ".join(messages)


@dataclass(frozen=True)
class Kept:
    """A value that was read when it was typed. A field takes it as it is, however strict its reader has become."""

    value: object


def kept(stored: Any) -> Any:
    """JSON with each of its values marked so."""
    if isinstance(stored, Mapping):
        return {key: kept(value) for key, value in stored.items()}
    if isinstance(stored, list):
        return [kept(value) for value in stored]
    return None if stored is None else Kept(stored)


class Typed(fields.Field[Any]):
    """A value read by one of the parser's functions. An optional one may be null."""

    json_type: str | list[str] = "string"

    def __init__(
        self,
        label: str,
        reader: Callable[[Any], Any],
        *,
        required: bool = False,
        hint: str = "",
        choices: Mapping[str, str] | tuple[str, ...] = (),
        others: bool = False,
    ) -> None:
        missing = say("Enter a value.")
        super().__init__(
            required=required,
            allow_none=not required,
            error_messages={"required": missing, "null": missing},
            metadata={"description": f"{label}. {hint}".strip()},
        )
        self.label, self.hint, self.reader, self.others = label, hint, reader, others
        self.choices = choices if isinstance(choices, Mapping) else {choice: choice for choice in choices}

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> Any:
        return self.read(value)

    def read(self, value: Any) -> Any:
        if isinstance(value, Kept):
            return value.value
        try:
            return self.reader(value)
        except Unreadable as error:
            raise ValidationError(str(error)) from None

    def choices_in(self, system: str) -> Mapping[str, str]:
        return self.choices

    def show(self, value: Any, system: str) -> str:
        """The value as people read it, and can type it again."""
        return names.in_words(self.choices.get(str(value), str(value)))


class Quantity(Typed):
    json_type = ["number", "string"]  # noqa: RUF012

    def __init__(self, label: str, measure: Measure, *, exact: bool = False, **options: Any) -> None:
        kind = int if measure.whole else float
        super().__init__(
            label, lambda typed: parse.read(typed, measure) if exact else kind(parse.read(typed, measure)), **options
        )
        self.measure = measure

    def show(self, value: Any, system: str) -> str:
        return units.show(value, self.measure.unit, system, digits=5)


class Choice(Typed):
    def __init__(self, label: str, choices: Mapping[str, str] | tuple[str, ...], **options: Any) -> None:
        super().__init__(label, lambda typed: names.one_of(typed, tuple(choices)), choices=choices, **options)


class Flag(Typed):
    json_type = "boolean"

    def __init__(self, label: str, **options: Any) -> None:
        super().__init__(label, read_flag, **options)

    def show(self, value: Any, system: str) -> str:
        return say("yes") if value else say("no")


def read_flag(typed: object) -> bool:
    word = str(typed).strip().lower()
    if word not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise Unreadable(say("Answer yes or no."))
    return word in ("true", "yes", "on", "1")


class Text(Typed):
    """People's own words: one line, unless `lines` is set."""

    def __init__(self, label: str, *, longest: int = 200, lines: bool = False, **options: Any) -> None:
        super().__init__(label, self._read, **options)
        self.longest, self.lines = LONGEST_TEXT if lines else longest, lines

    def show(self, value: Any, system: str) -> str:
        return str(value)

    def _read(self, typed: object) -> str | None:
        if not isinstance(typed, str):
            raise Unreadable(say("Enter text."))
        text = typed.replace("\r\n", "\n").strip() if self.lines else " ".join(typed.split())
        # Macs write é as two characters. It must still be the same name.
        text = unicodedata.normalize("NFC", text)
        if len(text) > self.longest:
            raise Unreadable(say("Use at most {most} characters.", most=f"{self.longest:,}"))
        if UNWRITABLE.search(text):
            raise Unreadable(say("The text holds a control character. Type it again."))
        if not text and self.required:
            raise Unreadable(say("Enter a value."))
        return text or None


class Group(fields.Nested):
    """An optional set of fields under one name."""

    def __init__(self, label: str, schema: type[Schema], *, hint: str = "") -> None:
        super().__init__(schema, allow_none=True, metadata={"description": f"{label}. {hint}".strip()})
        self.label, self.hint = label, hint


def _read(field: fields.Field[Any], typed: object) -> Any:
    if isinstance(field, Typed) and typed is not None:
        return field.read(typed)
    return field.deserialize(typed)


class Sparse(fields.Nested):
    """For a schema with no hook, default or required field, of which few are ever given. Only those are looked at."""

    def deserialize(self, value: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(value, dict):
            known = self.schema.fields
            try:
                return {key: _read(known[key], typed) for key, typed in value.items()}
            except (KeyError, ValidationError):
                pass  # The whole schema names every fault.
        return super().deserialize(value, *args, **kwargs)


class Several(fields.List[Any]):
    """A list, refused for its length before any item is read."""

    def __init__(self, label: str, item: fields.Field[Any], *, most: int, required: bool = False) -> None:
        self.empty = say("Add at least one.")
        messages: dict[str, Any] = {"required": self.empty, "null": self.empty, "invalid": say("Expected a list.")}
        super().__init__(
            item,
            required=required,
            allow_none=not required,
            error_messages=messages,
            metadata={"description": label, "maxItems": most},
        )
        self.label, self.most = label, most

    def _deserialize(self, value: Any, attr: str | None, data: Mapping[str, Any] | None, **kwargs: Any) -> list[Any]:
        if isinstance(value, list) and len(value) > self.most:
            raise ValidationError(
                say("The limit is {most}; there are {count}.", most=f"{self.most:,}", count=f"{len(value):,}")
            )
        if value == [] and self.required:
            raise ValidationError(self.empty)
        return super()._deserialize(value, attr, data, **kwargs)


def stated(values: Mapping[str, Any]) -> dict[str, Any]:
    """Without the values that were sent as null, so that defaults apply."""
    return {key: value for key, value in values.items() if value is not None}
