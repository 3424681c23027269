"""A design whose capacities come from a maker's table."""

from dataclasses import replace

from fieldqa.engine.catalogue import connections
from fieldqa.engine.conclusion import conclude
from fieldqa.engine.deck import zone
from fieldqa.engine.deck.seats import seats
from fieldqa.engine.design.model import DeckDesign, Load, Rated
from fieldqa.engine.input import units
from fieldqa.engine.result import Case, NotCovered, Result, Work, against, equation
from fieldqa.engine.text import say


@equation("S", "{S_rated} × (1 − {W} / {W_a})", "plf", "FieldQA's own, after AISI S310 Eq. D3.1.3-1a")
def reduced_by_uplift(*, S_rated: float, W: float, W_a: float) -> float:
    return S_rated * (1 - W / W_a)


def _unrated(check: str) -> NotCovered:
    return NotCovered(say("{check} has a demand, but no rating.", check=check))


def _shear_plf(design: DeckDesign, rated: Rated, load: Load, work: Work) -> float | None:
    rating = rated.wind_shear_plf if load.type == "wind" else rated.seismic_shear_plf
    if rating is None and load.shear_plf:
        raise _unrated(zone.SHEAR_CHECKS[load.type])
    if rating is None:
        return None
    work.part = f"The rating; {load.type} shear"
    S = work.given("S_rated", rating, "plf", rated.source) * work.sound
    if not load.uplift_psf or design.concrete or rated.allows_for_uplift or not rated.uplift_psf:
        return S
    return max(0, work.do(reduced_by_uplift, S_rated=S, W=load.uplift_psf, W_a=rated.uplift_psf * work.sound))


def _case(load: Load, capacity: float) -> Case:
    share = load.shear_plf / capacity if load.shear_plf and capacity else None
    return Case(load.type, load.shear_plf, load.uplift_psf, capacity, 0, share, "the rating", "rated", "every support")


def _own_result(design: DeckDesign, work: Work) -> Result | None:
    """FieldQA's, where it can also calculate the design. Its figures are shown beside the rating."""
    if design.supplied.outdated:
        return None
    try:
        own = zone.check_deck(replace(design, rated=None), Work(written=False))
    except NotCovered:
        return None
    for check in own.checks:
        if check.capacity is not None:
            capacity = units.both(float(f"{check.capacity:.4g}"), check.unit)
            work.warnings.append(
                say("{check}: FieldQA's own figure is {capacity}.", check=check.name, capacity=capacity)
            )
    return own


def check_rated(design: DeckDesign, rated: Rated, work: Work) -> Result:
    for support in design.supports:
        if connections.fastener(support.frame_fastener).offered:
            seats(support, design.deck)  # A rating lifts no limit on where a product may be used.
    uplift_demand = None if design.concrete else max(load.uplift_psf or 0 for load in design.loads) or None
    if uplift_demand and not rated.uplift_psf:
        raise _unrated(say("Uplift"))
    work.warnings.append(say("The capacities are a rating, from: {source}", source=rated.source))
    if zone.wind_is_split(design):
        work.warnings.append(zone.SPLIT_WIND)
    work.assumptions.append(zone.VERTICAL_LOAD)
    work.assumptions.append(f"The engineer states that the rating is for this system, by {design.method}.")
    if uplift_demand and rated.allows_for_uplift:
        work.assumptions.append("The engineer states that the rated shear already allows for the uplift.")
    shears = [(load, _shear_plf(design, rated, load, work)) for load in design.loads]
    checks = [against("shear", zone.SHEAR_CHECKS[load.type], load.shear_plf, S, "plf") for load, S in shears]
    uplift_psf = rated.uplift_psf * work.sound if rated.uplift_psf and not design.concrete else None
    if not design.concrete:
        checks.append(against("uplift", say("Uplift"), uplift_demand, uplift_psf, "psf"))
    G = rated.stiffness_kip_in
    checks.append(against("stiffness", say("Stiffness"), design.min_stiffness_kip_in, G, "kip/in"))
    figures, reasons = zone.assess_flexibility(design, work, G)
    own = _own_result(design, work)
    if own and own.basis == "tested" and own.status == "fail":
        reasons.append(say("By the tested values of the evaluation report, this design fails whatever its rating."))
    return conclude(
        work,
        checks,
        reasons,
        basis="engineer",
        stiffness_kip_in=G,
        uplift_capacity_psf=uplift_psf,
        cases=tuple(_case(load, S) for load, S in shears if S is not None),
        figures=figures,
        perimeter_pattern=own.perimeter_pattern if own else None,
    )
