"""Strength and flexibility of a deck's connections: tested, calculated, or supplied by the engineer."""

from typing import NamedTuple

from fieldqa.engine import deck_values, equations, tables, units
from fieldqa.engine.deck_values import Sheet
from fieldqa.engine.design import DeckDesign
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.seats import Seat
from fieldqa.engine.text import say

SMD = "S-MD 12-24"
RT5 = "S-RT5+ M9"
# The Guide gives S-RT5+ M9 the values and limits of X-HSN 24.
FOLLOWS = {RT5: "X-HSN 24"}


class Route(NamedTuple):
    """One way to calculate the connections, and the closest sidelap spacing that it may count."""

    name: str
    P_nf: float
    P_ns: float
    c: float
    closest_in: float


def family(design: DeckDesign) -> str | None:
    row = tables.find("sidelaps", sidelap=design.sidelap)
    return row["family"] if row else None


def own_frame(design: DeckDesign, seat: Seat, key: str) -> float | None:
    """A frame value that the engineer supplied for this seat's fastener."""
    own: float | None = getattr(design.supplied, key)
    return own if design.supplied.frame_fastener == seat.fastener else None


def is_published_system(design: DeckDesign, seat: Seat) -> bool:
    """Whether the reports' design factors apply, as they do to their own fasteners only."""
    return bool(seat.band) and (family(design) in ("SLC", "screw") or is_reported(design, seat))


def is_reported(design: DeckDesign, seat: Seat) -> bool:
    """Whether the engineer left profile, pattern and both connection strengths to the reports."""
    own = own_frame(design, seat, "frame_shear_lb") or design.supplied.sidelap_shear_lb
    return bool(seat.band) and not own and deck_values.as_tested(design)


def is_tested(design: DeckDesign, seat: Seat) -> bool:
    if not is_reported(design, seat):
        return False
    if seat.fastener == SMD or family(design) == "VSC2":
        return True
    no_row = design.deck == "BI" and (seat.fastener == "X-ENP-19" or design.deck_fu_ksi > 65)
    return family(design) == "SLC" and not no_row


