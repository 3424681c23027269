"""What a check returns, and the working that comes with it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, ParamSpec

from fieldqa.engine.catalogue import tables

P = ParamSpec("P")
Status = Literal["pass", "fail", "not_covered"]


class NotCovered(Exception):
    """No source covers the design. The message names the reason."""


class Step(NamedTuple):
    """One line of the working. `formula` names its `values` in braces, and is empty for a value looked up."""

    part: str
    symbol: str
    formula: str
    values: dict[str, Any]
    value: float
    unit: str
    clause: str


@dataclass(frozen=True, slots=True)
class Equation(Generic[P]):
    symbol: str
    formula: str
    unit: str
    clause: str
    solve: Callable[P, float]


def equation(symbol: str, formula: str, unit: str, clause: str) -> Callable[[Callable[P, float]], Equation[P]]:
    return lambda solve: Equation(symbol, formula, unit, clause, solve)


class Work:
    """The sheet that one evaluation writes on, so that the number and its working cannot disagree."""

    __slots__ = ("assumptions", "part", "shared", "sound", "steps", "warnings", "written")

    def __init__(self, *, written: bool = True, sound: float = 1) -> None:
        # Searches try hundreds of designs and keep only the verdicts.
        self.written = written
        # The share of the frame fasteners that hold.
        self.sound = sound
        self.part = ""
        # Results that several parts of the sheet use.
        self.shared: dict[object, Any] = {}
        self.steps: list[Step] = []
        self.warnings: list[str] = []
        self.assumptions: list[str] = []

    def do(self, equation: Equation[P], /, *args: P.args, **values: P.kwargs) -> float:
        value = equation.solve(*args, **values)
        if self.written:
            line = (self.part, equation.symbol, equation.formula, values, value, equation.unit, equation.clause)
            self.steps.append(tuple.__new__(Step, line))
        return value

    def given(self, symbol: str, value: float, unit: str, clause: str) -> float:
        if self.written:
            self.steps.append(tuple.__new__(Step, (self.part, symbol, "", {}, value, unit, clause)))
        return value

    def least(self, symbol: str, values: dict[str, float], unit: str, clause: str) -> str:
        """Write down the least of several values, and return its name."""
        name = min(values, key=values.__getitem__)
        if self.written:
            formula = "min({" + "}, {".join(values) + "})" if len(values) > 1 else f"{{{name}}}"
            self.steps.append(tuple.__new__(Step, (self.part, symbol, formula, values, values[name], unit, clause)))
        return name


class Case(NamedTuple):
    """A load case on deck. `utilization` is None with no demand, and where uplift leaves no capacity."""

    type: str
    shear_plf: float | None
    uplift_psf: float | None
    shear_capacity_plf: float
    connection_nominal_plf: float
    utilization: float | None
    governs: str
    route: str
    support: str


class BeamCase(NamedTuple):
    type: str
    shear_kn: float | None
    resistance_kn: float
    utilization: float | None
    governs: str


class Check(NamedTuple):
    """A capacity against its demand. `kind` is shear, uplift, stiffness or degree."""

    kind: str
    name: str
    demand: float | None
    capacity: float | None
    unit: str
    utilization: float | None
    passes: bool


def against(kind: str, name: str, demand: float | None, capacity: float | None, unit: str) -> Check:
    if demand is None:
        return Check(kind, name, None, capacity, unit, None, True)
    if not capacity:
        return Check(kind, name, demand, capacity, unit, None, False)
    # Uplift that equals its capacity leaves nothing for shear.
    passes = demand < capacity if kind == "uplift" else demand <= capacity
    return Check(kind, name, demand, capacity, unit, demand / capacity, passes)


@dataclass(frozen=True, kw_only=True)
class Result:
    status: Status
    basis: str | None = None
    stiffness_kip_in: float | None = None
    uplift_capacity_psf: float | None = None
    cases: tuple[Case | BeamCase, ...] = ()
    checks: tuple[Check, ...] = ()
    # Further named results, such as deflections: see `docs/calculations.md`.
    figures: dict[str, float] = field(default_factory=dict)
    perimeter_pattern: str | None = None
    # The design's fasteners, if its figures are too cautious to be what another fastener must match.
    cautious_for: tuple[str, ...] = ()
    reasons: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()

    @property
    def utilization(self) -> float | None:
        """The highest of the checks'."""
        if any(check.utilization is None and not check.passes for check in self.checks):
            return None
        return max((check.utilization for check in self.checks if check.utilization is not None), default=None)

    def as_json(self) -> dict[str, Any]:
        plain = {key: list(value) if isinstance(value, tuple) else value for key, value in vars(self).items()}
        for key in ("cases", "checks", "steps"):
            plain[key] = [item._asdict() for item in plain[key]]
        return plain | {"utilization": self.utilization, "tables_version": tables.version()}
