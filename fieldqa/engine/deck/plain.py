"""Arc spot welds and screws of any make, by AISI S100.

The equations were read in open implementations, not in the standard. The results are meant to be cautious.
"""

from math import pi, sqrt

from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.deck import constants
from fieldqa.engine.deck.constants import Sheet
from fieldqa.engine.deck.seats import Seat
from fieldqa.engine.design.model import Support
from fieldqa.engine.input import units
from fieldqa.engine.result import NotCovered, Work, equation
from fieldqa.engine.text import say

SHEAR, TENSION = "AISI S100-16 J2.2.2.1", "AISI S100-16 J2.2.3"
SECOND_HAND = (
    "The AISI S100 equations were read in open implementations, not in the standard, and checked against published "
    "connections. No published whole diaphragm was at hand."
)


@equation("d_e", "min(0.7 × {d} − 1.5 × 2 × {t}, 0.55 × {d})", "in", f"{SHEAR}, through the two sheets of a lap")
def effective_diameter(*, d: float, t: float) -> float:
    return min(0.7 * d - 3 * t, 0.55 * d)


@equation("m", "0.28 × (1 + 5.59 × √({E} / {F_u}) × {t} / ({d} − {t}))", "", SHEAR)
def tearing_factor(*, E: float, F_u: float, t: float, d: float) -> float:
    return 0.28 * (1 + 5.59 * sqrt(E / F_u) * t / (d - t))


@equation("P_weld", "750 × {F_xx} × π × {d_e}² / 4", "lb", SHEAR)
def weld_shear(*, F_xx: float, d_e: float) -> float:
    return 750 * F_xx * pi * d_e**2 / 4


@equation("P_sheet", "1000 × {m} × {t} × ({d} − {t}) × {F_u}", "lb", SHEAR)
def sheet_shear(*, m: float, t: float, d: float, F_u: float) -> float:
    return 1000 * m * t * (d - t) * F_u


@equation("T_weld", "1000 × {F_xx} × π × {d_e}² / 4 / 2.5", "lb", TENSION)
def weld_tension(*, F_xx: float, d_e: float) -> float:
    return 1000 * F_xx * pi * d_e**2 / 4 / 2.5


@equation("T_sheet", "800 × ({F_u} / {F_y})² × {t} × ({d} − {t}) × {F_u} / 2.5", "lb", TENSION)
def sheet_tension(*, F_u: float, F_y: float, t: float, d: float) -> float:
    return 800 * (F_u / F_y) ** 2 * t * (d - t) * F_u / 2.5


@equation("P_bearing", "2700 × {t} × {d} × {F_u}", "lb", "AISI S100-16 Eq. J4.3.1-4; PROFIS guide §4.3")
def bearing(*, t: float, d: float, F_u: float) -> float:
    return 2700 * t * d * F_u


@equation("T_out", "850 × {t_f} × {d} × {F_u2} / 3", "lb", "AISI S100-16 J4.4.1")
def pull_out(*, t_f: float, d: float, F_u2: float) -> float:
    return 850 * t_f * d * F_u2 / 3


@equation("T_over", "1500 × {t} × {d_w} × {F_u} / 3", "lb", "AISI S100-16 J4.4.2")
def pull_over(*, t: float, d_w: float, F_u: float) -> float:
    return 1500 * t * d_w * F_u / 3


def _support(seat: Seat) -> Support:
    assert seat.support, "A fastener of the catalogue has its support."
    return seat.support


def _weld(seat: Seat) -> tuple[float, float]:
    """Its visible diameter, and its electrode's strength."""
    support = _support(seat)
    least, greatest = tables.limit("least_weld_in"), tables.limit("greatest_weld_in")
    if support.weld_diameter_in is None:
        raise NotCovered(say("A weld is calculated from its visible diameter. Give that, or a rating."))
    if not selection.within(support.weld_diameter_in, least, greatest):
        low, high = units.both(least, "in"), units.both(greatest, "in")
        raise NotCovered(say("Welds are covered from {low} to {high} of visible diameter.", low=low, high=high))
    return support.weld_diameter_in, support.electrode_ksi or tables.limit("usual_electrode_ksi")


