"""A finding as the crew needs it: what is wrong, what was required, what was found, and what to do."""

import json
from typing import NamedTuple

from fieldqa.engine.catalogue import connections, selection
from fieldqa.engine.design import changes, schema
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.design.stored import restore
from fieldqa.engine.input import units
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading, Verdict
from fieldqa.engine.text import say
from fieldqa.records.designs import revision_rows
from fieldqa.records.field import checklist
from fieldqa.records.storage.rows import Finding, Row
from fieldqa.records.storage.store import Store

OUTSIDE_THE_WINDOW: tuple[Verdict, ...] = ("under_driven", "over_driven", "accepted_visually")


class Gap(NamedTuple):
    subject: str
    required: str
    found: str
    # How many to add. It is set only where too few were counted.
    remedy: str = ""


def _fault_of(reading: Reading) -> str:
    if reading["verdict"] == "failed_visual":
        return standoff.check_notes(reading)[0]
    return standoff.VERDICTS[reading["verdict"]]


def title(finding: Finding) -> str:
    """Return a short title for a finding. For a problem that the inspector described, it is their own words."""
    reading = finding["reading"]
    if finding["kind"] == "check" and finding["subject"] in checklist.FAULTS:
        return checklist.FAULTS[finding["subject"]]
    if finding["kind"] == "check":
        # The description is a message, which carries the checklist item's words among its values.
        values = getattr(finding["description"], "values", {})
        if values.get("check"):
            return say("Not done: {item}", item=values["check"])
    if reading is None:
        return finding["description"]
    if measured := standoff.measurement(reading):
        return say(
            "{fastener}, {measurement}: {check}",
            fastener=reading["fastener"],
            measurement=measured,
            check=_fault_of(reading),
        )
    return say("{fastener}: {check}", fastener=reading["fastener"], check=_fault_of(reading))


def failed_recheck(finding: Finding) -> str:
    """Return the sentence that tells the crew of a failed re-check, or nothing if the row tells of none."""
    if "failed_recheck_id" not in finding:
        return ""
    reading = finding["reading"]
    if reading is None or reading["verdict"] not in standoff.ADVICE:
        return say("The re-check failed.")
    return say(
        "The re-check failed: {measurement}. {message}",
        measurement=standoff.measurement(reading),
        message=standoff.ADVICE[reading["verdict"]],
    )


def _of_reading(reading: Reading, system: str) -> list[Gap]:
    fastener = reading["fastener"]
    gaps = []
    window = selection.window_mm(fastener)
    if window and reading["verdict"] in OUTSIDE_THE_WINDOW:
        required = say("{low} to {high} mm", low=f"{float(window[0]):g}", high=f"{float(window[1]):g}")
        gaps.append(Gap(say("Stand-off"), required, standoff.measurement(reading)))
    if reading["verdict"] == "undersized":
        least = units.show(reading["least_diameter_in"], "in", system)
        found = units.show(reading["diameter_in"], "in", system)
        gaps.append(Gap(say("Visible diameter"), least, found))
    if reading["verdict"] in standoff.DEFECTS:
        gaps.append(Gap("", say("As on the card"), standoff.VERDICTS[reading["verdict"]]))
    for check in connections.fastener(fastener).checks:
        if reading["checks"].get(check.key) is False:
            gaps.append(Gap("", check.words, check.fault))
    return gaps


def _counted(subject: str, required: int, found: int) -> Gap:
    remedy = ""
    if found < required:
        remedy = say("Add {count}. Do so in each span that is short.", count=required - found)
    return Gap(subject, say("{count} a span", count=required), str(found), remedy)


def _of_difference(asked: Row, built: Row, system: str) -> list[Gap]:
    gaps = []
    counted = {*changes.SIDELAP_AMOUNTS, "edge_fasteners_per_span"}
    design, there = restore(asked), restore(built)
    if isinstance(design, DeckDesign) and isinstance(there, DeckDesign):
        if any(asked.get(key) != built.get(key) for key in changes.SIDELAP_AMOUNTS):
            whole_connectors = int(there.connectors_per_span + 1e-9)
            gaps.append(_counted(say("Sidelaps"), design.connectors_to_install, whole_connectors))
        if there.edge_fasteners_per_span is not None:
            gaps.append(
                _counted(say("Edge fasteners"), design.edge_fasteners_to_install, there.edge_fasteners_per_span)
            )
    for line in schema.side_by_side(asked, built, system):
        if line.changed and line.path not in counted and not changes.is_reserved(line.path):
            subject = line.label
            if line.group:
                subject = say("{name}: {label}", name=line.group, label=line.label)
            gaps.append(Gap(subject, line.before, line.after))
    return gaps


def gaps(store: Store, finding: Finding, system: str) -> list[Gap]:
    """Return what was required beside what was found. The list is empty if the finding's title says it all."""
    if finding["reading"]:
        return _of_reading(finding["reading"], system)
    if not finding["design"]:
        return []
    asked = json.loads(revision_rows.design_json(store, finding["zone_id"], finding["revision"]))
    return _of_difference(asked, finding["design"], system)
