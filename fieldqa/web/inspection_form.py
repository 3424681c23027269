"""The inspection form: new, as a re-check of a finding, or as a correction."""

from flask import request

from fieldqa.engine import design_of
from fieldqa.engine.catalogue import selection
from fieldqa.engine.input import parse
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.records.designs import revisions
from fieldqa.records.field import as_found, checklist, inspections, readings
from fieldqa.records.project import plans, rules
from fieldqa.records.storage.rows import Finding, Inspection, Row, Zone
from fieldqa.web import field_form
from fieldqa.web.context import store
from fieldqa.web.forms import Form


def gauge_data(fasteners: list[str]) -> Row:
    """Windows as data, so that the phone gives a verdict at once by comparing."""
    return {
        "believable": [parse.STANDOFF.low, parse.STANDOFF.high],
        "fasteners": {
            name: {
                "window": [float(end) for end in window] if (window := selection.window_mm(name)) else None,
                "nails": readings.nails(name),
                "checks": standoff.visual_checks(name),
            }
            for name in fasteners
        },
    }


class InspectionForm(Form):
    def __init__(self, zone: Zone, *, finding: Finding | None = None, corrects: Inspection | None = None) -> None:
        self.zone = zone
        number = request.form.get("revision", type=int) or (corrects["revision"] if corrects else None)
        self.revision = revisions.find(store(), zone, number) or revisions.current(store(), zone)
        answered = [name.removeprefix("checklist.") for name in request.form if name.startswith("checklist.")]
        answered += (corrects and corrects["checklist"]) or ()
        answered += [finding["subject"]] if finding and finding["kind"] == "check" else ()
        self.items = rules.checklist_items(store(), zone, self.revision, answered)
        initial = field_form.starting_values(zone)
        if finding:
            initial |= {"recheck": finding["id"], "location": finding["place"][:200], "pin": finding["pin"]}
        if corrects:
            initial |= {
                key: corrects[key] for key in ("revision", "location", "pin", "found", "problem", "told", "note")
            }
            initial |= {
                "corrects": corrects["id"],
                "checklist": {k: v["answer"] for k, v in (corrects["checklist"] or {}).items()},
            }
        super().__init__(inspections.INSPECTION.schema, initial, checklist=checklist.schema(self.items))
        if corrects and not self.posted:
            for index, reading in enumerate(corrects["readings"]):
                self.texts |= {f"readings.{index}.{key}": text for key, text in _as_typed(reading).items()}

    def typed(self) -> Row:
        values = self.data()
        if values.get("pin", {}).keys() == {"plan_id"}:
            del values["pin"]
        return values

    def page_values(self) -> Row:
        design = design_of(self.revision)
        named = (self.texts.get(f"readings.{row}.fastener") for row in self.rows("readings"))
        fasteners = list(dict.fromkeys([*readings.fasteners(self.revision), *filter(None, named)]))
        plan = plans.for_zone(store(), self.zone)
        if plan and not self.texts.get("pin.x"):
            self.texts["pin.plan_id"] = plan["id"]
        return {
            "zone": self.zone,
            "revision": self.revision,
            "design": design,
            "gauge": gauge_data(fasteners),
            "tools": list(dict.fromkeys(tool for name in fasteners for tool in selection.tools(name))),
            "found_keys": as_found.FIELDS[design.kind],
            "answers": checklist.answers(store(), self.zone["id"]),
            "plan": plan if plan and self.texts.get("pin.plan_id") == plan["id"] else None,
            **field_form.page_values(self.zone),
        }


def _as_typed(reading: Reading) -> dict[str, str]:
    checks = reading["checks"]
    measured = {key: reading.get(f"{key}_mm") for key in ("standoff", "second_standoff")}
    return {
        **{key: repr(mm).removesuffix(".0") for key, mm in measured.items() if mm is not None},
        **{key: reading[key] for key in ("fastener", "tool", "place") if key in reading},
        "checks": "true"
        if all(checks.values())
        else next((name for name, answer in checks.items() if answer is False), ""),
    }
