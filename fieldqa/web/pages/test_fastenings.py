"""Test fastenings. The form opens with what the card gives, and comes back with the last shot's verdict."""

from contextlib import suppress

from flask import Blueprint, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.catalogue import selection
from fieldqa.engine.input import parse
from fieldqa.engine.install import guidance
from fieldqa.engine.install.guidance import Guide, Shot
from fieldqa.records.accounts.access import READ_CARD
from fieldqa.records.designs import cards, revisions
from fieldqa.records.field import test_fastenings, trials
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.rows import TEST_FASTENINGS, Record, Row, TestFastening, Zone
from fieldqa.web.card import thicknesses
from fieldqa.web.context import actor, open_record, open_scanned, store
from fieldqa.web.forms import field_form
from fieldqa.web.forms.form import Form
from fieldqa.web.forms.inspection_form import gauge_data, tools_for
from fieldqa.web.guards.security import field_writes

pages = Blueprint("shots", __name__)


def _last_shot() -> TestFastening | None:
    """Return the shot that the form follows, if its address names one."""
    if "after" not in request.args:
        return None
    last, _ = open_record(TEST_FASTENINGS, request.args["after"], READ_CARD)
    return last


def _asked(zone: Zone) -> Row:
    """Return the thickness, nail, tool and steel that the address asks for."""
    asked: Row = {key: request.args.get(key) for key in ("fastener", "tool", "steel")}
    asked["flange_in"] = None
    with suppress(parse.Unreadable):
        asked["flange_in"] = thicknesses.asked_flange(zone["kind"])
    return asked


def _next_shot(guide: Guide, asked: Record) -> Shot | None:
    """Return the shot that the card gives. With no thickness, it is that of a nailed support at its thinnest."""
    if asked["flange_in"]:
        options = guide.options(asked["flange_in"])
    else:
        options = tuple(guide.option(support, support.flange_min_in) for support in guide.design.supports)
    return guidance.first_shot(options, fastener=asked["fastener"], tool=asked["tool"], steel=asked["steel"])


def _values_of(shot: Shot | None, flange_in: float | None) -> Row:
    """Return the form's first values. A cartridge belongs to a thickness, so without one none is offered."""
    values: Row = {"flange_in": flange_in}
    if shot is None:
        return values
    values |= {"fastener": shot.support.frame_fastener, "tool": shot.tool}
    if flange_in:
        values["steel"] = shot.support.steel
    if flange_in and shot.loading and shot.loading.cartridge:
        values |= {"color": shot.loading.cartridge.color, "power": shot.loading.cartridge.power}
    return values


@pages.route("/q/<token>/test", methods=["GET", "POST"])
@field_writes
def new(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    if zone["kind"] == "beam":
        g.units = "SI"  # As on its card.
    guide = cards.guide(store(), zone, revisions.current(store(), zone))
    last = _last_shot()
    asked = last or _asked(zone)
    shot = _next_shot(guide, asked)
    initial = field_form.starting_values(zone) | _values_of(shot, asked["flange_in"])
    form = Form(test_fastenings.SHOT.schema, initial)
    if form.posted:
        saved = field_form.save(
            form, test_fastenings.SHOT, zone, form.data(), lambda made: url_for(".new", token=token, after=made["id"])
        )
        if saved:
            return saved
    supports = [support for support in guide.design.supports if selection.window_mm(support.frame_fastener)]
    nails = list(dict.fromkeys(support.frame_fastener for support in supports))
    return form.render(
        "card/test.html",
        zone=zone,
        last=last,
        proves=last and trials.proves(last),
        shot=shot if asked["flange_in"] else None,
        nails=nails,
        steels=list(dict.fromkeys(support.steel for support in supports)),
        tools=tools_for(nails),
        gauge=gauge_data(nails),
        thicknesses=thicknesses.for_the_phone(guide),
        shots=test_fastenings.of_zone(store(), actor(), zone["id"], Paging(size=10)).items,
        **field_form.page_values(zone),
    )


@pages.post("/test_fastenings/<record_id>/void")
def void(record_id: str) -> ResponseReturnValue:
    shot = test_fastenings.void(store(), actor(), record_id, {"reason": request.form.get("reason")})
    return redirect(url_for("zones.show", zone_id=shot["zone_id"]))
