"""What the installer is to use in each thickness of steel: fastener, tool and cartridge."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.design.model import Design, Support
from fieldqa.engine.input import units
from fieldqa.engine.install import cartridges
from fieldqa.engine.install.cartridges import Cartridge, Known, Setting, Trial
from fieldqa.engine.install.placement import instructions as instructions

COMMON_FLANGES_IN = (1 / 8, 3 / 16, 1 / 4, 5 / 16, 3 / 8, 1 / 2, 5 / 8, 3 / 4)
COMMON_BEAM_FLANGES_MM = (6, 8, 10, 12, 15, 20, 25, 30)


class Loading(NamedTuple):
    """Tools that take the same cartridge and dial."""

    tools: tuple[str, ...]
    cartridge: Cartridge | None
    # The other zone in which it was proven.
    proven_in: str | None = None
    # It is the next step after a test fastening that missed the window.
    after_a_miss: bool = False


class Shot(NamedTuple):
    """A test fastening that the crew could make next, with the evidence that its cartridge rests on."""

    support: Support
    tool: str
    # None while the nail is stopped in this thickness.
    loading: Loading | None
    proven: tuple[Known, ...]
    misses: tuple[tuple[Setting, str], ...]

    @property
    def preference(self) -> int:
        """Return its place in the order in which a form offers shots: a test that is under way comes first."""
        if self.loading is None or self.loading.cartridge is None:
            return 3
        if self.misses:
            return 0
        if self.loading.cartridge.basis == "proven":
            return 1
        return 2


class Option(NamedTuple):
    support: Support
    loadings: tuple[Loading, ...]
    window_mm: tuple[float, float] | None
    # No cartridge passed, so the crew must not use this fastener until the engineer answers.
    stopped: bool = False
    # One for each tool, if the fastener is a nail.
    shots: tuple[Shot, ...] = ()


class Band(NamedTuple):
    """A range of thickness, in inches, that has one answer."""

    low: float
    high: float
    options: tuple[Option, ...]


def first_shot(
    options: Sequence[Option], *, fastener: str | None = None, tool: str | None = None, steel: str | None = None
) -> Shot | None:
    """Return the shot that a test form opens with. A wish that none of the options can meet is ignored."""
    shots = [shot for option in options for shot in option.shots]
    shots = [shot for shot in shots if shot.support.frame_fastener == fastener] or shots
    shots = [shot for shot in shots if shot.support.steel == steel] or shots
    shots = [shot for shot in shots if shot.tool == tool] or shots
    return min(shots, key=lambda shot: shot.preference, default=None)


def _grouped(loadings: Sequence[Loading]) -> tuple[Loading, ...]:
    """Join the loadings that differ only in their tool."""
    tools: dict[Loading, list[str]] = {}
    for loading in loadings:
        tools.setdefault(loading._replace(tools=()), []).extend(loading.tools)
    return tuple(shared._replace(tools=tuple(names)) for shared, names in tools.items())


@dataclass(frozen=True)
class Guide:
    """An approved design with all that is known of its cartridges.

    `proven` holds the project's passing settings with the best first, `chart` the engineer's rows, and `trials` the
    zone's tests that have not yet passed.
    """

    design: Design
    proven: Sequence[Known] = ()
    chart: Sequence[Known] = ()
    trials: Sequence[Trial] = ()

    def _trials_on(self, support: Support, flange_in: float) -> list[Trial]:
        found = []
        for trial in self.trials:
            same_materials = (trial.fastener, trial.steel) == (support.frame_fastener, support.steel)
            if same_materials and selection.within(flange_in, trial.flange_in, trial.flange_in):
                found.append(trial)
        return found

    def _proven_on(self, support: Support, tool: str, flange_in: float) -> tuple[Known, ...]:
        found = []
        for known in self.proven:
            same_system = (known.fastener, known.tool) == (support.frame_fastener, tool)
            same_steel = known.steel in (support.steel, None)
            if same_system and same_steel and selection.within(flange_in, known.flange_min_in, known.flange_max_in):
                found.append(known)
        return tuple(found)

    def _loading(self, support: Support, tool: str, flange_in: float) -> Loading:
        """Return what to load where no shot has missed."""
        cartridge = cartridges.cartridge(
            fastener=support.frame_fastener,
            tool=tool,
            flange_in=flange_in,
            steel=support.steel,
            proven=self.proven,
            chart=self.chart,
        )
        return Loading((tool,), cartridge, getattr(cartridge, "zone", None))

    def _shot(self, support: Support, tool: str, flange_in: float) -> Shot:
        proven = self._proven_on(support, tool, flange_in)
        trials = self._trials_on(support, flange_in)
        misses = next((trial.misses for trial in trials if trial.tool == tool), ())
        # A Stop holds for every tool: the engineer has yet to say what is wrong.
        if any(trial.is_stopped for trial in trials):
            return Shot(support, tool, None, proven, misses)
        if misses:
            return Shot(support, tool, _after_misses(support.frame_fastener, tool, proven, misses), proven, misses)
        return Shot(support, tool, self._loading(support, tool, flange_in), proven, misses)

    def option(self, support: Support, flange_in: float) -> Option:
        tools = selection.tools(support.frame_fastener, flange_in)
        window = selection.window_mm(support.frame_fastener)
        if window is None:
            return Option(support, _grouped([Loading((tool,), None) for tool in tools]), None)
        shots = tuple(self._shot(support, tool, flange_in) for tool in tools)
        loadings = _grouped([shot.loading for shot in shots if shot.loading])
        stopped = any(shot.loading is None for shot in shots)
        return Option(support, loadings, (float(window[0]), float(window[1])), stopped, shots)

    def options(self, flange_in: float) -> tuple[Option, ...]:
        """Return one for each approved support that this flange falls in. None at all means stop."""
        fitting = [s for s in self.design.supports if selection.within(flange_in, s.flange_min_in, s.flange_max_in)]
        return tuple(self.option(support, flange_in) for support in fitting)

    def _edges(self) -> list[float]:
        """Return every thickness at which the answer may change."""
        ranges: list[Support | Known] = [*self.design.supports, *self.proven, *self.chart]
        marks = {end for item in ranges for end in (item.flange_min_in, item.flange_max_in)}
        marks.update(trial.flange_in for trial in self.trials)
        marks.update(float(row["flange_min_in"]) for row in tables.rows("tools"))
        for mm in tables.column("cartridge_starts", "flange_max_mm"):
            if mm:
                marks.add(units.convert(float(mm), "mm", "in"))
        return selection.edges(marks)

    def bands(self) -> list[Band]:
        """Return every range of approved thickness with its answer, so that a phone need only compare."""
        bands: list[Band] = []
        for low, high in pairwise(self._edges()):
            options = self.options((low + high) / 2)
            if bands and (bands[-1].high, bands[-1].options) == (low, options):
                bands[-1] = bands[-1]._replace(high=high)
            elif options:
                bands.append(Band(low, high, options))
        return bands

    def common_flanges_in(self) -> list[float]:
        """Return the trade's usual thicknesses, and each support's thinnest."""
        flanges = list(COMMON_FLANGES_IN)
        if self.design.kind == "beam":
            flanges = [units.convert(mm, "mm", "in") for mm in COMMON_BEAM_FLANGES_MM]
        for support in self.design.supports:
            if not any(selection.within(support.flange_min_in, flange, flange) for flange in flanges):
                flanges.append(support.flange_min_in)
        return sorted(flanges)


def _after_misses(fastener: str, tool: str, proven: Sequence[Known], misses: Sequence[tuple[Setting, str]]) -> Loading:
    """Return a proven setting that the misses have not ruled out, or else the next step."""
    left = cartridges.settings_left(fastener, misses)
    for known in proven:
        if known.setting in left:
            return Loading((tool,), Cartridge(*known.setting, "proven"), known.elsewhere)
    step = cartridges.next_setting(fastener, misses)
    assert step, "A trial that is not stopped has a setting left."
    return Loading((tool,), Cartridge(*step, "starting_point"), after_a_miss=True)
