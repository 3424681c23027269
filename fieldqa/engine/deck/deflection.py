"""Deflection of the whole diaphragm, and the limits on its flexibility."""

from fieldqa.engine.catalogue import editions, tables
from fieldqa.engine.design.model import Diaphragm
from fieldqa.engine.input import units
from fieldqa.engine.result import Work, equation
from fieldqa.engine.text import say

TABLE_13 = "ESR-2776 Table 13"


@equation("I_chords", "2 × {A_chord} × (12 × {b} / 2)²", "in⁴", "PROFIS guide §6.3")
def chord_inertia(*, A_chord: float, b: float) -> float:
    return 2 * A_chord * (6 * b) ** 2


@equation("Δ_f", "5 × {q} / 12000 × (12 × {L})⁴ / (384 × {E} × {I_chords})", "in", "PROFIS guide §6.2")
def flexural(*, q: float, L: float, E: float, I_chords: float) -> float:
    return 5 * q / 12_000 * (12 * L) ** 4 / (384 * E * I_chords)


@equation("Δ_w", "{q} / 1000 × {L}² / (8 × {b} × {G})", "in", "PROFIS guide §6.2")
def web(*, q: float, L: float, b: float, G: float) -> float:
    return q / 1000 * L**2 / (8 * b * G)


@equation("Δ", "{Delta_f} + {Delta_w}", "in", "PROFIS guide §6.2")
def total(*, Delta_f: float, Delta_w: float) -> float:
    return Delta_f + Delta_w


@equation("Δ_wall", "{H}² × {k} × {f} / (0.01 × {E} × {t})", "in", f"{TABLE_13} note 2")
def wall_limit(*, H: float, k: float, f: float, E: float, t: float) -> float:
    return H**2 * k * f / (0.01 * E * t)


def assess(diaphragm: Diaphragm, work: Work, *, G: float, F: float, edition: str) -> tuple[dict[str, float], list[str]]:
    """The figures, and the reasons to fail the zone.

    The wall's limit always binds (ESR-2776 footnote 6). The limits on span and proportions bind under ESR-3693
    §4.2.4, but ESR-2776 keeps them for the 2015 IBC and earlier, so there they warn.
    """
    reasons: list[str] = []
    figures = _deflections(diaphragm, work, G=G)
    work.part = "Flexibility limits"
    wall = (
        diaphragm.wall_height_ft,
        diaphragm.wall_strength_psi,
        diaphragm.wall_modulus_psi,
        diaphragm.wall_thickness_in,
    )
    H, f, E, t = wall
    if diaphragm.walls in ("masonry", "concrete") and H and f and E and t:
        limit = work.do(wall_limit, H=H, k=tables.limit(f"{diaphragm.walls}_wall_factor"), f=f, E=E, t=t)
        if max(figures.values(), default=0) > limit:
            reasons.append(
                say("The diaphragm deflects more than its walls allow, {limit}.", limit=units.both(limit, "in"))
            )
        elif lacking := _lacking_for_the_wall(diaphragm):
            work.warnings.append(lacking)
        figures["wall_deflection_limit_in"] = limit
    elif any(wall) or diaphragm.walls in ("masonry", "concrete"):
        work.warnings.append(
            say(
                "The wall's deflection limit needs masonry or concrete walls with height, thickness, strength and "
                "modulus."
            )
        )
    if diaphragm.walls:
        breaches = reasons if editions.every()[edition].proportions_bind else work.warnings
        figures |= _proportions(diaphragm, work, breaches, F=F)
    return figures, reasons


def _lacking_for_the_wall(diaphragm: Diaphragm) -> str | None:
    if not (diaphragm.wind_plf or diaphragm.seismic_plf):
        return say("The wall's deflection limit is not checked: that needs a wind or seismic line load.")
    if not diaphragm.chord_area_in2 or diaphragm.cantilever:
        return say(
            "Only the web's deflection is held to the wall's limit. The rest needs a simple span and its chords."
        )
    return None


def _deflections(diaphragm: Diaphragm, work: Work, *, G: float) -> dict[str, float]:
    figures: dict[str, float] = {}
    L, b = diaphragm.length_ft, diaphragm.width_ft
    for name, q in (("wind", diaphragm.wind_plf), ("seismic", diaphragm.seismic_plf)):
        if not q:
            continue
        work.part = f"Deflection under {name} load"
        work.assumptions.append(
            "Deflection takes a rectangular diaphragm on a simple span, with this zone's G′ throughout."
        )
        if diaphragm.cantilever or not diaphragm.chord_area_in2:
            work.warnings.append(
                say("Deflection is not calculated: that needs a simple span and the area of its chords.")
            )
            # The whole is more than this part, and a cantilever's web deflects more than a simple span's.
            figures[f"{name}_web_deflection_in"] = work.do(web, q=q, L=L, b=b, G=G)
            continue
        inertia = work.do(chord_inertia, A_chord=diaphragm.chord_area_in2, b=b)
        bending = work.do(flexural, q=q, L=L, E=tables.limit("steel_modulus_ksi"), I_chords=inertia)
        shear = work.do(web, q=q, L=L, b=b, G=G)
        figures[f"{name}_flexural_deflection_in"] = bending
        figures[f"{name}_web_deflection_in"] = shear
        figures[f"{name}_deflection_in"] = work.do(total, Delta_f=bending, Delta_w=shear)
    return figures


def _proportions(diaphragm: Diaphragm, work: Work, breaches: list[str], *, F: float) -> dict[str, float]:
    # A value on the boundary of two rows takes the stricter one, but the first row is for "more than" its value.
    rows = tables.rows("flexibility_limits")
    row = rows[0] if float(rows[0]["f_from"]) < F else next(row for row in rows[1:] if float(row["f_from"]) <= F)
    walls = "flexible" if diaphragm.walls == "flexible" else "masonry"
    ratio = row[walls + ("_rotation" if diaphragm.rotation else "")]
    span = row["masonry_span_ft"] if walls == "masonry" else "no limit"
    figures = {"span_depth_ratio": diaphragm.length_ft / diaphragm.width_ft}
    if ratio[0].isdigit():
        figures["span_depth_limit"] = work.given(
            "span-depth limit", float(ratio) / (2 if diaphragm.cantilever else 1), "", TABLE_13
        )
    elif ratio == "deflection":
        work.assumptions.append(f"{TABLE_13} leaves this span-depth ratio to the deflection limit.")
    if span[0].isdigit():
        figures["span_limit_ft"] = work.given("span limit", float(span), "ft", TABLE_13)
    if "not used" in (ratio, span):
        breaches.append(
            say("Under the 2015 IBC and earlier, a diaphragm this flexible may not be used with these walls.")
        )
    if figures["span_depth_ratio"] > figures.get("span_depth_limit", float("inf")):
        breaches.append(say("The span-depth ratio is over the limit of the 2015 IBC and earlier."))
    if diaphragm.length_ft > figures.get("span_limit_ft", float("inf")):
        breaches.append(say("The diaphragm's span is over the limit of the 2015 IBC and earlier."))
    return figures
