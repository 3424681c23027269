"""The installer's card, which a zone's QR code opens, and the page of all its news."""

from datetime import datetime, timedelta

from flask import Blueprint, g, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.advice import alternatives
from fieldqa.engine.input import parse
from fieldqa.records.designs import cards, news, revisions
from fieldqa.records.storage.paging import Page
from fieldqa.records.storage.rows import Finding, Photo, Zone
from fieldqa.web.card import card_parts
from fieldqa.web.card.card_parts import Asked
from fieldqa.web.card.thicknesses import asked_flange
from fieldqa.web.context import open_scanned, paging, store
from fieldqa.web.phone import offline

pages = Blueprint("card", __name__)
# A phone that has not been here before is shown the news of this long.
RECENT = timedelta(days=7)


def _thumbnail(photo: Photo, code: str) -> str:
    kind, record_id = photo["kind"], photo["record_id"]
    return url_for("photos.show", kind=kind, record_id=record_id, sha256=photo["sha256"], size="thumb", code=code)


def pages_of(zone: Zone, findings: list[Finding]) -> list[str]:
    """Return the forms and photos that a card leads to, for a phone to keep with it."""
    code = zone["qr_token"]
    if not zone["revision"]:
        return [url_for("questions.new", token=code)]
    urls = [url_for(endpoint, token=code) for endpoint in ("shots.new", "substitutions.new", "questions.new")]
    if findings:
        urls.append(url_for("findings.repairs", token=code))
    if g.role == "inspector":
        urls.insert(0, url_for("inspections.new", zone_id=zone["id"]))
        urls.append(url_for("projects.show", project_id=zone["project_id"]))
        if findings:
            urls.append(url_for("rechecks.new", zone_id=zone["id"]))
        urls += [url_for("inspections.new", zone_id=zone["id"], recheck=finding["id"]) for finding in findings]
    for finding in findings:
        if photo := finding["photo"]:
            urls.append(_thumbnail(photo, code))
        if finding["pin"]:
            urls.append(url_for("plans.image", plan_id=finding["pin"]["plan_id"], code=code))
    return list(dict.fromkeys(urls))


def _photos_in(told: Page, code: str) -> list[str]:
    """Return the address of each answered question's first photo."""
    urls = []
    for item in told.items:
        shown = [photo for photo in item.about.get("photos", ()) if photo["preview_hash"]]
        if item.kind == "answer" and shown:
            urls.append(_thumbnail(shown[0], code))
    return urls


def _recent_since() -> str:
    """Return the hour from which news is recent, as the beginning of a stored time."""
    return (datetime.fromisoformat(g.hour) - RECENT).isoformat(timespec="hours")


def _asked(zone: Zone) -> Asked:
    try:
        return Asked(asked_flange(zone["kind"]))
    except parse.Unreadable as refusal:
        return Asked(None, request.args["flange"], str(refusal))


@pages.get("/q/<token>")
def show(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    offline.follow()
    card = cards.read(store(), g.project, zone)
    told = news.for_a_card(store(), zone)
    faults = card.findings.items if card else []
    also = [*pages_of(zone, faults), *_photos_in(told, token)]
    offline.keep(zone, title=f"{g.project['name']} · {zone['name']}", also=also)
    values = {"zone": zone, "news": told, "recent_since": _recent_since()}
    if card is None:
        return render_template("card/unapproved.html", revision=None, **values)
    return render_template(
        "card/card.html",
        card=card,
        revision=card.revision,
        open_ids=cards.open_finding_ids(store(), zone) if faults else [],
        may_take_nails=alternatives.may_take_nails(card.guide.design),
        **card_parts.of(card, _asked(zone)),
        **values,
    )


@pages.get("/q/<token>/news")
def all_news(token: str) -> ResponseReturnValue:
    zone = open_scanned(token)
    offline.follow()
    return render_template(
        "card/all_news.html",
        zone=zone,
        revision=revisions.find(store(), zone, zone["revision"]),
        news=news.in_zone(store(), zone, paging(20)),
    )
