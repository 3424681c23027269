"""Repairs that the crew reports."""

from fieldqa.engine import Invalid
from fieldqa.engine.input.fields import Text, Typed
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts.access import WORK
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.findings import findings


class RepairSchema(FieldSchema):
    finding_id = Typed("Finding", formats.record_id, required=True)
    note = Text(say("What did you do?"), required=True, lines=True)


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


REPAIR = Kind(
    "repairs",
    RepairSchema(),
    WORK,
    _write_repair,
    caption="Repair of finding {finding}",
    form="findings.repair",
)
