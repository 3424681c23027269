"""Inspections, test fastenings and photos."""

from typing import Any

from marshmallow import Schema, fields

from fieldqa.engine.input.fields import Flag, Quantity, Typed
from fieldqa.records.field import inspections, readings
from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, LongList, Nested, Number, String


def _answer_for(typed: fields.Field[Any], **options: Any) -> fields.Field[Any]:
    """Return the answer's field for a value that is stored as it was typed."""
    if isinstance(typed, Flag):
        return fields.Boolean(**options)
    if isinstance(typed, Quantity):
        return Number(**options)
    if isinstance(typed, Typed):
        return String(**options)
    return fields.Raw(**options)


def _typed_in_an_inspection() -> type[Schema]:
    answers = {}
    for name in inspections.AS_TYPED:
        typed = inspections.SCHEMA.fields[name]
        answers[name] = _answer_for(typed, required=True, allow_none=typed.allow_none)
    return Answer.from_dict(answers)


def _typed_in_a_reading() -> type[Schema]:
    answers = {}
    for name in readings.AS_TYPED:
        answers[name] = _answer_for(readings.SCHEMA.fields[name], required=False)
    return Answer.from_dict(answers)


class FieldRecord(Answer):
    """What every record from a phone has."""

    id = String()
    zone_id = String()
    revision = Integer()
    stale = Boolean()
    by_name = String()
    at = String()
    device_at = String(allow_none=True)
    skew_s = Integer(allow_none=True)
    made_at = String()
    clock_is_off = Boolean()
    photos = List(String())
    missing_photos = List(String())


class Pin(Answer):
    plan_id = String()
    x = Number()
    y = Number()


class Reading(_typed_in_a_reading()):  # type: ignore[misc]
    fastener = String()
    standoff_mm = Number(allow_none=True)
    checks = Dict()
    verdict = String()
    second_standoff_mm = Number(required=False)
    gauge_result = String(required=False)
    diameter_in = Number(required=False)
    least_diameter_in = Number(required=False)
    count = Integer(required=False)
    pin = Nested(Pin, required=False)
    photos = List(String(), required=False)
    ring = Dict(required=False)
    tool = String(required=False)
    support = String(required=False)


class ChecklistAnswer(Answer):
    text = String()
    answer = String()


class Inspection(FieldRecord, _typed_in_an_inspection()):  # type: ignore[misc]
    pin = Nested(Pin, allow_none=True)
    readings = LongList(Nested(Reading))
    found = Dict(allow_none=True)
    checklist = Dict(values=Nested(ChecklistAnswer), allow_none=True)
    as_built = Dict(allow_none=True)
    corrected_by = String(allow_none=True)


class Setting(Answer):
    color = String()
    power = Integer()


class Shot(FieldRecord):
    fastener = String()
    tool = String()
    flange_in = Number()
    steel = String()
    color = String()
    power = Integer()
    verdict = String()
    standoff_mm = Number(attribute="reading.standoff_mm")
    checks = Dict(attribute="reading.checks")
    next = Nested(Setting, allow_none=True)
    voided_at = String(allow_none=True)


class Question(FieldRecord):
    text = String()
    answer = String(allow_none=True)
    answered_by = String(allow_none=True)
    answered_at = String(allow_none=True)
    fastener = String(allow_none=True)
    flange_in = Number(allow_none=True)
    shots = List(Nested(Shot))


class Photo(Answer):
    sha256 = String()
    media_type = String(allow_none=True)
    bytes = Integer(allow_none=True)
    width = Integer(allow_none=True)
    height = Integer(allow_none=True)
    arrived_at = String(allow_none=True)
    lost_reason = String(allow_none=True)
    has_preview = Boolean(attribute="preview_hash")


class Cleared(Answer):
    requests = Integer()
    questions = Integer()
    photos = Integer()


class Series(Answer):
    fastener = String()
    tool = String(allow_none=True)
    window_mm = List(Number())
    standoffs_mm = LongList(Number())
    drift = String(allow_none=True)


class Standoffs(Answer):
    series = List(Nested(Series))
    verdicts = Dict(values=Integer())
    drift_rule = String()
