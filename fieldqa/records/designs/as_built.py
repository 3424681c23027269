"""The zone as built: its approved revision with all that the engineer accepted.

Every capacity, margin, remedy and report reads it. The crew's instructions take from it whatever is stricter.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from fieldqa.engine import check, design_of, dump_design
from fieldqa.engine.advice import comparing, lowest, shares
from fieldqa.engine.advice.lowest import Built
from fieldqa.engine.advice.search import judge_with
from fieldqa.engine.design import changes, differences, stored, supplied
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import BeamDesign, Design, Support
from fieldqa.engine.result import Result
from fieldqa.engine.text import say, say_count
from fieldqa.records.designs import revision_rows
from fieldqa.records.field import as_found
from fieldqa.records.storage.rows import Revision, Row, Zone
from fieldqa.records.storage.statuses import FINDING_ACCEPTED, REQUEST_APPROVED
from fieldqa.records.storage.store import Store

_FINDINGS = """SELECT findings.number, findings.kind, findings.revision, findings.override, place, changes, found,
                      revisions.design
    FROM findings JOIN inspections ON inspections.id = inspection_id
    JOIN revisions ON revisions.zone_id = findings.zone_id AND revisions.number = findings.revision"""
ACCEPTED = f"""{_FINDINGS} WHERE findings.zone_id = ? AND {FINDING_ACCEPTED} AND changes IS NOT NULL
    ORDER BY findings.number"""
FOR_ONE_PLACE = f"""SELECT decisions.revision, decisions.override, place, decisions.changes, revisions.design
    FROM substitutions JOIN decisions ON decisions.id = substitutions.id
    JOIN revisions ON revisions.zone_id = decisions.zone_id AND revisions.number = decisions.revision
    WHERE substitutions.zone_id = ? AND {REQUEST_APPROVED} AND decisions.changes IS NOT NULL
    GROUP BY request_hash, decisions.revision ORDER BY decisions.at"""
ANY_ACCEPTED = f"""SELECT EXISTS (SELECT 1 FROM findings WHERE zone_id = ?1 AND {FINDING_ACCEPTED})
    OR EXISTS (SELECT 1 FROM substitutions WHERE zone_id = ?1 AND {REQUEST_APPROVED})"""
TICKED_LATER = """SELECT DISTINCT revisions.design FROM inspections
    JOIN revisions ON revisions.zone_id = inspections.zone_id AND revisions.number = inspections.revision
    WHERE inspections.zone_id = ? AND inspections.revision > ? AND confirms AND corrected_by IS NULL
    AND json_extract(found, '$.as_designed')"""
# These are not undone by a revision that changes them. Fasteners stay where they were driven, and counts are mended.
STAY = {"supports", "pattern", "end_pattern", "connectors", "edge_spacing_in", "edge_fasteners_per_span"}
STAY |= {*changes.SIDELAP_AMOUNTS}


class Accepted(NamedTuple):
    difference: Difference
    place: str
    # None for a request that was approved for one place.
    finding: int | None
    override: bool

    @property
    def designs(self) -> tuple[Row, Row]:
        """Return the design that was asked for, and the one that is there."""
        base = self.difference.base
        there = changes.merge_patch(dump_design(base), self.difference.patch)
        if isinstance(base, BeamDesign) and self.difference.lost_connectors:
            there["rejected"] = base.rejected + self.difference.lost_connectors
        return dump_design(base), there


@dataclass(frozen=True)
class AsBuilt:
    design: Design
    accepted: Sequence[Accepted]

    @property
    def differences(self) -> list[Difference]:
        return [each.difference for each in self.accepted]

    @property
    def exceptions(self) -> list[Accepted]:
        """The accepted differences that no revision has since removed."""
        standing = []
        for each in self.accepted:
            patch = differences.standing(each.difference, self.design)
            if patch or each.difference.lost_connectors:
                standing.append(each._replace(difference=replace(each.difference, patch=patch)))
        return standing

    @cached_property
    def weakest(self) -> Built:
        return _weakest(self.design, tuple(self.differences))

    @cached_property
    def supports(self) -> list[Support]:
        """The design's own supports, and those that were found."""
        found = [Support(**support) for each in self.differences for support in _found_supports(each)]
        return list(dict.fromkeys([*self.design.supports, *found]))

    @property
    def fasteners(self) -> list[str]:
        return list(dict.fromkeys(support.frame_fastener for support in self.supports))

    def for_the_crew(self, revision: Revision) -> Revision:
        """Return the revision, with a stricter perimeter if an accepted difference needs one."""
        if not self.accepted or revision["result"]["perimeter_pattern"]:
            return revision
        stricter = self.weakest.result.perimeter_pattern
        return {**revision, "result": {**revision["result"], "perimeter_pattern": stricter}}

    def _with(self, fastener: str) -> list[Design]:
        every = differences.variants(self.design, self.differences)
        return [each for each in every if any(support.frame_fastener == fastener for support in each.supports)]

    def tolerable_share(self, fastener: str) -> float | None:
        if self.accepted and self.weakest.result.status != "pass":
            return None
        found = [shares.tolerable_share(each, fastener) for each in self._with(fastener)]
        known = [share for share in found if share is not None]
        return min(known) if known and known == found else None

    def with_bad_share(self, fastener: str, share: float) -> Result:
        """Return the weakest result on that fastener's supports, if this share of it is bad."""
        if self.weakest.result.status == "not_covered":
            return self.weakest.result
        results = [shares.with_bad_share(each, fastener, share) for each in self._with(fastener)]
        return min(results, key=lambda result: result.checks[0].capacity or 0 if result.checks else 0)


