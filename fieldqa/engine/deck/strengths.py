"""Strength and flexibility of a deck's connections: tested, calculated, or supplied by the engineer."""

from typing import NamedTuple

from fieldqa.engine.catalogue import connections, profiles, tables
from fieldqa.engine.catalogue.connections import Sidelap
from fieldqa.engine.deck import constants, equations, plain, scope
from fieldqa.engine.deck.constants import Sheet
from fieldqa.engine.deck.seats import Seat
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import names
from fieldqa.engine.result import NotCovered, Work
from fieldqa.engine.text import say


class Route(NamedTuple):
    """One way to calculate the connections, and the closest sidelap spacing that it may count."""

    name: str
    P_nf: float
    P_ns: float
    c: float
    closest_in: float


def _sidelap(design: DeckDesign) -> Sidelap | None:
    return connections.sidelaps().get(design.sidelap)


def family(design: DeckDesign) -> str | None:
    sidelap = _sidelap(design)
    return sidelap.family if sidelap else None


def own_frame(design: DeckDesign, seat: Seat, key: str) -> float | None:
    """A frame value that the engineer supplied for this seat's fastener."""
    if design.supplied.frame_fastener != seat.fastener:
        return None
    own: float | None = getattr(design.supplied, key)
    return own


def is_published_system(design: DeckDesign, seat: Seat) -> bool:
    """Whether the reports' design factors apply, as they do to their own fasteners only."""
    sidelap = _sidelap(design)
    screwed = bool(sidelap and sidelap.diameter_in)
    return bool(seat.band) and (screwed or is_reported(design, seat))


def available(design: DeckDesign, seat: Seat, work: Work, nominal_plf: float, load_type: str) -> float:
    """The connections' nominal strength with its factor applied."""
    name, profile = constants.load_factor_name(load_type), profiles.named(design.deck)
    tabulated_as = (profile and profile.load_factors) or name
    if seat.type.factors:
        tabulated_as = f"{seat.type.factors} {tabulated_as}"
    published = bool(seat.band) if design.concrete else is_published_system(design, seat)
    return constants.available(design, work, nominal_plf, name, published=published, tabulated_as=tabulated_as)


def is_reported(design: DeckDesign, seat: Seat) -> bool:
    """Whether the engineer left profile, pattern and both connection strengths to the reports."""
    own = own_frame(design, seat, "frame_shear_lb") or design.supplied.sidelap_shear_lb
    return bool(seat.band) and not own and constants.as_tested(design)


def is_tested(design: DeckDesign, seat: Seat) -> bool:
    if not is_reported(design, seat):
        return False
    if seat.type.tested_apart:
        return True
    sidelap = _sidelap(design)
    if sidelap is None or not sidelap.tested_in_diaphragms:
        return False
    if sidelap.diameter_in is None:
        return True  # It cannot be calculated instead.
    strongest = profiles.every()[design.deck].tested_up_to_fu_ksi
    if strongest and design.deck_fu_ksi > strongest:
        return False
    return bool(seat.type.tested(design.deck, sidelap.family))


def follows_strength(design: DeckDesign, seat: Seat) -> bool:
    """Whether the values are tabulated by the deck's strength, so that results between two are interpolated."""
    if not is_reported(design, seat) or seat.type.tested_apart:
        return False
    if not is_tested(design, seat):
        return bool(seat.type.reductions("calculated"))
    tested = seat.type.tested(design.deck, family(design) or "")
    return any(design.deck_fu_ksi < float(row["fu_ksi"]) for row in tested)


def _is_plain(seat: Seat) -> bool:
    """One whose values the engineer supplied has no band."""
    return seat.type.is_plain and bool(seat.band)


