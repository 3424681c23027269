"""A zone's page, its approval, its revisions and its QR code."""

from flask import Blueprint, Response, flash, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.documents import charts, qr
from fieldqa.engine import design_of
from fieldqa.engine.advice import margin
from fieldqa.engine.deck.zone import SHEAR_CHECKS
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.design.stored import restore
from fieldqa.engine.text import say
from fieldqa.records.accounts.access import DESIGN, OVERSEE
from fieldqa.records.designs import as_built, recomputing, revisions, substitutions, zones
from fieldqa.records.field import clearing, inspections, questions, test_fastenings
from fieldqa.records.findings import findings
from fieldqa.records.project import dashboard, rules, voiding
from fieldqa.records.release import evidence, exposure, releases
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.rows import Zone
from fieldqa.web.context import actor, open_zone, paging, store, system, zone_url
from fieldqa.web.display import release_view
from fieldqa.web.display.language import translate
from fieldqa.web.forms.form import Form

pages = Blueprint("zones", __name__)
RECENT = Paging(size=5)
CHARTED = 1000


def _page(zone: Zone, form: Form) -> ResponseReturnValue:
    draft, revision = zones.draft(store(), zone), revisions.find(store(), zone, zone["revision"])
    series, verdicts = dashboard.standoffs(store(), zone, CHARTED)
    checked_draft, to_acknowledge = None, []
    if draft:
        result = revisions.draft_result(store(), zone, design_of(draft))
        checked_draft = {**draft, "result": result.as_json()}
        to_acknowledge = revisions.to_acknowledge(store(), zone, draft)
    shown = release_view.page_values(zone)
    held = [sample for sample in shown["samples"].kinds if sample.held] if revision else []
    last_day = exposure.missed_day(store(), zone)
    return form.render(
        "zones/show.html",
        zone=zone,
        revision=revision,
        recomputed=revision and recomputing.differing(revision),
        to_acknowledge=to_acknowledge,
        draft=checked_draft,
        inspections=inspections.of_zone(store(), actor(), zone["id"], RECENT),
        findings=findings.of_zone(store(), actor(), zone["id"], RECENT),
        requests=substitutions.of_zone(store(), actor(), zone["id"], RECENT),
        questions=questions.of_zone(store(), actor(), zone["id"], RECENT),
        shots=test_fastenings.of_zone(store(), actor(), zone["id"], RECENT),
        rules=rules.of(g.project),
        held=[(sample, evidence.if_the_rest_are_alike(store(), zone, sample, system())) for sample in held],
        overdue=last_day and not zone["release_id"] and not exposure.waiver(store(), zone, last_day),
        refused_today=releases.refused_today(store(), zone),
        backlog=clearing.backlog(store(), actor(), zone),
        releases=releases.of_zone(store(), zone),
        series=series,
        verdicts=verdicts,
        **shown,
    )


@pages.get("/zones/<zone_id>/history")
def history(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    listed = dashboard.history_of(store(), actor(), zone_id, paging(), by=request.args.get("by", ""))
    return render_template("zones/history.html", zone=zone, history=listed)


@pages.get("/zones/<zone_id>")
def show(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    if zone["voided_at"]:
        return redirect(url_for(".history", zone_id=zone_id))
    return _page(zone, Form(revisions.ApprovalSchema()))


@pages.post("/zones/<zone_id>/approve")
def approve(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, DESIGN)
    form = Form(revisions.ApprovalSchema())
    with form.attempt():
        if form.action == "discard":
            zones.discard_draft(store(), actor(), zone_id)
        else:
            number = revisions.approve(store(), actor(), zone_id, form.data())["revision"]
            flash(f"Revision {number} is approved. The zone's QR code now shows it.", "good")
        return redirect(url_for(".show", zone_id=zone_id))
    return _page(zone, form)


@pages.post("/zones/<zone_id>/void")
def void(zone_id: str) -> ResponseReturnValue:
    voiding.void_zone(store(), actor(), zone_id, {"reason": request.form.get("reason")})
    return redirect(url_for(".show", zone_id=zone_id))


@pages.post("/zones/<zone_id>/clearing")
def clear(zone_id: str) -> ResponseReturnValue:
    clearing.clear(store(), actor(), zone_id, {"reason": request.form.get("reason")})
    return redirect(url_for(".show", zone_id=zone_id))


@pages.get("/zones/<zone_id>/revisions")
def revision_list(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    listed = revisions.of_zone(store(), actor(), zone_id, paging(20))
    earlier = {row["number"]: revisions.find(store(), zone, row["number"] - 1) for row in listed.items}
    return render_template("zones/revisions.html", zone=zone, revisions=listed, earlier=earlier)


@pages.get("/zones/<zone_id>/revisions/<int:number>")
def sheet(zone_id: str, number: int) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    revision = revisions.get(store(), zone, number, steps=True)
    return render_template("sheet.html", zone=zone, subject=f"Revision {number}", calculation=revision, signed=revision)


@pages.get("/zones/<zone_id>/draft")
def draft_sheet(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    if not zone["draft_id"]:
        return redirect(url_for(".show", zone_id=zone_id))
    design = restore(zones.working_design(store(), zone))
    return render_template(
        "sheet.html",
        zone=zone,
        subject="Draft",
        calculation=revisions.frozen(design, revisions.draft_result(store(), zone, design)),
        signed=None,
    )


@pages.get("/zones/<zone_id>/margin")
def show_margin(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id)
    revision = revisions.find(store(), zone, zone["revision"])
    design = restore(revision["design"] if revision else zones.working_design(store(), zone))
    accepted = [each.difference for each in as_built.accepted(store(), zone)]
    found, drawn = margin.margin(design, accepted), []
    if isinstance(design, DeckDesign):
        titles = [
            say("Sidelap spacing"),
            say("Capacity"),
            say("Demand"),
            *(SHEAR_CHECKS[load.type] for load in design.loads),
        ]
        drawn = charts.capacity_by_spacing(design, found, system(), [translate(title) for title in titles])
    return render_template(
        "zones/margin.html", zone=zone, revision=revision, design=design, margin=found, charts=drawn, accepted=accepted
    )


@pages.get("/zones/<zone_id>/qr.png")
def code(zone_id: str) -> ResponseReturnValue:
    return Response(qr.png(zone_url(open_zone(zone_id, OVERSEE))), mimetype="image/png")


@pages.post("/zones/<zone_id>/code")
def replace_code(zone_id: str) -> ResponseReturnValue:
    zones.replace_code(store(), actor(), zone_id)
    flash("The old QR code no longer works. Print a new placard.", "good")
    return redirect(url_for(".show", zone_id=zone_id))
