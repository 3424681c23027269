"""Shear strength and stiffness of bare deck on one seat, at one gauge and strength."""

from typing import NamedTuple

from fieldqa.engine import connections, deck_values, equations, tables, units, uplift
from fieldqa.engine.connections import Route
from fieldqa.engine.deck_values import Sheet, value
from fieldqa.engine.design import DeckDesign, Load
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.seats import Seat
from fieldqa.engine.text import say

LIMIT_STATES = {
    "S_ni": "interior fasteners (S_ni)",
    "S_nc": "corner fasteners (S_nc)",
    "S_ne": "edge fasteners (S_ne)",
    "S_np": "fasteners at the panel end (S_np)",
    "S_no": "panel buckling",
    "S_nb": "panel buckling",
    "S_nl": "local buckling",
}


class Shear(NamedTuple):
    capacity_plf: float
    nominal_plf: float
    governs: str
    route: str


class Figures(NamedTuple):
    """What one seat can carry: `shears` has an entry for each of the design's loads."""

    basis: str
    stiffness_kip_in: float
    uplift_psf: float | None
    shears: list[Shear]
    doubled_perimeter: bool = False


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


def bare_deck(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> Figures:
    title, t = work.part, sheet.t_in
    profile, row = tables.find("profiles", deck=design.deck), deck_values.pattern_row(design)
    routes = connections.routes(design, seat, sheet, work)
    S_f, S_s = connections.flexibilities(design, seat, sheet, work)
    w = value(design, work, "width_in", "w", "in", profile, "width_in")
    s_d = deck_values.developed_per_pitch(design, work)
    spans, L, installed = length_and_connectors(design, work)
    panel = _panel(design, sheet, work, w=w, L=L, n_p=spans - 1)
    counts = {route: counted(work, installed, L, route.closest_in) for route in routes}
    uplift_psf = uplift.capacity_psf(design, seat, sheet, work, width_in=w)
    buckling_plf, buckling_mode = _buckling(design, sheet, work, s_d=s_d)

    strengths: dict[float, tuple[float, str, Route]] = {}

    def strength(W: float) -> tuple[float, str, Route]:
        """S_nf under an uplift W, its limit state, and the route that gives the most."""
        if W not in strengths:
            options = []
            for route, n_s in counts.items():
                work.part = f"{title}; connections, {route.name} values, {'with' if W else 'no'} uplift"
                P_nf = (
                    work.do(equations.reduced_by_uplift, P_nf=route.P_nf, W=W, W_a=uplift_psf or 0) if W else route.P_nf
                )
                options.append((*_connection_strength(panel, work, route, P_nf=P_nf, n_s=n_s), route))
            strengths[W] = max(options)
        return strengths[W]

    def shear(load: Load) -> Shear:
        if load.uplift_psf and load.uplift_psf >= (uplift_psf or 0):
            return Shear(0, 0, "uplift", routes[0].name)
        S_nf, state, route = strength(load.uplift_psf or 0)
        work.part = f"{title}; {load.type} shear, {route.name} values"
        name = deck_values.load_factor_name(load.type)
        connection_plf = deck_values.available(
            design, work, S_nf, name, published=connections.is_published_system(design, seat)
        )
        limits = {"S_connections": connection_plf, "S_buckling": buckling_plf}
        least = work.least("S", limits, "plf", "AISI S310 Eq. D-1")
        state = buckling_mode if least == "S_buckling" else state
        _note_limit_state(design, work, state, panel)
        return Shear(limits[least], S_nf, LIMIT_STATES[state], route.name)

    shears = [shear(load) for load in design.loads]
    route = strength(0)[2] if len(routes) > 1 else routes[0]
    work.part = f"{title}; stiffness"
    if counts[route] < installed:
        closest = units.both(route.closest_in, "in")
        work.warnings.append(
            say(
                "Sidelap connectors closer than {closest} add nothing with {fastener}.",
                closest=closest,
                fastener=seat.fastener,
            )
        )
    E = tables.limit("steel_modulus_ksi")
    D = value(design, work, "warping_in", "D", "in", row, f"d_{sheet.gauge}")
    C = work.do(
        equations.slip, E=E, t=t, w=w, L=L, S_f=S_f, S_s=S_s, n_p=panel.n_p, alpha=panel.alpha, n_s=counts[route]
    )
    if design.edition == "DDM03":
        G = work.do(equations.ddm03_stiffness, E=E, t=t, D=D, L=L, C=C)
    else:
        gamma = 0.9 if spans >= 3 else 1.0
        if spans != 3:
            work.assumptions.append(f"The sources give γ for three spans only; for {spans} it is taken as {gamma}.")
        G = work.do(equations.stiffness, E=E, t=t, s_d=s_d, gamma=gamma, D=D, L=L, C=C)
    basis = "calculated" if routes[0].name == "calculated" else "tested"
    return Figures(basis, G, uplift_psf, shears, _needs_doubled_perimeter(design, seat, sheet, shears))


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
        else value(design, work, "tributary_in", "w_t", "in", positions, "tributary_in"),
    )
    if 2 * panel.A * (panel.lam - 1) + (2 * n_p + 4) * x2_w2 <= 0:
        raise NotCovered(say("The supplied A and Σx²/w² cannot belong to one pattern."))
    return panel


