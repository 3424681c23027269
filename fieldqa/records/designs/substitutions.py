"""Substitutions: requested from the field, recomputed, and decided by an engineer."""

import json
import uuid

from marshmallow import fields

from fieldqa.engine import dump_design
from fieldqa.engine.advice import comparing
from fieldqa.engine.design import changes
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.input.fields import LONGEST_TEXT, Flag, Invalid, Quantity, Strict, Text, Typed, load
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, READ_CARD, WORK, Actor
from fieldqa.records.designs import as_built, proposals, revisions
from fieldqa.records.designs.proposals import Proposal
from fieldqa.records.designs.revisions import OverrideSchema
from fieldqa.records.errors import Conflict, Forbidden
from fieldqa.records.field.intake import Entry, FieldSchema, submit
from fieldqa.records.field.kinds import Kind
from fieldqa.records.mail import notices
from fieldqa.records.project import orders
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page, where
from fieldqa.records.storage.rows import (
    DECISIONS,
    SUBSTITUTIONS,
    ZONES,
    Decision,
    Record,
    Row,
    Substitution,
    SubstitutionStatus,
    Zone,
)
from fieldqa.records.storage.statuses import REQUEST_PENDING
from fieldqa.records.storage.store import IN_USE, Store

STATUSES: dict[SubstitutionStatus, str] = {
    "pending": say("Pending"),
    "approved": say("Approved"),
    "rejected": say("Rejected"),
    "withdrawn": say("Withdrawn"),
}
ACTIONS = {
    "approved": say("Approved a substitution"),
    "rejected": say("Rejected a substitution"),
    "withdrawn": say("Withdrew a substitution"),
}
# Waiting requests with the same author and content are one line in every list, and are decided together.
_REPEATS = f"""FROM substitutions AS alike WHERE alike.request_hash = substitutions.request_hash
              AND alike.{REQUEST_PENDING} AND substitutions.{REQUEST_PENDING}"""
FIRST_OF_ITS_KIND = f"NOT EXISTS (SELECT 1 {_REPEATS} AND alike.rowid < substitutions.rowid)"
LISTED = f"""SELECT substitutions.id, substitutions.zone_id, zones.name AS zone_name, substitutions.status, reason,
                   substitutions.revision, stale, substitutions.changes, substitutions.by_name, substitutions.at,
                   json_extract(substitutions.result, '$.status') AS verdict,
                   substitutions.revision = zones.revision AS current, decisions.override, decisions.comment,
                   (SELECT max(1, count(*)) {_REPEATS}) AS times
            FROM substitutions JOIN zones ON zones.id = substitutions.zone_id
            LEFT JOIN decisions ON decisions.id = substitutions.id"""


def patch_field(description: str, *, required: bool) -> fields.Dict:
    messages = {"required": say("Change at least one thing."), "invalid": say("Expected a set of named values.")}
    return fields.Dict(required=required, error_messages=dict(messages), metadata={"description": description})


class SubstitutionSchema(FieldSchema):
    changes = patch_field("A JSON merge patch on the design.", required=True)
    fit = Flag(say("Add as many fasteners as it takes"), hint="If the change does not pass as it is.")
    reason = Text(say("Why is the change needed?"), required=True, lines=True)
    place = Text(say("Where, if only in one place"), hint=say("A grid reference, such as C-4."))
    email = Typed(say("E-mail for the answer, if you want one"), formats.email)


class PreviewSchema(Strict):
    revision = Quantity("Revision", formats.REVISION, hint="The current one if left out.")
    changes = patch_field("A JSON merge patch on the design.", required=True)


class JudgementSchema(OverrideSchema):
    revision = Quantity("Revision", formats.REVISION, required=True, hint="The one that the engineer was looking at.")


class RemedySchema(Strict):
    revision = Quantity("Revision", formats.REVISION, required=True, hint="The one that the engineer was looking at.")
    changes = patch_field("A JSON merge patch on that revision's design.", required=True)


class DecisionSchema(JudgementSchema):
    approve = Flag("Approve", required=True)
    place_only = Flag("For that place alone", hint="It makes no revision, and stands as an accepted difference.")


class WithdrawalSchema(Strict):
    name = Text(say("Your name"), longest=100)
    comment = Text(say("Why is it withdrawn?"), lines=True)


def preview(store: Store, actor: Actor, zone_id: str, raw: object) -> Proposal:
    """Recompute a change without storing it."""
    zone = access.zone(store, actor, zone_id, READ_CARD)
    values = load(PreviewSchema(), raw)
    revision = revisions.get(store, zone, values.get("revision") or zone["revision"])
    return proposals.propose(store, zone, revision, values["changes"])


