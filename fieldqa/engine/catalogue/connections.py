"""Connection types: what holds the deck to the frame, and one sheet to the next."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fieldqa.engine.catalogue import tables
from fieldqa.engine.text import Message

# For a product that the tables lack.
UNLISTED_CHECKS = "placed clamped sound"


class VisualCheck(NamedTuple):
    """`key` is what a reading stores its answer under."""

    key: str
    words: str
    fault: str


class Tool(NamedTuple):
    name: str
    flange_min_in: float
    least_flute_in: float | None = None
    calibre: str | None = None


class Band(NamedTuple):
    """A range of support thickness with one row of shear values."""

    name: str
    from_in: float
    heaviest_gauge: int | None


@dataclass(frozen=True)
class Fastener:
    name: str
    kind: str
    window_mm: tuple[Fraction, Fraction] | None
    colors: tuple[str, ...]
    # What it fastens: `deck`, or a `beam`'s shear connector.
    use: str = "deck"
    tools: tuple[Tool, ...] = ()
    checks: tuple[VisualCheck, ...] = ()
    # How many stand-offs one reading has.
    standoffs: int = 0
    # Whether a slight miss of the window may stand.
    may_miss: bool = False
    bands: tuple[Band, ...] = ()
    # The catalogue's profiles in which it is evaluated, and between which strengths of deck if that is limited.
    decks: tuple[str, ...] = ()
    deck_fu_ksi: tuple[float, float] | None = None
    least_spans: int | None = None
    widest_sidelap_in: float | None = None
    # The table of its tested strengths.
    strengths: str = ""
    # The fastener whose tested values and spacings it takes, and the clause that says so.
    follows: str | None = None
    follows_by: str | None = None
    # The edition of its own report, which is shown beside a newer one.
    older_edition: str | None = None
    # For the crew, in place of the general distance from a sheet's end.
    end_rule: str | None = None
    # Whether it is a product that the reports evaluate. Only those are offered for a flange.
    offered: bool = False
    # The fastener whose tested values its own may not exceed, and whose flexibility it takes.
    capped_by: str | None = None
    # The word before the load's in `tables/factors.csv`, if it has factors of its own.
    factors: str | None = None
    # The report that its box names.
    mark: str | None = None
    # What may cover it in place of sealant.
    cap: str | None = None

    @property
    def tested_as(self) -> str:
        return self.follows or self.name

    @property
    def tested_apart(self) -> bool:
        """Whether its frame and sidelap strengths were tested one by one, not in whole diaphragms."""
        return self.strengths == "screw_connections"

    @property
    def is_weld(self) -> bool:
        return self.strengths == "weld"

    @property
    def is_plain(self) -> bool:
        """A weld or a screw of any make, which is calculated by AISI S100."""
        return self.strengths in ("weld", "bearing")

    @property
    def may_penetrate_partly(self) -> bool:
        return any(row["partial_factor"] for row in tables.matching("pullout", fastener=self.name))

    def tested(self, deck: str, sidelap_family: str) -> tuple[tables.Row, ...]:
        return tables.matching("tested_connections", deck=deck, fastener=self.tested_as, sidelap=sidelap_family)

    def tested_alone(self, deck: str, part: str, name: str) -> tables.Row | None:
        """The `frame` connection in a band, or a family of `sidelap`."""
        return tables.find("screw_connections", fastener=self.name, part=part, name=name, deck=deck)

    def alternate(self, deck: str, sidelap_family: str) -> tables.Row | None:
        return tables.find("alternate_connections", fastener=self.name, deck=deck, sidelap=sidelap_family)

    def reductions(self, route: str) -> tuple[tables.Row, ...]:
        """For weaker deck than was tested."""
        return tables.matching("strength_reductions", fastener=self.name, route=route)

    def closest_sidelaps(self, deck: str, band: str, pattern: str, gauge: int) -> tables.Row | None:
        return tables.find(
            "closest_sidelaps", fastener=self.tested_as, deck=deck, band=band, pattern=pattern, gauge=gauge
        )

    def perimeter_limits(self, band: str, pattern: str, gauge: int) -> tables.Row | None:
        return tables.find("perimeter_limits", fastener=self.tested_as, band=band, pattern=pattern, gauge=gauge)

    def lacking(self) -> str | None:
        """The table that has no row for it, without which it cannot be installed or inspected."""
        needs: dict[str, object] = {"visual_checks": self.checks}
        if self.use == "deck":
            needs["bands"] = self.bands
        if self.window_mm:
            needs["tools"] = self.tools
            needs["cartridge_starts"] = tables.find("cartridge_starts", fastener=self.name, steel="", flange_max_mm="")
        return next((table for table, rows in needs.items() if not rows), None)


@dataclass(frozen=True, kw_only=True)
class Sidelap:
    name: str
    # Those of a family share their tested values.
    family: str
    kind: str
    tool: str
    # With one, its strength can be calculated as a screw's.
    diameter_in: float | None
    calculated_as: str | None
    heaviest_gauge: int | None
    # What to use in heavier deck, and at the heaviest gauge above the advised strength.
    heavier: str | None
    advised_up_to_fu_ksi: float | None
    only_deck: str | None
    rule: str | None
    # Why it is not covered with a fastener that it was not tested with.
    untested: str | None
    mark: str | None = None

    @property
    def tested_in_diaphragms(self) -> bool:
        return self.family in tables.column("tested_connections", "sidelap")


@cache
def visual_checks(names: str) -> tuple[VisualCheck, ...]:
    """None at all if any of them has no row."""
    checks = []
    for name in names.split():
        row = tables.find("visual_checks", check=name)
        if row is None:
            return ()
        checks.append(VisualCheck(row["key"], Message(row["words"]), Message(row["fault"])))
    return tuple(checks)


def _tool(row: tables.Row) -> Tool:
    least_flute_in = tables.number(row, "least_flute_in")
    return Tool(row["tool"], float(row["flange_min_in"]), least_flute_in, row["calibre"] or None)


def _fastener(row: tables.Row) -> Fastener:
    name = row["fastener"]
    window = deck_fu = None
    if row["standoff_min_mm"]:
        window = (Fraction(row["standoff_min_mm"]), Fraction(row["standoff_max_mm"]))
    if row["deck_fu_min_ksi"]:
        deck_fu = (float(row["deck_fu_min_ksi"]), float(row["deck_fu_max_ksi"]))
    tools = tables.matching("tools", fastener=name)
    bands = tables.matching("bands", fastener=name)
    return Fastener(
        name,
        row["kind"],
        window,
        tuple(row["colors"].split()),
        use=row["use"],
        tools=tuple(map(_tool, tools)),
        checks=visual_checks(row["checks"]),
        standoffs=int(row["standoffs"] or 1) if window else 0,
        may_miss=bool(row["may_miss"]),
        bands=tuple(Band(each["band"], float(each["from_in"]), tables.whole(each, "heaviest_gauge")) for each in bands),
        decks=tables.listed(row["decks"]),
        deck_fu_ksi=deck_fu,
        least_spans=tables.whole(row, "least_spans"),
        widest_sidelap_in=tables.number(row, "widest_sidelap_in"),
        strengths=row["strengths"],
        follows=row["follows"] or None,
        follows_by=row["follows_by"] or None,
        older_edition=row["older_edition"] or None,
        end_rule=tables.words(row, "end_rule"),
        offered=bool(row["offered"]),
        capped_by=row["capped_by"] or None,
        factors=row["factors"] or None,
        mark=row["mark"] or None,
        cap=row["cap"] or None,
    )


def _sidelap(row: tables.Row) -> Sidelap:
    return Sidelap(
        name=row["sidelap"],
        family=row["family"],
        kind=row["kind"],
        tool=row["tool"],
        diameter_in=tables.number(row, "diameter_in"),
        calculated_as=row["calculated_as"] or None,
        heaviest_gauge=tables.whole(row, "heaviest_gauge"),
        heavier=row["heavier"] or None,
        advised_up_to_fu_ksi=tables.number(row, "advised_up_to_fu_ksi"),
        only_deck=row["only_deck"] or None,
        rule=tables.words(row, "rule"),
        untested=tables.words(row, "untested"),
        mark=row["mark"] or None,
    )


@cache
def fasteners() -> dict[str, Fastener]:
    return {row["fastener"]: _fastener(row) for row in tables.rows("fasteners")}


@cache
def sidelaps() -> dict[str, Sidelap]:
    return {row["sidelap"]: _sidelap(row) for row in tables.rows("sidelaps")}


def fastener(name: str) -> Fastener:
    """A product that the tables lack has the general visual checks, and nothing else."""
    return fasteners().get(name) or Fastener(name, "", None, (), checks=visual_checks(UNLISTED_CHECKS))


def connector_nail(connector: str) -> Fastener:
    """What fixes a beam's shear connector."""
    return fastener(tables.get("hvb_connectors", connector=connector)["nail"])
