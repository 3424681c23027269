"""The inspection form: new, as a re-check of a finding, or as a correction."""

from flask import request

from fieldqa.engine import design_of
from fieldqa.engine.catalogue import connections, selection
from fieldqa.engine.design.model import DeckDesign, Design
from fieldqa.engine.input import parse, units
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.records.designs import as_built, revisions
from fieldqa.records.designs.as_built import AsBuilt
from fieldqa.records.field import as_found, checklist, inspections, readings
from fieldqa.records.field.schemas import fields_except
from fieldqa.records.project import plans, rules
from fieldqa.records.release import requirements, sampling
from fieldqa.records.storage.rows import Finding, Inspection, Row, Zone
from fieldqa.web.context import store, system
from fieldqa.web.forms import field_form
from fieldqa.web.forms.form import Form

# A correction has its own reason and names the inspection that it corrects. Its finding comes from the page.
CARRIED_OVER = fields_except(inspections.SCHEMA, "reason", "corrects", "recheck")
# A reading's photos, and the ring drawn on them, stay with the version that they were sent with.
CARRIED_OVER_IN_A_READING = fields_except(readings.SCHEMA, "photos", "ring")


def _gauge(fastener: str, design: Design | None) -> Row:
    window = selection.window_mm(fastener)
    return {
        "window": [float(end) for end in window] if window else None,
        "nails": readings.nails(fastener),
        "checks": standoff.visual_checks(fastener),
        "faults": {check.key: check.fault for check in connections.fastener(fastener).checks},
        "tools": selection.tools(fastener),
        "least": readings.least_diameter_in(fastener, design.supports if design else ()),
    }


def gauge_data(fasteners: list[str], design: Design | None = None) -> Row:
    """Return each fastener's stand-off window as data, so that the phone can give a verdict by comparing."""
    return {
        "believable": [parse.STANDOFF.low, parse.STANDOFF.high],
        "welds": {
            "believable": [parse.WELD.low, parse.WELD.high],
            "tolerance": selection.TOLERANCE_IN,
            "unit": units.unit_in(system(), "in"),
        },
        "fasteners": {name: _gauge(name, design) for name in fasteners},
    }


def tools_for(fasteners: list[str]) -> list[str]:
    """Return each tool that drives any of these fasteners, without repeats."""
    tools: list[str] = []
    for name in fasteners:
        tools += selection.tools(name)
    return list(dict.fromkeys(tools))


class InspectionForm(Form):
    def __init__(self, zone: Zone, *, finding: Finding | None = None, corrects: Inspection | None = None) -> None:
        self.zone = zone
        number = request.form.get("revision", type=int)
        if corrects and not number:
            number = corrects["revision"]
        self.revision = revisions.find(store(), zone, number) or revisions.current(store(), zone)
        answered = [name.removeprefix("checklist.") for name in request.form if name.startswith("checklist.")]
        if corrects and corrects["checklist"]:
            answered.extend(corrects["checklist"])
        if finding and finding["kind"] == "check":
            answered.append(finding["subject"])
        self.items = rules.checklist_items(store(), zone, self.revision, answered)
        initial = field_form.starting_values(zone)
        if finding:
            initial |= {"recheck": finding["id"], "location": finding["place"][:200], "pin": finding["pin"]}
        if corrects:
            initial |= _to_correct(corrects)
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
        on_the_roof = AsBuilt(design, as_built.accepted(store(), self.zone))
        named = (self.texts.get(f"readings.{row}.fastener") for row in self.rows("readings"))
        fasteners = list(dict.fromkeys([*on_the_roof.fasteners, *filter(None, named)]))
        plan = plans.for_zone(store(), self.zone)
        pinned_on = {text for path, text in self.texts.items() if path.endswith("pin.plan_id") and text}
        counts = _counts(design)
        return {
            "zone": self.zone,
            "revision": self.revision,
            "design": design,
            "gauge": gauge_data(fasteners, design),
            "needs": _needs(self.zone) | {"confirmedBy": as_found.confirmed_by(design)},
            "faults": {check.key: check.fault for name in fasteners for check in connections.fastener(name).checks},
            "tools": tools_for(fasteners),
            "found_keys": [key for key in as_found.FIELDS[design.kind] if key not in counts],
            "counts": counts,
            "choices": _choices(on_the_roof, fasteners),
            "answers": checklist.answers(store(), self.zone["id"]),
            "plan": plan if plan and pinned_on <= {plan["id"]} else None,
            **field_form.page_values(self.zone),
        }


