"""The answer for every thickness of steel, as data for the phone. The card and its forms all read this one set."""

from flask import request

from fieldqa.engine.catalogue import selection, tables
from fieldqa.engine.input import parse, units
from fieldqa.engine.install import cartridges
from fieldqa.engine.install.guidance import Guide, Loading, Shot
from fieldqa.engine.text import say
from fieldqa.records.storage.rows import Row
from fieldqa.web.context import system
from fieldqa.web.display.language import translate

AFTER_A_MISS = say("Next after a miss")


def flange_unit(kind: str) -> str:
    """Return the unit of a bare thickness. A beam's flange is in mm in any project."""
    if kind == "beam":
        return "mm"
    return units.unit_in(system(), "in")


def asked_flange(kind: str) -> float | None:
    """Return the thickness in the query, in inches. Raises Unreadable."""
    typed = request.args.get("flange", "").strip()
    if not typed:
        return None
    with_unit = parse.with_unit(typed, flange_unit(kind))
    return float(parse.read(with_unit, parse.FLANGE))


def setting_words(color: str, power: int | str) -> str:
    return translate(say("{color}, dial {power}", color=color, power=power))


def _to_be_tested(source: str) -> str:
    advice = say("make a test fastening first")
    return f"{translate(source)}: {translate(advice)}"


def _proof(zone_name: str | None) -> str:
    if zone_name:
        return _to_be_tested(say("Proven in {zone}", zone=zone_name))
    return translate(cartridges.BASES["proven"])


def basis(loading: Loading) -> str:
    """Return the words that say where a cartridge's setting comes from."""
    if loading.cartridge is None:
        return ""
    if loading.cartridge.basis == "proven":
        return _proof(loading.proven_in)
    if loading.after_a_miss:
        return _to_be_tested(AFTER_A_MISS)
    return _to_be_tested(cartridges.BASES[loading.cartridge.basis])


def _shot(shot: Shot) -> Row:
    """Describe a shot, with the evidence that the phone needs to move it on by the shots that wait in its outbox."""
    load = None
    if shot.loading and shot.loading.cartridge:
        cartridge = shot.loading.cartridge
        load = {"color": cartridge.color, "power": cartridge.power, "basis": basis(shot.loading)}
    return {
        "fastener": shot.support.frame_fastener,
        "steel": shot.support.steel,
        "tool": shot.tool,
        "load": load,
        "stopped": shot.loading is None,
        "proven": [known.setting._asdict() | {"basis": _proof(known.elsewhere)} for known in shot.proven],
        "misses": [setting._asdict() | {"verdict": verdict} for setting, verdict in shot.misses],
    }


def measure(kind: str) -> Row:
    """Return what the phone needs in order to read a typed thickness."""
    return {
        "unit": flange_unit(kind),
        "believable": [parse.FLANGE.low, parse.FLANGE.high],
        "tolerance": selection.TOLERANCE_IN,
        "gauges": {row["gauge"]: float(row["thickness_in"]) for row in tables.rows("purlin_gauges")},
    }


def for_the_phone(guide: Guide) -> Row:
    """Return every approved band of thickness with the shots that can be made in it."""
    bands = []
    for band in guide.bands():
        shots = [_shot(shot) for option in band.options for shot in option.shots]
        bands.append({"low": band.low, "high": band.high, "shots": shots})
    nails = {}
    for name in guide.design.fasteners:
        if window := selection.window_mm(name):
            nails[name] = {"colors": cartridges.listed_colors(name), "window": [float(end) for end in window]}
    return {
        **measure(guide.design.kind),
        "bands": bands,
        "nails": nails,
        "colors": list(cartridges.COLORS),
        "powers": cartridges.POWERS,
        "standoffs": [parse.STANDOFF.low, parse.STANDOFF.high],
        "words": {
            "colors": {color: translate(name).capitalize() for color, name in cartridges.COLORS.items()},
            "setting": setting_words("[color]", "[power]"),
            "or": translate(say("or")),
            "proven": _proof(None),
            "afterAMiss": _to_be_tested(AFTER_A_MISS),
        },
    }