def _tearing(d: float, sheet: Sheet, work: Work) -> float:
    E, t = tables.limit("steel_modulus_ksi"), sheet.t_in
    slenderness = (d - t) / t / sqrt(E / sheet.fu_ksi)
    if slenderness <= 0.815:
        return work.given("m", 2.2, "", SHEAR)
    if slenderness >= 1.397:
        return work.given("m", 1.4, "", SHEAR)
    return work.do(tearing_factor, E=E, F_u=sheet.fu_ksi, t=t, d=d)


def _weld_shears(seat: Seat, sheet: Sheet, work: Work) -> dict[str, float]:
    d, F_xx = _weld(seat)
    if _support(seat).electrode_ksi is None:
        work.assumptions.append(f"No electrode is stated, so it is taken as {F_xx:g} ksi.")
    d_e = work.do(effective_diameter, d=d, t=sheet.t_in)
    if d_e < tables.limit("least_effective_weld_in"):
        work.warnings.append(
            say("The weld's effective diameter is under 3/8 in (9.5 mm). The welding procedure must prove it.")
        )
    return {
        "P_weld": work.do(weld_shear, F_xx=F_xx, d_e=d_e),
        "P_sheet": work.do(sheet_shear, m=_tearing(d, sheet, work), t=sheet.t_in, d=d, F_u=sheet.fu_ksi),
    }


def _screw_shears(seat: Seat, sheet: Sheet, work: Work) -> dict[str, float]:
    least_in = tables.limit("support_over_sheet") * sheet.t_in
    if not selection.at_least(_support(seat).flange_min_in, least_in):
        limit = units.both(round(least_in, 4), "in")
        raise NotCovered(say("{fastener} needs a flange of at least {limit}.", fastener=seat.fastener, limit=limit))
    d = float(tables.get("calculated_connections", fastener=seat.fastener)["diameter_in"])
    return {
        "P_bearing": work.do(bearing, t=sheet.t_in, d=d, F_u=sheet.fu_ksi),
        "P_tested": tested_bound(seat, "frame", seat.band, sheet, work),
    }


def tested_bound(seat: Seat, part: str, name: str, sheet: Sheet, work: Work) -> float:
    """What a screw of any make may not exceed: the `frame` value in a band, or that of a family of `sidelap`."""
    row = tables.get("screw_connections", fastener=seat.type.capped_by, part=part, name=name)
    work.assumptions.append(f"{seat.fastener} is held to the tested values of {seat.type.capped_by}, and its limits.")
    return work.given("P_tested", float(row[f"lb_{sheet.gauge}"]), "lb", row["source"])


def shear_lb(seat: Seat, sheet: Sheet, work: Work) -> float:
    """P_nf."""
    if sheet.gauge not in constants.TABULATED_GAUGES:
        raise NotCovered(say("The reports cover 22 to 16 gauge deck, not {gauge} gauge.", gauge=sheet.gauge))
    work.assumptions.append(SECOND_HAND)
    limits = _weld_shears(seat, sheet, work) if seat.type.is_weld else _screw_shears(seat, sheet, work)
    return limits[work.least("P_nf", limits, "lb", "AISI S100-16 Chapter J")]


def tensions_lb(seat: Seat, sheet: Sheet, work: Work) -> dict[str, float] | None:
    """The ASD limits on T, or None outside the standard's bounds."""
    t, F_u, support = sheet.t_in, sheet.fu_ksi, _support(seat)
    if not seat.type.is_weld:
        row = tables.get("calculated_connections", fastener=seat.fastener)
        F_u2 = selection.steel_fu_ksi(support.steel) or 0
        return {
            "T_out": work.do(pull_out, t_f=support.flange_min_in, d=float(row["diameter_in"]), F_u2=F_u2),
            "T_over": work.do(pull_over, t=t, d_w=float(row["head_in"]), F_u=F_u),
        }
    d, F_xx = _weld(seat)
    if F_xx <= F_u or t * (d - t) * F_u > tables.limit("weld_tension_bound_kip"):
        return None
    return {
        "T_weld": work.do(weld_tension, F_xx=F_xx, d_e=effective_diameter.solve(d=d, t=t)),
        "T_sheet": work.do(sheet_tension, F_u=F_u, F_y=constants.yield_ksi(F_u), t=t, d=d),
    }
