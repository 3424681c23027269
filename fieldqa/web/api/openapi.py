"""The OpenAPI document."""

from functools import cache
from typing import Any

from apispec.ext.marshmallow import MarshmallowPlugin, resolver
from flask import Flask
from flask_smorest import Api
from marshmallow import Schema

from fieldqa.engine.design.beam_schema import BeamSchema
from fieldqa.engine.input.fields import Typed
from fieldqa.records.storage.rows import Row
from fieldqa.web.api.answers.base import Answer, Page
from fieldqa.web.api.routing import PREFIX, routes

DESCRIPTION = """\
Every route is under /api/v1. Send `Authorization: Bearer TOKEN` with a token from your account page, or \
`Authorization: Zone CODE` with the last part of a zone's QR address to act as its installer.

Errors are {"error": {"code", "message", "fields"}}: 401 with no valid token, 403 for the wrong role, 404 for an \
outsider, 409 for a conflict, 413 over a limit, 422 for bad input, 429 over a quota, \
507 when the disk is full.

Field records are PUT under a UUID that you make: 201 the first time, 200 for the same again, 409 for other content. \
Lists take `page` and `page_size`, and give `next_page`. A quantity is a number in the unit of its name, or text as \
people type it, such as "3/16" or "6 mm"."""


class Documented(Api):  # type: ignore[misc]
    def _register_error_handlers(self) -> None:
        """`web/errors.py` answers for pages and the API alike."""

    def _register_responses(self) -> None:
        """Register no default responses, since each route names its own."""


def _typed(_: object, field: object, ret: dict[str, Any], **__: Any) -> dict[str, Any]:
    if not isinstance(field, Typed):
        return {}
    types = [field.json_type] if isinstance(field.json_type, str) else list(field.json_type)
    return {"type": types + ["null"] * bool(field.allow_none)} | (
        {"examples": list(field.choices)} if field.choices else {}
    )


def _component_name(schema: Schema | type[Schema]) -> str | None:
    kind = schema if isinstance(schema, type) else type(schema)
    if issubclass(kind, Page):
        return None
    if issubclass(kind, Answer):
        return kind.__name__
    return f"{resolver(kind)}Input"


@cache
def document() -> Row:
    """Made when it is first asked for, on an app that serves nothing."""
    app = Flask(__name__)
    app.config.update(API_TITLE="FieldQA", API_VERSION="1", OPENAPI_VERSION="3.1.0")
    options = {"info": {"description": DESCRIPTION}, "security": [{"token": []}, {"zone": []}]}
    # apispec documents None for a schema that is described in place, but its type hint lacks it.
    plugin = MarshmallowPlugin(schema_name_resolver=_component_name)  # type: ignore[arg-type]
    api = Documented(app, spec_kwargs=options | {"marshmallow_plugin": plugin})
    api.ma_plugin.converter.add_attribute_function(_typed)
    api.spec.components.security_scheme("token", {"type": "http", "scheme": "bearer"})
    api.spec.components.security_scheme("zone", {"type": "http", "scheme": "Zone"})
    api.spec.components.schema("BeamInput", schema=BeamSchema)
    api.register_blueprint(routes, url_prefix=PREFIX)
    described: Row = api.spec.to_dict()
    return described
