"""Projects, their rules and plans, and their dashboard."""

from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, Nested, Number, String


class Project(Answer):
    id = String()
    name = String()
    site = String(allow_none=True)
    permit = String(allow_none=True)
    time_zone = String()
    units = String()
    sample = Boolean()
    agency = String(allow_none=True)
    logo = String(allow_none=True)
    contractor = String(allow_none=True)
    code_edition = String(allow_none=True)
    distribution = String(allow_none=True)


class MyProject(Project):
    role = String()


class AddedItem(Answer):
    phase = String()
    text = String()


class ChartRow(Answer):
    fastener = String()
    tool = String()
    color = String()
    power = Integer()
    flange_min_in = Number()
    flange_max_in = Number()
    steel = String(required=False)


class Cost(Answer):
    item = String()
    cost = Number()


class Rules(Answer):
    sample_count = Integer()
    sample_area_ft2 = Number()
    sample_per_failure = Integer()
    sample_by_confidence = Boolean()
    failure_limit_percent = Number()
    allowance_mm = Number()
    screw_days = Integer()
    nail_days = Integer()
    checklist = List(Nested(AddedItem))
    cartridge_chart = List(Nested(ChartRow))
    costs = List(Nested(Cost))
    cost_area = String()


class Plan(Answer):
    id = String()
    name = String()
    page = Integer()
    pages = Integer(allow_none=True)
    void_reason = String(allow_none=True)
    sha256 = String()
    width = Integer()
    height = Integer()
    by_name = String()
    at = String()


class Dashboard(Answer):
    zones = Dict(values=Integer())
    recomputed = List(String())
    doubtful_releases = List(String())


class Task(Answer):
    task = String()
    id = String()
    zone_id = String()
    words = String(allow_none=True)
    at = String()
    zone_name = String()
