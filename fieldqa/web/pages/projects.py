"""The list of projects, a project's zones, its settings and its rules."""

from flask import Blueprint, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, OVERSEE
from fieldqa.records.designs import recomputing, zones
from fieldqa.records.project import dashboard, orders, plans, projects, rules
from fieldqa.records.release import releases
from fieldqa.records.storage.paging import Paging
from fieldqa.web.context import actor, open_project, paging, store
from fieldqa.web.forms.form import Form
from fieldqa.web.phone import offline

pages = Blueprint("projects", __name__)


@pages.get("/")
def index() -> ResponseReturnValue:
    return render_template("projects/index.html", projects=projects.mine(store(), actor(), paging()))


@pages.route("/projects/new", methods=["GET", "POST"])
def new() -> ResponseReturnValue:
    access.signed_in(actor())
    form = Form(projects.NewProjectSchema(), {"id": formats.new_id(), "units": "US"})
    if form.posted:
        with form.attempt():
            project, _ = projects.create(store(), actor(), form.data())
            return redirect(url_for(".show", project_id=project["id"]))
    return form.render("projects/new.html", time_zones=formats.time_zones().values())


@pages.get("/projects/<project_id>")
def show(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    shown = request.args.get("status") or None
    plan = plans.in_use(store(), project_id)
    if g.role == "inspector":
        offline.keep(title=g.project["name"], also=[url_for("plans.image", plan_id=plan["id"])] if plan else [])
    return render_template(
        "projects/show.html",
        plan=plan,
        outlined=plan and plans.zones_on(store(), plan),
        open_pins=plan and plans.open_pins(store(), plan),
        shown=shown,
        has_voided=zones.of_project(store(), actor(), project_id, Paging(size=1), status="void").items,
        zones=zones.of_project(
            store(), actor(), project_id, paging(25), status=shown, name=request.args.get("name", "")
        ),
        counts=dashboard.by_status(store(), actor(), project_id),
        waiting=dashboard.waiting(store(), actor(), project_id, Paging(size=8)),
        recomputed=recomputing.zones(store(), actor(), project_id),
        doubtful=releases.doubtful(store(), actor(), project_id),
        exposed=dashboard.exposed(store(), actor(), project_id, Paging(size=20)),
    )


@pages.get("/projects/<project_id>/order")
def order(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    return render_template("projects/order.html", order=orders.of_project(store(), actor(), project_id))


@pages.get("/projects/<project_id>/waiting")
def waiting(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    return render_template("projects/waiting.html", waiting=dashboard.waiting(store(), actor(), project_id, paging()))


@pages.route("/projects/<project_id>/settings", methods=["GET", "POST"])
def settings(project_id: str) -> ResponseReturnValue:
    project = open_project(project_id, OVERSEE)
    form = Form(projects.ProjectSchema() if g.role == "engineer" else projects.ReportDetailsSchema(), project)
    if form.posted:
        logo = request.files["logo"].read() if "logo" in request.files else b""
        with form.attempt():
            # A field that the form did not have keeps its value.
            values = {key: value for key, value in form.replacement().items() if key in request.form}
            if values:
                projects.update(store(), actor(), project_id, values)
            if logo or form.action == "remove-logo":
                projects.set_logo(store(), actor(), project_id, logo)
            flash(say("Saved."), "good")
            return redirect(request.path)
    return form.render("projects/settings.html", time_zones=formats.time_zones().values())


@pages.route("/projects/<project_id>/rules", methods=["GET", "POST"])
def edit_rules(project_id: str) -> ResponseReturnValue:
    form = Form(rules.RulesSchema(), rules.of(open_project(project_id, DESIGN)).values)
    if form.posted:
        with form.attempt():
            projects.update_rules(store(), actor(), project_id, form.replacement())
            flash("The rules are saved.", "good")
            return redirect(request.path)
    return form.render("projects/rules.html")
