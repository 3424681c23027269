"""The daily inspection report and the discrepancy notice, and the parts that the final report shares with them."""

from datetime import date, datetime, time, timedelta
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
from fieldqa.records.storage.rows import PLANS, ZONES, Finding, Inspection, Row, TestFastening, Zone
from fieldqa.records.storage.store import now, stamp

READINGS_KEY = "Stand-offs are in mm, in the order taken. One with no remark passed, visual checks included."


def _reading(reading: Reading) -> str:
    remarks = [standoff.VERDICTS[reading["verdict"]].upper()] if reading["verdict"] not in ("ok", "not_checked") else []
    remarks += [] if readings.counts(reading) else ["checks not done"]
    return (standoff.measurement(reading).removesuffix(" mm") or "✓") + (f" ({'; '.join(remarks)})" if remarks else "")


def _observed(paper: Paper, inspection: Inspection, accepted: set[tuple[str, int]]) -> Texts:
    by_system: dict[str, list[str]] = {}
    for reading in inspections.standing(inspection, accepted):
        by_system.setdefault(", ".join(filter(None, (reading["fastener"], reading.get("tool")))), []).append(
            _reading(reading)
        )
    found = inspection["found"] or {}
    lines = [f"{name}: {', '.join(values)}" for name, values in by_system.items()]
    lines += ["Layout checked against the design."] if found.get("as_designed") else []
    lines += [f"Found: {label}: {text}" for label, text in as_found.lines(found, paper.system)]
    lines += [
        f"{entry['text']}: {checklist.ANSWERS[entry['answer']]}" for entry in (inspection["checklist"] or {}).values()
    ]
    lines += [
        f"{label}: {inspection[key]}"
        for key, label in (("problem", "Problem"), ("note", "Note"), ("reason", "Corrected because"))
        if inspection[key]
    ]
    lines += ["Made against an older revision."] if inspection["stale"] else []
    lines += (
        [f"The phone's clock was off, and gave {inspection['device_at']}."] if intake.clock_is_off(inspection) else []
    )
    return Texts(["THIS VERSION WAS CORRECTED AND DOES NOT COUNT."] * bool(inspection["corrected_by"]) + lines)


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


def shot_table(paper: Paper, shots: list[TestFastening]) -> None:
    rows = [
        (
            f"{paper.when(shot['made_at'])}\n{shot['by_name']}",
            f"{shot['fastener']}, {shot['tool']}, {units.show(shot['flange_in'], 'in', paper.system)} {shot['steel']}",
            f"{shot['color']}, dial {shot['power']}",
            f"{standoff.measurement(shot['reading'])}: {standoff.VERDICTS[shot['verdict']]}",
        )
        for shot in shots
    ]
    paper.table([("Test fastening", "Nail, tool and support", "Cartridge", "Result"), *rows], (1.35, 2.1, 1, 1.5))


def _finding_row(paper: Paper, finding: Finding, repeats: lengths.Repeats) -> tuple[object, ...]:
    def once(words: str | None) -> str:
        return repeats.once(words or "", f"finding {finding['number']}")

    store, project = paper.store, paper.project
    where = [once(finding[key]) for key in ("zone_name", "place", "drawing_ref") if finding[key]]
    told = descriptions.told(store, project, finding | {"told": once(finding["told"])})
    discrepancy = [descriptions.finding(store, project, finding), paper.signed(finding), f"Told: {told}"]
    correction = [findings.STATUSES[finding["status"]].upper()]
    for event in findings.events(store, finding):
        correction.append(descriptions.event(project, event | {"note": once(event["note"])}))
    return finding["number"], Texts(where), Texts(discrepancy), Texts(correction)


def finding_table(paper: Paper, listed: list[Row]) -> None:
    repeats = lengths.Repeats()
    rows = [_finding_row(paper, finding, repeats) for finding in listed]
    paper.table([("No.", "Where", "Discrepancy", "Status and correction"), *rows], (0.4, 1.2, 2.5, 2.4))


def _by_zone(records: list[Row]) -> dict[str, list[Row]]:
    grouped: dict[str, list[Row]] = {}
    for record in records:
        grouped.setdefault(record["zone_id"], []).append(record)
    return grouped


