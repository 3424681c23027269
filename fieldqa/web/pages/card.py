"""The installer's card: what a zone's QR code opens."""

from flask import Blueprint, g, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.catalogue import selection
from fieldqa.engine.input import parse, units
from fieldqa.engine.install import guidance
from fieldqa.records.designs import cards
from fieldqa.records.storage.rows import Finding, Zone
from fieldqa.web import offline
from fieldqa.web.context import actor, open_scanned, store, system

pages = Blueprint("card", __name__)


def flange_unit(kind: str) -> str:
    return "mm" if kind == "beam" else units.unit_in(system(), "in")


def asked_flange(kind: str) -> float | None:
    """The thickness in the query, in inches. Raises Unreadable."""
    typed = request.args.get("flange", "").strip()
    if not typed:
        return None
    with_unit = parse.with_unit(typed, flange_unit(kind))
    return float(parse.read(with_unit, parse.FLANGE))


def pages_of(zone: Zone, findings: list[Finding]) -> list[str]:
    """The forms and photos that a card leads to, for a phone to keep with it."""
    code, inspector = zone["qr_token"], g.role == "inspector"
    urls = []
    if inspector:
        urls.append(url_for("inspections.new", zone_id=zone["id"]))
    urls += [url_for("shots.new", token=code), url_for("substitutions.new", token=code)]
    for finding in findings:
        urls.append(url_for("findings.repair", token=code, finding_id=finding["id"]))
        if inspector:
            urls.append(url_for("inspections.new", zone_id=zone["id"], recheck=finding["id"]))
        if photo := finding["photo"]:
            urls.append(
                url_for(
                    "photos.show",
                    kind=photo["kind"],
                    record_id=photo["record_id"],
                    sha256=photo["sha256"],
                    size="icon",
                    code=code,
                )
            )
    return urls


@pages.get("/q/<token>")
def show(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    card = cards.of_zone(store(), actor(), zone["id"])
    if card is None:
        return render_template("card/unapproved.html", zone=zone)
    offline.keep(zone, title=f"{g.project['name']} · {zone['name']}", also=pages_of(zone, card.findings.items))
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
