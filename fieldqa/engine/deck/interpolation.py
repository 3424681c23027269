"""Results between tabulated gauges and strengths, on a straight line (ESR-2776 §5.5)."""

from collections.abc import Callable
from itertools import pairwise

from fieldqa.engine.deck import constants, equations, strengths
from fieldqa.engine.deck.bare import Figures, Shear, bare_deck
from fieldqa.engine.deck.constants import STRENGTHS, TABULATED_GAUGES, Sheet
from fieldqa.engine.deck.seats import Seat
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.result import Equation, NotCovered, Work
from fieldqa.engine.text import say

# Supplied values that hold for one thickness, and so cannot stand at both of its neighbours.
BY_THICKNESS = (
    "inertia_in4_ft",
    "warping_in",
    "local_buckling_plf",
    "frame_flexibility_in_kip",
    "sidelap_flexibility_in_kip",
    "frame_tension_lb",
)


def bare_figures(design: DeckDesign, seat: Seat, work: Work) -> Figures:
    gauge, t = design.gauge, constants.thickness_in(design, design.gauge)
    if gauge in TABULATED_GAUGES:
        return _at_gauge(design, seat, work, gauge, seat.title)
    reported = strengths.is_reported(design, seat)
    if not reported or any(getattr(design.supplied, key) for key in BY_THICKNESS):
        return _at_gauge(design, seat, work, gauge, seat.title)
    for light, heavy in pairwise(TABULATED_GAUGES):
        t_1, t_2 = constants.thickness_in(design, light), constants.thickness_in(design, heavy)
        if light > gauge > heavy:
            if not t_1 < t < t_2:
                raise NotCovered(
                    say(
                        "The stated thickness does not lie between those of {light} and {heavy} gauge.",
                        light=light,
                        heavy=heavy,
                    )
                )
            ends = [_at_gauge(design, seat, work, end, f"{seat.title}, {end} gauge") for end in (light, heavy)]
            work.part = f"{seat.title}; interpolated by thickness"
            return _between(design, work, ends[0], ends[1], x=t, x_1=t_1, x_2=t_2)
    raise NotCovered(say("The reports cover 22 to 16 gauge deck, not {gauge} gauge.", gauge=gauge))


def _at_gauge(design: DeckDesign, seat: Seat, work: Work, gauge: int, title: str) -> Figures:
    fu, t = design.deck_fu_ksi, constants.thickness_in(design, gauge)

    def at_strength(fu_ksi: float, part: str) -> Figures:
        work.part = part
        return bare_deck(design, seat, Sheet(gauge, fu_ksi, t), work)

    if strengths.follows_strength(design, seat):
        for fu_1, fu_2 in pairwise(STRENGTHS):
            if fu_1 < fu < fu_2:
                ends = [at_strength(end, f"{title}, F_u {end:g} ksi") for end in (fu_1, fu_2)]
                work.part = f"{title}; interpolated by strength"
                return _between(design, work, ends[0], ends[1], x=fu, x_1=fu_1, x_2=fu_2)
    return at_strength(fu, title)


def _between(
    design: DeckDesign, work: Work, low: Figures, high: Figures, *, x: float, x_1: float, x_2: float
) -> Figures:
    def line(symbol: str, unit: str) -> Callable[[float, float], float]:
        step = Equation(symbol, equations.BETWEEN, unit, "ESR-2776 §5.5 and Figure 8 note", equations.between)
        return lambda y_1, y_2: work.do(step, x=x, x_1=x_1, x_2=x_2, y_1=y_1, y_2=y_2)

    uplift_psf = line("W_a", "psf")(low.uplift_psf, high.uplift_psf) if low.uplift_psf and high.uplift_psf else None
    shears = []
    for load, a, b in zip(design.loads, low.shears, high.shears, strict=True):
        if load.uplift_psf and load.uplift_psf >= (uplift_psf or 0):
            shears.append(Shear(0, 0, "uplift", a.route))
            continue
        nominal = line(f"S_nf, {load.type}", "plf")(a.nominal_plf, b.nominal_plf)
        capacity = line(f"S, {load.type}", "plf")(a.capacity_plf, b.capacity_plf)
        governs, route = (" and ".join(dict.fromkeys(pair)) for pair in ((a.governs, b.governs), (a.route, b.route)))
        shears.append(Shear(capacity, nominal, governs, route))
    G_1, G_2 = low.stiffness_kip_in, high.stiffness_kip_in
    stiffness = line("G′", "kip/in")(G_1, G_2) if G_1 and G_2 else None
    perimeter = low.perimeter_pattern or high.perimeter_pattern
    return Figures(low.basis, stiffness, uplift_psf, shears, bool(perimeter), perimeter)
