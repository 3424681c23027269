"""What an inspection does to findings: raises them, re-checks one, or corrects those of its earlier version."""

from collections.abc import Iterator

from fieldqa.engine import standoff
from fieldqa.engine.fields import Invalid
from fieldqa.engine.names import HVB_NAIL
from fieldqa.engine.text import say
from fieldqa.records import as_found, findings, mail, readings
from fieldqa.records.field_records import Entry
from fieldqa.records.readiness import UNSETTLED
from fieldqa.records.store import Row

REPLACE = say("Set a new fastener beside it, then report the repair.")
MEND = say("Put this right, then report the repair.")
ADVICE = {
    "under_driven": say("Set a new fastener beside it with more power, then report the repair."),
    "over_driven": say("Set a new fastener beside it with less power, then report the repair."),
}


def _faults(inspection: Row, difference: Row | None) -> Iterator[Row]:
    """`subject` tells one fault from another of its kind, across versions and re-checks."""
    for number, reading in enumerate(inspection["readings"], 1):
        if reading["verdict"] in (*standoff.FAILURES, "accepted_visually"):
            measurement, verdict = standoff.measurement(reading) or "–", standoff.VERDICTS[reading["verdict"]]
            notes = standoff.check_notes(reading)[0]
            yield {
                "kind": "reading",
                "subject": reading["fastener"],
                "description": say(
                    "{fastener}, {measurement}: {check}. {message}.",
                    fastener=reading["fastener"],
                    measurement=measurement,
                    check=verdict,
                    message=notes,
                ),
                "advice": ADVICE.get(reading["verdict"], REPLACE),
                "place": ", ".join(filter(None, (inspection["location"], reading.get("place")))),
                "reading": reading | {"number": number},
                # An X-HVB that stays as it is no longer counts in its beam.
                "changes": {"rejected": 1} if reading["fastener"] == HVB_NAIL else None,
            }
    for key, entry in (inspection["checklist"] or {}).items():
        if entry["answer"] == "no":
            yield {
                "kind": "check",
                "subject": key,
                "description": say("Checklist, answered no: {check}", check=entry["text"]),
                "advice": MEND,
            }
    if as_found.short_end_lap(inspection["found"] or {}):
        yield {
            "kind": "check",
            "subject": "end_lap_in",
            "description": say("The end lap is under 2 in (51 mm), which the reports do not cover."),
            "advice": MEND,
        }
    if inspection["problem"]:
        yield {"kind": "problem", "subject": "", "description": inspection["problem"], "advice": MEND}
    if difference:
        advice = say("Bring it to the design, or wait for the engineer's answer.")
        yield {
            "kind": "difference",
            "subject": "",
            "description": say("The work differs from the design."),
            "advice": advice,
            **difference,
        }


def _same(finding: Row, fault: Row) -> bool:
    return all(finding[key] == fault.get(key) for key in ("kind", "subject", "description", "changes"))


def record(entry: Entry, inspection: Row, difference: Row | None) -> None:
    store, actor = entry.store, entry.actor
    faults = list(_faults(inspection, difference))
    if inspection["corrects"]:
        _carry_over(entry, inspection, faults)
    if inspection["recheck"]:
        _recheck(entry, inspection, faults)
    # A checklist item that is already an open finding is not raised twice.
    known = (
        store.all(f"SELECT * FROM findings WHERE zone_id = ? AND {UNSETTLED} AND kind = 'check'", entry.zone["id"])
        if faults
        else []
    )
    raised = []
    for fault in faults:
        if fault["subject"] != "end_lap_in" and any(_same(finding, fault) for finding in known):
            continue
        finding = findings.raise_from(store, actor, entry.zone, inspection, fault)
        if fault.get("reading", {}).get("verdict") == "accepted_visually":
            findings.move(store, actor, finding, "allowance", record_id=inspection["id"])
        else:
            findings.withdraw_release(store, actor, finding)
            raised.append(finding)
    if raised:
        mail.new_findings(store, entry.zone, inspection, raised)


def _carry_over(entry: Entry, inspection: Row, faults: list[Row]) -> None:
    """A finding that the correction repeats stays as it is. One that it takes back is closed, with the reason."""
    for finding in findings.of_inspection(entry.store, entry.store.get("inspections", inspection["corrects"])):
        taken_back = any(event["kind"] == "corrected" for event in findings.events(entry.store, finding))
        if repeated := None if taken_back else next((fault for fault in faults if _same(finding, fault)), None):
            faults.remove(repeated)
        elif findings.is_unsettled(finding):
            findings.move(
                entry.store, entry.actor, finding, "corrected", note=inspection["reason"], record_id=inspection["id"]
            )


def _recheck(entry: Entry, inspection: Row, faults: list[Row]) -> None:
    store, actor = entry.store, entry.actor
    finding = store.one("SELECT * FROM findings WHERE id = ? AND zone_id = ?", inspection["recheck"], entry.zone["id"])
    if finding is None:
        raise Invalid({"recheck": say("This zone has no such finding.")})
    closed_by_old_version = inspection["corrects"] and finding["status"] == "closed"
    if not (findings.is_unsettled(finding) or closed_by_old_version):
        return  # Settled in the meantime. The inspection is kept all the same.
    if findings.reported_repair(store, actor, finding):
        raise Invalid({"recheck": say("You reported this repair, so another inspector must re-check it.")})
    again = next(
        (f for f in faults if (f["kind"], f["subject"]) == (finding["kind"], finding["subject"]) and _stands(f)), None
    )
    if again and (again["kind"] == "check" or _same(finding, again) or again["kind"] == "reading"):
        faults.remove(again)
    if again is None and not (inspection["stale"] and finding["kind"] == "difference" and not inspection["corrects"]):
        _require_evidence(finding, inspection)
        note = inspection["note"]
        if finding["status"] == "open" and not note:
            raise Invalid({"note": say("No repair was reported. Say how it was put right.")})
        findings.move(store, actor, finding, "recheck_passed", note=note, record_id=inspection["id"])
    else:
        note = again["description"] if again else say("It was made against an older revision.")
        findings.move(store, actor, finding, "recheck_failed", note=note, record_id=inspection["id"])


def _stands(fault: Row) -> bool:
    return bool(fault.get("reading", {}).get("verdict") != "accepted_visually")


def _require_evidence(finding: Row, inspection: Row) -> None:
    """Not finding the fault again is not enough: the re-check must have looked at the thing itself."""
    found = inspection["found"] or {}
    if finding["kind"] == "reading":
        if not any(
            readings.counts(each) and each["verdict"] not in standoff.FAILURES for each in inspection["readings"]
        ):
            raise Invalid({"readings": say("A re-check needs a reading of the new fastener, with its visual checks.")})
    elif finding["kind"] == "difference":
        if not found.get("as_designed"):
            raise Invalid(
                {"found.as_designed": say("To close this finding, confirm that the work is now as designed.")}
            )
    elif finding["subject"] == "end_lap_in":
        if "end_lap_in" not in found:
            raise Invalid({"found.end_lap_in": say("Measure the end lap again.")})
    elif finding["kind"] == "check" and finding["subject"] not in (inspection["checklist"] or {}):
        raise Invalid({f"checklist.{finding['subject']}": say("Answer this item again.")})
