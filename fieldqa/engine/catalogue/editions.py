"""The editions by which a diaphragm can be calculated."""

from dataclasses import dataclass
from functools import cache

from fieldqa.engine.catalogue import tables


@dataclass(frozen=True, kw_only=True)
class Edition:
    name: str
    title: str
    report: str
    methods: tuple[str, ...]
    # Every sheet is calculated as this many spans, and one with fewer is not covered.
    calculated_spans: int | None
    only_fastener: str | None
    takes_fill: bool
    # Whether a profile has its own thickness at each gauge, or the nominal one.
    own_thicknesses: bool
    # Whether S_np is checked.
    panel_end: bool
    # Which equations: `panel` or `simple`, and `general` or `fixed`.
    buckling: str
    stiffness: str
    # Whether a breach of the limits on span and proportions fails the zone, or only warns.
    proportions_bind: bool


def _read(row: tables.Row) -> Edition:
    return Edition(
        name=row["edition"],
        title=row["title"],
        report=row["report"],
        methods=tuple(row["methods"].split()),
        calculated_spans=tables.whole(row, "calculated_spans"),
        only_fastener=row["only_fastener"] or None,
        takes_fill=bool(row["takes_fill"]),
        own_thicknesses=bool(row["own_thicknesses"]),
        panel_end=bool(row["panel_end"]),
        buckling=row["buckling"],
        stiffness=row["stiffness"],
        proportions_bind=bool(row["proportions_bind"]),
    )


@cache
def every() -> dict[str, Edition]:
    return {row["edition"]: _read(row) for row in tables.rows("editions")}
