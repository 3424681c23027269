"""The form for a design, which the engineer's editor and the substitution request share."""

import json
from collections.abc import Collection, Mapping
from typing import Any

from flask import g, request
from marshmallow import Schema

from fieldqa.engine import Invalid, dump_design
from fieldqa.engine.advice import alternatives
from fieldqa.engine.catalogue import connections, tables
from fieldqa.engine.design import changes
from fieldqa.engine.design.deck_schema import LOAD_TYPES
from fieldqa.engine.design.model import Design
from fieldqa.engine.design.schema import SCHEMAS
from fieldqa.engine.result import Result
from fieldqa.engine.text import say
from fieldqa.records.designs.advice import Adviser
from fieldqa.records.storage.rows import Record, Row
from fieldqa.web.forms.form import Form

MORE = say("More")
# Each section's title and its keys. A key that is a group or a list draws its own fields.
SECTIONS = {
    "deck": {
        say("Deck and span"): ("deck", "gauge", "deck_thickness_in", "deck_fu_ksi", "span_ft", "spans"),
        say("Supports"): ("supports",),
        say("Fastening"): (
            "pattern",
            "end_pattern",
            "sidelap",
            "sidelap_spacing_in",
            "sidelaps_per_span",
            "edge_spacing_in",
            "notes",
        ),
        say("Demands"): ("method", "edition", "loads", "min_stiffness_kip_in", "rated"),
        MORE: ("exposed", "hurricane_zone", "concrete", "diaphragm", "supplied"),
    },
    "beam": {
        say("Connectors"): (
            "connector",
            "orientation",
            "per_rib",
            "connectors",
            "rejected",
            "shear_span_mm",
            "shear_spans",
        ),
        say("Beam"): ("flange_min_mm", "flange_max_mm", "steel", "steel_fy_mpa"),
        say("Slab"): (
            "concrete_class",
            "concrete_density_kg_m3",
            "slab_mm",
            "ribs",
            "rib_height_mm",
            "rib_width_mm",
            "sheet_mm",
            "rib_pitch_mm",
            "corrosion",
        ),
        say("Demands"): ("shear_kn", "full_shear_kn"),
        MORE: ("notes", "fire", "stud", "supplied"),
    },
}
# What may have happened on the roof, and the fields that a request then shows. Anything else shows them all.
ABOUT = {
    "sidelap": ("sidelap",),
    "fastener": ("supports", "frame_fastener", "weld_diameter_in", "electrode_ksi", "connector"),
    "steel": (
        "supports",
        "frame_fastener",
        "flange_min_in",
        "flange_max_in",
        "flange_min_mm",
        "flange_max_mm",
        "steel",
    ),
    "spacing": (
        *("pattern", "end_pattern", "sidelap_spacing_in", "sidelaps_per_span", "edge_spacing_in", "span_ft"),
        *("per_rib", "connectors"),
    ),
}
OTHER = "other"
RIBS = ("rib_height_mm", "rib_width_mm", "sheet_mm", "rib_pitch_mm")
NEW: dict[str, Row] = {"deck": {"deck": "B", "method": "ASD", "supports": [{"steel": "A36"}]}, "beam": {"kind": "beam"}}


def adopted(name: str = "adopt") -> Row | None:
    """Return the changes of the piece of advice whose button was pressed."""
    if name not in request.form:
        return None
    try:
        patch = json.loads(request.form[name])
    except (ValueError, RecursionError):
        patch = None
    if not isinstance(patch, dict):
        raise Invalid({"": say("Expected a set of named values.")})
    return patch


