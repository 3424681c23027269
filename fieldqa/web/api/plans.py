"""Roof plans and outlines."""

from flask import request, send_file
from flask.typing import ResponseReturnValue

from fieldqa.records.accounts import access
from fieldqa.records.project import plans, voiding
from fieldqa.records.release.releases import ReasonSchema
from fieldqa.records.storage.rows import PLANS
from fieldqa.web.api import views
from fieldqa.web.api.answers.projects import Plan
from fieldqa.web.api.answers.zones import ZoneSummary
from fieldqa.web.api.routing import Reply, body, content, listing, made, route
from fieldqa.web.context import actor, paging, store


@route(
    "POST",
    "/projects/<project_id>/plans",
    query=plans.PlanSchema,
    takes="application/octet-stream",
    answer=Plan,
    creates=True,
)
def add_plan(project_id: str) -> Reply:
    """Upload a PDF or an image as a plan. Engineers only."""
    plan, created = plans.add(store(), actor(), project_id, request.args.to_dict(), content())
    return made(plan, created)


@route("GET", "/projects/<project_id>/plans", answer=Plan, paged=True)
def list_plans(project_id: str) -> Reply:
    """A project's plans, newest first."""
    return listing(plans.of_project(store(), actor(), project_id, paging()))


@route("GET", "/plans/<plan_id>/image", gives="image/jpeg")
def get_plan_image(plan_id: str) -> ResponseReturnValue:
    """The plan as an image."""
    return send_file(plans.image_path(store(), access.record(store(), actor(), PLANS, plan_id)), "image/jpeg")


@route("PATCH", "/plans/<plan_id>", plans.NameSchema, answer=Plan)
def rename_plan(plan_id: str) -> Reply:
    """Rename a plan. Engineers only."""
    return plans.rename(store(), actor(), plan_id, body())


@route("POST", "/plans/<plan_id>/void", ReasonSchema, answer=Plan)
def void_plan(plan_id: str) -> Reply:
    """Void a plan that was added by mistake. Its zones lose their outlines. Engineers only."""
    return voiding.void_plan(store(), actor(), plan_id, body())


@route("PUT", "/zones/<zone_id>/outline", plans.OutlineSchema, answer=ZoneSummary)
def put_outline(zone_id: str) -> Reply:
    """Outline a zone on a plan. Engineers only."""
    return views.zone_summary(plans.outline(store(), actor(), zone_id, body()))
