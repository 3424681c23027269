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

# The templates, each of which is given to the card under its own name.
PARTS = ("fastening", "guidance", "own_lines")
GRADE: Any = DeckSchema().fields["deck_fu_ksi"]


class Asked(NamedTuple):
    """The thickness that a phone with no scripts asks for in the card's address."""

    flange: float | None = None
    # These two are set only if it could not be read.
    typed: str = ""
    flange_error: str = ""


class Fastening(NamedTuple):
    """This holds all that the parts show. Equal values give equal parts, so a cached part is never stale."""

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
    parts = {}
    for name in PARTS:
        template = current_app.jinja_env.get_template(f"card/{name}.html")
        parts[name] = Markup(template.render(values))
    return parts


_cached = lru_cache(maxsize=256)(_draw)


def of(card: Card, asked: Asked) -> dict[str, Markup]:
    perimeter = card.revision["result"]["perimeter_pattern"]
    shown = Fastening(card.guide, perimeter, tuple(card.order), g.code, language(), system())
    if asked == Asked():
        return _cached(shown, asked)
    return _draw(shown, asked)
