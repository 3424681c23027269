"""Records from the field, their photos, and the decisions on them."""

from typing import cast

from flask import request
from flask.typing import ResponseReturnValue

from fieldqa.engine import dump_design
from fieldqa.engine.input.fields import Choice, Strict, Text
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD
from fieldqa.records.designs import substitutions
from fieldqa.records.field import clearing, inspections, kinds
from fieldqa.records.pictures import images, photos
from fieldqa.records.release.releases import ReasonSchema
from fieldqa.records.storage import rows
from fieldqa.records.storage.rows import INSPECTIONS, SUBSTITUTIONS, ZONES
from fieldqa.web.api import views
from fieldqa.web.api.answers.designs import Preview
from fieldqa.web.api.answers.field import Cleared, Inspection, Photo
from fieldqa.web.api.answers.substitutions import Substitution, SubstitutionSummary
from fieldqa.web.api.routing import Reply, body, content, listing, made, route
from fieldqa.web.context import actor, paging, store, submit
from fieldqa.web.pages.photos import photo_file

PHOTO_LIMIT = photos.TOO_LARGE


class StatusFilterSchema(Strict):
    status = Text("Status")


class SizeSchema(Strict):
    size = Choice("Size", tuple(images.SIZES), hint="Left out: the bytes as uploaded.")


@route("PUT", "/zones/<zone_id>/inspections/<record_id>", inspections.InspectionSchema, answer=Inspection, creates=True)
def put_inspection(zone_id: str, record_id: str) -> Reply:
    """Log an inspection under an id of your making. Inspectors only."""
    record, created = submit(inspections.INSPECTION, zone_id, record_id, body())
    return made(views.field_record(record), created)


@route("GET", "/zones/<zone_id>/inspections", answer=Inspection, paged=True)
def list_inspections(zone_id: str) -> Reply:
    """A zone's inspections, newest first."""
    return listing(inspections.of_zone(store(), actor(), zone_id, paging()), views.field_record)


@route("GET", "/inspections/<record_id>", answer=Inspection)
def get_inspection(record_id: str) -> Reply:
    """An inspection. A visual check that is null was not looked at."""
    return views.field_record(access.record(store(), actor(), INSPECTIONS, record_id))


@route("POST", "/inspections/<record_id>/photos", takes="application/octet-stream", answer=Photo, creates=True)
def attach_photo(record_id: str) -> Reply:
    """Add a photo that your inspection did not name."""
    photo, created = photos.attach(store(), actor(), "inspections", record_id, content())
    return made(photo, created)


def _photo_routes(kind: str) -> None:
    path = f"/{kind}/<record_id>/photos/<sha256>"

    @route("PUT", path, takes="application/octet-stream", answer=Photo, creates=True, name=f"put_{kind}_photo")
    def put_photo(record_id: str, sha256: str) -> Reply:
        """Send a photo that the record names."""
        photo, created = photos.receive(store(), actor(), kind, record_id, sha256, content())
        return made(photo, created)

    @route("GET", path, query=SizeSchema, gives="image/*", name=f"get_{kind}_photo")
    def get_photo(record_id: str, sha256: str) -> ResponseReturnValue:
        """A photo as it was uploaded, or an upright preview without metadata."""
        return photo_file(kind, record_id, sha256, request.args.get("size"))

    @route("POST", f"{path}/loss", ReasonSchema, answer=Photo, name=f"lose_{kind}_photo")
    def declare_lost(record_id: str, sha256: str) -> Reply:
        """Put on record that a photo will never arrive, so that it no longer blocks the release."""
        return photos.declare_lost(store(), actor(), kind, record_id, sha256, body())


for table in kinds.every():
    _photo_routes(table)


@route("POST", "/zones/<zone_id>/clearing", ReasonSchema, answer=Cleared)
def clear_zone(zone_id: str) -> Reply:
    """Declare lost every photo that is owed by someone with no account. An engineer also closes the rest."""
    cleared = clearing.clear(store(), actor(), zone_id, body())
    return {"requests": len(cleared.requests), "photos": len(cleared.photos), "questions": len(cleared.questions)}


@route("POST", "/zones/<zone_id>/preview", substitutions.PreviewSchema, answer=Preview)
def preview_substitution(zone_id: str) -> Reply:
    """Recompute a change without storing it, with remedies if it does not pass."""
    proposal = substitutions.preview(store(), actor(), zone_id, body())
    return {
        "design": dump_design(proposal.design),
        "result": proposal.result.as_json(),
        "to_acknowledge": proposal.acknowledgements,
        "remedies": proposal.adviser(store(), store().get(ZONES, zone_id)).remedies(),
    }


@route(
    "PUT",
    "/zones/<zone_id>/substitutions/<record_id>",
    substitutions.SubstitutionSchema,
    answer=Substitution,
    creates=True,
)
def put_substitution(zone_id: str, record_id: str) -> Reply:
    """Request a substitution under an id of your making."""
    record, created = submit(substitutions.SUBSTITUTION, zone_id, record_id, body())
    return made(views.substitution(cast(rows.Substitution, record)), created)


@route("GET", "/projects/<project_id>/substitutions", query=StatusFilterSchema, answer=SubstitutionSummary, paged=True)
def list_substitutions(project_id: str) -> Reply:
    """A project's substitutions. With `status=pending` this is the engineer's queue, oldest first."""
    found = substitutions.of_project(store(), actor(), project_id, paging(), status=request.args.get("status"))
    return listing(found)


@route("GET", "/zones/<zone_id>/substitutions", answer=SubstitutionSummary, paged=True)
def list_zone_substitutions(zone_id: str) -> Reply:
    """A zone's substitutions, pending ones first."""
    return listing(substitutions.of_zone(store(), actor(), zone_id, paging()))


@route("GET", "/substitutions/<record_id>", answer=Substitution)
def get_substitution(record_id: str) -> Reply:
    """A substitution as requested and, in `current`, as it would be on the zone's current revision."""
    return views.substitution(access.record(store(), actor(), SUBSTITUTIONS, record_id, READ_CARD))


@route("POST", "/substitutions/<record_id>/decision", substitutions.DecisionSchema, answer=Substitution)
def decide_substitution(record_id: str) -> Reply:
    """Approve or reject. 409 if the zone has moved on from `revision`. Engineers only."""
    return views.substitution(substitutions.decide(store(), actor(), record_id, body()))


@route("POST", "/substitutions/<record_id>/withdrawal", substitutions.WithdrawalSchema, answer=Substitution)
def withdraw_substitution(record_id: str) -> Reply:
    """Withdraw a pending request."""
    return views.substitution(substitutions.withdraw(store(), actor(), record_id, body()))
