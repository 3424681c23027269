"""The page of reports and exports, and the progress of a long report."""

from flask import Blueprint, g, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.records.mail import deliveries
from fieldqa.records.release import exposure
from fieldqa.records.reports import issued
from fieldqa.web import downloads
from fieldqa.web.context import actor, open_project, paging, store

pages = Blueprint("reports", __name__)

for path, view, *_rest in downloads.ROUTES:
    pages.get(path)(view)


@pages.route("/projects/<project_id>/reports", methods=["GET", "POST"])
def index(project_id: str) -> ResponseReturnValue:
    open_project(project_id)
    if request.method == "POST":
        job = downloads.start(project_id, request.form.get("kind", ""), {"paper": request.form.get("paper")})
        return redirect(url_for(".progress", project_id=project_id, job_id=job.id))
    reports = issued.of_project(store(), actor(), project_id, paging(10))
    return render_template(
        "reports/index.html",
        today=exposure.local_day(g.project),
        issued=reports,
        mail={report["id"]: deliveries.of_report(store(), report["id"]) for report in reports.items},
        mail_states=deliveries.STATES,
        signers=issued.SIGNERS,
    )


@pages.get("/projects/<project_id>/reports/<job_id>")
def progress(project_id: str, job_id: str) -> ResponseReturnValue:
    open_project(project_id)
    return render_template("reports/progress.html", job=downloads.jobs().get(project_id, job_id))
