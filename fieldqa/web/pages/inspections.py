"""Logging an inspection, and reading one."""

from flask import Blueprint, render_template, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import parse, selection, standoff
from fieldqa.engine.names import HVB_NAIL
from fieldqa.records import inspections, photos, revisions
from fieldqa.records.access import INSPECT
from fieldqa.records.store import Row
from fieldqa.web import field_form
from fieldqa.web.context import actor, open_record, open_zone, paging, store
from fieldqa.web.forms import Form

pages = Blueprint("inspections", __name__)


def _gauge_data(fasteners: list[str]) -> Row:
    """Windows as data, so that the phone gives a verdict at once by comparing."""
    return {
        "believable": [parse.STANDOFF.low, parse.STANDOFF.high],
        "fasteners": {
            name: {
                "window": [float(end) for end in window] if (window := selection.window_mm(name)) else None,
                "nails": 0 if window is None else 2 if name == HVB_NAIL else 1,
                "checks": standoff.visual_checks(name),
            }
            for name in fasteners
        },
    }


@pages.route("/zones/<zone_id>/inspect", methods=["GET", "POST"])
def new(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, INSPECT)
    revision = revisions.current(store(), zone)
    form = Form(inspections.INSPECTION.schema, field_form.starting_values(zone))
    if form.posted and (
        saved := field_form.save(
            form, inspections.INSPECTION, zone, form.data(), lambda record: url_for(".show", inspection_id=record["id"])
        )
    ):
        return saved
    fasteners = inspections.fasteners_of(revision["design"])
    return form.render(
        "inspections/new.html",
        zone=zone,
        revision=revision,
        gauge=_gauge_data(fasteners),
        tools=list(dict.fromkeys(tool for name in fasteners for tool in selection.tools(name))),
        **field_form.page_values(),
    )


@pages.get("/inspections/<inspection_id>")
def show(inspection_id: str) -> ResponseReturnValue:
    inspection, zone = open_record("inspections", inspection_id)
    return render_template(
        "inspections/show.html", zone=zone, inspection=inspection, photos=photos.of_record(store(), inspection["id"])
    )


@pages.get("/zones/<zone_id>/inspections")
def of_zone(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    return render_template(
        "inspections/list.html", zone=zone, inspections=inspections.of_zone(store(), actor(), zone_id, paging())
    )