def routes(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> list[Route]:
    scope.check_sidelap(design, sheet.gauge, work)
    scope.check_system(design, seat, own_frame=bool(own_frame(design, seat, "frame_shear_lb")))
    if _is_plain(seat):
        scope.check_spans_and_gaps(design, seat)
        return [_calculated(design, seat, sheet, work, tables.limit("closest_sidelap_in"))]
    if not is_reported(design, seat):
        return [_calculated(design, seat, sheet, work, _closest_beyond_the_reports(design, seat, sheet))]
    if seat.type.tested_apart:
        return [_tested_apart(design, seat, sheet, work)]
    if is_tested(design, seat):
        return _tested(design, seat, sheet, work)
    sidelap = _sidelap(design)
    if sidelap and sidelap.untested:
        raise NotCovered(sidelap.untested)
    return [_calculated(design, seat, sheet, work, _closest(design, seat, sheet, "calculated"))]


def check_under_fill(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> None:
    """Fill lifts none of bare deck's limits on which fastener, gauge, support and sidelap go together."""
    scope.check_sidelap(design, sheet.gauge, work)
    own = bool(own_frame(design, seat, "frame_shear_lb"))
    scope.check_system(design, seat, own_frame=own, any_strength=True)
    scope.check_spans_and_gaps(design, seat)
    sidelap = _sidelap(design)
    if seat.type.tested_apart and is_reported(design, seat):
        lap = seat.type.tested_alone(design.deck, "sidelap", family(design) or "")
        if lap is None:
            raise _not_evaluated(design, seat, sheet)
        scope.check_edition_of_sidelap(design, seat, lap["editions"].split())
    elif sidelap and sidelap.untested and not design.supplied.sidelap_shear_lb:
        raise NotCovered(sidelap.untested)
    _closest_beyond_the_reports(design, seat, sheet)


def _closest(design: DeckDesign, seat: Seat, sheet: Sheet, sidelap_family: str) -> float:
    row = seat.type.closest_sidelaps(design.deck, seat.band, design.pattern, sheet.gauge)
    closest = tables.number(row, f"{sidelap_family.lower()}_in")
    if closest is None:
        raise _not_evaluated(design, seat, sheet)
    return closest


def _closest_beyond_the_reports(design: DeckDesign, seat: Seat, sheet: Sheet) -> float:
    """Where the engineer supplies values, the reports' limits on their own fasteners still hold."""
    if not seat.band or seat.type.tested_apart or seat.type.is_plain:
        return tables.limit("closest_sidelap_in")
    for band in seat.type.bands:
        if band.name == seat.band and sheet.gauge < (band.heaviest_gauge or 0):
            raise _not_evaluated(design, seat, sheet)
    if not constants.pattern_row(design):
        return tables.limit("closest_sidelap_in")
    heavier = sheet._replace(gauge=sheet.gauge - sheet.gauge % 2)
    return _closest(design, seat, heavier, profiles.every()[design.deck].only_sidelap or "calculated")


def _not_evaluated(design: DeckDesign, seat: Seat, sheet: Sheet) -> NotCovered:
    return NotCovered(
        say(
            "{seat} is not evaluated with {gauge} gauge {deck} deck, pattern {pattern} and {sidelap} sidelaps.",
            seat=seat.title,
            gauge=sheet.gauge,
            deck=design.deck,
            pattern=design.pattern,
            sidelap=names.in_words(design.sidelap),
        )
    )


def _reduction(seat: Seat, sheet: Sheet, route: str) -> float | None:
    for row in seat.type.reductions(route):
        if float(row["fu_ksi"]) == sheet.fu_ksi:
            return float(row["factor"])
    return None


def _tested_row(design: DeckDesign, seat: Seat, sheet: Sheet) -> tables.Row:
    """That of the strongest deck which is no stronger than this, or else of the weakest."""
    rows = seat.type.tested(design.deck, family(design) or "")
    strengths = sorted(float(row["fu_ksi"]) for row in rows)
    reached = [fu for fu in strengths if fu <= sheet.fu_ksi]
    wanted = reached[-1:] or strengths[:1]
    for row in rows:
        fits = row["band"] == seat.band and design.pattern in row["patterns"].split()
        if fits and float(row["fu_ksi"]) in wanted and row.get(f"pnf_{sheet.gauge}"):
            return row
    raise _not_evaluated(design, seat, sheet)


def _tested(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> list[Route]:
    gauge, sidelap_family = sheet.gauge, family(design) or ""
    closest = _closest(design, seat, sheet, sidelap_family)
    row = _tested_row(design, seat, sheet)
    clause = seat.type.follows_by or row["source"]
    P_nf = work.given("P_nf", float(row[f"pnf_{gauge}"]), "lb", clause)
    P_ns = work.given("P_ns", float(row[f"pns_{gauge}"]), "lb", clause)
    c = float(row[f"c_{gauge}"])
    if sheet.fu_ksi >= float(row["fu_ksi"]):
        work.given("c", c, "", clause)
    elif reduction := _reduction(seat, sheet, "tested"):
        c = work.do(equations.reduced_correlation, c_65=c, reduction=reduction)
    else:
        raise _not_evaluated(design, seat, sheet)
    found = [Route("tested", P_nf, P_ns, c, closest)]
    other = seat.type.alternate(design.deck, sidelap_family)
    closer = design.connectors_per_span > 12 * design.span_ft / closest * (1 + 1e-12)
    if closer and other and other[f"pnf_{gauge}"]:
        P_nf = work.given("P_nf, alternate", float(other[f"pnf_{gauge}"]), "lb", other["source"])
        P_ns = work.given("P_ns, alternate", float(other[f"pns_{gauge}"]), "lb", other["source"])
        found.append(Route("alternate", P_nf, P_ns, 1, float(other["closest_in"])))
    return found


def _tested_apart(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> Route:
    column = f"lb_{sheet.gauge}"
    frame = seat.type.tested_alone(design.deck, "frame", seat.band)
    lap = seat.type.tested_alone(design.deck, "sidelap", family(design) or "")
    if not (frame and lap and frame.get(column) and lap.get(column)):
        raise _not_evaluated(design, seat, sheet)
    scope.check_edition_of_sidelap(design, seat, lap["editions"].split())
    scope.check_spans_and_gaps(design, seat)
    P_nf = work.given("P_nf", float(frame[column]), "lb", frame["source"])
    P_ns = work.given("P_ns", float(lap[column]), "lb", lap["source"])
    return Route("tested", P_nf, P_ns, 1, tables.limit("closest_sidelap_in"))


def frame_strength(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> float:
    """P_nf without a tested row."""
    if own := own_frame(design, seat, "frame_shear_lb"):
        return work.given("P_nf", own, "lb", constants.supplied_clause(design))
    if _is_plain(seat):
        return plain.shear_lb(seat, sheet, work)
    coefficient = tables.number(tables.find("calculated_connections", fastener=seat.fastener), "coefficient")
    gauges = constants.TABULATED_GAUGES
    if coefficient is None or not min(gauges) <= sheet.gauge <= max(gauges):
        raise no_values(seat.fastener, "frame_shear_lb")
    return work.do(equations.frame_strength, k=coefficient, t=sheet.t_in)


def _sidelap_strength(design: DeckDesign, sheet: Sheet, work: Work) -> float:
    if own := design.supplied.sidelap_shear_lb:
        return work.given("P_ns", own, "lb", constants.supplied_clause(design))
    sidelap = _sidelap(design)
    if sidelap is None or sidelap.diameter_in is None:
        raise no_values(design.sidelap, "sidelap_shear_lb")
    if screw := sidelap.calculated_as:
        work.assumptions.append(f"{sidelap.name} has no tested values here, so it is calculated as a {screw} screw.")
    return work.do(equations.sidelap_strength, t=sheet.t_in, d=sidelap.diameter_in, F_u=sheet.fu_ksi)


def _calculated(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work, closest_in: float) -> Route:
    P_nf = frame_strength(design, seat, sheet, work)
    P_ns = _sidelap_strength(design, sheet, work)
    if _is_plain(seat) and seat.type.capped_by and not design.supplied.sidelap_shear_lb:
        limits = {"P_ns": P_ns, "P_tested": plain.tested_bound(seat, "sidelap", family(design) or "", sheet, work)}
        P_ns = limits[work.least("P_ns", limits, "lb", "FieldQA's own bound")]
    c = 1.0
    if is_reported(design, seat) and seat.type.reductions("calculated"):
        if reduction := _reduction(seat, sheet, "calculated"):
            c = work.do(equations.reduced_correlation, c_65=1, reduction=reduction)
        else:
            work.given("c", 1, "", seat.type.follows_by or seat.type.reductions("calculated")[0]["source"])
    return Route("calculated", P_nf, P_ns, c, closest_in)


def no_values(product: str, key: str) -> NotCovered:
    return NotCovered(
        say(
            "For {product} in this deck the sources do not give this value: {label}. The engineer can supply it.",
            product=names.in_words(product),
            label=constants.SUPPLIED_LABELS[key],
        )
    )


def known_flexibilities(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> tuple[float, float] | None:
    """None for a weld, whose flexibility no source gives, unless the engineer does."""
    if _is_plain(seat) and seat.type.is_weld and not own_frame(design, seat, "frame_flexibility_in_kip"):
        return None
    return flexibilities(design, seat, sheet, work)


def flexibilities(design: DeckDesign, seat: Seat, sheet: Sheet, work: Work) -> tuple[float, float]:
    """S_f and S_s."""

    def flexibility(symbol: str, own: float | None, connection: str | None) -> float | None:
        if own:
            return work.given(symbol, own, "in/kip", constants.supplied_clause(design))
        row = tables.find("flexibilities", connection=connection)
        if row and (cell := row.get(f"in_kip_{sheet.gauge}")):
            return work.given(symbol, float(cell), "in/kip", row["source"])
        return None

    S_f = flexibility("S_f", own_frame(design, seat, "frame_flexibility_in_kip"), seat.type.capped_by or seat.fastener)
    if S_f is None:
        raise no_values(seat.fastener, "frame_flexibility_in_kip")
    S_s = flexibility("S_s", design.supplied.sidelap_flexibility_in_kip, family(design))
    if S_s is None:
        raise no_values(design.sidelap, "sidelap_flexibility_in_kip")
    return S_f, S_s
