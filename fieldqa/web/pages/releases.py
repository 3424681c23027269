"""Releasing a zone, withdrawing the release, and the exposure clock's dates."""

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import Invalid
from fieldqa.engine.text import say
from fieldqa.records.accounts.access import INSPECT, OVERSEE
from fieldqa.records.designs import revisions
from fieldqa.records.release import exposure, releases, waivers
from fieldqa.web.context import actor, open_zone, store
from fieldqa.web.display import release_view
from fieldqa.web.forms.form import Form

pages = Blueprint("releases", __name__)


@pages.route("/zones/<zone_id>/release", methods=["GET", "POST"])
def release(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, INSPECT)
    form = Form(releases.ReleaseSchema())
    if form.posted:
        with form.attempt():
            if not request.form.get("signed"):
                raise Invalid({"": say("Tick the statement to sign it.")})
            releases.release(store(), actor(), zone_id, form.data())
            flash(say("The zone is released."), "good")
            return redirect(url_for("zones.show", zone_id=zone_id))
    return form.render(
        "zones/release.html",
        zone=zone,
        revision=revisions.find(store(), zone, zone["revision"]),
        statement=releases.statement(zone),
        **release_view.page_values(zone),
    )


@pages.post("/zones/<zone_id>/waivers")
def waive(zone_id: str) -> ResponseReturnValue:
    waivers.accept(store(), actor(), zone_id, Form(waivers.WaiverSchema()).data())
    return redirect(url_for("zones.show", zone_id=zone_id))


@pages.route("/zones/<zone_id>/withdrawal", methods=["GET", "POST"])
def withdraw(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, OVERSEE)
    form = Form(releases.ReasonSchema())
    if form.posted:
        with form.attempt():
            releases.withdraw(store(), actor(), zone_id, form.data())
            return redirect(url_for("zones.show", zone_id=zone_id))
    return form.render("zones/withdrawal.html", zone=zone)


@pages.route("/zones/<zone_id>/dates", methods=["GET", "POST"])
def dates(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, OVERSEE)
    form = Form(releases.DatesSchema(), zone)
    if form.posted:
        with form.attempt():
            releases.set_dates(store(), actor(), zone_id, form.replacement())
            return redirect(url_for("zones.show", zone_id=zone_id))
    return form.render("zones/dates.html", zone=zone, days=exposure.days_allowed(store(), zone))
