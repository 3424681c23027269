"""A change laid on one of a zone's revisions and recomputed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fieldqa.engine import design_of
from fieldqa.engine.advice import comparing
from fieldqa.engine.design import changes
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
    result: Result

    @property
    def acknowledgements(self) -> list[str]:
        return comparing.acknowledgements(self.approved, self.design)

    def adviser(self, store: Store, zone: Zone) -> Adviser:
        return Adviser(
            store.get(PROJECTS, zone["project_id"]), zone["area_ft2"], self.approved, self.design, self.baseline
        )


def judged(store: Store, zone: Zone, revision: Revision, approved: Design, design: Design) -> Proposal:
    baseline = revisions.baseline(store, zone, revision["number"])
    result = as_built.guard(store, zone, design, comparing.judge(design, baseline), baseline)
    return Proposal(revision, approved, design, baseline, result)


def propose(
    store: Store, zone: Zone, revision: Revision, patch: Mapping[str, Any], *, under: str = "changes"
) -> Proposal:
    approved = design_of(revision)
    return judged(store, zone, revision, approved, changes.apply(approved, patch, under=under))


def on_current(store: Store, zone: Zone, number: int, design: Row) -> Proposal:
    """A design that was proposed against revision `number`, as it would be if it were approved now."""
    revision, proposed = revisions.current(store, zone), restore(design)
    approved = design_of(revision)
    if number != revision["number"]:
        proposed = changes.rebase(design_of(revisions.get(store, zone, number)), proposed, approved)
    return judged(store, zone, revision, approved, proposed)