def _needs(zone: Zone) -> Row:
    """Return what the release still needs, for the phone to count down from."""
    samples = sampling.of_zone(store(), zone)
    return {
        "readings": samples.total.required - samples.total.counted,
        "kinds": {sample.fastener: sample.required - sample.counted for sample in samples.kinds},
        "perFailure": rules.of_zone(store(), zone).values["sample_per_failure"],
        "layout": requirements.confirmation(store(), zone) is None,
        "findings": requirements.unsettled_findings(store(), zone),
    }


def _counts(design: Design) -> dict[str, int | None]:
    """Return what the inspector counts, with the number required. It is None if the design asks for none."""
    if not isinstance(design, DeckDesign):
        return {}
    return {
        "sidelaps_per_span": design.connectors_to_install,
        "sidelaps_per_sheet": as_found.sidelaps_per_sheet(design),
        "edge_fasteners_per_span": design.edge_fasteners_to_install,
        "no_edge": None,
    }


def _choices(on_the_roof: AsBuilt, fasteners: list[str]) -> list[Row]:
    """Return what a reading may be of: each support with its fastener, and any other fastener known to be there."""
    design = on_the_roof.design
    choices: list[Row] = []
    for index, support in enumerate(design.supports):
        name = readings.support_name(design, index) if len(design.supports) > 1 else ""
        choices.append({"fastener": support.frame_fastener, "support": name, "least": support.weld_diameter_in})
    approved = [choice["fastener"] for choice in choices]
    for name in fasteners:
        if name not in approved:
            choices.append({"fastener": name, "support": "", "least": None})
    return choices


def _to_correct(inspection: Inspection) -> Row:
    """Return the values that a correction starts from: each field of the schema that the inspection has stored."""
    stored: Row = {**inspection}
    values = {name: stored[name] for name in CARRIED_OVER if name in stored}
    values["corrects"] = inspection["id"]
    answered = inspection["checklist"] or {}
    values["checklist"] = {key: entry["answer"] for key, entry in answered.items()}
    # The rest of each reading was judged, and `_as_typed` turns that back into text.
    values["readings"] = []
    for reading in stored["readings"]:
        values["readings"].append({name: reading.get(name) for name in readings.AS_TYPED})
    return values


def _checks_as_typed(checks: dict[str, bool | None]) -> str:
    """Return `true` if all checks passed, else the name of the first that failed, else an empty text."""
    if all(checks.values()):
        return "true"
    for name, answer in checks.items():
        if answer is False:
            return name
    return ""


def _as_typed(reading: Reading) -> dict[str, str]:
    """Return the form's texts for the judged fields of a stored reading, with nothing rounded."""
    stored: Row = {**reading}
    texts = {}
    for name in CARRIED_OVER_IN_A_READING:
        if name not in stored or name in readings.AS_TYPED or name == "checks":
            continue
        if isinstance(stored[name], dict):
            for key, value in stored[name].items():
                texts[f"{name}.{key}"] = str(value)
        else:
            texts[name] = str(stored[name])
    # These fields are stored under another name or in another shape.
    for name in ("standoff", "second_standoff"):
        mm = stored.get(f"{name}_mm")
        if mm is not None:
            texts[name] = repr(mm).removesuffix(".0")
    if "diameter_in" in reading:
        texts["diameter"] = f"{reading['diameter_in']:.10g} in"
    if reading["verdict"] in standoff.DEFECTS:
        texts["defect"] = reading["verdict"]
    texts["checks"] = _checks_as_typed(reading["checks"])
    return texts
