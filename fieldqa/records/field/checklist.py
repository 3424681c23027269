"""The inspector's checklist: FieldQA's own items, and those that the engineer adds."""

import hashlib
from typing import NamedTuple

from marshmallow import Schema

from fieldqa.engine.input.fields import Choice, Strict
from fieldqa.engine.text import say
from fieldqa.records.storage.rows import Revision, Row
from fieldqa.records.storage.store import Store

PHASES = {"before": say("Before fastening"), "during": say("During fastening"), "after": say("After fastening")}
ANSWERS = {"yes": say("Yes"), "no": say("No"), "na": say("Does not apply")}


class Item(NamedTuple):
    key: str
    phase: str
    text: str


EVERY_ZONE = (
    Item("materials", "before", say("Deck and fasteners match the design and their certificates")),
    Item("tools", "before", say("The tools are the right ones, and their operators are trained")),
    Item("layout", "during", say("Sheets are laid out as drawn, with tight laps")),
    Item("supports", "during", say("Fasteners hit the supports, clear of the edges")),
    Item("repairs", "after", say("Missed fasteners and damage have been repaired")),
)
DECK_ONLY = (
    Item("sidelaps", "during", say("Sidelap connectors hold both sheets")),
    Item("perimeter", "after", say("Perimeter and edge fasteners are complete")),
)
DOUBLED = Item(
    "doubled_perimeter", "after", say("Perimeter, chords and collectors have two fasteners in every flute (36/14)")
)


def own_key(added: Row) -> str:
    """An added item is known by its words, so rewording it asks for a new answer."""
    return f"own_{hashlib.sha256(added['text'].encode()).hexdigest()[:8]}"


def items(revision: Revision, added: list[Row]) -> list[Item]:
    listed = [*EVERY_ZONE, *(DECK_ONLY if revision["design"].get("kind") != "beam" else ())]
    listed += [DOUBLED] if revision["result"]["perimeter_pattern"] else []
    listed += [Item(own_key(row), row["phase"], row["text"]) for row in added]
    return sorted(dict.fromkeys(listed), key=lambda item: list(PHASES).index(item.phase))


def schema(listed: list[Item]) -> Schema:
    return Strict.from_dict({item.key: Choice(item.text, ANSWERS) for item in listed})()


def answers(store: Store, zone_id: str) -> dict[str, str]:
    """The latest answer to each item."""
    sql = (
        "SELECT checklist FROM inspections WHERE zone_id = ? AND checklist IS NOT NULL AND corrected_by IS NULL "
        "ORDER BY made_at"
    )
    return {key: entry["answer"] for row in store.each(sql, zone_id) for key, entry in row["checklist"].items()}
