"""Test fastenings, findings, repairs, release and the dashboard."""

from dataclasses import asdict

from flask import request

from fieldqa.engine.input.fields import Strict, Text
from fieldqa.engine.install import drift
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD
from fieldqa.records.designs import recomputing, revisions, substitutions
from fieldqa.records.field import checklist, test_fastenings
from fieldqa.records.findings import acceptance, findings, repairs
from fieldqa.records.project import dashboard
from fieldqa.records.release import releases, requirements, sampling, waivers
from fieldqa.records.storage.rows import FINDINGS
from fieldqa.web.api import views
from fieldqa.web.api.answers.field import Shot, Standoffs
from fieldqa.web.api.answers.findings import Finding, FindingSummary, Repair
from fieldqa.web.api.answers.projects import Dashboard, Task
from fieldqa.web.api.answers.releases import Readiness, Release, Waiver
from fieldqa.web.api.answers.substitutions import Substitution
from fieldqa.web.api.answers.zones import HistoryEntry, ZoneSummary
from fieldqa.web.api.field import StatusFilterSchema
from fieldqa.web.api.routing import Reply, body, listing, made, route
from fieldqa.web.context import actor, paging, store, submit


class AuthorFilterSchema(Strict):
    by = Text("Part of the name of whoever did it")


@route("PUT", "/zones/<zone_id>/test_fastenings/<record_id>", test_fastenings.ShotSchema, answer=Shot, creates=True)
def put_test_fastening(zone_id: str, record_id: str) -> Reply:
    """Record a test shot. `next` is the setting to try; null after a miss means call the engineer."""
    record, created = submit(test_fastenings.SHOT, zone_id, record_id, body())
    return made(views.shot(record), created)


@route("GET", "/zones/<zone_id>/test_fastenings", answer=Shot, paged=True)
def list_test_fastenings(zone_id: str) -> Reply:
    """A zone's test shots, newest first."""
    return listing(test_fastenings.of_zone(store(), actor(), zone_id, paging()), views.shot)


@route("POST", "/test_fastenings/<record_id>/void", releases.ReasonSchema, answer=Shot)
def void_test_fastening(record_id: str) -> Reply:
    """Void a shot. It leaves the lists, and no advice rests on it. Inspectors and engineers."""
    return views.shot(test_fastenings.void(store(), actor(), record_id, body()))


@route("GET", "/zones/<zone_id>/findings", query=StatusFilterSchema, answer=FindingSummary, paged=True)
def list_zone_findings(zone_id: str) -> Reply:
    """A zone's findings, open ones first. `status=unsettled` gives those that block its release."""
    found = findings.of_zone(store(), actor(), zone_id, paging(), status=request.args.get("status"))
    return listing(found, views.finding_summary)


@route("GET", "/projects/<project_id>/findings", query=StatusFilterSchema, answer=FindingSummary, paged=True)
def list_findings(project_id: str) -> Reply:
    """A project's findings, by number."""
    found = findings.of_project(store(), actor(), project_id, paging(), status=request.args.get("status"))
    return listing(found, views.finding_summary)


@route("GET", "/findings/<finding_id>", answer=Finding)
def get_finding(finding_id: str) -> Reply:
    """A finding with its events and, while it is open, the work recomputed as built with its remedies."""
    return views.finding(access.record(store(), actor(), FINDINGS, finding_id, READ_CARD))


@route("PUT", "/zones/<zone_id>/repairs/<record_id>", repairs.RepairSchema, answer=Repair, creates=True)
def put_repair(zone_id: str, record_id: str) -> Reply:
    """Report a repair. An inspection with `recheck` then closes the finding."""
    record, created = submit(repairs.REPAIR, zone_id, record_id, body())
    return made(views.field_record(record), created)


@route("POST", "/findings/<finding_id>/acceptance", acceptance.AcceptanceSchema, answer=Finding)
def accept_finding(finding_id: str) -> Reply:
    """Accept a finding as it is. Engineers only."""
    return views.finding(acceptance.accept(store(), actor(), finding_id, body()))


@route("POST", "/findings/<finding_id>/remedy", substitutions.RemedySchema, answer=Substitution, creates=True)
def propose_finding_remedy(finding_id: str) -> Reply:
    """Make a remedy for a finding a pending substitution. Engineers only."""
    return views.substitution(acceptance.propose_remedy(store(), actor(), finding_id, body())), 201


