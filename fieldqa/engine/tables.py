"""Reads the published values in `tables/`."""

import csv
import hashlib
from functools import cache

from fieldqa.resources import folder

Row = dict[str, str]


@cache
def rows(table: str) -> tuple[Row, ...]:
    with (folder("tables") / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


@cache
def find(table: str, **wanted: object) -> Row | None:
    """The first row that matches. A column in the plural (`decks`) lists several values and matches any of them."""
    for row in rows(table):
        if all(
            str(value) == row[column] if column in row else str(value) in row[f"{column}s"].split()
            for column, value in wanted.items()
        ):
            return row
    return None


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