def daily_report(paper: Paper, day: date) -> None:
    store, project_id = paper.store, paper.project["id"]
    start, end = (
        stamp(datetime.combine(each, time(), ZoneInfo(paper.project["time_zone"])))
        for each in (day, day + timedelta(days=1))
    )

    def of_the_day(table: str, column: str) -> list[Row]:
        return store.all(
            f"SELECT * FROM {table} WHERE project_id = ? AND {column} >= ? AND {column} < ? ORDER BY {column}",
            project_id,
            start,
            end,
        )

    visits, shots = of_the_day("inspections", "made_at"), of_the_day("test_fastenings", "made_at")
    inspectors = ", ".join(dict.fromkeys(visit["by_name"] for visit in visits))
    paper.opening(
        ("Day", day.isoformat()),
        ("Inspected by", inspectors or "No inspection was made on this day"),
        ("Printed", paper.when(now())),
    )
    raised = [
        finding for visit in visits if not visit["corrected_by"] for finding in findings.of_inspection(store, visit)
    ]
    earlier = store.all(
        f"{findings.LISTED} WHERE findings.project_id = ? AND findings.{UNSETTLED} AND findings.at < ? ORDER BY number",
        project_id,
        start,
    )
    raised_ids = {finding["id"] for finding in raised}
    for title, listed in (
        ("Discrepancies found on this day", raised),
        ("Earlier discrepancies that are still open", [each for each in earlier if each["id"] not in raised_ids]),
    ):
        paper.text(title, "heading")
        finding_table(paper, listed)
        if not listed:
            paper.text("None.")
    visits_in, shots_in = _by_zone(visits), _by_zone(shots)
    zones = [store.get(ZONES, each) for each in visits_in | shots_in]
    for zone in sorted(zones, key=lambda zone: zone["sort_name"]):
        own = visits_in.get(zone["id"], [])
        paper.text(" · ".join(filter(None, (zone["name"], zone["drawing_ref"]))), "heading")
        for number in sorted({visit["revision"] for visit in own}):
            calculations.override(paper, revisions.get(store, zone, number))
        shot_table(paper, shots_in.get(zone["id"], []))
        inspection_table(paper, zone, own)
        pictures.gallery(paper, [(visit, visit["location"]) for visit in own])
    if released := of_the_day("releases", "at"):
        paper.text("Releases signed on this day", "heading")
        paper.bullets(
            f"{store.get('zones', each['zone_id'])['name']}: "
            f"{paper.signed(each)}{' (since withdrawn)' if each['withdrawn_at'] else ''}"
            for each in released
        )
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
    paper.text(
        f"Finding {finding['number']}: "
        f"{findings.STATUSES[finding['status']]}{', as an OVERRIDE' if finding['override'] else ''}",
        "heading",
    )
    paper.text(descriptions.finding(store, project, finding), "strong")
    unsettled = findings.is_unsettled(finding)
    revision = revisions.get(store, zone, finding["revision"])
    calculations.override(paper, revision)
    designed = descriptions.fastening(revision["design"], paper.system)
    paper.facts(
        [
            (f"Revision {finding['revision']} requires", "\n".join(filter(None, designed.values()))),
            ("To do", unsettled and finding["advice"]),
            ("Who was told", descriptions.told(store, project, finding)),
        ]
    )
    if unsettled:
        paper.text("Do not cover this zone until the finding is settled and the zone is released.", "alert")
    if unsettled and (proposal := acceptance.as_built(store, finding)):
        calculations.results(
            paper,
            {
                f"Revision {proposal.revision['number']}": proposal.revision["result"],
                "As built": proposal.result.as_json(),
            },
        )
    paper.text("Correction", "heading")
    paper.bullets(descriptions.events(store, project, finding) or ["None has been reported."])
    repairs = [
        ({"id": event["record_id"]}, "Repair") for event in findings.events(store, finding) if event["kind"] == "repair"
    ]
    pictures.gallery(paper, [({"id": finding["inspection_id"]}, "As found"), *repairs])
    if finding["pin"]:
        plan = store.get(PLANS, finding["pin"]["plan_id"])
        outlines = [(zone, "", BAD)] if zone["plan_id"] == plan["id"] else []
        pictures.on_plan(paper, plan, plans.image_path(store, plan), outlines, [finding])
