"""Calculations that store nothing."""

from flask import request

from fieldqa.engine import check, load_design, select
from fieldqa.engine.design.deck_schema import DeckSchema
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.fields import Quantity, Strict, Typed, load
from fieldqa.web.api.answers.designs import Result, Selection
from fieldqa.web.api.routing import Reply, body, route


class SelectionSchema(Strict):
    flange = Quantity("Flange thickness", parse.FLANGE, required=True, hint="In inches unless it says mm.")
    steel = Typed("Steel", names.steel, hint="A36 if left out.")


@route("POST", "/check", DeckSchema, answer=Result)
def check_design() -> Reply:
    """The result of a design, deck or beam."""
    return check(load_design(body())).as_json()


@route("GET", "/select", query=SelectionSchema, answer=Selection)
def select_fastener() -> Reply:
    """The fasteners, tools and starting cartridges for a flange."""
    values = load(SelectionSchema(), request.args.to_dict())
    return select(flange_in=values["flange"], steel=values.get("steel", "A36"))
