"""Substitutions and the decisions on them."""

from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, Nested, String
from fieldqa.web.api.answers.designs import Recomputed, Result
from fieldqa.web.api.answers.field import FieldRecord


class SubstitutionSummary(Answer):
    id = String()
    zone_id = String()
    zone_name = String()
    status = String()
    verdict = String()
    override = Boolean()
    reason = String()
    changes = Dict()
    revision = Integer()
    stale = Boolean()
    by_name = String()
    at = String()
    times = Integer()


class Decision(Answer):
    outcome = String()
    revision = Integer()
    new_revision = Integer(allow_none=True)
    place_only = Boolean(attribute="changes")
    override = Boolean()
    comment = String(allow_none=True)
    acknowledged = List(String())
    by_name = String()
    at = String()


class Substitution(FieldRecord):
    place = String(allow_none=True)
    status = String()
    reason = String()
    changes = Dict()
    design = Dict()
    result = Nested(Result)
    current = Nested(Recomputed, allow_none=True)
    override = Boolean()
    decision = Nested(Decision, allow_none=True)
