"""The engineer's design form, which shows capacity as it is filled in."""

from collections.abc import Callable

from flask import Blueprint, flash, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import load_design
from fieldqa.engine.advice.search import judge_with
from fieldqa.engine.design import rating
from fieldqa.engine.design.stored import restore
from fieldqa.records import formats
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import as_built, zones
from fieldqa.records.designs.advice import Adviser
from fieldqa.records.storage.rows import Row, Zone
from fieldqa.web.context import actor, open_project, open_zone, store
from fieldqa.web.forms.design_form import NEW, DesignForm, adopted

pages = Blueprint("designs", __name__)


def _typed(form: DesignForm) -> tuple[Row, bool]:
    """Without a rating that was for the design as it was, and whether one was dropped."""
    values = form.typed()
    if "rated" not in form.design or "rated" not in values["design"]:
        return values, False
    design = load_design(values["design"], under="design")
    dropped = rating.carried(restore(form.design), design) != design
    if dropped:
        del values["design"]["rated"]
    return values, dropped


def _edit(form: DesignForm, zone: Zone | None, save: Callable[[Row], Zone]) -> ResponseReturnValue:
    if form.action == "save":
        with form.attempt():
            values, dropped = _typed(form)
            saved = save(values)
            if dropped:
                flash("The rating was for another system, and is dropped. Edit the draft to enter one.", "warn")
            return redirect(url_for("zones.show", zone_id=saved["id"]))
    result, advice, needed, dropped = None, {}, [], False
    with form.attempt():
        patch = adopted()
        if patch is not None:
            form.propose(load_design(_typed(form)[0]["design"], under="design"), patch)
        values, dropped = _typed(form)
        design = load_design(values["design"], under="design")
        accepted = [each.difference for each in as_built.accepted(store(), zone)] if zone else []
        found = judge_with(None, accepted)(design)
        area_ft2 = zone["area_ft2"] if zone else None
        advice = form.advice(Adviser(g.project, area_ft2, design, design, None, accepted), found)
        result = found.as_json()
    if form.action != "save":
        needed = form.set_aside_empty_fields()
    return form.render("zones/edit.html", zone=zone, result=result, advice=advice, needed=needed, dropped=dropped)


@pages.route("/projects/<project_id>/zones/new", methods=["GET", "POST"])
def new(project_id: str) -> ResponseReturnValue:
    open_project(project_id, DESIGN)
    design = NEW["beam" if request.args.get("kind") == "beam" else "deck"]
    if "like" in request.args:
        design = zones.working_design(store(), open_zone(request.args["like"]))
        open_project(project_id)
    form = DesignForm(zones.NewZoneSchema(), {"id": formats.new_id()}, at="design", design=design)
    return _edit(form, None, lambda raw: zones.create(store(), actor(), project_id, raw)[0])


@pages.route("/zones/<zone_id>/edit", methods=["GET", "POST"])
def edit(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, DESIGN)
    draft = zones.draft(store(), zone)
    initial = zone | {"revision": draft["based_on"] if draft else zone["revision"]}
    form = DesignForm(zones.ZoneChangeSchema(), initial, at="design", design=zones.working_design(store(), zone))
    cleared = dict.fromkeys(("name", "area_ft2", "drawing_ref"))
    return _edit(form, zone, lambda raw: zones.update(store(), actor(), zone_id, cleared | raw))
