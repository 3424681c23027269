"""The terms of the bare deck equations that no fastener and no load changes, buckling among them."""

from dataclasses import replace
from typing import NamedTuple

from fieldqa.engine.catalogue import editions, profiles, tables
from fieldqa.engine.deck import constants, equations
from fieldqa.engine.deck.constants import Lookup, Sheet
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.text import say

READ_OFF = {"source": "From the pattern's positions"}


class Panel(NamedTuple):
    """The terms of the strength equations that no load changes."""

    L: float
    n_p: int
    lam: float
    alpha: float
    x2_w2: float
    A: float
    N: float
    w_t: float | None
    # Σx²/w² at the ends, if they have their own pattern. `alpha` is then the mean over a sheet's supports.
    xe2_w2: float | None = None


class Deck(NamedTuple):
    """What all seats share at one gauge and strength. It is worked out, and written down, once."""

    panel: Panel
    w: float
    s_d: float
    D: float
    installed: float
    buckling_plf: float
    buckling_mode: str


def length_and_connectors(design: DeckDesign, work: Work) -> tuple[int, float, float]:
    """The spans that are calculated, the sheet's length L, and n_s before any cap."""
    spans = editions.every()[design.edition].calculated_spans or design.span_count
    L = work.do(equations.sheet_length, spans=spans, L_v=design.span_ft)
    if design.sidelap_spacing_in:
        n_s = work.do(equations.connectors_by_spacing, L=L, spacing=design.sidelap_spacing_in)
    else:
        n_s = work.do(equations.connectors_by_count, spans=spans, per_span=design.connectors_per_span)
    edge = design.edge_fasteners_per_span
    if edge is not None and spans * edge < n_s:
        n_s = work.do(equations.connectors_with_an_edge_fastener, n_s=n_s, spans=spans, edge=edge)
    return spans, L, n_s


def counted(work: Work, n_s: float, L: float, closest_in: float) -> float:
    if n_s <= 12 * L / closest_in * (1 + 1e-12):
        return n_s
    return work.do(equations.connectors_that_count, n_s=n_s, L=L, closest=closest_in)


def deck_terms(design: DeckDesign, sheet: Sheet, work: Work) -> Deck:
    if sheet not in work.shared:
        title = work.part
        work.part = f"The deck at {sheet.gauge} gauge, Fu {sheet.fu_ksi:g} ksi, and its buckling"
        work.shared[sheet] = _deck(design, sheet, work)
        work.part = title
    deck: Deck = work.shared[sheet]
    return deck


def with_denser_ends(design: DeckDesign, sheet: Sheet, between: Deck, work: Work) -> Deck:
    """`between` has the pattern of the inner supports throughout. A, N, w_t and D come from the ends."""
    key = (sheet, design.end_pattern)
    if key not in work.shared:
        title = work.part
        work.part = f"The ends in {design.end_pattern}, at {sheet.gauge} gauge, Fu {sheet.fu_ksi:g} ksi"
        ends, inner = _deck(replace(design, pattern=design.ends), sheet, work), between.panel
        alpha = work.do(equations.mean_distribution, alpha_e=ends.panel.alpha, alpha_p=inner.alpha, n_p=inner.n_p)
        panel = ends.panel._replace(alpha=alpha, x2_w2=inner.x2_w2, xe2_w2=ends.panel.x2_w2)
        work.shared[key] = ends._replace(panel=panel)
        work.part = title
    deck: Deck = work.shared[key]
    return deck


def _deck(design: DeckDesign, sheet: Sheet, work: Work) -> Deck:
    profile = Lookup(design, work, constants.profile_row(design))
    pattern = Lookup(design, work, constants.pattern_row(design))
    w = profile.value("width_in", "w", "in")
    s_d = constants.developed_per_pitch(design, work)
    D = pattern.value("warping_in", "D", "in", column=f"d_{sheet.gauge}")
    spans, L, installed = length_and_connectors(design, work)
    n_p = spans - 1
    depth = profile.value("depth_in", "D_d", "in")
    x2_w2 = _spread(pattern, w)
    lam = work.do(equations.corner_reduction, D_d=depth, L_v=design.span_ft, t=sheet.t_in)
    alpha = pattern.value("alpha", "α")
    A = pattern.value("edge_fasteners", "A", column="a")
    N = pattern.value("fasteners_per_ft", "N", "per ft", column="n_per_ft")
    w_t = _tributary(design, work)
    if 2 * A * (lam - 1) + (2 * n_p + 4) * x2_w2 <= 0:
        raise NotCovered(say("The supplied A and Σx²/w² cannot belong to one pattern."))
    buckling_plf, mode = _buckling(design, sheet, work, s_d=s_d)
    return Deck(Panel(L, n_p, lam, alpha, x2_w2, A, N, w_t), w, s_d, D, installed, buckling_plf, mode)


def _spread(pattern: Lookup, w: float) -> float:
    """Σx²/w², of which the tables give the numerator."""
    design, work, row = pattern
    if row is None or design.supplied.sum_x2_w2 is not None:
        return pattern.value("sum_x2_w2", "Σx²/w²")
    sum_x2 = row["sum_x2_in2"]
    return work.given("Σx²/w²", float(sum_x2) / w**2, "", f"{row['source']}: Σx² = {sum_x2} in²")


def _tributary(design: DeckDesign, work: Work) -> float | None:
    if not editions.every()[design.edition].panel_end:
        return None
    layout = constants.layout_row(design)
    return Lookup(design, work, layout and layout | READ_OFF).value("tributary_in", "w_t", "in")


def _buckling(design: DeckDesign, sheet: Sheet, work: Work, *, s_d: float) -> tuple[float, str]:
    """The available buckling strength, and the symbol of the mode that sets it."""
    profile = profiles.named(design.deck)
    section = Lookup(design, work, profile.section(sheet.gauge) if profile else None)
    equations_used = editions.every()[design.edition].buckling
    limits = {}
    if equations_used == "simple" or design.method == "LSD":
        inertia = section.value("inertia_in4_ft", "I_x", "in⁴/ft", column="ddm03_inertia_in4_ft")
        limits["S_nb"] = work.do(equations.simple_buckling, I_x=inertia, L_v=design.span_ft)
    if equations_used == "panel":
        inertia = section.value("inertia_in4_ft", "I_x", "in⁴/ft")
        # ESR-2776 Table 9 uses the gauge's nominal thickness for every profile.
        nominal = constants.nominal_thickness_in(sheet.gauge) if profile else None
        t = nominal or sheet.t_in
        limits["S_no"] = work.do(equations.panel_buckling, L_v=design.span_ft, I_x=inertia, t=t, s_d=s_d)
        if local := _local_buckling(section, sheet):
            limits["S_nl"] = local
    mode = work.least("S_n,buckling", limits, "plf", "ESR-2776 Figure 8 step 7")
    return constants.available(design, work, limits[mode], "buckling"), mode


def _local_buckling(section: Lookup, sheet: Sheet) -> float | None:
    design, work, row = section
    if own := design.supplied.local_buckling_plf:
        return work.given("S_nl", own, "plf", constants.supplied_clause(design))
    if allowable := tables.number(row, "local_buckling_asd_plf"):
        work.assumptions.append("Local buckling assumes 3 in (76 mm) of end bearing (ESR-2776 Table 9).")
        return work.do(equations.local_buckling, S_ASD=allowable, F_y=constants.yield_ksi(sheet.fu_ksi))
    if not design.supplied.source:
        raise constants.missing(design, "local_buckling_plf")
    work.warnings.append(say("Local buckling is not checked: the sources have no value for this deck."))
    return None
