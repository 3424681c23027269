"""Findings and repairs."""

from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, Nested, String
from fieldqa.web.api.answers.designs import Recomputed
from fieldqa.web.api.answers.field import FieldRecord, Pin


class FindingSummary(Answer):
    id = String()
    number = Integer()
    zone_id = String()
    inspection_id = String()
    revision = Integer()
    kind = String()
    status = String()
    override = Boolean()
    by_name = String()
    at = String()
    description = String()
    advice = String()
    failed_recheck = String(allow_none=True)
    place = String()
    pin = Nested(Pin, allow_none=True)
    drawing_ref = String(allow_none=True)
    told = String(allow_none=True)
    changes = Dict(allow_none=True)


class FindingEvent(Answer):
    kind = String()
    by_name = String()
    at = String()
    note = String(allow_none=True)
    record_id = String(allow_none=True)
    override = Boolean()
    acknowledged = List(String(), allow_none=True)


class Finding(FindingSummary):
    events = List(Nested(FindingEvent))
    current = Nested(Recomputed, allow_none=True)


class Repair(FieldRecord):
    finding_id = String()
    also = List(String(), allow_none=True)
    note = String()
