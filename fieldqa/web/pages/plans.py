"""The roof plan: uploading it, outlining zones, and seeing them by status."""

from flask import Blueprint, Response, g, redirect, render_template, request, send_file, url_for
from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import zones
from fieldqa.records.errors import NotFound
from fieldqa.records.project import pins, plans, voiding
from fieldqa.records.storage.paging import Page, Paging
from fieldqa.records.storage.rows import PLANS, Plan, Zone
from fieldqa.web.context import actor, enter, open_project, open_zone, paging, scan, store
from fieldqa.web.forms.form import Form
from fieldqa.web.phone import offline

pages = Blueprint("plans", __name__)
THUMBNAILS = 12


@pages.route("/projects/<project_id>/plan", methods=["GET", "POST"])
def show(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    form = Form(plans.PlanSchema(), {"name": "Roof plan"})
    if form.posted:
        upload = request.files.get("file")
        with form.attempt():
            content = upload.read(plans.MOST_BYTES + 1) if upload else b""
            added, _ = plans.add(store(), actor(), project_id, form.data(), content)
            if (added["pages"] or 1) > 1 and not form.has("page"):
                return redirect(url_for(".choose_page", plan_id=added["id"]))
            return _shown(added)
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


def _shown(plan: Plan) -> ResponseReturnValue:
    return redirect(url_for(".show", project_id=plan["project_id"], plan=plan["id"]))


@pages.route("/plans/<plan_id>/pages", methods=["GET", "POST"])
def choose_page(plan_id: str) -> ResponseReturnValue:
    plan = access.record(store(), actor(), PLANS, plan_id, DESIGN)
    enter(plan["project_id"])
    if request.method == "POST":
        return _shown(voiding.choose_page(store(), actor(), plan_id, {"page": request.form.get("page")}))
    asked = paging(THUMBNAILS)
    numbers = range(1, (plan["pages"] or 0) + 1)[(asked.number - 1) * THUMBNAILS :]
    listed = Page(list(numbers[:THUMBNAILS]), asked.number, more=len(numbers) > THUMBNAILS)
    return render_template("plans/pages.html", plan=plan, numbers=listed)


@pages.get("/plans/<plan_id>/pages/<int:number>.jpg")
def thumbnail(plan_id: str, number: int) -> ResponseReturnValue:
    content = plans.thumbnail(store(), access.record(store(), actor(), PLANS, plan_id, DESIGN), number)
    return Response(content, mimetype="image/jpeg", headers={"Cache-Control": "private, max-age=86400"})


@pages.post("/plans/<plan_id>")
def change(plan_id: str) -> ResponseReturnValue:
    if request.form.get("action") == "void":
        return _shown(voiding.void_plan(store(), actor(), plan_id, {"reason": request.form.get("reason")}))
    return _shown(plans.rename(store(), actor(), plan_id, {"name": request.form.get("name")}))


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
            return _shown(plan)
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
