"""The installer's card: what a zone's QR code opens."""

from flask import Blueprint, g, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.advice import alternatives
from fieldqa.engine.input import parse
from fieldqa.records.designs import cards
from fieldqa.records.storage.rows import Finding, Row, Zone
from fieldqa.web import card_parts, offline
from fieldqa.web.card_parts import Asked, flange_unit
from fieldqa.web.context import open_scanned, store

pages = Blueprint("card", __name__)


def asked_flange(kind: str) -> float | None:
    """The thickness in the query, in inches. Raises Unreadable."""
    typed = request.args.get("flange", "").strip()
    if not typed:
        return None
    with_unit = parse.with_unit(typed, flange_unit(kind))
    return float(parse.read(with_unit, parse.FLANGE))


def pages_of(zone: Zone, findings: list[Finding]) -> list[str]:
    """The forms and photos that a card leads to, for a phone to keep with it."""
    code = zone["qr_token"]
    urls = [url_for(endpoint, token=code) for endpoint in ("shots.new", "substitutions.new", "questions.new")]
    if findings:
        urls.append(url_for("findings.repairs", token=code))
    if g.role == "inspector":
        urls.insert(0, url_for("inspections.new", zone_id=zone["id"]))
        urls.append(url_for("projects.show", project_id=zone["project_id"]))
        urls += [url_for("rechecks.new", zone_id=zone["id"])] if findings else []
        urls += [url_for("inspections.new", zone_id=zone["id"], recheck=finding["id"]) for finding in findings]
    for finding in findings:
        if photo := finding["photo"]:
            where: Row = {"kind": photo["kind"], "record_id": photo["record_id"], "sha256": photo["sha256"]}
            urls.append(url_for("photos.show", **where, size="thumb", code=code))
        if finding["pin"]:
            urls.append(url_for("plans.image", plan_id=finding["pin"]["plan_id"], code=code))
    return list(dict.fromkeys(urls))


@pages.get("/q/<token>")
def show(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    card = cards.read(store(), g.project, zone)
    if card is None:
        return render_template("card/unapproved.html", zone=zone)
    offline.keep(zone, title=f"{g.project['name']} · {zone['name']}", also=pages_of(zone, card.findings.items))
    try:
        asked = Asked(asked_flange(zone["kind"]))
    except parse.Unreadable as refusal:
        asked = Asked(None, request.args["flange"], str(refusal))
    return render_template(
        "card/card.html",
        zone=zone,
        card=card,
        may_take_nails=alternatives.may_take_nails(card.guide.design),
        **card_parts.of(card, asked),
    )
