"""Findings: the lists, the engineer's review, and the crew's repair report."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.records.accounts.access import DESIGN, READ_CARD
from fieldqa.records.designs import revisions
from fieldqa.records.findings import acceptance, findings, repairs
from fieldqa.records.mail import notices
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import FINDINGS, PLANS, Finding, FindingEvent, Photo, Row, Zone
from fieldqa.web import field_form
from fieldqa.web.context import actor, open_project, open_record, open_scanned, open_zone, paging, store
from fieldqa.web.design_form import adopted
from fieldqa.web.forms import Form
from fieldqa.web.security import field_writes

pages = Blueprint("findings", __name__)


def _repair_photos(event: FindingEvent) -> list[Photo]:
    if event["kind"] == "repair" and event["record_id"]:
        return photos.of_record(store(), event["record_id"])
    return []


def _details(finding: Finding, zone: Zone) -> Row:
    events = findings.events(store(), finding)
    return {
        "zone": zone,
        "finding": finding,
        "found_against": revisions.get(store(), zone, finding["revision"]),
        "photos": photos.of_record(store(), finding["inspection_id"]),
        "events": [{**event, "photos": _repair_photos(event)} for event in events],
        "unsettled": findings.is_unsettled(finding),
        "plan": finding["pin"] and store().get(PLANS, finding["pin"]["plan_id"]),
    }


@pages.route("/findings/<finding_id>", methods=["GET", "POST"])
def show(finding_id: str) -> ResponseReturnValue:
    finding, zone = open_record(FINDINGS, finding_id)
    form = Form(acceptance.AcceptanceSchema())
    if form.posted:
        open_record(FINDINGS, finding_id, DESIGN)
        with form.attempt():
            patch = adopted()
            if patch is not None:
                remedy = acceptance.propose_remedy(
                    store(), actor(), finding_id, {"revision": form.texts.get("revision"), "changes": patch}
                )
                return redirect(url_for("substitutions.review", substitution_id=remedy["id"]))
            acceptance.accept(store(), actor(), finding_id, form.data())
            flash("The finding is accepted as it is.", "good")
            return redirect(request.path)
        form.forget_ticks_after_conflict()
    proposal = acceptance.as_built(store(), finding) if findings.is_unsettled(finding) else None
    return form.render(
        "findings/show.html",
        proposal=proposal,
        built=proposal and revisions.frozen(proposal.design, proposal.result),
        remedies=proposal.adviser(store(), zone).remedies() if proposal else [],
        needs_override=acceptance.needs_override(store(), finding, proposal),
        may_recheck=not findings.reported_repair(store(), actor(), finding),
        mailed=notices.sent_about(store(), finding["inspection_id"]),
        **_details(finding, zone),
    )


@pages.route("/q/<token>/findings/<finding_id>", methods=["GET", "POST"])
@field_writes
def repair(token: str, finding_id: str) -> ResponseReturnValue:
    open_scanned(token)
    finding, zone = open_record(FINDINGS, finding_id, READ_CARD)
    form = Form(repairs.REPAIR.schema, field_form.starting_values(zone))
    raw = form.data() | {"finding_id": finding["id"]}
    if form.posted:
        saved = field_form.save(form, repairs.REPAIR, zone, raw, lambda _: url_for("card.show", token=token))
        if saved:
            return saved
    return form.render("findings/repair.html", **_details(finding, zone), **field_form.page_values(zone))


def _wanted() -> tuple[str, str | None]:
    shown = request.args.get("status", "unsettled")
    return shown, None if shown == "all" else shown


@pages.get("/projects/<project_id>/findings")
def of_project(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    shown, status = _wanted()
    listed = findings.of_project(store(), actor(), project_id, paging(), status=status)
    return render_template("findings/list.html", zone=None, findings=listed, shown=shown)


@pages.get("/zones/<zone_id>/findings")
def of_zone(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    shown, status = _wanted()
    return render_template(
        "findings/list.html",
        zone=zone,
        findings=findings.of_zone(store(), actor(), zone_id, paging(), status=status),
        shown=shown,
    )
