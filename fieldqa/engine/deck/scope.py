"""Which deck, fastener, sidelap and edition go together. Each check raises NotCovered with its reason."""

from fieldqa.engine.catalogue import connections, editions, profiles, tables
from fieldqa.engine.deck import constants
from fieldqa.engine.deck.seats import Seat, seats
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import names, units
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.text import listed, number_in_words, say


def check_design(design: DeckDesign) -> None:
    if design.sidelap == names.NONE or not design.connectors_per_span:
        raise NotCovered(say("Deck with no sidelap connectors is not covered."))
    if design.edge_fasteners_per_span == 0:
        raise NotCovered(say("Deck with no edge fasteners is not covered."))
    if design.deck_fu_ksi < constants.STRENGTHS[0]:
        raise NotCovered(say("The reports cover deck of Grade 33, Fu 45 ksi, or stronger."))
    perimeter = tables.find("perimeter_limits", perimeter_pattern=design.pattern)
    if perimeter and design.supplied.alpha is None:
        raise NotCovered(
            say(
                "{pattern} is a perimeter detail. Give the zone's own pattern, {patterns}.",
                pattern=design.pattern,
                patterns=listed(perimeter["patterns"].split(), either=True),
            )
        )
    _check_edition(design)
    _check_profile_s_range(design)
    if design.end_pattern:
        _check_ends(design)
    if not design.supplied.source and not constants.pattern_row(design):
        for support in design.supports:
            seats(support, design.deck)  # A fastener that does not fit is the more useful reason.
        raise NotCovered(
            say(
                "The reports have no values for {deck} deck in pattern {pattern}. The engineer can supply them.",
                deck=design.deck,
                pattern=design.pattern,
            )
        )


def _check_profile_s_range(design: DeckDesign) -> None:
    profile = profiles.named(design.deck)
    if profile and profile.only_filled and not design.concrete:
        raise NotCovered(say("{deck} deck is covered only with concrete fill.", deck=design.deck))
    if profile and profile.greatest_fu_ksi and design.deck_fu_ksi > profile.greatest_fu_ksi:
        strength = f"{profile.greatest_fu_ksi:g}"
        raise NotCovered(say("{deck} deck is covered up to Fu {strength} ksi.", deck=design.deck, strength=strength))


def _check_ends(design: DeckDesign) -> None:
    profile = profiles.named(design.deck)
    general = editions.every()[design.edition].stiffness == "general"
    if not (profile and profile.mixes_patterns and general and constants.as_tested(design)):
        raise NotCovered(say("A pattern of its own at the ends is covered only in B and BI deck, under S310-20."))
    if not profiles.contains(design.deck, design.ends, design.pattern):
        raise NotCovered(
            say("The ends' {ends} lacks some fasteners of {pattern}.", ends=design.ends, pattern=design.pattern)
        )


def _check_edition(design: DeckDesign) -> None:
    edition = editions.every()[design.edition]
    used = {support.frame_fastener for support in design.supports}
    other_fastener = edition.only_fastener and used != {edition.only_fastener}
    if other_fastener or (design.concrete and not edition.takes_fill):
        raise NotCovered(
            say(
                "Edition {edition} covers only bare deck fastened with {fastener}.",
                edition=edition.name,
                fastener=edition.only_fastener or listed(sorted(used)),
            )
        )
    least_spans = edition.calculated_spans or 1
    if design.method not in edition.methods or design.span_count < least_spans:
        raise NotCovered(
            say(
                "Edition {edition} covers {methods}, with sheets over {spans} spans or more.",
                edition=edition.name,
                methods=listed(edition.methods),
                spans=number_in_words(least_spans),
            )
        )


def is_advised_against(design: DeckDesign) -> bool:
    """Whether the sidelap is covered in this deck, but the Guide wants another."""
    sidelap = connections.sidelaps().get(design.sidelap)
    if sidelap is None or sidelap.advised_up_to_fu_ksi is None:
        return False
    return design.gauge == sidelap.heaviest_gauge and design.deck_fu_ksi > sidelap.advised_up_to_fu_ksi


