"""What has stopped work in a zone. A Stop ends only when the engineer answers its own request or question."""

from typing import NamedTuple

from fieldqa.engine.catalogue import selection
from fieldqa.engine.design.model import Design
from fieldqa.engine.design.stored import restore
from fieldqa.engine.install.guidance import Guide
from fieldqa.records.field import trials
from fieldqa.records.storage.rows import Zone
from fieldqa.records.storage.statuses import REQUEST_PENDING
from fieldqa.records.storage.store import Store

REQUESTS = f"""SELECT id, design FROM substitutions WHERE zone_id = ? AND {REQUEST_PENDING}
              GROUP BY request_hash ORDER BY at LIMIT 20"""


class Stop(NamedTuple):
    flange_in: float
    # The request that waits. Without one, no cartridge was found for `fastener`.
    request_id: str | None = None
    fastener: str | None = None
    # Whether a question about that cartridge waits for the engineer.
    asked: bool = False


def unapproved_flange(approved: Design, proposed: Design) -> float | None:
    """Return a thickness of the proposal that no approved support takes."""
    for support in proposed.supports:
        for inches in (support.flange_min_in, support.flange_max_in):
            if not any(selection.within(inches, each.flange_min_in, each.flange_max_in) for each in approved.supports):
                return inches
    return None


def _for_flanges(store: Store, zone: Zone, approved: Design) -> list[Stop]:
    """Return a Stop for each waiting request that asks for a thickness which is not approved."""
    stops = []
    for request in store.all(REQUESTS, zone["id"]):
        if inches := unapproved_flange(approved, restore(request["design"])):
            stops.append(Stop(inches, request["id"]))
    return stops


def for_cartridges(store: Store, zone: Zone, guide: Guide) -> list[Stop]:
    """Return a Stop for each approved nail and thickness in which no cartridge is left to try."""
    stopped = []
    for trial in guide.trials:
        for option in guide.options(trial.flange_in):
            if option.stopped and option.support.frame_fastener == trial.fastener:
                stopped.append((trial.fastener, trial.flange_in))
    if not stopped:
        return []
    waiting = [question for question in trials.stop_questions(store, zone["id"]) if not question["answered_at"]]
    stops = []
    for fastener, flange_in in dict.fromkeys(stopped):
        asked = any(trials.is_about(question, fastener, flange_in) for question in waiting)
        stops.append(Stop(flange_in, fastener=fastener, asked=asked))
    return stops


def of_zone(store: Store, zone: Zone, approved: Design, guide: Guide | None = None) -> list[Stop]:
    """Return every Stop in a zone. `guide` is the zone's own, if the caller has read it."""
    guide = guide or Guide(approved, trials=trials.of_zone(store, zone["id"]))
    return [*_for_flanges(store, zone, approved), *for_cartridges(store, zone, guide)]
