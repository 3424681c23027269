"""The daily inspection report and the discrepancy notice, and the parts that the final report shares with them."""

from datetime import date, datetime, time, timedelta
from typing import TypeVar
from zoneinfo import ZoneInfo

from fieldqa.documents import descriptions
from fieldqa.documents.pdf import calculations, lengths, pictures
from fieldqa.documents.pdf.paper import Paper, Texts
from fieldqa.documents.shapes import BAD
from fieldqa.engine.input import units
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.records.designs import revisions
from fieldqa.records.field import as_found, checklist, inspections, intake, readings
from fieldqa.records.findings import acceptance, findings
from fieldqa.records.project import plans
from fieldqa.records.release.requirements import UNSETTLED
from fieldqa.records.storage.rows import (
    INSPECTIONS,
    PLANS,
    RELEASES,
    TEST_FASTENINGS,
    ZONES,
    Finding,
    Inspection,
    InZone,
    R,
    Record,
    Release,
    Table,
    TestFastening,
    Zone,
)
from fieldqa.records.storage.store import now, stamp

READINGS_KEY = "Stand-offs are in mm, in the order taken. One with no remark passed, visual checks included."
_Zoned = TypeVar("_Zoned", bound=InZone)


def _reading(reading: Reading) -> str:
    measured = standoff.measurement(reading).removesuffix(" mm") or "✓"
    remarks = []
    if reading["verdict"] not in ("ok", "not_checked"):
        remarks.append(standoff.VERDICTS[reading["verdict"]].upper())
    if not readings.counts(reading):
        remarks.append("checks not done")
    if not remarks:
        return measured
    return f"{measured} ({'; '.join(remarks)})"


def _reading_lines(taken: list[Reading]) -> list[str]:
    """A line for each fastener and tool."""
    by_system: dict[str, list[str]] = {}
    for reading in taken:
        name = reading["fastener"]
        if reading.get("tool"):
            name += f", {reading['tool']}"
        by_system.setdefault(name, []).append(_reading(reading))
    return [f"{name}: {', '.join(values)}" for name, values in by_system.items()]


def _observed(paper: Paper, inspection: Inspection, accepted: set[tuple[str, int]]) -> Texts:
    lines = []
    if inspection["corrected_by"]:
        lines.append("THIS VERSION WAS CORRECTED AND DOES NOT COUNT.")
    lines += _reading_lines(inspections.standing(inspection, accepted))
    found = inspection["found"] or {}
    if found.get("as_designed"):
        lines.append("Layout checked against the design.")
    for label, text in as_found.lines(found, paper.system):
        lines.append(f"Found: {label}: {text}")
    answered = inspection["checklist"] or {}
    for entry in answered.values():
        lines.append(f"{entry['text']}: {checklist.ANSWERS[entry['answer']]}")
    written = {"Problem": inspection["problem"], "Note": inspection["note"], "Corrected because": inspection["reason"]}
    for label, words in written.items():
        if words:
            lines.append(f"{label}: {words}")
    if inspection["stale"]:
        lines.append("Made against an older revision.")
    if intake.clock_is_off(inspection):
        lines.append(f"The phone's clock was off, and gave {inspection['device_at']}.")
    return Texts(lines)


def inspection_table(paper: Paper, zone: Zone, visits: list[Inspection]) -> None:
    accepted = inspections.accepted_readings(paper.store, zone["id"])
    rows = [
        (
            f"{paper.when(each['made_at'])}\n{each['by_name']}",
            f"{each['location']}\nRevision {each['revision']}",
            _observed(paper, each, accepted),
        )
        for each in visits
    ]
    paper.table([("When and who", "Where", "Observed"), *rows], (1.35, 1, 3.6))


def _voided(shot: TestFastening) -> str:
    return f"\nVOIDED by {shot['voided_by']}: {shot['void_reason']}" if shot["voided_at"] else ""


def shot_table(paper: Paper, shots: list[TestFastening]) -> None:
    rows = [
        (
            f"{paper.when(shot['made_at'])}\n{shot['by_name']}",
            f"{shot['fastener']}, {shot['tool']}, {units.show(shot['flange_in'], 'in', paper.system)} {shot['steel']}",
            f"{shot['color']}, dial {shot['power']}",
            f"{standoff.measurement(shot['reading'])}: {standoff.VERDICTS[shot['verdict']]}{_voided(shot)}",
        )
        for shot in shots
    ]
    paper.table([("Test fastening", "Nail, tool and support", "Cartridge", "Result"), *rows], (1.35, 2.1, 1, 1.5))


def _finding_row(paper: Paper, finding: Finding, repeats: lengths.Repeats) -> tuple[object, ...]:
    def once(words: str | None) -> str:
        return repeats.once(words or "", f"finding {finding['number']}")

    store, project = paper.store, paper.project
    places = (finding["zone_name"], finding["place"], finding["drawing_ref"])
    where = [once(place) for place in places if place]
    told = descriptions.told(store, project, finding | {"told": once(finding["told"])})
    discrepancy = [descriptions.finding(store, project, finding), paper.signed(finding), f"Told: {told}"]
    correction = [findings.STATUSES[finding["status"]].upper()]
    for event in findings.events(store, finding):
        correction.append(descriptions.event(project, event | {"note": once(event["note"])}))
    return finding["number"], Texts(where), Texts(discrepancy), Texts(correction)


def finding_table(paper: Paper, listed: list[Finding]) -> None:
    repeats = lengths.Repeats()
    rows = [_finding_row(paper, finding, repeats) for finding in listed]
    paper.table([("No.", "Where", "Discrepancy", "Status and correction"), *rows], (0.4, 1.2, 2.5, 2.4))


