"""Schedules in; reports and exports out."""

from flask import request
from marshmallow import Schema

from fieldqa.documents import descriptions, jobs
from fieldqa.documents.schedule import columns, importing, notes, reading, tables
from fieldqa.engine.input.fields import Choice, Flag, Invalid, Strict, Text, load
from fieldqa.engine.input.parse import Unreadable
from fieldqa.records.accounts.access import DESIGN
from fieldqa.records.designs import revisions
from fieldqa.records.storage.rows import Row
from fieldqa.web import downloads
from fieldqa.web.api import views
from fieldqa.web.api.answers.documents import Import, Job
from fieldqa.web.api.answers.zones import ApprovedZones
from fieldqa.web.api.routing import PREFIX, Reply, body, content, made, route
from fieldqa.web.context import actor, open_project, store

for path, view, media_type, query in downloads.ROUTES:
    route("GET", path, query=query, gives=media_type, name=f"get_{view.__name__}")(view)

ImportSchema: type[Schema] = Strict.from_dict(
    {
        "confirm": Flag("Store the zones as drafts. Without it, nothing is stored"),
        "digest": Text("The preview's digest", hint="With it, a confirmation that differs from that preview gets 409."),
        "columns": Text("Other meanings for columns", longest=2000, hint="Such as F=wind_shear,G=unused."),
        "profiles": Text("What makers' names are", longest=2000, hint="Such as HSB-36=B,P-3615=other."),
        "notes": Text("What becomes of notes", longest=10_000, hint="Such as row7=apply,row8=crew,colK=dismiss."),
        "flanges": Text("Flanges by kind of support", longest=500, hint="Such as joists=3/16 to 3/8;beams=1/2."),
        **{
            key: Text(f"{columns.COLUMNS[key].label} for all rows", hint="Used if the table has no such column.")
            for key in reading.ASKED
        },
    },
    name="ImportSchema",
)


class ReportSchema(downloads.PaperSchema):
    kind = Choice("Which report", ("report", "submittal"), required=True)


def _pairs(text: str | None, separator: str) -> dict[str, str]:
    return {name.strip(): value for name, _, value in (pair.rpartition("=") for pair in (text or "").split(separator))}


def _outcome(each: importing.Outcome, system: str) -> Row:
    return {
        "name": each.zone.name,
        "rows": each.zone.rows,
        "effect": each.effect,
        "errors": each.zone.errors,
        "design": each.design,
        **each.zone.details,
        "result": each.result and each.result.as_json(),
        "changes": descriptions.changes(each.before, each.design, system) if each.before and each.design else [],
    }


@route(
    "POST",
    "/projects/<project_id>/import",
    query=ImportSchema,
    takes="application/octet-stream",
    answer=Import,
    creates=True,
)
def import_schedule(project_id: str) -> Reply:
    """Preview a CSV, TSV or XLSX schedule or, with `confirm`, store all of it as drafts. Engineers only."""
    system = open_project(project_id, DESIGN)["units"]
    query = load(ImportSchema(), request.args.to_dict())
    try:
        assigned = columns.assignments((query.get("columns") or "").split(","))
    except Unreadable as error:
        raise Invalid({"columns": str(error)}) from None
    try:
        choices = notes.choices((query.get("notes") or "").split(","))
    except Unreadable as error:
        raise Invalid({"notes": str(error)}) from None
    defaults = {key: value for key, value in query.items() if key in reading.ASKED and value}
    defaults |= {f"flange.{kind.lower()}": text for kind, text in _pairs(query.get("flanges"), ";").items()}
    schedule = reading.read(
        tables.read(content()),
        system=system,
        assigned=assigned,
        defaults=defaults,
        profiles=_pairs(query.get("profiles"), ","),
        choices=choices,
    )
    confirmed = bool(query.get("confirm"))
    outcomes = (
        importing.confirm(store(), actor(), project_id, schedule, query.get("digest"))
        if confirmed
        else importing.preview(store(), actor(), project_id, schedule)
    )
    answer = {
        "stored": confirmed,
        "digest": importing.digest(outcomes),
        "columns": schedule.headings,
        "lacking": schedule.lacking,
        "notices": schedule.warnings,
        "profiles": schedule.profiles,
        "notes": schedule.notes,
        "errors": schedule.faults,
        "zones": [_outcome(each, system) for each in outcomes],
    }
    changed = any(each.effect != "unchanged" for each in outcomes)
    return made(answer, confirmed and changed)


@route("POST", "/projects/<project_id>/approvals", revisions.ApprovalsSchema, answer=ApprovedZones)
def approve_drafts(project_id: str) -> Reply:
    """Approve many drafts, all or none. One that needs an override must be approved alone. Engineers only."""
    approved = revisions.approve_many(store(), actor(), project_id, body())
    return {"items": [views.zone_summary(zone) for zone in approved]}


def _job(job: jobs.Job) -> Row:
    done = job.finished.is_set() and not job.failed
    file = f"{PREFIX}/projects/{job.project_id}/reports/{job.id}/file.pdf"
    return {**vars(job), "file": file if done else None}


@route("POST", "/projects/<project_id>/reports", ReportSchema, answer=Job, creates=True)
def start_report(project_id: str) -> Reply:
    """Start a final report or a submittal. It is kept for an hour."""
    open_project(project_id)
    values = load(ReportSchema(), body())
    return _job(downloads.start(project_id, values.pop("kind"), values)), 201


@route("GET", "/projects/<project_id>/reports/<job_id>", answer=Job)
def get_report_progress(project_id: str, job_id: str) -> Reply:
    """How far a report has come. `file` is its address once it is made."""
    open_project(project_id)
    return _job(downloads.jobs().get(project_id, job_id))
