"""Taking in a record that was made on a phone, with its own id, its revision, two clocks and photos."""

import hashlib
import json
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

from fieldqa.engine import design_of
from fieldqa.engine.design.model import Design
from fieldqa.engine.input.fields import Invalid, Quantity, Several, Strict, Text, Typed, load
from fieldqa.engine.input.parse import Unreadable
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access, quotas
from fieldqa.records.accounts.access import INSPECT, Actor
from fieldqa.records.designs import as_built, revisions
from fieldqa.records.errors import Conflict
from fieldqa.records.field.kinds import Kind
from fieldqa.records.pictures import photos
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import PROJECTS, Project, Record, Revision, Row, Zone
from fieldqa.records.storage.store import Store, stamp

# A phone's clock is flagged when it is further than this from the server's.
SKEW_LIMIT_S = 600
# These fields are not part of a record's content, so a resend may differ in them.
CLOCKS = ("recorded_at", "sent_at")
# A record that claims to have waited longer than this is dated by its arrival.
OLDEST = timedelta(days=365)


class RecordSchema(Strict):
    name = Text(say("Your name"), longest=100)
    photos = Several(
        say("Photos"), Typed("SHA-256 of a photo", formats.sha256, required=True), most=photos.MOST_PER_RECORD
    )
    recorded_at = Typed("When it was made", formats.moment, hint="By the phone's clock.")
    sent_at = Typed("When it was sent", formats.moment, hint="By the phone's clock, to measure its error.")


class FieldSchema(RecordSchema):
    """The fields that every record in a zone has."""

    revision = Quantity(say("Revision"), formats.REVISION, required=True, hint="The one that the phone was showing.")


class Entry:
    """A record on its way in: its checked values and what it was made against."""

    def __init__(
        self, store: Store, actor: Actor, zone: Zone, revision: Revision | None, values: Row, common: Row
    ) -> None:
        """If `revision` is None, it is read on first use, because most records need only its design."""
        self.store = store
        self.actor = actor
        self.zone = zone
        self.values = values
        self.common = common
        if revision:
            self.revision = revision
            self.design = design_of(revision)

    @cached_property
    def revision(self) -> Revision:
        return revisions.get(self.store, self.zone, self.common["revision"])

    @cached_property
    def design(self) -> Design:
        return as_built.of_revision(self.store, self.zone, self.common["revision"])

    @cached_property
    def project(self) -> Project:
        return self.store.get(PROJECTS, self.zone["project_id"])

    def add(self, kind: str, columns: Row, action: str | None) -> Any:
        return history.add(self.store, self.actor, kind, self.common | columns, action)


@dataclass(frozen=True)
class ProjectEntry:
    """A record on its way in that belongs to a project and to no zone."""

    store: Store
    actor: Actor
    project: Project
    values: Row
    common: Row

    def add(self, kind: str, columns: Row, action: str | None) -> Any:
        return history.add(self.store, self.actor, kind, self.common | columns, action)


def submit(store: Store, actor: Actor, kind: Kind, zone_id: str, record_id: str, raw: object) -> tuple[Row, bool]:
    """Store a record from a phone. Return it, and whether this call made it.

    Sending the same record again is harmless, but other content under its id is refused. For a kind that is in no zone,
    `zone_id` is the project's id.
    """
    try:
        record_id = _record_id(record_id)
        values = load(kind.schema, raw)
        author = access.named(actor, values.get("name"))
    except Invalid:
        # Whoever may not write here is told that, and nothing else.
        _project_of(store, actor, kind, zone_id, kind.permission)
        raise
    common = {"id": record_id, "request_hash": _request_hash(author, zone_id, values)}
    named = list(dict.fromkeys(values.get("photos") or ()))
    with store.writing():
        place: Any
        if kind.in_zone:
            place = access.zone(store, actor, zone_id, kind.permission)
        else:
            place = access.project(store, actor, zone_id, kind.permission)
        if existing := _already_here(store, kind, common):
            return existing, False
        common |= history.authorship(author) | _clocks(values)
        entry: Entry | ProjectEntry
        if kind.in_zone:
            entry = _in_zone(store, author, kind, place, values, common)
            if "installer" in kind.permission:
                _charge(entry, len(named))
        else:
            entry = ProjectEntry(store, author, place, values, common | {"project_id": zone_id})
        kind.write(entry)
        for sha256 in named:
            photos.expect(store, author, kind.table, entry.common, sha256)
        if isinstance(entry, Entry):
            status.refresh(store, author, zone_id, entry.project)
        return store.get(kind.table, record_id), True


def _record_id(typed: str) -> str:
    try:
        return formats.record_id(typed)
    except Unreadable as error:
        raise Invalid({"id": str(error)}) from None


def _project_of(store: Store, actor: Actor, kind: Kind, place_id: str, permission: frozenset[str]) -> str:
    if kind.in_zone:
        return access.zone(store, actor, place_id, permission)["project_id"]
    return access.project(store, actor, place_id, permission)["id"]


