"""Importing a schedule, and approving many drafts together."""

import re
from collections import Counter

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.documents.schedule import columns, gathering, importing, layout, notes, reading, tables
from fieldqa.documents.schedule.grid import Table
from fieldqa.engine import Invalid, design_of
from fieldqa.engine.catalogue import profiles
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import revisions, zones
from fieldqa.records.pictures import uploads
from fieldqa.records.storage.rows import Zone
from fieldqa.web.context import actor, open_project, paging, store, system
from fieldqa.web.forms import field_form
from fieldqa.web.forms.form import Form

pages = Blueprint("schedules", __name__)
# That the preview offers to mend. In a larger table they are those of the rows that have a fault.
MOST_CELLS = 3000


def _content(upload_id: str) -> bytes:
    """Return what was just uploaded or pasted, or else what an earlier preview was made from."""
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
    """Return the meanings that the form gives to columns, by their places."""
    assigned = {}
    for index in range(tables.MOST_COLUMNS):
        key = request.form.get(f"columns.{index}", "")
        if key in columns.COLUMNS or key == columns.UNUSED:
            assigned[index] = key
    return assigned


def _answers(kind: str) -> dict[str, str]:
    prefix = f"{kind}."
    return {name.removeprefix(prefix): text for name, text in request.form.items() if name.startswith(prefix) and text}


def _mended() -> dict[layout.Place, str]:
    mended = {}
    for name, text in request.form.items():
        found = re.fullmatch(r"cell\.([0-9]{1,7})\.([0-9]{1,3})", name)
        if found and int(found[2]) < tables.MOST_COLUMNS:
            mended[int(found[1]), int(found[2])] = text
    return mended


def _grid(table: Table, schedule: reading.Schedule) -> list[tuple[int, list[str], bool]]:
    """Return the rows that can be mended, each with its number and whether it has a fault."""
    mended = layout.mended(table, _mended())
    faulty = {number for zone in schedule.zones if zone.errors and not schedule.table.turned for number in zone.rows}
    changed = {table.number(index) for index, row in enumerate(table.rows) if row != mended.rows[index]}
    width = max(map(len, mended.rows))
    rows = [(mended.number(index), row) for index, row in enumerate(mended.rows) if row]
    if len(rows) * width > MOST_CELLS:
        rows = [(number, row) for number, row in rows if number in changed] + [
            (number, row) for number, row in rows if number in faulty - changed
        ]
    shown = []
    for number, row in sorted(rows[: max(len(changed), MOST_CELLS // width)]):
        texts = [layout.as_text(cell) for cell in row]
        shown.append((number, texts + [""] * (width - len(texts)), number in faulty))
    return shown


@pages.route("/projects/<project_id>/import", methods=["GET", "POST"])
def upload(project_id: str) -> ResponseReturnValue:
    open_project(project_id, DESIGN)
    form, upload_id, schedule = Form(revisions.ApprovalsSchema()), field_form.record_id(), None
    typed, named, table = _answers("defaults"), _answers("profiles"), Table([], [])
    choices = {name.lower(): choice for name, choice in _answers("notes").items() if choice in notes.CHOICES}
    if form.posted:
        with form.attempt():
            content = _content(upload_id)
            table = tables.read(content)
            schedule = reading.read(
                table,
                system=system(),
                assigned=_assigned(),
                defaults=typed,
                profiles=named,
                choices=choices,
                mended=_mended(),
            )
            if form.action == "confirm" and schedule.undecided:
                raise Invalid({"": "Say what becomes of each note first."})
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
        label_of=reading.label_of,
        named=named,
        profile_choices={name: name for name in profiles.every()} | {gathering.ANOTHER_PROFILE: "Another profile"},
        note_choices=notes.CHOICES,
        grid=_grid(table, schedule),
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
