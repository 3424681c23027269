"""The pages."""

from flask import Flask

from fieldqa.web.pages import accounts, card, designs, inspections, people, photos, projects, substitutions, zones


def install(app: Flask) -> None:
    for module in (accounts, card, designs, inspections, people, photos, projects, substitutions, zones):
        app.register_blueprint(module.pages)
