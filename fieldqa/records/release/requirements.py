"""What stands between a zone and its release."""

from collections.abc import Iterator

from fieldqa.engine.text import say
from fieldqa.records.designs import as_built, revision_rows
from fieldqa.records.field import as_found, checklist
from fieldqa.records.project import rules
from fieldqa.records.release import exposure
from fieldqa.records.release.sampling import Samples, Sampling
from fieldqa.records.release.sampling import of_zone as samples_of
from fieldqa.records.storage.rows import Inspection, Zone
from fieldqa.records.storage.statuses import REQUEST_DROPPED, REQUEST_PENDING
from fieldqa.records.storage.statuses import UNSETTLED as UNSETTLED
from fieldqa.records.storage.store import Store

# A photo is owed unless its record was corrected, rejected, withdrawn or voided, or the photo was declared lost.
OWED = f"""zone_id = ? AND arrived_at IS NULL AND lost_reason IS NULL
    AND NOT EXISTS (SELECT 1 FROM inspections WHERE id = record_id AND corrected_by IS NOT NULL)
    AND NOT EXISTS (SELECT 1 FROM substitutions WHERE id = record_id AND {REQUEST_DROPPED})
    AND NOT EXISTS (SELECT 1 FROM test_fastenings WHERE id = record_id AND voided_at IS NOT NULL)"""
MISSING_PHOTOS = f"SELECT count(*) FROM photos WHERE {OWED}"


def sampling(store: Store, zone: Zone) -> Sampling:
    return samples_of(store, zone).total


def unsettled_findings(store: Store, zone: Zone) -> int:
    count: int = store.value(f"SELECT count(*) FROM findings WHERE zone_id = ? AND {UNSETTLED}", zone["id"])
    return count


def pending_requests(store: Store, zone: Zone) -> int:
    count: int = store.value(f"SELECT count(*) FROM substitutions WHERE zone_id = ? AND {REQUEST_PENDING}", zone["id"])
    return count


def checklist_of(store: Store, zone: Zone) -> list[checklist.Item]:
    approved = revision_rows.in_force(store, zone)
    return rules.checklist_items(store, zone, approved) if approved else []


def unanswered(store: Store, zone: Zone) -> list[checklist.Item]:
    """Return the checklist items that have no answer.

    A `no` is an answer: it raised a finding, which blocks the release in its own right.
    """
    answers = checklist.answers(store, zone["id"])
    return [item for item in checklist_of(store, zone) if item.key not in answers]


def confirmation(store: Store, zone: Zone) -> Inspection | None:
    """Return the latest inspection that confirms the layout of the current revision, or None.

    An earlier version of FieldQA asked less of a confirmation, so each stored one is judged again by today's rule.
    """
    sql = """SELECT by_name, found FROM inspections
             WHERE zone_id = ? AND revision = ? AND confirms AND corrected_by IS NULL ORDER BY rowid DESC"""
    confirming: list[Inspection] = store.all(sql, zone["id"], zone["revision"])
    if not confirming:
        return None
    design = as_built.of_revision(store, zone, zone["revision"])
    for inspection in confirming:
        if as_found.confirms(design, inspection["found"] or {}):
            return inspection
    return None


def _unconfirmed(zone: Zone) -> str:
    if zone["kind"] == "beam":
        return say(
            "Size and count of the connectors are not confirmed against revision {number}.", number=zone["revision"]
        )
    return say(
        "Pattern and sidelaps are not confirmed against revision {number}: count the sidelap and edge fasteners.",
        number=zone["revision"],
    )


def fails_as_built(store: Store, zone: Zone) -> bool:
    """Return whether the accepted differences make the zone fail, with no override on record.

    Today's rules refuse such an acceptance, but an earlier version of FieldQA may have stored one.
    """
    built = as_built.of_zone(store, zone)
    if not built.accepted or any(each.override for each in built.accepted):
        return False
    approved = revision_rows.in_force(store, zone)
    if approved and approved["override"]:
        return False
    return built.weakest.result.status != "pass"


def blockers(store: Store, zone: Zone) -> Iterator[str]:
    """Yield a sentence for each reason why the zone cannot be released.

    The cheapest checks come first, because working out a status needs only the first reason.
    """
    if not zone["revision"]:
        yield say("This zone's design is not approved yet.")
        return
    if confirmation(store, zone) is None:
        yield _unconfirmed(zone)
    if count := pending_requests(store, zone):
        yield say("Pending substitutions: {count}.", count=count)
    yield from undoing_a_release(store, zone)
    if count := store.value(MISSING_PHOTOS, zone["id"]):
        yield say("Photos that have not arrived: {count}.", count=count)
    if left := unanswered(store, zone):
        yield say("Checklist items not answered: {count}.", count=len(left))
    last_day = exposure.missed_day(store, zone)
    if last_day and not exposure.waiver(store, zone, last_day):
        yield say("It was to be covered by {day}. The engineer must accept the longer exposure.", day=last_day)
    if fails_as_built(store, zone):
        yield say("With what was accepted, the zone does not pass as built. The engineer must revise it.")


def undoing_a_release(store: Store, zone: Zone) -> Iterator[str]:
    """Yield the blockers that also withdraw a release if they arise after it."""
    if count := unsettled_findings(store, zone):
        yield say("Open findings: {count}.", count=count)
    yield from _of_samples(samples_of(store, zone))


def _of_samples(samples: Samples) -> Iterator[str]:
    total = samples.total
    if total.counted < total.required:
        yield say(
            "Sampling: {counted} of {required} fasteners have been checked, visual checks included.",
            counted=total.counted,
            required=total.required,
        )
    for sample in samples.kinds:
        counts = {"fastener": sample.fastener, "counted": sample.counted, "required": sample.required}
        if len(samples.kinds) > 1 and sample.counted < sample.required:
            yield say("{fastener}: {counted} of {required} have been checked.", **counts)
        if sample.held:
            yield say(
                "{fastener}: {failed} of {count} failed, which is too many. It needs more readings, a rework of the "
                "whole zone, or the engineer's acceptance.",
                fastener=sample.fastener,
                failed=sample.failed,
                count=sample.read,
            )
