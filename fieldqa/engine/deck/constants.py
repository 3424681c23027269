"""The deck's own constants: thickness, profile, pattern and design factors, published or supplied by the engineer."""

from itertools import pairwise
from typing import NamedTuple

from fieldqa.engine.catalogue import editions, profiles, tables
from fieldqa.engine.catalogue.selection import TOLERANCE_IN
from fieldqa.engine.deck import equations
from fieldqa.engine.design.deck_schema import SuppliedSchema
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.text import say

PROFILES = tuple(profiles.every())
TABULATED_GAUGES = tuple(int(row["gauge"]) for row in tables.rows("gauges") if row["tabulated"])
STRENGTHS = tuple(float(fu) for fu in tables.column("deck_grades", "fu_ksi"))
SUPPLIED_LABELS = {key: getattr(field, "label", key) for key, field in SuppliedSchema().fields.items()}


class Sheet(NamedTuple):
    """The deck at one gauge and strength: the design's own, or a neighbour that it is interpolated from."""

    gauge: int
    fu_ksi: float
    t_in: float


def nominal_thickness_in(gauge: int) -> float | None:
    return tables.number(tables.find("gauges", gauge=gauge), "thickness_in")


def thickness_in(design: DeckDesign, gauge: int) -> float:
    listed = nominal_thickness_in(gauge)
    profile = profiles.named(design.deck)
    if profile and editions.every()[design.edition].own_thicknesses:
        listed = tables.number(profile.section(gauge), "thickness_in") or listed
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


class Lookup(NamedTuple):
    """A row of a table, or None where the sources have none. The engineer's values come before it."""

    design: DeckDesign
    work: Work
    row: tables.Row | None

    def value(self, key: str, symbol: str, unit: str = "", *, column: str | None = None) -> float:
        """`key` names the supplied value, and the row's column unless that is given."""
        return value(self.design, self.work, key, symbol, unit, self.row, column or key)


def profile_row(design: DeckDesign) -> tables.Row | None:
    return tables.find("profiles", deck=design.deck)


def pattern_row(design: DeckDesign) -> tables.Row | None:
    profile = profiles.named(design.deck)
    return profile.constants(design.pattern, design.edition) if profile else None


def layout_row(design: DeckDesign) -> tables.Row | None:
    """Only for a pattern that has constants in this profile and edition."""
    if pattern_row(design) is None:
        return None
    return profiles.every()[design.deck].layout(design.pattern)


def developed_per_pitch(design: DeckDesign, work: Work) -> float:
    row, own = profile_row(design), design.supplied
    if row and own.developed_in is None and own.pitch_in is None:
        return work.given("s/d", float(row["developed_per_pitch"]), "", row["source"])
    profile = Lookup(design, work, row)
    developed = profile.value("developed_in", "s", "in")
    pitch = profile.value("pitch_in", "d", "in")
    return work.given("s/d", developed / pitch, "", supplied_clause(design))


def is_catalogued(design: DeckDesign) -> bool:
    """Whether the engineer left the profile's shape to the tables."""
    own = design.supplied
    return not any((own.width_in, own.depth_in, own.pitch_in, own.developed_in))


def as_tested(design: DeckDesign) -> bool:
    """Whether profile and pattern are the reports' own, which their tested values and limits depend on."""
    own = design.supplied
    own_pattern = any(each is not None for each in (own.alpha, own.sum_x2_w2, own.edge_fasteners, own.fasteners_per_ft))
    return pattern_row(design) is not None and is_catalogued(design) and not own_pattern


def available(
    design: DeckDesign,
    work: Work,
    nominal_plf: float,
    limit_state: str,
    *,
    published: bool = True,
    tabulated_as: str | None = None,
) -> float:
    """A nominal strength with its factor applied. `limit_state`, or `tabulated_as`, is as in `tables/factors.csv`."""
    key = f"{limit_state.replace(' ', '_')}_factor"
    own: float | None = getattr(design.supplied, key, None)
    row = tables.find("factors", edition=design.edition, method=design.method, limit_state=tabulated_as or limit_state)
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
