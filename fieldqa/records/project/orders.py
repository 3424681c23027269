"""What to order. Each zone's counts are kept as they change, so that a project's total is one sum.

They are estimates that follow from the records, and so have no history of their own.
"""

from fieldqa.engine import design_of
from fieldqa.engine.install import quantities
from fieldqa.engine.install.quantities import Item
from fieldqa.records.accounts import access
from fieldqa.records.accounts.access import Actor
from fieldqa.records.designs import as_built
from fieldqa.records.storage.rows import Calculation, Zone
from fieldqa.records.storage.store import Store


def of_design(zone: Zone, calculation: Calculation) -> list[Item]:
    design = design_of(calculation)
    return quantities.to_order(design, zone["area_ft2"], perimeter_pattern=calculation["result"]["perimeter_pattern"])


def refresh(store: Store, zone: Zone) -> None:
    """Call when a zone's approved design, its accepted differences or its area change."""
    revision = store.one(
        "SELECT design, result FROM revisions WHERE zone_id = ? AND number = ?", zone["id"], zone["revision"]
    )
    if revision:
        revision = as_built.for_the_crew(store, zone, revision)
    store.connection.execute("DELETE FROM order_lines WHERE zone_id = ?", (zone["id"],))
    lines = [(zone["project_id"], zone["id"], *item) for item in (of_design(zone, revision) if revision else [])]
    store.connection.executemany("INSERT INTO order_lines VALUES (?, ?, ?, ?, ?)", lines)


def of_project(store: Store, actor: Actor, project_id: str) -> list[Item]:
    return totals(store, access.project(store, actor, project_id)["id"])


def totals(store: Store, project_id: str) -> list[Item]:
    sql = (
        "SELECT kind, name, sum(count_needed) AS count_needed FROM order_lines WHERE project_id = ? GROUP BY kind, name"
    )
    return sorted(
        (Item(**row) for row in store.all(sql, project_id)), key=lambda item: list(quantities.KINDS).index(item.kind)
    )
