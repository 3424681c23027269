"""The daily report of special inspection."""

from datetime import date
from typing import TypeVar

from fieldqa.documents import descriptions
from fieldqa.documents.pdf import calculations, letterhead, pictures, record_tables
from fieldqa.documents.pdf.paper import Paper
from fieldqa.documents.shapes import BAD, BLUE
from fieldqa.records.designs import revisions
from fieldqa.records.findings import findings
from fieldqa.records.project import plans
from fieldqa.records.reports import days
from fieldqa.records.reports.days import Day
from fieldqa.records.storage.rows import PLANS, ZONES, Inspection, InZone, Release, TestFastening, Zone

NATURE = "Periodic special inspection of the fastening of steel deck and of nailed shear connectors"
_Zoned = TypeVar("_Zoned", bound=InZone)


def _by_zone(records: list[_Zoned]) -> dict[str, list[_Zoned]]:
    grouped: dict[str, list[_Zoned]] = {}
    for record in records:
        grouped.setdefault(record["zone_id"], []).append(record)
    return grouped


def _extent(day: Day) -> str:
    standing = [visit for visit in day.visits if not visit["corrected_by"]]
    zones, read = {visit["zone_id"] for visit in standing}, sum(visit["taken"] for visit in standing)
    return f"Zones: {len(zones)}. Inspections: {len(standing)}. Fasteners read: {read:,}."


def _discrepancies(paper: Paper, day: Day) -> None:
    for title, listed in (
        ("Discrepancies found on this day", day.found),
        ("Earlier discrepancies that are still open", day.earlier),
    ):
        paper.text(title, "heading")
        record_tables.finding_table(paper, listed)
        if not listed:
            paper.text("None.")


def _marked_plans(paper: Paper, day: Day, zones: list[Zone]) -> None:
    pinned = [finding for finding in (*day.found, *day.earlier) if finding["pin"]]
    plan_ids = [zone["plan_id"] for zone in zones] + [pin["plan_id"] for each in pinned if (pin := each["pin"])]
    faulty = {finding["zone_id"] for finding in (*day.found, *day.earlier) if findings.is_unsettled(finding)}
    if not any(plan_ids):
        paper.text("Marked plan: not given.")
    for plan_id in dict.fromkeys(filter(None, plan_ids)):
        plan = paper.store.get(PLANS, plan_id)
        outlines = [
            (zone, "Open discrepancy", BAD) if zone["id"] in faulty else (zone, "Visited", BLUE)
            for zone in zones
            if zone["plan_id"] == plan_id
        ]
        pins = [finding for finding in pinned if finding["pin"] and finding["pin"]["plan_id"] == plan_id]
        paper.keep_room(pictures.plan_height(paper, plan) + 60)
        paper.text(f"Plan: {plan['name']}", "heading")
        pictures.on_plan(paper, plan, plans.image_path(paper.store, plan), outlines, pins)


def _zone(paper: Paper, zone: Zone, visits: list[Inspection], shots: list[TestFastening]) -> None:
    paper.keep_room(200)
    paper.text(" · ".join(filter(None, (zone["name"], zone["drawing_ref"]))), "heading", about=zone["name"])
    for number in sorted({visit["revision"] for visit in visits}):
        revision = revisions.get(paper.store, zone, number)
        paper.text(f"Revision {number} requires: {descriptions.in_one_line(revision['design'], paper.system)}", "small")
        calculations.override(paper, revision)
    record_tables.shot_table(paper, shots)
    record_tables.inspection_table(paper, zone, visits)
    pictures.gallery(paper, [(visit, visit["location"]) for visit in visits])
    paper.about(None)


def _release_line(paper: Paper, release: Release) -> str:
    zone = paper.store.get(ZONES, release["zone_id"])
    line = f"{zone['name']}: {paper.signed(release)}"
    if release["withdrawn_at"]:
        line += " (since withdrawn)"
    return line


def daily_report(paper: Paper, day: date) -> None:
    work = days.of(paper.store, paper.project, day)
    visits_in, shots_in = _by_zone(work.visits), _by_zone(work.shots)
    zones = [paper.store.get(ZONES, zone_id) for zone_id in visits_in | shots_in]
    zones.sort(key=lambda zone: zone["sort_name"])
    letterhead.report_opening(
        paper,
        ("Day", day.isoformat()),
        ("Nature", NATURE),
        ("Place", ", ".join(zone["name"] for zone in zones if zone["id"] in visits_in) or "None"),
        ("Extent", _extent(work)),
        ("Inspected by", ", ".join(dict.fromkeys(visit["by_name"] for visit in work.visits)) or "Nobody"),
    )
    letterhead.statement(paper, days.statement(work))
    letterhead.signature(paper)
    _discrepancies(paper, work)
    _marked_plans(paper, work, zones)
    for zone in zones:
        _zone(paper, zone, visits_in.get(zone["id"], []), shots_in.get(zone["id"], []))
    if work.released:
        paper.text("Releases signed on this day", "heading")
        paper.bullets(_release_line(paper, release) for release in work.released)
    paper.text(record_tables.READINGS_KEY, "small")
