"""The roof plan: uploading it, outlining zones, and seeing them by status."""

from flask import Blueprint, g, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import zones
from fieldqa.records.errors import NotFound
from fieldqa.records.project import pins, plans
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.rows import PLANS, Plan, Zone
from fieldqa.web import offline
from fieldqa.web.context import actor, open_project, open_zone, scan, store
from fieldqa.web.forms import Form

pages = Blueprint("plans", __name__)


@pages.route("/projects/<project_id>/plan", methods=["GET", "POST"])
def show(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    form = Form(plans.PlanSchema(), {"name": "Roof plan"})
    if form.posted:
        upload = request.files.get("file")
        with form.attempt():
            content = upload.read(plans.MOST_BYTES + 1) if upload else b""
            added, _ = plans.add(store(), actor(), project_id, form.data(), content)
            return redirect(url_for(".show", project_id=project_id, plan=added["id"]))
    listed: list[Plan] = plans.of_project(store(), actor(), project_id, Paging(size=100)).items
    asked = [each for each in listed if each["id"] == request.args.get("plan")]
    plan = next(iter(asked or listed), None)
    every_zone: list[Zone] = zones.of_project(store(), actor(), project_id, Paging(size=500)).items
    offline.keep(title=f"{g.project['name']} · {plan['name']}" if plan else None)
    return form.render(
        "plans/show.html",
        plans=listed,
        plan=plan,
        outlined=plan and plans.zones_on(store(), plan),
        open_pins=plan and plans.open_pins(store(), plan),
        others=[zone for zone in every_zone if not zone["plan_id"]],
    )


@pages.route("/zones/<zone_id>/outline", methods=["GET", "POST"])
def outline(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, DESIGN)
    wanted = request.args.get("plan")
    plan = access.record(store(), actor(), PLANS, wanted) if wanted else plans.for_zone(store(), zone)
    if plan is None:
        return redirect(url_for(".show", project_id=zone["project_id"]))
    if plan["project_id"] != zone["project_id"]:
        raise NotFound
    form = Form(plans.OutlineSchema(), {"plan_id": plan["id"]})
    if form.posted:
        with form.attempt():
            plans.outline(store(), actor(), zone_id, form.data())
            return redirect(url_for(".show", project_id=zone["project_id"], plan=plan["id"]))
    elif zone["plan_id"] == plan["id"]:
        form.texts["outline"] = form.field("outline").show(pins.outlines(zone), "")
    others = [each for each in plans.zones_on(store(), plan) if each["id"] != zone_id]
    return form.render("plans/outline.html", zone=zone, plan=plan, outlined=others)


@pages.get("/plans/<plan_id>.jpg")
def image(plan_id: str) -> ResponseReturnValue:
    offline.keep()
    if "code" in request.args:
        scan(request.args["code"])
    return send_file(plans.image_path(store(), plans.for_the_crew(store(), actor(), plan_id)), "image/jpeg")
