"""Approved revisions keep their stored result. This finds those that today's tables and equations would change."""

import math
from functools import lru_cache

from fieldqa.engine import Invalid, check, design_of
from fieldqa.engine.result import Result
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import Actor
from fieldqa.records.storage.rows import Revision, Row
from fieldqa.records.storage.store import Store


def _today(revision: Revision) -> Result:
    try:
        return check(design_of(revision), working=False)
    except Invalid as error:
        return Result(status="not_covered", reasons=tuple(error.fields.values()))


def differing(revision: Revision) -> Row | None:
    """Today's result, if a capacity is not the stored one or a pass is no longer a pass."""
    stored, today = revision["result"], _today(revision)
    then: list[tuple[str, float]] = [(each["name"], each["capacity"] or 0) for each in stored["checks"]]
    now = [(each.name, each.capacity or 0) for each in today.checks]
    same = len(then) == len(now) and all(
        old[0] == new[0] and math.isclose(old[1], new[1], rel_tol=1e-6) for old, new in zip(then, now, strict=True)
    )
    return today.as_json() if (then and not same) or (stored["status"] == "pass" != today.status) else None


@lru_cache(maxsize=256)
def _at_first_look(store: Store, project_id: str) -> tuple[tuple[str, int], ...]:
    """Once for each run of the server: what it approves itself cannot differ."""
    sql = """SELECT zone_id, number, design, result FROM zones
             JOIN revisions ON zone_id = zones.id AND number = revision WHERE zones.project_id = ? ORDER BY sort_name"""
    return tuple((row["zone_id"], row["number"]) for row in store.each(sql, project_id) if differing(row))


def zones(store: Store, actor: Actor, project_id: str) -> list[Row]:
    access.project(store, actor, project_id)
    sql = "SELECT id, name FROM zones WHERE id = ? AND revision = ? AND voided_at IS NULL"
    return [zone for found in _at_first_look(store, project_id) for zone in store.all(sql, *found)]
