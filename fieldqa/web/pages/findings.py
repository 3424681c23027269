"""Findings: the lists, the engineer's review, and the crew's repair report."""

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.text import say
from fieldqa.records.accounts.access import DESIGN, READ_CARD
from fieldqa.records.designs import cards, revisions
from fieldqa.records.findings import acceptance, findings
from fieldqa.records.findings.repairs import REPAIR
from fieldqa.records.mail import notices
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import FINDINGS, Finding, FindingEvent, Photo, Row, Zone
from fieldqa.web.context import actor, open_project, open_record, open_scanned, open_zone, paging, store
from fieldqa.web.forms import field_form
from fieldqa.web.forms.design_form import adopted
from fieldqa.web.forms.form import Form
from fieldqa.web.guards.security import field_writes
from fieldqa.web.phone import offline

pages = Blueprint("findings", __name__)


def _repair_photos(event: FindingEvent) -> list[Photo]:
    if event["kind"] in ("repair", "repair_outdated") and event["record_id"]:
        return photos.of_record(store(), event["record_id"])
    return []


def _details(finding: Finding, zone: Zone) -> Row:
    events = findings.events(store(), finding)
    return {
        "zone": zone,
        "finding": finding,
        "events": [{**event, "photos": _repair_photos(event)} for event in events],
        "unsettled": findings.is_unsettled(finding),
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
    offline.follow()
    form = Form(REPAIR.schema, field_form.starting_values(zone))
    if form.posted and (saved := _report(form, zone, [finding["id"]])):
        return saved
    return form.render("findings/repair.html", **_details(finding, zone), **field_form.page_values(zone))


def _report(form: Form, zone: Zone, finding_ids: list[str]) -> ResponseReturnValue | None:
    raw = form.data() | {"finding_id": next(iter(finding_ids), None), "also": finding_ids[1:]}
    return field_form.save(form, REPAIR, zone, raw, lambda _: url_for(".repairs", token=zone["qr_token"]))


@pages.route("/q/<token>/repairs", methods=["GET", "POST"])
@field_writes
def repairs(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    offline.follow()
    form = Form(REPAIR.schema, field_form.starting_values(zone))
    ticked = request.form.getlist("repaired")
    if form.posted and (saved := _report(form, zone, ticked)):
        return saved
    if "finding_id" in form.errors and not ticked:
        form.errors["finding_id"] = say("Tick at least one.")
    listed = findings.of_zone(store(), actor(), zone["id"], cards.REPAIR_LIST, status="unsettled")
    return form.render(
        "findings/repairs.html", zone=zone, findings=listed, ticked=ticked, **field_form.page_values(zone)
    )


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
