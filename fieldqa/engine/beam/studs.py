"""The welded stud that X-HVB connectors replace (X-HVB guide Annex B, after EN 1994-1-1 §6.6)."""

from collections.abc import Callable
from math import ceil, pi, sqrt

from fieldqa.engine.catalogue import tables
from fieldqa.engine.design.model import BeamDesign, Stud
from fieldqa.engine.result import NotCovered, Work, equation
from fieldqa.engine.text import say

ANNEX = "X-HVB guide Annex B"


@equation("P_shank", "0.8 × min({f_u}, {f_u_max}) × π × {d}² / 4 / 1.25 / 1000", "kN", ANNEX)
def shank(*, f_u: float, f_u_max: float, d: float) -> float:
    return 0.8 * min(f_u, f_u_max) * pi * d**2 / 4 / 1250


@equation(
    "P_concrete", "0.29 × min(1, 0.2 × ({h_sc} / {d} + 1)) × {d}² × √({f_ck} × {E_cm}) / 1.25 / 1000", "kN", ANNEX
)
def concrete(*, h_sc: float, d: float, f_ck: float, E_cm: float) -> float:
    return 0.29 * min(1, 0.2 * (h_sc / d + 1)) * d**2 * sqrt(f_ck * E_cm) / 1250


@equation("k_l", "min(1, 0.6 × {b_0} / {h_p} × ({h_sc} / {h_p} − 1))", "", "X-HVB guide §4.4 and Annex B")
def parallel_ribs(*, b_0: float, h_p: float, h_sc: float) -> float:
    return min(1, 0.6 * b_0 / h_p * (h_sc / h_p - 1))


@equation("k_t", "min({k_max}, 0.7 / √({n_r}) × {b_0} / {h_p} × ({h_sc} / {h_p} − 1))", "", f"{ANNEX} and Table 8")
def transverse_ribs(*, k_max: float, n_r: int, b_0: float, h_p: float, h_sc: float) -> float:
    return min(k_max, 0.7 / sqrt(n_r) * b_0 / h_p * (h_sc / h_p - 1))


@equation("P_stud", "{k} × {P_Rd}", "kN", ANNEX)
def reduced(*, k: float, P_Rd: float) -> float:
    return k * P_Rd


@equation("connectors per stud", "ceil({P_stud} / {P})", "", ANNEX)
def per_stud(*, P_stud: float, P: float) -> float:
    return ceil(P_stud / P)


def cylinder_strength_mpa(design: BeamDesign) -> float:
    return float(design.concrete_class.lstrip("LC").split("/")[0])


def replacement(
    design: BeamDesign, stud: Stud, work: Work, *, connector_kn: float, in_a_rib: Callable[[int], float] | None = None
) -> dict[str, float]:
    """`in_a_rib` gives what one connector carries when it shares its rib, by how many are in that."""
    d, h_sc = stud.diameter_mm, stud.height_mm
    if h_sc / d < 3 or (design.ribs != "none" and h_sc <= (design.rib_height_mm or 0)):
        raise NotCovered(say("The stud must be at least three diameters high, and higher than the ribs."))
    limits = {
        "P_shank": work.do(shank, f_u=stud.fu_mpa, f_u_max=tables.limit("stud_greatest_fu_mpa"), d=d),
        "P_concrete": work.do(
            concrete, h_sc=h_sc, d=d, f_ck=cylinder_strength_mpa(design), E_cm=stud.concrete_modulus_mpa
        ),
    }
    P_Rd = limits[work.least("P_Rd", limits, "kN", ANNEX)]
    P_stud = work.do(reduced, k=_rib_factor(design, stud, work), P_Rd=P_Rd)
    figures = {"stud_resistance_kn": P_stud}
    if in_a_rib is None or design.ribs != "transverse":
        return figures | {"connectors_per_stud": work.do(per_stud, P_stud=P_stud, P=connector_kn)}
    for count in range(1, int(tables.limit("hvb_most_per_rib")) // stud.per_rib + 1):
        each_kn = in_a_rib(count * stud.per_rib)
        if count * each_kn >= P_stud:
            return figures | {"connectors_per_stud": work.given("connectors per stud", count, "", ANNEX)}
    work.warnings.append(say("No number of these connectors that fits in a rib replaces this stud."))
    return figures


def _rib_factor(design: BeamDesign, stud: Stud, work: Work) -> float:
    b_0, h_p = design.rib_width_mm, design.rib_height_mm
    if design.ribs == "none" or not (b_0 and h_p and design.sheet_mm):
        return 1
    if design.ribs == "parallel":
        return work.do(parallel_ribs, b_0=b_0, h_p=h_p, h_sc=stud.height_mm)
    if stud.diameter_mm > 20 if stud.welded_through else round(stud.diameter_mm) not in (19, 22):
        raise NotCovered(say("Studs are covered up to 20 mm welded through the sheet, or at 19 and 22 mm in holes."))
    row = tables.get("stud_limits", per_rib=stud.per_rib, sheet="up to 1 mm" if design.sheet_mm <= 1 else "over 1 mm")
    k_max = float(row["welded_through" if stud.welded_through else "in_holes"])
    return work.do(transverse_ribs, k_max=k_max, n_r=stud.per_rib, b_0=b_0, h_p=h_p, h_sc=stud.height_mm)
