"""The engineer's acceptance of what holds up a release: a sample with too many failures, or a long exposure."""

from fieldqa.engine.input import names
from fieldqa.engine.input.fields import Flag, Invalid, Quantity, Strict, Text, Typed, load
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import DESIGN, Actor
from fieldqa.records.designs import substitutions
from fieldqa.records.errors import Conflict
from fieldqa.records.field import readings
from fieldqa.records.release import exposure, sampling, status
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import WAIVERS, Row, Waiver, Zone
from fieldqa.records.storage.store import Store

COUNT = Measure("", 0, 100_000_000, whole=True)


class WaiverSchema(Strict):
    revision = Quantity("Revision", formats.REVISION, required=True, hint="The one that the engineer was looking at.")
    fastener = Typed("Fastener", names.fastener, hint="Whose sample is accepted. Left out: the exposure is.")
    failed = Quantity("Failures", COUNT, hint="As many as the engineer was looking at.")
    comment = Text("Reason for accepting it", required=True, lines=True)
    override = Flag("Accept as an override, on my own judgement")


def accept(store: Store, actor: Actor, zone_id: str, raw: object) -> Waiver:
    """Accept the named fastener's sample, or the zone's long exposure if no fastener is named."""
    with store.writing():
        zone = access.zone(store, actor, zone_id, DESIGN)
        values = load(WaiverSchema(), raw)
        substitutions.require_current(zone, values["revision"])
        if values.get("fastener"):
            waiver = _of_sample(store, actor, zone, values)
        else:
            waiver = _of_exposure(store, actor, zone, values)
        status.refresh(store, actor, zone_id)
        return waiver


def _add(store: Store, actor: Actor, zone: Zone, values: Row, columns: Row, action: str) -> Waiver:
    row = {"id": formats.new_id(), **history.in_zone(zone), **history.authorship(actor)}
    row |= {"revision": zone["revision"], "comment": values["comment"], **columns}
    history.add(store, actor, WAIVERS, row, action)
    return store.get(WAIVERS, row["id"])


def _of_sample(store: Store, actor: Actor, zone: Zone, values: Row) -> Waiver:
    samples = sampling.of_zone(store, zone).kinds
    over = {sample.fastener: sample for sample in samples if sample.over_the_limit}
    fastener = readings.own_name(values["fastener"], list(over))
    sample = over.get(fastener)
    if sample is None:
        raise Conflict("This fastener's sample does not hold up the release.")
    if sample.waiver:
        return sample.waiver
    if values.get("failed") not in (None, sample.failed):
        raise Conflict("The counts have changed since you opened the page. Look at them again.")
    if sample.beyond_the_design and not values.get("override"):
        raise Invalid(
            {"override": "The design is not known to bear this share. It can be accepted only as an override."}
        )
    columns = {
        "subject": sample.fastener,
        "failed": sample.failed,
        "read": sample.read,
        "tolerable_share": sample.tolerable_share,
        "override": sample.beyond_the_design,
    }
    counts = {"fastener": sample.fastener, "failed": sample.failed, "count": sample.read}
    action = say("Accepted {failed} failures in {count} of {fastener}", **counts)
    return _add(store, actor, zone, values, columns, action)


def _of_exposure(store: Store, actor: Actor, zone: Zone, values: Row) -> Waiver:
    last_day = exposure.missed_day(store, zone)
    if last_day is None:
        raise Conflict("This zone is not past its cover-by date.")
    if given := exposure.waiver(store, zone, last_day):
        return given
    columns = {"subject": last_day, "override": False}
    return _add(store, actor, zone, values, columns, say("Accepted the exposure past {day}", day=last_day))


def of_zone(store: Store, zone: Zone) -> list[Waiver]:
    return store.all("SELECT * FROM waivers WHERE zone_id = ? ORDER BY rowid", zone["id"])
