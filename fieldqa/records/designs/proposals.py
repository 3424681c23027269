"""A change laid on one of a zone's revisions, and recomputed with all that was accepted there."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fieldqa.engine import design_of
from fieldqa.engine.advice import comparing
from fieldqa.engine.design import changes, differences
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import Design
from fieldqa.engine.design.stored import restore
from fieldqa.engine.result import Result
from fieldqa.records.designs import as_built, revisions
from fieldqa.records.designs.advice import Adviser
from fieldqa.records.storage.rows import PROJECTS, Revision, Row, Zone
from fieldqa.records.storage.store import Store


@dataclass(frozen=True)
class Proposal:
    revision: Revision
    approved: Design
    design: Design
    baseline: Result
    # Of the whole zone as it would then be.
    result: Result
    accepted: Sequence[Difference] = ()

    @property
    def acknowledgements(self) -> list[str]:
        return comparing.acknowledgements(self.approved, self.design, self.baseline)

    def adviser(self, store: Store, zone: Zone) -> Adviser:
        project = store.get(PROJECTS, zone["project_id"])
        return Adviser(project, zone["area_ft2"], self.approved, self.design, self.baseline, self.accepted)


def _proposal(
    store: Store, zone: Zone, revision: Revision, design: Design, *, somewhere: Difference | None = None
) -> Proposal:
    approved, baseline = design_of(revision), revisions.baseline(store, zone, revision["number"])
    accepted = as_built.accepted(store, zone)
    on_the_roof = [each.difference for each in accepted]
    if somewhere:
        result = as_built.result_of(approved, [*on_the_roof, replace(somewhere, firm=True)], baseline)
    else:
        result = as_built.result_of(design, on_the_roof, baseline)
    if accepted and result.status != "pass" and comparing.judge(design, baseline, working=False).status == "pass":
        result = replace(result, reasons=(as_built.together(accepted), *result.reasons))
    return Proposal(revision, approved, design, baseline, result, on_the_roof)


def judged(store: Store, zone: Zone, revision: Revision, approved: Design, design: Design) -> Proposal:
    """`design` in place of the approved one, throughout the zone."""
    return replace(_proposal(store, zone, revision, design), approved=approved)


def in_one_place(store: Store, zone: Zone, revision: Revision, difference: Difference) -> Proposal:
    """It holds only somewhere in the zone, so it raises no figure. Raises Invalid if it does not fit the revision."""
    design = differences.alone(design_of(revision), difference)
    return _proposal(store, zone, revision, design, somewhere=difference)


def propose(
    store: Store, zone: Zone, revision: Revision, patch: Mapping[str, Any], *, under: str = "changes"
) -> Proposal:
    return _proposal(store, zone, revision, changes.apply(design_of(revision), patch, under=under))


def on_current(store: Store, zone: Zone, number: int, design: Row) -> Proposal:
    """A design that was proposed against revision `number`, as it would be if it were approved now."""
    revision, proposed = revisions.current(store, zone), restore(design)
    if number != revision["number"]:
        proposed = changes.rebase(design_of(revisions.get(store, zone, number)), proposed, design_of(revision))
    return _proposal(store, zone, revision, proposed)


def fitted(store: Store, zone: Zone, proposal: Proposal) -> Proposal:
    """With as many more fasteners as it takes to pass. It stays as it is if it passes, or if none would do."""
    if proposal.result.status == "pass":
        return proposal
    design = proposal.adviser(store, zone).fitted()
    return _proposal(store, zone, proposal.revision, design) if design else proposal
