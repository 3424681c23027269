"""Clears a zone's waiting requests, questions and photos that were sent with its QR code. No record is deleted."""

from typing import NamedTuple

from fieldqa.engine.input.fields import load
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import OVERSEE, Actor
from fieldqa.records.designs import substitutions
from fieldqa.records.field import questions
from fieldqa.records.pictures import photos
from fieldqa.records.release import requirements, status
from fieldqa.records.release.releases import ReasonSchema
from fieldqa.records.storage.rows import SUBSTITUTIONS, Row, Zone
from fieldqa.records.storage.statuses import REQUEST_PENDING
from fieldqa.records.storage.store import Store, now

REQUESTS = f"SELECT id FROM substitutions WHERE zone_id = ? AND {REQUEST_PENDING} AND by_id IS NULL"
PHOTOS = f"SELECT id FROM photos WHERE {requirements.OWED} AND by_id IS NULL"
QUESTIONS = "SELECT id FROM questions WHERE zone_id = ? AND answer IS NULL AND by_id IS NULL"


class Backlog(NamedTuple):
    requests: list[Row]
    photos: list[Row]
    questions: list[Row]


def backlog(store: Store, actor: Actor, zone: Zone) -> Backlog:
    """Return what this person could clear. Only an engineer may reject a request or close a question."""
    role = access.role(store, actor, zone["project_id"])
    found = Backlog([], [], [])
    if role == "engineer":
        found.requests.extend(store.each(REQUESTS, zone["id"]))
        found.questions.extend(store.each(QUESTIONS, zone["id"]))
    if role in OVERSEE:
        found.photos.extend(store.each(PHOTOS, zone["id"]))
    return found


def clear(store: Store, actor: Actor, zone_id: str, raw: object) -> Backlog:
    """Declare the photos lost, reject the requests and close the questions. No mail goes to their addresses."""
    with store.writing():
        zone = access.zone(store, actor, zone_id, OVERSEE)
        reason = load(ReasonSchema(), raw)["reason"]
        found = backlog(store, actor, zone)
        for photo in found.photos:
            photos.mark_lost(store, actor, photo["id"], reason)
        rejection = {"outcome": "rejected", "revision": zone["revision"], "comment": reason}
        for request in found.requests:
            substitutions.record_decision(store, actor, store.get(SUBSTITUTIONS, request["id"]), rejection)
        at = now()
        for question in found.questions:
            questions.record_answer(store, actor, question["id"], reason, at)
        status.refresh(store, actor, zone_id)
        return found
