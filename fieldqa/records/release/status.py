"""A zone's status, which follows from its records and is kept on the zone so that lists stay fast."""

from fieldqa.engine.text import say
from fieldqa.records.accounts.access import Actor
from fieldqa.records.project import rules
from fieldqa.records.release import exposure, requirements, sampling
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import PROJECTS, RELEASES, ZONES, Project, Row, Zone, ZoneStatus
from fieldqa.records.storage.store import Store, now

STATUSES: dict[ZoneStatus, str] = {
    "draft": say("Draft"),
    "approved": say("Not inspected"),
    "in_progress": say("Being inspected"),
    "findings": say("Open findings"),
    "ready": say("Ready to release"),
    "on_hold": say("Release on hold"),
    "released": say("Released"),
    "covered": say("Covered"),
    "void": say("Voided"),
}


def _status(store: Store, zone: Zone) -> ZoneStatus:
    if zone["voided_at"]:
        return "void"
    if not zone["revision"]:
        return "draft"
    if zone["release_id"] and zone["covered_on"]:
        return "covered"
    if zone["release_id"] and requirements.pending_requests(store, zone):
        return "on_hold"
    if zone["release_id"]:
        return "released"
    if requirements.unsettled_findings(store, zone):
        return "findings"
    if not store.value("SELECT 1 FROM inspections WHERE zone_id = ? LIMIT 1", zone["id"]):
        return "approved"
    if any(requirements.blockers(store, zone)):
        return "in_progress"
    return "ready"


def is_released(zone: Zone) -> bool:
    """Return whether the zone has a release that no pending substitution has put on hold."""
    return zone["status"] in ("released", "covered")


def released_under_earlier_rules(store: Store, zone: Zone) -> bool:
    return bool(store.value("SELECT 1 FROM releases WHERE id = ? AND samples IS NULL", zone["release_id"]))


def _reason_to_withdraw(store: Store, zone: Zone) -> str | None:
    if not zone["release_id"]:
        return None
    # A release that was given under earlier rules stands, whatever today's rules make of its sample.
    if released_under_earlier_rules(store, zone) and not requirements.unsettled_findings(store, zone):
        return None
    return next(requirements.undoing_a_release(store, zone), None)


def refresh(store: Store, actor: Actor, zone_id: str, project: Project | None = None) -> Zone:
    """Work out the zone's status and cover-by date again, store them, and return the zone.

    Call this after every write that can change either. It also withdraws a release that no longer holds.
    """
    zone = store.get(ZONES, zone_id)
    if reason := _reason_to_withdraw(store, zone):
        withdraw_release(store, actor, zone_id, reason)
        zone = store.get(ZONES, zone_id)
    derived: Row = {"status": _status(store, zone), "cover_by": None, "referred_at": None}
    if not zone["voided_at"]:
        own = rules.of(project) if project else rules.of_zone(store, zone)
        derived["cover_by"] = exposure.cover_by(store, zone, own)
        if not zone["release_id"] and sampling.is_held(store, zone, own):
            derived["referred_at"] = zone["referred_at"] or now()
    is_unchanged = derived.items() <= zone.items()
    if is_unchanged:
        return zone
    if derived["status"] != zone["status"]:
        derived["status_at"] = now()
    return history.change(store, actor, ZONES, zone_id, derived, None)


def withdraw_release(store: Store, actor: Actor, zone_id: str, reason: str) -> None:
    """Withdraw the zone's release, if it has one."""
    if release_id := store.value("SELECT release_id FROM zones WHERE id = ?", zone_id):
        withdrawal = {"withdrawn_at": now(), "withdrawn_by": actor.name, "withdrawn_reason": reason}
        history.change(
            store, actor, RELEASES, release_id, withdrawal, say("Release withdrawn: {reason}", reason=reason)
        )
        history.change(store, actor, ZONES, zone_id, {"release_id": None}, None)


def start_clock(store: Store, actor: Actor, zone: Zone, made_at: str, project: Project | None = None) -> bool:
    """Set the day that fastening began to this record's day, unless it is already as early. Return whether it moved."""
    project = project or store.get(PROJECTS, zone["project_id"])
    day = exposure.local_day(project, made_at).isoformat()
    if zone["fastened_on"] and zone["fastened_on"] <= day:
        return False
    history.change(store, actor, ZONES, zone["id"], {"fastened_on": day}, None)
    return True
