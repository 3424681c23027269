"""One fastener as an inspector found it."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from fieldqa.engine import design_of
from fieldqa.engine.catalogue import connections, selection
from fieldqa.engine.design.model import Design
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.fields import Invalid, Quantity, Strict, Text, Typed, read_flag
from fieldqa.engine.input.parse import Unreadable
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import Reading
from fieldqa.engine.text import say
from fieldqa.records.storage.rows import Revision, Row

MOST_PER_INSPECTION = 1000
CHECK_NAMES = set(standoff.FAULTS)


def read_checks(typed: object) -> bool | dict[str, bool]:
    """True confirms all three. The name of one says that it failed. An object answers each by name."""
    if isinstance(typed, Mapping) and typed.keys() <= CHECK_NAMES:
        return {name: read_flag(answer) for name, answer in typed.items() if answer is not None}
    if isinstance(typed, str) and typed in CHECK_NAMES:
        return {typed: False}
    if typed is True or typed == "true":
        return True
    raise Unreadable(
        say("Give true for all three checks, or answer them by name: {names}.", names=", ".join(sorted(CHECK_NAMES)))
    )


class Checks(Typed):
    json_type = ["boolean", "string", "object"]  # noqa: RUF012


def tool(typed: object) -> str:
    return names.one_of(
        typed, tuple(dict.fromkeys(name for fastener in selection.published() for name in selection.tools(fastener)))
    )


def _support(typed: object) -> str:
    if isinstance(typed, bool) or not isinstance(typed, str | int) or len(str(typed)) > 200:
        raise Unreadable(say("Enter text."))
    return " ".join(str(typed).split())


def support_named(design: Design, typed: str) -> int:
    """Its place in the design's list."""
    for index, support in enumerate(design.supports):
        if (support.name or "").casefold() == typed.casefold():
            return index
    known = [support_name(design, index) for index in range(len(design.supports))]
    if typed in map(str, range(1, len(known) + 1)):
        return int(typed) - 1
    raise Invalid({"support": say("Say which of this zone's supports it is on: {names}.", names=", ".join(known))})


def support_name(design: Design, index: int) -> str:
    """Its number, where a name does not tell it from the others."""
    all_names = [support.name for support in design.supports]
    name = all_names[index]
    return name if name and all_names.count(name) == 1 else str(index + 1)


class ReadingSchema(Strict):
    standoff = Quantity(say("Stand-off"), parse.STANDOFF, exact=True, hint="In mm unless it says in.")
    second_standoff = Quantity(say("Second nail"), parse.STANDOFF, exact=True, hint="An X-HVB has two nails.")
    fastener = Typed(say("Fastener"), names.fastener, hint="Needed where the zone has several.")
    support = Typed(say("Support"), _support, hint="Its name, or its number from 1. It tells the fastener.")
    tool = Typed(say("Tool"), tool)
    place = Text(say("Place"), longest=100)
    checks = Checks(
        say("Visual checks"), read_checks, hint="True for all three, or each by name. Left out: not looked at."
    )


def judge(
    values: Row,
    fasteners: Sequence[str],
    allowance_mm: Fraction,
    *,
    default_tool: str | None = None,
    single_nail: bool = False,
) -> Reading:
    """A reading as it is stored. `fasteners` are those that may be found here."""
    fastener: str = values.get("fastener") or (fasteners[0] if len(fasteners) == 1 else "")
    if fastener not in fasteners:
        raise Invalid(
            {"fastener": say("Say which of this zone's fasteners it is: {names}.", names=", ".join(fasteners))}
        )
    named, given = standoff.visual_checks(fastener), values.get("checks") or {}
    if given is not True and not given.keys() <= named.keys():
        raise Invalid(
            {"checks": say("The checks for {fastener} are {names}.", fastener=fastener, names=", ".join(named))}
        )
    checks: dict[str, Any] = {name: True if given is True else given.get(name) for name in named}
    measured = _standoffs(values, fastener, 1 if single_nail else nails(fastener), failed=False in checks.values())
    if not measured and not given:
        raise Invalid({"checks": say("Record the visual checks: this fastener has no stand-off to measure.")})
    tools = selection.tools(fastener)
    if values.get("tool") not in (None, *tools):
        raise Invalid({"tool": say("{tool} does not drive {fastener}.", tool=values["tool"], fastener=fastener)})
    reading = Reading(
        fastener=fastener,
        standoff_mm=float(measured[0]) if measured else None,
        checks=checks,
        verdict=standoff.verdict(fastener, measured, checks, allowance_mm=allowance_mm),
    )
    if len(measured) > 1:
        reading["second_standoff_mm"] = float(measured[1])
    used = values.get("tool") or default_tool
    if used in tools:
        reading["tool"] = used
    if values.get("place"):
        reading["place"] = values["place"]
    return reading


def fasteners(revision: Revision) -> list[str]:
    return list(dict.fromkeys(support.frame_fastener for support in design_of(revision).supports))


def nails(fastener: str) -> int:
    """How many stand-offs one reading of it has."""
    return connections.fastener(fastener).standoffs


def _standoffs(values: Row, fastener: str, count: int, *, failed: bool) -> list[Fraction]:
    keys = ("standoff", "second_standoff")
    for key in keys[count:]:
        if values.get(key) is not None:
            raise Invalid({key: say("{fastener} has no such stand-off. Leave it empty.", fastener=fastener)})
    for key in keys[:count]:
        # A nail that missed the steel has nothing to measure.
        if values.get(key) is None and not failed:
            raise Invalid({key: say("Enter the stand-off.")})
    return [values[key] for key in keys[:count] if values.get(key) is not None]


def counts(reading: Reading) -> bool:
    """Toward the sampling rule: all three checks were done, or one of them failed it."""
    answers = reading["checks"].values()
    return None not in answers or False in answers


def tally(judged: Iterable[Reading]) -> dict[str, dict[str, int]]:
    """By fastener."""
    totals: dict[str, Counter[str]] = {}
    for reading in judged:
        total = totals.setdefault(reading["fastener"], Counter())
        failed = reading["verdict"] in standoff.FAILURES
        total.update(taken=1, counted=int(counts(reading)), failed=int(failed))
        if failed and not counts(reading):
            total["failed_unchecked"] += 1
    return {fastener: dict(total) for fastener, total in totals.items()}
