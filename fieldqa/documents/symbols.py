"""The symbols of a stored working: how each is written, and what it means."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from fieldqa.engine.catalogue import tables

Step = Mapping[str, Any]
# The equations' own names for those that Python cannot spell.
SYMBOLS = {
    "alpha": "α",
    "alpha_e": "α_e",
    "alpha_p": "α_p",
    "beta": "β",
    "gamma": "γ",
    "lam": "λ",
    "phi": "φ",
    "Omega": "Ω",
    "Delta_f": "Δ_f",
    "Delta_w": "Δ_w",
    "k_theta": "k_θ",
    "s_d": "(s/d)",
    "x2_w2": "(Σx²/w²)",
    "xe2_w2": "(Σx_e²/w²)",
    "G": "G′",
    "per_span": "(per span)",
    "f_u_max": "f_u,max",
}
# A step that changes a value keeps its symbol. On a sheet the changed value gets one of its own.
CHANGED = {"P_nf": "P_nf,u", "P_ns": "P_ns,b", "n_s": "n_s,eff", "K": "K_w"}


class Written(NamedTuple):
    step: Step
    symbol: str
    # By their names in the step's formula.
    operands: dict[str, str]


class Definition(NamedTuple):
    symbol: str
    meaning: str
    unit: str
    source: str


def written(steps: Iterable[Step]) -> Iterator[Written]:
    changed: dict[tuple[str, float], str] = {}
    for step in steps:
        operands = {name: changed.get((name, value), SYMBOLS.get(name, name)) for name, value in step["values"].items()}
        symbol = step["symbol"]
        if symbol in operands:
            name = symbol
            symbol = CHANGED[name] if operands[name] == name else f"{operands[name]}′"
            if step["value"] != step["values"][name]:
                changed[name, step["value"]] = symbol
        yield Written(step, symbol, operands)


def _row(symbol: str, step: Step) -> tables.Row | None:
    """Some letters mean another thing in another source's equations."""
    place = step["symbol"] if step["formula"] else "given"
    for spelling in (symbol, symbol.strip("()"), symbol.rstrip("′"), symbol.partition(", ")[0]):
        rows = tables.matching("symbols", symbol=spelling)
        if rows:
            return next((row for row in rows if place in row["within"].split()), rows[0])
    return None


def meaning(result: Written) -> str:
    row = _row(result.symbol, result.step)
    return row["meaning"] if row else ""


def definitions(steps: Iterable[Step]) -> list[Definition]:
    """Of every symbol that these steps use. The source is that of the step that first gives it, or first uses it."""
    given: dict[tuple[str, str, str], str] = {}
    used: dict[tuple[str, str, str], str] = {}
    for step, result, operands in written(steps):
        for symbol in (result, *operands.values()):
            row = _row(symbol, step)
            if row is None:
                continue
            key = (row["symbol"], row["meaning"], row["unit"])
            if symbol == result:
                given.setdefault(key, step["clause"])
            else:
                used.setdefault(key, "The design" if row["from_design"] else step["clause"])
    found = [Definition(*key, source) for key, source in (used | given).items()]
    return sorted(found, key=lambda each: (each.symbol.casefold(), each.symbol))
