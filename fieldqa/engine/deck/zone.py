"""A deck zone's result: the lowest of each figure over all its supports and their ranges."""

from collections.abc import Iterator
from dataclasses import replace

from fieldqa.engine.catalogue import connections, editions, profiles, tables
from fieldqa.engine.catalogue.connections import Fastener
from fieldqa.engine.conclusion import conclude
from fieldqa.engine.deck import constants, deflection, equations, filled, scope, strengths
from fieldqa.engine.deck.bare import Figures
from fieldqa.engine.deck.constants import Sheet
from fieldqa.engine.deck.interpolation import bare_figures
from fieldqa.engine.deck.seats import Seat, seats
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import units
from fieldqa.engine.result import Case, NotCovered, Result, Work, against
from fieldqa.engine.text import number_in_words, say

SHEAR_CHECKS = {"wind": say("Wind shear"), "seismic": say("Seismic shear"), "other": say("Other shear")}
SPLIT_WIND = say("Wind shear and wind uplift are separate loads here. If they act together, enter them as one.")
VERTICAL_LOAD = say("FieldQA does not check the deck for vertical load.")


def _as_calculated(design: DeckDesign) -> DeckDesign:
    profile = profiles.named(design.deck)
    if profile and profile.provisional and not constants.is_catalogued(design):
        # The engineer's own profile takes nothing from the built-in one of its name.
        return replace(design, deck=f"{design.deck} (supplied)")
    if design.end_pattern and design.span_count == 1:
        return replace(design, pattern=design.end_pattern, end_pattern=None)
    return design


def _seats(design: DeckDesign) -> Iterator[Seat]:
    for support in design.supports:
        name = support.frame_fastener
        unlisted = Seat(f"{support.name}: {name}" if support.name else name, name, "", None)
        if unlisted.type.is_plain and strengths.own_frame(design, unlisted, "frame_shear_lb"):
            yield unlisted
        else:
            yield from seats(support, design.deck)


def _cautious_for(design: DeckDesign, found: list[tuple[Seat, Figures]]) -> tuple[str, ...]:
    profile = profiles.named(design.deck)
    if (profile and profile.provisional) or any(seat.type.is_plain and seat.band for seat, _ in found):
        return design.fasteners
    return ()


def assess_flexibility(design: DeckDesign, work: Work, G: float | None) -> tuple[dict[str, float], list[str]]:
    """The figures that follow from G′, and the reasons to fail the zone."""
    if G is None and (design.min_stiffness_kip_in or design.diaphragm):
        raise NotCovered(say("This design's stiffness is not known, so what needs it cannot be checked."))
    if G is None:
        return {}, []
    work.part = "The zone"
    F = work.do(equations.flexibility, G=G)
    if design.diaphragm is None:
        return {"flexibility_microin_lb": F}, []
    deflections, breaches = deflection.assess(design.diaphragm, work, G=G, F=F, edition=design.edition)
    return {"flexibility_microin_lb": F, **deflections}, breaches


