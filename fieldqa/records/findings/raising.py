"""What an inspection does to findings: raises them, re-checks one, or corrects those of its earlier version."""

from collections.abc import Iterator

from fieldqa.engine.input.fields import Invalid
from fieldqa.engine.install import standoff
from fieldqa.engine.text import say
from fieldqa.records.field import as_found, readings
from fieldqa.records.field.intake import Entry
from fieldqa.records.findings import findings
from fieldqa.records.mail import notices
from fieldqa.records.release.requirements import UNSETTLED
from fieldqa.records.storage.store import Row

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
    raised = []
    for fault in faults:
        if known := _already_open(entry, fault):
            findings.move(store, actor, known, "found_again", record_id=inspection["id"])
            continue
        finding = findings.raise_from(store, actor, entry.zone, inspection, fault)
        if _stands(fault):
            findings.withdraw_release(store, actor, finding)
            raised.append(finding)
        else:
            findings.move(store, actor, finding, "allowance", record_id=inspection["id"])
    if raised:
        notices.new_findings(store, entry.zone, inspection, raised)


def _already_open(entry: Entry, fault: Row) -> Row | None:
    """A checklist item that is an open finding is not raised twice."""
    if fault["kind"] != "check" or fault["subject"] == "end_lap_in":
        return None
    sql = f"SELECT * FROM findings WHERE zone_id = ? AND {UNSETTLED} AND kind = 'check'"
    return next((finding for finding in entry.store.all(sql, entry.zone["id"]) if _same(finding, fault)), None)


def _carry_over(entry: Entry, inspection: Row, faults: list[Row]) -> None:
    """A finding that the correction repeats stays. One that it takes back is closed, unless another found it too."""
    for finding in findings.of_inspection(entry.store, entry.store.get("inspections", inspection["corrects"])):
        taken_back = any(event["kind"] == "corrected" for event in findings.events(entry.store, finding))
        if repeated := None if taken_back else next((fault for fault in faults if _same(finding, fault)), None):
            faults.remove(repeated)
        elif findings.is_unsettled(finding) and not findings.found_again(entry.store, finding):
            findings.move(
                entry.store, entry.actor, finding, "corrected", note=inspection["reason"], record_id=inspection["id"]
            )


def _recheck(entry: Entry, inspection: Row, faults: list[Row]) -> None:
    store, actor = entry.store, entry.actor
    finding = store.one("SELECT * FROM findings WHERE id = ? AND zone_id = ?", inspection["recheck"], entry.zone["id"])
    if finding is None:
        raise Invalid({"recheck": say("This zone has no such finding.")})
    closed_by_old_version = finding["status"] == "closed" and inspection["corrects"] is not None
    if closed_by_old_version:
        closed_by_old_version = findings.events(store, finding)[-1]["record_id"] == inspection["corrects"]
    if not (findings.is_unsettled(finding) or closed_by_old_version):
        return  # Settled in the meantime. The inspection is kept all the same, and its faults are new findings.
    if findings.reported_repair(store, actor, finding):
        raise Invalid({"recheck": say("You reported this repair, so another inspector must re-check it.")})
    if outcome := _outcome(entry, finding, inspection, faults):
        findings.move(store, actor, finding, outcome[0], note=outcome[1], record_id=inspection["id"])


def _outcome(entry: Entry, finding: Row, inspection: Row, faults: list[Row]) -> tuple[str, str | None] | None:
    """A re-check's event and its note. The fault, if it is found again, is taken out of `faults`."""
    alike = (f for f in faults if (f["kind"], f["subject"]) == (finding["kind"], finding["subject"]) and _stands(f))
    if again := next(alike, None):
        if again["kind"] in ("check", "reading") or _same(finding, again):
            faults.remove(again)
        return "recheck_failed", again["description"]
    if inspection["stale"] and finding["kind"] == "difference" and not inspection["corrects"]:
        return "recheck_failed", say("It was made against an older revision.")
    if any(later["made_at"] > inspection["made_at"] for later in findings.found_again(entry.store, finding)):
        return "recheck_outdated", inspection["note"]
    if lacking := _lacking(entry, finding, inspection):
        if not inspection["corrects"]:
            raise Invalid(lacking)
        return ("recheck_retracted", inspection["reason"]) if finding["status"] == "closed" else None
    if finding["status"] == "open" and not inspection["note"]:
        raise Invalid({"note": say("No repair was reported. Say how it was put right.")})
    return "recheck_passed", inspection["note"]


def _stands(fault: Row) -> bool:
    return bool(fault.get("reading", {}).get("verdict") != "accepted_visually")


def _lacking(entry: Entry, finding: Row, inspection: Row) -> dict[str, str]:
    """Not finding the fault again is not enough: the re-check must have looked at the thing itself."""
    found, subject = inspection["found"] or {}, finding["subject"]
    if finding["kind"] == "reading":
        still_specified = subject in readings.fasteners(entry.revision)
        shown = any(
            readings.counts(each)
            and each["verdict"] not in standoff.FAILURES
            and (each["fastener"] == subject or not still_specified)
            for each in inspection["readings"]
        )
        path = "readings"
        message = say("A re-check needs a reading of the new {fastener}, with its visual checks.", fastener=subject)
    elif finding["kind"] == "difference":
        shown, path = bool(found.get("as_designed")), "found.as_designed"
        message = say("To close this finding, confirm that the work is now as designed.")
    elif subject == "end_lap_in":
        shown, path, message = subject in found, "found.end_lap_in", say("Measure the end lap again.")
    elif finding["kind"] == "check":
        shown, path = (inspection["checklist"] or {}).get(subject, {}).get("answer") == "yes", f"checklist.{subject}"
        message = say("Answer this item again, with yes or no.")
    else:
        shown, path = bool(entry.values.get("put_right")), "put_right"
        message = say("Tick that it has been put right, or say below what is still wrong.")
    return {} if shown else {path: message}
