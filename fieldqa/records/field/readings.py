"""One fastener as an inspector found it."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from fieldqa.engine import design_of
from fieldqa.engine.catalogue import connections, selection
from fieldqa.engine.design.model import Design, Support
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.fields import Choice, Group, Invalid, Quantity, Several, Strict, Text, Typed, read_flag
from fieldqa.engine.input.parse import Measure, Unreadable
from fieldqa.engine.install import standoff
from fieldqa.engine.install.standoff import GAUGE_RESULTS, Reading, Verdict
from fieldqa.engine.text import say
from fieldqa.records import formats
from fieldqa.records.field.schemas import fields_except
from fieldqa.records.project.pins import PinSchema, PointSchema
from fieldqa.records.storage.rows import Revision, Row

MOST_PER_INSPECTION = 1000
DEFECTS: dict[str, str] = {name: standoff.VERDICTS[name] for name in standoff.DEFECTS}
CHECK_NAMES = set(standoff.FAULTS)


def read_checks(typed: object) -> bool | dict[str, bool]:
    """Read the visual checks as they were sent.

    True means that all three passed. The name of one check means that it failed. An object answers each by name.
    """
    if typed is True or typed == "true":
        return True
    if isinstance(typed, Mapping) and typed.keys() <= CHECK_NAMES:
        return {name: read_flag(answer) for name, answer in typed.items() if answer is not None}
    if isinstance(typed, str) and typed in CHECK_NAMES:
        return {typed: False}
    raise Unreadable(
        say("Give true for all three checks, or answer them by name: {names}.", names=", ".join(sorted(CHECK_NAMES)))
    )


class Checks(Typed):
    json_type = ["boolean", "string", "object"]  # noqa: RUF012


def tool(typed: object) -> str:
    """Read the name of a tool that drives any published fastener."""
    known: list[str] = []
    for fastener in selection.published():
        known += selection.tools(fastener)
    return names.one_of(typed, tuple(dict.fromkeys(known)))


def _support(typed: object) -> str:
    if isinstance(typed, bool) or not isinstance(typed, str | int) or len(str(typed)) > 200:
        raise Unreadable(say("Enter text."))
    return " ".join(str(typed).split())


def support_named(design: Design, typed: str) -> int:
    """Return the index in the design of the support that was typed, by its name or its number from 1."""
    for index, support in enumerate(design.supports):
        if (support.name or "").casefold() == typed.casefold():
            return index
    known = [support_name(design, index) for index in range(len(design.supports))]
    if typed in map(str, range(1, len(known) + 1)):
        return int(typed) - 1
    raise Invalid({"support": say("Say which of this zone's supports it is on: {names}.", names=", ".join(known))})


def support_name(design: Design, index: int) -> str:
    """Return a support's name, or its number from 1 if it has no name of its own."""
    all_names = [support.name for support in design.supports]
    name = all_names[index]
    if name and all_names.count(name) == 1:
        return name
    return str(index + 1)


class ReadingSchema(Strict):
    standoff = Quantity(say("Stand-off"), parse.STANDOFF, exact=True, hint="In mm unless it says in.")
    second_standoff = Quantity(say("Second nail"), parse.STANDOFF, exact=True, hint="An X-HVB has two nails.")
    fastener = Typed(say("Fastener"), names.fastener, hint="Needed where the zone has several.")
    support = Typed(say("Support"), _support, hint="Its name, or its number from 1. It tells the fastener.")
    gauge_result = Choice(say("Stand-off gauge"), GAUGE_RESULTS, hint="In place of a stand-off.")
    diameter = Quantity(say("Visible diameter"), parse.WELD, hint="Of a weld.")
    defect = Choice(say("Fault"), DEFECTS)
    count = Quantity(say("How many"), Measure("", 1, 1000, whole=True), hint="With a defect. 1 if left out.")
    tool = Typed(say("Tool"), tool)
    place = Text(say("Place"), longest=100)
    pin = Group(say("Pin on the plan"), PinSchema)
    photos = Several(say("Photos"), Typed("SHA-256 of a photo", formats.sha256, required=True), most=10)
    ring = Group(say("The fault in the photo"), PointSchema, hint="In the first of its photos.")
    checks = Checks(
        say("Visual checks"), read_checks, hint="True for all three, or each by name. Left out: not looked at."
    )


