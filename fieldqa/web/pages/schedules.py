"""Importing a schedule, and approving many drafts together."""

from collections import Counter

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.documents.schedule import columns, importing, reading, tables
from fieldqa.engine import Invalid, design_of
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import revisions, zones
from fieldqa.records.pictures import uploads
from fieldqa.records.storage.rows import Zone
from fieldqa.web import field_form
from fieldqa.web.context import actor, open_project, paging, store, system
from fieldqa.web.forms import Form

pages = Blueprint("schedules", __name__)


def _content(upload_id: str) -> bytes:
    """What was just uploaded or pasted, or else what an earlier preview was made from."""
    upload = request.files.get("file")
    uploaded = upload.read(tables.MOST_BYTES + 1) if upload else b""
    if uploaded:
        return uploaded
    pasted = request.form.get("pasted", "").strip("\r\n")
    if pasted:
        return pasted.encode()
    if held := uploads.held(store(), upload_id):
        return held[-1].read_bytes()
    raise Invalid({"file": "Choose a file, or paste a table."})


def _assigned() -> dict[int, str]:
    """The meanings that the form gives to columns, by their places."""
    assigned = {}
    for index in range(tables.MOST_COLUMNS):
        key = request.form.get(f"columns.{index}", "")
        if key in columns.COLUMNS or key == columns.UNUSED:
            assigned[index] = key
    return assigned


@pages.route("/projects/<project_id>/import", methods=["GET", "POST"])
def upload(project_id: str) -> ResponseReturnValue:
    open_project(project_id, DESIGN)
    form, upload_id, schedule = Form(revisions.ApprovalsSchema()), field_form.record_id(), None
    typed = {key: request.form.get(f"defaults.{key}", "") for key in reading.ASKED}
    if form.posted:
        with form.attempt():
            content = _content(upload_id)
            table = tables.read(content)
            schedule = reading.read(table, system=system(), assigned=_assigned(), defaults=typed)
            if form.action == "confirm":
                imported = importing.confirm(store(), actor(), project_id, schedule, request.form.get("digest", ""))
                effects = Counter(each.effect for each in imported)
                uploads.release(store(), upload_id)
                flash(
                    f"Imported: {effects['new']} new, {effects['changed']} changed, {effects['unchanged']} unchanged.",
                    "good",
                )
                return redirect(url_for(".drafts", project_id=project_id))
            uploads.hold(store(), upload_id, content)
    if schedule is None:
        return form.render("schedules/upload.html", upload_id=upload_id)
    outcomes = importing.preview(store(), actor(), project_id, schedule)
    return form.render(
        "schedules/preview.html",
        upload_id=upload_id,
        schedule=schedule,
        outcomes=sorted(outcomes, key=lambda each: each.effect != "unreadable"),
        effects=Counter(each.effect for each in outcomes),
        digest=importing.digest(outcomes),
        typed=typed,
        columns=columns,
    )


@pages.route("/projects/<project_id>/drafts", methods=["GET", "POST"])
def drafts(project_id: str) -> ResponseReturnValue:
    open_project(project_id, DESIGN)
    form = Form(revisions.ApprovalsSchema())
    if form.posted:
        with form.attempt():
            approved = revisions.approve_many(
                store(), actor(), project_id, {"draft_ids": request.form.getlist("draft_ids")}
            )
            flash(f"Approved: {len(approved)}.", "good")
            return redirect(request.path)
    listed = zones.with_drafts(store(), actor(), project_id, paging(500))
    rows = []
    drafted: list[Zone] = listed.items
    for zone in drafted:
        draft = zones.draft(store(), zone)
        if draft is None:
            continue
        result = revisions.draft_result(store(), zone, design_of(draft))
        to_tick = revisions.to_acknowledge(store(), zone, draft)
        rows.append((zone, draft, zones.approved_design(store(), zone), result, to_tick))
    return form.render("schedules/drafts.html", rows=rows, listed=listed)
