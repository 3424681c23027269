"""Inspections: readings, the work as found and the checklist, judged by the revision that they were made against."""

from dataclasses import replace
from fractions import Fraction

from marshmallow import ValidationError, fields, post_load

from fieldqa.engine import dump_design
from fieldqa.engine.catalogue import selection
from fieldqa.engine.design import changes
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import BeamDesign, Design, Support
from fieldqa.engine.input.fields import Flag, Group, Invalid, Several, Sparse, Text, Typed, load, stated
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import INSPECT, READ, Actor
from fieldqa.records.designs import as_built, proposals, revisions
from fieldqa.records.designs.as_built import AsBuilt
from fieldqa.records.field import as_found, checklist, readings
from fieldqa.records.field.intake import Entry, FieldSchema
from fieldqa.records.field.kinds import Kind
from fieldqa.records.field.schemas import fields_except
from fieldqa.records.findings import raising
from fieldqa.records.pictures import photos
from fieldqa.records.project import plans, rules
from fieldqa.records.release import status
from fieldqa.records.storage import history
from fieldqa.records.storage.paging import FIRST, Page, Paging, page
from fieldqa.records.storage.rows import INSPECTIONS, Inspection, Row
from fieldqa.records.storage.statuses import FINDING_ACCEPTED, FINDING_OF_A_READING
from fieldqa.records.storage.store import Store


class InspectionSchema(FieldSchema):
    location = Text(say("Where"), required=True, hint=say("A grid reference, such as C-4."))
    pin = Group(say("Pin on the plan"), plans.PinSchema)
    tool = Typed(say("Tool used"), readings.tool)
    readings = Several(say("Readings"), Sparse(readings.ReadingSchema), most=readings.MOST_PER_INSPECTION)
    found = Group(say("The work as found"), as_found.FoundSchema)
    checklist = fields.Dict(
        allow_none=True, metadata={"description": "yes, no or na, by the key of each item answered."}
    )
    problem = Text(say("Anything else that is wrong"), lines=True, hint=say("It becomes a finding."))
    told = Text(say("Who was told of the faults, and how"))
    note = Text(say("Note"), lines=True)
    recheck = Typed(say("Re-check"), formats.record_id, hint="The finding that this inspection re-checks.")
    put_right = Flag(say("I looked: it has been put right"), hint="Closes a finding that was described in words.")
    corrects = Typed(say("Correction"), formats.record_id, hint="The inspection that this is a new version of.")
    reason = Text(say("Reason for the correction"), lines=True)

    @post_load
    def name_the_readings_photos(self, values: Row, **_: object) -> Row:
        """Add each reading's photos to the record's own list of photos."""
        own: list[str] = []
        for reading in values.get("readings") or ():
            own += reading.get("photos") or ()
        if not own:
            return values
        named = sorted({*own, *(values.get("photos") or ())})
        if len(named) > photos.MOST_PER_RECORD:
            raise ValidationError(say("A record may have at most 50 photos."), "photos")
        return values | {"photos": named}


SCHEMA = InspectionSchema()
# These fields are checked or judged by `_write`, which stores the outcome.
PROCESSED = ("pin", "readings", "found", "checklist")
# These have no column: the tool is stored with each reading, and the tick closes a finding.
NOT_STORED = ("tool", "put_right")
# Every other field is stored as it was typed, in a column of its own name. The correction form and the API follow this.
AS_TYPED = fields_except(SCHEMA, *FieldSchema().fields, *PROCESSED, *NOT_STORED)


def _found(entry: Entry) -> Row:
    """Return the work as found, with each fastener under the name that the zone's design uses."""
    found = stated(entry.values.get("found") or {})
    for key in found.keys() & {"fastener", "all_read"}:
        found[key] = readings.own_name(found[key], readings.fasteners(entry.revision))
    return found


def _only_fastener(entry: Entry) -> str | None:
    """Return the design's fastener if it has just one and no other was found. A reading then need not name it."""
    first, *others = entry.design.fasteners
    if others or _found(entry).get("fastener") not in (None, first):
        return None
    return first


