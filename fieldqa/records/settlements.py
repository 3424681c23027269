"""Repairs that the crew reports, and findings that an engineer accepts as they are."""

from dataclasses import replace

from fieldqa.engine import Invalid, design_of, standoff
from fieldqa.engine.design import BeamDesign
from fieldqa.engine.fields import Text, Typed, load
from fieldqa.engine.text import say
from fieldqa.records import access, findings, mail, proposals, readers, revisions, status, substitutions
from fieldqa.records.access import DESIGN, WORK, Actor
from fieldqa.records.errors import Conflict
from fieldqa.records.field_records import Entry, FieldSchema, Kind
from fieldqa.records.proposals import Proposal
from fieldqa.records.store import Row, Store


class RepairSchema(FieldSchema):
    finding_id = Typed("Finding", readers.record_id, required=True)
    note = Text(say("What did you do?"), required=True, lines=True)


class AcceptanceSchema(substitutions.JudgementSchema):
    comment = Text("Reason for accepting it", required=True, lines=True)


def _write_repair(entry: Entry) -> None:
    values = entry.values
    finding = entry.store.one(
        "SELECT * FROM findings WHERE id = ? AND zone_id = ?", values["finding_id"], entry.zone["id"]
    )
    if finding is None:
        raise Invalid({"finding_id": say("This zone has no such finding.")})
    unsettled = findings.is_unsettled(finding)
    late = say("Reported a repair for finding {number}, which was settled already", number=finding["number"])
    repair = entry.add("repairs", {"finding_id": finding["id"], "note": values["note"]}, None if unsettled else late)
    if unsettled:
        findings.move(entry.store, entry.actor, finding, "repair", note=values["note"], record_id=repair["id"])


REPAIR = Kind("repairs", RepairSchema(), WORK, _write_repair)


def as_built(store: Store, finding: Row) -> Proposal | None:
    """The work that a finding describes, on the zone's current revision. None if it has no capacity to recompute."""
    zone = store.get("zones", finding["zone_id"])
    if finding["kind"] == "difference":
        try:
            return proposals.on_current(store, zone, finding["revision"], finding["design"])
        except Invalid:
            return None
    revision = revisions.current(store, zone)
    design = design_of(revision)
    if finding["changes"] and isinstance(design, BeamDesign):
        return proposals.judged(
            store, zone, revision, design, replace(design, rejected=min(design.connectors, design.rejected + 1))
        )
    return None


def needs_override(store: Store, finding: Row, proposal: Proposal | None) -> bool:
    """The Guide lets a stand-off miss stand only when all three visual checks pass."""
    if proposal:
        return proposal.result.status != "pass"
    if finding["kind"] == "reading":
        again = (each for inspection in findings.found_again(store, finding) for each in inspection["readings"])
        failed = [finding["reading"], *(each for each in again if each["verdict"] in standoff.FAILURES)]
        return not all(answer for each in failed for answer in each["checks"].values())
    return finding["kind"] == "difference" or finding["subject"] in ("end_lap_in", "doubled_perimeter")


def accept(store: Store, actor: Actor, finding_id: str, raw: object) -> Row:
    with store.writing():
        finding = access.record(store, actor, "findings", finding_id, DESIGN)
        values = load(AcceptanceSchema(), raw)
        if not findings.is_unsettled(finding):
            last = findings.events(store, finding)[-1]
            if (last["kind"], last["by_id"], last["note"]) == ("accepted", actor.user_id, values["comment"]):
                return finding
            raise Conflict(f"{last['by_name']} has already settled this finding.")
        zone = store.get("zones", finding["zone_id"])
        substitutions.require_current(zone, values["revision"])
        proposal, details = as_built(store, finding), {}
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
        mail.finding_accepted(store, zone, accepted, actor, values["comment"])
        status.refresh(store, actor, zone["id"])
        return accepted


def propose_remedy(store: Store, actor: Actor, finding_id: str, raw: object) -> Row:
    """A substitution for the design that the repaired work would have. The finding stays open until its re-check."""
    with store.writing():
        finding = access.record(store, actor, "findings", finding_id, DESIGN)
        return substitutions.propose_remedy(
            store, actor, finding, raw, say("Remedy for finding {number}", number=finding["number"])
        )
