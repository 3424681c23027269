"""Differences that the engineer accepted as built. They stay on the roof, so later changes are checked with them."""

from dataclasses import replace

from fieldqa.engine import Invalid, dump_design
from fieldqa.engine.advice.search import judge_with
from fieldqa.engine.design import changes
from fieldqa.engine.design.model import BeamDesign, Design
from fieldqa.engine.result import Result
from fieldqa.engine.text import say
from fieldqa.records.storage.rows import Row, Zone
from fieldqa.records.storage.store import Store

ACCEPTED = """SELECT findings.number, findings.kind, changes, revisions.design FROM findings
    JOIN revisions ON revisions.zone_id = findings.zone_id AND revisions.number = findings.revision
    WHERE findings.zone_id = ? AND status = 'accepted' AND changes IS NOT NULL ORDER BY findings.number"""


def _still_standing(finding: Row, design: Row) -> Row:
    """The part of an accepted difference that `design` has not since replaced."""
    base, patch = finding["design"], finding["changes"]
    replaced = {key for key in patch if design.get(key) != base.get(key)}
    if replaced & set(changes.SIDELAP_AMOUNTS):
        replaced |= set(changes.SIDELAP_AMOUNTS)
    standing = {key: value for key, value in patch.items() if key not in replaced}
    if "supports" in replaced:
        standing["supports"] = [
            *design["supports"],
            *(each for each in patch["supports"] if each not in base["supports"]),
        ]
    return standing


def guard(store: Store, zone: Zone, design: Design, result: Result, baseline: Result | None) -> Result:
    """`result`, unless the design passes alone and not together with what was accepted."""
    findings = store.all(ACCEPTED, zone["id"]) if result.status == "pass" else []
    if not findings:
        return result
    patches = [_still_standing(finding, dump_design(design)) for finding in findings if finding["kind"] == "difference"]
    lost = sum(finding["kind"] == "reading" for finding in findings)
    judge = judge_with(baseline)
    # Where two touch the same input, each gets its turn to be the last.
    for last in patches or [{}]:
        try:
            combined = design
            for patch in (*patches, last):
                combined = changes.apply(combined, patch, typed=False)
            if isinstance(combined, BeamDesign):
                combined = replace(combined, rejected=min(combined.connectors, combined.rejected + lost))
            passes = judge(combined).status == "pass"
        except Invalid:
            passes = False
        if not passes:
            numbers = ", ".join(str(finding["number"]) for finding in findings)
            reason = say(
                "It passes alone, but not together with the work accepted as built in findings {numbers}.",
                numbers=numbers,
            )
            return replace(result, status="fail", reasons=(reason,))
    return result
