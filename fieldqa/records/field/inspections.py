"""Inspections: readings, the work as found and the checklist, judged by the revision that they were made against."""

from dataclasses import replace

from marshmallow import fields

from fieldqa.engine import design_of, dump_design
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import BeamDesign, Design
from fieldqa.engine.input.fields import Flag, Group, Invalid, Several, Text, Typed, load, stated
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import INSPECT, READ, Actor
from fieldqa.records.designs import proposals, revisions
from fieldqa.records.field import as_found, checklist, readings
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.findings import raising
from fieldqa.records.project import plans, rules
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import INSPECTIONS, Inspection, Row
from fieldqa.records.storage.store import Store

AS_TYPED = ("location", "note", "problem", "told", "recheck", "corrects", "reason")


class InspectionSchema(FieldSchema):
    location = Text(say("Where"), required=True, hint=say("A grid reference, such as C-4."))
    pin = Group(say("Pin on the plan"), plans.PinSchema)
    tool = Typed(say("Tool used"), readings.tool)
    readings = Several(say("Readings"), fields.Nested(readings.ReadingSchema), most=readings.MOST_PER_INSPECTION)
    found = Group(say("The work as found"), as_found.FoundSchema)
    checklist = fields.Dict(
        allow_none=True, metadata={"description": "yes, no or na, by the key of each item answered."}
    )
    problem = Text(say("Anything else that is wrong"), lines=True, hint=say("It becomes a finding."))
    told = Text(say("Who was told of the faults, and how"))
    note = Text(say("Note"), lines=True)
    recheck = Typed(say("Re-check"), formats.record_id, hint="The finding that this inspection re-checks.")
    put_right = Flag(say("I looked: it has been put right"), hint="Closes a finding that was described in words.")
    corrects = Typed(say("Correction"), formats.record_id, hint="The inspection that this is a new version of.")
    reason = Text(say("Reason for the correction"), lines=True)


def _judged_readings(entry: Entry, fasteners: list[str], project_rules: rules.Rules) -> list[Reading]:
    judged = []
    errors: dict[str, str] = {}
    allowance_mm = project_rules.allowance_mm
    for index, reading in enumerate(entry.values.get("readings") or ()):
        try:
            judged.append(readings.judge(reading, fasteners, allowance_mm, default_tool=entry.values.get("tool")))
        except Invalid as error:
            errors |= {f"readings.{index}.{key}": message for key, message in error.fields.items()}
    if errors:
        raise Invalid(errors)
    return judged


def _answers(entry: Entry) -> Row | None:
    """Each answer keeps its item's words, which the engineer may change later."""
    if not entry.values.get("checklist"):
        return None
    items = rules.checklist_items(entry.store, entry.zone, entry.revision, entry.values["checklist"])
    given = stated(load(checklist.schema(items), entry.values["checklist"], under="checklist"))
    return {item.key: {"text": item.text, "answer": given[item.key]} for item in items if item.key in given} or None


def _as_built(entry: Entry, design: Design, built: Design, failed: int) -> Row | None:
    """Failed deck fasteners never enter a capacity: they are replaced. A beam's are taken out of its count."""
    if isinstance(built, BeamDesign) and failed:
        built = replace(built, rejected=min(built.connectors, built.rejected + failed))
    elif built is design:
        return None
    proposal = proposals.judged(entry.store, entry.zone, entry.revision, design, built)
    frozen = revisions.frozen(proposal.design, proposal.result)
    return {"design": frozen["design"], "result": frozen["result"]}


def _difference(design: Design, built: Design) -> Row | None:
    """For its finding."""
    patch = changes.between(design, built)
    if not patch:
        return None
    return {"changes": patch, "design": dump_design(built)}


