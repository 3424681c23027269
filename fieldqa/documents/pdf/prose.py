"""Text as a block of a PDF.

ReportLab's Paragraph breaks all that remains into lines again on every page, which takes minutes for a long text.
"""

import re
from collections.abc import Iterator
from functools import cache

from reportlab.lib.enums import TA_CENTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable, Paragraph

from fieldqa.documents.pdf import lettering

# A no-break space is part of its word.
_WORD = re.compile(r"(?:[^\s\u200b]|\xa0)+")
_LETTER = re.compile(f"{lettering.CODE}|.")
# A single line is not left behind at the foot of a page.
FEWEST_LINES = 2


def _lines(text: str, style: ParagraphStyle, width: float) -> Iterator[str]:
    @cache
    def measure(piece: str) -> float:
        return float(stringWidth(piece, style.fontName, style.fontSize))

    for typed in text.removesuffix("\n").split("\n"):
        line, used = "", 0.0
        for word in _WORD.findall(typed):
            pieces = [word]
            if measure(word) > width:
                pieces = _LETTER.findall(word)
            gap = " "
            for piece in pieces:
                used += measure(gap) + measure(piece)
                if not line:
                    line, used = piece, measure(piece)
                elif used <= width:
                    line += gap + piece
                else:
                    yield line
                    line, used = piece, measure(piece)
                gap = ""
        yield line


class Prose(Flowable):  # type: ignore[misc]
    """Printable text in one style. It is broken into lines once, and its parts on each page share those lines."""

    def __init__(self, text: str, style: ParagraphStyle) -> None:
        super().__init__()
        self.text, self.style = text, style
        self.width: float = 0
        self.lines: list[str] = []
        self.shown = range(0)

    def wrap(self, width: float, _: float) -> tuple[float, float]:
        if self.text and width != self.width:
            self.lines = list(_lines(self.text, self.style, width))
            self.shown = range(len(self.lines))
        self.width, self.height = width, len(self.shown) * self.style.leading
        return self.width, self.height

    def split(self, width: float, room: float) -> list["Prose"]:
        self.wrap(width, room)
        count = int(room / self.style.leading)
        if count >= len(self.shown):
            return [self]
        if count < FEWEST_LINES:
            return []
        return [self._part(self.shown[:count]), self._part(self.shown[count:])]

    def _part(self, shown: range) -> "Prose":
        part = Prose("", self.style)
        part.lines, part.shown = self.lines, shown
        return part

    def draw(self) -> None:
        style = self.style
        pen = self.canv.beginText(0, self.height - style.fontSize)
        pen.setFont(style.fontName, style.fontSize, style.leading)
        pen.setFillColor(style.textColor)
        for row, line in enumerate(self.lines[self.shown.start : self.shown.stop]):
            if style.alignment == TA_CENTER:
                spare = self.width - stringWidth(line, style.fontName, style.fontSize)
                pen.setTextOrigin(spare / 2, self.height - style.fontSize - row * style.leading)
            pen.textLine(line)
            lettering.note_codes(self.canv, line)
        self.canv.drawText(pen)


class Formula(Paragraph):  # type: ignore[misc]
    """A few lines in ReportLab's markup."""

    def draw(self) -> None:
        lettering.note_codes(self.canv, self.text or "")
        super().draw()
