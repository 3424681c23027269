"""The installer's card: what a zone's QR code opens."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from fieldqa.engine import guidance, parse, selection, units
from fieldqa.records import cards
from fieldqa.web.context import actor, open_scanned, store, system

pages = Blueprint("card", __name__)


def flange_unit(kind: str) -> str:
    return "mm" if kind == "beam" else units.unit_in(system(), "in")


def asked_flange(kind: str) -> float | None:
    """The thickness in the query, in inches. Raises Unreadable."""
    typed = request.args.get("flange", "").strip()
    return float(parse.read(parse.with_unit(typed, flange_unit(kind)), parse.FLANGE)) if typed else None


@pages.get("/q/<token>")
def show(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    card = cards.of_zone(store(), actor(), zone["id"])
    if card is None:
        return render_template("card/unapproved.html", zone=zone)
    flange, error = None, ""
    try:
        flange = asked_flange(zone["kind"])
    except parse.Unreadable as refusal:
        error = str(refusal)
    unit = flange_unit(zone["kind"])
    return render_template(
        "card/card.html",
        zone=zone,
        card=card,
        design=card.guide.design,
        instructions=guidance.instructions(card.guide.design),
        sidelap_tool=selection.sidelap_tool,
        nailed=any(selection.window_mm(support.frame_fastener) for support in card.guide.design.supports),
        flange=flange,
        flange_error=error,
        flange_unit=unit,
        thickness=lambda inches: units.show(inches, "in", "SI" if unit == "mm" else "US"),
        limits=parse.FLANGE,
    )
