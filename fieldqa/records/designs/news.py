"""News for the crew: a zone's revisions, the decisions on its work, and its questions with their answers."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal

from fieldqa.records.designs import revisions
from fieldqa.records.pictures import photos
from fieldqa.records.storage.paging import Page, Paging, page
from fieldqa.records.storage.rows import FINDING_EVENTS, FINDINGS, QUESTIONS, RELEASES, Row, Zone
from fieldqa.records.storage.statuses import EVENT_ACCEPTED, FINDING_ACCEPTED
from fieldqa.records.storage.store import Store

Kind = Literal["release", "decision", "revision", "answer", "acceptance", "question", "request"]

_REQUESTS = "FROM substitutions LEFT JOIN decisions USING (id) WHERE substitutions.zone_id = ?1"
# A request that was sent several times is one item.
_ONCE = "GROUP BY request_hash, status, decisions.revision, comment"
# Each kind's items, as the id of a row and the time at which it became news.
SOURCES: dict[Kind, str] = {
    "release": """SELECT id, withdrawn_at AS at FROM releases
        WHERE id = (SELECT id FROM releases WHERE zone_id = ?1 ORDER BY at DESC, rowid DESC LIMIT 1)
        AND withdrawn_at IS NOT NULL""",
    # An approval that made a revision is told with that revision.
    "decision": f"""SELECT min(id) AS id, decisions.at {_REQUESTS}
        AND decisions.by_id IS NOT NULL AND new_revision IS NULL {_ONCE}""",
    "revision": "SELECT id, at FROM revisions WHERE zone_id = ?1 AND number > 1",
    "answer": """SELECT min(id) AS id, answered_at AS at FROM questions
        WHERE zone_id = ?1 AND answer IS NOT NULL GROUP BY request_hash, answered_at""",
    "acceptance": f"""SELECT finding_events.id, finding_events.at
        FROM findings JOIN finding_events ON finding_id = findings.id
        WHERE findings.zone_id = ?1 AND {FINDING_ACCEPTED} AND finding_events.{EVENT_ACCEPTED}""",
    "question": "SELECT id, min(at) AS at FROM questions WHERE zone_id = ?1 AND answer IS NULL GROUP BY request_hash",
    "request": f"SELECT id, min(substitutions.at) AS at {_REQUESTS} AND decisions.by_id IS NULL {_ONCE}",
}
# How many items a card holds. Those that come in numbers are counted apart, so that they cannot push out an answer.
ON_A_CARD: dict[tuple[Kind, ...], int] = {
    ("release", "decision", "revision", "answer"): 40,
    ("acceptance",): 10,
    ("question", "request"): 10,
}
WORST_FIRST: tuple[str, ...] = (
    "release",
    "rejected",
    "revision",
    "answer",
    "approved",
    "withdrawn",
    "acceptance",
    "overtaken",
    "question",
    "request",
)


@dataclass(frozen=True)
class Item:
    kind: Kind
    id: str
    at: str
    # The records that it tells of, by name.
    about: Row = field(default_factory=dict)

    @property
    def key(self) -> str:
        """Return the name under which a phone remembers having seen it."""
        return f"{self.kind}-{self.id[:8]}"

    @property
    def subject(self) -> str:
        """Return its kind, or for a decision the outcome, unless a later record has overtaken it."""
        if self.about.get("overtaken"):
            return "overtaken"
        if self.kind == "decision":
            outcome: str = self.about["request"]["status"]
            return outcome
        return self.kind


def _request(store: Store, request_id: str) -> Row:
    sql = """SELECT id, reason, place, status, substitutions.by_name, substitutions.revision, substitutions.design,
                    substitutions.changes, decisions.revision AS decided_on,
                    decisions.by_name AS decided_by, comment, override
             FROM substitutions LEFT JOIN decisions USING (id) WHERE id = ?"""
    found: Row = store.all(sql, request_id)[0]
    return found


def _about_a_revision(store: Store, zone: Zone, revision_id: str) -> Row:
    number = store.value("SELECT number FROM revisions WHERE id = ?", revision_id)
    # The zone was read first, and may since have gained this revision.
    known: Zone = {**zone, "revision": number}
    revision = revisions.get(store, known, number)
    request = None
    if revision["substitution_id"]:
        request = _request(store, revision["substitution_id"])
    return {"revision": revision, "previous": revisions.get(store, known, number - 1), "request": request}


def _about(store: Store, zone: Zone, kind: Kind, record_id: str) -> Row:
    if kind == "release":
        return {"release": store.get(RELEASES, record_id)}
    if kind == "revision":
        return _about_a_revision(store, zone, record_id)
    if kind in ("answer", "question"):
        return {"question": store.get(QUESTIONS, record_id), "photos": photos.of_record(store, record_id)}
    if kind == "acceptance":
        event = store.get(FINDING_EVENTS, record_id)
        finding = store.get(FINDINGS, event["finding_id"])
        corrected_by = store.value("SELECT corrected_by FROM inspections WHERE id = ?", finding["inspection_id"])
        return {"event": event, "finding": finding, "overtaken": corrected_by is not None}
    request = _request(store, record_id)
    return {"request": request, "overtaken": _was_granted_since(store, zone, request)}


def _was_granted_since(store: Store, zone: Zone, request: Row) -> bool:
    """Return whether a request was closed without its change, and the design in force has that change all the same."""
    if request["status"] not in ("rejected", "withdrawn") or request["revision"] == zone["revision"]:
        return False
    in_force = revisions.current(store, zone)["design"]
    return all(in_force.get(key) == request["design"].get(key) for key in request["changes"])


def _newest(store: Store, zone: Zone, kinds: Sequence[Kind], paging: Paging) -> Page:
    selects = [f"SELECT '{kind}' AS kind, id, at FROM ({SOURCES[kind]})" for kind in kinds]
    found = page(store, paging, f"{' UNION ALL '.join(selects)} ORDER BY at DESC, id", zone["id"])
    items = [Item(**row, about=_about(store, zone, row["kind"], row["id"])) for row in found.items]
    return Page(items, found.number, found.more)


def for_a_card(store: Store, zone: Zone) -> Page:
    """Return the latest news, the worst first and then the newest. The caller has checked access."""
    pages = [_newest(store, zone, kinds, Paging(size=most)) for kinds, most in ON_A_CARD.items()]
    items = [item for each in pages for item in each.items]
    items.sort(key=lambda item: item.at, reverse=True)
    items.sort(key=lambda item: WORST_FIRST.index(item.subject))
    return Page(items, 1, more=any(each.more for each in pages))


def in_zone(store: Store, zone: Zone, paging: Paging) -> Page:
    """Return all the news that a zone has had, the newest first. The caller has checked access."""
    return _newest(store, zone, tuple(SOURCES), paging)
