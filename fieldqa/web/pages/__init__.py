"""The pages."""

from flask import Flask

from fieldqa.web.pages import (
    accounts,
    card,
    designs,
    findings,
    inspections,
    people,
    phone,
    photos,
    plans,
    projects,
    reference,
    releases,
    reports,
    schedules,
    shots,
    substitutions,
    zones,
)

MODULES = (
    accounts,
    card,
    designs,
    findings,
    inspections,
    people,
    phone,
    photos,
    plans,
    projects,
    reference,
    releases,
    reports,
    schedules,
    shots,
    substitutions,
    zones,
)


def install(app: Flask) -> None:
    for module in MODULES:
        app.register_blueprint(module.pages)
