"""The JSON API under `/api/v1`."""

from flask import Flask

from fieldqa.web.api import advice as advice
from fieldqa.web.api import designs as designs
from fieldqa.web.api import documents as documents
from fieldqa.web.api import field as field
from fieldqa.web.api import issued as issued
from fieldqa.web.api import people as people
from fieldqa.web.api import plans as plans
from fieldqa.web.api import projects as projects
from fieldqa.web.api import quality as quality
from fieldqa.web.api import questions as questions
from fieldqa.web.api import zones as zones
from fieldqa.web.api.routing import PREFIX, routes
from fieldqa.web.guards.security import csrf


def install(app: Flask) -> None:
    # The API reads no cookie, so another site has nothing to ride on.
    csrf.exempt(routes)
    app.register_blueprint(routes, url_prefix=PREFIX)
