"""The OpenAPI document, and the reference page that is drawn from it."""

import json
import re

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from fieldqa.records.errors import NotFound
from fieldqa.records.storage.rows import Row
from fieldqa.web.api import openapi
from fieldqa.web.api.routing import PREFIX
from fieldqa.web.api.subjects import SUBJECTS

pages = Blueprint("reference", __name__)


@pages.get("/api/v1/openapi.json")
def document() -> Row:
    return openapi.document()


def _schemas_in(node: object, every: Row) -> Row:
    """Those that it names, and those that they name in turn."""
    found: Row = {}
    waiting = [node]
    while waiting:
        for name in re.findall(r"#/components/schemas/(\w+)", json.dumps(waiting.pop(0))):
            if name not in found:
                found[name] = every[name]
                waiting.append(every[name])
    return found


@pages.get("/api")
def show() -> ResponseReturnValue:
    described = document()
    by_subject: dict[str, list[tuple[str, str, Row]]] = {subject: [] for subject in sorted(SUBJECTS)}
    for path, operations in described["paths"].items():
        for method, operation in operations.items():
            if method != "parameters":
                by_subject[operation["tags"][0]].append((method, path.removeprefix(PREFIX), operation))
    subject = request.args.get("subject")
    if subject is not None and subject not in by_subject:
        raise NotFound
    schemas = _schemas_in(by_subject[subject], described["components"]["schemas"]) if subject else {}
    return render_template(
        "reference.html",
        about=described["info"]["description"],
        by_subject=by_subject,
        subject=subject,
        schemas=schemas,
    )
