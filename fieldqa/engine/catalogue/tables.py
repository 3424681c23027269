"""Reads the published values in `tables/`."""

import csv
import hashlib
from functools import cache, lru_cache

from fieldqa.engine.text import Message
from fieldqa.resources import folder

Row = dict[str, str]
# The columns that hold sentences for people, which every language translates.
WORDS = {
    "visual_checks": ("words", "fault"),
    "fasteners": ("end_rule",),
    "sidelaps": ("rule", "untested"),
    "profiles": ("screw_rule",),
}


@cache
def rows(table: str) -> tuple[Row, ...]:
    with (folder("tables") / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def listed(cell: str) -> tuple[str, ...]:
    """The values in a column that lists several. In them, an underscore stands for a space."""
    return tuple(name.replace("_", " ") for name in cell.split())


def _has(row: Row, column: str, value: object) -> bool:
    if column in row:
        return str(value) == row[column]
    return str(value) in listed(row[f"{column}s"])


@lru_cache(maxsize=8192)
def matching(table: str, **wanted: object) -> tuple[Row, ...]:
    """A column in the plural (`decks`) lists several values and matches any of them."""
    return tuple(row for row in rows(table) if all(_has(row, column, value) for column, value in wanted.items()))


@lru_cache(maxsize=8192)
def find(table: str, **wanted: object) -> Row | None:
    """The first row that matches."""
    return next(iter(matching(table, **wanted)), None)


def get(table: str, **wanted: object) -> Row:
    """A row that the caller knows to exist."""
    row = find(table, **wanted)
    if row is None:
        raise LookupError(f"tables/{table}.csv has no row for {wanted}")
    return row


def number(row: Row | None, column: str) -> float | None:
    """A cell's value, or None where the source has none."""
    cell = row.get(column) if row else None
    return float(cell) if cell else None


def whole(row: Row, column: str) -> int | None:
    return int(row[column]) if row[column] else None


def words(row: Row, column: str) -> Message | None:
    """For a column in `WORDS`."""
    return Message(row[column]) if row[column] else None


def column(table: str, name: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(row[name] for row in rows(table)))


@cache
def limit(name: str) -> float:
    return float(get("limits", name=name)["value"])


@cache
def version() -> str:
    """A digest of every table, the same whatever line ends a checkout uses."""
    digest = hashlib.sha256()
    for path in sorted(folder("tables").glob("*.csv"), key=lambda path: path.name):
        digest.update(f"{path.name}\n{path.read_text(encoding='utf-8')}".encode())
    return digest.hexdigest()[:12]
