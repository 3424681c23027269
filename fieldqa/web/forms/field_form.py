"""Saving a field record from a page: posted directly with its photos, or sent later by the phone's outbox."""

import hashlib
from collections.abc import Callable
from functools import partial

from flask import flash, g, jsonify, redirect, request, session, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import Invalid
from fieldqa.engine.input.parse import Unreadable
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import quotas
from fieldqa.records.designs import revisions
from fieldqa.records.errors import TooLarge, TooMany
from fieldqa.records.field.kinds import Kind
from fieldqa.records.pictures import images, photos, uploads
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import Record, Revision, Row, Zone
from fieldqa.web import errors
from fieldqa.web.context import actor, store, submit
from fieldqa.web.forms.form import Form
from fieldqa.web.guards import cpu_quota
from fieldqa.web.phone import offline


def record_id() -> str:
    """Return the id that the form carries, so that sending it twice makes one record."""
    try:
        return formats.record_id(g.get("record_id") or request.form.get("record_id"))
    except Unreadable:
        return formats.new_id()


def starting_values(zone: Zone) -> Row:
    return {"revision": zone["revision"], "name": session.get("name")}


def page_values(zone: Zone) -> Row:
    """Return what a field form's template needs, and hold any photos that came with a form that is not saved yet."""
    offline.keep(zone)
    chosen = record_id()
    try:
        _hold_uploads(zone, chosen)
    except TooMany as refusal:
        flash(str(refusal), "warn")
    g.revision_id = ""
    if zone["revision"]:
        g.revision_id = revision_shown(zone)["id"]
    return {"record_id": chosen, "held": len(uploads.held(store(), chosen))}


def _hold_uploads(zone: Zone, chosen: str) -> None:
    """Decode and hold the photos that came with the form. This is done once, and the request keeps the results."""
    if "pictures" in g:
        return
    g.pictures = {}
    for upload in request.files.getlist("photo"):
        try:
            _hold(zone, chosen, upload.read(images.MOST_BYTES + 1))
        except (Invalid, TooLarge) as error:
            reason = error.fields["photo"] if isinstance(error, Invalid) else str(error)
            name = (upload.filename or "")[:80]
            flash(say("The photo “{name}” was left out. {reason}", name=name, reason=reason), "warn")


def _hold(zone: Zone, chosen: str, content: bytes) -> None:
    sha256 = hashlib.sha256(content).hexdigest()
    already = [path.name for path in uploads.held(store(), chosen)]
    if not content or sha256 in already:
        return
    if len(already) >= photos.MOST_PER_RECORD:
        raise TooLarge(say("A record may have at most 50 photos."))
    cpu_quota.require()
    quotas.require(store(), actor(), zone["id"], "bytes", len(content))
    picture = g.pictures[sha256] = photos.examine(content)
    photos.pay_for(store(), actor(), zone["id"], content, picture)
    uploads.hold(store(), chosen, content)


def revision_shown(zone: Zone) -> Revision:
    """Return the revision that the form was filled in against, so that its untouched fields count as unchanged."""
    number = request.form.get("revision", type=int)
    return revisions.find(store(), zone, number) or revisions.current(store(), zone)


def _require_revision(form: Form, zone: Zone) -> None:
    """After a restore, the number of a revision that was lost may have gone to another design."""
    made_against = request.form.get("revision_id")
    if not made_against or store().value("SELECT 1 FROM revisions WHERE id = ?", made_against):
        return
    number = revision_shown(zone)["number"]
    form.texts["revision"] = str(number)
    ticks = ("found.as_designed", "put_right")
    form.texts = {path: text for path, text in form.texts.items() if not path.endswith(ticks)}
    lost = say(
        "The server no longer has the design that this was made against. Check it against revision {number}.",
        number=number,
    )
    raise Invalid({"": lost})


def _submit(kind: Kind, zone: Zone, chosen: str, raw: Row) -> Row:
    # A form that is sent again after it was saved has no held photos any more, but is the same record.
    earlier = [photo["sha256"] for photo in photos.of_record(store(), chosen)]
    held = [path.name for path in uploads.held(store(), chosen)]
    named = [*raw.get("photos", []), *held]
    record, _ = submit(kind, zone["id"], chosen, raw | {"photos": named or earlier})
    return record


def _store_held(kind: Kind, chosen: str) -> None:
    held = uploads.held(store(), chosen)
    if not held:
        return
    for path in held:
        content = path.read_bytes()
        if path.name not in g.pictures:
            cpu_quota.require()
        picture = g.pictures.get(path.name) or photos.examine(content)
        photos.receive(store(), actor(), kind.table, chosen, path.name, content, picture)
    uploads.release(store(), chosen)


def save(
    form: Form,
    kind: Kind,
    zone: Zone,
    raw: Row,
    destination: Callable[[Row], str],
    *,
    send: Callable[[Zone, str, Row], Row] | None = None,
) -> ResponseReturnValue | None:
    """Save the record and return the answer, or None if the form has errors to show.

    The outbox always gets an answer, which is its receipt or the refusal.
    `send` is for a form that makes several records. It returns the one that has the form's id.
    """
    send = send or partial(_submit, kind)
    chosen = record_id()
    with form.attempt():
        _hold_uploads(zone, chosen)
        _require_revision(form, zone)
        if request.form.get("mending"):
            # The outbox asks only to see the faults. It sends the record itself, under its maker's name.
            with store().rehearsing():
                send(zone, chosen, raw)
            return None
        record = send(zone, chosen, raw)
        _store_held(kind, chosen)
        if not actor().user_id:
            session["name"], session.permanent = record["by_name"], True
        if request.form.get("directly"):
            flash(say("Saved on the server. This phone could not keep a copy."), "warn")
        if errors.wants_json():
            return _receipt(kind, record, destination(record))
        flash(say("Saved."), "good")
        return redirect(destination(record))
    if errors.wants_json():
        return errors.answer(form.status, "invalid", " ".join(map(form.fault, form.errors)), fields=form.errors)
    if form.status == 409 and store().value(f"SELECT 1 FROM {kind.table} WHERE id = ?", chosen):
        # The browser went back to a form that was saved already.
        g.record_id = formats.new_id()
        uploads.move(store(), chosen, g.record_id)
        form.errors[""] = say("This form was saved once already. Save it again to keep this as a second record.")
    return None


def _receipt(kind: Kind, record: Record, page: str) -> ResponseReturnValue:
    """Return the outbox's receipt, with an address for each photo that has not arrived."""
    owed = [photo["sha256"] for photo in photos.of_record(store(), record["id"]) if not photo["arrived_at"]]
    where = {"kind": kind.table, "record_id": record["id"], "code": g.get("code")}
    return jsonify(
        receipt=record["id"],
        mark=history.mark(store()),
        # A page that was drawn before this write does not show the record, so the phone lays it over that page.
        last_write=store().value("SELECT max(seq) FROM history WHERE zone_id = ?", record.get("zone_id")),
        page=page,
        photos={sha256: url_for("photos.receive", sha256=sha256, **where) for sha256 in owed},
    )
