"""Findings and their life cycle: open, repair reported, then closed by a re-check or accepted by an engineer."""

import uuid
from collections.abc import Mapping
from typing import Any

from fieldqa.engine.install.standoff import Reading
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import IMPORTED_BY, READ_CARD, Actor
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import (
    FINDING_EVENTS,
    FINDINGS,
    EventKind,
    Finding,
    FindingEvent,
    FindingStatus,
    Inspection,
    Photo,
    Zone,
)
from fieldqa.records.storage.statuses import EVENT_FAULT_SEEN_AGAIN, UNSETTLED, UNSETTLED_STATUSES
from fieldqa.records.storage.store import Store

STATUSES: dict[FindingStatus, str] = {
    "open": say("Open"),
    "repair_reported": say("Repair reported"),
    "closed": say("Closed"),
    "accepted": say("Accepted as it is"),
}
# Each event, its line in the history, and the status that it leads to, if it changes that.
EVENTS: dict[EventKind, tuple[str, FindingStatus | None]] = {
    "repair": (say("Reported a repair"), "repair_reported"),
    "repair_outdated": (say("A repair was reported, but the fault has been found again since"), None),
    "recheck_passed": (say("Closed a finding after a re-check"), "closed"),
    "recheck_failed": (say("A re-check did not pass"), "open"),
    "recheck_outdated": (say("A passing re-check arrived, but a later one had failed"), None),
    "recheck_retracted": (say("Took back a re-check"), "open"),
    "found_again": (say("Found the fault again"), "open"),
    "accepted": (say("Accepted a finding as it is"), "accepted"),
    "allowance": (say("Accepted under the project's stand-off allowance"), "accepted"),
    "corrected": (say("Closed a finding by correcting its inspection"), "closed"),
}
LISTED = "SELECT findings.*, zones.name AS zone_name FROM findings JOIN zones ON zones.id = findings.zone_id"
OF_PROJECT = f"{LISTED} WHERE findings.project_id = ? AND voided_at IS NULL"


def is_unsettled(finding: Finding) -> bool:
    return finding["status"] in UNSETTLED_STATUSES


def _finding_id(store: Store, inspection: Inspection, details: Mapping[str, Any]) -> str:
    """Derive a finding's id from its inspection and its fault.

    An inspection that is sent again after a restore then raises findings with the same ids, so the repairs and re-
    checks that name them still work.
    """
    reading = details.get("reading") or {}
    name = f"{details['kind']}/{details['subject']}/{reading.get('number')}"
    derived = str(uuid.uuid5(uuid.UUID(inspection["id"]), name))
    if store.value("SELECT 1 FROM findings WHERE id = ?", derived):
        return formats.new_id()
    return derived


def raise_from(store: Store, actor: Actor, zone: Zone, inspection: Inspection, details: Mapping[str, Any]) -> Finding:
    """Add an open finding with the project's next number. `details` describe the fault."""
    last_number = store.value("SELECT max(number) FROM findings WHERE project_id = ?", zone["project_id"]) or 0
    number = last_number + 1
    reading = details.get("reading") or {}
    first_status: FindingStatus = "open"
    finding = {
        "id": _finding_id(store, inspection, details),
        **history.in_zone(zone),
        **history.authorship(actor),
        "number": number,
        "inspection_id": inspection["id"],
        "revision": inspection["revision"],
        "place": inspection["location"],
        "drawing_ref": zone["drawing_ref"],
        "told": inspection["told"],
        "pin": reading.get("pin") or inspection["pin"],
        "status": first_status,
        "override": False,
        **details,
    }
    return history.add(store, actor, FINDINGS, finding, say("Raised finding {number}", number=number))


def move(store: Store, actor: Actor, finding: Finding, kind: EventKind, **details: object) -> Finding:
    """Record an event and take the finding to the status that follows."""
    action, following = EVENTS[kind]
    event = {
        "id": formats.new_id(),
        "project_id": finding["project_id"],
        "zone_id": finding["zone_id"],
        "override": False,
        **history.authorship(actor),
        "finding_id": finding["id"],
        "kind": kind,
        **details,
    }
    line = say("Finding {number}: {message}", number=finding["number"], message=action)
    history.add(store, actor, FINDING_EVENTS, event, line)
    if following == "open":
        withdraw_release(store, actor, finding)
    changes = {"status": following or finding["status"], "override": event["override"]}
    return history.change(store, actor, FINDINGS, finding["id"], changes, None)


