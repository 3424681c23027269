"""The engine's front door: a design in, its result out."""

from fieldqa.engine.beam.connectors import check_beam
from fieldqa.engine.deck.rated import check_rated
from fieldqa.engine.deck.zone import check_deck
from fieldqa.engine.design.model import DeckDesign, Design
from fieldqa.engine.result import NotCovered, Result, Work
from fieldqa.engine.text import say


def check(design: Design, *, working: bool = True) -> Result:
    """Searches pass `working=False` to get the same verdict and figures without the steps."""
    return _check(design, Work(written=working))


def check_with_bad_share(design: Design, share: float) -> Result:
    """As if that share of the frame fasteners, scattered, held nothing."""
    return _check(design, Work(written=False, sound=1 - share))


def _check(design: Design, work: Work) -> Result:
    try:
        if isinstance(design, DeckDesign) and design.rated:
            return check_rated(design, design.rated, work)
        if design.supplied.outdated:
            raise NotCovered(
                say("The engineer's values were for another deck or support. The engineer must supply them again.")
            )
        return check_deck(design, work) if isinstance(design, DeckDesign) else check_beam(design, work)
    except NotCovered as gap:
        return Result(status="not_covered", reasons=(str(gap),))