def _judged_reading(
    entry: Entry, typed: Row, fasteners: list[str], only: str | None, allowance_mm: Fraction
) -> Reading:
    design = entry.design
    index = None
    supports = design.supports
    default_fastener = only
    if typed.get("support"):
        index = readings.support_named(design, typed["support"])
        supports = (design.supports[index],)
        default_fastener = supports[0].frame_fastener
    if not typed.get("fastener"):
        typed = typed | {"fastener": default_fastener}
    reading = readings.judge(typed, fasteners, allowance_mm, default_tool=entry.values.get("tool"), supports=supports)
    if pin := plans.checked_pin(entry.store, entry.zone, typed.get("pin")):
        reading["pin"] = pin
    if typed.get("photos"):
        reading["photos"] = list(dict.fromkeys(typed["photos"]))
    if typed.get("ring") and not typed.get("photos"):
        raise Invalid({"ring": say("A ring needs a photo.")})
    if typed.get("ring"):
        reading["ring"] = typed["ring"]
    if index is None and len(design.supports) > 1:
        having_it = [n for n, support in enumerate(design.supports) if support.frame_fastener == reading["fastener"]]
        if len(having_it) == 1:
            index = having_it[0]
    if index is not None:
        reading["support"] = readings.support_name(design, index)
    return reading


def _judged_readings(entry: Entry, fasteners: list[str], project_rules: rules.Rules) -> list[Reading]:
    judged = []
    errors: dict[str, str] = {}
    only = _only_fastener(entry)
    allowance_mm = project_rules.allowance_mm
    for index, typed in enumerate(entry.values.get("readings") or ()):
        try:
            judged.append(_judged_reading(entry, typed, fasteners, only, allowance_mm))
        except Invalid as error:
            for key, message in error.fields.items():
                errors[f"readings.{index}.{key}"] = message
    if errors:
        raise Invalid(errors)
    tool = entry.values.get("tool")
    if tool and judged and not any(tool in selection.tools(reading["fastener"]) for reading in judged):
        raise Invalid({"tool": say("{tool} drives none of the fasteners that were read.", tool=tool)})
    return judged


def _on_wrong_supports(design: Design, judged: list[Reading], known: list[Support]) -> list[Row]:
    """Return each support on which a fastener was read that is neither the design's nor an accepted one."""
    if isinstance(design, BeamDesign):
        return []
    wrong: list[Support] = []
    for reading in judged:
        if "support" not in reading:
            continue
        index = readings.support_named(design, reading["support"])
        as_read = design.supports[index].with_fastener(reading["fastener"])
        if as_read not in known and as_read not in wrong:
            wrong.append(as_read)
    if not wrong:
        return []
    dumped: list[Row] = dump_design(replace(design, supports=tuple(wrong)))["supports"]
    return dumped


def _answers(entry: Entry) -> Row | None:
    """Return the checklist's answers. Each is stored with its item's words, which the engineer may change later."""
    if not entry.values.get("checklist"):
        return None
    items = rules.checklist_items(entry.store, entry.zone, entry.revision, entry.values["checklist"])
    loaded = load(checklist.schema(items), entry.values["checklist"], under="checklist")
    given = stated(loaded)
    answers = {}
    for item in items:
        if item.key in given:
            answers[item.key] = {"text": item.text, "answer": given[item.key]}
    return answers or None


def _as_built(entry: Entry, patch: Row, failed: int) -> Row | None:
    """Return the design as it was found and its result, or None if nothing differs.

    A beam's failed connectors are taken out of its count. Failed deck fasteners are not: they reach the capacity as a
    share of the sample.
    """
    design = entry.design
    lost = failed if isinstance(design, BeamDesign) else 0
    if not patch and not lost:
        return None
    seen = Difference(design, patch, lost, observed=True)
    proposal = proposals.in_one_place(entry.store, entry.zone, entry.revision, seen)
    frozen = revisions.frozen(proposal.design, proposal.result)
    return {"design": frozen["design"], "result": frozen["result"]}


def _difference(design: Design, built: Design) -> Row | None:
    """Return what a finding records of a difference from the design, or None if there is no difference."""
    if built is design:
        return None
    patch = changes.between(design, built)
    if not patch:
        return None
    return {"changes": patch, "design": dump_design(built)}


def _corrected(entry: Entry) -> Inspection | None:
    """Return the inspection that this one corrects, or None if it is not a correction."""
    if not entry.values.get("corrects"):
        return None
    old: Inspection | None = entry.store.one(
        "SELECT * FROM inspections WHERE id = ? AND zone_id = ?", entry.values["corrects"], entry.zone["id"]
    )
    if old is None or old["corrected_by"]:
        raise Invalid({"corrects": say("That inspection is not in this zone, or has been corrected already.")})
    if not entry.values.get("reason"):
        raise Invalid({"reason": say("A correction needs a reason.")})
    return old


