"""The OpenAPI document, and the reference page that is drawn from it."""

from flask import Blueprint, current_app, render_template
from flask.typing import ResponseReturnValue

from fieldqa.records.storage.rows import Row

pages = Blueprint("reference", __name__)


@pages.get("/api/v1/openapi.json")
def document() -> Row:
    described: Row = current_app.extensions["api"].spec.to_dict()
    return described


@pages.get("/api")
def show() -> ResponseReturnValue:
    return render_template("reference.html", document=document())
