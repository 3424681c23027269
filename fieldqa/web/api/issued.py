"""Issued reports."""

from fieldqa.documents import issuing
from fieldqa.records.reports import issued
from fieldqa.web.api.answers.documents import IssuedReport
from fieldqa.web.api.routing import Reply, body, listing, made, route
from fieldqa.web.context import actor, paging, store


@route("PUT", "/projects/<project_id>/issued/<record_id>", issued.IssueSchema, answer=IssuedReport, creates=True)
def issue_report(project_id: str, record_id: str) -> Reply:
    """Sign, number, keep and mail a report, under an id of your making. Inspectors; for a final one, engineers too."""
    return made(*issuing.issue(store(), actor(), project_id, record_id, body()))


@route("GET", "/projects/<project_id>/issued", answer=IssuedReport, paged=True)
def list_issued(project_id: str) -> Reply:
    """A project's issued reports, newest first."""
    return listing(issued.of_project(store(), actor(), project_id, paging()))


@route("GET", "/issued/<issued_id>", answer=IssuedReport)
def get_issued(issued_id: str) -> Reply:
    """An issued report. `corrected_by` is the number of the one that replaces it."""
    return issued.get(store(), actor(), issued_id)
