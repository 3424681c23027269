"""What a project and a zone look like today: zones by status, what waits for whom, and stand-off by tool."""

from collections import Counter
from dataclasses import dataclass

from fieldqa.engine.catalogue import selection
from fieldqa.engine.install.standoff import Reading
from fieldqa.engine.text import say
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import Actor
from fieldqa.records.designs import substitutions
from fieldqa.records.field import inspections, questions
from fieldqa.records.findings import wording
from fieldqa.records.release import exposure, status
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import FINDINGS, Zone
from fieldqa.records.storage.statuses import FINDING_OPEN, FINDING_REPAIR_REPORTED, REQUEST_PENDING, ZONE_READY
from fieldqa.records.storage.store import IN_USE, Store

TASKS = {
    "draft": say("Approve the draft"),
    "substitution": say("Decide the substitution"),
    "question": say("Answer the question"),
    "finding": say("Review the finding"),
    "sample": say("Too many fasteners failed: decide"),
    "recheck": say("Re-check the repair"),
    "release": say("Release the zone"),
}
_FINDINGS = """SELECT '{task}' AS task, id, zone_id, description AS words, at FROM findings
    WHERE project_id = ?1 AND {condition}"""
WAITING = {
    "engineer": (
        """SELECT 'draft' AS task, zones.id, zone_id, NULL AS words, drafts.at FROM zones
           JOIN drafts ON drafts.id = draft_id WHERE zones.project_id = ?1 AND draft_id IS NOT NULL""",
        f"""SELECT 'substitution' AS task, id, zone_id, reason AS words, at FROM substitutions
           WHERE project_id = ?1 AND {REQUEST_PENDING} AND {substitutions.FIRST_OF_ITS_KIND}""",
        f"""SELECT 'question' AS task, id, zone_id, text AS words, at FROM questions
           WHERE project_id = ?1 AND answer IS NULL AND {questions.FIRST_OF_ITS_KIND}""",
        _FINDINGS.format(task="finding", condition=FINDING_OPEN),
        """SELECT 'sample' AS task, id, id AS zone_id, NULL AS words, referred_at AS at FROM zones
           WHERE project_id = ?1 AND referred_at IS NOT NULL""",
    ),
    "inspector": (
        _FINDINGS.format(task="recheck", condition=FINDING_REPAIR_REPORTED),
        f"""SELECT 'release' AS task, id, id AS zone_id, NULL AS words, status_at AS at FROM zones
           WHERE project_id = ?1 AND {ZONE_READY}""",
    ),
}
MOST_CHARTED = 2000


def by_status(store: Store, actor: Actor, project_id: str) -> dict[str, int]:
    access.project(store, actor, project_id)
    counts = dict(
        store.connection.execute(
            "SELECT status, count(*) FROM zones WHERE project_id = ? GROUP BY status", (project_id,)
        )
    )
    return {name: counts.get(name, 0) for name in status.STATUSES if name != "void"}


def _in_use(queries: tuple[str, ...]) -> str:
    return f"SELECT * FROM ({' UNION ALL '.join(queries)}) WHERE {IN_USE}"


def waiting(store: Store, actor: Actor, project_id: str, paging: Paging = FIRST) -> Page:
    """Return a page of the tasks that wait for this person, oldest first."""
    access.project(store, actor, project_id)
    queries = WAITING.get(access.role(store, actor, project_id) or "")
    if not queries:
        return Page([], paging.number, more=False)
    found = page(store, paging, f"{_in_use(queries)} ORDER BY 5, 2", project_id)
    for task in found.items:
        task["zone_name"] = store.value("SELECT name FROM zones WHERE id = ?", task["zone_id"])
        if task["task"] in ("finding", "recheck"):
            task["words"] = wording.title(store.get(FINDINGS, task["id"]))
    return found


def waiting_count(store: Store, project_id: str, role: str | None) -> int:
    """Count the tasks that wait for a role. The count is for a badge, so it stops at 100."""
    queries = WAITING.get(role or "")
    count: int = store.value(f"SELECT count(*) FROM ({_in_use(queries)} LIMIT 100)", project_id) if queries else 0
    return count


def exposed(store: Store, actor: Actor, project_id: str, paging: Paging = FIRST) -> Page:
    """Return the zones whose exposure clock has two weeks or less to run, the most urgent first."""
    project = access.project(store, actor, project_id)
    return page(
        store,
        paging,
        "SELECT * FROM zones WHERE project_id = ? AND cover_by <= ? ORDER BY cover_by",
        project_id,
        exposure.warning_until(project),
    )


@dataclass(frozen=True)
class Series:
    """One nail and tool's stand-offs, oldest first."""

    fastener: str
    tool: str | None
    window_mm: tuple[float, float]
    standoffs_mm: list[float]


def standoffs(store: Store, zone: Zone, most: int | None = MOST_CHARTED) -> tuple[list[Series], Counter[str]]:
    """Return the series of about `most` of the zone's latest readings, and the count of each verdict among them."""
    accepted = inspections.accepted_readings(store, zone["id"])
    sql = (
        "SELECT id, readings FROM inspections WHERE zone_id = ? AND +corrected_by IS NULL ORDER BY made_at DESC, "
        "rowid DESC"
    )
    latest: list[Reading] = []
    for inspection in store.each(sql, zone["id"]):
        latest += reversed(inspections.standing(inspection, accepted))
        if most and len(latest) >= most:
            break
    grouped: dict[tuple[str, str | None], list[float]] = {}
    for reading in reversed(latest):
        if reading["standoff_mm"] is not None:
            values = grouped.setdefault((reading["fastener"], reading.get("tool")), [])
            values += [
                reading["standoff_mm"],
                *([reading["second_standoff_mm"]] if "second_standoff_mm" in reading else []),
            ]
    series = [
        Series(fastener, tool, (float(window[0]), float(window[1])), values)
        for (fastener, tool), values in grouped.items()
        if (window := selection.window_mm(fastener))
    ]
    return series, Counter(reading["verdict"] for reading in latest)


def history_of(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST, *, by: str = "") -> Page:
    access.zone(store, actor, zone_id)
    sql = (
        "SELECT * FROM history WHERE zone_id = ? AND action IS NOT NULL AND instr(lower(by_name), lower(?)) ORDER "
        "BY seq DESC"
    )
    return page(store, paging, sql, zone_id, by)
