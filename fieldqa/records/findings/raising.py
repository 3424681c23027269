"""What an inspection does to findings: raises them, re-checks one, or corrects those of its earlier version."""

from fieldqa.records.field.intake import Entry
from fieldqa.records.findings import faults, findings, rechecks
from fieldqa.records.mail import notices
from fieldqa.records.storage.rows import INSPECTIONS, Fault, Finding, Inspection, Row
from fieldqa.records.storage.statuses import FINDING_OF_A_CHECK, UNSETTLED


def record(entry: Entry, inspection: Inspection, difference: Row | None) -> None:
    """Raise a finding for each new fault of an inspection, and update those that it re-checks or corrects."""
    shown = list(faults.shown_by(inspection, difference))
    if inspection["corrects"]:
        old = entry.store.get(INSPECTIONS, inspection["corrects"])
        shown = _carry_over(entry, inspection, old, shown)
    if inspection["recheck"]:
        shown = rechecks.record(entry, inspection, shown)
    raised = []
    for fault in shown:
        if finding := _raise(entry, inspection, fault):
            raised.append(finding)
    if raised:
        notices.new_findings(entry.store, entry.zone, inspection, raised)


def _raise(entry: Entry, inspection: Inspection, fault: Fault) -> Finding | None:
    """Record a fault. Return its finding if that is new and someone must act on it, and otherwise None."""
    store, actor = entry.store, entry.actor
    if known := _already_open(entry, fault):
        findings.move(store, actor, known, "found_again", record_id=inspection["id"])
        return None
    finding = findings.raise_from(store, actor, entry.zone, inspection, fault)
    if faults.within_allowance(fault):
        findings.move(store, actor, finding, "allowance", record_id=inspection["id"])
        return None
    findings.withdraw_release(store, actor, finding)
    return finding


def _already_open(entry: Entry, fault: Fault) -> Finding | None:
    """Return the unsettled finding for the same checklist item, if there is one, so that it is not raised twice."""
    if fault["kind"] != "check" or fault["subject"] == faults.END_LAP:
        return None
    sql = f"SELECT * FROM findings WHERE zone_id = ? AND {UNSETTLED} AND {FINDING_OF_A_CHECK}"
    unsettled: list[Finding] = entry.store.all(sql, entry.zone["id"])
    for finding in unsettled:
        if faults.same(finding, fault):
            return finding
    return None


def _carry_over(entry: Entry, inspection: Inspection, old: Inspection, shown: list[Fault]) -> list[Fault]:
    """Compare a correction's faults with the findings of the old version, and return the faults that are new.

    A finding that the correction repeats stays. One that it takes back is closed, unless another inspection found it
    too.
    """
    store = entry.store
    new = list(shown)
    for finding in findings.of_inspection(store, old):
        taken_back = any(event["kind"] == "corrected" for event in findings.events(store, finding))
        repeats = [fault for fault in new if faults.same(finding, fault)]
        if repeats and not taken_back:
            new.remove(repeats[0])
        elif findings.is_unsettled(finding) and not findings.found_again(store, finding):
            reason = inspection["reason"]
            findings.move(store, entry.actor, finding, "corrected", note=reason, record_id=inspection["id"])
    return new
