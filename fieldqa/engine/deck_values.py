"""The deck's own constants: thickness, profile, pattern and design factors, published or supplied by the engineer."""

from itertools import pairwise
from typing import NamedTuple

from fieldqa.engine import equations, tables
from fieldqa.engine.deck_schema import SuppliedSchema
from fieldqa.engine.design import DeckDesign
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.selection import TOLERANCE_IN
from fieldqa.engine.text import say

PROFILES = tables.column("profiles", "deck")
TABULATED_GAUGES = tuple(int(row["gauge"]) for row in tables.rows("gauges") if row["inertia_in4_ft"])
SUPPLIED_LABELS = {key: getattr(field, "label", key) for key, field in SuppliedSchema().fields.items()}


class Sheet(NamedTuple):
    """The deck at one gauge and strength: the design's own, or a neighbour that it is interpolated from."""

    gauge: int
    fu_ksi: float
    t_in: float


def thickness_in(design: DeckDesign, gauge: int) -> float:
    own = design.deck == "PLB" and design.edition != "DDM03"
    listed = tables.number(tables.find("gauges", gauge=gauge), "plb_thickness_in" if own else "thickness_in")
    if listed and gauge == design.gauge and (design.deck_thickness_in or listed) < listed - TOLERANCE_IN:
        raise NotCovered(say("The stated thickness is less than that of {gauge} gauge.", gauge=gauge))
    thickness = listed or design.deck_thickness_in
    if thickness is None:
        raise NotCovered(say("The sources give no thickness for {gauge} gauge. State the deck thickness.", gauge=gauge))
    return thickness


def yield_ksi(fu_ksi: float) -> float:
    grades = [(float(row["fu_ksi"]), float(row["fy_ksi"])) for row in tables.rows("deck_grades")]
    for (fu_1, fy_1), (fu_2, fy_2) in pairwise(grades):
        if fu_ksi <= fu_2:
            return equations.between(x=fu_ksi, x_1=fu_1, x_2=fu_2, y_1=fy_1, y_2=fy_2)
    return grades[-1][1]


def supplied_clause(design: DeckDesign) -> str:
    return f"Supplied by the engineer: {design.supplied.source}"


def missing(design: DeckDesign, key: str) -> NotCovered:
    return NotCovered(
        say(
            "For {gauge} gauge {deck} deck in pattern {pattern} by {method}, the sources do not give this value: "
            "{label}. The engineer can supply it.",
            gauge=design.gauge,
            deck=design.deck,
            pattern=design.pattern,
            method=design.method,
            label=SUPPLIED_LABELS[key],
        )
    )


def value(
    design: DeckDesign, work: Work, key: str, symbol: str, unit: str, row: tables.Row | None, column: str
) -> float:
    """The engineer's value where there is one, else the published one."""
    own: float | None = getattr(design.supplied, key)
    if own is not None:
        return work.given(symbol, own, unit, supplied_clause(design))
    if row is None or not (cell := row.get(column)):
        raise missing(design, key)
    return work.given(symbol, float(cell), unit, row["source"])


def developed_per_pitch(design: DeckDesign, work: Work) -> float:
    row, own = tables.find("profiles", deck=design.deck), design.supplied
    if row and own.developed_in is None and own.pitch_in is None:
        return work.given("s/d", float(row["developed_per_pitch"]), "", row["source"])
    developed = value(design, work, "developed_in", "s", "in", None, "")
    pitch = value(design, work, "pitch_in", "d", "in", row, "pitch_in")
    return work.given("s/d", developed / pitch, "", supplied_clause(design))


def pattern_row(design: DeckDesign) -> tables.Row | None:
    return tables.find("pattern_constants", edition=design.edition, deck=design.deck, pattern=design.pattern)


def as_tested(design: DeckDesign) -> bool:
    """Whether profile and pattern are the reports' own, which their tested values and limits depend on."""
    own = design.supplied
    shape = (
        own.width_in,
        own.depth_in,
        own.pitch_in,
        own.developed_in,
        own.alpha,
        own.sum_x2_w2,
        own.edge_fasteners,
        own.fasteners_per_ft,
    )
    return pattern_row(design) is not None and shape.count(None) == len(shape)


def available(design: DeckDesign, work: Work, nominal_plf: float, limit_state: str, *, published: bool = True) -> float:
    """A nominal strength with its factor applied. `limit_state` is as in `tables/factors.csv`."""
    key = f"{limit_state.replace(' ', '_')}_factor"
    own: float | None = getattr(design.supplied, key, None)
    row = tables.find("factors", edition=design.edition, method=design.method, limit_state=limit_state)
    if own is not None:
        divides, factor, clause = design.method == "ASD", own, supplied_clause(design)
    elif row and published:
        divides, factor, clause = bool(row["omega"]), float(row["omega"] or row["phi"]), row["source"]
    else:
        raise missing(design, key)
    if divides:
        return work.do(equations.allowable, S_n=nominal_plf, Omega=work.given("Ω", factor, "", clause))
    return work.do(equations.factored, S_n=nominal_plf, phi=work.given("φ", factor, "", clause))


def load_factor_name(load_type: str) -> str:
    """Other loads share the seismic factors."""
    return "wind" if load_type == "wind" else "seismic"
