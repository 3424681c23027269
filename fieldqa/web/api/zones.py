"""Zones, revisions and the installer's card."""

from flask import Response, request
from flask.typing import ResponseReturnValue

from fieldqa.documents import qr
from fieldqa.engine.input import parse
from fieldqa.engine.input.fields import Quantity, Strict, Text, load
from fieldqa.engine.install import placement
from fieldqa.records.accounts import access
from fieldqa.records.designs import cards, revisions, zones
from fieldqa.records.errors import Conflict
from fieldqa.records.project import voiding
from fieldqa.records.release.releases import ReasonSchema
from fieldqa.web.api import views
from fieldqa.web.api.answers.zones import Card, Revision, Zone, ZoneSummary
from fieldqa.web.api.routing import Reply, body, listing, made, route
from fieldqa.web.context import actor, paging, store, zone_url


class ZoneFilterSchema(Strict):
    status = Text("Status")
    name = Text("Part of the name")


class CardQuerySchema(Strict):
    flange = Quantity(
        "Flange thickness", parse.FLANGE, hint="In inches unless it says mm. Left out: each support at its thinnest."
    )


@route("GET", "/projects/<project_id>/zones", query=ZoneFilterSchema, answer=ZoneSummary, paged=True)
def list_zones(project_id: str) -> Reply:
    """A project's zones, by name."""
    found = zones.of_project(
        store(), actor(), project_id, paging(), status=request.args.get("status"), name=request.args.get("name", "")
    )
    return listing(found, views.zone_summary)


@route("POST", "/projects/<project_id>/zones", zones.NewZoneSchema, answer=Zone, creates=True)
def create_zone(project_id: str) -> Reply:
    """Create a zone, with its design as a draft. Engineers only."""
    zone, created = zones.create(store(), actor(), project_id, body())
    return made(views.zone(zone), created)


@route("GET", "/zones/<zone_id>", answer=Zone)
def get_zone(zone_id: str) -> Reply:
    """A zone with its approved design and result, and its draft if it has one."""
    return views.zone(access.zone(store(), actor(), zone_id))


@route("PATCH", "/zones/<zone_id>", zones.ZoneChangeSchema, answer=Zone)
def update_zone(zone_id: str) -> Reply:
    """Change a zone's details, or save a whole design as its draft. Engineers only."""
    return views.zone(zones.update(store(), actor(), zone_id, body()))


@route("DELETE", "/zones/<zone_id>/draft", answer=Zone)
def discard_draft(zone_id: str) -> Reply:
    """Discard the draft. Engineers only."""
    return views.zone(zones.discard_draft(store(), actor(), zone_id))


@route("POST", "/zones/<zone_id>/approve", revisions.ApprovalSchema, answer=Zone)
def approve_zone(zone_id: str) -> Reply:
    """Approve the draft as the next revision. Engineers only."""
    return views.zone(revisions.approve(store(), actor(), zone_id, body()))


@route("POST", "/zones/<zone_id>/void", ReasonSchema, answer=Zone)
def void_zone(zone_id: str) -> Reply:
    """Void a zone that was made by mistake. Its code ends, and `status=void` still lists it. Engineers only."""
    return views.zone(voiding.void_zone(store(), actor(), zone_id, body()))


@route("GET", "/zones/<zone_id>/revisions", answer=Revision, paged=True)
def list_revisions(zone_id: str) -> Reply:
    """A zone's approved revisions, newest first."""
    return listing(revisions.of_zone(store(), actor(), zone_id, paging()), views.revision)


@route("GET", "/zones/<zone_id>/revisions/<int:number>", answer=Revision)
def get_revision(zone_id: str, number: int) -> Reply:
    """A revision with its working."""
    return views.revision(revisions.get(store(), access.zone(store(), actor(), zone_id), number, steps=True))


@route("GET", "/zones/<zone_id>/qr.png", gives="image/png")
def get_code(zone_id: str) -> ResponseReturnValue:
    """The zone's QR code."""
    return Response(qr.png(zone_url(access.zone(store(), actor(), zone_id, access.OVERSEE))), mimetype="image/png")


@route("POST", "/zones/<zone_id>/code", answer=ZoneSummary)
def replace_code(zone_id: str) -> Reply:
    """Replace the QR code, which ends the old one. Engineers only."""
    return views.zone_summary(zones.replace_code(store(), actor(), zone_id))


@route("GET", "/zones/<zone_id>/card", query=CardQuerySchema, answer=Card)
def get_card(zone_id: str) -> Reply:
    """What the installer's card says. `stop` is true where nothing may be fastened to that flange."""
    card = cards.of_zone(store(), actor(), zone_id)
    if card is None:
        raise Conflict("This zone's design is not approved yet.")
    guide = card.guide
    flange = load(CardQuerySchema(), request.args.to_dict()).get("flange")
    if flange:
        options = guide.options(flange)
    else:
        options = tuple(guide.option(each, each.flange_min_in) for each in guide.design.supports)
    return {
        "revision": card.revision["number"],
        "override": card.revision["override"],
        "design": card.revision["design"],
        "stop": all(option.stopped for option in options),
        "options": options,
        "perimeter_pattern": card.revision["result"]["perimeter_pattern"],
        "instructions": placement.instructions(guide.design),
        "exceptions": card.exceptions,
        "findings": [views.finding_summary(each) for each in card.findings.items],
        "requests": card.requests,
        "stops": card.stops,
        "questions": card.questions,
    }