def check_sidelap(design: DeckDesign, gauge: int, work: Work) -> None:
    sidelap = connections.sidelaps().get(design.sidelap)
    if sidelap is None or sidelap.heaviest_gauge is None:
        return
    product = {"sidelap": sidelap.name, "gauge": sidelap.heaviest_gauge, "other": sidelap.heavier}
    if gauge < sidelap.heaviest_gauge:
        raise NotCovered(say("{sidelap} is for 22 to {gauge} gauge deck. Use {other}.", **product))
    if is_advised_against(design):
        work.warnings.append(
            say(
                "On {gauge} gauge deck above Fu {strength} ksi the Guide wants {other}, not {sidelap}.",
                strength=f"{sidelap.advised_up_to_fu_ksi:g}",
                **product,
            )
        )


def check_system(design: DeckDesign, seat: Seat, *, own_frame: bool, any_strength: bool = False) -> None:
    """A supplied value lifts only the limits of the value that it replaces.

    Under fill a screw is calculated by its bearing, in deck of `any_strength`.
    """
    _check_profile(design, own_frame=own_frame)
    sidelap = connections.sidelaps().get(design.sidelap)
    if sidelap and sidelap.only_deck not in (None, design.deck):
        title = profiles.every()[sidelap.only_deck or ""].title
        raise NotCovered(
            say("{sidelap} connections can be made in {deck} deck only.", sidelap=sidelap.name, deck=title)
        )
    if seat.band and not own_frame:
        if not any_strength or seat.type.is_plain:
            _check_deck_strength(design, seat)
        _check_profile_of_fastener(design, seat)


def _check_profile(design: DeckDesign, *, own_frame: bool) -> None:
    profile = profiles.named(design.deck)
    if profile is None or profile.only_sidelap is None:
        return
    least_fu = profile.least_fu_ksi or constants.STRENGTHS[0]
    other_sidelap = design.sidelap != profile.only_sidelap and not design.supplied.sidelap_shear_lb
    too_weak = design.deck_fu_ksi < least_fu and not own_frame
    if other_sidelap or too_weak:
        raise NotCovered(
            say(
                "{deck} deck is evaluated only with {sidelap} sidelaps and Grade {grade} steel or stronger.",
                deck=profile.name,
                sidelap=profile.only_sidelap,
                grade=f"{constants.yield_ksi(least_fu):g}",
            )
        )


def _check_deck_strength(design: DeckDesign, seat: Seat) -> None:
    fastener = seat.type
    is_listed = design.deck in fastener.decks
    if fastener.deck_fu_ksi:
        low, high = fastener.deck_fu_ksi
        if not is_listed or not low <= design.deck_fu_ksi <= high:
            raise NotCovered(
                say(
                    "{fastener} is evaluated only on {decks} deck with Fu from {low} to {high} ksi.",
                    fastener=fastener.name,
                    decks=listed(fastener.decks),
                    low=f"{low:g}",
                    high=f"{high:g}",
                )
            )


def _check_profile_of_fastener(design: DeckDesign, seat: Seat) -> None:
    """In a profile that the engineer describes, the choice of fastener is theirs."""
    if profiles.named(design.deck) and constants.is_catalogued(design) and design.deck not in seat.type.decks:
        raise NotCovered(say("{fastener} is not evaluated in {deck} deck.", fastener=seat.fastener, deck=design.deck))


def check_edition_of_sidelap(design: DeckDesign, seat: Seat, evaluated_under: list[str]) -> None:
    if design.edition not in evaluated_under:
        raise NotCovered(
            say(
                "{fastener} with {sidelap} is evaluated under edition {edition} only.",
                fastener=seat.fastener,
                sidelap=names.in_words(design.sidelap),
                edition=listed(evaluated_under),
            )
        )


def check_spans_and_gaps(design: DeckDesign, seat: Seat) -> None:
    fastener = seat.type
    if fastener.least_spans and design.span_count < fastener.least_spans:
        raise NotCovered(
            say(
                "{fastener} is evaluated for sheets over {spans} spans or more.",
                fastener=fastener.name,
                spans=number_in_words(fastener.least_spans),
            )
        )
    widest = fastener.widest_sidelap_in
    if widest and design.connector_gap_in > widest + 1e-9:
        raise NotCovered(
            say(
                "With {fastener}, sidelap connectors may be at most {widest} apart.",
                fastener=fastener.name,
                widest=units.both(widest, "in"),
            )
        )