@lru_cache(maxsize=256)
def _weakest(design: Design, on_the_roof: tuple[Difference, ...]) -> Built:
    """Return the weakest part of the zone. It is cached, because every save asks for it and it seldom changes."""
    return lowest.as_built(design, on_the_roof, check)


def _found_supports(difference: Difference) -> list[Row]:
    if "supports" not in difference.patch:
        return []
    approved = dump_design(difference.base).get("supports", [])
    return [each for each in difference.patch["supports"] if each not in approved]


def _of_finding(row: Row) -> Difference:
    base = design_of(row)
    if row["kind"] == "reading":
        return Difference(base, lost_connectors=row["changes"].get("rejected", 1))
    patch = row["changes"]
    if row["found"] and row["found"].keys() & {"sidelap_spacing_in", "edge_fasteners_per_span"}:
        # An earlier release credited a measured spacing in full, and took edge fasteners for sidelaps.
        counts = {*changes.SIDELAP_AMOUNTS, "edge_fasteners_per_span"}
        patch = {key: value for key, value in patch.items() if key not in counts}
        patch |= as_found.counted(base, row["found"])
    return Difference(base, patch, observed=True)


def of_finding(store: Store, finding_id: str) -> Difference:
    """Return the difference of a finding that changes the capacity: other work, or a beam's failed connector."""
    (row,) = store.all(f"{_FINDINGS} WHERE findings.id = ?", finding_id)
    return _of_finding(row)


def _not_since_replaced(store: Store, zone: Zone, row: Row, difference: Difference) -> Difference:
    """A sheet or a span is gone only once a revision has changed it, and an inspector has found it as designed."""
    replaceable = tuple(difference.patch.keys() - STAY)
    if not replaceable or row["revision"] == zone["revision"]:
        return difference
    gone: set[str] = set()
    for later in store.each(TICKED_LATER, zone["id"], row["revision"]):
        gone.update(supplied.differing(row["design"], later["design"], replaceable))
    return replace(difference, patch={key: value for key, value in difference.patch.items() if key not in gone})


def accepted(store: Store, zone: Zone) -> list[Accepted]:
    if not store.value(ANY_ACCEPTED, zone["id"]):
        return []
    rows = [(row, _of_finding(row)) for row in store.all(ACCEPTED, zone["id"])]
    rows += [(row, Difference(design_of(row), row["changes"])) for row in store.all(FOR_ONE_PLACE, zone["id"])]
    found = []
    for row, difference in rows:
        standing = _not_since_replaced(store, zone, row, difference)
        found.append(Accepted(standing, row["place"], row.get("number"), bool(row["override"])))
    return found


def of_revision(store: Store, zone: Zone, number: int | None) -> Design:
    """Return the design of a revision, which must exist."""
    return stored.from_text(revision_rows.design_json(store, zone["id"], number))


def of_zone(store: Store, zone: Zone) -> AsBuilt:
    """Return the zone as built. It must have an approved revision."""
    return AsBuilt(of_revision(store, zone, zone["revision"]), accepted(store, zone))


def for_the_crew(store: Store, zone: Zone, revision: Revision) -> Revision:
    return AsBuilt(design_of(revision), accepted(store, zone)).for_the_crew(revision)


def result_of(design: Design, on_the_roof: Sequence[Difference], baseline: Result | None) -> Result:
    """Return the result, with the working, of the weakest part. A change from the field has a `baseline`."""
    judge = partial(comparing.judge, baseline=baseline) if baseline else check
    return lowest.as_built(design, on_the_roof, judge).result


def together(found: Sequence[Accepted]) -> str:
    numbers = [str(each.finding) for each in found if each.finding]
    if len(numbers) < len(found):
        return say("It passes alone, but not together with the work that was accepted as built.")
    return say_count(
        "It passes alone, but not together with the work accepted as built in finding {numbers}.",
        "It passes alone, but not together with the work accepted as built in findings {numbers}.",
        count=len(numbers),
        numbers=", ".join(numbers),
    )


def guard(store: Store, zone: Zone, design: Design, result: Result, baseline: Result | None) -> Result:
    """Return a design's own `result`, unless it passes alone but fails together with what was accepted."""
    found = accepted(store, zone) if result.status == "pass" else []
    if not found or judge_with(baseline, [each.difference for each in found])(design).status == "pass":
        return result
    return replace(result, status="fail", reasons=(together(found),))
