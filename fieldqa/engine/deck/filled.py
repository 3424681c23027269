"""Deck filled with structural concrete (PROFIS guide §4.3, after AISI S310 §D4)."""

from dataclasses import replace
from math import sqrt

from fieldqa.engine.catalogue import tables
from fieldqa.engine.deck import constants, equations, panel, plain, strengths
from fieldqa.engine.deck.bare import Figures, Shear
from fieldqa.engine.deck.constants import Lookup, Sheet
from fieldqa.engine.deck.seats import Seat
from fieldqa.engine.design.model import Concrete, DeckDesign
from fieldqa.engine.result import Work, equation

EXAMPLE = "PROFIS guide §4.3"


@equation("E_c", "33 × {w_c}^1.5 × √({f_c})", "psi", f"ACI 318-19 Eq. 19.2.2.1.a; {EXAMPLE}")
def concrete_modulus(*, w_c: float, f_c: float) -> float:
    return 33 * w_c * sqrt(w_c * f_c)


@equation("t_c", "{d_c} + {D_d} / 2 + 1000 × {E} / {E_c} × {t} / {s_d}", "in", f"AISI S310 Eq. D4.1.1-3; {EXAMPLE}")
def equivalent_thickness(*, d_c: float, D_d: float, E: float, E_c: float, t: float, s_d: float) -> float:
    return d_c + D_d / 2 + 1000 * E / E_c * t / s_d


@equation("S_n", "3.2 × {lam} × 12 × {t_c} × √({f_c})", "plf", f"AISI S310 Eq. D4.1.1-1; {EXAMPLE}")
def slab_strength(*, lam: float, t_c: float, f_c: float) -> float:
    return 3.2 * lam * 12 * t_c * sqrt(f_c)


@equation("G′", "{E} × {t} / (2.6 × {s_d} + {C}) + 3.5 × {d_c} × {f_c}^0.7", "kip/in", EXAMPLE)
def slab_stiffness(*, E: float, t: float, s_d: float, C: float, d_c: float, f_c: float) -> float:
    return float(E * t / (2.6 * s_d + C) + 3.5 * d_c * f_c**0.7)


screw_bearing = replace(plain.bearing, symbol="P_nf")


@equation("n to develop the slab", "{S_n} / {P_nf}", "per ft", EXAMPLE)
def fasteners_to_develop(*, S_n: float, P_nf: float) -> float:
    return S_n / P_nf


@equation("S_n,perimeter", "{n} × {P_nf}", "plf", EXAMPLE)
def perimeter_strength(*, n: float, P_nf: float) -> float:
    return n * P_nf


def filled_deck(design: DeckDesign, concrete: Concrete, seat: Seat, sheet: Sheet, work: Work) -> tuple[Figures, float]:
    """The seat's figures, and the perimeter fasteners per foot that would develop the slab."""
    title, t, E, f_c = work.part, sheet.t_in, tables.limit("steel_modulus_ksi"), concrete.strength_psi
    strengths.check_under_fill(design, seat, sheet, work)
    profile = Lookup(design, work, constants.profile_row(design))
    depth = profile.value("depth_in", "D_d", "in")
    w = profile.value("width_in", "w", "in")
    s_d = constants.developed_per_pitch(design, work)
    alpha = Lookup(design, work, constants.pattern_row(design)).value("alpha", "α")
    normal = concrete.unit_weight_pcf >= tables.limit("normal_concrete_pcf") - 0.05
    published = {"concrete_lambda": "1", "source": EXAMPLE} if normal else None
    lam = Lookup(design, work, published).value("concrete_lambda", "λ")
    E_c = work.do(concrete_modulus, w_c=concrete.unit_weight_pcf, f_c=f_c)
    t_c = work.do(equivalent_thickness, d_c=concrete.cover_in, D_d=depth, E=E, E_c=E_c, t=t, s_d=s_d)
    S_n = work.do(slab_strength, lam=lam, t_c=t_c, f_c=f_c)
    P_nf = _frame_strength(design, seat, sheet, work) * work.sound
    to_develop = work.do(fasteners_to_develop, S_n=S_n, P_nf=P_nf)

    shears = []
    for load in design.loads:
        work.part = f"{title}; {load.type} shear"
        name = constants.load_factor_name(load.type)
        limits, nominal = {"slab": constants.available(design, work, S_n, f"slab {name}")}, S_n
        if concrete.perimeter_fasteners_per_ft and not concrete.studs_carry_shear:
            nominal = work.do(perimeter_strength, n=_at_the_perimeter(design, concrete), P_nf=P_nf)
            limits["perimeter"] = strengths.available(design, seat, work, nominal, load.type)
        least = work.least("S", limits, "plf", EXAMPLE)
        shears.append(
            Shear(limits[least], nominal, "concrete slab" if least == "slab" else "perimeter fasteners", "calculated")
        )

    work.part = f"{title}; stiffness"
    G = None
    if flexibilities := strengths.known_flexibilities(design, seat, sheet, work):
        S_f, S_s = flexibilities
        spans, L, installed = panel.length_and_connectors(design, work)
        n_s = panel.counted(work, installed, L, tables.limit("closest_sidelap_in"))
        C = work.do(equations.slip, E=E, t=t, w=w, L=L, S_f=S_f, S_s=S_s, n_p=spans - 1, alpha=alpha, n_s=n_s)
        G = work.do(slab_stiffness, E=E, t=t, s_d=s_d, C=C, d_c=concrete.cover_in, f_c=f_c)
    work.assumptions.append(f"The slab's weight holds the deck down, so uplift is not checked ({EXAMPLE}).")
    work.assumptions.append(
        "The engineer states that shear studs carry the shear at the perimeter."
        if concrete.studs_carry_shear
        else "The perimeter fasteners must carry the demand too, at the bare deck's factors."
    )
    return Figures("calculated", G, None, shears), to_develop


def _at_the_perimeter(design: DeckDesign, concrete: Concrete) -> float:
    """Per foot. The edge fasteners that were found take the place of those that were stated."""
    stated = concrete.perimeter_fasteners_per_ft or 0
    if design.edge_fasteners_per_span is None:
        return stated
    return min(stated, design.edge_fasteners_per_span / design.span_ft)


def _frame_strength(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> float:
    diameter = tables.number(tables.find("calculated_connections", fastener=seat.fastener), "diameter_in")
    if diameter is None or seat.type.is_plain or strengths.own_frame(design, seat, "frame_shear_lb"):
        return strengths.frame_strength(design, seat, sheet, work)
    bearing = work.do(screw_bearing, t=sheet.t_in, d=diameter, F_u=sheet.fu_ksi)
    row = tables.find("screw_connections", fastener=seat.fastener, part="frame", name=seat.band)
    tested = tables.number(row, f"lb_{sheet.gauge}")
    if row and tested and tested < bearing:
        work.assumptions.append(
            f"{seat.fastener} is held to its tested strength, which is below the bearing equation's."
        )
        return work.given("P_nf", tested, "lb", row["source"])
    return bearing