def withdraw_release(store: Store, actor: Actor, finding: Finding) -> None:
    reason = say("Finding {number} is open.", number=finding["number"])
    status.withdraw_release(store, actor, finding["zone_id"], reason)


def events(store: Store, finding: Finding) -> list[FindingEvent]:
    return store.all("SELECT * FROM finding_events WHERE finding_id = ? ORDER BY rowid", finding["id"])


def found_again(store: Store, finding: Finding) -> list[Inspection]:
    """Return the later inspections that met the same fault and have not been corrected."""
    sql = f"""SELECT inspections.* FROM finding_events JOIN inspections ON inspections.id = record_id
             WHERE finding_id = ? AND {EVENT_FAULT_SEEN_AGAIN} AND corrected_by IS NULL"""
    return store.all(sql, finding["id"])


def reported_repair(store: Store, actor: Actor, finding: Finding) -> bool:
    """Return whether this person reported a repair of the finding, and so may not re-check it.

    People are matched by account or by name, because a report from the QR code has only a name. Importing someone
    else's report does not count as making it.
    """
    checker = actor.name.partition(IMPORTED_BY)[0].casefold()
    for event in events(store, finding):
        if event["kind"] != "repair":
            continue
        reporter, imported, _ = event["by_name"].partition(IMPORTED_BY)
        same_account = event["by_id"] == actor.user_id and not imported and actor.relays is None
        if same_account or reporter.casefold() == checker:
            return True
    return False


def of_inspection(store: Store, inspection: Inspection) -> list[Finding]:
    """Return the findings of an inspection, and those of the earlier versions that it corrects."""
    sql = f"""WITH RECURSIVE versions (id) AS (
                  SELECT ? UNION SELECT corrects FROM inspections JOIN versions USING (id))
              {LISTED} WHERE inspection_id IN versions ORDER BY number"""
    return store.all(sql, inspection["id"])


def _with_status(wanted: str | None) -> tuple[str, list[str]]:
    """Return the SQL that filters findings by a status, and the values to bind to it."""
    if wanted == "unsettled":
        return f" AND findings.{UNSETTLED}", []
    if wanted:
        return " AND findings.status = ?", [wanted]
    return "", []


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST, *, status: str | None = None) -> Page:
    access.zone(store, actor, zone_id, READ_CARD)
    return in_zone(store, zone_id, paging, status=status)


def in_zone(store: Store, zone_id: str, paging: Paging, *, status: str | None = None) -> Page:
    """Return a page of the zone's findings, the unsettled ones first. `status` may also be `unsettled`."""
    clause, values = _with_status(status)
    sql = f"{LISTED} WHERE zone_id = ?{clause} ORDER BY NOT findings.{UNSETTLED}, number"
    return page(store, paging, sql, zone_id, *values)


def of_project(
    store: Store, actor: Actor, project_id: str, paging: Paging = FIRST, *, status: str | None = None
) -> Page:
    access.project(store, actor, project_id)
    clause, values = _with_status(status)
    return page(store, paging, f"{OF_PROJECT}{clause} ORDER BY number", project_id, *values)


def photos_of(store: Store, finding: Finding) -> list[Photo]:
    """Return the photos of a fault. Where the row tells of a failed re-check, that re-check's photos come first."""
    if "failed_recheck_id" not in finding:
        return _photos_in(store, finding["inspection_id"], finding["reading"])
    again = _photos_in(store, finding["failed_recheck_id"], finding["reading"])
    return again + photos_of(store, store.get(FINDINGS, finding["id"]))


def _photos_in(store: Store, inspection_id: str, reading: Reading | None) -> list[Photo]:
    """Return the reading's own photos, or else those of the inspection that belong to no reading."""
    every: list[Photo] = store.all("SELECT * FROM photos WHERE record_id = ? ORDER BY rowid", inspection_id)
    by_hash = {photo["sha256"]: photo for photo in every}
    if reading and "photos" in reading:
        return [by_hash[sha256] for sha256 in reading["photos"]]
    if not every:
        return []
    sql = """SELECT photo.value FROM inspections, json_each(readings) AS reading, json_each(reading.value, '$.photos')
             AS photo WHERE inspections.id = ?"""
    claimed = {row["value"] for row in store.each(sql, inspection_id)}
    return [photo for photo in every if photo["sha256"] not in claimed]
