"""Saving a field record from a page, with the photos that came in the same form."""

from collections.abc import Callable

from flask import flash, redirect, request, session
from flask.typing import ResponseReturnValue

from fieldqa.engine import Invalid
from fieldqa.engine.parse import Unreadable
from fieldqa.engine.text import say
from fieldqa.records import field_records, held_photos, images, photos, readers
from fieldqa.records.errors import TooLarge
from fieldqa.records.field_records import Kind
from fieldqa.records.store import Row
from fieldqa.web.context import actor, store
from fieldqa.web.forms import Form


def record_id() -> str:
    """The id that the form carries, so that sending it twice makes one record."""
    try:
        return readers.record_id(request.form.get("record_id"))
    except Unreadable:
        return readers.new_id()


def starting_values(zone: Row) -> Row:
    return {"revision": zone["revision"], "name": session.get("name")}


def page_values() -> Row:
    """What a field form's template needs. Photos that came with a form that is not saved yet are held for it."""
    chosen = record_id()
    _hold_uploads(chosen)
    return {"record_id": chosen, "held": len(held_photos.held(store(), chosen))}


def _hold_uploads(chosen: str) -> None:
    for upload in request.files.getlist("photo"):
        content = upload.read(images.MOST_BYTES + 1)
        upload.seek(0, 2)
        if not content:
            continue
        try:
            if len(held_photos.held(store(), chosen)) >= photos.MOST_PER_RECORD:
                raise TooLarge(say("A record may have at most 50 photos."))
            photos.examine(content)
            held_photos.hold(store(), chosen, content)
        except (Invalid, TooLarge) as error:
            reason = error.fields["photo"] if isinstance(error, Invalid) else str(error)
            flash(
                say("The photo “{name}” was left out. {reason}", name=(upload.filename or "")[:80], reason=reason),
                "warn",
            )


def save(form: Form, kind: Kind, zone: Row, raw: Row, destination: Callable[[Row], str]) -> ResponseReturnValue | None:
    """The answer if the record was saved. Otherwise the form has its errors and None is returned."""
    chosen = record_id()
    _hold_uploads(chosen)
    held = held_photos.held(store(), chosen)
    with form.attempt():
        # A form that is sent again after it was saved has no held photos any more, but is the same record.
        earlier = [photo["sha256"] for photo in photos.of_record(store(), chosen)]
        named = [*raw.get("photos", []), *(path.name for path in held)] or earlier
        record, _ = field_records.submit(store(), actor(), kind, zone["id"], chosen, raw | {"photos": named})
        for path in held:
            photos.receive(store(), actor(), kind.table, chosen, path.name, path.read_bytes())
        held_photos.release(store(), chosen)
        if not actor().user_id:
            session["name"], session.permanent = record["by_name"], True
        flash(say("Saved."), "good")
        return redirect(destination(record))
    return None
