"""Deck profiles. Every value is looked up under the profile's own name, so none can stand in for another's."""

from collections import Counter
from dataclasses import dataclass
from functools import cache

from fieldqa.engine.catalogue import tables


@dataclass(frozen=True, kw_only=True)
class Profile:
    name: str
    title: str
    width_in: float
    depth_in: float
    pitch_in: float
    # Whether the sheets' edges interlock. Otherwise one nests in the next, and they share a fastener.
    interlocked: bool
    only_sidelap: str | None
    least_fu_ksi: float | None
    # Stronger deck has no tested connections. Without this, the strongest that was tested stands for it.
    tested_up_to_fu_ksi: float | None
    # For the crew, where the sidelaps are screwed.
    screw_rule: str | None
    # Whether its ends may have another pattern than the supports between.
    mixes_patterns: bool = False
    greatest_fu_ksi: float | None = None
    # The load whose design factors every load takes.
    load_factors: str | None = None
    only_filled: bool = False
    # How far its values rest on FieldQA's own reading.
    provisional: str | None = None

    def section(self, gauge: int) -> tables.Row | None:
        """Thickness, inertia and local buckling strength."""
        return tables.find("sections", deck=self.name, gauge=gauge)

    def layout(self, pattern: str) -> tables.Row | None:
        """Where a pattern's fasteners are, and what follows from that."""
        return tables.find("patterns", deck=self.name, pattern=pattern)

    def positions(self, pattern: str) -> Counter[str]:
        """How many fasteners stand at each place across the sheet. Empty if that is not known."""
        layout = self.layout(pattern)
        return Counter(layout["positions_in"].split() if layout else ())

    def constants(self, pattern: str, edition: str) -> tables.Row | None:
        return tables.find("pattern_constants", edition=edition, deck=self.name, pattern=pattern)

    def fasteners_per_ft(self, pattern: str) -> float | None:
        column = "interlocked_per_ft" if self.interlocked else "nested_per_ft"
        return tables.number(self.layout(pattern), column)


def _read(row: tables.Row) -> Profile:
    return Profile(
        name=row["deck"],
        title=row["title"],
        width_in=float(row["width_in"]),
        depth_in=float(row["depth_in"]),
        pitch_in=float(row["pitch_in"]),
        interlocked=row["lap"] == "interlocked",
        only_sidelap=row["only_sidelap"] or None,
        least_fu_ksi=tables.number(row, "least_fu_ksi"),
        tested_up_to_fu_ksi=tables.number(row, "tested_up_to_fu_ksi"),
        screw_rule=tables.words(row, "screw_rule"),
        mixes_patterns=bool(row["mixes_patterns"]),
        greatest_fu_ksi=tables.number(row, "greatest_fu_ksi"),
        load_factors=row["load_factors"] or None,
        only_filled=bool(row["only_filled"]),
        provisional=row["provisional"] or None,
    )


@cache
def every() -> dict[str, Profile]:
    return {row["deck"]: _read(row) for row in tables.rows("profiles")}


def named(deck: str) -> Profile | None:
    return every().get(deck)


def contains(deck: str, pattern: str, other: str) -> bool:
    """Whether `pattern` is known to have every fastener of `other`."""
    profile = named(deck)
    if profile is None or not profile.positions(other):
        return pattern == other
    return profile.positions(pattern) >= profile.positions(other)