def routes(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> list[Route]:
    check_sidelap(design, sheet.gauge, work)
    # A supplied value lifts only the limits of the value that it replaces.
    own_laps, own_nails = design.supplied.sidelap_shear_lb, own_frame(design, seat, "frame_shear_lb")
    unlisted_lap = family(design) != "VSC2" and not own_laps
    if design.deck == "PLB" and (unlisted_lap or (design.deck_fu_ksi < 65 and not own_nails)):
        raise NotCovered(say("PLB deck is evaluated only with VSC2 sidelaps and Grade 50 steel or stronger."))
    if family(design) == "VSC2" and design.deck != "PLB":
        raise NotCovered(say("VSC2 connections can be made in Verco PLB deck only."))
    if (
        seat.fastener == RT5
        and not own_nails
        and (design.deck not in ("B", "BI") or not 55 <= design.deck_fu_ksi <= 65)
    ):
        raise NotCovered(say("S-RT5+ M9 is evaluated only on B and BI deck with Fu from 55 to 65 ksi."))
    if not is_reported(design, seat):
        return [_calculated(design, seat, sheet, work, _closest_beyond_the_reports(design, seat, sheet))]
    if seat.fastener == SMD:
        return [_screwed(design, seat, sheet, work)]
    if family(design) == "button punch":
        raise NotCovered(say("Button punches are evaluated only with S-MD 12-24 on BI deck, under DDM03."))
    if is_tested(design, seat):
        return _tested(design, seat, sheet, work)
    return [_calculated(design, seat, sheet, work, _closest(design, seat, sheet, "calculated_in"))]


def check_sidelap(design: DeckDesign, gauge: int, work: Work) -> None:
    heaviest = tables.number(tables.find("sidelaps", sidelap=design.sidelap), "heaviest_gauge")
    if heaviest and gauge < heaviest:
        raise NotCovered(say("S-SLC 01 is for 22 to 18 gauge deck. Use S-SLC 02."))
    if design.gauge == heaviest and design.deck_fu_ksi > 65:
        work.warnings.append(say("On 18 gauge deck above Fu 65 ksi the Guide wants S-SLC 02, not S-SLC 01."))


def _closest(design: DeckDesign, seat: Seat, sheet: Sheet, column: str) -> float:
    fastener = FOLLOWS.get(seat.fastener, seat.fastener)
    row = tables.find("closest_sidelaps", fastener=fastener, band=seat.band, pattern=design.pattern, gauge=sheet.gauge)
    closest = tables.number(row, column)
    if closest is None:
        raise _not_evaluated(design, seat, sheet)
    return closest


def _closest_beyond_the_reports(design: DeckDesign, seat: Seat, sheet: Sheet) -> float:
    """Where the engineer supplies values, the reports' limits on their own fasteners still hold."""
    if seat.band and seat.fastener != SMD:
        if seat.band == "thin" and sheet.gauge < 18:
            raise _not_evaluated(design, seat, sheet)
        if deck_values.pattern_row(design):
            heavier = sheet._replace(gauge=sheet.gauge - sheet.gauge % 2)
            return _closest(design, seat, heavier, "vsc2_in" if design.deck == "PLB" else "calculated_in")
    return tables.limit("closest_sidelap_in")


def _not_evaluated(design: DeckDesign, seat: Seat, sheet: Sheet) -> NotCovered:
    return NotCovered(
        say(
            "{seat} is not evaluated with {gauge} gauge {deck} deck, pattern {pattern} and {sidelap} sidelaps.",
            seat=seat.title,
            gauge=sheet.gauge,
            deck=design.deck,
            pattern=design.pattern,
            sidelap=design.sidelap,
        )
    )


def _correlation(seat: Seat, sheet: Sheet, work: Work, c: float, clause: str) -> float:
    row = tables.find("strength_reductions", fastener=seat.fastener, fu_ksi=f"{sheet.fu_ksi:g}")
    if row is None:
        return work.given("c", c, "", clause)
    return work.do(equations.reduced_correlation, c_65=c, reduction=float(row["factor"]))


def _tested(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> list[Route]:
    gauge, kind = sheet.gauge, family(design)
    closest = _closest(design, seat, sheet, "vsc2_in" if kind == "VSC2" else "slc_in")
    row = tables.find(
        "tested_connections",
        deck=design.deck,
        fu_ksi=92 if sheet.fu_ksi >= 92 and design.deck == "B" else 65,
        fastener=FOLLOWS.get(seat.fastener, seat.fastener),
        band=seat.band,
        sidelap=kind,
        pattern=design.pattern,
    )
    if row is None or not row.get(f"pnf_{gauge}"):
        raise _not_evaluated(design, seat, sheet)
    clause = "Guide Table 8" if seat.fastener == RT5 else row["source"]
    P_nf = work.given("P_nf", float(row[f"pnf_{gauge}"]), "lb", clause)
    P_ns = work.given("P_ns", float(row[f"pns_{gauge}"]), "lb", clause)
    found = [Route("tested", P_nf, P_ns, _correlation(seat, sheet, work, float(row[f"c_{gauge}"]), clause), closest)]
    other = tables.find("alternate_connections", fastener=seat.fastener)
    closer = design.connectors_per_span > 12 * design.span_ft / closest * (1 + 1e-12)
    if kind == "SLC" and closer and other and other[f"pnf_{gauge}"]:
        P_nf = work.given("P_nf, alternate", float(other[f"pnf_{gauge}"]), "lb", other["source"])
        P_ns = work.given("P_ns, alternate", float(other[f"pns_{gauge}"]), "lb", other["source"])
        found.append(Route("alternate", P_nf, P_ns, 1, float(other["closest_in"])))
    return found


def _screwed(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> Route:
    kind, column = family(design), f"lb_{sheet.gauge}"
    frame = tables.get("screw_connections", part="frame", name=seat.band)
    lap = tables.find("screw_connections", part="sidelap", name=kind, deck=design.deck)
    if lap is None or column not in frame:
        raise _not_evaluated(design, seat, sheet)
    if kind in ("button punch", "VSC2") and design.edition != "DDM03":
        raise NotCovered(
            say("S-MD 12-24 with {sidelap} is evaluated under edition DDM03 only.", sidelap=design.sidelap)
        )
    if design.span_count < 3:
        raise NotCovered(say("S-MD 12-24 is evaluated for sheets over three spans or more."))
    widest = tables.limit("widest_sidelap_in")
    if design.connector_gap_in > widest + 1e-9:
        raise NotCovered(
            say("With S-MD 12-24, sidelap connectors may be at most {widest} apart.", widest=units.both(widest, "in"))
        )
    P_nf = work.given("P_nf", float(frame[column]), "lb", frame["source"])
    return Route(
        "tested",
        P_nf,
        work.given("P_ns", float(lap[column]), "lb", lap["source"]),
        1,
        tables.limit("closest_sidelap_in"),
    )


def frame_strength(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> float:
    """P_nf without a tested row."""
    if own := own_frame(design, seat, "frame_shear_lb"):
        return work.given("P_nf", own, "lb", deck_values.supplied_clause(design))
    coefficient = tables.number(tables.find("calculated_connections", fastener=seat.fastener), "coefficient")
    if coefficient is None or sheet.gauge not in range(16, 23):
        raise no_values(seat.fastener, "frame_shear_lb")
    return work.do(equations.frame_strength, k=coefficient, t=sheet.t_in)


def _calculated(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work, closest_in: float) -> Route:
    P_nf = frame_strength(design, seat, sheet, work)
    diameter = tables.number(tables.find("sidelaps", sidelap=design.sidelap), "diameter_in")
    if own := design.supplied.sidelap_shear_lb:
        P_ns = work.given("P_ns", own, "lb", deck_values.supplied_clause(design))
    elif diameter is None:
        raise no_values(design.sidelap, "sidelap_shear_lb")
    else:
        P_ns = work.do(equations.sidelap_strength, t=sheet.t_in, d=diameter, F_u=sheet.fu_ksi)
        if family(design) == "SLC":
            screw = "#10" if design.sidelap == "S-SLC 01" else "#12"
            work.assumptions.append(
                f"{design.sidelap} has no tested values here, so it is calculated as a {screw} screw."
            )
    reduced = seat.fastener == RT5 and is_reported(design, seat)
    return Route(
        "calculated", P_nf, P_ns, _correlation(seat, sheet, work, 1, "Guide Table 8") if reduced else 1, closest_in
    )


def no_values(product: str, key: str) -> NotCovered:
    return NotCovered(
        say(
            "For {product} in this deck the sources do not give this value: {label}. The engineer can supply it.",
            product=product,
            label=deck_values.SUPPLIED_LABELS[key],
        )
    )


def flexibilities(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> tuple[float, float]:
    """S_f and S_s."""
    found = []
    for symbol, key, product, name, own in (
        (
            "S_f",
            "frame_flexibility_in_kip",
            seat.fastener,
            seat.fastener,
            own_frame(design, seat, "frame_flexibility_in_kip"),
        ),
        (
            "S_s",
            "sidelap_flexibility_in_kip",
            design.sidelap,
            family(design),
            design.supplied.sidelap_flexibility_in_kip,
        ),
    ):
        row = tables.find("flexibilities", connection=name)
        if own:
            found.append(work.given(symbol, own, "in/kip", deck_values.supplied_clause(design)))
        elif row and (cell := row.get(f"in_kip_{sheet.gauge}")):
            found.append(work.given(symbol, float(cell), "in/kip", row["source"]))
        else:
            raise no_values(product, key)
    return found[0], found[1]
