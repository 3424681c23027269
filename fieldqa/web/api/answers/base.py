"""What answers are made of: marshmallow's fields, each `required` unless it says otherwise."""

from functools import cache, partial
from typing import Any

from marshmallow import EXCLUDE, Schema, fields


class Answer(Schema):
    class Meta:
        # Otherwise the document would promise that an answer never gains a key.
        unknown = EXCLUDE
        register = False

    def get_attribute(self, obj: Any, attr: str, default: Any) -> Any:
        if isinstance(obj, dict) and attr in obj:
            return obj[attr]
        return super().get_attribute(obj, attr, default)


class _Boolean(fields.Boolean):
    def _serialize(self, value: Any, *_: Any, **__: Any) -> bool:
        """SQLite gives 0 and 1."""
        return bool(value)


class _Number(fields.Float):
    def _serialize(self, value: Any, *_: Any, **__: Any) -> Any:
        """A whole number stays whole."""
        return value


class _LongList(fields.List[Any]):
    def _serialize(self, value: Any, *_: Any, **__: Any) -> Any:
        """Its items are described, but sent as they are: dumping each would be slow."""
        return value


Boolean = partial(_Boolean, required=True)
Dict = partial(fields.Dict, required=True)
Integer = partial(fields.Integer, required=True)
List = partial(fields.List, required=True)
LongList = partial(_LongList, required=True)
Nested = partial(fields.Nested, required=True)
Number = partial(_Number, required=True)
String = partial(fields.String, required=True)


class Page(Answer):
    """A page of a list. The document describes it in place, with no name."""


@cache
def page_of(item: type[Answer]) -> type[Schema]:
    return Page.from_dict(
        {
            "items": List(Nested(item)),
            "page": Integer(),
            "next_page": Integer(allow_none=True),
        }
    )
