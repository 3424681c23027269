"""Re-checking several findings on one page."""

import uuid

from flask import Blueprint, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import Invalid, design_of
from fieldqa.engine.text import say
from fieldqa.records.accounts.access import INSPECT
from fieldqa.records.field import inspections, readings
from fieldqa.records.findings import findings, rounds
from fieldqa.records.storage.paging import Paging
from fieldqa.records.storage.rows import Finding, Row, Zone
from fieldqa.web.context import actor, open_zone, store, submit
from fieldqa.web.forms import field_form
from fieldqa.web.forms.form import Form
from fieldqa.web.forms.inspection_form import gauge_data
from fieldqa.web.phone import offline

pages = Blueprint("rechecks", __name__)


def _finding(zone: Zone, finding_id: object) -> Finding | None:
    found: Finding | None = store().one("SELECT * FROM findings WHERE id = ? AND zone_id = ?", finding_id, zone["id"])
    return found


def _submit_all(zone: Zone, record_id: str, typed: Row) -> Row:
    """Store every re-check or none. The first has the form's id, and the other ids are derived from it."""
    rows = typed.pop("rechecks", [])
    fasteners = readings.fasteners(field_form.revision_shown(zone))
    made: list[Row] = []
    with store().writing():
        for index, row in enumerate(rows):
            if row.keys() == {"finding_id"}:
                continue
            try:
                finding = _finding(zone, row.get("finding_id"))
                if finding is None:
                    raise Invalid({"": say("This zone has no such finding.")})
                own_id = str(uuid.uuid5(uuid.UUID(record_id), finding["id"])) if made else record_id
                raw = typed | rounds.as_an_inspection(finding, row, fasteners)
                made.append(submit(inspections.INSPECTION, zone["id"], own_id, raw)[0])
            except Invalid as error:
                raise Invalid({_beside(index, path): words for path, words in error.fields.items()}) from None
    if not made:
        raise Invalid({"": say("Tick at least one.")})
    return made[0]


def _beside(index: int, path: str) -> str:
    key = path.rpartition(".")[2]
    return f"rechecks.{index}.{key if key in rounds.RecheckSchema().fields else 'put_right'}"


def _listed(zone: Zone, form: Form) -> list[Finding]:
    """Return the unsettled findings, and any that the form was filled in for before it was settled."""
    listed = findings.of_zone(store(), actor(), zone["id"], Paging(size=rounds.MOST), status="unsettled").items
    by_id = {finding["id"]: finding for finding in listed}
    for number in form.rows("rechecks"):
        if finding := _finding(zone, form.texts.get(f"rechecks.{number}.finding_id")):
            by_id.setdefault(finding["id"], finding)
    return sorted(by_id.values(), key=lambda finding: finding["number"])


@pages.route("/zones/<zone_id>/recheck", methods=["GET", "POST"])
def new(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, INSPECT)
    offline.follow()
    form = Form(rounds.RoundSchema(), field_form.starting_values(zone))
    if form.posted:
        outcome = url_for("findings.of_zone", zone_id=zone_id, status="all")
        saved = field_form.save(form, inspections.INSPECTION, zone, form.data(), lambda _: outcome, send=_submit_all)
        if saved:
            return saved
    listed = _listed(zone, form)
    design = design_of(field_form.revision_shown(zone))
    read = [finding["subject"] for finding in listed if finding["kind"] == "reading"]
    return form.render(
        "findings/recheck.html",
        zone=zone,
        design=design,
        findings=listed,
        own=[finding["id"] for finding in listed if findings.reported_repair(store(), actor(), finding)],
        gauge=gauge_data(list(dict.fromkeys(read)), design),
        **field_form.page_values(zone),
    )
