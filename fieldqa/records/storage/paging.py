"""Lists, a page at a time."""

from dataclasses import dataclass
from typing import Any

from fieldqa.records.storage.store import Store


@dataclass(frozen=True)
class Paging:
    number: int = 1
    size: int = 50


@dataclass(frozen=True)
class Page:
    items: list[Any]
    number: int
    more: bool


FIRST = Paging()


def page(store: Store, paging: Paging, sql: str, *values: object) -> Page:
    """No total is counted, so a page costs the same however long the list is."""
    rows = store.all(f"{sql} LIMIT ? OFFSET ?", *values, paging.size + 1, (paging.number - 1) * paging.size)
    return Page(rows[: paging.size], paging.number, len(rows) > paging.size)


def where(**equal: object) -> tuple[str, list[object]]:
    """A WHERE clause from the filters that are set."""
    given = {column: value for column, value in equal.items() if value is not None}
    return " AND ".join(f"{column} = ?" for column in given), list(given.values())
