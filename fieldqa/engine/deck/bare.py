"""Shear strength and stiffness of bare deck on one seat, at one gauge and strength."""

from functools import cache
from typing import NamedTuple

from fieldqa.engine.catalogue import editions, tables
from fieldqa.engine.deck import constants, equations, strengths, uplift
from fieldqa.engine.deck.constants import Sheet
from fieldqa.engine.deck.panel import Deck, Panel, counted, deck_terms, with_denser_ends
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
    stiffness_kip_in: float | None
    uplift_psf: float | None
    shears: list[Shear]
    doubled_perimeter: bool = False
    # The pattern that the perimeter then needs.
    perimeter_pattern: str | None = None


class Way(NamedTuple):
    """One way to calculate a seat, and the sidelap connectors that it counts."""

    route: Route
    deck: Deck
    n_s: float


def bare_deck(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> Figures:
    title = work.part
    routes = strengths.routes(design, seat, sheet, work)
    flexibilities = strengths.known_flexibilities(design, seat, sheet, work)
    deck = deck_terms(design, sheet, work)
    counts = {route: counted(work, deck.installed, deck.panel.L, route.closest_in) for route in routes}
    ways = [Way(route, deck, n_s) for route, n_s in counts.items()]
    if design.end_pattern:
        ways += _with_ends(design, sheet, ways, work)
    uplift_psf = uplift.capacity_psf(design, seat, sheet, work, width_in=deck.w)
    by_uplift: dict[float, tuple[float, str, Way]] = {}

    def strength(W: float) -> tuple[float, str, Way]:
        """S_nf under an uplift W, its limit state, and the way that gives the most."""
        if W not in by_uplift:
            options = []
            for way in ways:
                work.part = f"{title}; connections, {way.route.name} values, {'with' if W else 'no'} uplift"
                P_nf = way.route.P_nf * work.sound
                if W:
                    P_nf = work.do(equations.reduced_by_uplift, P_nf=P_nf, W=W, W_a=uplift_psf or 0)
                S_nf, state = _connection_strength(way.deck.panel, work, way.route, P_nf=P_nf, n_s=way.n_s)
                options.append((S_nf, state, way))
            by_uplift[W] = max(options, key=lambda option: (*option[:2], option[2].route))
        return by_uplift[W]

    def shear(load: Load) -> Shear:
        if load.uplift_psf and load.uplift_psf >= (uplift_psf or 0):
            return Shear(0, 0, "uplift", routes[0].name)
        S_nf, state, way = strength(load.uplift_psf or 0)
        work.part = f"{title}; {load.type} shear, {way.route.name} values"
        connection_plf = strengths.available(design, seat, work, S_nf, load.type)
        limits = {"S_connections": connection_plf, "S_buckling": deck.buckling_plf}
        least = work.least("S", limits, "plf", "AISI S310 Eq. D-1")
        state = deck.buckling_mode if least == "S_buckling" else state
        _note_limit_state(design, work, state, way.deck.panel)
        return Shear(limits[least], S_nf, LIMIT_STATES[state], way.route.name)

    shears = [shear(load) for load in design.loads]
    best = strength(0)[2] if len(ways) > 1 else ways[0]
    work.part = f"{title}; stiffness"
    if best.n_s < deck.installed:
        work.warnings.append(_closer_adds_nothing(best.route.closest_in, seat.fastener))
    G = None
    if flexibilities:
        S_f, S_s = flexibilities
        decks = dict.fromkeys(way.deck for way in ways)
        counts_of = {each: _best_count(ways, each, best, work) for each in decks}
        G = max(_stiffness(design, each, work, t=sheet.t_in, S_f=S_f, S_s=S_s, n_s=counts_of[each]) for each in decks)
    basis = "calculated" if routes[0].name == "calculated" or design.end_pattern else "tested"
    perimeter = _perimeter_pattern(design, seat, sheet, shears)
    return Figures(basis, G, uplift_psf, shears, bool(perimeter), perimeter)


def _best_count(ways: list[Way], deck: Deck, best: Way, work: Work) -> float:
    """n_s of the way with the greatest S_nf at no uplift, among those on one deck."""
    if best.deck == deck:
        return best.n_s
    unwritten = Work(written=False)

    def nominal(way: Way) -> float:
        P_nf = way.route.P_nf * work.sound
        return _connection_strength(deck.panel, unwritten, way.route, P_nf=P_nf, n_s=way.n_s)[0]

    return max((way for way in ways if way.deck == deck), key=nominal).n_s


def _with_ends(design: DeckDesign, sheet: Sheet, ways: list[Way], work: Work) -> list[Way]:
    work.assumptions.append(
        f"No report tests {design.end_pattern} at the ends with {design.pattern} between, so c is at most 1. No figure "
        f"is taken as less than {design.pattern} alone gives."
    )
    deck = with_denser_ends(design, sheet, ways[0].deck, work)
    return [
        Way(route._replace(name=f"mixed-pattern {route.name}", c=min(1, route.c)), deck, n_s) for route, _, n_s in ways
    ]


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
    P_ns, x2_w2 = route.P_ns, panel.x2_w2
    if panel.xe2_w2 is None:
        beta = work.do(equations.fastener_contribution, n_s=n_s, P_ns=P_ns, P_nf=P_nf, n_p=n_p, x2_w2=x2_w2)
    else:
        beta = work.do(
            equations.contribution_with_ends, n_s=n_s, P_ns=P_ns, P_nf=P_nf, n_p=n_p, x2_w2=x2_w2, xe2_w2=panel.xe2_w2
        )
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
    row = seat.type.perimeter_limits(seat.band, design.ends, sheet.gauge)
    if row is None:
        return None
    for load, shear in zip(design.loads, shears, strict=True):
        column = f"{design.method.lower()}_{constants.load_factor_name(load.type)}"
        limit = tables.number(row, f"{column}_plf") or units.convert(float(row[f"{column}_n_mm"]), "N/mm", "plf")
        if shear.capacity_plf > limit:
            return row["perimeter_pattern"]
    return None
