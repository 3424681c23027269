"""A finding as it was last seen. A failed re-check replaces what the crew is told was found and what to do."""

from fieldqa.records.findings import faults, findings
from fieldqa.records.storage.rows import Fault, Finding, Inspection, Row
from fieldqa.records.storage.statuses import EVENT_RECHECK_FAILED
from fieldqa.records.storage.store import Store

FAILED_RECHECKS = f"""SELECT inspections.* FROM finding_events JOIN inspections ON inspections.id = record_id
    WHERE finding_id = ? AND {EVENT_RECHECK_FAILED} AND corrected_by IS NULL
    ORDER BY made_at DESC, inspections.rowid DESC"""


def _found_again(finding: Finding, recheck: Inspection) -> Fault | None:
    """Return the fault by which a re-check failed, as `rechecks.record` chose it."""
    difference: Row | None = None
    if recheck["as_built"] and finding["kind"] == "difference":
        difference = {"changes": finding["changes"], "design": recheck["as_built"]["design"]}
    for fault in faults.shown_by(recheck, difference):
        if faults.alike(finding, fault) and not faults.within_allowance(fault):
            return fault
    return None


def as_last_found(store: Store, finding: Finding) -> Finding:
    """Return an unsettled finding with the values and advice of its latest failed re-check, if it has had one.

    The result is for showing. The stored finding keeps what was found first.
    """
    if not findings.is_unsettled(finding) or "failed_recheck_id" in finding:
        return finding
    for recheck in store.all(FAILED_RECHECKS, finding["id"]):
        fault = _found_again(finding, recheck)
        if fault is None:
            continue
        shown: Finding = {**finding, "failed_recheck_id": recheck["id"]}
        # Another problem or another difference is a finding of its own, so this one keeps its words.
        if finding["kind"] == "reading":
            shown["reading"], shown["advice"] = fault["reading"], fault["advice"]
        return shown
    return finding
