"""Remedies, alternatives, margins and quantities."""

from dataclasses import asdict

from fieldqa.engine.advice import alternatives, margin
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input.fields import Choice, Several, load
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD
from fieldqa.records.designs import as_built, revisions, substitutions, zones
from fieldqa.records.project import orders
from fieldqa.web.api import views
from fieldqa.web.api.answers.designs import Margin, Nailed, Quantities
from fieldqa.web.api.answers.general import Items
from fieldqa.web.api.answers.substitutions import Substitution
from fieldqa.web.api.routing import Reply, body, route
from fieldqa.web.context import actor, store

INPUTS = tuple(key for inputs in alternatives.HOLDABLE.values() for key in inputs)


class SearchSchema(substitutions.PreviewSchema):
    hold = Several(
        "The inputs to keep as they are. If left out: the gauge, and any product that `changes` names.",
        Choice("Input", INPUTS, required=True),
        most=len(INPUTS),
    )


@route("POST", "/zones/<zone_id>/alternatives", SearchSchema, answer=Items)
def list_alternatives(zone_id: str) -> Reply:
    """Designs that pass, for deck not yet laid, starting from the approved design with `changes`."""
    zone = access.zone(store(), actor(), zone_id, READ_CARD)
    values = load(SearchSchema(), body())
    hold = values.pop("hold", None)
    adviser = substitutions.preview(store(), actor(), zone_id, values).adviser(store(), zone)
    member = bool(access.role(store(), actor(), zone["project_id"]))
    return {"items": adviser.alternatives(adviser.chosen if hold is None else hold, with_costs=member)}


@route("GET", "/zones/<zone_id>/nails", answer=Nailed)
def list_nailed_systems(zone_id: str) -> Reply:
    """The nailed systems that match a welded, screwed or rated zone. Send one's `changes` as a substitution."""
    zone = access.zone(store(), actor(), zone_id, READ_CARD)
    adviser = substitutions.preview(store(), actor(), zone_id, {"changes": {}}).adviser(store(), zone)
    member = bool(access.role(store(), actor(), zone["project_id"]))
    return {"items": adviser.with_nails(with_costs=member), "needs_a_figure": adviser.needs_a_figure}


@route("POST", "/substitutions/<record_id>/remedy", substitutions.RemedySchema, answer=Substitution, creates=True)
def propose_remedy(record_id: str) -> Reply:
    """Reject a request and put another in its place, such as one of its remedies. Engineers only."""
    return views.substitution(substitutions.replace(store(), actor(), record_id, body())), 201


@route("GET", "/zones/<zone_id>/margin", answer=Margin)
def get_margin(zone_id: str) -> Reply:
    """The widest sidelap spacing and longest span that pass, and capacity against spacing."""
    zone = access.zone(store(), actor(), zone_id)
    design = zones.approved_design(store(), zone) or zones.working_design(store(), zone)
    accepted = [each.difference for each in as_built.accepted(store(), zone)]
    return asdict(margin.margin(restore(design), accepted)) | {
        "note": "FieldQA does not check the deck for vertical load."
    }


@route("GET", "/zones/<zone_id>/quantities", answer=Quantities)
def get_zone_quantities(zone_id: str) -> Reply:
    """What to order for a zone's approved design, with waste."""
    zone = access.zone(store(), actor(), zone_id, READ_CARD)
    return {"items": orders.of_design(zone, as_built.for_the_crew(store(), zone, revisions.current(store(), zone)))}


@route("GET", "/projects/<project_id>/quantities", answer=Quantities)
def get_project_quantities(project_id: str) -> Reply:
    """What to order for all approved zones, with waste."""
    return {"items": orders.of_project(store(), actor(), project_id)}
