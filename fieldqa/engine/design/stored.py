"""Designs as they are stored. They were checked when typed, so a stricter parser must not judge them again."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from fieldqa.engine.design import model
from fieldqa.engine.design.model import Design

DECK_PARTS = {
    "rated": model.Rated,
    "concrete": model.Concrete,
    "diaphragm": model.Diaphragm,
    "supplied": model.Supplied,
}
DECK_LISTS = {"supports": model.Support, "loads": model.Load}
BEAM_PARTS = {"fire": model.Fire, "stud": model.Stud, "supplied": model.BeamSupplied}


def restore(dumped: Mapping[str, Any]) -> Design:
    """The reverse of `dump_design`."""
    return from_text(json.dumps(dumped, separators=(",", ":")))


def design_of(record: Mapping[str, Any]) -> Design:
    """A stored record's design."""
    return restore(record["design"])


@lru_cache(maxsize=512)
def from_text(text: str) -> Design:
    """From its JSON. The same few are read again and again, and a design is frozen, so they are kept."""
    values = json.loads(text)
    is_beam = values.get("kind") == "beam"
    for key, part in (BEAM_PARTS if is_beam else DECK_PARTS).items():
        if key in values:
            values[key] = part(**values[key])
    if is_beam:
        return model.BeamDesign(**values)
    for key, item in DECK_LISTS.items():
        if key in values:
            values[key] = tuple(item(**each) for each in values[key])
    return model.DeckDesign(**values)
