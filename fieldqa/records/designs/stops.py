"""What has stopped work in a zone. Each stays until the engineer has answered it."""

from typing import NamedTuple

from fieldqa.engine.catalogue import selection
from fieldqa.engine.design.model import Design
from fieldqa.engine.design.stored import restore
from fieldqa.records.storage.rows import Zone
from fieldqa.records.storage.store import Store

REQUESTS = """SELECT id, design FROM substitutions WHERE zone_id = ? AND status = 'pending'
              GROUP BY request_hash ORDER BY at LIMIT 20"""
# A shot after which no setting was left, until one passes, the zone is revised or a later question is answered.
DEAD_ENDS = """SELECT DISTINCT fastener, flange_in FROM test_fastenings AS last
    WHERE zone_id = ?1 AND revision = ?2 AND verdict != 'ok' AND next_color IS NULL AND voided_at IS NULL
    AND NOT EXISTS (SELECT 1 FROM test_fastenings WHERE zone_id = ?1 AND verdict = 'ok' AND voided_at IS NULL
                    AND fastener = last.fastener AND abs(flange_in - last.flange_in) <= ?3 AND made_at > last.made_at)
    AND NOT EXISTS (SELECT 1 FROM questions WHERE zone_id = ?1 AND answer IS NOT NULL AND made_at >= last.made_at)
    LIMIT 20"""


class Stop(NamedTuple):
    flange_in: float
    # The request that waits. Without one, no cartridge was found for `fastener`.
    request_id: str | None = None
    fastener: str | None = None


def unapproved_flange(approved: Design, proposed: Design) -> float | None:
    """A thickness of the proposal that no approved support takes."""
    for support in proposed.supports:
        for inches in (support.flange_min_in, support.flange_max_in):
            if not any(selection.within(inches, each.flange_min_in, each.flange_max_in) for each in approved.supports):
                return inches
    return None


def of_zone(store: Store, zone: Zone, approved: Design) -> list[Stop]:
    stops = []
    for request in store.all(REQUESTS, zone["id"]):
        if inches := unapproved_flange(approved, restore(request["design"])):
            stops.append(Stop(inches, request["id"]))
    for shot in store.all(DEAD_ENDS, zone["id"], zone["revision"], selection.TOLERANCE_IN):
        stops.append(Stop(shot["flange_in"], fastener=shot["fastener"]))
    return stops
