"""What the installer's card holds: the approved revision and nothing of a draft."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fieldqa.engine import design_of
from fieldqa.engine.design.model import Design
from fieldqa.engine.install.guidance import Guide
from fieldqa.engine.install.quantities import Item
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD, Actor
from fieldqa.records.designs import as_built, revisions, stops, substitutions
from fieldqa.records.designs.as_built import Accepted
from fieldqa.records.designs.stops import Stop
from fieldqa.records.field import questions, test_fastenings, trials
from fieldqa.records.findings import findings, latest
from fieldqa.records.project import orders, rules
from fieldqa.records.storage.paging import Page, Paging
from fieldqa.records.storage.rows import PROJECTS, Project, Question, Revision, Row, Zone
from fieldqa.records.storage.statuses import FINDING_OPEN, FINDING_REPAIR_REPORTED
from fieldqa.records.storage.store import Store

RECENT = Paging(size=10)
REPAIR_LIST = Paging(size=50)
WHAT_IT_HAS = f"""SELECT count(*) FILTER (WHERE {FINDING_OPEN}) AS open,
        count(*) FILTER (WHERE {FINDING_REPAIR_REPORTED}) AS repair_reported,
        EXISTS (SELECT 1 FROM substitutions WHERE zone_id = ?1) AS requests,
        EXISTS (SELECT 1 FROM questions WHERE zone_id = ?1) AS questions
    FROM findings WHERE zone_id = ?1"""


@dataclass(frozen=True)
class Card:
    revision: Revision
    previous: Revision | None
    guide: Guide
    requests: list[Row]
    order: list[Item]
    findings: Page
    exceptions: Sequence[Accepted] = ()
    stops: Sequence[Stop] = ()
    questions: Sequence[Question] = ()
    # How many findings are open, and how many wait for their re-check.
    unsettled: Mapping[str, int] = field(default_factory=dict)


def guide(store: Store, zone: Zone, revision: Revision) -> Guide:
    return _guide(store, store.get(PROJECTS, zone["project_id"]), zone, design_of(revision))


def _guide(store: Store, project: Project, zone: Zone, design: Design) -> Guide:
    proven = test_fastenings.proven(store, project["id"], zone["id"])
    return Guide(design, tuple(proven), tuple(rules.of(project).chart), tuple(trials.of_zone(store, zone["id"])))


def open_findings(store: Store, actor: Actor, zone_id: str) -> Page:
    return _open_findings(store, access.zone(store, actor, zone_id, READ_CARD))


def _open_findings(store: Store, zone: Zone) -> Page:
    found = findings.in_zone(store, zone["id"], Paging(size=20), status="unsettled")
    for index, stored in enumerate(found.items):
        finding = found.items[index] = latest.as_last_found(store, stored)
        finding["photo"] = next((each for each in findings.photos_of(store, finding) if each["preview_hash"]), None)
    return found


def of_zone(store: Store, actor: Actor, zone_id: str) -> Card | None:
    """Return the zone's card, or None while no design is approved."""
    zone = access.zone(store, actor, zone_id, READ_CARD)
    return read(store, store.get(PROJECTS, zone["project_id"]), zone)


def read(store: Store, project: Project, zone: Zone) -> Card | None:
    """Return the zone's card. The caller must have checked access.

    Most zones have little to show, so one query first finds out which lists are empty.
    """
    revision = revisions.find(store, zone, zone["revision"])
    if revision is None:
        return None
    design, (has,) = design_of(revision), store.all(WHAT_IT_HAS, zone["id"])
    built = as_built.AsBuilt(design, as_built.accepted(store, zone))
    revision = built.for_the_crew(revision)
    unsettled = {key: has[key] for key in ("open", "repair_reported")}
    known = _guide(store, project, zone, design)
    requests, asked, faults = [], [], Page([], 1, more=False)
    if has["requests"]:
        requests = substitutions.in_zone(store, zone["id"], RECENT).items
    if has["questions"]:
        asked = questions.in_zone(store, zone["id"], RECENT).items
    if any(unsettled.values()):
        faults = _open_findings(store, zone)
    return Card(
        revision=revision,
        previous=revisions.find(store, zone, revision["number"] - 1),
        guide=known,
        requests=requests,
        order=orders.of_design(zone, revision),
        findings=faults,
        exceptions=built.exceptions,
        stops=stops.of_zone(store, zone, design, known),
        questions=asked,
        unsettled=unsettled,
    )


def open_finding_ids(store: Store, zone: Zone) -> list[str]:
    """Return the ids of the open findings that the crew's list of repairs shows."""
    sql = f"SELECT id FROM findings WHERE zone_id = ? AND {FINDING_OPEN} ORDER BY number LIMIT ?"
    return [row["id"] for row in store.each(sql, zone["id"], REPAIR_LIST.size)]
