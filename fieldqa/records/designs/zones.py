"""Zones, their drafts and their QR codes."""

import re
import secrets
from dataclasses import replace

from marshmallow import fields

from fieldqa.engine import dump_design, load_design
from fieldqa.engine.design import rating
from fieldqa.engine.design.model import Design
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import parse
from fieldqa.engine.input.fields import Invalid, Quantity, Strict, Text, Typed, load, stated
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.designs import recomputing, revision_rows
from fieldqa.records.errors import Conflict, NotFound
from fieldqa.records.project import orders
from fieldqa.records.release import requirements, status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page, where
from fieldqa.records.storage.rows import DRAFTS, ZONES, Draft, Row, Zone
from fieldqa.records.storage.store import Store, now

OVERRIDE = "(SELECT override FROM revisions WHERE zone_id = zones.id AND number = zones.revision) AS override"


class ZoneSchema(Strict):
    name = Text(say("Zone name"), required=True, longest=100)
    area_ft2 = Quantity(say("Area"), parse.AREA, hint="Sets the sampling count and the quantities.")
    drawing_ref = Text(say("Drawing reference"), hint="Such as S-201.")
    design = fields.Raw(
        required=True,
        error_messages={"required": "Give the zone's design."},
        metadata={"oneOf": [{"$ref": "#/components/schemas/DeckInput"}, {"$ref": "#/components/schemas/BeamInput"}]},
    )


class NewZoneSchema(ZoneSchema):
    id = Typed("Id", formats.record_id, hint="Choose one to make a resend harmless.")


class ZoneChangeSchema(ZoneSchema):
    revision = Quantity("Revision", formats.REVISION, hint="The approved revision that this design was edited from.")


def read(schema: Strict, raw: object) -> tuple[Row, Design | None]:
    """The zone's own values and its design, with the faults of both reported together."""
    errors: dict[str, str] = {}
    values, design = {}, None
    try:
        values = load(schema, raw)
    except Invalid as error:
        errors |= error.fields
    if isinstance(raw, dict) and raw.get("design") is not None:
        try:
            design = load_design(raw["design"], under="design")
        except Invalid as error:
            errors |= error.fields
    if errors:
        raise Invalid(errors)
    values.pop("design", None)
    return values, design


def sort_name(name: str) -> str:
    """Puts Zone 2 before Zone 10, and makes names that differ only in case the same."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), name.casefold())


def named(store: Store, project_id: str, name: str) -> Zone | None:
    sql = "SELECT * FROM zones WHERE project_id = ? AND sort_name = ? AND voided_at IS NULL"
    alike = store.all(sql, project_id, sort_name(name))
    return next((zone for zone in alike if zone["name"].casefold() == name.casefold()), None)


def _claim_name(store: Store, project_id: str, name: str, zone_id: str) -> Row:
    if (other := named(store, project_id, name)) and other["id"] != zone_id:
        raise Invalid({"name": "The project has a zone of this name already."})
    return {"name": name, "sort_name": sort_name(name)}


def _new_code() -> str:
    return secrets.token_urlsafe(16)


def create(store: Store, actor: Actor, project_id: str, raw: object) -> tuple[Zone, bool]:
    """The zone, with its design as a draft, and whether this call made it."""
    with store.writing():
        access.project(store, actor, project_id, DESIGN)
        values, design = read(NewZoneSchema(), raw)
        assert design is not None
        values = {"id": formats.new_id(), "project_id": project_id, **stated(values)}
        if existing := store.one("SELECT * FROM zones WHERE id = ?", values["id"]):
            if values.items() <= existing.items() and working_design(store, existing) == dump_design(design):
                return existing, False
            raise Conflict("This id belongs to another zone.")
        values |= _claim_name(store, project_id, values["name"], values["id"])
        values |= {"kind": design.kind, "qr_token": _new_code(), "status": "draft", "at": now()}
        history.add(store, actor, ZONES, values, say("Created the zone"))
        return _save_draft(store, actor, store.get(ZONES, values["id"]), design, None), True


def update(store: Store, actor: Actor, zone_id: str, raw: object) -> Zone:
    """Change what is sent. A changed design becomes the zone's draft."""
    with store.writing():
        zone = access.zone(store, actor, zone_id, DESIGN)
        values, design = read(ZoneChangeSchema(partial=True), raw)
        based_on = values.pop("revision", None) or zone["revision"]
        if "name" in values:
            values |= _claim_name(store, zone["project_id"], values["name"], zone_id)
        zone = history.change(store, actor, ZONES, zone_id, values, say("Changed the zone's details"))
        orders.refresh(store, zone)
        zone = status.refresh(store, actor, zone_id)
        if design:
            design = rating.carried(restore(working_design(store, zone)), design)
        if design is None or (zone["draft_id"] and dump_design(design) == working_design(store, zone)):
            return zone
        if design.kind != zone["kind"]:
            raise Invalid({"design.kind": "A zone stays deck or beam. Make a new zone."})
        return _save_draft(store, actor, zone, design, based_on)


