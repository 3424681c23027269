"""Reading the parts of one revision that calculations need, without its working."""

from fieldqa.records.storage.rows import Revision, Zone
from fieldqa.records.storage.store import Store

_ONE = "FROM revisions WHERE zone_id = ? AND number = ?"


def in_force(store: Store, zone: Zone) -> Revision | None:
    return store.one(f"SELECT design, result, override {_ONE}", zone["id"], zone["revision"])


def design_json(store: Store, zone_id: str, number: int | None) -> str:
    """Of a revision that exists."""
    text: str = store.value(f"SELECT design {_ONE}", zone_id, number)
    return text