class DesignForm(Form):
    """A form with a design under the name `at`. With `reserved`, it leaves out what only an engineer may change."""

    def __init__(self, schema: Schema, initial: Record, *, at: str, design: Row, reserved: bool = False) -> None:
        self.at, self.design, self.reserved = at, design, reserved
        self.kind = design.get("kind", "deck")
        super().__init__(schema, {**initial, at: self._with_every_load(design)}, **{at: SCHEMAS[self.kind]})
        self.holdable = alternatives.HOLDABLE[self.kind]
        self.held = request.form.getlist("hold") if self.posted else ["gauge"]
        self.about = request.values.get("about", OTHER if self.posted else "")
        rows = self.rows(f"{at}.supports")
        if self.action == "add-support":
            self.texts[f"{at}.supports.{max(rows, default=-1) + 1}.name"] = ""
        elif self.action.startswith("remove-support-"):
            row = f"{at}.supports.{self.action.rpartition('-')[2]}."
            self.texts = {path: text for path, text in self.texts.items() if not path.startswith(row)}

    def _with_every_load(self, design: Row) -> Row:
        if self.kind != "deck" or self.reserved:
            return design
        loads = design.get("loads", [])
        stated = {load["type"] for load in loads}
        missing = [{"type": name} for name in LOAD_TYPES if name not in stated]
        return design | {"loads": loads + missing}

    def propose(self, design: Design, patch: Row) -> None:
        """Fill the form in with a change to a design."""
        changed = dump_design(changes.apply(design, patch, under=self.at))
        shown = self._offered(changed) if self.reserved else self._with_every_load(changed)
        self.fill({self.at: shown}, under=f"{self.at}.")
        self.about = OTHER

    def texts_changed_by(self, patch: Row) -> dict[str, str]:
        """Return the new text of each field that a change to the form's design would alter."""
        texts = self.texts_of({self.at: patch})
        return {path: text for path, text in texts.items() if text != self.shown.get(path)}

    def advice(self, adviser: Adviser, result: Result) -> Row:
        """Return remedies for a change that does not pass, and alternatives when they are asked for."""
        found: Row = {"design": dump_design(adviser.design)}
        if self.action == "alternatives":
            self.held = [*self.held, *adviser.chosen[1:]]
            found["alternatives"] = adviser.alternatives(self.held, with_costs=bool(g.role))
        if result.status != "pass" and adviser.baseline:
            found["remedies"] = adviser.remedies()
        return found

    def offers(self, key: str) -> bool:
        if not self.reserved:
            return True
        return key not in changes.RESERVED and (key != "concrete" or key in self.design)

    def abouts(self, *keys: str) -> str:
        """Return the answers to "what happened?" that show any of these fields."""
        return " ".join([OTHER, *(about for about, shown in ABOUT.items() if set(shown).intersection(keys))])

    def applies(self, path: str) -> bool:
        """Return whether a field applies to this design or holds a value. Any other field is hidden."""
        row, _, key = path.rpartition(".")
        typed = self.texts.get(f"{row}.frame_fastener", "")
        if key in ("weld_diameter_in", "electrode_ksi"):
            return connections.fastener(typed).is_weld or path in self.errors
        if self.has(path):
            return True
        if key == "penetration_in":
            return connections.fastener(typed).may_penetrate_partly
        if key == "deck_thickness_in":
            gauge = self.texts.get(f"{row}.gauge")
            return bool(gauge) and not tables.number(tables.find("gauges", gauge=gauge), "thickness_in")
        if key == "edition":
            used = (
                self.texts.get(f"{row}.supports.{each}.frame_fastener", "") for each in self.rows(f"{row}.supports")
            )
            return any(connections.fastener(name).older_edition for name in used)
        if key in RIBS:
            return self.texts.get(f"{row}.ribs") != "none"
        return True

    def sections(self) -> dict[str, list[str]]:
        sections = {}
        for title, keys in SECTIONS[self.kind].items():
            offered = [key for key in keys if self.offers(key)]
            if offered:
                sections[title] = offered
        return sections

    def is_folded(self, title: str, keys: Collection[str]) -> bool:
        return title == MORE and not self.has_any(f"{self.at}.", keys)

    def typed(self) -> Row:
        """Return the whole form, with the design under its name."""
        unloaded = {
            f"{self.at}.loads.{index}" for index, load in enumerate(self.design.get("loads", [])) if len(load) == 1
        }
        rows = (f"{self.at}.loads.{index}" for index in self.rows(f"{self.at}.loads"))
        empty = [
            row
            for row in rows
            if row not in unloaded and not self.has(f"{row}.shear") and not self.has(f"{row}.uplift")
        ]
        values = self.data(without=empty)
        kind = {"kind": "beam"} if self.kind == "beam" else {}
        return values | {self.at: values.get(self.at, {}) | kind}

    def patched(self) -> Row:
        """Return the whole form, with only what was changed in the design under its name."""
        values = self.typed()
        patch = changes.difference(self._offered(self.design), self._offered(values[self.at]))
        if self.about in ABOUT:
            # What was entered under another answer is out of sight, and so no part of the request.
            patch = {key: value for key, value in patch.items() if key in ABOUT[self.about]}
        return values | {self.at: patch}

    def _offered(self, design: Mapping[str, Any], prefix: str = "") -> Row:
        kept = {key: value for key, value in design.items() if self.offers(prefix + key)}
        return {
            key: self._offered(value, f"{key}.") if isinstance(value, dict) else value for key, value in kept.items()
        }

    def set_aside_empty_fields(self) -> list[str]:
        """While a form is being filled in, an empty field is no fault. Returns the labels of those still needed."""
        needed = [path for path in self.errors if path and not self.texts.get(path, "").strip()]
        self.errors = {path: message for path, message in self.errors.items() if path not in needed}
        self.status = 200
        return list(dict.fromkeys(self.label(path) for path in needed if path.startswith(self.at)))
