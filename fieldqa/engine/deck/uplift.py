"""Uplift capacity of a pattern of frame fasteners."""

from fieldqa.engine.catalogue import tables
from fieldqa.engine.deck import constants, equations, plain, strengths
from fieldqa.engine.deck.constants import Sheet
from fieldqa.engine.deck.seats import Seat
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.result import Work


def capacity_psf(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work, *, width_in: float) -> float | None:
    """None where the values are lacking and no uplift is asked for."""
    demanded = any(load.uplift_psf for load in design.loads)
    layout = constants.layout_row(design)
    if not demanded and layout is None and design.supplied.uplift_k is None:
        return None
    tension = _tension_lb(design, seat, sheet, work)
    if tension is not None:
        tension *= work.sound
    else:
        if demanded:
            raise strengths.no_values(seat.fastener, "frame_tension_lb")
        return None
    read_off = layout and layout | {"source": "From the pattern's positions; PROFIS guide §3.4"}
    K = constants.Lookup(design, work, read_off).value("uplift_k", "K")
    if layout and not layout["k_published"] and design.supplied.uplift_k is None:
        work.assumptions.append(
            f"Against uplift, pattern {design.pattern} counts as K = {K:g}: a shared edge fastener is half."
        )
    if seat.type.is_weld and layout and design.supplied.uplift_k is None:
        at_the_lap = layout["positions_in"].split().count("0")
        K = work.do(equations.welds_against_uplift, K=K, n_lap=at_the_lap, share=tables.limit("sidelap_weld_share"))
    method = tables.get("uplift_factors", method=design.method)
    if design.method != "ASD":
        work.assumptions.append(
            f"{design.method} tension is {method['times_asd']} × the ASD value: {method['source']}."
        )
    return work.do(
        equations.uplift_capacity, K=K, k_method=float(method["times_asd"]), T=tension, w=width_in, L_v=design.span_ft
    )


def _tension_lb(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> float | None:
    if own := strengths.own_frame(design, seat, "frame_tension_lb"):
        return work.given("T", own, "lb", constants.supplied_clause(design))
    limits = plain.tensions_lb(seat, sheet, work) if seat.type.is_plain else {}
    if limits is None:
        return None
    if seat.type.is_weld:
        return limits[work.least("T", limits, "lb", plain.TENSION)]
    row = tables.find("pullover", fastener=seat.type.capped_by or seat.fastener)
    pullover = tables.number(row, f"asd_lb_{sheet.gauge}")
    if row is None or pullover is None or seat.pullout is None:
        return None
    limits["T_pullout"] = work.given("T_pullout", seat.pullout.asd_lb, "lb", seat.pullout.clause)
    limits["T_pullover"] = work.given("T_pullover", pullover, "lb", row["source"])
    least = work.least("T", limits, "lb", "ESR-2776 §4.1.2; ESR-3693 Table 8 note 4")
    if least == "T_pullout" and seat.pullout.between:
        work.assumptions.append("Between two tabulated support thicknesses, pullout is the lesser of their values.")
    return limits[least]
