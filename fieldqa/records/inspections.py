"""Inspections: readings with their visual checks, judged by the revision that they were made against."""

from fractions import Fraction

from marshmallow import fields

from fieldqa.engine import load_design, standoff
from fieldqa.engine.fields import Invalid, Several, Text, Typed
from fieldqa.engine.text import say
from fieldqa.records import access, readings
from fieldqa.records.access import INSPECT, Actor
from fieldqa.records.field_records import Entry, FieldSchema, Kind
from fieldqa.records.paging import FIRST, Page, Paging, page
from fieldqa.records.store import Row, Store


class InspectionSchema(FieldSchema):
    location = Text(say("Where"), required=True, hint=say("A grid reference, such as C-4."))
    tool = Typed(say("Tool used"), readings.tool)
    readings = Several(say("Readings"), fields.Nested(readings.ReadingSchema), most=readings.MOST_PER_INSPECTION)
    note = Text(say("Note"), lines=True)


def fasteners_of(design: Row) -> list[str]:
    return list(dict.fromkeys(support.frame_fastener for support in load_design(design).supports))


def _write(entry: Entry) -> None:
    values, fasteners = entry.values, fasteners_of(entry.revision["design"])
    judged = []
    errors: dict[str, str] = {}
    for index, reading in enumerate(values.get("readings") or ()):
        try:
            judged.append(readings.judge(reading, fasteners, Fraction(0), default_tool=values.get("tool")))
        except Invalid as error:
            errors |= {f"readings.{index}.{key}": message for key, message in error.fields.items()}
    if errors:
        raise Invalid(errors)
    if not judged:
        raise Invalid({"readings": say("Add at least one.")})
    columns = {
        "location": values["location"],
        "note": values.get("note"),
        "readings": judged,
        "taken": len(judged),
        "counted": sum(map(readings.counts, judged)),
        "failed": sum(reading["verdict"] in standoff.FAILURES for reading in judged),
    }
    entry.add("inspections", columns, say("Logged an inspection"))


INSPECTION = Kind("inspections", InspectionSchema(), INSPECT, _write)


def of_zone(store: Store, actor: Actor, zone_id: str, paging: Paging = FIRST) -> Page:
    access.zone(store, actor, zone_id)
    return page(store, paging, "SELECT * FROM inspections WHERE zone_id = ? ORDER BY at DESC, rowid DESC", zone_id)
