"""Saving a field record from a page: posted directly with its photos, or sent later by the phone's outbox."""

from collections.abc import Callable

from flask import flash, g, jsonify, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import Invalid
from fieldqa.engine.parse import Unreadable
from fieldqa.engine.text import say
from fieldqa.records import images, photos, readers, uploads
from fieldqa.records.errors import TooLarge
from fieldqa.records.field_records import Kind
from fieldqa.records.store import Row
from fieldqa.web import errors, offline
from fieldqa.web.context import actor, store, submit
from fieldqa.web.forms import Form
from fieldqa.web.language import translate


def record_id() -> str:
    """The id that the form carries, so that sending it twice makes one record."""
    try:
        return readers.record_id(g.get("record_id") or request.form.get("record_id"))
    except Unreadable:
        return readers.new_id()


def starting_values(zone: Row) -> Row:
    return {"revision": zone["revision"], "name": session.get("name")}


def page_values(zone: Row) -> Row:
    """What a field form's template needs. Photos that came with a form that is not saved yet are held for it."""
    offline.keep(zone)
    chosen = record_id()
    _hold_uploads(chosen)
    return {"record_id": chosen, "held": len(uploads.held(store(), chosen))}


def _hold_uploads(chosen: str) -> None:
    for upload in request.files.getlist("photo"):
        content = upload.read(images.MOST_BYTES + 1)
        upload.seek(0, 2)
        if not content:
            continue
        try:
            if len(uploads.held(store(), chosen)) >= photos.MOST_PER_RECORD:
                raise TooLarge(say("A record may have at most 50 photos."))
            photos.examine(content)
            uploads.hold(store(), chosen, content)
        except (Invalid, TooLarge) as error:
            reason = error.fields["photo"] if isinstance(error, Invalid) else str(error)
            flash(
                say("The photo “{name}” was left out. {reason}", name=(upload.filename or "")[:80], reason=reason),
                "warn",
            )


def save(form: Form, kind: Kind, zone: Row, raw: Row, destination: Callable[[Row], str]) -> ResponseReturnValue | None:
    """The answer, unless the form has errors to show. The outbox always gets one: its receipt, or the refusal."""
    chosen = record_id()
    _hold_uploads(chosen)
    held = uploads.held(store(), chosen)
    with form.attempt(), store().rehearsing(bool(request.form.get("mending"))):
        # A form that is sent again after it was saved has no held photos any more, but is the same record.
        earlier = [photo["sha256"] for photo in photos.of_record(store(), chosen)]
        named = [*raw.get("photos", []), *(path.name for path in held)] or earlier
        record = submit(kind, zone["id"], chosen, raw | {"photos": named})[0]
        if request.form.get("mending"):
            return None  # The outbox asked only to see the faults. It sends the record itself, under its maker's name.
        for path in held:
            photos.receive(store(), actor(), kind.table, chosen, path.name, path.read_bytes())
        uploads.release(store(), chosen)
        if not actor().user_id:
            session["name"], session.permanent = record["by_name"], True
        if errors.wants_json():
            return _receipt(kind, record, destination(record))
        flash(say("Saved."), "good")
        return redirect(destination(record))
    if errors.wants_json():
        lines = [
            f"{translate(form.label(path))}: {translate(text)}".removeprefix(": ") for path, text in form.errors.items()
        ]
        return errors.answer(form.status, "invalid", " ".join(lines), fields=form.errors)
    if form.status == 409 and store().value(f"SELECT 1 FROM {kind.table} WHERE id = ?", chosen):
        # The browser went back to a form that was saved already.
        g.record_id = readers.new_id()
        for path in held:
            uploads.hold(store(), g.record_id, path.read_bytes())
        form.errors[""] = say("This form was saved once already. Save it again to keep this as a second record.")
    return None


def _receipt(kind: Kind, record: Row, page: str) -> ResponseReturnValue:
    """With the address for each photo that has not arrived."""
    owed = [photo["sha256"] for photo in photos.of_record(store(), record["id"]) if not photo["arrived_at"]]
    where = {"kind": kind.table, "record_id": record["id"], "code": g.get("code")}
    return jsonify(
        receipt=record["id"],
        page=page,
        photos={sha256: url_for("photos.receive", sha256=sha256, **where) for sha256 in owed},
    )
