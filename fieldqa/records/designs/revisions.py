"""Approved revisions: frozen with their result, their working and the version of the tables."""

from dataclasses import replace

from fieldqa.engine import check, design_of, dump_design
from fieldqa.engine.advice import comparing
from fieldqa.engine.design.model import Design
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input.fields import Flag, Invalid, Quantity, Several, Strict, Text, Typed, load
from fieldqa.engine.result import Result
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.designs import as_built, zones
from fieldqa.records.errors import Conflict, NotFound
from fieldqa.records.project import orders
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import REVISIONS, ZONES, Draft, Revision, Row, Zone
from fieldqa.records.storage.store import Store

# All but the working, which is long and which only the calculation sheet needs.
SUMMARY = """id, zone_id, number, by_name, at, substitution_id, override, comment, acknowledged, design, result,
             messages"""


class OverrideSchema(Strict):
    comment = Text("Comment", lines=True, hint="For an override, this is the written justification.")
    override = Flag("Approve as an override, on my own judgement")
    acknowledged = Flag("I have checked this myself")


class ApprovalSchema(OverrideSchema):
    draft_id = Typed("Draft", formats.record_id, hint="The draft that the engineer was looking at.")
    revision = Quantity("Revision", formats.REVISION, hint="The approved revision that the engineer was looking at.")


class ApprovalsSchema(Strict):
    draft_ids = Several("Drafts", Typed("A draft's id", formats.record_id, required=True), most=5000, required=True)


def frozen(design: Design, result: Result) -> Row:
    """The columns that keep a calculation."""
    plain = result.as_json()
    return {"design": dump_design(design), "steps": plain.pop("steps"), "result": plain}


def require_safeguards(result: Result, to_acknowledge: list[str], values: Row) -> None:
    """Refuse an approval that lacks a needed override or acknowledgement."""
    errors = {}
    if result.status != "pass":
        verdict = "fails" if result.status == "fail" else "is not covered"
        if not values.get("override"):
            errors["override"] = f"This {verdict}. It can be approved only as an override."
        if not values.get("comment"):
            errors["comment"] = "An override needs a written justification."
    if to_acknowledge and not values.get("acknowledged"):
        errors["acknowledged"] = f"Tick that you have checked: {' '.join(to_acknowledge)}"
    if errors:
        raise Invalid(errors)


def issue(
    store: Store,
    actor: Actor,
    zone: Zone,
    design: Design,
    result: Result,
    *,
    comment: str | None,
    acknowledged: list[str],
    substitution_id: str | None = None,
) -> Revision:
    """Make the zone's next revision. For callers that have checked the permission and the override."""
    number = (zone["revision"] or 0) + 1
    revision = {
        "id": formats.new_id(),
        **history.in_zone(zone),
        **history.authorship(actor),
        "number": number,
        "substitution_id": substitution_id,
        "override": result.status != "pass",
        "comment": comment,
        "acknowledged": acknowledged,
        **frozen(design, result),
    }
    action = (
        say("Approved revision {number} as an override", number=number)
        if revision["override"]
        else say("Approved revision {number}", number=number)
    )
    issued = history.add(store, actor, REVISIONS, revision, action)
    orders.refresh(store, history.change(store, actor, ZONES, zone["id"], {"revision": number}, None))
    status.withdraw_release(store, actor, zone["id"], say("Revision {number} was approved.", number=number))
    return issued


def draft_result(store: Store, zone: Zone, design: Design) -> Result:
    """As the zone would be with that design."""
    accepted = as_built.accepted(store, zone)
    result = as_built.result_of(design, [each.difference for each in accepted], None)
    if accepted and result.status != "pass" and check(design, working=False).status == "pass":
        return replace(result, reasons=(as_built.together(accepted), *result.reasons))
    return result


def to_acknowledge(store: Store, zone: Zone, draft: Draft) -> list[str]:
    approved = zones.approved_design(store, zone)
    return comparing.acknowledgements(restore(approved), design_of(draft)) if approved else []


def approve(store: Store, actor: Actor, zone_id: str, raw: object) -> Zone:
    """Approve the zone's draft. Returns the zone."""
    with store.writing():
        zone = access.zone(store, actor, zone_id, DESIGN)
        values = load(ApprovalSchema(), raw)
        draft = zones.draft(store, zone)
        if draft is None:
            raise Conflict("This zone has no draft to approve.")
        if values.get("draft_id") not in (None, draft["id"]):
            raise Conflict("The draft has changed since you opened it. Look at it again.")
        if (values.get("revision") or draft["based_on"]) != zone["revision"]:
            raise Conflict(
                f"Revision {zone['revision']} was approved after this draft was begun. Compare the two, then "
                "approve again."
            )
        design = design_of(draft)
        result, needed = draft_result(store, zone, design), to_acknowledge(store, zone, draft)
        require_safeguards(result, needed, values)
        own = as_built.guard(store, zone, design, check(design), None)
        issue(store, actor, zone, design, own, comment=values.get("comment"), acknowledged=needed)
        history.change(store, actor, ZONES, zone_id, {"draft_id": None}, None)
        return status.refresh(store, actor, zone_id)


def approve_many(store: Store, actor: Actor, project_id: str, raw: object) -> list[Zone]:
    """All or none. An override or an acknowledgement is never given in bulk."""
    with store.writing():
        access.project(store, actor, project_id, DESIGN)
        approved = []
        for draft_id in dict.fromkeys(load(ApprovalsSchema(), raw)["draft_ids"]):
            zone = store.one(
                "SELECT zones.* FROM drafts JOIN zones ON zones.id = zone_id WHERE drafts.id = ? AND "
                "drafts.project_id = ?",
                draft_id,
                project_id,
            )
            if zone is None:
                raise Invalid({"draft_ids": "This project has no such draft."})
            try:
                approved.append(approve(store, actor, zone["id"], {"draft_id": draft_id}))
            except Invalid:
                raise Invalid(
                    {"draft_ids": f"{zone['name']} needs an override or your own check, so approve it alone."}
                ) from None
            except Conflict as error:
                raise Conflict(f"{zone['name']}: {error}") from None
        return approved


def find(store: Store, zone: Zone, number: int | None, *, steps: bool = False) -> Revision | None:
    if not number or number > (zone["revision"] or 0):
        return None
    return store.one(
        f"SELECT {'*' if steps else SUMMARY} FROM revisions WHERE zone_id = ? AND number = ?", zone["id"], number
    )


def get(store: Store, zone: Zone, number: int | None, *, steps: bool = False) -> Revision:
    revision = find(store, zone, number, steps=steps)
    if revision is None:
        raise NotFound(say("This zone has no such approved revision."))
    return revision


def current(store: Store, zone: Zone) -> Revision:
    if not zone["revision"]:
        raise Conflict(say("This zone's design is not approved yet."))
    return get(store, zone, zone["revision"])


def baseline(store: Store, zone: Zone, number: int) -> Result:
    """The result of the latest revision up to `number` that an engineer wrote, by today's tables."""
    sql = """SELECT design FROM revisions WHERE zone_id = ? AND number <= ? AND substitution_id IS NULL
             ORDER BY number DESC LIMIT 1"""
    return check(design_of(store.all(sql, zone["id"], number)[0]), working=False)


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST) -> Page:
    access.zone(store, actor, zone_id)
    return page(store, paging, f"SELECT {SUMMARY} FROM revisions WHERE zone_id = ? ORDER BY number DESC", zone_id)
