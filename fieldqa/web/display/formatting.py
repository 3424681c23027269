"""Filters and globals for the templates."""

import math
from collections.abc import MutableMapping
from typing import Any
from urllib.parse import urlencode

from flask import Flask, g, request
from flask.templating import Environment
from jinja2 import StrictUndefined
from markupsafe import Markup

from fieldqa.documents import charts, descriptions, drawings, examples, qr, shapes, sheet_plan, symbols, times, working
from fieldqa.engine.catalogue import tables
from fieldqa.engine.design import changes, schema
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import names, units
from fieldqa.engine.install import cartridges, drift, guidance, quantities, standoff, updates
from fieldqa.records.accounts import access
from fieldqa.records.designs import as_built, substitutions
from fieldqa.records.field import checklist, intake
from fieldqa.records.findings import findings, latest, wording
from fieldqa.records.project import dashboard, orders, pins
from fieldqa.records.release import exposure, status
from fieldqa.records.reports import issued
from fieldqa.web import context
from fieldqa.web.card import thicknesses
from fieldqa.web.display.language import said

DICT_METHODS = frozenset(dir(dict))


class Templates(Environment):
    def getattr(self, obj: Any, attribute: str) -> Any:
        """Rows are dictionaries. Jinja would first look for an attribute, and pay for the exception."""
        if type(obj) is dict and attribute in obj and attribute not in DICT_METHODS:
            return obj[attribute]
        return super().getattr(obj, attribute)

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's own is a ChainMap, which is slow to copy, and it is copied for each include and import."""
        return {**self.globals, **(d or {})}


def quantity(value: float | None, unit: str) -> str:
    return "–" if value is None else units.show(value, unit, context.system())


def thickness(inches: float, kind: str) -> str:
    """Show a flange's thickness. That of a beam is in mm in any project."""
    return units.show(inches, "in", "SI" if kind == "beam" else context.system())


def gap(inches: float) -> str:
    """Show a calculated spacing as a tape measure does, which in inches is rounded down to a quarter."""
    if context.system() == "US":
        inches = math.floor(inches * 4 + 1e-6) / 4
    return units.show(inches, "in", context.system())


def when(stamp: str | None) -> str:
    return times.local(stamp, g.project["time_zone"] if "project" in g else "UTC") if stamp else "–"


def drawn(drawing: shapes.Drawing | None) -> Markup:
    return Markup(shapes.svg(drawing) if drawing else "")


def with_query(**changed: Any) -> str:
    """Return this page's address with some of its query changed."""
    return f"{request.path}?{urlencode({k: v for k, v in (request.args.to_dict() | changed).items() if v})}"


def install(app: Flask) -> None:
    app.jinja_env.undefined = StrictUndefined
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        quantity=quantity,
        limit=lambda value, unit: units.show_limit(value, unit, context.system()),
        product=lambda name: said(names.in_words(name)),
        thickness=thickness,
        gap=gap,
        percent=units.percent,
        figure=units.figure,
        when=when,
        day=lambda stamp: when(stamp)[:10],
        drawn=drawn,
        design=restore,
        zip=zip,
        symbols=lambda formula: Markup(working.marked_up(formula)),
    )
    app.jinja_env.globals.update(
        actor=context.actor,
        system=context.system,
        zone_url=context.zone_url,
        with_query=with_query,
        is_local=qr.is_local,
        clock_is_off=intake.clock_is_off,
        describe=lambda design: schema.describe(design, context.system()),
        side_by_side=lambda before, after: schema.side_by_side(before, after, context.system()),
        is_reserved=changes.is_reserved,
        item_name=schema.item_name,
        drawings=drawings,
        examples=examples,
        usual_electrode_ksi=tables.limit("usual_electrode_ksi"),
        sheet_plan=sheet_plan,
        pins=pins,
        order_lines=orders.lines,
        photos_of=lambda finding: findings.photos_of(context.store(), finding),
        plan_named=lambda plan_id: context.store().get("plans", plan_id),
        as_last_found=lambda finding: latest.as_last_found(context.store(), finding),
        failed_recheck=wording.failed_recheck,
        finding_title=wording.title,
        cartridge_basis=thicknesses.basis,
        setting_words=thicknesses.setting_words,
        first_shot=guidance.first_shot,
        updates=updates,
        approved_design=lambda zone, number: as_built.of_revision(context.store(), zone, number),
        finding_gaps=lambda finding: wording.gaps(context.store(), finding, context.system()),
        working=working,
        definitions=symbols.definitions,
        standoff=standoff,
        cartridges=cartridges,
        unit_in=units.unit_in,
        in_words=lambda design: descriptions.in_one_line(design, context.system()),
        charts=charts,
        drift=drift,
        days_left=exposure.days_left,
        waiting_count=lambda project_id, role: dashboard.waiting_count(context.store(), project_id, role),
        may_not_apply=checklist.may_not_apply,
        CHECKLIST_PHASES=checklist.PHASES,
        CHECKLIST_ANSWERS=checklist.ANSWERS,
        FINDING_STATUSES=findings.STATUSES,
        FINDING_EVENTS=findings.EVENTS,
        TASKS=dashboard.TASKS,
        ORDER_KINDS=quantities.KINDS,
        SKEW_LIMIT_S=intake.SKEW_LIMIT_S,
        REPORT_KINDS=issued.KINDS,
        ROLES=access.ROLES,
        ZONE_STATUSES=status.STATUSES,
        SUBSTITUTION_STATUSES=substitutions.STATUSES,
    )
