"""A deck zone's result: the lowest of each figure over all its supports and their ranges."""

from dataclasses import replace

from fieldqa.engine import connections, deck_values, deflection, equations, filled, tables, units
from fieldqa.engine.bare import Figures
from fieldqa.engine.deck_values import Sheet
from fieldqa.engine.design import DeckDesign
from fieldqa.engine.interpolation import STRENGTHS, bare_figures
from fieldqa.engine.result import Case, NotCovered, Result, Work, against
from fieldqa.engine.seats import Seat, seats
from fieldqa.engine.text import say
from fieldqa.engine.verdict import conclude

SHEAR_CHECKS = {"wind": say("Wind shear"), "seismic": say("Seismic shear"), "other": say("Other shear")}
VERTICAL_LOAD = say("FieldQA does not check the deck for vertical load.")


def check_deck(design: DeckDesign, work: Work) -> Result:
    _check_scope(design)
    _note_conditions(design, work)
    found: list[tuple[Seat, Figures]] = []
    figures: dict[str, float] = {}
    reasons = []
    for seat in (seat for support in design.supports for seat in seats(support, design.deck)):
        if design.concrete:
            work.part = seat.title
            sheet = Sheet(design.gauge, design.deck_fu_ksi, deck_values.thickness_in(design, design.gauge))
            carried, per_ft = filled.filled_deck(design, design.concrete, seat, sheet, work)
            figures["perimeter_fasteners_per_ft"] = max(per_ft, figures.get("perimeter_fasteners_per_ft", 0))
        else:
            carried = bare_figures(design, seat, work)
        found.append((seat, carried))
    if design.concrete and not (design.concrete.studs_carry_shear or design.concrete.perimeter_fasteners_per_ft):
        reasons.append(
            say("Nothing takes the slab's shear into the frame: state the perimeter fasteners, or that studs do.")
        )

    cases = _cases(design, found)
    stiffness = min(carried.stiffness_kip_in for _, carried in found)
    uplift_psf = min(carried.uplift_psf or 0 for _, carried in found) or None
    checks = [
        against("shear", SHEAR_CHECKS[case.type], case.shear_plf, case.shear_capacity_plf, "plf") for case in cases
    ]
    if not design.concrete:
        demand = max(load.uplift_psf or 0 for load in design.loads) or None
        checks.append(against("uplift", say("Uplift"), demand, uplift_psf, "psf"))
    checks.append(against("stiffness", say("Stiffness"), design.min_stiffness_kip_in, stiffness, "kip/in"))

    work.part = "The zone"
    figures["flexibility_microin_lb"] = F = work.do(equations.flexibility, G=stiffness)
    if design.diaphragm:
        deflections, breaches = deflection.assess(design.diaphragm, work, G=stiffness, F=F, edition=design.edition)
        figures |= deflections
        reasons += breaches
    doubled = any(carried.doubled_perimeter for _, carried in found)
    if doubled:
        work.warnings.append(
            say(
                "At this capacity the perimeter, chords and collectors need pattern 36/14: two fasteners in every "
                "flute."
            )
        )
    if design.edition != "DDM03" and not design.concrete and work.written:
        _compare_with_2016_report(design, work, cases)
    return conclude(
        work,
        checks,
        reasons,
        basis=_basis(design, found),
        stiffness_kip_in=stiffness,
        uplift_capacity_psf=uplift_psf,
        cases=cases,
        figures=figures,
        perimeter_pattern="36/14" if doubled else None,
    )


def _cases(design: DeckDesign, found: list[tuple[Seat, Figures]]) -> tuple[Case, ...]:
    cases = []
    for index, load in enumerate(design.loads):
        shear, title = min((carried.shears[index], seat.title) for seat, carried in found)
        nominal = min(carried.shears[index].nominal_plf for _, carried in found)
        share = load.shear_plf / shear.capacity_plf if load.shear_plf and shear.capacity_plf else None
        cases.append(
            Case(
                load.type,
                load.shear_plf,
                load.uplift_psf,
                shear.capacity_plf,
                nominal,
                share,
                shear.governs,
                shear.route,
                title,
            )
        )
    return tuple(cases)


def _basis(design: DeckDesign, found: list[tuple[Seat, Figures]]) -> str:
    if design.supplied.source:
        return "engineer"
    return "calculated" if any(carried.basis == "calculated" for _, carried in found) else "tested"


def _check_scope(design: DeckDesign) -> None:
    if design.sidelap == "none" or not design.connectors_per_span:
        raise NotCovered(say("Deck with no sidelap connectors is not covered."))
    if design.deck_fu_ksi < STRENGTHS[0]:
        raise NotCovered(say("The reports cover deck of Grade 33, Fu 45 ksi, or stronger."))
    if design.pattern == "36/14" and design.supplied.alpha is None:
        raise NotCovered(say("36/14 is a perimeter detail. Give the zone's own pattern, 36/9 or 36/11."))
    if design.edition == "DDM03":
        if design.concrete or any(support.frame_fastener != connections.SMD for support in design.supports):
            raise NotCovered(say("Edition DDM03 covers only bare deck fastened with S-MD 12-24."))
        if design.method == "LSD" or design.span_count < 3:
            raise NotCovered(say("Edition DDM03 covers ASD and LRFD, with sheets over three spans or more."))
    if not design.supplied.source and not deck_values.pattern_row(design):
        for support in design.supports:
            seats(support, design.deck)  # A fastener that does not fit is the more useful reason.
        raise NotCovered(
            say(
                "The reports have no values for {deck} deck in pattern {pattern}. The engineer can supply them.",
                deck=design.deck,
                pattern=design.pattern,
            )
        )


def _note_conditions(design: DeckDesign, work: Work) -> None:
    work.assumptions.append(VERTICAL_LOAD)
    if design.spans is None:
        work.assumptions.append("The number of spans is not stated; each sheet is taken to cross three.")
    if design.edition == "DDM03" and design.span_count > 3:
        work.assumptions.append("ESR-3693 calculates every sheet as three spans.")
    if design.supplied.source:
        work.warnings.append(say("Uses values supplied by the engineer, from: {source}", source=design.supplied.source))
    widest = tables.limit("widest_sidelap_in")
    if design.connector_gap_in > widest + 1e-9:
        work.warnings.append(say("Sidelap connectors are more than {widest} apart.", widest=units.both(widest, "in")))
    tabulated = (
        tables.limit("shortest_tabulated_span_ft") <= design.span_ft <= tables.limit("longest_tabulated_span_ft")
    )
    if not tabulated and design.deck in deck_values.PROFILES:
        work.warnings.append(say("The span is outside the 3 to 12 ft (0.9 to 3.7 m) that the sources tabulate."))


def _compare_with_2016_report(design: DeckDesign, work: Work, cases: tuple[Case, ...]) -> None:
    screwed = tuple(support for support in design.supports if support.frame_fastener == connections.SMD)
    if not screwed:
        return
    try:
        older = check_deck(replace(design, supports=screwed, edition="DDM03"), Work(written=False))
    except NotCovered:
        work.warnings.append(
            say("S-MD 12-24 is calculated with the Guide's factors. ESR-3693 does not cover this design.")
        )
        return
    for case, other in zip(cases, older.checks, strict=False):
        work.warnings.append(
            say(
                "{check}: S-MD 12-24 is calculated with the Guide's newer factors, giving {newer}. ESR-3693 "
                "(DDM03) gives {older}.",
                check=other.name,
                newer=units.both(round(case.shear_capacity_plf), "plf"),
                older=units.both(round(other.capacity or 0), "plf"),
            )
        )
