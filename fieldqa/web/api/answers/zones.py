"""Zones, their revisions and history, and the installer's card."""

from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, Nested, Number, String
from fieldqa.web.api.answers.designs import Cartridge, Result, StoredResult
from fieldqa.web.api.answers.findings import FindingSummary
from fieldqa.web.api.answers.substitutions import SubstitutionSummary


class ZoneSummary(Answer):
    id = String()
    project_id = String()
    name = String()
    kind = String()
    area_ft2 = Number(allow_none=True)
    drawing_ref = String(allow_none=True)
    revision = Integer(allow_none=True)
    status = String()
    fastened_on = String(allow_none=True)
    covered_on = String(allow_none=True)
    cover_by = String(allow_none=True)
    plan_id = String(allow_none=True)
    outline = List(List(Number()), allow_none=True)
    more_outlines = List(List(List(Number())), allow_none=True)
    void_reason = String(allow_none=True)
    url = String(allow_none=True)


class Draft(Answer):
    id = String()
    based_on = Integer(allow_none=True)
    design = Dict()
    result = Nested(Result)
    to_acknowledge = List(String())


class AcceptedDifference(Answer):
    place = String()
    finding = Integer(allow_none=True)
    override = Boolean()
    changes = Dict(attribute="difference.patch")
    lost_connectors = Integer(attribute="difference.lost_connectors")


class AsBuilt(Answer):
    design = Dict()
    result = Nested(Result)
    exceptions = List(Nested(AcceptedDifference))


class Zone(ZoneSummary):
    as_built = Nested(AsBuilt, allow_none=True)
    design = Dict()
    result = Nested(Result)
    override = Boolean()
    draft = Nested(Draft, allow_none=True)
    recomputed = Nested(Result, allow_none=True)


class ApprovedZones(Answer):
    items = List(Nested(ZoneSummary))


class Revision(Answer):
    number = Integer()
    by_name = String()
    at = String()
    substitution_id = String(allow_none=True)
    override = Boolean()
    comment = String(allow_none=True)
    acknowledged = List(String())
    design = Dict()
    result = Nested(StoredResult)


class Loading(Answer):
    tools = List(String())
    cartridge = Nested(Cartridge, allow_none=True)
    proven_in = String(allow_none=True)
    after_a_miss = Boolean()


class CardOption(Answer):
    support = String(attribute="support.name", allow_none=True)
    fastener = String(attribute="support.frame_fastener")
    loadings = List(Nested(Loading))
    standoff_mm = List(Number(), attribute="window_mm", allow_none=True)
    stopped = Boolean()


class Stop(Answer):
    flange_in = Number()
    request_id = String(allow_none=True)
    fastener = String(allow_none=True)
    asked = Boolean()


class CardQuestion(Answer):
    id = String()
    text = String()
    answer = String(allow_none=True)


class Card(Answer):
    revision = Integer()
    override = Boolean()
    design = Dict()
    stop = Boolean()
    options = List(Nested(CardOption))
    perimeter_pattern = String(allow_none=True)
    instructions = List(String())
    exceptions = List(Nested(AcceptedDifference))
    findings = List(Nested(FindingSummary))
    requests = List(Nested(SubstitutionSummary))
    stops = List(Nested(Stop))
    questions = List(Nested(CardQuestion))


class HistoryEntry(Answer):
    seq = Integer()
    at = String()
    by_name = String()
    action = String()
    kind = String()
    record_id = String()
    changed = Dict(allow_none=True)
    hash = String()
