"""The rules that a project's engineer sets."""

from dataclasses import dataclass

from marshmallow import fields

from fieldqa.engine import alternatives, units
from fieldqa.engine.fields import Choice, Quantity, Several, Strict, load, stated
from fieldqa.engine.parse import Measure
from fieldqa.records import access, history
from fieldqa.records.access import DESIGN, Actor
from fieldqa.records.store import Row, Store


class CostSchema(Strict):
    item = Choice("Item", alternatives.PRICED, required=True)
    cost = Quantity("Installed cost", Measure("", 0, 1000), required=True, hint="Apiece; deck per `cost_area`.")


class RulesSchema(Strict):
    costs = Several("Unit costs", fields.Nested(CostSchema), most=100)
    cost_area = Choice("Deck is priced by the", {"ft2": "square foot", "m2": "square metre"})


DEFAULTS: Row = {"costs": [], "cost_area": "ft2"}


@dataclass(frozen=True)
class Rules:
    values: Row

    @property
    def prices(self) -> dict[str, float]:
        per_ft2 = units.convert(1, "ft²", "m²") if self.values["cost_area"] == "m2" else 1
        return {
            row["item"]: row["cost"] * (per_ft2 if row["item"].endswith("gauge") else 1) for row in self.values["costs"]
        }


def of(project: Row) -> Rules:
    return Rules(DEFAULTS | project["rules"])


def of_zone(store: Store, zone: Row) -> Rules:
    return of(store.get("projects", zone["project_id"]))


def update(store: Store, actor: Actor, project_id: str, raw: object) -> Rules:
    """Change the rules that are sent. One sent as null returns to its default."""
    with store.writing():
        project = access.project(store, actor, project_id, DESIGN)
        changed = {"rules": stated(project["rules"] | load(RulesSchema(), raw))}
        return of(history.change(store, actor, "projects", project_id, changed, "Changed the project's rules"))
