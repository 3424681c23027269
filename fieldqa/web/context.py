"""What a view needs from the request: the store, who is asking, and the project that the page is in."""

import hashlib
import re
from dataclasses import replace
from typing import Any

from flask import current_app, g, request, session
from flask_login import current_user

from fieldqa.engine.input.fields import Quantity, Strict, load
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say
from fieldqa.records.accounts import access, people
from fieldqa.records.accounts.access import READ, Actor
from fieldqa.records.designs import zones
from fieldqa.records.errors import SignedOut
from fieldqa.records.field import intake
from fieldqa.records.field.kinds import Kind
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.rows import PROJECTS, ZONES, Project, R, Row, Table, Zone
from fieldqa.records.storage.store import Store

NOBODY = Actor("")


def store() -> Store:
    opened: Store = current_app.extensions["store"]
    return opened


def actor() -> Actor:
    known: Actor | None = g.get("actor")
    if known is None:
        found = people.actor(current_user.row) if "_user_id" in session and current_user.is_authenticated else NOBODY
        # The outbox says whose record it is sending, so that none goes under another's name.
        owner = request.headers.get("X-FieldQA-Owner")
        known = g.actor = NOBODY if owner == "installer" else found
        if owner not in (None, "installer", found.user_id):
            raise SignedOut(say("Sign in to do this."))
    return known


def enter(project_id: str) -> Project:
    """Show the page in this project's units and time zone. The caller has checked access."""
    project = g.project = store().get(PROJECTS, project_id)
    g.role = access.role(store(), actor(), project_id)
    return project


def open_project(project_id: str, permission: frozenset[str] = READ) -> Project:
    return enter(access.project(store(), actor(), project_id, permission)["id"])


def open_zone(zone_id: str, permission: frozenset[str] = READ) -> Zone:
    zone = access.zone(store(), actor(), zone_id, permission)
    enter(zone["project_id"])
    return zone


def open_record(kind: Table[R], record_id: str, permission: frozenset[str] = READ) -> tuple[R, Zone]:
    """Return a record and its zone, after checking access."""
    record: Any = access.record(store(), actor(), kind, record_id, permission)
    enter(record["project_id"])
    return record, store().get(ZONES, record["zone_id"])


def scan(token: str) -> Zone:
    """Return the zone of a QR code, whose holder is an installer there for the rest of the request."""
    zone, holder = zones.scan(store(), actor(), token)
    g.actor = replace(holder, phone=_phone())
    return zone


def _phone() -> str | None:
    """Return a key for this browser. It comes from the session's CSRF secret, which exists before any form is sent."""
    secret = session.get(current_app.config["WTF_CSRF_FIELD_NAME"])
    if secret is None:
        return None
    return hashlib.sha256(secret.encode()).hexdigest()[:32]


def open_scanned(token: str) -> Zone:
    zone = scan(token)
    g.code = token
    enter(zone["project_id"])
    return zone


def submit(kind: Kind, zone_id: str, record_id: str, raw: object) -> tuple[Row, bool]:
    """Store a field record. An inspector who passes on someone else's names them in `X-FieldQA-Author`."""
    if author := request.headers.get("X-FieldQA-Author"):
        return intake.relay(store(), actor(), kind, zone_id, record_id, raw, None if author == "installer" else author)
    return intake.submit(store(), actor(), kind, zone_id, record_id, raw)


def system() -> str:
    """Return the page's units. A form is read in those that it showed, even if the project's have changed since."""
    if request.blueprint != "api" and (shown := request.form.get("shown_units")) in ("US", "SI"):
        return shown
    units: str = "US"
    if "units" in g:  # This page has units of its own.
        units = g.units
    elif "project" in g:
        units = g.project["units"]
    return units


def local_path(wanted: str | None) -> str:
    """Return the path if it is on this site, and else the home page. `//host` and `/\\host` lead elsewhere."""
    return wanted if wanted and re.fullmatch(r"/(?![/\\])[!-~]*", wanted) else "/"


def public_url(path: str) -> str:
    return (current_app.config["PUBLIC_URL"] or request.host_url.rstrip("/")) + path


def zone_url(zone: Zone) -> str:
    """Return the address that the zone's QR code holds."""
    return public_url(f"/q/{zone['qr_token']}")


def join_url(secret: str) -> str:
    return public_url(f"/join/{secret}")


class PagingSchema(Strict):
    page = Quantity("Page", Measure("", 1, 1_000_000, whole=True), hint="From 1.")
    page_size = Quantity("Items on a page", Measure("", 1, 500, whole=True), hint="50 if left out, 500 at most.")


PAGING = PagingSchema()


def paging(size: int = 50) -> Paging:
    values = load(PAGING, {key: request.args[key] for key in PAGING.fields if request.args.get(key)})
    return Paging(values.get("page", 1), values.get("page_size", size))
