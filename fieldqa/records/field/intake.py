"""What every record made on a phone has: an id of its own making, a revision, two clocks and photos."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from fieldqa.engine.input.fields import Invalid, Quantity, Several, Strict, Text, Typed, load
from fieldqa.engine.input.parse import Unreadable
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access, allowances
from fieldqa.records.accounts.access import INSPECT, Actor
from fieldqa.records.designs import revisions
from fieldqa.records.errors import Conflict
from fieldqa.records.pictures import photos
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.store import Row, Store, stamp

# A phone's clock is flagged when it is further than this from the server's.
SKEW_LIMIT_S = 600
# Not part of a record's content: a resend may differ in these.
CLOCKS = ("recorded_at", "sent_at")
# A record that claims to have waited longer than this is dated by its arrival.
OLDEST = timedelta(days=365)


class FieldSchema(Strict):
    revision = Quantity(say("Revision"), formats.REVISION, required=True, hint="The one that the phone was showing.")
    name = Text(say("Your name"), longest=100)
    photos = Several(
        say("Photos"), Typed("SHA-256 of a photo", formats.sha256, required=True), most=photos.MOST_PER_RECORD
    )
    recorded_at = Typed("When it was made", formats.moment, hint="By the phone's clock.")
    sent_at = Typed("When it was sent", formats.moment, hint="By the phone's clock, to measure its error.")


@dataclass(frozen=True)
class Entry:
    """A record on its way in: its checked values and what it was made against."""

    store: Store
    actor: Actor
    zone: Row
    revision: Row
    values: Row
    common: Row

    def add(self, kind: str, columns: Row, action: str | None) -> Row:
        return history.add(self.store, self.actor, kind, self.common | columns, action)


@dataclass(frozen=True)
class Kind:
    table: str
    schema: FieldSchema
    permission: frozenset[str]
    write: Callable[[Entry], None]


def submit(store: Store, actor: Actor, kind: Kind, zone_id: str, record_id: str, raw: object) -> tuple[Row, bool]:
    """The record, and whether this call made it. The same again is harmless; other content under its id is refused."""
    access.zone(store, actor, zone_id, kind.permission)
    try:
        record_id = formats.record_id(record_id)
    except Unreadable as error:
        raise Invalid({"id": str(error)}) from None
    values = load(kind.schema, raw)
    actor = access.named(actor, values.get("name"))
    author_id = actor.user_id if actor.relays is None else actor.relays or None
    content = [
        zone_id,
        author_id,
        {key: value for key, value in values.items() if key not in CLOCKS and value not in (None, [])},
    ]
    request_hash = hashlib.sha256(json.dumps(content, sort_keys=True, default=str).encode()).hexdigest()
    with store.writing():
        if existing := store.one(f"SELECT * FROM {kind.table} WHERE id = ?", record_id):
            if existing["request_hash"] != request_hash:
                raise Conflict(say("Another record with other content has this id. Nothing was changed."))
            return existing, False
        if store.value("SELECT 1 FROM photos WHERE record_id = ?", record_id):
            raise Conflict(say("Another record with other content has this id. Nothing was changed."))
        zone = store.get("zones", zone_id)
        if not zone["revision"]:
            raise Conflict(say("This zone's design is not approved yet."))
        revision = revisions.find(store, zone, values["revision"])
        if revision is None:
            raise Invalid({"revision": say("This zone has no such approved revision.")})
        named = list(dict.fromkeys(values.get("photos") or ()))
        allowances.charge(store, actor, zone_id, "records")
        # Every report that holds the text pays for its length.
        texts = [value for value in values.values() if isinstance(value, str)]
        allowances.charge(store, actor, zone_id, "characters", sum(map(len, texts)))
        allowances.charge(store, actor, zone_id, "photos", len(named))
        common = {
            "id": record_id,
            **history.in_zone(zone),
            **history.authorship(actor),
            **_clocks(values, revision),
            "revision": revision["number"],
            "stale": revision["number"] != zone["revision"],
            "request_hash": request_hash,
        }
        kind.write(Entry(store, actor, zone, revision, values, common))
        for sha256 in named:
            photos.expect(store, actor, kind.table, common, sha256)
        status.refresh(store, actor, zone_id)
        return store.get(kind.table, record_id), True


def relay(
    store: Store, importer: Actor, kind: Kind, zone_id: str, record_id: str, raw: object, author_id: str | None
) -> tuple[Row, bool]:
    """A record from another phone's file. It names both people, and is the same record if that phone sends it later."""
    zone = access.zone(store, importer, zone_id, INSPECT)
    if author_id == importer.user_id:
        return submit(store, importer, kind, zone_id, record_id, raw)
    if author_id and not store.value("SELECT 1 FROM members WHERE id = ?", f"{zone['project_id']}:{author_id}"):
        raise Invalid({"": say("The author of this record has never been in this project.")})
    name = (
        store.get("users", author_id)["name"]
        if author_id
        else access.named(Actor(""), load(kind.schema, raw).get("name")).name
    )
    both = replace(importer, name=f"{name}{access.IMPORTED_BY}{importer.name})", relays=author_id or "")
    return submit(store, both, kind, zone_id, record_id, raw)


def _clocks(values: Row, revision: Row) -> Row:
    """`made_at` is the best guess: the phone's time, corrected by its error when it sent the record."""
    recorded, sent, arrived = values.get("recorded_at"), values.get("sent_at"), datetime.now(UTC)
    skew = sent - arrived if sent else timedelta(0)
    age = arrived - recorded + skew if recorded else timedelta(0)
    made = arrived - age if timedelta(0) < age < OLDEST else arrived
    return {
        "device_at": stamp(recorded) if recorded else None,
        "skew_s": round(skew.total_seconds()) if sent else None,
        # The phone showed this revision, so it was approved by then, whatever the clock said.
        "made_at": max(stamp(made), revision["at"]),
    }


def clock_is_off(record: Row) -> bool:
    """The clock was wrong when the record was sent, or gave a time for its making that could not be believed."""
    skew_s = record["skew_s"] or 0
    if abs(skew_s) > SKEW_LIMIT_S:
        return True
    # A correction takes the time of the visit that it corrects.
    if not record["device_at"] or record.get("corrects"):
        return False
    moved = datetime.fromisoformat(record["made_at"]) - datetime.fromisoformat(record["device_at"])
    # The skew is stored in whole seconds.
    return not -SKEW_LIMIT_S <= moved.total_seconds() + skew_s <= 1
