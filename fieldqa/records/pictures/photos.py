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
    """Return the path of the file as uploaded, or of its preview of this size."""
    if size:
        return store.folder / "previews" / sha256[:2] / f"{sha256}-{size}.jpg"
    return store.folder / "photos" / sha256[:2] / sha256


def expect(store: Store, actor: Actor, kind: str, record: Record, sha256: str) -> None:
    """Add the row of a photo that a record names and that has not arrived yet."""
    row = {
        "id": f"{record['id']}:{sha256}",
        "project_id": record["project_id"],
        "zone_id": record.get("zone_id"),
        "kind": kind,
        "record_id": record["id"],
        "sha256": sha256,
        "by_id": actor.user_id,
    }
    history.add(store, actor, PHOTOS, row, None)


def _require_size(content: bytes) -> None:
    if len(content) > images.MOST_BYTES:
        raise TooLarge(TOO_LARGE)


def examine(content: bytes) -> images.Picture:
    _require_size(content)
    return images.read(content)


def pay_for(store: Store, actor: Actor, zone_id: str, content: bytes, picture: images.Picture) -> None:
    """Charge a photo and its previews to the sender's daily quota. A tiny file may have far larger previews."""
    stored = len(content) + sum(map(len, picture.previews.values()))
    quotas.charge(store, actor, zone_id, "bytes", max(stored, LEAST_CHARGED))


def write_previews(store: Store, sha256: str, picture: images.Picture) -> str:
    """Write those of a photo's previews that are not on disk yet, and return the digest of them all."""
    previews = {path(store, sha256, size): picture.previews[size] for size in images.SIZES}
    return files.write_once(previews)


def _write(store: Store, sha256: str, content: bytes, picture: images.Picture) -> Row:
    """Write a photo and its previews, and return the columns of its row that describe them."""
    files.write(path(store, sha256), content)
    facts = {"media_type": picture.media_type, "bytes": len(content), "width": picture.width, "height": picture.height}
    if picture.previews:
        facts["preview_hash"] = write_previews(store, sha256, picture)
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
        picture = examine(content)  # Only a project's members make such records, and they have no quota.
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
    picture = examine(content)
    sha256 = hashlib.sha256(content).hexdigest()
    with store.writing():
        if not _find(store, kind, record["id"], sha256):
            if len(of_record(store, record["id"])) >= MOST_PER_RECORD:
                raise Invalid({"photo": say("A record may have at most 50 photos.")})
            expect(store, actor, kind, record, sha256)
            _refresh_zone(store, actor, record)
    return receive(store, actor, kind, record_id, sha256, content, picture)


def declare_lost(store: Store, actor: Actor, kind: str, record_id: str, sha256: str, raw: object) -> Photo:
    """Record that a photo will never arrive, so that it no longer holds up the release."""
    with store.writing():
        record = access.record(store, actor, kind, record_id, OVERSEE)
        reason = load(ReasonSchema(), raw)["reason"]
        photo = _find(store, kind, record["id"], sha256)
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
    """Return the file and its media type. The original may hold a location, so only project members get it."""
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