SCHEMA = ReadingSchema()
# `judge` turns these fields into a reading's measurements and its verdict.
JUDGED = ("standoff", "second_standoff", "fastener", "gauge_result", "diameter", "defect", "count", "tool", "checks")
# These are checked against the zone and the photos by the inspection that holds the reading.
PLACED = ("support", "pin", "photos", "ring")
# Every other field is stored in the reading as it was typed. The correction form and the API follow this.
AS_TYPED = fields_except(SCHEMA, *JUDGED, *PLACED)


def own_name(typed: str, known: Sequence[str]) -> str:
    """Return the zone's name for a fastener. An older design may spell it as it was typed before it was built in."""
    if typed in known:
        return typed
    for name in known:
        if names.same_fastener(name, typed):
            return name
    return typed


def judge(
    values: Row,
    fasteners: Sequence[str],
    allowance_mm: Fraction,
    *,
    default_tool: str | None = None,
    single_nail: bool = False,
    supports: Sequence[Support] = (),
) -> Reading:
    """Give a reading its verdict, and return it as it is stored.

    `fasteners` are those that may be found here, and `supports` are those that the reading may be on.
    """
    named = values.get("fastener") or ""
    if not named and len(fasteners) == 1:
        named = fasteners[0]
    fastener = own_name(named, fasteners)
    if fastener not in fasteners:
        raise Invalid(
            {"fastener": say("Say which of this zone's fasteners it is: {names}.", names=", ".join(fasteners))}
        )
    _require_one_kind(values)
    reading = Reading(fastener=fastener, standoff_mm=None, checks=_checks(values, fastener), verdict="not_checked")
    if values.get("defect"):
        reading["verdict"] = values["defect"]
        if (values.get("count") or 1) > 1:
            reading["count"] = values["count"]
    elif values.get("gauge_result"):
        _gauged(reading, values["gauge_result"])
    elif values.get("diameter"):
        _sized(reading, values["diameter"], supports)
    else:
        nail_count = 1 if single_nail else nails(fastener)
        _measured(reading, values, nail_count, allowance_mm)
    used = values.get("tool") or default_tool
    if used and used in selection.tools(fastener):
        reading["tool"] = used
    elif values.get("tool"):
        raise Invalid({"tool": say("{tool} does not drive {fastener}.", tool=values["tool"], fastener=fastener)})
    for name in AS_TYPED:
        if values.get(name) is not None:
            reading[name] = values[name]  # type: ignore[literal-required]
    return reading


def _require_one_kind(values: Row) -> None:
    given = [key for key in ("standoff", "gauge_result", "diameter", "defect") if values.get(key) is not None]
    if values.get("second_standoff") is not None and "standoff" not in given:
        given.append("second_standoff")
    if len(given) > 1:
        raise Invalid({given[-1]: say("A reading is a measurement, a gauge's result or a fault: give only one.")})
    if values.get("count") and not values.get("defect"):
        raise Invalid({"count": say("A count is only for missing or misplaced fasteners.")})


def _checks(values: Row, fastener: str) -> dict[str, bool | None]:
    named = standoff.visual_checks(fastener)
    given = values.get("checks") or {}
    if given is True:
        return dict.fromkeys(named, True)
    if not given.keys() <= named.keys():
        raise Invalid(
            {"checks": say("The checks for {fastener} are {names}.", fastener=fastener, names=", ".join(named))}
        )
    return {name: given.get(name) for name in named}