@route("GET", "/zones/<zone_id>/release", answer=Readiness)
def get_readiness(zone_id: str) -> Reply:
    """Sampling, the checklist, what blocks the release, and every release so far."""
    zone = access.zone(store(), actor(), zone_id)
    revision = revisions.find(store(), zone, zone["revision"])
    answers = checklist.answers(store(), zone_id)
    items = requirements.checklist_of(store(), zone)
    samples = sampling.of_zone(store(), zone)
    return {
        "status": zone["status"],
        "blockers": list(requirements.blockers(store(), zone)),
        "sampling": samples.total,
        "fasteners": samples.kinds,
        "waivers": waivers.of_zone(store(), zone),
        "refused_today": releases.refused_today(store(), zone),
        "checklist": [item._asdict() | {"answer": answers.get(item.key)} for item in items],
        "no_test_fastening": test_fastenings.untested(store(), zone, revision["design"]) if revision else [],
        "releases": releases.of_zone(store(), zone),
    }


@route("POST", "/zones/<zone_id>/release", releases.ReleaseSchema, answer=Release, creates=True)
def release_zone(zone_id: str) -> Reply:
    """Sign the release. 409 with `reasons` while it is blocked. Inspectors only."""
    release, created = releases.release(store(), actor(), zone_id, body())
    return made(release, created)


@route("POST", "/zones/<zone_id>/release/waivers", waivers.WaiverSchema, answer=Waiver)
def waive(zone_id: str) -> Reply:
    """Accept a sample with too many failures, or an exposure past the cover-by date. Engineers only."""
    return waivers.accept(store(), actor(), zone_id, body())


@route("POST", "/zones/<zone_id>/release/withdrawal", releases.ReasonSchema, answer=ZoneSummary)
def withdraw_release(zone_id: str) -> Reply:
    """Withdraw the release."""
    return views.zone_summary(releases.withdraw(store(), actor(), zone_id, body()))


@route("PATCH", "/zones/<zone_id>/dates", releases.DatesSchema, answer=ZoneSummary)
def set_dates(zone_id: str) -> Reply:
    """Set the day that fastening began, or the day that the zone was covered."""
    return views.zone_summary(releases.set_dates(store(), actor(), zone_id, body()))


@route("GET", "/zones/<zone_id>/standoffs", answer=Standoffs)
def get_standoffs(zone_id: str) -> Reply:
    """The zone's latest stand-offs by nail and tool, with the drift warning."""
    series, verdicts = dashboard.standoffs(store(), access.zone(store(), actor(), zone_id))
    shown = [asdict(each) | {"drift": drift.drift(each.standoffs_mm, each.window_mm)} for each in series]
    return {"series": shown, "verdicts": verdicts, "drift_rule": drift.RULE}


@route("GET", "/zones/<zone_id>/history", query=AuthorFilterSchema, answer=HistoryEntry, paged=True)
def list_history(zone_id: str) -> Reply:
    """Who did what in a zone, newest first."""
    return listing(dashboard.history_of(store(), actor(), zone_id, paging(), by=request.args.get("by", "")))


@route("GET", "/projects/<project_id>/dashboard", answer=Dashboard)
def get_dashboard(project_id: str) -> Reply:
    """The count of zones in each status, and the ids of those whose calculation would differ today."""
    recomputed = [zone["id"] for zone in recomputing.zones(store(), actor(), project_id)]
    doubtful = [zone["id"] for zone in releases.doubtful(store(), actor(), project_id)]
    counts = dashboard.by_status(store(), actor(), project_id)
    return {"zones": counts, "recomputed": recomputed, "doubtful_releases": doubtful}


@route("GET", "/projects/<project_id>/waiting", answer=Task, paged=True)
def list_waiting(project_id: str) -> Reply:
    """What waits for you, oldest first."""
    return listing(dashboard.waiting(store(), actor(), project_id, paging()))


@route("GET", "/projects/<project_id>/exposed", answer=ZoneSummary, paged=True)
def list_exposed(project_id: str) -> Reply:
    """Zones that must be covered within two weeks, or should have been."""
    return listing(dashboard.exposed(store(), actor(), project_id, paging()), views.zone_summary)
