"""Photos: kept byte for byte under their SHA-256. A record names its photos first, and they arrive after it."""

import hashlib
from pathlib import Path

from fieldqa.engine.input.fields import Invalid, load
from fieldqa.engine.text import say
from fieldqa.records.accounts import access, quotas
from fieldqa.records.accounts.access import OVERSEE, READ, READ_CARD, Actor
from fieldqa.records.errors import Conflict, Forbidden, NotFound, TooLarge
from fieldqa.records.field import kinds
from fieldqa.records.pictures import images
from fieldqa.records.release import status
from fieldqa.records.release.releases import ReasonSchema
from fieldqa.records.storage import files, history
from fieldqa.records.storage.rows import PHOTOS, Photo, Record, Row
from fieldqa.records.storage.store import Store, now

MOST_PER_RECORD = 50
# Even the smallest files take whole blocks of the disk, and a folder.
LEAST_CHARGED = 64 * 1024
TOO_LARGE = say("A photo may be at most 40 MB.")


def path(store: Store, sha256: str, size: str | None = None) -> Path:
    """The file as uploaded, or one of its previews."""
    if size:
        return store.folder / "previews" / sha256[:2] / f"{sha256}-{size}.jpg"
    return store.folder / "photos" / sha256[:2] / sha256


def expect(store: Store, actor: Actor, kind: str, record: Record, sha256: str) -> None:
    row = {"id": f"{record['id']}:{sha256}", "project_id": record["project_id"], "zone_id": record.get("zone_id")}
    history.add(
        store,
        actor,
        PHOTOS,
        row | {"kind": kind, "record_id": record["id"], "sha256": sha256, "by_id": actor.user_id},
        None,
    )


def _require_size(content: bytes) -> None:
    if len(content) > images.MOST_BYTES:
        raise TooLarge(TOO_LARGE)


def examine(content: bytes) -> images.Picture:
    _require_size(content)
    return images.read(content)


def pay_for(store: Store, actor: Actor, zone_id: str, content: bytes, picture: images.Picture) -> None:
    """Previews count too, as those of a tiny file may be far larger than it is."""
    stored = len(content) + sum(map(len, picture.previews.values()))
    quotas.charge(store, actor, zone_id, "bytes", max(stored, LEAST_CHARGED))


def _write(store: Store, sha256: str, content: bytes, picture: images.Picture) -> Row:
    """Returns what the photo's row says of its files."""
    files.write(path(store, sha256), content)
    facts = {"media_type": picture.media_type, "bytes": len(content), "width": picture.width, "height": picture.height}
    if picture.previews:
        previews = {path(store, sha256, size): picture.previews[size] for size in images.SIZES}
        facts["preview_hash"] = files.write_once(previews)
    return facts


def _refresh_zone(store: Store, actor: Actor, record: Record) -> None:
    if zone_id := record.get("zone_id"):
        status.refresh(store, actor, zone_id)


def _find(store: Store, kind: str, record_id: str, sha256: str) -> Photo | None:
    return store.one("SELECT * FROM photos WHERE id = ? AND kind = ?", f"{record_id}:{sha256.lower()}", kind)


def receive(
    store: Store,
    actor: Actor,
    kind: str,
    record_id: str,
    sha256: str,
    content: bytes,
    picture: images.Picture | None = None,
) -> tuple[Photo, bool]:
    """Store a photo that its record names. Returns it, and whether it is new.

    A caller that gives the `picture` has examined the photo and paid for it.
    """
    record = access.record(store, actor, kind, record_id, kinds.every()[kind].permission)
    _require_size(content)
    if hashlib.sha256(content).hexdigest() != sha256.lower():
        raise Invalid({"photo": say("The bytes that arrived do not have this SHA-256. Send the photo again.")})
    photo = _find(store, kind, record["id"], sha256)
    if photo is None:
        raise Invalid({"photo": say("The record does not name this photo.")})
    if photo["arrived_at"]:
        return photo, False
    if picture is None and not record.get("zone_id"):
        picture = examine(content)  # Only a project's members make such records, and they have no allowance.
    if picture is None:
        quotas.require(store, actor, record["zone_id"], "bytes", len(content))
        picture = examine(content)
        pay_for(store, actor, record["zone_id"], content, picture)
    # The files are on disk before the row says so.
    facts = _write(store, photo["sha256"], content, picture)
    with store.writing():
        photo = store.get(PHOTOS, photo["id"])
        if photo["arrived_at"]:
            return photo, False
        sender = actor if actor.user_id else Actor(record["by_name"])
        photo = history.change(store, sender, PHOTOS, photo["id"], facts | {"arrived_at": now()}, say("Sent a photo"))
        _refresh_zone(store, sender, record)
        return photo, True


def attach(store: Store, actor: Actor, kind: str, record_id: str, content: bytes) -> tuple[Photo, bool]:
    """Add a photo to one's own record after it was submitted."""
    record = access.record(store, actor, kind, record_id, kinds.every()[kind].permission)
    if record["by_id"] != access.signed_in(actor):
        raise Forbidden(say("Only the person who made a record can add photos to it."))
    picture, sha256 = examine(content), hashlib.sha256(content).hexdigest()
    with store.writing():
        if not _find(store, kind, record["id"], sha256):
            if len(of_record(store, record["id"])) >= MOST_PER_RECORD:
                raise Invalid({"photo": say("A record may have at most 50 photos.")})
            expect(store, actor, kind, record, sha256)
            _refresh_zone(store, actor, record)
    return receive(store, actor, kind, record_id, sha256, content, picture)


def declare_lost(store: Store, actor: Actor, kind: str, record_id: str, sha256: str, raw: object) -> Photo:
    """For a photo that will never arrive. It stays on record as lost, and no longer holds up the release."""
    with store.writing():
        record = access.record(store, actor, kind, record_id, OVERSEE)
        reason, photo = load(ReasonSchema(), raw)["reason"], _find(store, kind, record["id"], sha256)
        if photo is None or photo["arrived_at"] or photo["lost_reason"]:
            raise Conflict(say("No such photo is missing."))
        photo = mark_lost(store, actor, photo["id"], reason)
        _refresh_zone(store, actor, record)
        return photo


def mark_lost(store: Store, actor: Actor, photo_id: str, reason: str) -> Photo:
    return history.change(store, actor, PHOTOS, photo_id, {"lost_reason": reason}, say("Declared a photo lost"))


def of_record(store: Store, record_id: str) -> list[Photo]:
    return store.all("SELECT * FROM photos WHERE record_id = ? ORDER BY rowid", record_id)


def open_photo(
    store: Store, actor: Actor, kind: str, record_id: str, sha256: str, size: str | None = None
) -> tuple[Path, str]:
    """The file and its media type. The original may hold a location, so it is for the project's members only."""
    # The crew may see the photos of an inspection that raised a finding.
    shows_fault = store.value("SELECT 1 FROM findings WHERE inspection_id = ? LIMIT 1", record_id)
    if size is None:
        permission = READ
    elif shows_fault:
        permission = READ_CARD
    else:
        permission = kinds.every()[kind].readers
    record = access.record(store, actor, kind, record_id, permission)
    photo = _find(store, kind, record["id"], sha256)
    if photo is None or not photo["arrived_at"] or size not in (None, *images.SIZES):
        raise NotFound(say("This photo has not arrived."))
    if size and not photo["preview_hash"]:
        raise NotFound(say("This photo is too large to have a preview."))
    if size:
        return path(store, photo["sha256"], size), "image/jpeg"
    return path(store, photo["sha256"]), str(photo["media_type"])
