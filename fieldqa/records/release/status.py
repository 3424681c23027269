"""A zone's status, which follows from its records and is kept on the zone so that lists stay fast."""

from fieldqa.engine.text import say
from fieldqa.records.accounts.access import Actor
from fieldqa.records.release import exposure, requirements
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import PROJECTS, RELEASES, ZONES, Zone, ZoneStatus
from fieldqa.records.storage.store import Store, now

STATUSES: dict[ZoneStatus, str] = {
    "draft": say("Draft"),
    "approved": say("Not inspected"),
    "in_progress": say("Being inspected"),
    "findings": say("Open findings"),
    "ready": say("Ready to release"),
    "released": say("Released"),
    "covered": say("Covered"),
}


def _status(store: Store, zone: Zone) -> ZoneStatus:
    if not zone["revision"]:
        return "draft"
    if zone["release_id"]:
        return "covered" if zone["covered_on"] else "released"
    if requirements.unsettled_findings(store, zone):
        return "findings"
    if not store.value("SELECT 1 FROM inspections WHERE zone_id = ? LIMIT 1", zone["id"]):
        return "approved"
    return "in_progress" if any(requirements.blockers(store, zone)) else "ready"


def refresh(store: Store, actor: Actor, zone_id: str) -> Zone:
    """Call after every write that can change the status or the exposure clock. Returns the zone."""
    zone = store.get(ZONES, zone_id)
    if zone["release_id"] and (reason := next(requirements.undoing_a_release(store, zone), None)):
        withdraw_release(store, actor, zone_id, reason)
        zone = store.get(ZONES, zone_id)
    derived = {"status": _status(store, zone), "cover_by": exposure.cover_by(store, zone)}
    if derived.items() <= zone.items():
        return zone
    return history.change(
        store,
        actor,
        ZONES,
        zone_id,
        derived | ({"status_at": now()} if derived["status"] != zone["status"] else {}),
        None,
    )


def withdraw_release(store: Store, actor: Actor, zone_id: str, reason: str) -> None:
    """Does nothing if the zone is not released."""
    if release_id := store.value("SELECT release_id FROM zones WHERE id = ?", zone_id):
        withdrawal = {"withdrawn_at": now(), "withdrawn_by": actor.name, "withdrawn_reason": reason}
        history.change(
            store, actor, RELEASES, release_id, withdrawal, say("Release withdrawn: {reason}", reason=reason)
        )
        history.change(store, actor, ZONES, zone_id, {"release_id": None}, None)


def start_clock(store: Store, actor: Actor, zone: Zone, made_at: str) -> None:
    """Fastening began no later than the first record of it."""
    day = exposure.local_day(store.get(PROJECTS, zone["project_id"]), made_at).isoformat()
    if not zone["fastened_on"] or day < zone["fastened_on"]:
        history.change(store, actor, ZONES, zone["id"], {"fastened_on": day}, None)
