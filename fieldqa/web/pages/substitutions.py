"""Requesting a substitution, the engineer's queue, and the decision."""

from contextlib import suppress
from dataclasses import replace

from flask import Blueprint, flash, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import Invalid, design_of
from fieldqa.engine.advice import alternatives
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import Design
from fieldqa.engine.input import parse
from fieldqa.engine.text import say
from fieldqa.records.accounts.access import DESIGN, READ_CARD, Actor
from fieldqa.records.designs import proposals, revisions, stops, substitutions
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import SUBSTITUTIONS, Revision, Row, Substitution, Zone
from fieldqa.web.card import thicknesses
from fieldqa.web.context import actor, open_project, open_record, open_scanned, paging, store
from fieldqa.web.display.language import translate
from fieldqa.web.forms import field_form
from fieldqa.web.forms.design_form import DesignForm, adopted
from fieldqa.web.forms.form import Form
from fieldqa.web.guards.security import field_writes
from fieldqa.web.phone import offline

pages = Blueprint("substitutions", __name__)


def _status_page(record: Row) -> str:
    return url_for(".status", token=g.code, substitution_id=record["id"])


def _for_the_flange(form: DesignForm, zone: Zone, approved: Design) -> None:
    """Fill the form in for the thickness that the card had no answer for."""
    with suppress(parse.Unreadable, Invalid):
        if flange := thicknesses.asked_flange(zone["kind"]):
            form.propose(approved, changes.for_flange(approved, flange))
            reason = say("Found a flange of {flange}, which the design does not have.", flange=request.args["flange"])
            form.texts["reason"], form.about = translate(reason), "steel"


def _for_every_flange(form: DesignForm, approved: Design) -> Row:
    """Return, for each range of thickness that is not approved, the texts that `_for_the_flange` would fill in."""
    ranges: list[Row] = []
    for low, high in changes.unapproved_ranges(approved):
        texts = form.texts_changed_by(changes.for_flange(approved, (low + high) / 2))
        # The phone puts the thickness that was asked for into these.
        thickness_fields = [path for path in texts if ".flange_" in path]
        filled = {path: text for path, text in texts.items() if path not in thickness_fields}
        proposal = {"texts": filled, "thicknessFields": thickness_fields}
        if ranges and ranges[-1]["high"] == low and ranges[-1] | proposal == ranges[-1]:
            ranges[-1]["high"] = high
        else:
            ranges.append({"low": low, "high": high, **proposal})
    return thicknesses.measure(approved.kind) | {"ranges": ranges}


def _with_nails(zone: Zone, revision: Revision, initial: Row) -> ResponseReturnValue:
    form = Form(substitutions.SUBSTITUTION.schema, initial | {"reason": translate(say("We would like to use nails."))})
    if form.posted:
        raw = form.data() | {"changes": adopted("nailed")}
        if saved := field_form.save(form, substitutions.SUBSTITUTION, zone, raw, _status_page):
            return saved
    adviser = proposals.propose(store(), zone, revision, {}).adviser(store(), zone)
    if adviser.needs_a_figure and not form.posted:
        return redirect(url_for("questions.new", token=g.code, about="nails"))
    return form.render(
        "substitutions/nails.html",
        zone=zone,
        systems=adviser.with_nails(with_costs=bool(g.role)),
        sends_mail=store().sends_mail,
        **field_form.page_values(zone),
    )


