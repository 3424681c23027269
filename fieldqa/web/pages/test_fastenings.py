"""Test fastenings. The form comes back with the last shot's verdict, filled in with the next setting."""

from contextlib import suppress

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.catalogue import selection
from fieldqa.engine.input import parse
from fieldqa.engine.install.guidance import Guide
from fieldqa.records.accounts.access import READ_CARD
from fieldqa.records.designs import cards, revisions
from fieldqa.records.field import test_fastenings
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.rows import TEST_FASTENINGS, Row, TestFastening, Zone
from fieldqa.web import field_form
from fieldqa.web.context import actor, open_record, open_scanned, store
from fieldqa.web.forms import Form
from fieldqa.web.inspection_form import gauge_data, tools_for
from fieldqa.web.pages.card import asked_flange
from fieldqa.web.security import field_writes

pages = Blueprint("shots", __name__)


def _first_shot(zone: Zone, guide: Guide) -> Row:
    """The setting that the card gives for the flange in the query, or else for the first nailed support."""
    options = [guide.option(support, support.flange_min_in) for support in guide.design.supports]
    flange = None
    with suppress(parse.Unreadable):
        asked = asked_flange(zone["kind"])
        if asked and guide.options(asked):
            flange, options = asked, list(guide.options(asked))
    nailed = [option for option in options if option.window_mm and option.loadings]
    if not nailed:
        return {}
    chosen = [option for option in nailed if option.support.frame_fastener == request.args.get("fastener")]
    option = (chosen or nailed)[0]
    cartridge = option.loadings[0].cartridge
    if cartridge is None:
        return {}
    support = option.support
    return {
        "fastener": support.frame_fastener,
        "tool": option.loadings[0].tools[0],
        "flange_in": flange,
        "color": cartridge.color,
        "power": cartridge.power,
    }


def _next_shot(last: TestFastening) -> Row:
    return {
        "fastener": last["fastener"],
        "tool": last["tool"],
        "flange_in": last["flange_in"],
        "steel": last["steel"],
        "color": last["next_color"] or last["color"],
        "power": last["next_power"] or last["power"],
    }


def _bands(guide: Guide) -> list[Row]:
    """Which tools drive which nail in each range of thickness, for the phone to compare."""
    bands = []
    for low, high, options in guide.bands():
        for option in options:
            fastener = option.support.frame_fastener
            tools = selection.tools(fastener, (low + high) / 2)
            bands.append({"low": low, "high": high, "fastener": fastener, "tools": tools})
    return bands


@pages.route("/q/<token>/test", methods=["GET", "POST"])
@field_writes
def new(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    guide = cards.guide(store(), zone, revisions.current(store(), zone))
    last = None
    if "after" in request.args:
        last, _ = open_record(TEST_FASTENINGS, request.args["after"], READ_CARD)
    setting = _next_shot(last) if last else _first_shot(zone, guide)
    form = Form(test_fastenings.SHOT.schema, field_form.starting_values(zone) | setting)
    if form.posted:
        saved = field_form.save(
            form, test_fastenings.SHOT, zone, form.data(), lambda shot: url_for(".new", token=token, after=shot["id"])
        )
        if saved:
            return saved
    supports = [support for support in guide.design.supports if selection.window_mm(support.frame_fastener)]
    nails = list(dict.fromkeys(support.frame_fastener for support in supports))
    return form.render(
        "card/test.html",
        zone=zone,
        last=last,
        nails=nails,
        steels=list(dict.fromkeys(support.steel for support in supports)),
        tools=tools_for(nails),
        gauge=gauge_data(nails) | {"bands": _bands(guide), "unit": form.unit("flange_in")},
        shots=test_fastenings.of_zone(store(), actor(), zone["id"], Paging(size=10)).items,
        **field_form.page_values(zone),
    )


@pages.post("/test_fastenings/<record_id>/void")
def void(record_id: str) -> ResponseReturnValue:
    shot = test_fastenings.void(store(), actor(), record_id, {"reason": request.form.get("reason")})
    return redirect(url_for("zones.show", zone_id=shot["zone_id"]))