def _by_zone(records: list[_Zoned]) -> dict[str, list[_Zoned]]:
    grouped: dict[str, list[_Zoned]] = {}
    for record in records:
        grouped.setdefault(record["zone_id"], []).append(record)
    return grouped


def _midnight(paper: Paper, day: date) -> str:
    """When a day begins in the project's time zone."""
    return stamp(datetime.combine(day, time(), ZoneInfo(paper.project["time_zone"])))


def _discrepancies(paper: Paper, visits: list[Inspection], start: str) -> None:
    """Those that these inspections raised, and those from before `start` that are still open."""
    raised: list[Finding] = []
    for visit in visits:
        if not visit["corrected_by"]:
            raised += findings.of_inspection(paper.store, visit)
    unsettled: list[Finding] = paper.store.all(
        f"{findings.LISTED} WHERE findings.project_id = ? AND findings.{UNSETTLED} AND findings.at < ? ORDER BY number",
        paper.project["id"],
        start,
    )
    raised_ids = {finding["id"] for finding in raised}
    earlier = [finding for finding in unsettled if finding["id"] not in raised_ids]
    for title, listed in (
        ("Discrepancies found on this day", raised),
        ("Earlier discrepancies that are still open", earlier),
    ):
        paper.text(title, "heading")
        finding_table(paper, listed)
        if not listed:
            paper.text("None.")


def _day_in_zone(paper: Paper, zone: Zone, visits: list[Inspection], shots: list[TestFastening]) -> None:
    heading = zone["name"]
    if zone["drawing_ref"]:
        heading += f" · {zone['drawing_ref']}"
    paper.text(heading, "heading")
    for number in sorted({visit["revision"] for visit in visits}):
        calculations.override(paper, revisions.get(paper.store, zone, number))
    shot_table(paper, shots)
    inspection_table(paper, zone, visits)
    pictures.gallery(paper, [(visit, visit["location"]) for visit in visits])


def _release_line(paper: Paper, release: Release) -> str:
    zone = paper.store.get(ZONES, release["zone_id"])
    line = f"{zone['name']}: {paper.signed(release)}"
    if release["withdrawn_at"]:
        line += " (since withdrawn)"
    return line


def daily_report(paper: Paper, day: date) -> None:
    store = paper.store
    start = _midnight(paper, day)
    end = _midnight(paper, day + timedelta(days=1))

    def of_the_day(table: Table[R], column: str) -> list[R]:
        sql = f"SELECT * FROM {table} WHERE project_id = ? AND {column} >= ? AND {column} < ? ORDER BY {column}"
        return store.all(sql, paper.project["id"], start, end)

    visits = of_the_day(INSPECTIONS, "made_at")
    shots = of_the_day(TEST_FASTENINGS, "made_at")
    inspectors = ", ".join(dict.fromkeys(visit["by_name"] for visit in visits))
    paper.opening(
        ("Day", day.isoformat()),
        ("Inspected by", inspectors or "No inspection was made on this day"),
        ("Printed", paper.when(now())),
    )
    _discrepancies(paper, visits, start)
    visits_in, shots_in = _by_zone(visits), _by_zone(shots)
    zones = [store.get(ZONES, zone_id) for zone_id in visits_in | shots_in]
    for zone in sorted(zones, key=lambda zone: zone["sort_name"]):
        _day_in_zone(paper, zone, visits_in.get(zone["id"], []), shots_in.get(zone["id"], []))
    released = of_the_day(RELEASES, "at")
    if released:
        paper.text("Releases signed on this day", "heading")
        paper.bullets(_release_line(paper, release) for release in released)
    paper.text(READINGS_KEY, "small")


def discrepancy_notice(paper: Paper, finding: Finding) -> None:
    store, project = paper.store, paper.project
    zone = store.get(ZONES, finding["zone_id"])
    paper.opening(
        ("Zone", zone["name"]),
        ("Place", finding["place"]),
        ("Drawing", finding["drawing_ref"]),
        ("Raised by", paper.signed(finding)),
    )
    heading = f"Finding {finding['number']}: {findings.STATUSES[finding['status']]}"
    if finding["override"]:
        heading += ", as an OVERRIDE"
    paper.text(heading, "heading")
    paper.text(descriptions.finding(store, project, finding), "strong")
    unsettled = findings.is_unsettled(finding)
    revision = revisions.get(store, zone, finding["revision"])
    calculations.override(paper, revision)
    designed = descriptions.in_lines(revision["design"], paper.system)
    paper.facts(
        [
            (f"Revision {finding['revision']} requires", designed),
            ("To do", unsettled and finding["advice"]),
            ("Who was told", descriptions.told(store, project, finding)),
        ]
    )
    if unsettled:
        paper.text("Do not cover this zone until the finding is settled and the zone is released.", "alert")
        proposal = acceptance.as_built(store, finding)
        if proposal:
            approved = proposal.revision
            columns = {f"Revision {approved['number']}": approved["result"], "As built": proposal.result.as_json()}
            calculations.results(paper, columns)
    paper.text("Correction", "heading")
    paper.bullets(descriptions.events(store, project, finding) or ["None has been reported."])
    captioned: list[tuple[Record, str]] = [({"id": finding["inspection_id"]}, "As found")]
    for event in findings.events(store, finding):
        if event["kind"] == "repair":
            captioned.append(({"id": event["record_id"]}, "Repair"))
    pictures.gallery(paper, captioned)
    if finding["pin"]:
        plan = store.get(PLANS, finding["pin"]["plan_id"])
        outlines = [(zone, "", BAD)] if zone["plan_id"] == plan["id"] else []
        pictures.on_plan(paper, plan, plans.image_path(store, plan), outlines, [finding])