def _write(entry: Entry) -> None:
    proposal = proposals.propose(entry.store, entry.zone, entry.revision, entry.values["changes"])
    if proposal.design == proposal.approved:
        raise Invalid({"changes": say("Change at least one thing.")})
    if entry.values.get("fit"):
        proposal = proposals.fitted(entry.store, entry.zone, proposal)
    columns = {
        "status": "pending",
        "reason": entry.values["reason"],
        "changes": changes.difference(dump_design(proposal.approved), dump_design(proposal.design)),
        **revisions.frozen(proposal.design, proposal.result),
        "email": entry.values.get("email"),
        "place": entry.values.get("place"),
        "phone": entry.actor.phone,
    }
    requested = entry.add("substitutions", columns, say("Requested a substitution"))
    if len(_waiting_alike(entry.store, requested)) == 1:
        notices.new_substitution(entry.store, entry.zone, requested)


def _waiting_alike(store: Store, substitution: Substitution) -> list[Substitution]:
    """Return a pending request together with its repeats."""
    sql = f"SELECT id, project_id, zone_id FROM substitutions WHERE request_hash = ? AND {REQUEST_PENDING}"
    return store.all(sql, substitution["request_hash"])


SUBSTITUTION = Kind(
    "substitutions",
    SubstitutionSchema(),
    WORK,
    _write,
    caption="Substitution request",
    forms=("substitutions.new",),
)


def decision(store: Store, substitution: Substitution) -> Decision | None:
    return store.one("SELECT * FROM decisions WHERE id = ?", substitution["id"])


def as_it_stands(store: Store, substitution: Substitution) -> Proposal | None:
    """Recompute the change on the zone's current revision. Return None if it no longer makes a valid design."""
    try:
        return proposals.on_current(
            store, store.get(ZONES, substitution["zone_id"]), substitution["revision"], substitution["design"]
        )
    except Invalid:
        return None


def approval(store: Store, substitution: Substitution) -> Decision | None:
    return decision(store, substitution) if substitution["status"] == "approved" else None


def calculation(store: Store, substitution: Substitution) -> tuple[int, Record]:
    """Return the revision's number and the calculation: as it was decided, or as it would be decided now."""
    decided = decision(store, substitution)
    if not decided and (proposal := as_it_stands(store, substitution)):
        return proposal.revision["number"], revisions.frozen(proposal.design, proposal.result)
    stored = decided if decided and decided["design"] else substitution
    return stored["revision"], stored


def require_current(zone: Zone, seen: int) -> None:
    access.require_in_use(zone)
    if seen != zone["revision"]:
        raise Conflict(
            f"The zone is now at revision {zone['revision']}. The change has been laid on it and recomputed: look "
            "at it again."
        )


def decide(store: Store, actor: Actor, substitution_id: str, raw: object) -> Substitution:
    with store.writing():
        substitution = access.record(store, actor, SUBSTITUTIONS, substitution_id, DESIGN)
        values = load(DecisionSchema(), raw)
        outcome = "approved" if values["approve"] else "rejected"
        made = {"outcome": outcome, "revision": values["revision"], "comment": values.get("comment")}
        if _already(store, actor, substitution, made):
            return substitution
        zone = store.get(ZONES, substitution["zone_id"])
        require_current(zone, values["revision"])
        proposal = as_it_stands(store, substitution)
        if values["approve"]:
            made |= _approve(store, actor, zone, substitution, proposal, values)
        elif proposal:
            made |= revisions.frozen(proposal.design, proposal.result)
        return _close(store, actor, substitution, made)


def _approve(
    store: Store, actor: Actor, zone: Zone, substitution: Substitution, proposal: Proposal | None, values: Row
) -> Row:
    """Carry out an approval, and return the decision's columns."""
    if proposal is None:
        raise Conflict("This change does not fit the current revision. Reject it, and ask for a new one.")
    patch = changes.between(proposal.approved, proposal.design)
    if values.get("place_only"):
        if not substitution["place"]:
            raise Invalid({"place_only": "This request names no place."})
        proposal = proposals.in_one_place(store, zone, proposal.revision, Difference(proposal.approved, patch))
    revisions.require_safeguards(proposal.result, proposal.acknowledgements, values)
    made = revisions.frozen(proposal.design, proposal.result)
    made |= {"acknowledged": proposal.acknowledgements, "override": proposal.result.status != "pass"}
    if values.get("place_only"):
        reason = say("A change was approved at {place}.", place=substitution["place"])
        status.withdraw_release(store, actor, zone["id"], reason)
        return made | {"changes": patch}
    # A revision keeps its own figures. Those of the zone as built are worked out when they are shown.
    alone = comparing.judge(proposal.design, proposal.baseline)
    revision = revisions.issue(
        store,
        actor,
        zone,
        proposal.design,
        as_built.guard(store, zone, proposal.design, alone, proposal.baseline),
        comment=values.get("comment"),
        acknowledged=proposal.acknowledgements,
        substitution_id=substitution["id"],
    )
    return made | {"new_revision": revision["number"]}


def propose_remedy(store: Store, actor: Actor, record: Record, raw: object, reason: str) -> Substitution:
    """Request a substitution that mends `record`. Its id follows from the content, so a resend is harmless."""
    values = load(RemedySchema(), raw)
    require_current(store.get(ZONES, record["zone_id"]), values["revision"])
    new_id = str(uuid.uuid5(uuid.UUID(record["id"]), json.dumps([actor.user_id, values], sort_keys=True)))
    submit(store, actor, SUBSTITUTION, record["zone_id"], new_id, values | {"reason": reason[:LONGEST_TEXT]})
    return store.get(SUBSTITUTIONS, new_id)


