"""The pages. Each module here has a blueprint named `pages`."""

import importlib
import pkgutil

from flask import Flask


def install(app: Flask) -> None:
    for module in pkgutil.iter_modules(__path__):
        app.register_blueprint(importlib.import_module(f"{__name__}.{module.name}").pages)
