"""Remedies and alternatives for a design, in a project's own area and prices."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fieldqa.engine import dump_design
from fieldqa.engine.advice import alternatives, comparing, remedies
from fieldqa.engine.advice.alternatives import Alternative
from fieldqa.engine.design import changes, rating
from fieldqa.engine.design.differences import Difference
from fieldqa.engine.design.model import DeckDesign, Design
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
        return {
            "changes": changes.between(self.approved, design),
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

    def _search(self, start: Design, hold: Collection[str], but: Design) -> list[Alternative]:
        prices = rules.of(self.project).prices
        return alternatives.alternatives(
            start, self.baseline, hold=hold, costs=prices, area_ft2=self.area_ft2, differences=self.accepted, but=but
        )

    def _listed(self, found: list[Alternative], with_costs: bool) -> list[Row]:
        """Prices rank the list for everyone, but only the project's members see them."""
        return [
            self._shown(each.design, each.result)
            | {"fasteners": each.fasteners, "cost": each.cost if with_costs else None}
            for each in found
        ]

    def alternatives(self, hold: Collection[str], *, with_costs: bool) -> list[Row]:
        return self._listed(self._search(self.design, hold, self.design), with_costs)

    @property
    def chosen(self) -> list[str]:
        """The products that the change names. A search keeps them unless it is told otherwise."""
        kept = ["gauge"]
        for key in ("sidelap", "connector"):
            if getattr(self.design, key, None) != getattr(self.approved, key, None):
                kept.append(key)
        if self.design.fasteners != self.approved.fasteners:
            kept.append("fastener")
        return kept

    def fitted(self) -> Design | None:
        """The change with the fewest sidelap connectors that pass, and a denser pattern only if it must."""
        if not isinstance(self.design, DeckDesign):
            return None
        products = ("gauge", "fastener", "sidelap")
        for hold in ((*products, "pattern"), products):
            for found in self._search(self.design, hold, self.approved):
                if rating.only_adds(self.design, found.design):
                    return found.design
        return None

    @property
    def needs_a_figure(self) -> bool:
        """Whether the engineer must give a demand or a rating before nails can be judged."""
        return self.baseline is not None and not comparing.has_a_figure_to_match(self.baseline)

    def with_nails(self, *, with_costs: bool) -> list[Row]:
        """The nailed systems that match the zone."""
        start = alternatives.with_nails(self.design) if isinstance(self.design, DeckDesign) else None
        if start is None or self.needs_a_figure:
            return []
        return self._listed(self._search(start, ("gauge", "fastener"), self.approved), with_costs)