def _save_draft(store: Store, actor: Actor, zone: Zone, design: Design, based_on: int | None) -> Zone:
    draft_id = None
    approved = revision_rows.in_force(store, zone)
    # The approved design is worth a draft only if its result would differ today.
    is_new = not approved or dump_design(design) != approved["design"]
    if is_new or (approved and recomputing.differing(approved)) or requirements.fails_as_built(store, zone):
        draft_id = formats.new_id()
        draft = {"id": draft_id, **history.in_zone(zone), **history.authorship(actor), "based_on": based_on}
        history.add(store, actor, DRAFTS, draft | {"design": dump_design(design)}, say("Saved a draft"))
    return history.change(store, actor, ZONES, zone["id"], {"draft_id": draft_id}, None)


def discard_draft(store: Store, actor: Actor, zone_id: str) -> Zone:
    with store.writing():
        if not access.zone(store, actor, zone_id, DESIGN)["revision"]:
            raise Conflict("This zone has no approved revision to fall back on.")
        return history.change(store, actor, ZONES, zone_id, {"draft_id": None}, say("Discarded the draft"))


def draft(store: Store, zone: Zone) -> Draft | None:
    return store.get(DRAFTS, zone["draft_id"]) if zone["draft_id"] else None


def approved_design(store: Store, zone: Zone) -> Row | None:
    approved = revision_rows.in_force(store, zone)
    return approved["design"] if approved else None


def working_design(store: Store, zone: Zone) -> Row:
    """What an engineer would edit next: the draft, or else the approved design."""
    if drafted := draft(store, zone):
        return drafted["design"]
    return approved_design(store, zone) or {}


def replace_code(store: Store, actor: Actor, zone_id: str) -> Zone:
    with store.writing():
        access.zone(store, actor, zone_id, DESIGN)
        return history.change(store, actor, ZONES, zone_id, {"qr_token": _new_code()}, say("Replaced the QR code"))


def scan(store: Store, actor: Actor, token: str) -> tuple[Zone, Actor]:
    """The zone that a QR code opens, and the actor with an installer's rights in it."""
    zone = store.one("SELECT * FROM zones WHERE qr_token = ?", token) if token.isascii() else None
    if zone is None:
        raise NotFound(say("This QR code is not valid, or has been replaced. Ask for the zone's current placard."))
    if zone["voided_at"]:
        raise NotFound(access.VOIDED)
    return zone, replace(actor, scanned_zone_id=zone["id"])


def of_project(
    store: Store, actor: Actor, project_id: str, paging: Paging = FIRST, *, status: str | None = None, name: str = ""
) -> Page:
    access.project(store, actor, project_id)
    clause, values = where(project_id=project_id, status=status)
    if status != "void":
        clause += " AND voided_at IS NULL"
    sql = f"SELECT *, {OVERRIDE} FROM zones WHERE {clause} AND instr(lower(name), lower(?)) ORDER BY sort_name"
    return page(store, paging, sql, *values, name)


def with_drafts(store: Store, actor: Actor, project_id: str, paging: Paging = FIRST) -> Page:
    access.project(store, actor, project_id)
    return page(
        store,
        paging,
        "SELECT * FROM zones WHERE project_id = ? AND draft_id IS NOT NULL AND voided_at IS NULL ORDER BY sort_name",
        project_id,
    )
