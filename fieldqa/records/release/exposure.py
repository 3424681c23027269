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
    """The date on site, today unless a time is given."""
    return datetime.fromisoformat(stamp or now()).astimezone(ZoneInfo(project["time_zone"])).date()


def _kind(product: str) -> str | None:
    known = connections.fasteners().get(product) or connections.sidelaps().get(product)
    if known:
        return known.kind
    found = re.search("screw|nail|pin", product.lower())
    return found[0].replace("pin", "nail") if found else None


def days_allowed(store: Store, zone: Zone, own: Rules | None = None) -> int | None:
    """The shortest for anything in any of the zone's revisions, since earlier work stays on the roof."""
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
    limits = (own or rules.of_zone(store, zone)).values
    return min((limits[f"{kind}_days"] for kind in map(_kind, products) if kind in ("screw", "nail")), default=None)


def cover_by(store: Store, zone: Zone, own: Rules | None = None) -> str | None:
    """The last day uncovered. None before fastening and after covering."""
    if not zone["fastened_on"] or zone["covered_on"] or not (days := days_allowed(store, zone, own)):
        return None
    return (date.fromisoformat(zone["fastened_on"]) + timedelta(days=days)).isoformat()


def missed_day(store: Store, zone: Zone) -> str | None:
    """The cover-by date, if the zone is still open after it or was covered after it."""
    last_day = cover_by(store, {**zone, "covered_on": None})
    open_until = zone["covered_on"] or local_day(store.get(PROJECTS, zone["project_id"])).isoformat()
    return last_day if last_day and open_until > last_day else None


def waiver(store: Store, zone: Zone, last_day: str) -> Waiver | None:
    given: Waiver | None = store.one("SELECT * FROM waivers WHERE zone_id = ? AND subject = ?", zone["id"], last_day)
    return given


def days_left(project: Project, zone: Zone) -> int | None:
    return (date.fromisoformat(zone["cover_by"]) - local_day(project)).days if zone["cover_by"] else None


def warning_until(project: Project) -> str:
    """Zones to be covered by this day or earlier get a warning."""
    return (local_day(project) + WARNING).isoformat()
