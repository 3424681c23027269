"""The exposure clock: how long fasteners may stay in the weather (Guide §3.5.1.2.4)."""

import re
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from fieldqa.engine.catalogue import connections
from fieldqa.engine.design import stored
from fieldqa.engine.design.model import DeckDesign
from fieldqa.records.designs import as_built
from fieldqa.records.project import rules
from fieldqa.records.project.rules import Rules
from fieldqa.records.storage.rows import PROJECTS, Project, Waiver, Zone
from fieldqa.records.storage.store import Store, now

WARNING = timedelta(days=14)


def local_day(project: Project, stamp: str | None = None) -> date:
    """Return the date on site at the given time, or today's if there is none."""
    moment = datetime.fromisoformat(stamp or now())
    return moment.astimezone(ZoneInfo(project["time_zone"])).date()


def _kind(product: str) -> str | None:
    """Return a product's kind from the catalogue, or guess "screw" or "nail" from its name if it is not there."""
    known = connections.fasteners().get(product) or connections.sidelaps().get(product)
    if known:
        return known.kind
    found = re.search("screw|nail|pin", product.lower())
    if found is None:
        return None
    return found[0].replace("pin", "nail")


def days_allowed(store: Store, zone: Zone, own: Rules | None = None) -> int | None:
    """Return how many days the zone may stay uncovered, or None if it has no screws or nails.

    The shortest limit for any product in any of its revisions applies, because earlier work stays on the roof.
    """
    products = set()
    for row in store.each("SELECT design FROM revisions WHERE zone_id = ?", zone["id"], as_stored=True):
        design = stored.from_text(row["design"])
        products |= {support.frame_fastener for support in design.supports}
        if isinstance(design, DeckDesign):
            products.add(design.sidelap)
    for each in as_built.accepted(store, zone):
        patch = each.difference.patch
        products |= {support["frame_fastener"] for support in patch.get("supports", ())}
        products.add(patch.get("sidelap", ""))
    own = own or rules.of_zone(store, zone)
    limits: list[int] = []
    for product in products:
        kind = _kind(product)
        if kind in ("screw", "nail"):
            limits.append(own.values[f"{kind}_days"])
    return min(limits, default=None)


def cover_by(store: Store, zone: Zone, own: Rules | None = None) -> str | None:
    """Return the last day on which the zone may be uncovered. It is None before fastening and after covering."""
    if not zone["fastened_on"] or zone["covered_on"]:
        return None
    days = days_allowed(store, zone, own)
    if not days:
        return None
    last_day = date.fromisoformat(zone["fastened_on"]) + timedelta(days=days)
    return last_day.isoformat()


def missed_day(store: Store, zone: Zone) -> str | None:
    """Return the cover-by date if the zone is still open after it or was covered after it, and otherwise None."""
    last_day = cover_by(store, {**zone, "covered_on": None})
    if last_day is None:
        return None
    open_until = zone["covered_on"]
    if not open_until:
        project = store.get(PROJECTS, zone["project_id"])
        open_until = local_day(project).isoformat()
    return last_day if open_until > last_day else None


def waiver(store: Store, zone: Zone, last_day: str) -> Waiver | None:
    given: Waiver | None = store.one("SELECT * FROM waivers WHERE zone_id = ? AND subject = ?", zone["id"], last_day)
    return given


def days_left(project: Project, zone: Zone) -> int | None:
    if not zone["cover_by"]:
        return None
    remaining = date.fromisoformat(zone["cover_by"]) - local_day(project)
    return remaining.days


def warning_until(project: Project) -> str:
    """Return the latest cover-by date for which a zone gets a warning today."""
    return (local_day(project) + WARNING).isoformat()
