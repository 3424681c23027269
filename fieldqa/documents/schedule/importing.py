"""A schedule against a project: what it would change, and storing it, all or nothing, as drafts."""

import hashlib
import json
from typing import NamedTuple

from fieldqa.documents.schedule.reading import Schedule, Zone
from fieldqa.engine import Invalid, check, dump_design
from fieldqa.engine.design import rating
from fieldqa.engine.design.stored import restore
from fieldqa.engine.result import Result
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.designs import zones
from fieldqa.records.errors import Conflict
from fieldqa.records.storage import rows
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store


class Outcome(NamedTuple):
    zone: Zone
    # `new`, `changed`, `unchanged` or `unreadable`.
    effect: str
    design: Row | None = None
    result: Result | None = None
    existing: rows.Zone | None = None
    before: Row | None = None


def preview(store: Store, actor: Actor, project_id: str, schedule: Schedule) -> list[Outcome]:
    access.project(store, actor, project_id, DESIGN)
    return [_outcome(store, project_id, zone) for zone in schedule.zones]


def _outcome(store: Store, project_id: str, zone: Zone) -> Outcome:
    existing = zones.named(store, project_id, zone.name)
    if existing and zone.design and zone.design.kind != existing["kind"]:
        zone.errors.append(f"Row {zone.rows[0]}: the project's zone of this name is a {existing['kind']} zone.")
    if zone.design is None or zone.errors:
        return Outcome(zone, "unreadable")
    if existing is None:
        return Outcome(zone, "new", dump_design(zone.design), check(zone.design, working=False))
    before = zones.working_design(store, existing)
    revised = rating.carried(restore(before), zone.design)
    design, result = dump_design(revised), check(revised, working=False)
    same = before == design and zone.details.items() <= existing.items()
    return Outcome(zone, "unchanged" if same else "changed", design, result, existing, before)


def digest(outcomes: list[Outcome]) -> str:
    """Names a preview, so that only what was shown can be confirmed."""
    shown = [(each.zone.name, each.zone.details, each.design, each.before) for each in outcomes]
    return hashlib.sha256(json.dumps(shown, sort_keys=True).encode()).hexdigest()


def confirm(store: Store, actor: Actor, project_id: str, schedule: Schedule, previewed: str | None) -> list[Outcome]:
    with store.writing():
        outcomes = preview(store, actor, project_id, schedule)
        if schedule.faults:
            raise Invalid({"file": f"Nothing was imported. {' '.join(schedule.faults[:20])}"})
        if previewed not in (None, digest(outcomes)) and any(each.effect != "unchanged" for each in outcomes):
            raise Conflict("This is no longer what the preview showed. Look at it again, then confirm.")
        for each in outcomes:
            values = {"design": each.design, **each.zone.details}
            if each.effect == "new":
                zones.create(store, actor, project_id, values | {"name": each.zone.name})
            elif each.effect == "changed" and each.existing:
                zones.update(store, actor, each.existing["id"], values)
        return outcomes
