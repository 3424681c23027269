"""Remedies and alternatives for a design, in a project's own area and prices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fieldqa.engine import dump_design
from fieldqa.engine.advice import alternatives, remedies
from fieldqa.engine.design import changes
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import Design
from fieldqa.engine.result import Result
from fieldqa.records.project import rules
from fieldqa.records.storage.rows import Project, Row


@dataclass(frozen=True)
class Adviser:
    """`approved` is the design that each piece of advice's `changes` is a patch on."""

    project: Project
    area_ft2: float | None
    approved: Design
    design: Design
    baseline: Result | None
    accepted: Sequence[Difference] = ()

    def _shown(self, design: Design, result: Result) -> Row:
        patch = changes.difference(dump_design(self.approved), dump_design(design))
        patch.pop("supplied", None)
        return {
            "changes": patch,
            "design": dump_design(design),
            "utilization": result.utilization,
            "perimeter_pattern": result.perimeter_pattern,
            "area_ft2": (self.area_ft2 or remedies.STANDARD_AREA_FT2) if design.kind == "deck" else None,
        }

    def remedies(self) -> list[Row]:
        counts = ("sidelaps_per_span", "sidelap_connectors", "frame_fasteners")
        shown = []
        for remedy in remedies.remedies(self.design, self.baseline, area_ft2=self.area_ft2, differences=self.accepted):
            # To complete the approved design is a repair, and needs no proposal.
            if remedy.design != self.approved:
                added = {key: getattr(remedy, key) for key in counts}
                shown.append(self._shown(remedy.design, remedy.result) | {"add": added})
        return shown

    def alternatives(self, hold: Collection[str], *, with_costs: bool) -> list[Row]:
        """Prices rank the list for everyone, but only the project's members see them."""
        prices = rules.of(self.project).prices
        found = alternatives.alternatives(
            self.design, self.baseline, hold=hold, costs=prices, area_ft2=self.area_ft2, differences=self.accepted
        )
        return [
            self._shown(each.design, each.result)
            | {"fasteners": each.fasteners, "cost": each.cost if with_costs else None}
            for each in found
        ]
