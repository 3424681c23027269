"""The JSON API under `/api/v1`."""

from flask import Flask
from flask_smorest import Api

from fieldqa.web.api import advice, designs, field, people, plans, projects, quality, zones
from fieldqa.web.api.routing import PREFIX, routes
from fieldqa.web.security import csrf

__all__ = ["advice", "designs", "field", "install", "people", "plans", "projects", "quality", "zones"]


class Documented(Api):  # type: ignore[misc]
    def _register_error_handlers(self) -> None:
        """`web/errors.py` answers for pages and the API alike."""


def install(app: Flask) -> None:
    app.config.update(API_TITLE="FieldQA", API_VERSION="1", OPENAPI_VERSION="3.1.0")
    api = app.extensions["api"] = Documented(app)
    # The API reads no cookie, so another site has nothing to ride on.
    csrf.exempt(routes)
    api.register_blueprint(routes, url_prefix=PREFIX)
