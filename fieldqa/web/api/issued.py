"""Issued reports."""

from fieldqa.documents import issuing
from fieldqa.records.mail import deliveries
from fieldqa.records.reports import issued
from fieldqa.records.storage.rows import Issued, Row
from fieldqa.web.api.answers.documents import IssuedReport
from fieldqa.web.api.routing import Reply, body, listing, made, route
from fieldqa.web.context import actor, paging, store


def _with_mail(report: Issued) -> Row:
    return {**report, "mail": deliveries.of_report(store(), report["id"])}


@route("PUT", "/projects/<project_id>/issued/<record_id>", issued.IssueSchema, answer=IssuedReport, creates=True)
def issue_report(project_id: str, record_id: str) -> Reply:
    """Sign, number, keep and mail a report, under an id of your making. Inspectors; for a final one, engineers too."""
    report, created = issuing.issue(store(), actor(), project_id, record_id, body())
    return made(_with_mail(report), created)


@route("GET", "/projects/<project_id>/issued", answer=IssuedReport, paged=True)
def list_issued(project_id: str) -> Reply:
    """A project's issued reports, newest first."""
    return listing(issued.of_project(store(), actor(), project_id, paging()), _with_mail)


@route("GET", "/issued/<issued_id>", answer=IssuedReport)
def get_issued(issued_id: str) -> Reply:
    """An issued report. `corrected_by` is the number of its replacement. `mail` has a state for each address."""
    return _with_mail(issued.get(store(), actor(), issued_id))