def _corrected(entry: Entry) -> Inspection | None:
    if not entry.values.get("corrects"):
        return None
    old: Inspection | None = entry.store.one(
        "SELECT * FROM inspections WHERE id = ? AND zone_id = ?", entry.values["corrects"], entry.zone["id"]
    )
    if old is None or old["corrected_by"]:
        raise Invalid({"corrects": say("That inspection is not in this zone, or has been corrected already.")})
    if not entry.values.get("reason"):
        raise Invalid({"reason": say("A correction needs a reason.")})
    return old


def _fasteners(entry: Entry, found: Row) -> list[str]:
    """Those that a reading may be of."""
    names = readings.fasteners(entry.revision)
    if "fastener" in found and found["fastener"] not in names:
        names.append(found["fastener"])
    return names


def _write(entry: Entry) -> None:
    store, values = entry.store, entry.values
    design = design_of(entry.revision)
    found = stated(values.get("found") or {})
    old = _corrected(entry)
    patch = as_found.difference(design, found)
    judged = _judged_readings(entry, _fasteners(entry, found), rules.of_zone(store, entry.zone))
    answers = _answers(entry)
    if not (judged or found or answers or values.get("problem") or values.get("recheck") or old):
        raise Invalid({"readings": say("Add a reading, the work as found, or a checklist answer.")})
    built = changes.apply(design, patch, under="found") if patch else design
    failed = sum(reading["verdict"] in standoff.FAILURES for reading in judged)
    columns = {key: values.get(key) for key in AS_TYPED}
    columns |= {
        "pin": plans.checked_pin(store, entry.zone, values.get("pin")),
        "readings": judged,
        "taken": len(judged),
        "counted": sum(map(readings.counts, judged)),
        "failed": failed,
        "found": found or None,
        "confirms": as_found.confirms(design, found),
        "as_built": _as_built(entry, design, built, failed),
        "checklist": answers,
    }
    inspection: Inspection
    if old:
        inspection = _add_correction(entry, old, columns)
    else:
        inspection = entry.add(INSPECTIONS, columns, say("Logged an inspection"))
    if judged or found:
        status.start_clock(store, entry.actor, entry.zone, inspection["made_at"])
    raising.record(entry, inspection, _difference(design, built))


def _add_correction(entry: Entry, old: Inspection, columns: Row) -> Inspection:
    same_visit = {"recheck": old["recheck"], "made_at": old["made_at"]}
    inspection: Inspection = entry.add(INSPECTIONS, columns | same_visit, say("Corrected an inspection"))
    history.change(entry.store, entry.actor, INSPECTIONS, old["id"], {"corrected_by": inspection["id"]}, None)
    reason = say("An inspection that it rested on was corrected.")
    status.withdraw_release(entry.store, entry.actor, entry.zone["id"], reason)
    return inspection


INSPECTION = Kind(
    "inspections",
    InspectionSchema(),
    INSPECT,
    _write,
    caption="{location}, {day}",
    readers=READ,
    form="inspections.new",
)


def accepted_readings(store: Store, zone_id: str) -> set[tuple[str, int]]:
    """The inspections and numbers of the readings that an engineer let stand because their visual checks passed."""
    sql = """SELECT inspection_id, reading FROM findings WHERE zone_id = ? AND status = 'accepted' AND kind = 'reading'
             AND NOT override AND changes IS NULL"""
    return {(row["inspection_id"], row["reading"]["number"]) for row in store.each(sql, zone_id)}


def standing(inspection: Inspection, accepted: set[tuple[str, int]]) -> list[Reading]:
    """An inspection's readings with the verdicts that they have now."""
    now: list[Reading] = []
    for number, reading in enumerate(inspection["readings"], 1):
        if (inspection["id"], number) in accepted:
            now.append({**reading, "verdict": "accepted_visually"})
        else:
            now.append(reading)
    return now


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST, *, failed: bool = False) -> Page:
    access.zone(store, actor, zone_id)
    only_failed = "AND failed" if failed else ""
    sql = f"SELECT * FROM inspections WHERE zone_id = ? {only_failed} ORDER BY made_at DESC, rowid DESC"
    return page(store, paging, sql, zone_id)
