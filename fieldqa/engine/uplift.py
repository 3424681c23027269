"""Uplift capacity of a pattern of frame fasteners."""

from fieldqa.engine import connections, deck_values, equations, tables
from fieldqa.engine.deck_values import Sheet
from fieldqa.engine.design import DeckDesign
from fieldqa.engine.result import Work
from fieldqa.engine.seats import Seat


def capacity_psf(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work, *, width_in: float) -> float | None:
    """None where the values are lacking and no uplift is asked for."""
    demanded = any(load.uplift_psf for load in design.loads)
    pattern = tables.find("patterns", pattern=design.pattern) if deck_values.pattern_row(design) else None
    if not demanded and pattern is None and design.supplied.uplift_k is None:
        return None
    tension = _tension_lb(design, seat, sheet, work)
    if tension is None:
        if demanded:
            raise connections.no_values(seat.fastener, "frame_tension_lb")
        return None
    K = deck_values.value(
        design,
        work,
        "uplift_k",
        "K",
        "",
        pattern and pattern | {"source": "From the pattern's positions; PROFIS guide §3.4"},
        "uplift_k",
    )
    if design.supplied.uplift_k is None and design.pattern != "36/4":
        work.assumptions.append(
            f"Against uplift, pattern {design.pattern} counts as K = {K:g}: a shared edge fastener is half."
        )
    method = tables.get("uplift_factors", method=design.method)
    if design.method != "ASD":
        work.assumptions.append(
            f"{design.method} tension is {method['times_asd']} × the ASD value: {method['source']}."
        )
    return work.do(
        equations.uplift_capacity, K=K, k_method=float(method["times_asd"]), T=tension, w=width_in, L_v=design.span_ft
    )


def _tension_lb(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> float | None:
    if own := connections.own_frame(design, seat, "frame_tension_lb"):
        return work.given("T", own, "lb", deck_values.supplied_clause(design))
    row = tables.find("pullover", fastener=seat.fastener)
    pullover = tables.number(row, f"asd_lb_{sheet.gauge}")
    if row is None or pullover is None or seat.pullout is None:
        return None
    limits = {
        "T_pullout": work.given("T_pullout", seat.pullout.asd_lb, "lb", seat.pullout.clause),
        "T_pullover": work.given("T_pullover", pullover, "lb", row["source"]),
    }
    least = work.least("T", limits, "lb", "ESR-2776 §4.1.2; ESR-3693 Table 8 note 4")
    if least == "T_pullout" and seat.pullout.between:
        work.assumptions.append("Between two tabulated support thicknesses, pullout is the lesser of their values.")
    return limits[least]
