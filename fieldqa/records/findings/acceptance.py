"""Findings that an engineer accepts as they are."""

from fieldqa.engine import Invalid
from fieldqa.engine.input.fields import Text, load
from fieldqa.engine.install import standoff
from fieldqa.engine.text import say
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.designs import proposals, revisions, substitutions
from fieldqa.records.designs.as_built import of_finding
from fieldqa.records.designs.proposals import Proposal
from fieldqa.records.errors import Conflict
from fieldqa.records.findings import findings
from fieldqa.records.mail import notices
from fieldqa.records.project import orders
from fieldqa.records.release import status
from fieldqa.records.storage.rows import FINDINGS, ZONES, Finding, Substitution
from fieldqa.records.storage.store import Store


class AcceptanceSchema(substitutions.JudgementSchema):
    comment = Text("Reason for accepting it", required=True, lines=True)


def as_built(store: Store, finding: Finding) -> Proposal | None:
    """Recompute the work that a finding describes, on the zone's current revision.

    Return None if the finding changes no capacity, or its changes cannot be applied to that revision.
    """
    if not finding["changes"]:
        return None
    zone = store.get(ZONES, finding["zone_id"])
    try:
        revision = revisions.current(store, zone)
        difference = of_finding(store, finding["id"])
        return proposals.in_one_place(store, zone, revision, difference)
    except Invalid:
        return None


def needs_override(store: Store, finding: Finding, proposal: Proposal | None) -> bool:
    """Return whether accepting the finding is an override.

    It is one unless a calculation passes, or every failed reading is a slight miss that the Guide allows.
    """
    if proposal:
        return proposal.result.status != "pass"
    if finding["reading"] is None:
        return True
    failed = [finding["reading"]]
    for inspection in findings.found_again(store, finding):
        failed += [each for each in inspection["readings"] if each["verdict"] in standoff.FAILURES]
    return not all(map(standoff.is_slight_miss, failed))


def accept(store: Store, actor: Actor, finding_id: str, raw: object) -> Finding:
    with store.writing():
        finding = access.record(store, actor, FINDINGS, finding_id, DESIGN)
        values = load(AcceptanceSchema(), raw)
        if not findings.is_unsettled(finding):
            last = findings.events(store, finding)[-1]
            is_a_resend = last["by_id"] == actor.user_id and last["note"] == values["comment"]
            if last["kind"] == "accepted" and is_a_resend:
                return finding
            raise Conflict(f"{last['by_name']} has already settled this finding.")
        zone = store.get(ZONES, finding["zone_id"])
        substitutions.require_current(zone, values["revision"])
        proposal = as_built(store, finding)
        details = {}
        override = needs_override(store, finding, proposal)
        if proposal:
            revisions.require_safeguards(proposal.result, proposal.acknowledgements, values)
            details = {
                "acknowledged": proposal.acknowledgements,
                "as_built": revisions.frozen(proposal.design, proposal.result),
            }
        elif override and not values.get("override"):
            raise Invalid(
                {"override": "No source covers leaving this as it is. It can be accepted only as an override."}
            )
        accepted = findings.move(
            store,
            actor,
            finding,
            "accepted",
            note=values["comment"],
            override=override,
            revision=zone["revision"],
            **details,
        )
        notices.finding_accepted(store, zone, accepted, actor, values["comment"])
        zone = status.refresh(store, actor, zone["id"])
        orders.refresh(store, zone)
        return accepted


def propose_remedy(store: Store, actor: Actor, finding_id: str, raw: object) -> Substitution:
    """Request a substitution for the design that the repaired work would have.

    The finding stays open until its re-check.
    """
    with store.writing():
        finding = access.record(store, actor, FINDINGS, finding_id, DESIGN)
        reason = say("Remedy for finding {number}", number=finding["number"])
        return substitutions.propose_remedy(store, actor, finding, raw, reason)
