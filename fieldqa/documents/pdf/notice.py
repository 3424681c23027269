"""The notice of a discrepancy."""

from fieldqa.documents import descriptions
from fieldqa.documents.pdf import calculations, letterhead, pictures
from fieldqa.documents.pdf.paper import Paper
from fieldqa.documents.shapes import BAD
from fieldqa.records.designs import revisions
from fieldqa.records.findings import acceptance, findings, latest, wording
from fieldqa.records.project import plans
from fieldqa.records.storage.rows import (
    PLANS,
    ZONES,
    Finding,
)


def discrepancy_notice(paper: Paper, finding: Finding) -> None:
    store, project = paper.store, paper.project
    zone = store.get(ZONES, finding["zone_id"])
    paper.about(zone["name"])
    letterhead.opening(
        paper,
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
    last_found = latest.as_last_found(store, finding)
    if failed := wording.failed_recheck(last_found):
        paper.text(failed, "strong")
    unsettled = findings.is_unsettled(finding)
    revision = revisions.get(store, zone, finding["revision"])
    calculations.override(paper, revision)
    designed = descriptions.in_lines(revision["design"], paper.system)
    paper.facts(
        [
            (f"Revision {finding['revision']} requires", designed),
            ("To do", unsettled and last_found["advice"]),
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
    pictures.gallery(paper, [(finding, "As found")])
    paper.text("Correction", "heading")
    paper.bullets(descriptions.events(store, project, finding) or ["None has been reported."])
    repairs = [event for event in findings.events(store, finding) if event["kind"] == "repair"]
    pictures.gallery(paper, [({"id": event["record_id"]}, "Repair") for event in repairs])
    if finding["pin"]:
        plan = store.get(PLANS, finding["pin"]["plan_id"])
        outlines = [(zone, "", BAD)] if zone["plan_id"] == plan["id"] else []
        pictures.on_plan(paper, plan, plans.image_path(store, plan), outlines, [finding])
