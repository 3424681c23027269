"""HTML forms over the same schemas that the API loads. A field's name is its dotted path."""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from flask import render_template, request
from marshmallow import Schema, fields

from fieldqa.engine.input import parse, units
from fieldqa.engine.input.fields import Flag, Invalid, Quantity, Several, Text, Typed
from fieldqa.records.errors import Conflict, TooLarge, TooMany
from fieldqa.web import context
from fieldqa.web.display.language import translate
from fieldqa.web.guards.bodies import TOO_MUCH_TEXT

# A list with an "Other" entry has a text field beside it, under this suffix.
OTHER = "~other"


class Note(NamedTuple):
    """What stands beside a field: the fault, or how the value was read."""

    error: str = ""
    reading: str = ""


class Form:
    def __init__(self, schema: Schema, initial: Mapping[str, Any] | None = None, **mounted: Schema) -> None:
        """`mounted` gives the schemas of free-form fields, such as a design."""
        self.schema = schema
        self.mounted = mounted
        self.system = context.system()
        self._fields: dict[str, Any] = {}
        self.originals = dict(_flatten(initial or {}))
        self.shown = {path: self._text(path, value) for path, value in self.originals.items() if self.spec(path)}
        self.posted = request.method == "POST"
        self.action = request.form.get("action", "") if self.posted else ""
        self.texts = self._posted_texts() if self.posted else dict(self.shown)
        self.errors: dict[str, str] = {}
        self.status = 200
        self._typed_paths: dict[str, str] = {}
        self._require_few_rows()

    def field(self, path: str) -> Any:
        """Return the schema's field at a dotted path, or None."""
        if path not in self._fields:
            self._fields[path] = self._look_up(path)
        return self._fields[path]

    def _look_up(self, path: str) -> Any:
        first, *rest = path.split(".")
        node: Any = self.mounted.get(first) or self.schema.fields.get(first)
        for key in rest:
            node = node.schema if isinstance(node, fields.Nested) else node
            if isinstance(node, Several) and key.isascii() and key.isdigit() and len(key) < 6:
                node = node.inner
            else:
                node = node.fields.get(key) if isinstance(node, Schema) else None
        return node

    def spec(self, path: str) -> Typed | None:
        node = self.field(path)
        return node if isinstance(node, Typed) else None

    def _text(self, path: str, value: Any) -> str:
        spec = self.spec(path)
        if isinstance(spec, Flag):
            return "yes" if value else ""
        if isinstance(spec, Quantity) and not spec.choices:
            return spec.show(value, self.system)
        return f"{value:g}" if isinstance(value, float) else str(value)

    def _posted_texts(self) -> dict[str, str]:
        texts = {path: text for path, text in request.form.items() if self.spec(path)}
        return {path: request.form.get(path + OTHER, "") if text == OTHER else text for path, text in texts.items()}

    def _require_few_rows(self) -> None:
        """Refuse a list of over twice its limit, which would take minutes to draw. A shorter one is shown again."""
        matches = (re.match(r"(\D+)\.\d", path) for path in self.texts)
        lists = {found[1] for found in matches if found}
        for path in lists:
            field = self.field(path)
            if isinstance(field, Several) and len(self.rows(path)) > 2 * field.most:
                raise TooLarge(TOO_MUCH_TEXT)

    def fill(self, values: Mapping[str, Any], *, under: str) -> None:
        """Replace the texts of the fields whose paths begin with `under`."""
        kept = {path: text for path, text in self.texts.items() if not path.startswith(under)}
        self.texts = kept | self.texts_of(values)

    def texts_of(self, values: Mapping[str, Any]) -> dict[str, str]:
        """Return the text that each field would show for these values."""
        return {path: self._text(path, value) for path, value in _flatten(values) if self.spec(path)}

    def unit(self, path: str) -> str:
        """Return the unit of a bare number in this field."""
        spec = self.spec(path)
        return units.unit_in(self.system, spec.measure.unit) if isinstance(spec, Quantity) else ""

    def _value(self, path: str) -> Any:
        text = self.texts[path]
        if text == self.shown.get(path):
            # What was only displayed goes back unrounded.
            return self.originals[path]
        unit = self.unit(path)
        return parse.with_unit(text, unit) if unit else text

    def data(self, without: Collection[str] = ()) -> dict[str, Any]:
        """Return what was typed, nested as the schema takes it, leaving out empty fields and the rows in `without`."""
        tree: dict[str, Any] = {}
        for path, text in self.texts.items():
            if text.strip() and path.rpartition(".")[0] not in without:
                *branches, leaf = path.split(".")
                node = tree
                for branch in branches:
                    node = node.setdefault(branch, {})
                node[leaf] = self._value(path)
        nested: dict[str, Any] = self._with_lists(tree, "")
        return nested

    def replacement(self) -> dict[str, Any]:
        """Return the data of a flat form that edits a record, in which an empty field clears its value."""
        return dict.fromkeys(self.schema.fields) | self.data()

    def _with_lists(self, node: Any, path: str) -> Any:
        if not isinstance(node, dict):
            return node
        if not path or not isinstance(self.field(path), Several):
            return {key: self._with_lists(inner, f"{path}.{key}".lstrip(".")) for key, inner in node.items()}
        keys = sorted(node, key=int)
        self._typed_paths |= {f"{path}.{index}": f"{path}.{key}" for index, key in enumerate(keys)}
        return [self._with_lists(node[key], f"{path}.{key}") for key in keys]

    def rows(self, path: str, *, filled: bool = False) -> list[int]:
        """Return the numbers of a list's rows."""
        names = (
            name for name, text in self.texts.items() if name.startswith(f"{path}.") and (text.strip() or not filled)
        )
        return sorted({int(name.removeprefix(f"{path}.").split(".")[0]) for name in names})

    def has(self, path: str) -> bool:
        return any(name.startswith(path) and text for name, text in (self.texts | self.errors).items())

    def has_any(self, prefix: str, keys: Collection[str]) -> bool:
        return any(self.has(prefix + key) for key in keys)

    def forget_ticks_after_conflict(self) -> None:
        """What was ticked for one comparison does not carry over to the recomputed one."""
        if self.status == 409:
            self.texts = {key: self.texts.get(key, "") for key in ("comment", "place_only")}

    def note(self, path: str) -> Note:
        spec, text = self.spec(path), self.texts.get(path, "").strip()
        if path in self.errors:
            return Note(error=self.errors[path])
        if spec is None or not text or isinstance(spec, Text | Flag) or text in spec.choices or "password" in path:
            return Note()
        try:
            value = spec.reader(self._value(path))
        except parse.Unreadable as error:
            return Note(error=str(error))
        reading = spec.show(float(value) if isinstance(spec, Quantity) else value, self.system)
        return Note(reading=reading if reading != text else "")

    def label(self, path: str) -> str:
        return str(getattr(self.field(path), "label", "")) if path else ""

    def fault(self, path: str) -> str:
        """Return an error with its field's label, for the summary of errors."""
        label = translate(self.label(path))
        lead = f"{label}:" if label and not label.endswith("?") else label
        return f"{lead} {translate(self.errors[path])}".lstrip()

    def refuse(self, errors: Mapping[str, str], status: int = 422) -> None:
        for path, message in errors.items():
            row = next((row for row in self._typed_paths if f"{path}.".startswith(f"{row}.")), None)
            typed_path = self._typed_paths[row] + path.removeprefix(row) if row else path
            self.errors[typed_path] = message
        self.status = status

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Run a block whose refusal is shown on the form, with what was typed, instead of being raised."""
        try:
            yield
        except Invalid as error:
            self.refuse(error.fields)
        except (Conflict, TooLarge, TooMany) as error:
            self.refuse({"": " ".join(map(translate, [str(error), *error.reasons]))}, error.status)

    def render(self, template: str, **values: Any) -> tuple[str, int]:
        return render_template(template, form=self, **values), self.status


def _flatten(node: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, Mapping | list):
        children = node.items() if isinstance(node, Mapping) else enumerate(node)
        for key, inner in children:
            yield from _flatten(inner, f"{path}.{key}".lstrip("."))
    elif node is not None:
        yield path, node