@pages.route("/q/<token>/substitution", methods=["GET", "POST"])
@field_writes
def new(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    revision = field_form.revision_shown(zone)
    initial = field_form.starting_values(zone) | {"revision": revision["number"]}
    if request.values.get("about") == "nails":
        return _with_nails(zone, revision, initial)
    form = DesignForm(
        substitutions.SUBSTITUTION.schema, initial, at="changes", design=revision["design"], reserved=True
    )
    approved = design_of(revision)
    if (patch := adopted()) is not None:
        form.propose(approved, patch)
    if not form.posted:
        _for_the_flange(form, zone, approved)
    # A crew that has run out says what it has, and is told how many of those it takes.
    fit = {"fit": True} if form.about in ("sidelap", "fastener") else {}
    if form.action == "save":
        saved = field_form.save(form, substitutions.SUBSTITUTION, zone, form.patched() | fit, _status_page)
        if saved:
            return saved
    proposal, needed = None, []
    with form.attempt():
        proposal = proposals.propose(store(), zone, revision, form.patched()["changes"])
        if fit and proposal.design != approved:
            proposal = proposals.fitted(store(), zone, proposal)
    if form.action != "save":
        needed = form.set_aside_empty_fields()
    return form.render(
        "substitutions/new.html",
        zone=zone,
        revision=revision,
        design=approved,
        proposed=proposal and revisions.frozen(proposal.design, proposal.result),
        stopped=proposal and stops.unapproved_flange(approved, proposal.design),
        advice=form.advice(proposal.adviser(store(), zone), proposal.result) if proposal else {},
        needed=needed,
        unapproved=None if form.posted else _for_every_flange(form, approved),
        may_take_nails=alternatives.may_take_nails(approved),
        sends_mail=store().sends_mail,
        **field_form.page_values(zone),
    )


def _by_name() -> Actor:
    """Return the actor. An installer has the name under which this phone last saved a record."""
    if actor().user_id:
        return actor()
    return replace(actor(), name=session.get("name", ""))


def _page(template: str, substitution: Substitution, zone: Zone, form: Form) -> ResponseReturnValue:
    decision = substitutions.decision(store(), substitution)
    proposal = None if decision else substitutions.as_it_stands(store(), substitution)
    number, proposed = substitutions.calculation(store(), substitution)
    return form.render(
        template,
        zone=zone,
        substitution=substitution,
        decision=decision,
        approved=revisions.get(store(), zone, number),
        proposed=proposed,
        proposal=proposal,
        stopped=proposal and stops.unapproved_flange(proposal.approved, proposal.design),
        remedies=proposal.adviser(store(), zone).remedies() if proposal else [],
        photos=photos.of_record(store(), substitution["id"]),
        may_withdraw=not decision and substitutions.may_withdraw(store(), _by_name(), substitution),
    )


@pages.route("/q/<token>/substitutions/<substitution_id>", methods=["GET", "POST"])
@field_writes
def status(token: str, substitution_id: str) -> ResponseReturnValue:
    open_scanned(token)
    substitution, zone = open_record(SUBSTITUTIONS, substitution_id, READ_CARD)
    offline.follow()
    form = Form(substitutions.WithdrawalSchema())
    if form.posted:
        substitutions.require_may_withdraw(store(), _by_name(), substitution)
        with form.attempt():
            signed = form.data() | {"name": session.get("name") or substitution["by_name"][:100]}
            substitutions.withdraw(store(), actor(), substitution_id, signed)
            return redirect(request.path)
    return _page("substitutions/status.html", substitution, zone, form)


@pages.route("/substitutions/<substitution_id>", methods=["GET", "POST"])
def review(substitution_id: str) -> ResponseReturnValue:
    substitution, zone = open_record(SUBSTITUTIONS, substitution_id)
    form = Form(substitutions.DecisionSchema())
    if form.posted:
        open_record(SUBSTITUTIONS, substitution_id, DESIGN)
        with form.attempt():
            patch = adopted()
            if patch is not None:
                remedy = substitutions.replace(
                    store(), actor(), substitution_id, {"revision": form.texts.get("revision"), "changes": patch}
                )
                flash("The request is rejected, and its remedy now waits for your decision.", "good")
                return redirect(url_for(".review", substitution_id=remedy["id"]))
            decided = substitutions.decide(store(), actor(), substitution_id, form.data())
            flash(f"The substitution is {decided['status']}.", "good")
            return redirect(request.path)
        form.forget_ticks_after_conflict()
    return _page("substitutions/review.html", substitution, zone, form)


@pages.get("/substitutions/<substitution_id>/sheet")
def sheet(substitution_id: str) -> ResponseReturnValue:
    substitution, zone = open_record(SUBSTITUTIONS, substitution_id)
    number, calculation = substitutions.calculation(store(), substitution)
    subject = f"Substitution requested by {substitution['by_name']}, on revision {number}: {substitution['status']}"
    return render_template(
        "sheet.html",
        zone=zone,
        subject=subject,
        calculation=calculation,
        signed=substitutions.approval(store(), substitution),
    )


@pages.get("/projects/<project_id>/substitutions")
def queue(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    shown = request.args.get("status", "pending")
    listed = substitutions.of_project(store(), actor(), project_id, paging(), status=None if shown == "all" else shown)
    return render_template("substitutions/queue.html", requests=listed, shown=shown)
