"""The faults that an inspection shows."""

from collections.abc import Iterator

from fieldqa.engine.catalogue import connections
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading, Verdict
from fieldqa.engine.text import say
from fieldqa.records.field import as_found
from fieldqa.records.storage.rows import Fault, FindingKind, Inspection, Row

REPLACE = say("Set a new fastener beside it, then report the repair.")
MEND = say("Put this right, then report the repair.")
ADVICE: dict[Verdict, str] = {
    "under_driven": say("Set a new fastener beside it with more power, then report the repair."),
    "over_driven": say("Set a new fastener beside it with less power, then report the repair."),
    "undersized": say("Make a new weld of full size beside it, then report the repair."),
    "missing": say("Set what is missing, then report the repair."),
    "misplaced": say("Set a new fastener in the right place, then report the repair."),
}
END_LAP = "end_lap_in"


def _fault(inspection: Inspection, kind: FindingKind, subject: str, description: str) -> Fault:
    return Fault(
        kind=kind,
        subject=subject,
        description=description,
        advice=MEND,
        place=inspection["location"],
        reading=None,
        changes=None,
        design=None,
    )


def _of_reading(inspection: Inspection, reading: Reading, number: int) -> Fault:
    description = say(
        "{fastener}, {measurement}: {check}. {message}.",
        fastener=reading["fastener"],
        measurement=standoff.measurement(reading) or "–",
        check=standoff.VERDICTS[reading["verdict"]],
        message=standoff.check_notes(reading)[0],
    )
    if reading["verdict"] in standoff.DEFECTS:
        description = say(
            "{fastener}, {measurement}: {check}.",
            fastener=reading["fastener"],
            measurement=f"×{standoff.how_many(reading)}",
            check=standoff.VERDICTS[reading["verdict"]],
        )
    fault = _fault(inspection, "reading", reading["fastener"], description)
    fault["advice"] = ADVICE.get(reading["verdict"], REPLACE)
    fault["reading"] = {**reading, "number": number}
    if place := reading.get("place"):
        fault["place"] += f", {place}"
    # A connector that stays as it is no longer counts in its beam.
    if connections.fastener(reading["fastener"]).use == "beam":
        fault["changes"] = {"rejected": standoff.how_many(reading)}
        fault["advice"] = say("Set a new connector beside it, with two nails, then report the repair.")
    return fault


def _of_difference(inspection: Inspection, difference: Row) -> Fault:
    fault = _fault(inspection, "difference", "", say("The work differs from the design."))
    fault["advice"] = say("Bring it to the design, or wait for the engineer's answer.")
    fault["changes"] = difference["changes"]
    fault["design"] = difference["design"]
    return fault


def shown_by(inspection: Inspection, difference: Row | None) -> Iterator[Fault]:
    """Yield each fault in an inspection's readings, checklist, end lap, described problem and work as found."""
    for number, reading in enumerate(inspection["readings"], 1):
        if reading["verdict"] in standoff.FAILURES or reading["verdict"] == "accepted_visually":
            yield _of_reading(inspection, reading, number)
    for key, entry in (inspection["checklist"] or {}).items():
        if entry["answer"] == "no":
            yield _fault(inspection, "check", key, say("Checklist, answered no: {check}", check=entry["text"]))
    if as_found.short_end_lap(inspection["found"] or {}):
        description = say("The end lap is under 2 in (51 mm), which the reports do not cover.")
        yield _fault(inspection, "check", END_LAP, description)
    if inspection["problem"]:
        yield _fault(inspection, "problem", "", inspection["problem"])
    if difference:
        yield _of_difference(inspection, difference)


def alike(one: Fault, other: Fault) -> bool:
    """Return whether two faults are of one kind and have one subject, such as the same fastener."""
    return one["kind"] == other["kind"] and one["subject"] == other["subject"]


def same(one: Fault, other: Fault) -> bool:
    """Return whether two faults are alike, and also agree in their description and their changes to the design."""
    return alike(one, other) and one["description"] == other["description"] and one["changes"] == other["changes"]


def within_allowance(fault: Fault) -> bool:
    """Return whether the fault is a stand-off that misses its window by no more than the project's allowance."""
    reading = fault["reading"]
    return reading is not None and reading["verdict"] == "accepted_visually"
