"""Imported schedules, and reports in the making and issued."""

from marshmallow.validate import OneOf

from fieldqa.records.mail import deliveries
from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, Nested, Number, String
from fieldqa.web.api.answers.designs import Result


class Column(Answer):
    text = String()
    key = String(allow_none=True)
    unit = String()


class ImportedZone(Answer):
    name = String()
    rows = List(Integer())
    effect = String()
    errors = List(String())
    design = Dict(allow_none=True)
    area_ft2 = Number(required=False)
    drawing_ref = String(required=False)
    result = Nested(Result, allow_none=True)
    changes = List(String())


class ScheduleNote(Answer):
    id = String()
    place = String()
    text = String()
    choice = String(allow_none=True)
    may_apply = Boolean()
    contradicts = Boolean()


class Import(Answer):
    profiles = List(String())
    notes = List(Nested(ScheduleNote))
    stored = Boolean()
    digest = String()
    columns = List(Nested(Column))
    lacking = List(String())
    notices = List(String())
    errors = List(String())
    zones = List(Nested(ImportedZone))


class Job(Answer):
    id = String()
    kind = String()
    percent = Integer()
    failed = Boolean()
    file = String(allow_none=True)


class Delivery(Answer):
    address = String()
    state = String(validate=OneOf(list(deliveries.STATES)))
    sent_at = String(allow_none=True)
    detail = String(allow_none=True)


class IssuedReport(Answer):
    id = String()
    number = Integer()
    kind = String()
    day = String()
    weather = String(allow_none=True)
    hours = String(allow_none=True)
    narrative = String(allow_none=True)
    certification = String(allow_none=True)
    corrects = String(allow_none=True)
    reason = String(allow_none=True)
    corrected_by = Integer(allow_none=True)
    distribution = String(allow_none=True)
    mail = List(Nested(Delivery))
    by_name = String()
    at = String()
    sha256 = String()
