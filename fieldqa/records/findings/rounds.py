"""Several findings re-checked on one page. Each re-check is an inspection of its own."""

from marshmallow import fields

from fieldqa.engine.input import parse
from fieldqa.engine.input.fields import Flag, Invalid, Quantity, Several, Strict, Text, Typed
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.field.intake import FieldSchema
from fieldqa.records.findings import faults
from fieldqa.records.storage.rows import Finding, Row

MOST = 50


class RecheckSchema(Strict):
    finding_id = Typed("Finding", formats.record_id, required=True)
    standoff = Quantity(say("Stand-off"), parse.STANDOFF, exact=True)
    second_standoff = Quantity(say("Second nail"), parse.STANDOFF, exact=True)
    diameter = Quantity(say("Visible diameter"), parse.WELD)
    end_lap_in = Quantity(say("End lap"), Measure("in", 0, 24))
    note = Text(say("How was it put right?"))
    put_right = Flag(say("I looked: it has been put right"))


class RoundSchema(FieldSchema):
    rechecks = Several(say("Re-check"), fields.Nested(RecheckSchema), most=MOST)


def as_an_inspection(finding: Finding, typed: Row, fasteners: list[str]) -> Row:
    """Return what the inspection form would send for one row of a round. `fasteners` are those of the revision."""
    if not typed.get("put_right"):
        raise Invalid({"put_right": say("Tick it if you looked, or empty what you entered.")})
    inspection: Row = {"recheck": finding["id"], "location": finding["place"][:200], "pin": finding["pin"]}
    inspection["note"] = typed.get("note")
    subject = finding["subject"]
    if finding["kind"] == "reading":
        reading: Row = {key: typed[key] for key in ("standoff", "second_standoff", "diameter") if key in typed}
        reading["checks"] = True
        # A revision may have replaced the finding's fastener.
        reading["fastener"] = subject if subject in fasteners else None
        return inspection | {"readings": [reading]}
    if finding["kind"] == "difference":
        return inspection | {"found": {"as_designed": True}}
    if subject == faults.END_LAP:
        return inspection | {"found": {subject: typed.get(subject)}}
    if finding["kind"] == "check":
        return inspection | {"checklist": {subject: "yes"}}
    return inspection | {"put_right": True}
