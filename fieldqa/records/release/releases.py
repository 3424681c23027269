"""The inspector's signed statement that a zone may be covered, and the days it was fastened and covered."""

from functools import lru_cache

from fieldqa.engine.input.fields import Invalid, Quantity, Strict, Text, Typed, load
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import INSPECT, OVERSEE, Actor
from fieldqa.records.errors import Conflict
from fieldqa.records.release import exposure, requirements, sampling, status
from fieldqa.records.storage import history
from fieldqa.records.storage.rows import PROJECTS, RELEASES, ZONES, Release, Row, Zone
from fieldqa.records.storage.store import Store, now

SIGNED_FOR = ("fastener", "counted", "failed", "required", "bad_share_upper", "tolerable_share")


class ReleaseSchema(Strict):
    revision = Quantity(say("Revision"), formats.REVISION, hint="The one that the inspector was looking at.")
    comment = Text(say("Comment"), lines=True)


class ReasonSchema(Strict):
    reason = Text(say("Reason"), required=True, lines=True)


def voiding(actor: Actor, raw: object) -> Row:
    """Return the columns that void a record, with the reason that was typed."""
    return {"voided_at": now(), "voided_by": actor.name, "void_reason": load(ReasonSchema(), raw)["reason"]}


class DatesSchema(Strict):
    fastened_on = Typed(say("Fastening began"), formats.day)
    covered_on = Typed(say("Covered"), formats.day)


def statement(zone: Zone) -> str:
    return say(
        "I have inspected this zone's fastening. To the best of my knowledge it conforms to revision {number}, "
        "with the differences that the engineer accepted, and it may be covered.",
        number=zone["revision"],
    )


def _as_signed(sample: sampling.Sample) -> Row:
    return {key: getattr(sample, key) for key in SIGNED_FOR}


def release(store: Store, actor: Actor, zone_id: str, raw: object) -> tuple[Release, bool]:
    """Release a zone. Return the release, and whether this call made it."""
    with store.writing():
        zone = access.zone(store, actor, zone_id, INSPECT)
        values = load(ReleaseSchema(), raw)
        if values.get("revision") not in (None, zone["revision"]):
            raise Conflict(say("The design was revised while this page was open. Look at the zone again."))
        if zone["release_id"] and status.is_released(zone):
            return store.get(RELEASES, zone["release_id"]), False
        if reasons := list(requirements.blockers(store, zone)):
            raise Conflict(say("This zone cannot be released yet."), reasons)
        samples = sampling.of_zone(store, zone)
        release_id = formats.new_id()
        row = {
            "id": release_id,
            **history.in_zone(zone),
            **history.authorship(actor),
            "revision": zone["revision"],
            "statement": statement(zone),
            "comment": values.get("comment"),
            "counted": samples.total.counted,
            "required": samples.total.required,
            "samples": [_as_signed(sample) for sample in samples.kinds],
        }
        history.add(store, actor, RELEASES, row, say("Released the zone"))
        history.change(store, actor, ZONES, zone_id, {"release_id": release_id}, None)
        status.refresh(store, actor, zone_id)
        return store.get(RELEASES, release_id), True


def withdraw(store: Store, actor: Actor, zone_id: str, raw: object) -> Zone:
    with store.writing():
        zone = access.zone(store, actor, zone_id, OVERSEE)
        reason = load(ReasonSchema(), raw)["reason"]
        if not zone["release_id"]:
            raise Conflict(say("This zone is not released."))
        status.withdraw_release(store, actor, zone_id, reason)
        return status.refresh(store, actor, zone_id)


def set_dates(store: Store, actor: Actor, zone_id: str, raw: object) -> Zone:
    """Set the days on which fastening began and the zone was covered.

    A zone that was covered without a release is recorded as it happened, and flagged.
    """
    with store.writing():
        zone = access.zone(store, actor, zone_id, OVERSEE)
        values = load(DatesSchema(), raw)
        if not values.get("fastened_on"):
            values.pop("fastened_on", None)  # A clock that has started is never stopped by an empty field.
        project = store.get(PROJECTS, zone["project_id"])
        today = exposure.local_day(project).isoformat()
        errors = {}
        for key, day in values.items():
            if day and day > today:
                errors[key] = say("That day has not come yet.")
        fastened = values.get("fastened_on", zone["fastened_on"])
        covered = values.get("covered_on", zone["covered_on"])
        if fastened and covered and covered < fastened:
            errors["covered_on"] = say("The zone cannot be covered before it was fastened.")
        if errors:
            raise Invalid(errors)
        action = say(
            "Set the dates: fastened {fastened}, covered {covered}", fastened=fastened or "–", covered=covered or "–"
        )
        history.change(store, actor, ZONES, zone_id, values, action)
        return status.refresh(store, actor, zone_id)


def of_zone(store: Store, zone: Zone) -> list[Release]:
    return store.all("SELECT * FROM releases WHERE zone_id = ? ORDER BY at DESC, rowid DESC", zone["id"])


def refused_today(store: Store, zone: Zone) -> list[str]:
    """Return the reasons why today's rules would refuse a release given under earlier ones. That release stands."""
    if not zone["release_id"] or not status.released_under_earlier_rules(store, zone):
        return []
    signed = store.get(RELEASES, zone["release_id"])
    project = store.get(PROJECTS, zone["project_id"])
    day = exposure.local_day(project, signed["at"]).isoformat()
    # Only the exposure up to the release is held against it.
    return list(requirements.blockers(store, {**zone, "covered_on": day}))


@lru_cache(maxsize=256)
def _doubtful_at_first_look(store: Store, project_id: str) -> list[str]:
    """Return the ids of the project's releases that today's rules would refuse.

    The answer is cached for the life of the process: only an earlier version could have made these releases.
    """
    sql = """SELECT zones.* FROM zones JOIN releases ON releases.id = release_id
             WHERE zones.project_id = ? AND samples IS NULL ORDER BY sort_name"""
    return [zone["release_id"] for zone in store.all(sql, project_id) if refused_today(store, zone)]


def doubtful(store: Store, actor: Actor, project_id: str) -> list[Zone]:
    """Return the zones whose current release would be refused by today's rules."""
    access.project(store, actor, project_id)
    sql = "SELECT zones.* FROM releases JOIN zones ON zones.id = zone_id WHERE releases.id = ?1 AND release_id = ?1"
    zones: list[Zone] = []
    for release_id in _doubtful_at_first_look(store, project_id):
        zones += store.all(sql, release_id)
    return zones
