"""The kinds of record that a phone makes. Photos, exports, reports and the phone's outbox learn of a kind from here."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from fieldqa.records.accounts.access import READ_CARD

if TYPE_CHECKING:
    from fieldqa.records.field.intake import RecordSchema

# The module that defines each kind, and its name there, in the order in which reports list them.
DEFINED_IN = {
    "fieldqa.records.field.inspections": "INSPECTION",
    "fieldqa.records.findings.repairs": "REPAIR",
    "fieldqa.records.field.test_fastenings": "SHOT",
    "fieldqa.records.designs.substitutions": "SUBSTITUTION",
    "fieldqa.records.field.questions": "QUESTION",
}


@dataclass(frozen=True)
class Kind:
    table: str
    schema: "RecordSchema"
    # The roles that may make one, and send its photos.
    permission: frozenset[str]
    # The function that stores one. It takes an `intake.Entry`, or a `ProjectEntry` for a kind that is in no zone.
    write: Callable[[Any], None]
    # What a report calls its photos. It may name the record's columns, its `day`, and the number of its `finding`.
    caption: str = "Photo"
    # The roles that may see its photos' previews.
    readers: frozenset[str] = READ_CARD
    in_zone: bool = True
    # The endpoints of its forms, to which the phone's outbox posts it.
    forms: tuple[str, ...] = ()
    # False for a kind that can be made before the zone's design is approved. It is then stored with revision 0.
    needs_a_design: bool = True


@cache
def every() -> dict[str, Kind]:
    """Return every kind by its table's name. The modules are imported on first use, to avoid an import cycle."""
    by_table = {}
    for module, name in DEFINED_IN.items():
        kind = getattr(importlib.import_module(module), name)
        by_table[kind.table] = kind
    return by_table
