"""The parts of a card that follow from the design. They are most of the work of drawing it, and seldom change."""

from functools import lru_cache
from typing import Any, NamedTuple

from flask import current_app, g
from markupsafe import Markup

from fieldqa.engine.catalogue import connections, selection
from fieldqa.engine.design.deck_schema import DeckSchema
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.install import placement
from fieldqa.engine.install.guidance import Guide
from fieldqa.engine.install.quantities import Item
from fieldqa.records.designs.cards import Card
from fieldqa.web.card import thicknesses
from fieldqa.web.context import system
from fieldqa.web.display.language import language

GRADE: Any = DeckSchema().fields["deck_fu_ksi"]


class Asked(NamedTuple):
    """A thickness in the address, for a phone with no scripts."""

    flange: float | None = None
    # Only where it could not be read.
    typed: str = ""
    flange_error: str = ""


class Fastening(NamedTuple):
    """All that these parts show. Equal values give equal parts, so they can be kept without ever being stale."""

    guide: Guide
    perimeter_pattern: str | None
    order: tuple[Item, ...]
    token: str
    language: str
    system: str


def _draw(shown: Fastening, asked: Asked) -> dict[str, Markup]:
    design = shown.guide.design
    values: dict[str, Any] = {
        **asked._asdict(),
        "guide": shown.guide,
        "design": design,
        "perimeter_pattern": shown.perimeter_pattern,
        "order": shown.order,
        "token": shown.token,
        "instructions": placement.instructions(design),
        "kinds": dict.fromkeys(connections.fastener(name).kind for name in design.fasteners),
        "flange_unit": thicknesses.flange_unit(design.kind),
        "thicknesses": thicknesses.for_the_phone(shown.guide),
    }
    if isinstance(design, DeckDesign):
        values["sidelap_tool"] = selection.sidelap_tool(design.sidelap)
        values["grade"] = GRADE.show(design.deck_fu_ksi, shown.system)
    templates = current_app.jinja_env
    return {
        name: Markup(templates.get_template(f"card/{name}.html").render(values)) for name in ("fastening", "guidance")
    }


_kept = lru_cache(maxsize=256)(_draw)


def of(card: Card, asked: Asked) -> dict[str, Markup]:
    perimeter = card.revision["result"]["perimeter_pattern"]
    shown = Fastening(card.guide, perimeter, tuple(card.order), g.code, language(), system())
    return _kept(shown, asked) if asked == Asked() else _draw(shown, asked)
