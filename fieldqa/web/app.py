"""The app factory."""

from functools import lru_cache
from pathlib import Path

from flask import Flask

from fieldqa.records.storage import history
from fieldqa.records.storage.store import Store
from fieldqa.resources import folder
from fieldqa.web import api, errors, pages
from fieldqa.web.card import card_cache
from fieldqa.web.display import formatting, language
from fieldqa.web.guards import bodies, cpu_quota, security
from fieldqa.web.phone import assets, compression, offline

# Checks run in this order, and a body must have been admitted before the check for CSRF reads it.
PARTS = (compression, cpu_quota, bodies, security, language, offline, errors, assets, formatting, pages, api)


def create_app(data: Path | str, *, public_url: str | None = None) -> Flask:
    """`public_url` is what QR codes and links begin with. Without it they use the address of each request."""
    app = Flask("fieldqa", template_folder=folder("templates"), static_folder=None)
    app.jinja_environment = formatting.Templates
    store = app.extensions["store"] = Store(data)
    app.config.update(SECRET_KEY=store.secret(), PUBLIC_URL=public_url and public_url.rstrip("/"))
    app.json.sort_keys = False  # type: ignore[attr-defined]
    # Flask would inspect each hook anew in each request.
    app.ensure_sync = lru_cache(maxsize=512)(app.ensure_sync)  # type: ignore[method-assign]
    for part in PARTS:
        part.install(app)
    card_cache.install(app)

    @app.get("/healthz")
    def health() -> dict[str, str]:
        history.head(store)  # Fails if the database cannot be read.
        return {"status": "ok"}

    return app
