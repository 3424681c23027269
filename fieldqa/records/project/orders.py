"""What to order. Each zone's counts are kept as they change, so that a project's total is one sum.

They are estimates that follow from the records, and so have no history of their own.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from fieldqa.engine import design_of
from fieldqa.engine.catalogue import connections
from fieldqa.engine.catalogue.connections import Tool
from fieldqa.engine.install import quantities
from fieldqa.engine.install.quantities import Item
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import Actor
from fieldqa.records.designs import as_built, revision_rows
from fieldqa.records.storage.rows import Calculation, Zone
from fieldqa.records.storage.store import Store


def of_design(zone: Zone, calculation: Calculation) -> list[Item]:
    design = design_of(calculation)
    return quantities.to_order(design, zone["area_ft2"], perimeter_pattern=calculation["result"]["perimeter_pattern"])


def refresh(store: Store, zone: Zone) -> None:
    """Call when a zone's approved design, its accepted differences or its area change."""
    revision = revision_rows.in_force(store, zone)
    if revision:
        revision = as_built.for_the_crew(store, zone, revision)
    store.connection.execute("DELETE FROM order_lines WHERE zone_id = ?", (zone["id"],))
    items = of_design(zone, revision) if revision and not zone["voided_at"] else []
    rows = [(zone["project_id"], zone["id"], *item) for item in items]
    store.connection.executemany("INSERT INTO order_lines VALUES (?, ?, ?, ?, ?)", rows)


def of_project(store: Store, actor: Actor, project_id: str) -> list[Item]:
    return totals(store, access.project(store, actor, project_id)["id"])


def totals(store: Store, project_id: str) -> list[Item]:
    sql = (
        "SELECT kind, name, sum(count_needed) AS count_needed FROM order_lines WHERE project_id = ? GROUP BY kind, name"
    )
    return sorted(
        (Item(**row) for row in store.all(sql, project_id)), key=lambda item: list(quantities.KINDS).index(item.kind)
    )


class Line(NamedTuple):
    """One product, as a supplier needs it."""

    kind: str
    product: str
    count_needed: int
    # Of that count, those for zones that share them with another fastener in a way that the design does not say.
    shared: int
    tools: tuple[Tool, ...]


def _is_sold(kind: str, product: str) -> bool:
    """Welds and punches are made on the roof."""
    known = connections.sidelaps().get(product) if kind == "sidelap" else connections.fasteners().get(product)
    return known is None or known.kind not in ("weld", "punch")


def lines(items: Iterable[Item]) -> list[Line]:
    """Where a zone has several fasteners, each gets its whole count."""
    whole: Counter[tuple[str, str]] = Counter()
    shared: Counter[tuple[str, str]] = Counter()
    for item in items:
        products = item.name.split(" + ") if item.kind in ("frame", "cartridge") else [item.name]
        for product in products:
            if _is_sold(item.kind, product):
                whole[item.kind, product] += item.count_needed
                shared[item.kind, product] += item.count_needed if len(products) > 1 else 0
    return [
        Line(
            kind,
            product,
            count,
            shared[kind, product],
            connections.fastener(product).tools if kind != "sidelap" else (),
        )
        for (kind, product), count in whole.items()
    ]
