"""Repairs that the crew reports."""

from fieldqa.engine import Invalid
from fieldqa.engine.input.fields import Several, Text, Typed
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import allowances
from fieldqa.records.accounts.access import WORK
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.findings import findings
from fieldqa.records.storage.rows import Finding


class RepairSchema(FieldSchema):
    finding_id = Typed("Finding", formats.record_id, required=True)
    also = Several("Further findings that it repairs", Typed("Finding", formats.record_id, required=True), most=100)
    note = Text(say("What did you do?"), required=True, lines=True)


def _named(entry: Entry, key: str, finding_id: str) -> Finding:
    sql = "SELECT * FROM findings WHERE id = ? AND zone_id = ?"
    finding: Finding | None = entry.store.one(sql, finding_id, entry.zone["id"])
    if finding is None:
        raise Invalid({key: say("This zone has no such finding.")})
    return finding


def _write_repair(entry: Entry) -> None:
    values = entry.values
    first = _named(entry, "finding_id", values["finding_id"])
    others = [_named(entry, "also", each) for each in dict.fromkeys(values.get("also") or ()) if each != first["id"]]
    unsettled = [finding for finding in (first, *others) if findings.is_unsettled(finding)]
    # The note was charged once, but each finding stores and prints it.
    allowances.charge(entry.store, entry.actor, entry.zone["id"], "characters", len(values["note"]) * len(others))
    late = say("Reported a repair for finding {number}, which was settled already", number=first["number"])
    columns = {"finding_id": first["id"], "also": [each["id"] for each in others] or None, "note": values["note"]}
    repair = entry.add("repairs", columns, None if unsettled else late)
    for finding in unsettled:
        findings.move(entry.store, entry.actor, finding, "repair", note=values["note"], record_id=repair["id"])


REPAIR = Kind(
    "repairs",
    RepairSchema(),
    WORK,
    _write_repair,
    caption="Repair of finding {finding}",
    forms=("findings.repair", "findings.repairs"),
)
