"""Calculations, the choice of a fastener, and advice."""

from marshmallow import fields

from fieldqa.web.api.answers.base import Answer, Boolean, Dict, Integer, List, LongList, Nested, Number, String


class Check(Answer):
    kind = String()
    name = String()
    demand = Number(allow_none=True)
    capacity = Number(allow_none=True)
    unit = String()
    utilization = Number(allow_none=True)
    passes = Boolean()


class Step(Answer):
    part = String()
    symbol = String()
    formula = String()
    values = Dict()
    value = Number()
    unit = String()
    clause = String()


class StoredResult(Answer):
    """A result whose working may be left out."""

    status = String()
    basis = String(allow_none=True)
    stiffness_kip_in = Number(allow_none=True)
    uplift_capacity_psf = Number(allow_none=True)
    # Deck and beams have different keys.
    cases = List(Dict())
    checks = List(Nested(Check))
    figures = Dict()
    perimeter_pattern = String(allow_none=True)
    reasons = List(String())
    warnings = List(String())
    assumptions = List(String())
    steps = LongList(Nested(Step), required=False)
    utilization = Number(allow_none=True)
    tables_version = String()


class Result(StoredResult):
    steps = LongList(Nested(Step))


class Cartridge(Answer):
    color = String()
    power = Integer()
    basis = String()


class FastenerOption(Answer):
    fastener = String()
    tools = List(String())
    cartridge = Nested(Cartridge, allow_none=True)
    standoff_mm = List(Number(), allow_none=True)


class Exclusion(Answer):
    fastener = String()
    reason = String()


class Selection(Answer):
    options = List(Nested(FastenerOption))
    excluded = List(Nested(Exclusion))


class Preview(Answer):
    design = Dict()
    result = Nested(Result)
    to_acknowledge = List(String())
    remedies = List(Dict())


class Recomputed(Answer):
    """A change on its zone's current revision."""

    design = Dict()
    result = Nested(StoredResult)
    revision = Integer()
    to_acknowledge = List(String())
    remedies = List(Dict())


class Nailed(Answer):
    items = List(Dict())
    needs_a_figure = Boolean(metadata={"description": "The engineer must first give a demand or a rating."})


class Margin(Answer):
    has_demand = Boolean()
    widest_spacing_in = Number(allow_none=True)
    longest_span_ft = Number(allow_none=True)
    fewest_connectors = Integer(allow_none=True)
    curve = LongList(
        List(fields.Raw()),
        required=False,
        metadata={"description": "Pairs of a sidelap spacing in inches and the shear capacity of each load case."},
    )
    note = String()


class OrderItem(Answer):
    kind = String()
    name = String()
    count_needed = Integer()


class Quantities(Answer):
    items = List(Nested(OrderItem))
