"""What stands between a zone and its release."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldqa.engine.text import say
from fieldqa.records.field import checklist, readings
from fieldqa.records.project import rules
from fieldqa.records.storage.rows import Zone
from fieldqa.records.storage.store import Store

UNSETTLED = "status IN ('open', 'repair_reported')"
# A photo is owed unless its record was corrected, rejected or withdrawn, or the photo was declared lost.
OWED = """zone_id = ? AND arrived_at IS NULL AND lost_reason IS NULL
    AND NOT EXISTS (SELECT 1 FROM inspections WHERE id = record_id AND corrected_by IS NOT NULL)
    AND NOT EXISTS (SELECT 1 FROM substitutions WHERE id = record_id AND status IN ('rejected', 'withdrawn'))"""
MISSING_PHOTOS = f"SELECT count(*) FROM photos WHERE {OWED}"


class Sampling(NamedTuple):
    taken: int
    counted: int
    failed: int
    required: int


def _no_longer_specified(store: Store, zone: Zone) -> int:
    """Readings of a fastener that a revision has replaced say nothing about the new one."""
    if (zone["revision"] or 0) < 2:
        return 0
    *earlier, current = store.all("SELECT design FROM revisions WHERE zone_id = ? ORDER BY number", zone["id"])
    if not (
        dropped := {name for each in earlier for name in readings.fasteners(each)} - {*readings.fasteners(current)}
    ):
        return 0
    rows = store.each("SELECT readings FROM inspections WHERE zone_id = ? AND corrected_by IS NULL", zone["id"])
    return sum(each["fastener"] in dropped and readings.counts(each) for row in rows for each in row["readings"])


def sampling(store: Store, zone: Zone) -> Sampling:
    sql = (
        "SELECT total(taken), total(counted), total(failed) FROM inspections WHERE zone_id = ? AND corrected_by IS NULL"
    )
    taken, counted, failed = (int(total) for total in store.all(sql, zone["id"])[0].values())
    counted -= _no_longer_specified(store, zone)
    return Sampling(taken, counted, failed, rules.of_zone(store, zone).required(zone["area_ft2"], failed))


def unsettled_findings(store: Store, zone: Zone) -> int:
    count: int = store.value(f"SELECT count(*) FROM findings WHERE zone_id = ? AND {UNSETTLED}", zone["id"])
    return count


def unanswered(store: Store, zone: Zone) -> list[checklist.Item]:
    """A `no` is an answer: it raised a finding, which blocks the release in its own right."""
    revision = store.all(
        "SELECT design, result FROM revisions WHERE zone_id = ? AND number = ?", zone["id"], zone["revision"]
    )[0]
    answers = checklist.answers(store, zone["id"])
    return [item for item in rules.checklist_items(store, zone, revision) if item.key not in answers]


def blockers(store: Store, zone: Zone) -> Iterator[str]:
    """The cheapest to find come first, as a status needs only to know whether there is one."""
    if not zone["revision"]:
        yield say("This zone's design is not approved yet.")
        return
    confirmed = (
        "SELECT 1 FROM inspections WHERE zone_id = ? AND revision = ? AND confirms AND corrected_by IS NULL LIMIT 1"
    )
    if not store.value(confirmed, zone["id"], zone["revision"]):
        if zone["kind"] == "beam":
            yield say(
                "Size and count of the connectors are not confirmed against revision {number}.", number=zone["revision"]
            )
        else:
            yield say("Pattern and sidelaps are not confirmed against revision {number}.", number=zone["revision"])
    yield from undoing_a_release(store, zone)
    if count := store.value(MISSING_PHOTOS, zone["id"]):
        yield say("Photos that have not arrived: {count}.", count=count)
    if left := unanswered(store, zone):
        yield say("Checklist items not answered: {count}.", count=len(left))


def undoing_a_release(store: Store, zone: Zone) -> Iterator[str]:
    """The blockers that also withdraw a release if they come later."""
    if count := unsettled_findings(store, zone):
        yield say("Open findings: {count}.", count=count)
    if count := store.value("SELECT count(*) FROM substitutions WHERE zone_id = ? AND status = 'pending'", zone["id"]):
        yield say("Pending substitutions: {count}.", count=count)
    sample = sampling(store, zone)
    if sample.counted < sample.required:
        yield say(
            "Sampling: {counted} of {required} fasteners have been checked, visual checks included.",
            counted=sample.counted,
            required=sample.required,
        )