def check_deck(design: DeckDesign, work: Work) -> Result:
    design = _as_calculated(design)
    scope.check_design(design)
    if design.end_pattern:
        # Each pattern must be covered alone.
        check_deck(replace(design, pattern=design.end_pattern, end_pattern=None), Work(written=False))
    _note_conditions(design, work)
    found: list[tuple[Seat, Figures]] = []
    figures: dict[str, float] = {}
    reasons = []
    for seat in _seats(design):
        if design.concrete:
            work.part = seat.title
            sheet = Sheet(design.gauge, design.deck_fu_ksi, constants.thickness_in(design, design.gauge))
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
    stiffness = min(carried.stiffness_kip_in or 0 for _, carried in found) or None
    uplift_psf = min(carried.uplift_psf or 0 for _, carried in found) or None
    checks = [
        against("shear", SHEAR_CHECKS[case.type], case.shear_plf, case.shear_capacity_plf, "plf") for case in cases
    ]
    if not design.concrete:
        demand = max(load.uplift_psf or 0 for load in design.loads) or None
        checks.append(against("uplift", say("Uplift"), demand, uplift_psf, "psf"))
    checks.append(against("stiffness", say("Stiffness"), design.min_stiffness_kip_in, stiffness, "kip/in"))

    flexibility, breaches = assess_flexibility(design, work, stiffness)
    figures |= flexibility
    reasons += breaches
    perimeter = next((carried.perimeter_pattern for _, carried in found if carried.perimeter_pattern), None)
    if perimeter:
        work.warnings.append(
            say(
                "At this capacity the perimeter, chords and collectors need pattern {pattern}: two fasteners in every "
                "flute.",
                pattern=perimeter,
            )
        )
    if not design.concrete and work.written:
        for name in dict.fromkeys(support.frame_fastener for support in design.supports):
            _compare_with_own_report(design, connections.fastener(name), work, cases)
    return conclude(
        work,
        checks,
        reasons,
        basis=_basis(design, found),
        stiffness_kip_in=stiffness,
        uplift_capacity_psf=uplift_psf,
        cases=cases,
        figures=figures,
        perimeter_pattern=perimeter,
        cautious_for=_cautious_for(design, found),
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


def wind_is_split(design: DeckDesign) -> bool:
    wind = [load for load in design.loads if load.type == "wind"]
    has_shear = any(load.shear_plf for load in wind)
    has_uplift = any(load.uplift_psf for load in wind)
    has_both = any(load.shear_plf and load.uplift_psf for load in wind)
    return has_shear and has_uplift and not has_both and not design.concrete


def _note_conditions(design: DeckDesign, work: Work) -> None:
    work.assumptions.append(VERTICAL_LOAD)
    if design.spans is None:
        work.assumptions.append("The number of spans is not stated; each sheet is taken to cross three.")
    edition = editions.every()[design.edition]
    if edition.calculated_spans and design.span_count > edition.calculated_spans:
        spans = number_in_words(edition.calculated_spans)
        work.assumptions.append(f"{edition.report} calculates every sheet as {spans} spans.")
    if design.supplied.source:
        work.warnings.append(say("Uses values supplied by the engineer, from: {source}", source=design.supplied.source))
    profile = profiles.named(design.deck)
    if profile and profile.provisional:
        work.assumptions.append(profile.provisional)
    if wind_is_split(design):
        work.warnings.append(SPLIT_WIND)
    widest = tables.limit("widest_sidelap_in")
    if design.connector_gap_in > widest + 1e-9:
        work.warnings.append(say("Sidelap connectors are more than {widest} apart.", widest=units.both(widest, "in")))
    tabulated = (
        tables.limit("shortest_tabulated_span_ft") <= design.span_ft <= tables.limit("longest_tabulated_span_ft")
    )
    if not tabulated and design.deck in constants.PROFILES:
        work.warnings.append(say("The span is outside the 3 to 12 ft (0.9 to 3.7 m) that the sources tabulate."))


def _compare_with_own_report(design: DeckDesign, fastener: Fastener, work: Work, cases: tuple[Case, ...]) -> None:
    """The Guide's newer factors give more than a report by an older edition does."""
    if fastener.older_edition is None or fastener.older_edition == design.edition:
        return
    edition = editions.every()[fastener.older_edition]
    named = {"fastener": fastener.name, "report": edition.report}
    supports = tuple(support for support in design.supports if support.frame_fastener == fastener.name)
    try:
        older = check_deck(replace(design, supports=supports, edition=edition.name), Work(written=False))
    except NotCovered:
        work.warnings.append(
            say("{fastener} is calculated with the Guide's factors. {report} does not cover this design.", **named)
        )
        return
    for case, other in zip(cases, older.checks, strict=False):
        work.warnings.append(
            say(
                "{check}: {fastener} is calculated with the Guide's newer factors, giving {newer}. {report} "
                "({edition}) gives {older}.",
                check=other.name,
                edition=edition.name,
                newer=units.both(round(case.shear_capacity_plf), "plf"),
                older=units.both(round(other.capacity or 0), "plf"),
                **named,
            )
        )
