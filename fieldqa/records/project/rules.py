"""The rules that a project's engineer sets."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from marshmallow import ValidationError, fields, post_load

from fieldqa.engine.advice import alternatives
from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.input import names, parse, units
from fieldqa.engine.input.fields import Choice, Flag, Quantity, Several, Strict, Text, Typed, stated
from fieldqa.engine.input.parse import Measure
from fieldqa.engine.install import cartridges
from fieldqa.engine.install.cartridges import Known, Setting
from fieldqa.engine.text import say
from fieldqa.records.designs import as_built
from fieldqa.records.field import checklist, readings
from fieldqa.records.storage.rows import Project, Revision, Row, Zone
from fieldqa.records.storage.store import Store

NAILS = tuple(name for name in selection.published() if selection.window_mm(name))
NAIL_TOOLS = tuple(dict.fromkeys(tool for name in NAILS for tool in selection.tools(name)))
EXPOSURE_DAYS = {row["kind"]: int(row["days"]) for row in tables.rows("exposure")}
# No standard fixes a sampling rate. These three defaults are FieldQA's own.
SAMPLING = {"sample_count": 10, "sample_area_ft2": 1000, "sample_per_failure": 5}
DEFAULTS: Row = {
    **SAMPLING,
    "sample_by_confidence": False,
    "failure_limit_percent": 10,
    "allowance_mm": 0,
    "screw_days": EXPOSURE_DAYS["screw"],
    "nail_days": EXPOSURE_DAYS["nail"],
    "checklist": [],
    "cartridge_chart": [],
    "costs": [],
    "cost_area": "ft2",
}


class SettingSchema(Strict):
    fastener = Typed(say("Fastener"), names.fastener, required=True, choices=NAILS)
    tool = Typed(say("Tool"), readings.tool, required=True, choices=NAIL_TOOLS)
    color = Choice(say("Cartridge colour"), cartridges.COLORS, required=True)
    power = Quantity(say("Dial"), Measure("", 1, 4, whole=True), required=True, choices=("1", "2", "3", "4"))


class ChartRowSchema(SettingSchema):
    flange_min_in = Quantity("Thinnest flange", parse.FLANGE, required=True)
    flange_max_in = Quantity("Thickest flange", parse.FLANGE, required=True)
    steel = Typed("Steel, or any", names.steel, choices=tables.column("steels", "steel"), others=True)

    @post_load
    def check(self, row: Row, **_: Any) -> Row:
        if row["tool"] not in selection.tools(row["fastener"]):
            raise ValidationError({"tool": [f"{row['tool']} does not drive {row['fastener']}."]})
        if row["flange_max_in"] < row["flange_min_in"]:
            raise ValidationError({"flange_max_in": ["The thickest flange is thinner than the thinnest."]})
        return stated(row)


class ChecklistItemSchema(Strict):
    phase = Choice("When", checklist.PHASES, required=True)
    text = Text("What must be true", required=True)


class CostSchema(Strict):
    item = Choice("Item", alternatives.PRICED, required=True)
    cost = Quantity("Installed cost", Measure("", 0, 1000), required=True, hint="Apiece; deck per `cost_area`.")


class RulesSchema(Strict):
    sample_count = Quantity(
        "At least this many fasteners a zone",
        Measure("", 1, 10_000, whole=True),
        hint="A stricter rule withdraws the releases that then fall short.",
    )
    sample_area_ft2 = Quantity("And one for every", parse.AREA)
    sample_per_failure = Quantity("More for each failure", Measure("", 0, 1000, whole=True))
    sample_by_confidence = Flag(
        "And as many, up to 200, as show with 90 % confidence that the design tolerates the bad ones"
    )
    failure_limit_percent = Quantity(
        "Failures that send a zone to you, in percent",
        Measure("", 0, 100),
        hint="More than this, or than the design tolerates.",
    )
    allowance_mm = Quantity(
        "Stand-off allowance",
        Measure("mm", 0, 2),
        hint="A miss this small stands if all three visual checks pass. It is counted apart, and never applies to "
        "X-HVB.",
    )
    screw_days = Quantity("Days that screws may stay uncovered", Measure("", 1, EXPOSURE_DAYS["screw"], whole=True))
    nail_days = Quantity("Days that nails may stay uncovered", Measure("", 1, EXPOSURE_DAYS["nail"], whole=True))
    checklist = Several("Added checklist items", fields.Nested(ChecklistItemSchema), most=50)
    cartridge_chart = Several("Cartridge chart", fields.Nested(ChartRowSchema), most=100)
    costs = Several("Unit costs", fields.Nested(CostSchema), most=100)
    cost_area = Choice("Deck is priced by the", {"ft2": "square foot", "m2": "square metre"})


@dataclass(frozen=True)
class Rules:
    values: Row

    @property
    def own_sampling(self) -> bool:
        """Whether the sampling rule is still FieldQA's default."""
        return SAMPLING.items() <= self.values.items()

    def required(self, area_ft2: float | None, failures: int) -> int:
        by_area = math.ceil((area_ft2 or 0) / self.values["sample_area_ft2"] - 1e-9)
        return int(max(self.values["sample_count"], by_area) + failures * self.values["sample_per_failure"])

    @property
    def allowance_mm(self) -> Fraction:
        return Fraction(str(self.values["allowance_mm"]))

    @property
    def chart(self) -> list[Known]:
        return [
            Known(
                row["fastener"],
                row["tool"],
                row["flange_min_in"],
                row["flange_max_in"],
                row.get("steel"),
                Setting(row["color"], row["power"]),
            )
            for row in self.values["cartridge_chart"]
        ]

    @property
    def prices(self) -> dict[str, float]:
        per_ft2 = units.convert(1, "ft²", "m²") if self.values["cost_area"] == "m2" else 1
        return {
            row["item"]: row["cost"] * (per_ft2 if row["item"].endswith("gauge") else 1) for row in self.values["costs"]
        }


def of(project: Project) -> Rules:
    return Rules(DEFAULTS | project["rules"])


def checklist_items(store: Store, zone: Zone, revision: Revision, answered: Iterable[str] = ()) -> list[checklist.Item]:
    """With any item that was answered on a phone before the engineer reworded or removed it."""
    added = of_zone(store, zone).values["checklist"]
    revision = as_built.for_the_crew(store, zone, revision)
    if retired := set(answered) - {item.key for item in checklist.items(revision, added)}:
        sql = "SELECT changed FROM history WHERE zone_id IS NULL AND record_id = ? AND changed IS NOT NULL"
        former = (entry["changed"].get("rules", [{}])[0] for entry in store.all(sql, zone["project_id"]))
        rows = (row for values in former for row in values.get("checklist", ()))
        added = [*added, *(row for row in rows if checklist.own_key(row) in retired)]
    return checklist.items(revision, added)


def of_zone(store: Store, zone: Zone) -> Rules:
    return of(store.all("SELECT rules FROM projects WHERE id = ?", zone["project_id"])[0])