def _request_hash(actor: Actor, place_id: str, values: Row) -> str:
    """Return a hash of a record's place, author and content, by which a resend is recognised."""
    author_id = actor.user_id
    if actor.relays is not None:
        # An imported record hashes as it would if its author had sent it.
        author_id = actor.relays or None
    content = {}
    for key, value in values.items():
        if key not in CLOCKS and value not in (None, []):
            content[key] = value
    canonical = json.dumps([place_id, author_id, content], sort_keys=True, default=str)
    return hashlib.sha256(canonical.encode()).hexdigest()


def _already_here(store: Store, kind: Kind, common: Row) -> Row | None:
    """Return the stored record if this is a resend, or None if the id is new. Raise `Conflict` if the id is taken."""
    existing: Row | None = store.one(f"SELECT * FROM {kind.table} WHERE id = ?", common["id"])
    if existing and existing["request_hash"] == common["request_hash"]:
        return existing
    if existing or store.value("SELECT 1 FROM photos WHERE record_id = ?", common["id"]):
        raise Conflict(say("Another record with other content has this id. Nothing was changed."))
    return None


def _in_zone(store: Store, actor: Actor, kind: Kind, zone: Zone, values: Row, common: Row) -> Entry:
    access.require_in_use(zone)
    names_a_design = zone["revision"] and values.get("revision")
    if not names_a_design and not kind.needs_a_design:
        no_revision = {"revision": 0, "stale": False}
        return Entry(store, actor, zone, None, values, common | history.in_zone(zone) | no_revision)
    if not zone["revision"]:
        raise Conflict(say("This zone's design is not approved yet."))
    number = values["revision"]
    approved_at = store.value("SELECT at FROM revisions WHERE zone_id = ? AND number = ?", zone["id"], number)
    if approved_at is None:
        raise Invalid({"revision": say("This zone has no such approved revision.")})
    made_against = {
        "revision": number,
        "stale": number != zone["revision"],
        # The phone showed this revision, so it was approved by then, whatever the clock said.
        "made_at": max(common["made_at"], approved_at),
    }
    return Entry(store, actor, zone, None, values, common | history.in_zone(zone) | made_against)


def _charge(entry: Entry, photo_count: int) -> None:
    # Every report that holds the text pays for its length.
    characters = sum(len(value) for value in entry.values.values() if isinstance(value, str))
    for what, amount in (("records", 1), ("characters", characters), ("photos", photo_count)):
        quotas.charge(entry.store, entry.actor, entry.zone["id"], what, amount)


def relay(
    store: Store, importer: Actor, kind: Kind, zone_id: str, record_id: str, raw: object, author_id: str | None
) -> tuple[Row, bool]:
    """Import a record from another phone's file, under the names of both its author and the importer.

    If the author's phone sends it later, that counts as a resend.
    """
    project_id = _project_of(store, importer, kind, zone_id, INSPECT)
    if author_id == importer.user_id:
        return submit(store, importer, kind, zone_id, record_id, raw)
    if author_id and not store.value("SELECT 1 FROM members WHERE id = ?", f"{project_id}:{author_id}"):
        raise Invalid({"": say("The author of this record has never been in this project.")})
    if author_id:
        name = store.get("users", author_id)["name"]
    else:
        typed_name = load(kind.schema, raw).get("name")
        name = access.named(Actor(""), typed_name).name
    both = replace(importer, name=f"{name}{access.IMPORTED_BY}{importer.name})", relays=author_id or "")
    return submit(store, both, kind, zone_id, record_id, raw)


def _clocks(values: Row) -> Row:
    """Return a record's time columns. `made_at` is the phone's time, corrected by its clock's error on sending."""
    recorded = values.get("recorded_at")
    sent = values.get("sent_at")
    arrived = datetime.now(UTC)
    columns: Row = {"device_at": None, "skew_s": None, "made_at": stamp(arrived)}
    skew = timedelta(0)
    if sent:
        skew = sent - arrived
        columns["skew_s"] = round(skew.total_seconds())
    if recorded:
        columns["device_at"] = stamp(recorded)
        age = arrived - recorded + skew
        if timedelta(0) < age < OLDEST:
            columns["made_at"] = stamp(arrived - age)
    return columns


def clock_is_off(record: Record) -> bool:
    """Return whether the phone's clock was wrong on sending, or dated the record at a time that cannot be right."""
    skew_s = record["skew_s"] or 0
    if abs(skew_s) > SKEW_LIMIT_S:
        return True
    # A correction takes the time of the visit that it corrects.
    if not record["device_at"] or record.get("corrects"):
        return False
    moved = datetime.fromisoformat(record["made_at"]) - datetime.fromisoformat(record["device_at"])
    # The skew is stored in whole seconds.
    return not -SKEW_LIMIT_S <= moved.total_seconds() + skew_s <= 1
