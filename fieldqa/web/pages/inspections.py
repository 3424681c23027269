"""Logging, correcting and reading inspections."""

from typing import TypeVar

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.engine import design_of
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.text import say
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import INSPECT
from fieldqa.records.designs import proposals, revisions
from fieldqa.records.errors import Forbidden, NotFound
from fieldqa.records.field import as_found, inspections
from fieldqa.records.findings import findings
from fieldqa.records.pictures import photos
from fieldqa.records.storage.rows import FINDINGS, INSPECTIONS, PLANS, InZone, Row, Table, Zone
from fieldqa.web.context import actor, open_record, open_zone, paging, store, system
from fieldqa.web.forms import field_form
from fieldqa.web.forms.inspection_form import InspectionForm

pages = Blueprint("inspections", __name__)
_Zoned = TypeVar("_Zoned", bound=InZone)


def _related(zone: Zone, kind: Table[_Zoned], name: str) -> _Zoned | None:
    """Return the finding or inspection that the form or the query names."""
    wanted = request.values.get(name)
    if not wanted:
        return None
    record = access.record(store(), actor(), kind, wanted)
    if record["zone_id"] != zone["id"]:
        raise NotFound
    return record


def _page_of(inspection: Row) -> str:
    return url_for(".show", inspection_id=inspection["id"])


@pages.route("/zones/<zone_id>/inspect", methods=["GET", "POST"])
def new(zone_id: str) -> ResponseReturnValue:
    zone = open_zone(zone_id, INSPECT)
    finding = _related(zone, FINDINGS, "recheck")
    corrects = _related(zone, INSPECTIONS, "corrects")
    if corrects and corrects["recheck"]:
        finding = store().get(FINDINGS, corrects["recheck"])
    form = InspectionForm(zone, finding=finding, corrects=corrects)
    if finding and not form.posted and findings.reported_repair(store(), actor(), finding):
        raise Forbidden(say("You reported this repair, so another inspector must re-check it."))
    if form.action == "save":
        saved = field_form.save(form, inspections.INSPECTION, zone, form.typed(), _page_of)
        if saved:
            return saved
    # What cannot be a re-check or a correction must still be saved.
    plain = form.errors.keys() & {"recheck", "corrects"}
    if plain:
        finding = corrects = None
        form.texts |= {"recheck": "", "corrects": ""}
    proposal = None
    typed = None if form.errors else form.data().get("found")
    if typed:
        with form.attempt():
            design = design_of(form.revision)
            patch = as_found.difference(design, as_found.read(typed))
            if patch:
                seen = Difference(design, patch, observed=True)
                proposal = proposals.in_one_place(store(), zone, form.revision, seen)
        form.status = 200
    built = proposal and revisions.frozen(proposal.design, proposal.result)
    return form.render(
        "inspections/new.html", finding=finding, corrects=corrects, built=built, plain=plain, **form.page_values()
    )


@pages.get("/inspections/<inspection_id>")
def show(inspection_id: str) -> ResponseReturnValue:
    inspection, zone = open_record(INSPECTIONS, inspection_id)
    return render_template(
        "inspections/show.html",
        zone=zone,
        inspection=inspection,
        revision=revisions.get(store(), zone, inspection["revision"]),
        readings=inspections.standing(inspection, inspections.accepted_readings(store(), zone["id"])),
        found=as_found.lines(inspection["found"] or {}, system()),
        findings=findings.of_inspection(store(), inspection),
        rechecked=inspection["recheck"] and store().get(FINDINGS, inspection["recheck"]),
        plan=inspection["pin"] and store().get(PLANS, inspection["pin"]["plan_id"]),
        photos=photos.of_record(store(), inspection["id"]),
    )


@pages.get("/zones/<zone_id>/inspections")
def of_zone(zone_id: str) -> ResponseReturnValue:
    zone, shown = open_zone(zone_id), request.args.get("status", "all")
    listed = inspections.of_zone(store(), actor(), zone_id, paging(), failed=shown == "failed")
    return render_template("inspections/list.html", zone=zone, inspections=listed, shown=shown)
