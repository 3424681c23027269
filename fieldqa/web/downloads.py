"""PDFs, spreadsheets and archives, which pages and the API offer at the same addresses.

Every download states its `Content-Length`. Without one, Caddy passes on an answer that broke off as if it were whole.
"""

import io
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from urllib.parse import quote

from flask import Response, current_app, request
from werkzeug.wsgi import wrap_file

from fieldqa.documents import archives, exports, spreadsheets
from fieldqa.documents.jobs import FAILED, Job, Jobs, making
from fieldqa.documents.pdf import calculations, notice, placards
from fieldqa.documents.pdf import daily_report as daily
from fieldqa.documents.pdf.paper import SIZES, Paper
from fieldqa.documents.spool import Spool
from fieldqa.engine.input.fields import Choice, Flag, Strict, Typed, load
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.errors import Conflict, Unavailable
from fieldqa.records.release import exposure
from fieldqa.records.reports import issued
from fieldqa.records.storage import files
from fieldqa.records.storage.rows import FINDINGS, SUBSTITUTIONS, Project, Row
from fieldqa.web.context import actor, open_project, open_record, public_url, store

PDF = "application/pdf"
FILE_LOST = say("The server cannot read this file. Tell the administrator.")
# A request that waits for a report holds one of the server's threads, so only so many may.
_waiting = threading.BoundedSemaphore(8)


class PaperSchema(Strict):
    paper = Choice("Paper", tuple(SIZES), hint="A4 in an SI project and Letter in a US one, if left out.")


class PlacardSchema(PaperSchema):
    zone = Typed("One zone only", formats.record_id)
    labels = Flag("Six labels to a page")


class DaySchema(PaperSchema):
    day = Typed("Day", formats.day, hint="Today, in the project's time zone, if left out.")


def _query(schema: type[Strict]) -> Row:
    values: Row = load(schema(), {key: value for key, value in request.args.items() if value})
    return values


def _download(content: Iterable[bytes], length: int, media_type: str, project: Project, name: str) -> Response:
    # The project's name goes in `filename*`, which is percent-encoded: accents survive, and no text can end the header.
    full_name = quote(f"{archives.file_name(project['name'])} {name}", safe="")
    headers = {
        "Content-Disposition": f"attachment; filename=\"{name}\"; filename*=UTF-8''{full_name}",
        "Content-Length": str(length),
    }
    return Response(content, mimetype=media_type, headers=headers)


def _stored_pdf(path: Path, project: Project, name: str) -> Response:
    """Send a PDF that is on disk. The server reads the file itself, so a slow reader holds no thread."""
    try:
        file = path.open("rb")
    except archives.UNREADABLE as error:
        current_app.logger.error("A report cannot be read: %s", error)
        raise Unavailable(FILE_LOST) from None
    length = os.fstat(file.fileno()).st_size
    response = _download(wrap_file(request.environ, file), length, PDF, project, name)
    response.direct_passthrough = True
    return response


@contextmanager
def _new_spool() -> Iterator[Spool]:
    """Give a spool that is closed if the block fails. Otherwise the response must close it, once it is sent."""
    spool = Spool()
    try:
        yield spool
    except BaseException:
        spool.close()
        raise


def _closeout(project: Project, report: Path) -> Response:
    with _new_spool() as spool:
        archive = archives.Closeout(store(), project, archives.read(report), spool)
        response = _download(archive.pieces(), archive.length(), "application/zip", project, "closeout.zip")
        response.call_on_close(spool.close)
    return response


def _pdf(project: Project, title: str, name: str, size: str | None, fill: Callable[[Paper], None]) -> Response:
    paper = Paper(store(), project, title, size)
    out = io.BytesIO()
    with making:
        fill(paper)
        paper.write(out)
    content = out.getvalue()
    return _download([content], len(content), PDF, project, f"{name}.pdf")


def placard_sheets(project_id: str) -> Response:
    """QR placards for the approved zones."""
    project = open_project(project_id, access.OVERSEE)
    query = _query(PlacardSchema)
    only = query.get("zone")
    zones = [access.zone(store(), actor(), only)] if only else exports.zones_of(store(), project)
    approved = [zone for zone in zones if zone["revision"] and zone["project_id"] == project_id]
    if not approved:
        raise Conflict("A zone gets its placard when its design is approved.")
    return _pdf(
        project,
        "Placards",
        "placards",
        query.get("paper"),
        lambda paper: placards.placards(paper, approved, public_url(""), labels=query.get("labels", False)),
    )


def daily_report(project_id: str) -> Response:
    """The inspection report of one day, as a draft."""
    project = open_project(project_id)
    query = _query(DaySchema)
    day = date.fromisoformat(query["day"]) if "day" in query else exposure.local_day(project)
    return _pdf(
        project,
        "Daily inspection report",
        f"daily-{day}",
        query.get("paper"),
        lambda paper: daily.daily_report(paper, day),
    )