def _unless_a_check_failed(reading: Reading, verdict: Verdict) -> Verdict:
    if verdict == "ok" and False in reading["checks"].values():
        return "failed_visual"
    return verdict


def _gauged(reading: Reading, result: str) -> None:
    if not nails(reading["fastener"]):
        raise Invalid({"gauge_result": _no_standoff(reading["fastener"])})
    reading["gauge_result"] = result
    reading["verdict"] = _unless_a_check_failed(reading, standoff.GAUGE_VERDICTS[result])


def least_diameter_in(fastener: str, supports: Sequence[Support]) -> float | None:
    """Return the largest diameter that these supports, or the weld's own name, require. It is None if none does."""
    required: list[float] = []
    for support in supports:
        if support.frame_fastener == fastener and support.weld_diameter_in:
            required.append(support.weld_diameter_in)
    if sized := names.sized_weld(fastener):
        required.append(sized[1])
    return max(required, default=0) or None


def _sized(reading: Reading, diameter_in: float, supports: Sequence[Support]) -> None:
    least_in = least_diameter_in(reading["fastener"], supports)
    if least_in is None:
        raise Invalid({"diameter": say("The design gives no diameter for {fastener}.", fastener=reading["fastener"])})
    reading["diameter_in"], reading["least_diameter_in"] = diameter_in, least_in
    if selection.at_least(diameter_in, least_in):
        reading["verdict"] = standoff.verdict(reading["fastener"], [], reading["checks"])
    else:
        reading["verdict"] = "undersized"


def _measured(reading: Reading, values: Row, count: int, allowance_mm: Fraction) -> None:
    fastener, checks = reading["fastener"], reading["checks"]
    measured = _standoffs(values, fastener, count, failed=False in checks.values())
    if not measured and not values.get("checks"):
        raise Invalid({"checks": say("Record the visual checks: this fastener has no stand-off to measure.")})
    reading["verdict"] = standoff.verdict(fastener, measured, checks, allowance_mm=allowance_mm)
    if measured:
        reading["standoff_mm"] = float(measured[0])
    if len(measured) > 1:
        reading["second_standoff_mm"] = float(measured[1])


def fasteners(revision: Revision) -> list[str]:
    return list(dict.fromkeys(support.frame_fastener for support in design_of(revision).supports))


def nails(fastener: str) -> int:
    """Return how many stand-offs one reading of this fastener has."""
    return connections.fastener(fastener).standoffs


def _no_standoff(fastener: str) -> str:
    return say("{fastener} has no such stand-off. Leave it empty.", fastener=fastener)


def _standoffs(values: Row, fastener: str, count: int, *, failed: bool) -> list[Fraction]:
    keys = ("standoff", "second_standoff")
    for key in keys[count:]:
        if values.get(key) is not None:
            raise Invalid({key: _no_standoff(fastener)})
    measured = []
    for key in keys[:count]:
        if values.get(key) is not None:
            measured.append(values[key])
        elif not failed:  # A nail that missed the steel has nothing to measure.
            raise Invalid({key: say("Enter the stand-off.")})
    return measured


def counts(reading: Reading) -> bool:
    """Return whether a reading counts toward the sample: all three checks were done, one failed, or it is a defect."""
    answers = reading["checks"].values()
    return None not in answers or False in answers or reading["verdict"] in standoff.DEFECTS


def tally(judged: Iterable[Reading]) -> dict[str, dict[str, int]]:
    """Return, for each fastener, how many readings were taken, counted toward the sample, and failed."""
    totals: dict[str, dict[str, int]] = {}
    for reading in judged:
        total = totals.setdefault(reading["fastener"], {"taken": 0, "counted": 0, "failed": 0})
        many = standoff.how_many(reading)
        total["taken"] += many
        if counts(reading):
            total["counted"] += many
        if reading["verdict"] in standoff.FAILURES:
            total["failed"] += many
            if not counts(reading):
                total["failed_unchecked"] = total.get("failed_unchecked", 0) + 1
    return totals
