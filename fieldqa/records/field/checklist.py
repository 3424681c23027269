"""The inspector's checklist: FieldQA's own items, and those that the engineer adds."""

import hashlib
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from marshmallow import Schema

from fieldqa.engine.design import changes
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


CHORDS = Item("chords", "after", say("Chords, collectors and shear walls have the denser fastening"))
NOTES = Item("notes", "after", say("The engineer's notes have been followed"))
# What a "no" means.
FAULTS = {
    "materials": say("Deck or fasteners do not match the design or their certificates"),
    "tools": say("A tool is wrong, or its operator is not trained"),
    "layout": say("Sheets are not laid out as drawn, or a lap is loose"),
    "supports": say("Fasteners miss the supports, or are too near an edge"),
    "repairs": say("Missed fasteners or damage are not repaired"),
    "sidelaps": say("Sidelap connectors do not hold both sheets"),
    "perimeter": say("Perimeter or edge fasteners are missing"),
    "doubled_perimeter": say("The perimeter, a chord or a collector lacks two fasteners in every flute"),
    "chords": say("A chord, collector or shear wall lacks the denser fastening"),
    "notes": say("A note of the engineer has not been followed"),
}


def own_key(added: Row) -> str:
    """Return the key of an item that the engineer added. It is a hash of the words, so rewording needs a new answer."""
    digest = hashlib.sha256(added["text"].encode()).hexdigest()
    return f"own_{digest[:8]}"


def items(revision: Revision, added: list[Row]) -> list[Item]:
    """Return the checklist for a revision, with the engineer's added items, in the order of the phases."""
    design = revision["design"]
    listed = list(EVERY_ZONE)
    if design.get("kind") != "beam":
        listed += DECK_ONLY
    if revision["result"]["perimeter_pattern"]:
        listed.append(DOUBLED)
    if "end_pattern" in design or "perimeter_fasteners_per_ft" in design.get("concrete", {}):
        listed.append(CHORDS)
    if "notes" in design:
        listed.append(NOTES)
    listed += [Item(own_key(row), row["phase"], row["text"]) for row in added]
    without_repeats = dict.fromkeys(listed)
    phases = list(PHASES)
    return sorted(without_repeats, key=lambda item: phases.index(item.phase))


def schema(listed: list[Item]) -> Schema:
    return _schema(tuple(listed))


@lru_cache(maxsize=256)
def _schema(listed: tuple[Item, ...]) -> Schema:
    schema_class = Strict.from_dict({item.key: Choice(item.text, ANSWERS) for item in listed})
    return schema_class()


def may_not_apply(key: str) -> bool:
    """Return whether an item may be answered "does not apply". The other items ask about things that every zone has."""
    return key == "repairs" or key.startswith("own_")


def _installed(design: Row) -> Row:
    """Return the parts of a design that say what to install, without the supports' names."""
    kept = {}
    for key, value in design.items():
        if key == "notes" or not changes.is_reserved(key):
            kept[key] = value
    kept["supports"] = [support | {"name": ""} for support in design.get("supports", ())]
    return kept


def _last_change(store: Store, zone_id: str) -> int:
    """Return the number of the last revision that changed what is installed."""
    rows = store.all("SELECT number, design FROM revisions WHERE zone_id = ? ORDER BY number DESC", zone_id)
    for later, earlier in pairwise(rows):
        if _installed(later["design"]) != _installed(earlier["design"]):
            return int(later["number"])
    return 1


def answers(store: Store, zone_id: str) -> dict[str, str]:
    """Return the latest answer to each item, leaving out those given before the last change to what is installed."""
    sql = """SELECT checklist FROM inspections
             WHERE zone_id = ? AND checklist IS NOT NULL AND corrected_by IS NULL AND revision >= ? ORDER BY made_at"""
    latest = {}
    for row in store.each(sql, zone_id, _last_change(store, zone_id)):
        for key, entry in row["checklist"].items():
            if entry["answer"] != "na" or may_not_apply(key):
                latest[key] = entry["answer"]
    return latest