def _fasteners(on_the_roof: AsBuilt, found: Row) -> list[str]:
    """Return the fasteners that a reading may name: those on the roof, and any other that was found."""
    names = on_the_roof.fasteners
    if "fastener" in found and found["fastener"] not in names:
        names.append(found["fastener"])
    if found.get("all_read") not in (None, *names):
        message = say("Say which of this zone's fasteners it is: {names}.", names=", ".join(names))
        raise Invalid({"found.all_read": message})
    return names


def _write(entry: Entry) -> None:
    store, values = entry.store, entry.values
    design = entry.design
    on_the_roof = AsBuilt(design, as_built.accepted(store, entry.zone))
    found = _found(entry)
    old = _corrected(entry)
    patch = as_found.difference(design, found)
    fasteners = _fasteners(on_the_roof, found)
    judged = _judged_readings(entry, fasteners, rules.of(entry.project))
    answers = _answers(entry)
    if not (judged or found or answers or values.get("problem") or values.get("recheck") or old):
        raise Invalid({"readings": say("Add a reading, the work as found, or a checklist answer.")})
    if wrong := _on_wrong_supports(design, judged, on_the_roof.supports):
        listed = patch.get("supports") or dump_design(design)["supports"]
        unlisted = [support for support in wrong if support not in listed]
        patch["supports"] = [*listed, *unlisted]
    built = design
    if patch:
        built = changes.apply(design, patch, under="found", typed=False)
    difference = _difference(design, built)
    tally = readings.tally(judged)
    failed = sum(counts["failed"] for counts in tally.values())
    columns = {key: values.get(key) for key in AS_TYPED}
    columns |= {
        "pin": plans.checked_pin(store, entry.zone, values.get("pin")),
        "readings": judged,
        "taken": sum(counts["taken"] for counts in tally.values()),
        "counted": sum(counts["counted"] for counts in tally.values()),
        "failed": failed,
        "found": found or None,
        "confirms": as_found.confirms(design, found),
        "as_built": _as_built(entry, difference["changes"] if difference else {}, failed),
        "tally": tally,
        "speaks_of_sample": any(found.get(key) for key in as_found.OF_THE_SAMPLE) or None,
        "checklist": answers,
    }
    inspection: Inspection
    if old:
        inspection = _add_correction(entry, old, columns)
    else:
        inspection = entry.add(INSPECTIONS, columns, say("Logged an inspection"))
    if judged or found:
        status.start_clock(store, entry.actor, entry.zone, inspection["made_at"], entry.project)
    raising.record(entry, inspection, difference)


def _add_correction(entry: Entry, old: Inspection, columns: Row) -> Inspection:
    same_visit = {"recheck": old["recheck"], "made_at": old["made_at"]}
    inspection: Inspection = entry.add(INSPECTIONS, columns | same_visit, say("Corrected an inspection"))
    history.change(entry.store, entry.actor, INSPECTIONS, old["id"], {"corrected_by": inspection["id"]}, None)
    reason = say("An inspection that it rested on was corrected.")
    status.withdraw_release(entry.store, entry.actor, entry.zone["id"], reason)
    return inspection


INSPECTION = Kind(
    "inspections",
    SCHEMA,
    INSPECT,
    _write,
    caption="{location}, {day}",
    readers=READ,
    forms=("inspections.new", "rechecks.new"),
)


def accepted_readings(store: Store, zone_id: str) -> set[tuple[str, int]]:
    """Return the inspection id and reading number of each slight miss that was accepted without an override."""
    sql = f"""SELECT inspection_id, reading FROM findings
              WHERE zone_id = ? AND {FINDING_ACCEPTED} AND {FINDING_OF_A_READING}
              AND NOT override AND changes IS NULL"""
    slight = [row for row in store.each(sql, zone_id) if standoff.is_slight_miss(row["reading"])]
    return {(row["inspection_id"], row["reading"]["number"]) for row in slight}


def standing(inspection: Inspection, accepted: set[tuple[str, int]]) -> list[Reading]:
    """Return an inspection's readings with their current verdicts. `accepted` comes from `accepted_readings`."""
    now: list[Reading] = []
    for number, reading in enumerate(inspection["readings"], 1):
        if (inspection["id"], number) in accepted:
            now.append({**reading, "verdict": "accepted_visually"})
        else:
            now.append(reading)
    return now


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST, *, failed: bool = False) -> Page:
    access.zone(store, actor, zone_id)
    only_failed = "AND failed" if failed else ""
    sql = f"SELECT * FROM inspections WHERE zone_id = ? {only_failed} ORDER BY made_at DESC, rowid DESC"
    return page(store, paging, sql, zone_id)
