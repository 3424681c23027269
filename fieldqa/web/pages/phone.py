"""What makes FieldQA an app on a phone: the manifest, the service worker, the outbox's page and the language switch."""

import json

from flask import Blueprint, Response, abort, current_app, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf

from fieldqa.documents import languages
from fieldqa.engine.input.fields import Several, Strict, Text, load
from fieldqa.records.accounts.access import OVERSEE
from fieldqa.records.designs import cards, zones
from fieldqa.records.field import kinds
from fieldqa.records.project import plans
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.store import now
from fieldqa.web.context import actor, local_path, open_project, open_zone, store
from fieldqa.web.display import language
from fieldqa.web.pages.card import pages_of
from fieldqa.web.phone import assets, offline

pages = Blueprint("phone", __name__)
EVERYTHING = Paging(size=100_000)
ACCOUNT = "SELECT 1 FROM users WHERE id = ?"


@pages.get("/manifest.webmanifest")
def manifest() -> ResponseReturnValue:
    icons = [
        {
            "src": assets.url(f"icon-{side}.png"),
            "sizes": f"{side}x{side}",
            "type": "image/png",
            "purpose": "any maskable",
        }
        for side in (192, 512)
    ]
    app = {
        "id": "/",
        "name": "FieldQA",
        "short_name": "FieldQA",
        "start_url": url_for(".show"),
        "scope": "/",
        "display": "standalone",
    }
    colors = {"theme_color": "#14202e", "background_color": "#f1f4f7"}
    return Response(json.dumps(app | colors | {"icons": icons}), mimetype="application/manifest+json")


@pages.get("/sw.js")
def worker() -> ResponseReturnValue:
    preamble = f"const VERSION = {json.dumps(assets.version())};\n"
    return Response(preamble.encode() + assets.contents()["sw.js"], mimetype="text/javascript")


@pages.get("/session")
def session() -> ResponseReturnValue:
    """A record may wait for days, so the outbox asks who is signed in, and for a fresh token, each time it sends."""
    return jsonify(user=actor().user_id or "", csrf=generate_csrf(), now=now())


class CheckSchema(Strict):
    marks = Several("Marks of receipts", Text("Mark", longest=40, required=True), most=1000)
    owners = Several("Ids of accounts", Text("Id", longest=40, required=True), most=100)


@pages.post("/phone/check")
def check() -> ResponseReturnValue:
    """List the receipts and accounts of a phone that the server does not know, as after a restore."""
    asked = load(CheckSchema(), request.get_json(silent=True))
    return jsonify(
        marks=[mark for mark in asked.get("marks") or () if not history.has_mark(store(), mark)],
        owners=[owner for owner in asked.get("owners") or () if not store().value(ACCOUNT, owner)],
    )


@pages.get("/phone")
def show() -> ResponseReturnValue:
    offline.keep()
    endpoints = {form for kind in kinds.every().values() for form in kind.forms}
    forms = [rule.rule for rule in current_app.url_map.iter_rules() if rule.endpoint in endpoints]
    return render_template("phone.html", forms=forms)


@pages.get("/language/<code>")
def choose_language(code: str) -> ResponseReturnValue:
    if code not in languages.names():
        abort(404)
    response = redirect(local_path(request.args.get("next")))
    response.set_cookie(
        language.COOKIE, code, max_age=365 * 86_400, samesite="Lax", httponly=True, secure=request.is_secure
    )
    return response


@pages.get("/zones/<zone_id>/card")
def card(zone_id: str) -> ResponseReturnValue:
    return redirect(url_for("card.show", token=open_zone(zone_id, OVERSEE)["qr_token"]))


@pages.get("/projects/<project_id>/offline.json")
def project_pages(project_id: str) -> ResponseReturnValue:
    open_project(project_id, OVERSEE)
    urls = [url_for(".show")]
    for index, plan in enumerate(plans.of_project(store(), actor(), project_id, EVERYTHING).items):
        urls += [
            url_for("plans.show", project_id=project_id, plan=plan["id"] if index else None),
            url_for("plans.image", plan_id=plan["id"]),
        ]
    for zone in zones.of_project(store(), actor(), project_id, EVERYTHING).items:
        if zone["revision"]:
            urls += [
                url_for("card.show", token=zone["qr_token"]),
                *pages_of(zone, cards.open_findings(store(), actor(), zone["id"]).items),
            ]
    return jsonify(urls=list(dict.fromkeys(urls)))
