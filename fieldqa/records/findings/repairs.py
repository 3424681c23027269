"""Repairs that the crew reports."""

from fieldqa.engine import Invalid
from fieldqa.engine.input.fields import Several, Text, Typed
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import quotas
from fieldqa.records.accounts.access import WORK
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.findings import findings
from fieldqa.records.storage.rows import EventKind, Finding

# The note's length times its findings. Well within a QR code's day, or a phone could wait for ever to send it.
MOST_CHARACTERS = 100_000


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


def _pay_for_copies(entry: Entry, copies: int) -> None:
    """Charge for the note once more for each further finding, since each stores and prints it again."""
    length, most = len(entry.values["note"]), MOST_CHARACTERS // (1 + copies)
    if length > most:
        raise Invalid({"note": say("Use at most {most} characters.", most=f"{most:,}")})
    quotas.charge(entry.store, entry.actor, entry.zone["id"], "characters", length * copies)


def _event(entry: Entry, finding: Finding) -> EventKind:
    """Return what the report does to a finding. One that was made before the fault was last seen leaves it as it is."""
    for inspection in findings.found_again(entry.store, finding):
        if inspection["made_at"] > entry.common["made_at"]:
            return "repair_outdated"
    return "repair"


def _write_repair(entry: Entry) -> None:
    values = entry.values
    first = _named(entry, "finding_id", values["finding_id"])
    others = [_named(entry, "also", each) for each in dict.fromkeys(values.get("also") or ()) if each != first["id"]]
    unsettled = [finding for finding in (first, *others) if findings.is_unsettled(finding)]
    _pay_for_copies(entry, len(others))
    late = say("Reported a repair for finding {number}, which was settled already", number=first["number"])
    columns = {"finding_id": first["id"], "also": [each["id"] for each in others] or None, "note": values["note"]}
    repair = entry.add("repairs", columns, None if unsettled else late)
    for finding in unsettled:
        event = _event(entry, finding)
        findings.move(entry.store, entry.actor, finding, event, note=values["note"], record_id=repair["id"])


REPAIR = Kind(
    "repairs",
    RepairSchema(),
    WORK,
    _write_repair,
    caption="Repair of finding {finding}",
    forms=("findings.repair", "findings.repairs"),
)
