"""The terms of the bare deck equations that no fastener and no load changes, buckling among them."""

from typing import NamedTuple

from fieldqa.engine import deck_values, equations, tables
from fieldqa.engine.deck_values import Sheet, value
from fieldqa.engine.design import DeckDesign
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


def length_and_connectors(design: DeckDesign, work: Work) -> tuple[int, float, float]:
    """The spans that are calculated, the sheet's length L, and n_s before any cap."""
    spans = 3 if design.edition == "DDM03" else design.span_count
    L = work.do(equations.sheet_length, spans=spans, L_v=design.span_ft)
    if design.sidelap_spacing_in:
        return spans, L, work.do(equations.connectors_by_spacing, L=L, spacing=design.sidelap_spacing_in)
    return spans, L, work.do(equations.connectors_by_count, spans=spans, per_span=design.connectors_per_span)


def counted(work: Work, n_s: float, L: float, closest_in: float) -> float:
    if n_s <= 12 * L / closest_in * (1 + 1e-12):
        return n_s
    return work.do(equations.connectors_that_count, n_s=n_s, L=L, closest=closest_in)


class Deck(NamedTuple):
    """What all seats share at one gauge and strength. It is worked out, and written down, once."""

    panel: Panel
    w: float
    s_d: float
    D: float
    installed: float
    buckling_plf: float
    buckling_mode: str


def deck_terms(design: DeckDesign, sheet: Sheet, work: Work) -> Deck:
    if sheet not in work.shared:
        title, work.part = work.part, f"The deck at {sheet.gauge} gauge, Fu {sheet.fu_ksi:g} ksi, and its buckling"
        w = value(design, work, "width_in", "w", "in", tables.find("profiles", deck=design.deck), "width_in")
        s_d = deck_values.developed_per_pitch(design, work)
        D = value(design, work, "warping_in", "D", "in", deck_values.pattern_row(design), f"d_{sheet.gauge}")
        spans, L, installed = length_and_connectors(design, work)
        panel = _panel(design, sheet, work, w=w, L=L, n_p=spans - 1)
        work.shared[sheet] = Deck(panel, w, s_d, D, installed, *_buckling(design, sheet, work, s_d=s_d))
        work.part = title
    deck: Deck = work.shared[sheet]
    return deck


def _panel(design: DeckDesign, sheet: Sheet, work: Work, *, w: float, L: float, n_p: int) -> Panel:
    row = deck_values.pattern_row(design)
    depth = value(design, work, "depth_in", "D_d", "in", tables.find("profiles", deck=design.deck), "depth_in")
    if row and design.supplied.sum_x2_w2 is None:
        x2_w2 = work.given(
            "Σx²/w²", float(row["sum_x2_in2"]) / w**2, "", f"{row['source']}: Σx² = {row['sum_x2_in2']} in²"
        )
    else:
        x2_w2 = value(design, work, "sum_x2_w2", "Σx²/w²", "", None, "")
    positions = tables.find("patterns", pattern=design.pattern) if row else None
    panel = Panel(
        L,
        n_p,
        work.do(equations.corner_reduction, D_d=depth, L_v=design.span_ft, t=sheet.t_in),
        value(design, work, "alpha", "α", "", row, "alpha"),
        x2_w2,
        value(design, work, "edge_fasteners", "A", "", row, "a"),
        value(design, work, "fasteners_per_ft", "N", "per ft", row, "n_per_ft"),
        None
        if design.edition == "DDM03"
        else value(design, work, "tributary_in", "w_t", "in", positions and positions | READ_OFF, "tributary_in"),
    )
    if 2 * panel.A * (panel.lam - 1) + (2 * n_p + 4) * x2_w2 <= 0:
        raise NotCovered(say("The supplied A and Σx²/w² cannot belong to one pattern."))
    return panel


def _buckling(design: DeckDesign, sheet: Sheet, work: Work, *, s_d: float) -> tuple[float, str]:
    """The available buckling strength, and the symbol of the mode that sets it."""
    row = tables.find("gauges", gauge=sheet.gauge) if design.deck in deck_values.PROFILES else None
    span, limits = design.span_ft, {}
    if design.edition == "DDM03" or design.method == "LSD":
        inertia = value(design, work, "inertia_in4_ft", "I_x", "in⁴/ft", row, "ddm03_inertia_in4_ft")
        limits["S_nb"] = work.do(equations.simple_buckling, I_x=inertia, L_v=span)
    if design.edition != "DDM03":
        inertia = value(design, work, "inertia_in4_ft", "I_x", "in⁴/ft", row, "inertia_in4_ft")
        # Table 9 is common to the three decks and uses B deck's thickness.
        t = tables.number(row, "thickness_in") or sheet.t_in
        limits["S_no"] = work.do(equations.panel_buckling, L_v=span, I_x=inertia, t=t, s_d=s_d)
        if own := design.supplied.local_buckling_plf:
            limits["S_nl"] = work.given("S_nl", own, "plf", deck_values.supplied_clause(design))
        elif local := tables.number(row, "local_buckling_asd_plf"):
            limits["S_nl"] = work.do(equations.local_buckling, S_ASD=local, F_y=deck_values.yield_ksi(sheet.fu_ksi))
            work.assumptions.append("Local buckling assumes 3 in (76 mm) of end bearing (ESR-2776 Table 9).")
        else:
            work.warnings.append(say("Local buckling is not checked: the sources have no value for this deck."))
    mode = work.least("S_n,buckling", limits, "plf", "ESR-2776 Figure 8 step 7")
    return deck_values.available(design, work, limits[mode], "buckling"), mode
