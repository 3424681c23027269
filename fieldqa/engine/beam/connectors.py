"""Composite beams with X-HVB shear connectors (X-HVB guide and ETA-15/0876), in the ETA's metric units."""

from dataclasses import replace
from itertools import pairwise
from math import sqrt

from fieldqa.engine.beam import studs
from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.conclusion import conclude
from fieldqa.engine.deck import equations
from fieldqa.engine.design.model import BeamDesign, Fire
from fieldqa.engine.input import units
from fieldqa.engine.result import BeamCase, Equation, NotCovered, Result, Work, against, equation
from fieldqa.engine.text import say

CLAUSE = "X-HVB guide §4.4"
TOLERANCE_MM = units.convert(selection.TOLERANCE_IN, "in", "mm")


@equation("k_t,l", "min(1, 0.66 / √({n_r}) × {b_0} / {h_p} × ({h_sc} / {h_p} − 1))", "", CLAUSE)
def transverse_ribs_along(*, n_r: int, b_0: float, h_p: float, h_sc: float) -> float:
    return min(1, 0.66 / sqrt(n_r) * b_0 / h_p * (h_sc / h_p - 1))


@equation("0.89 k_t,t", "0.89 × min(1, 1.18 / √({n_r}) × {b_0} / {h_p} × ({h_sc} / {h_p} − 1))", "", CLAUSE)
def transverse_ribs_across(*, n_r: int, b_0: float, h_p: float, h_sc: float) -> float:
    return 0.89 * min(1, 1.18 / sqrt(n_r) * b_0 / h_p * (h_sc / h_p - 1))


@equation("P", "{k} × {k_C3} × {P_Rd}", "kN", CLAUSE)
def connector_resistance(*, k: float, k_C3: float, P_Rd: float) -> float:
    return k * k_C3 * P_Rd


@equation("P_fi", "{k_theta} × {k} × {k_C3} × {P_Rk}", "kN", "X-HVB guide §6.1; ETA-15/0876 Annex C5, γ_M,fi = 1")
def fire_resistance(*, k_theta: float, k: float, k_C3: float, P_Rk: float) -> float:
    return k_theta * k * k_C3 * P_Rk


@equation("N_c", "({n} − {n_rejected}) × {P}", "kN", "X-HVB guide §4.3")
def shear_span_resistance(*, n: int, n_rejected: int, P: float) -> float:
    return (n - n_rejected) * P


@equation("η", "{N_c} / {N_cf}", "", "X-HVB guide §4.1")
def degree_of_connection(*, N_c: float, N_cf: float) -> float:
    return N_c / N_cf


def check_beam(design: BeamDesign, work: Work) -> Result:
    row = tables.get("hvb_connectors", connector=design.connector)
    _check_materials(design, row)
    work.part = design.connector
    P_Rd = work.given("P_Rd", float(row["prd_kn"]), "kN", row["source"])
    k, k_C3 = _rib_factor(design, row, work), _annex_c3_factor(design, row, work)
    P = work.do(connector_resistance, k=k, k_C3=k_C3, P_Rd=P_Rd) * work.sound
    N_c = work.do(shear_span_resistance, n=design.connectors, n_rejected=design.rejected, P=P)
    figures = {"rib_factor": k, "connector_resistance_kn": P}
    checks = [against("shear", say("Longitudinal shear"), design.shear_kn, N_c, "kN")]
    if design.fire:
        work.part = "Fire"
        P_fi = work.do(
            fire_resistance, k_theta=_fire_factor(design.fire, work), k=k, k_C3=k_C3, P_Rk=float(row["prk_kn"])
        )
        in_fire = work.do(shear_span_resistance, n=design.connectors, n_rejected=design.rejected, P=P_fi)
        figures["fire_resistance_kn"] = P_fi
        checks.append(against("fire", say("Shear in fire"), design.fire.shear_kn, in_fire, "kN"))
    cases = tuple(
        BeamCase(
            "fire" if check.kind == "fire" else "longitudinal",
            check.demand,
            check.capacity or 0,
            check.utilization,
            "shear connectors",
        )
        for check in checks
    )
    if design.full_shear_kn:
        work.part = "Degree of shear connection"
        figures["degree_of_connection"] = eta = work.do(degree_of_connection, N_c=N_c, N_cf=design.full_shear_kn)
        checks.append(against("degree", say("Degree of shear connection"), tables.limit("hvb_least_degree"), eta, ""))

    def in_a_rib(count: int) -> float:
        """What each of that many carries."""
        k_t = _rib_factor(replace(design, per_rib=count), row, work)
        return work.do(connector_resistance, k=k_t, k_C3=k_C3, P_Rd=P_Rd)

    if design.stud:
        work.part = "The welded stud replaced"
        figures |= studs.replacement(design, design.stud, work, connector_kn=P, in_a_rib=in_a_rib)
    work.warnings.append(
        say("Check the application limit (Annex B3) and the spacings (Annexes B5 to B8) in ETA-15/0876.")
    )
    work.assumptions.append(
        "FieldQA checks the shear connection only: not the beam, the slab or the deck for vertical load."
    )
    work.assumptions.append(
        "The beam is indoors and dry, and under seismic load is a secondary member (X-HVB guide §2.2)."
    )
    if design.old_steel:
        work.assumptions.append(
            "The old steel is unalloyed, with a tensile strength of at least 300 MPa (X-HVB guide §6.2)."
        )
    basis = "engineer" if design.supplied.source else "tested"
    return conclude(work, checks, _misfit(design), basis=basis, cases=cases, figures=figures)


