"""The fonts, and what is printed in place of characters that they cannot show truly."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
CODE = r"\[U\+[0-9A-F]{4,6}\]"
CODES_KEY = "[U+…] is the Unicode number of a character that this PDF cannot show. The exact text is in FieldQA."
SOFT_HYPHEN = "\xad"
# Unicode's blocks for Hebrew, Arabic and their neighbours, and the two marks of direction.
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefe\u200e\u200f]")
_REORDERING = {"R", "AL", "LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


@cache
def glyphs() -> frozenset[str]:
    """Registers the fonts, as ReportLab's own lack Greek and many accents. Returns the characters they can show."""
    fonts = [TTFont(name, Path(__file__).parent / "fonts" / f"{name}.ttf") for name in (FONT, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(FONT, normal=FONT, bold=BOLD)
    in_both = map(chr, fonts[0].face.charToGlyph.keys() & fonts[1].face.charToGlyph.keys())
    return frozenset(filter(_runs_left_to_right, in_both)) | {"\n", "\t", "\r"}


def _runs_left_to_right(char: str) -> bool:
    """The fonts have Arabic and Hebrew, but ReportLab would print them backwards and unjoined."""
    return not _RIGHT_TO_LEFT.match(char) and unicodedata.bidirectional(char) not in _REORDERING


def printable(words: object) -> str:
    """A character that cannot be shown is written as its code, so that nothing is lost."""
    text = str(words)
    codes = {ord(char): f"[U+{ord(char):04X}]" for char in set(text) - glyphs()}
    return text.translate(codes | {ord(SOFT_HYPHEN): ""})


def note_codes(canvas: Canvas, printed: str) -> None:
    """Whatever draws people's words calls this, so that a page with codes on it gets their key."""
    if re.search(CODE, printed):
        canvas.shows_codes = True


def needs_key(canvas: Canvas) -> bool:
    """Whether codes were drawn since this was last asked."""
    needed = getattr(canvas, "shows_codes", False)
    canvas.shows_codes = False
    return needed
