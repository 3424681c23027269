"""Signing and issuing a report."""

from datetime import date

from flask import Blueprint, flash, g, redirect, request, url_for
from flask.typing import ResponseReturnValue

from fieldqa.documents import issuing
from fieldqa.engine.input.fields import load
from fieldqa.engine.text import say
from fieldqa.records.accounts.access import OVERSEE
from fieldqa.records.errors import Conflict, NotFound
from fieldqa.records.release import exposure
from fieldqa.records.reports import completion, days, issued
from fieldqa.records.reports.days import Statement
from fieldqa.records.storage.rows import Row
from fieldqa.web.context import actor, open_project, store
from fieldqa.web.forms import field_form
from fieldqa.web.forms.form import Form

pages = Blueprint("issued", __name__)


def _asked(project_id: str) -> Row:
    """Return the form's first values, from the query string. A correction starts from the report that it corrects."""
    if "corrects" in request.args:
        old = issued.get(store(), actor(), request.args["corrects"])
        if old["project_id"] != project_id:
            raise NotFound
        carried = ("kind", "day", "weather", "hours", "narrative") if old["kind"] == "daily" else ("kind", "narrative")
        asked = {key: value for key, value in old.items() if key in carried} | {"corrects": old["id"]}
    else:
        given = {key: request.args[key] for key in ("kind", "day", "paper") if request.args.get(key)}
        asked = load(issued.IssueSchema(), {"kind": "daily" if g.role == "inspector" else "final"} | given)
    today = exposure.local_day(g.project).isoformat()
    return {
        "day": request.form.get("day") or today,
        "certification": issued.last_certification(store(), actor()),
    } | asked


def _statement(asked: Row) -> Statement:
    if asked["kind"] == "final":
        return completion.statement(store(), g.project)
    day = load(issued.IssueSchema(), {"kind": "daily", "day": asked["day"]})["day"]
    return days.statement(days.of(store(), g.project, date.fromisoformat(day)))


@pages.route("/projects/<project_id>/issued", methods=["GET", "POST"])
def new(project_id: str) -> ResponseReturnValue:
    open_project(project_id, OVERSEE)
    asked = _asked(project_id)
    open_project(project_id, issued.SIGNERS[asked["kind"]])
    form = Form(issued.IssueSchema(), asked)
    statement = _statement(asked)
    record_id = field_form.record_id()
    if form.posted:
        with form.attempt():
            if request.form.get("statement") != " ".join(statement.sentences):
                raise Conflict(say("The records have changed. Read the statement again before you sign it."))
            report, _ = issuing.issue(store(), actor(), project_id, record_id, form.data())
            flash(say("Report {number} is issued.", number=report["number"]), "good")
            return redirect(url_for("reports.index", project_id=project_id))
    return form.render(
        "reports/issue.html",
        asked=asked,
        standing=issued.standing(store(), project_id, asked["kind"], asked["day"]),
        statement=statement,
        record_id=record_id,
        sends_mail=store().sends_mail,
    )