def _misfit(design: BeamDesign) -> list[str]:
    ribs = design.ribs_in_a_shear_span
    if ribs is None or design.groups <= ribs:
        return []
    return [say("The connectors need {needed} ribs, and a shear span has {count}.", needed=design.groups, count=ribs)]


def _check_materials(design: BeamDesign, row: tables.Row) -> None:
    (support,) = design.supports
    if reason := selection.exclusion(support.frame_fastener, support.flange_min_in, design.steel):
        raise NotCovered(reason)
    if design.old_steel and ((design.steel_fy_mpa or 0) < tables.limit("hvb_least_fy_mpa") or design.ribs != "none"):
        raise NotCovered(
            say("Old steel is assessed only under solid slabs, with a yield strength of at least 170 MPa.")
        )
    if (
        not tables.limit("hvb_least_fck_mpa")
        <= studs.cylinder_strength_mpa(design)
        <= tables.limit("hvb_greatest_fck_mpa")
    ):
        raise NotCovered(say("X-HVB is assessed in concrete from C20/25 to C50/60, and from LC20/22 to LC50/55."))
    if (design.concrete_density_kg_m3 or float("inf")) < tables.limit("hvb_least_density_kg_m3"):
        raise NotCovered(say("The concrete needs a density of at least 1750 kg/m³."))
    slab = row["slab_corrosion_mm" if design.corrosion else "slab_mm"]
    if design.slab_mm < float(slab):
        raise NotCovered(
            say("{connector} needs a slab of at least {least} mm here.", connector=design.connector, least=slab)
        )
    if design.duck_walk and design.per_rib > 1:
        raise NotCovered(say("{connector} stands in one row, on the beam's centre line.", connector=design.connector))
    if design.per_rib > tables.limit("hvb_most_per_rib"):
        raise NotCovered(say("At most three connectors side by side are assessed."))
    if design.orientation == "across" and design.ribs != "transverse":
        raise NotCovered(say("Connectors across the beam are assessed only where the ribs also cross it."))


def _rib_factor(design: BeamDesign, row: tables.Row, work: Work) -> float:
    b_0, h_p, h_sc, name = design.rib_width_mm, design.rib_height_mm, float(row["height_mm"]), design.connector
    if design.ribs == "none" or not (b_0 and h_p and design.sheet_mm):
        return work.given("k", 1, "", f"{CLAUSE}: solid slab")
    if not row["sheet_max_mm"]:
        raise NotCovered(say("{connector} is for solid slabs only.", connector=name))
    if design.sheet_mm > float(row["sheet_max_mm"]):
        raise NotCovered(
            say("{connector} fastens at most {most} mm of sheet.", connector=name, most=row["sheet_max_mm"])
        )
    ratio = round(b_0 / h_p, 9)
    if ratio < 1 and (design.ribs, design.orientation) == ("transverse", "along"):
        raise NotCovered(say("Connectors along the beam need ribs at least as wide as they are high."))
    highest = row["rib_wide_mm" if ratio >= 1.8 else "rib_medium_mm" if ratio > 1 else "rib_narrow_mm"]
    if h_p > float(highest):
        raise NotCovered(
            say("With ribs of this shape {connector} takes deck up to {most} mm high.", connector=name, most=highest)
        )
    if design.ribs == "parallel":
        return work.do(studs.parallel_ribs, b_0=b_0, h_p=h_p, h_sc=h_sc)
    reduction = transverse_ribs_along if design.orientation == "along" else transverse_ribs_across
    return work.do(reduction, n_r=design.per_rib, b_0=b_0, h_p=h_p, h_sc=h_sc)


def _annex_c3_factor(design: BeamDesign, row: tables.Row, work: Work) -> float:
    own = design.supplied
    if own.reduction_factor:
        work.warnings.append(say("Uses values supplied by the engineer, from: {source}", source=own.source))
        return work.given("k_C3", own.reduction_factor, "", f"Supplied by the engineer: {own.source}")
    if design.old_steel or design.flange_min_mm < float(row["flange_mm"]) - TOLERANCE_MM:
        raise NotCovered(
            say(
                "Old steel, or a flange under 8 mm, needs the reduction of ETA-15/0876 Annex C3. The engineer can "
                "supply it."
            )
        )
    return 1


def _fire_factor(fire: Fire, work: Work) -> float:
    points = [(float(row["temperature_c"]), float(row["factor"])) for row in tables.rows("hvb_fire")]
    step = Equation("k_θ", equations.BETWEEN, "", "X-HVB guide Table 7", equations.between)
    for (x_1, y_1), (x_2, y_2) in pairwise(points):
        if fire.temperature_c < x_2:
            return work.do(step, x=fire.temperature_c, x_1=x_1, x_2=x_2, y_1=y_1, y_2=y_2)
    return work.given("k_θ", points[-1][1], "", step.clause)
