"""What was inspected on one day, and whether it conformed."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from fieldqa.engine.text import say
from fieldqa.records.findings import findings
from fieldqa.records.storage.rows import (
    INSPECTIONS,
    RELEASES,
    TEST_FASTENINGS,
    Finding,
    Inspection,
    Project,
    R,
    Release,
    Table,
    TestFastening,
)
from fieldqa.records.storage.statuses import EVENT_FAULT_SEEN_AGAIN, UNSETTLED
from fieldqa.records.storage.store import IN_USE, Store, stamp

EARLIER = f"""{findings.OF_PROJECT} AND findings.{UNSETTLED}
    AND (SELECT made_at FROM inspections WHERE id = inspection_id) < ? ORDER BY number"""
MET_AGAIN = f"""{findings.LISTED} WHERE findings.zone_id = ? AND EXISTS (SELECT 1 FROM finding_events
    WHERE finding_id = findings.id AND record_id = ? AND finding_events.{EVENT_FAULT_SEEN_AGAIN})"""


class Statement(NamedTuple):
    """What the signer says. `conforms` is None where nothing was inspected."""

    conforms: bool | None
    sentences: list[str]


class Day(NamedTuple):
    visits: list[Inspection]
    shots: list[TestFastening]
    released: list[Release]
    # Those that the day's inspections raised, or met again.
    found: list[Finding]
    # Those of earlier days that are still open.
    earlier: list[Finding]


def _midnight(project: Project, day: date) -> str:
    return stamp(datetime.combine(day, time(), ZoneInfo(project["time_zone"])))


def of(store: Store, project: Project, day: date) -> Day:
    start, end = _midnight(project, day), _midnight(project, day + timedelta(days=1))

    def listed(table: Table[R], column: str) -> list[R]:
        during = f"{column} >= ? AND {column} < ?"
        sql = f"SELECT * FROM {table} WHERE project_id = ? AND {during} AND {IN_USE} ORDER BY {column}"
        return store.all(sql, project["id"], start, end)

    visits = listed(INSPECTIONS, "made_at")
    found: dict[int, Finding] = {}
    for visit in visits:
        if not visit["corrected_by"]:
            met = findings.of_inspection(store, visit) + store.all(MET_AGAIN, visit["zone_id"], visit["id"])
            found |= {finding["number"]: finding for finding in met}
    earlier = [finding for finding in store.all(EARLIER, project["id"], start) if finding["number"] not in found]
    in_order = [found[number] for number in sorted(found)]
    return Day(visits, listed(TEST_FASTENINGS, "made_at"), listed(RELEASES, "at"), in_order, earlier)


def _of_the_work(day: Day) -> Statement:
    standing = [visit for visit in day.visits if not visit["corrected_by"]]
    still_open = sum(map(findings.is_unsettled, day.found))
    if not standing:
        return Statement(None, [say("No inspection was made on this day, so nothing is said to conform.")])
    if still_open:
        failed = say("The work inspected did not conform to the approved documents.")
        counts = say("Discrepancies found: {found}. Still open: {count}.", found=len(day.found), count=still_open)
        return Statement(False, [failed, counts])
    if day.found:
        failed = say("As first found, the work inspected did not conform to the approved documents.")
        counts = say("Discrepancies found: {count}. Each is now closed or accepted.", count=len(day.found))
        return Statement(False, [failed, counts])
    if any(visit["stale"] for visit in standing):
        outdated = say("Work was inspected against a revision that had been replaced, so it is not said to conform.")
        return Statement(False, [outdated])
    return Statement(True, [say("The work inspected conformed to the approved documents in all that is recorded.")])


def statement(day: Day) -> Statement:
    said = _of_the_work(day)
    if day.earlier:
        said.sentences.append(say("Earlier discrepancies that are still open: {count}.", count=len(day.earlier)))
    return said