def discrepancy_notice(finding_id: str) -> Response:
    """The notice of a finding."""
    finding, zone = open_record(FINDINGS, finding_id)
    project = open_project(zone["project_id"])
    size = _query(PaperSchema).get("paper")
    return _pdf(
        project,
        "Discrepancy notice",
        f"finding-{finding['number']}",
        size,
        lambda paper: notice.discrepancy_notice(paper, finding),
    )


def substitution_record(substitution_id: str) -> Response:
    """A substitution with its comparison, calculation and decision."""
    substitution, zone = open_record(SUBSTITUTIONS, substitution_id)
    project = open_project(zone["project_id"])
    size = _query(PaperSchema).get("paper")
    return _pdf(
        project,
        "Substitution record",
        f"substitution-{substitution['id'][:8]}",
        size,
        lambda paper: calculations.substitution_record(paper, substitution),
    )


def issued_file(issued_id: str) -> Response:
    """A report, byte for byte as it was issued."""
    report = issued.get(store(), actor(), issued_id)
    path = files.issued_path(store().folder, report["sha256"])
    name = f"{report['kind']}-report-{report['number']}.pdf"
    return _stored_pdf(path, open_project(report["project_id"]), name)


def table(project_id: str, name: str, form: str) -> Response:
    """Every reading, every finding, the schedule, or an empty schedule to fill in."""
    project = open_project(project_id)
    chosen = spreadsheets.FORMATS[form]
    lines = exports.TABLES[name](store(), project)
    with _new_spool() as spool:
        span = spool.add(chosen.write(lines))
        response = _download(spool.read(span), span.length, chosen.media_type, project, f"{name}.{form}")
        response.call_on_close(spool.close)
    return response


def jobs() -> Jobs:
    running: Jobs = current_app.extensions.setdefault("jobs", Jobs(store()))
    return running


def start(project_id: str, kind: str, raw: object) -> Job:
    """Start making a report, a submittal or a closeout, as `kind` says."""
    open_project(project_id)
    size = load(PaperSchema(), raw).get("paper")
    document = "submittal" if kind == "submittal" else "report"
    return jobs().start(project_id, document, size)


def finished(project_id: str, job: Job, *, zipped: bool) -> Response:
    """Wait for the job to end, and send its PDF, alone or inside the close-out archive."""
    project = open_project(project_id)
    if not job.finished.is_set():
        if not _waiting.acquire(blocking=False):
            raise Unavailable("Other reports are being made. Ask again in a minute.")
        try:
            job.finished.wait()
        finally:
            _waiting.release()
    if job.write_error:
        # The app's handler for this error tells the user that the disk is full.
        raise OSError(job.write_error, os.strerror(job.write_error))
    if job.failed:
        raise Unavailable(FAILED)
    if zipped:
        return _closeout(project, job.path)
    name = "final-report.pdf" if job.kind == "report" else "submittal.pdf"
    return _stored_pdf(job.path, project, name)


def _made_now(project_id: str, kind: str) -> Response:
    return finished(project_id, start(project_id, kind, request.args.to_dict()), zipped=kind == "closeout")


def final_report(project_id: str) -> Response:
    """The final report, as a draft. The answer comes when it is made; `POST /projects/{id}/reports` shows progress."""
    return _made_now(project_id, "report")


def submittal(project_id: str) -> Response:
    """The attachment schedule, quantities and calculation sheets."""
    return _made_now(project_id, "submittal")


def closeout(project_id: str) -> Response:
    """The final report, all data, and the photos as they were uploaded."""
    return _made_now(project_id, "closeout")


def job_file(project_id: str, job_id: str, form: str) -> Response:
    """A report that was started earlier. As `zip`, a final report comes inside the close-out archive."""
    open_project(project_id)
    job = jobs().get(project_id, job_id)
    return finished(project_id, job, zipped=form == "zip" and job.kind == "report")


# Each download's path, its view, its media type and the schema of its query.
ROUTES: tuple[tuple[str, Callable[..., Response], str, type[Strict] | None], ...] = (
    ("/projects/<project_id>/placards.pdf", placard_sheets, PDF, PlacardSchema),
    ("/projects/<project_id>/daily.pdf", daily_report, PDF, DaySchema),
    ("/projects/<project_id>/report.pdf", final_report, PDF, PaperSchema),
    ("/projects/<project_id>/submittal.pdf", submittal, PDF, PaperSchema),
    ("/projects/<project_id>/closeout.zip", closeout, "application/zip", PaperSchema),
    (f"/projects/<project_id>/<any({', '.join(exports.TABLES)}):name>.<any(csv, xlsx):form>", table, "*/*", None),
    ("/projects/<project_id>/reports/<job_id>/file.<any(pdf, zip):form>", job_file, "*/*", None),
    ("/issued/<issued_id>/file.pdf", issued_file, PDF, None),
    ("/findings/<finding_id>/notice.pdf", discrepancy_notice, PDF, PaperSchema),
    ("/substitutions/<substitution_id>/record.pdf", substitution_record, PDF, PaperSchema),
)
