"""Shear strength and stiffness of bare deck on one seat, at one gauge and strength."""

from functools import cache
from typing import NamedTuple

from fieldqa.engine.catalogue import editions, tables
from fieldqa.engine.deck import constants, equations, strengths, uplift
from fieldqa.engine.deck.constants import Sheet
from fieldqa.engine.deck.panel import Deck, Panel, counted, deck_terms
from fieldqa.engine.deck.seats import Seat
from fieldqa.engine.deck.strengths import Route
from fieldqa.engine.design.model import DeckDesign, Load
from fieldqa.engine.input import units
from fieldqa.engine.result import Work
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
    # The pattern that the perimeter then needs.
    perimeter_pattern: str | None = None


def bare_deck(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> Figures:
    title = work.part
    routes = strengths.routes(design, seat, sheet, work)
    S_f, S_s = strengths.flexibilities(design, seat, sheet, work)
    deck = deck_terms(design, sheet, work)
    panel, published = deck.panel, strengths.is_published_system(design, seat)
    counts = {route: counted(work, deck.installed, panel.L, route.closest_in) for route in routes}
    uplift_psf = uplift.capacity_psf(design, seat, sheet, work, width_in=deck.w)
    by_uplift: dict[float, tuple[float, str, Route]] = {}

    def strength(W: float) -> tuple[float, str, Route]:
        """S_nf under an uplift W, its limit state, and the route that gives the most."""
        if W not in by_uplift:
            options = []
            for route, n_s in counts.items():
                work.part = f"{title}; connections, {route.name} values, {'with' if W else 'no'} uplift"
                P_nf = route.P_nf * work.sound
                if W:
                    P_nf = work.do(equations.reduced_by_uplift, P_nf=P_nf, W=W, W_a=uplift_psf or 0)
                S_nf, state = _connection_strength(panel, work, route, P_nf=P_nf, n_s=n_s)
                options.append((S_nf, state, route))
            by_uplift[W] = max(options)
        return by_uplift[W]

    def shear(load: Load) -> Shear:
        if load.uplift_psf and load.uplift_psf >= (uplift_psf or 0):
            return Shear(0, 0, "uplift", routes[0].name)
        S_nf, state, route = strength(load.uplift_psf or 0)
        work.part = f"{title}; {load.type} shear, {route.name} values"
        name = constants.load_factor_name(load.type)
        connection_plf = constants.available(design, work, S_nf, name, published=published)
        limits = {"S_connections": connection_plf, "S_buckling": deck.buckling_plf}
        least = work.least("S", limits, "plf", "AISI S310 Eq. D-1")
        state = deck.buckling_mode if least == "S_buckling" else state
        _note_limit_state(design, work, state, panel)
        return Shear(limits[least], S_nf, LIMIT_STATES[state], route.name)

    shears = [shear(load) for load in design.loads]
    route = strength(0)[2] if len(routes) > 1 else routes[0]
    work.part = f"{title}; stiffness"
    if counts[route] < deck.installed:
        work.warnings.append(_closer_adds_nothing(route.closest_in, seat.fastener))
    G = _stiffness(design, deck, work, t=sheet.t_in, S_f=S_f, S_s=S_s, n_s=counts[route])
    basis = "calculated" if routes[0].name == "calculated" else "tested"
    perimeter = _perimeter_pattern(design, seat, sheet, shears)
    return Figures(basis, G, uplift_psf, shears, bool(perimeter), perimeter)


@cache
def _closer_adds_nothing(closest_in: float, fastener: str) -> str:
    closest = units.both(closest_in, "in")
    return say(
        "Sidelap connectors closer than {closest} add nothing with {fastener}.", closest=closest, fastener=fastener
    )


def _stiffness(design: DeckDesign, deck: Deck, work: Work, *, t: float, S_f: float, S_s: float, n_s: float) -> float:
    E, L, n_p = tables.limit("steel_modulus_ksi"), deck.panel.L, deck.panel.n_p
    C = work.do(equations.slip, E=E, t=t, w=deck.w, L=L, S_f=S_f, S_s=S_s, n_p=n_p, alpha=deck.panel.alpha, n_s=n_s)
    if editions.every()[design.edition].stiffness == "fixed":
        return work.do(equations.ddm03_stiffness, E=E, t=t, D=deck.D, L=L, C=C)
    gamma = 0.9 if design.span_count >= 3 else 1.0
    if design.span_count != 3:
        work.assumptions.append(
            f"The sources give γ for three spans only; for {design.span_count} it is taken as {gamma}."
        )
    return work.do(equations.stiffness, E=E, t=t, s_d=deck.s_d, gamma=gamma, D=deck.D, L=L, C=C)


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


def _note_limit_state(design: DeckDesign, work: Work, state: str, panel: Panel) -> None:
    if state == "S_nl" and design.supplied.local_buckling_plf is None:
        work.warnings.append(say("Local buckling governs. Its value needs 3 in (76 mm) of end bearing."))
        if design.deck_fu_ksi < 65:
            work.assumptions.append("Below F_y 50 ksi, local buckling strength is scaled by F_y / 50.")
    if state == "S_np" and (panel.w_t or 0) > 6 and design.supplied.tributary_in is None:
        work.assumptions.append(f"S_np takes w_t = {panel.w_t:g} in, the widest strip that one fastened flute carries.")


def _perimeter_pattern(design: DeckDesign, seat: Seat, sheet: Sheet, shears: list[Shear]) -> str | None:
    row = seat.type.perimeter_limits(seat.band, design.pattern, sheet.gauge)
    if row is None:
        return None
    for load, shear in zip(design.loads, shears, strict=True):
        column = f"{design.method.lower()}_{constants.load_factor_name(load.type)}"
        limit = tables.number(row, f"{column}_plf") or units.convert(float(row[f"{column}_n_mm"]), "N/mm", "plf")
        if shear.capacity_plf > limit:
            return row["perimeter_pattern"]
    return None
