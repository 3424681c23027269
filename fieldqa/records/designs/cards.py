"""What the installer's card holds: the approved revision and nothing of a draft."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fieldqa.engine import design_of
from fieldqa.engine.install.guidance import Guide
from fieldqa.engine.install.quantities import Item
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import READ_CARD, Actor
from fieldqa.records.designs import as_built, revisions, stops, substitutions
from fieldqa.records.designs.as_built import Accepted
from fieldqa.records.designs.stops import Stop
from fieldqa.records.field import questions, test_fastenings
from fieldqa.records.findings import findings
from fieldqa.records.project import orders, rules
from fieldqa.records.storage.paging import Page, Paging
from fieldqa.records.storage.rows import Question, Revision, Row, Zone
from fieldqa.records.storage.store import Store

UNSETTLED = """SELECT count(*) FILTER (WHERE status = 'open') AS open, count(nullif(status, 'open')) AS repair_reported
               FROM findings WHERE zone_id = ? AND status IN ('open', 'repair_reported')"""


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
    return Guide(
        design_of(revision),
        test_fastenings.proven(store, zone["project_id"], zone["id"]),
        rules.of_zone(store, zone).chart,
    )


def open_findings(store: Store, actor: Actor, zone_id: str) -> Page:
    found = findings.of_zone(store, actor, zone_id, Paging(size=20), status="unsettled")
    for finding in found.items:
        finding["photo"] = next((each for each in findings.photos_of(store, finding) if each["preview_hash"]), None)
    return found


def of_zone(store: Store, actor: Actor, zone_id: str) -> Card | None:
    """None while no design is approved."""
    zone = access.zone(store, actor, zone_id, READ_CARD)
    revision = revisions.find(store, zone, zone["revision"])
    if revision is None:
        return None
    revision = as_built.for_the_crew(store, zone, revision)
    return Card(
        revision,
        revisions.find(store, zone, revision["number"] - 1),
        guide(store, zone, revision),
        substitutions.of_zone(store, actor, zone_id, Paging(size=10)).items,
        orders.of_design(zone, revision),
        open_findings(store, actor, zone_id),
        as_built.AsBuilt(design_of(revision), as_built.accepted(store, zone)).exceptions,
        stops.of_zone(store, zone, design_of(revision)),
        questions.of_zone(store, actor, zone_id, Paging(size=10)).items,
        store.all(UNSETTLED, zone_id)[0],
    )
