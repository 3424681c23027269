"""Inspections: readings, the work as found and the checklist, judged by the revision that they were made against."""

from dataclasses import replace

from marshmallow import fields

from fieldqa.engine import design_of, dump_design
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import BeamDesign, Design
from fieldqa.engine.input.fields import Flag, Group, Invalid, Several, Text, Typed, load, stated
from fieldqa.engine.install import standoff
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import INSPECT, Actor
from fieldqa.records.designs import proposals, revisions
from fieldqa.records.field import as_found, checklist, readings
from fieldqa.records.field.intake import Entry, FieldSchema, Kind
from fieldqa.records.findings import raising
from fieldqa.records.project import plans, rules
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.store import Row, Store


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


def _judged_readings(entry: Entry, fasteners: list[str], project_rules: rules.Rules) -> list[Row]:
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


def _as_built(entry: Entry, design: Design, patch: Row, rejected: int) -> tuple[Row | None, Row | None]:
    """The recomputed work for the inspection, and the difference for its finding.

    Failed deck fasteners never enter a capacity: they are replaced. A beam's are taken out of its count.
    """
    if not patch and not (rejected and isinstance(design, BeamDesign)):
        return None, None
    built = counted = changes.apply(design, patch, under="found")
    if isinstance(built, BeamDesign):
        counted = replace(built, rejected=min(built.connectors, built.rejected + rejected))
    proposal = proposals.judged(entry.store, entry.zone, entry.revision, design, counted)
    frozen = revisions.frozen(proposal.design, proposal.result)
    patch = changes.difference(dump_design(design), dump_design(built))
    patch.pop("supplied", None)
    return {key: frozen[key] for key in ("design", "result")}, {
        "changes": patch,
        "design": dump_design(built),
    } if patch else None


def _corrected(entry: Entry) -> Row | None:
    if not entry.values.get("corrects"):
        return None
    old = entry.store.one(
        "SELECT * FROM inspections WHERE id = ? AND zone_id = ?", entry.values["corrects"], entry.zone["id"]
    )
    if old is None or old["corrected_by"]:
        raise Invalid({"corrects": say("That inspection is not in this zone, or has been corrected already.")})
    if not entry.values.get("reason"):
        raise Invalid({"reason": say("A correction needs a reason.")})
    return old


def _write(entry: Entry) -> None:
    store, values, design = entry.store, entry.values, design_of(entry.revision)
    project_rules, found, old = rules.of_zone(store, entry.zone), stated(values.get("found") or {}), _corrected(entry)
    patch = as_found.difference(design, found)
    fasteners = list(
        dict.fromkeys([*readings.fasteners(entry.revision), *([found["fastener"]] if "fastener" in found else [])])
    )
    judged, answers = _judged_readings(entry, fasteners, project_rules), _answers(entry)
    if not (judged or found or answers or values.get("problem") or values.get("recheck") or old):
        raise Invalid({"readings": say("Add a reading, the work as found, or a checklist answer.")})
    failed = sum(reading["verdict"] in standoff.FAILURES for reading in judged)
    as_built, difference = _as_built(entry, design, patch, failed)
    columns = {key: values.get(key) for key in ("location", "note", "problem", "told", "recheck", "corrects", "reason")}
    columns |= {
        "pin": plans.checked_pin(store, entry.zone, values.get("pin")),
        "readings": judged,
        "taken": len(judged),
        "counted": sum(map(readings.counts, judged)),
        "failed": failed,
        "found": found or None,
        "confirms": as_found.confirms(design, found),
        "as_built": as_built,
        "checklist": answers,
    }
    if old:
        # The new version stands for the same visit.
        columns |= {"recheck": old["recheck"], "made_at": old["made_at"]}
    inspection = entry.add(
        "inspections", columns, say("Corrected an inspection") if old else say("Logged an inspection")
    )
    if old:
        history.change(store, entry.actor, "inspections", old["id"], {"corrected_by": inspection["id"]}, None)
        status.withdraw_release(
            store, entry.actor, entry.zone["id"], say("An inspection that it rested on was corrected.")
        )
    if judged or found:
        status.start_clock(store, entry.actor, entry.zone, inspection["made_at"])
    raising.record(entry, inspection, difference)


INSPECTION = Kind("inspections", InspectionSchema(), INSPECT, _write)


def accepted_readings(store: Store, zone_id: str) -> set[tuple[str, int]]:
    """The inspections and numbers of the readings that an engineer let stand because their visual checks passed."""
    sql = """SELECT inspection_id, reading FROM findings WHERE zone_id = ? AND status = 'accepted' AND kind = 'reading'
             AND NOT override AND changes IS NULL"""
    return {(row["inspection_id"], row["reading"]["number"]) for row in store.each(sql, zone_id)}


def standing(inspection: Row, accepted: set[tuple[str, int]]) -> list[Row]:
    """An inspection's readings with the verdicts that they have now."""
    numbered = enumerate(inspection["readings"], 1)
    return [
        each | {"verdict": "accepted_visually"} if (inspection["id"], n) in accepted else each for n, each in numbered
    ]


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST, *, failed: bool = False) -> Page:
    access.zone(store, actor, zone_id)
    sql = (
        f"SELECT * FROM inspections WHERE zone_id = ? {'AND failed' if failed else ''} ORDER BY made_at DESC, rowid "
        "DESC"
    )
    return page(store, paging, sql, zone_id)
