"""The tables of field records that the daily and the final report share."""

from fieldqa.documents import descriptions
from fieldqa.documents.pdf import lengths
from fieldqa.documents.pdf.paper import Paper, Texts
from fieldqa.engine.input import units
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.records.field import as_found, checklist, inspections, intake, readings
from fieldqa.records.findings import findings
from fieldqa.records.storage.rows import (
    Finding,
    Inspection,
    TestFastening,
    Zone,
)

READINGS_KEY = "Stand-offs are in mm, in the order taken. One with no remark passed, visual checks included."


def _reading(reading: Reading) -> str:
    if reading["verdict"] in standoff.DEFECTS:
        return f"{standoff.how_many(reading)} {standoff.VERDICTS[reading['verdict']].upper()}"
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
