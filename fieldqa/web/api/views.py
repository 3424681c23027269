"""Records as the API shows them."""

from fieldqa.engine import design_of
from fieldqa.records.accounts import access
from fieldqa.records.designs import recomputing, revisions, substitutions, zones
from fieldqa.records.designs.proposals import Proposal
from fieldqa.records.field import intake
from fieldqa.records.findings import acceptance, findings
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import ZONES, Record, Row
from fieldqa.web.context import actor, store, zone_url

FLAGS = ("admin", "sample", "stale", "override", "joined")


def pick(row: Row, *keys: str) -> Row:
    return {key: bool(row[key]) if key in FLAGS else row[key] for key in keys}


def result(calculation: Row) -> Row:
    """A stored result with its working."""
    stored: Row = calculation["result"]
    return stored | {"steps": calculation["steps"]}


def project(row: Row) -> Row:
    return pick(row, "id", "name", "site", "permit", "time_zone", "units", "sample")


def person(row: Row) -> Row:
    return pick(row, "id", "name", "email", "admin") | {"disabled": bool(row["disabled_at"])}


def member(row: Row) -> Row:
    return pick(row, "id", "name", "email", "role", "joined")


def zone_summary(row: Row) -> Row:
    """Whoever has the QR code may write as an installer, so a viewer is not given it."""
    may_write = access.role(store(), actor(), row["project_id"]) in access.OVERSEE
    return pick(
        row,
        "id",
        "project_id",
        "name",
        "kind",
        "area_ft2",
        "drawing_ref",
        "revision",
        "status",
        "fastened_on",
        "covered_on",
        "cover_by",
        "plan_id",
        "outline",
    ) | {"url": zone_url(row) if may_write else None}


def zone(row: Row) -> Row:
    """With the approved design, or with the draft while there is no other."""
    revision, draft = revisions.find(store(), row, row["revision"], steps=True), zones.draft(store(), row)
    if draft:
        draft = pick(draft, "id", "based_on", "design") | {
            "result": revisions.draft_result(store(), row, design_of(draft)).as_json(),
            "to_acknowledge": revisions.to_acknowledge(store(), row, draft),
        }
    shown = (
        {"design": revision["design"], "result": result(revision)}
        if revision
        else pick(draft or {}, "design", "result")
    )
    return (
        zone_summary(row)
        | shown
        | {
            "override": bool(revision and revision["override"]),
            "draft": draft,
            "recomputed": revision and recomputing.differing(revision),
        }
    )


def revision(row: Row) -> Row:
    shown = pick(row, "number", "by_name", "at", "substitution_id", "override", "comment", "acknowledged", "design")
    return shown | {"result": result(row) if "steps" in row else row["result"]}


def photo(row: Row) -> Row:
    shown = pick(row, "sha256", "media_type", "bytes", "width", "height", "arrived_at", "lost_reason")
    return shown | {"has_preview": bool(row["preview_hash"])}


def field_record(row: Row) -> Row:
    named = photos.of_record(store(), row["id"])
    return pick(row, "id", "zone_id", "revision", "stale", "by_name", "at", "device_at", "skew_s", "made_at") | {
        "clock_is_off": intake.clock_is_off(row),
        "photos": [item["sha256"] for item in named],
        "missing_photos": [item["sha256"] for item in named if not item["arrived_at"]],
    }


def inspection(row: Row) -> Row:
    entered = ("location", "pin", "readings", "found", "checklist", "problem", "told", "note")
    return field_record(row) | pick(row, *entered, "as_built", "recheck", "corrects", "reason", "corrected_by")


def substitution_summary(row: Row) -> Row:
    return pick(
        row,
        "id",
        "zone_id",
        "zone_name",
        "status",
        "verdict",
        "override",
        "reason",
        "changes",
        "revision",
        "stale",
        "by_name",
        "at",
        "times",
    )


def _recomputed(record: Record, proposal: Proposal) -> Row:
    """A change on its zone's current revision."""
    frozen = revisions.frozen(proposal.design, proposal.result)
    return pick(frozen, "design", "result") | {
        "revision": proposal.revision["number"],
        "to_acknowledge": proposal.acknowledgements,
        "remedies": proposal.adviser(store(), store().get(ZONES, record["zone_id"])).remedies(),
    }


def substitution(row: Row) -> Row:
    """`result` is as it was requested. While it is pending, `current` has it on the zone's current revision."""
    decision = substitutions.decision(store(), row)
    proposal = None if decision else substitutions.as_it_stands(store(), row)
    decided = ("outcome", "revision", "new_revision", "override", "comment", "acknowledged", "by_name", "at")
    return (
        field_record(row)
        | pick(row, "status", "reason", "changes", "design")
        | {
            "result": result(row),
            "current": proposal and _recomputed(row, proposal),
            "override": bool(decision and decision["override"]),
            "decision": decision and pick(decision, *decided),
        }
    )


def shot(row: Row) -> Row:
    following = {"color": row["next_color"], "power": row["next_power"]} if row["next_color"] else None
    setting = pick(row, "fastener", "tool", "flange_in", "steel", "color", "power", "verdict")
    return field_record(row) | setting | pick(row["reading"], "standoff_mm", "checks") | {"next": following}


def finding_summary(row: Row) -> Row:
    identity = ("id", "number", "zone_id", "inspection_id", "revision", "kind", "status", "override", "by_name", "at")
    return pick(row, *identity, "description", "advice", "place", "pin", "drawing_ref", "told", "changes")


def finding(row: Row) -> Row:
    proposal = acceptance.as_built(store(), row) if findings.is_unsettled(row) else None
    shown = ("kind", "by_name", "at", "note", "record_id", "override", "acknowledged")
    return finding_summary(row) | {
        "events": [pick(event, *shown) for event in findings.events(store(), row)],
        "current": proposal and _recomputed(row, proposal),
    }


def release(row: Row) -> Row:
    withdrawal = ("withdrawn_at", "withdrawn_by", "withdrawn_reason")
    return pick(
        row, "id", "zone_id", "revision", "statement", "comment", "counted", "required", "by_name", "at", *withdrawal
    )


def plan(row: Row) -> Row:
    return pick(row, "id", "name", "page", "sha256", "width", "height", "by_name", "at")
