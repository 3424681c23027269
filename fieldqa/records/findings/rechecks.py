"""An inspection that looks again at a finding."""

from fieldqa.engine.input.fields import Invalid
from fieldqa.engine.install import standoff
from fieldqa.engine.text import say
from fieldqa.records.field import readings
from fieldqa.records.field.intake import Entry
from fieldqa.records.findings import faults, findings
from fieldqa.records.storage.rows import EventKind, Fault, Finding, Inspection


def record(entry: Entry, inspection: Inspection, shown: list[Fault]) -> list[Fault]:
    """Apply a re-check to its finding. Return the other faults that it shows, which become new findings."""
    store = entry.store
    sql = "SELECT * FROM findings WHERE id = ? AND zone_id = ?"
    finding: Finding | None = store.one(sql, inspection["recheck"], entry.zone["id"])
    if finding is None:
        raise Invalid({"recheck": say("This zone has no such finding.")})
    if not (findings.is_unsettled(finding) or _closed_by_old_version(entry, finding, inspection)):
        # The finding was settled in the meantime. The inspection is kept all the same, and its faults are new findings.
        return shown
    if findings.reported_repair(store, entry.actor, finding):
        raise Invalid({"recheck": say("You reported this repair, so another inspector must re-check it.")})
    others = list(shown)
    again = [fault for fault in shown if faults.alike(finding, fault) and not faults.within_allowance(fault)]
    if again:
        # Another problem, or another difference, is also a finding of its own.
        if finding["kind"] in ("check", "reading") or faults.same(finding, again[0]):
            others.remove(again[0])
        _note(entry, finding, inspection, "recheck_failed", again[0]["description"])
    else:
        _not_found_again(entry, finding, inspection)
    return others


def _note(entry: Entry, finding: Finding, inspection: Inspection, kind: EventKind, note: str | None) -> None:
    findings.move(entry.store, entry.actor, finding, kind, note=note, record_id=inspection["id"])


def _closed_by_old_version(entry: Entry, finding: Finding, inspection: Inspection) -> bool:
    """Return whether the finding was closed by the re-check that this inspection corrects."""
    if finding["status"] != "closed" or inspection["corrects"] is None:
        return False
    last_event = findings.events(entry.store, finding)[-1]
    return last_event["record_id"] == inspection["corrects"]


def _not_found_again(entry: Entry, finding: Finding, inspection: Inspection) -> None:
    """Handle a re-check that does not show the fault: close the finding, unless the re-check proves too little."""
    is_correction = inspection["corrects"] is not None
    failures = findings.found_again(entry.store, finding)
    lacking = _lacking(entry, finding, inspection)
    if inspection["stale"] and finding["kind"] == "difference" and not is_correction:
        _note(entry, finding, inspection, "recheck_failed", say("It was made against an older revision."))
    elif any(failure["made_at"] > inspection["made_at"] for failure in failures):
        _note(entry, finding, inspection, "recheck_outdated", inspection["note"])
    elif lacking and not is_correction:
        raise Invalid(lacking)
    elif lacking:
        if finding["status"] == "closed":
            _note(entry, finding, inspection, "recheck_retracted", inspection["reason"])
    elif finding["status"] == "open" and not inspection["note"]:
        raise Invalid({"note": say("No repair was reported. Say how it was put right.")})
    else:
        _note(entry, finding, inspection, "recheck_passed", inspection["note"])


def _lacking(entry: Entry, finding: Finding, inspection: Inspection) -> dict[str, str]:
    """Return an error, by field, if the re-check did not look at the thing that was wrong."""
    found = inspection["found"] or {}
    subject = finding["subject"]
    if finding["kind"] == "reading":
        if not _has_passing_reading(entry, inspection, subject):
            words = say("A re-check needs a reading of the new {fastener}, with its visual checks.", fastener=subject)
            return {"readings": words}
    elif finding["kind"] == "difference":
        if not found.get("as_designed"):
            return {"found.as_designed": say("To close this finding, confirm that the work is now as designed.")}
    elif subject == faults.END_LAP:
        if subject not in found:
            return {f"found.{subject}": say("Measure the end lap again.")}
    elif finding["kind"] == "check":
        answered = (inspection["checklist"] or {}).get(subject)
        if answered is None or answered["answer"] != "yes":
            return {f"checklist.{subject}": say("Answer this item again, with yes or no.")}
    elif not entry.values.get("put_right"):
        return {"put_right": say("Tick that it has been put right, or say below what is still wrong.")}
    return {}


def _has_passing_reading(entry: Entry, inspection: Inspection, fastener: str) -> bool:
    """Return whether the inspection has a passing reading of this fastener, or of any if a revision replaced it."""
    replaced = fastener not in readings.fasteners(entry.revision)
    for reading in inspection["readings"]:
        passes = readings.counts(reading) and reading["verdict"] not in standoff.FAILURES
        if passes and (replaced or reading["fastener"] == fastener):
            return True
    return False
