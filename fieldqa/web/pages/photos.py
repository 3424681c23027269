"""Photos for pages. An installer's requests carry the zone's code in the query."""

from flask import Blueprint, Response, flash, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine.text import say
from fieldqa.records.field import kinds
from fieldqa.records.pictures import images, photos
from fieldqa.records.storage import history
from fieldqa.web.context import actor, scan, store
from fieldqa.web.guards.security import field_writes
from fieldqa.web.phone import offline

pages = Blueprint("photos", __name__)
RECORD = f"/<any({', '.join(kinds.every())}):kind>/<record_id>/photos"


def photo_file(kind: str, record_id: str, sha256: str, size: str | None) -> Response:
    path, media_type = photos.open_photo(store(), actor(), kind, record_id, sha256, size)
    name = f"{sha256[:12]}.{images.EXTENSIONS[media_type]}"
    return send_file(path, media_type, as_attachment=size is None, download_name=name, etag=path.name)


@pages.get(f"{RECORD}/<sha256>")
def show(kind: str, record_id: str, sha256: str) -> ResponseReturnValue:
    if "code" in request.args:
        scan(request.args["code"])
    if request.args.get("size") in ("thumb", "icon"):
        offline.keep()
    return photo_file(kind, record_id, sha256, request.args.get("size"))


@pages.put(f"{RECORD}/<sha256>")
@field_writes
def receive(kind: str, record_id: str, sha256: str) -> ResponseReturnValue:
    """Take a photo that a phone's outbox sends."""
    if "code" in request.args:
        scan(request.args["code"])
    photo, _ = photos.receive(store(), actor(), kind, record_id, sha256, request.get_data(cache=False))
    return {"receipt": photo["sha256"], "mark": history.mark(store())}


@pages.post(f"{RECORD}/<sha256>/loss")
def declare_lost(kind: str, record_id: str, sha256: str) -> ResponseReturnValue:
    photo = photos.declare_lost(store(), actor(), kind, record_id, sha256, {"reason": request.form.get("reason")})
    return redirect(url_for("zones.show", zone_id=photo["zone_id"]))


@pages.post("/inspections/<inspection_id>/photos")
def attach(inspection_id: str) -> ResponseReturnValue:
    upload = request.files.get("photo")
    photos.attach(store(), actor(), "inspections", inspection_id, upload.read(images.MOST_BYTES + 1) if upload else b"")
    flash(say("The photo is added."), "good")
    return redirect(url_for("inspections.show", inspection_id=inspection_id))
