"""A zone's status, which follows from its records and is kept on the zone so that lists stay fast."""

from fieldqa.engine.text import say
from fieldqa.records import history
from fieldqa.records.access import Actor
from fieldqa.records.store import Row, Store

STATUSES = {"draft": say("Draft"), "approved": say("Approved")}


def refresh(store: Store, actor: Actor, zone_id: str) -> Row:
    """Call after every write that can change it. Returns the zone."""
    zone = store.get("zones", zone_id)
    return history.change(store, actor, "zones", zone_id, {"status": "approved" if zone["revision"] else "draft"}, None)
