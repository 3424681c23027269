"""Designs from and to JSON, and as labelled lines for people."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from marshmallow import Schema

from fieldqa.engine.design.beam_schema import BeamSchema
from fieldqa.engine.design.deck_schema import LOAD_TYPES, DeckSchema
from fieldqa.engine.design.model import Design
from fieldqa.engine.input.fields import Group, Invalid, Several, Typed, load
from fieldqa.engine.text import say

SCHEMAS: dict[str, Schema] = {"deck": DeckSchema(), "beam": BeamSchema()}


def load_design(raw: object, *, under: str = "") -> Design:
    kind = str(raw.get("kind") or "deck").strip().lower() if isinstance(raw, Mapping) else "deck"
    if kind not in SCHEMAS:
        raise Invalid(
            {f"{under}.kind".lstrip("."): say("“{text}” is not one of {known}.", text=kind[:40], known="deck, beam")}
        )
    design: Design = load(SCHEMAS[kind], raw, under=under)
    return design


def dump_design(design: Design) -> dict[str, Any]:
    """JSON that loads back to the same design. Defaults are left out, but for a beam's kind and the loads."""
    return _dump(design) | ({"kind": "beam"} if design.kind == "beam" else {})


def _dump(part: Any) -> dict[str, Any]:
    plain: dict[str, Any] = {}
    for name, value in vars(part).items():
        if isinstance(value, tuple):
            plain[name] = [_dump(item) for item in value]
        elif value is not None and value != getattr(type(part), name, None):
            plain[name] = _dump(value) if dataclasses.is_dataclass(value) else value
    return plain


class Line(NamedTuple):
    path: str
    group: str
    label: str
    text: str


def describe(design: Mapping[str, Any], system: str) -> list[Line]:
    """Every stated input of a dumped design, in the project's units."""
    return list(_lines(SCHEMAS[design.get("kind", "deck")], design, system, "", ""))


def item_name(key: str, item: Mapping[str, Any], index: int) -> str:
    """What people call one of a design's loads or supports."""
    if key == "loads":
        return LOAD_TYPES.get(item.get("type", ""), say("Load"))
    name: str = item.get("name") or say("Support {number}", number=index + 1)
    return name


def _lines(schema: Schema, values: Mapping[str, Any], system: str, prefix: str, group: str) -> Iterator[Line]:
    for key, field in schema.fields.items():
        value = values.get(key)
        if value is None or key in ("kind", "type", "name"):
            continue
        if isinstance(field, Several):
            for index, item in enumerate(value):
                yield from _lines(field.inner.schema, item, system, f"{key}.{index}.", item_name(key, item, index))  # type: ignore[attr-defined]
        elif isinstance(field, Group):
            yield from _lines(field.schema, value, system, f"{key}.", field.label)
        elif isinstance(field, Typed):
            yield Line(prefix + key, group, field.label, field.show(value, system))


class Difference(NamedTuple):
    path: str
    group: str
    label: str
    before: str
    after: str
    changed: bool


def side_by_side(before: Mapping[str, Any], after: Mapping[str, Any], system: str) -> list[Difference]:
    """Every input of two dumped designs, marked where they differ."""
    old, new = ({(line.path, line.group): line for line in describe(design, system)} for design in (before, after))
    rows = []
    for key, line in (new | old).items():
        was, now = (side[key].text if key in side else "–" for side in (old, new))
        rows.append(Difference(line.path, line.group, line.label, was, now, was != now))
    return rows
