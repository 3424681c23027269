"""Rows with what must be computed for their answers. The schemas in `answers/` choose the keys that are sent."""

from fieldqa.engine import design_of, dump_design
from fieldqa.records.accounts import access
from fieldqa.records.designs import as_built, recomputing, revisions, substitutions, zones
from fieldqa.records.designs.proposals import Proposal
from fieldqa.records.field import intake, trials
from fieldqa.records.findings import acceptance, findings, latest, wording
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import ZONES, Calculation, Draft, Finding, Record, Revision, Row, Substitution, Zone
from fieldqa.web.context import actor, store, zone_url


def _result(calculation: Calculation) -> Record:
    """Return a stored result, with its working if that was read."""
    if "steps" not in calculation:
        return calculation["result"]
    return {**calculation["result"], "steps": calculation["steps"]}


def zone_summary(row: Zone) -> Row:
    """Whoever has the QR code may write as an installer, so a viewer is not given it."""
    may_write = access.role(store(), actor(), row["project_id"]) in access.OVERSEE
    return {**row, "url": zone_url(row) if may_write else None}


def _draft(zone: Zone, draft: Draft) -> Row:
    return {
        **draft,
        "result": revisions.draft_result(store(), zone, design_of(draft)).as_json(),
        "to_acknowledge": revisions.to_acknowledge(store(), zone, draft),
    }


def _as_built(zone: Zone) -> Row | None:
    built = as_built.of_zone(store(), zone)
    if not built.exceptions:
        return None
    design, result = built.weakest
    return {"design": dump_design(design), "result": result.as_json(), "exceptions": built.exceptions}


def zone(row: Zone) -> Row:
    """Add the approved design, or the draft while none is approved."""
    approved = revisions.find(store(), row, row["revision"], steps=True)
    stored_draft = zones.draft(store(), row)
    draft = _draft(row, stored_draft) if stored_draft else None
    shown = revision(approved) if approved else draft
    assert shown, "A zone has a revision or a draft."
    return {
        **zone_summary(row),
        "design": shown["design"],
        "result": shown["result"],
        "override": approved and approved["override"],
        "as_built": _as_built(row) if approved else None,
        "draft": draft,
        "recomputed": approved and recomputing.differing(approved),
    }


def revision(row: Revision) -> Row:
    return {**row, "result": _result(row)}


def field_record(row: Record) -> Row:
    named = photos.of_record(store(), row["id"])
    return {
        **row,
        "clock_is_off": intake.clock_is_off(row),
        "photos": [item["sha256"] for item in named],
        "missing_photos": [item["sha256"] for item in named if not item["arrived_at"]],
    }


def shot(row: Record) -> Row:
    following = {"color": row["next_color"], "power": row["next_power"]}
    return {**field_record(row), "next": following if row["next_color"] else None}


def question(row: Record) -> Row:
    """Add the test fastenings behind the Stop that a question asks about."""
    return {**field_record(row), "shots": [shot(each) for each in trials.shots_behind(store(), row)]}


def _recomputed(zone_id: str, proposal: Proposal) -> Row:
    """Describe a change as it is on its zone's current revision."""
    adviser = proposal.adviser(store(), store().get(ZONES, zone_id))
    return {
        **revisions.frozen(proposal.design, proposal.result),
        "revision": proposal.revision["number"],
        "to_acknowledge": proposal.acknowledgements,
        "remedies": adviser.remedies(),
    }


def substitution(row: Substitution) -> Row:
    """`result` is as it was requested. While it is pending, `current` has it on the zone's current revision."""
    decision = substitutions.decision(store(), row)
    proposal = None if decision else substitutions.as_it_stands(store(), row)
    return {
        **field_record(row),
        "result": _result(row),
        "current": proposal and _recomputed(row["zone_id"], proposal),
        "override": decision and decision["override"],
        "decision": decision,
    }


def finding_summary(row: Finding) -> Row:
    """The description stays as it was first found. The advice follows the latest failed re-check."""
    last_found = latest.as_last_found(store(), row)
    return {**row, "advice": last_found["advice"], "failed_recheck": wording.failed_recheck(last_found) or None}


def finding(row: Finding) -> Row:
    proposal = acceptance.as_built(store(), row) if findings.is_unsettled(row) else None
    return {
        **finding_summary(row),
        "events": findings.events(store(), row),
        "current": proposal and _recomputed(row["zone_id"], proposal),
    }