def _connection_strength(panel: Panel, work: Work, route: Route, *, P_nf: float, n_s: float) -> tuple[float, str]:
    L, n_p = panel.L, panel.n_p
    beta = work.do(equations.fastener_contribution, n_s=n_s, P_ns=route.P_ns, P_nf=P_nf, n_p=n_p, x2_w2=panel.x2_w2)
    limits = {
        "S_ni": work.do(equations.interior, A=panel.A, lam=panel.lam, beta=beta, P_nf=P_nf, L=L),
        "S_nc": work.do(equations.corner, P_nf=P_nf, N=panel.N, beta=beta, L=L),
        "S_ne": work.do(equations.edge, alpha=panel.alpha, n_p=n_p, n_e=n_s, P_nf=P_nf, L=L),
    }
    if panel.w_t:
        limits["S_np"] = work.do(equations.panel_end, P_nf=P_nf, w_t=panel.w_t)
    state = work.least("S_min", limits, "plf", "ESR-2776 Figure 8 step 5")
    return work.do(equations.correlated, c=route.c, S_min=limits[state]), state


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


def _note_limit_state(design: DeckDesign, work: Work, state: str, panel: Panel) -> None:
    if state == "S_nl" and design.supplied.local_buckling_plf is None:
        work.warnings.append(say("Local buckling governs. Its value needs 3 in (76 mm) of end bearing."))
        if design.deck_fu_ksi < 65:
            work.assumptions.append("Below F_y 50 ksi, local buckling strength is scaled by F_y / 50.")
    if state == "S_np" and (panel.w_t or 0) > 6 and design.supplied.tributary_in is None:
        work.assumptions.append(f"S_np takes w_t = {panel.w_t:g} in, the widest strip that one fastened flute carries.")


def _needs_doubled_perimeter(design: DeckDesign, seat: Seat, sheet: Sheet, shears: list[Shear]) -> bool:
    if design.pattern not in ("36/9", "36/11") or connections.FOLLOWS.get(seat.fastener, seat.fastener) != "X-HSN 24":
        return False
    row = tables.find("perimeter_limits", band=seat.band, gauge=sheet.gauge)
    if row is None:
        return False
    for load, shear in zip(design.loads, shears, strict=True):
        column = f"{design.method.lower()}_{deck_values.load_factor_name(load.type)}"
        limit = tables.number(row, f"{column}_plf") or units.convert(float(row[f"{column}_n_mm"]), "N/mm", "plf")
        if shear.capacity_plf > limit:
            return True
    return False