def replace(store: Store, actor: Actor, substitution_id: str, raw: object) -> Substitution:
    """Reject a request, and put one with other changes in its place."""
    with store.writing():
        old = access.record(store, actor, SUBSTITUTIONS, substitution_id, DESIGN)
        new = propose_remedy(store, actor, old, raw, f"Remedy for: {old['reason']}")
        decide(
            store,
            actor,
            old["id"],
            {"approve": False, "revision": new["revision"], "comment": say("Replaced by a remedy.")},
        )
        return new


def _asked_for(actor: Actor, substitution: Substitution) -> bool:
    """An installer has no account, and is known by their phone. Where no phone is on record, the name must do."""
    if substitution["by_id"]:
        return substitution["by_id"] == actor.user_id
    if actor.scanned_zone_id != substitution["zone_id"]:
        return False
    if substitution["phone"]:
        return substitution["phone"] == actor.phone
    return substitution["by_name"].casefold() == actor.name.casefold()


def may_withdraw(store: Store, actor: Actor, substitution: Substitution) -> bool:
    """Return whether the actor made the request, or is an engineer of its project."""
    return _asked_for(actor, substitution) or access.role(store, actor, substitution["project_id"]) == "engineer"


def require_may_withdraw(store: Store, actor: Actor, substitution: Substitution) -> None:
    if not may_withdraw(store, actor, substitution):
        raise Forbidden(say("Only the person who asked, or an engineer, can withdraw a request."))


def withdraw(store: Store, actor: Actor, substitution_id: str, raw: object) -> Substitution:
    with store.writing():
        substitution = access.record(store, actor, SUBSTITUTIONS, substitution_id, WORK)
        values = load(WithdrawalSchema(), raw)
        actor = access.named(actor, values.get("name"))
        require_may_withdraw(store, actor, substitution)
        made = {"outcome": "withdrawn", "comment": values.get("comment")}
        if _already(store, actor, substitution, made):
            return substitution
        made["revision"] = store.get(ZONES, substitution["zone_id"])["revision"]
        return _close(store, actor, substitution, made)


def _already(store: Store, actor: Actor, substitution: Substitution, made: Row) -> bool:
    """Return whether this same decision is on record, as after a lost reply. Any other decision is a conflict."""
    earlier = decision(store, substitution)
    if earlier and not (earlier["by_id"] == actor.user_id and made.items() <= earlier.items()):
        raise Conflict(say("{name} has already closed this request.", name=earlier["by_name"]))
    return earlier is not None


def record_decision(store: Store, actor: Actor, substitution: Substitution, made: Row) -> Decision:
    """Store a decision. The caller must have checked access, and must refresh the zone's status."""
    row = {key: substitution[key] for key in ("id", "project_id", "zone_id")} | {"override": False, "acknowledged": []}
    decided = history.add(store, actor, DECISIONS, row | history.authorship(actor) | made, ACTIONS[made["outcome"]])
    history.change(store, actor, SUBSTITUTIONS, substitution["id"], {"status": made["outcome"]}, None)
    return decided


def _close(store: Store, actor: Actor, substitution: Substitution, made: Row) -> Substitution:
    for each in _waiting_alike(store, substitution):
        decided = record_decision(store, actor, each, made)
    if made["outcome"] != "withdrawn":
        notices.decision(store, store.get(ZONES, substitution["zone_id"]), substitution, decided)
    zone = status.refresh(store, actor, substitution["zone_id"])
    if made.get("changes"):
        orders.refresh(store, zone)
    return store.get(SUBSTITUTIONS, substitution["id"])


def of_project(
    store: Store, actor: Actor, project_id: str, paging: Paging = FIRST, *, status: str | None = None
) -> Page:
    """Return a page of the project's requests. Pending ones come oldest first, and any other list newest first."""
    access.project(store, actor, project_id)
    clause, values = where(**{"substitutions.project_id": project_id, "substitutions.status": status})
    order = "" if status == "pending" else "DESC"
    clause += f" AND substitutions.{IN_USE}"
    sql = f"{LISTED} WHERE {clause} AND {FIRST_OF_ITS_KIND} ORDER BY substitutions.at {order}, substitutions.id"
    return page(store, paging, sql, *values)


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST) -> Page:
    access.zone(store, actor, zone_id, READ_CARD)
    return in_zone(store, zone_id, paging)


def in_zone(store: Store, zone_id: str, paging: Paging) -> Page:
    order = f"NOT substitutions.{REQUEST_PENDING}, substitutions.at DESC, substitutions.id"
    sql = f"{LISTED} WHERE substitutions.zone_id = ? AND {FIRST_OF_ITS_KIND} ORDER BY {order}"
    return page(store, paging, sql, zone_id)
