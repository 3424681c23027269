"""A PDF being written: its fonts, its few kinds of block, and the project's name and page number on every page."""

import threading
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import IO, Any
from xml.sax.saxutils import escape

from reportlab import rl_config
from reportlab.lib import pagesizes
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Frame, PageBreak, PageTemplate, Paragraph, Spacer, Table

from fieldqa.documents import descriptions
from fieldqa.documents.shapes import BAD, INK, MUTED, PALE
from fieldqa.records.store import Progress, Row, Store

SIZES = {"letter": pagesizes.LETTER, "a4": pagesizes.A4}
MARGIN = 46
FONT, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# ReportLab keeps its fonts' state in globals.
_building = threading.Lock()
rl_config.useA85 = 0


def _style(size: float, font: str = FONT, color: str = INK, **more: Any) -> ParagraphStyle:
    return ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.32, textColor=color, **more)


STYLES = {
    "title": _style(19, BOLD, spaceAfter=8),
    "heading": _style(13, BOLD, spaceBefore=14, spaceAfter=5),
    "subheading": _style(10, BOLD, spaceBefore=9, spaceAfter=3),
    "body": _style(9, spaceAfter=4),
    "strong": _style(10, BOLD, spaceAfter=5),
    "alert": _style(10, BOLD, BAD, spaceAfter=5),
    "small": _style(7.5, color=MUTED, spaceAfter=3),
    "cell": _style(8),
    "head": _style(8, BOLD),
}


@cache
def _glyphs() -> frozenset[int]:
    """ReportLab's built-in fonts lack Greek and many accents."""
    fonts = [TTFont(name, Path(__file__).parent / "fonts" / f"{name}.ttf") for name in (FONT, BOLD)]
    for font in fonts:
        pdfmetrics.registerFont(font)
    pdfmetrics.registerFontFamily(FONT, normal=FONT, bold=BOLD)
    return frozenset(fonts[0].face.charToGlyph) & frozenset(fonts[1].face.charToGlyph) | {
        ord("\n"),
        ord("\t"),
        ord("\r"),
    }


def printable(words: object) -> str:
    """A character that the font lacks is written as its code, so that nothing is lost."""
    known = _glyphs()
    return "".join(char if ord(char) in known else f"[U+{ord(char):04X}]" for char in str(words))


class Marked(str):
    """Text in ReportLab's markup, whose users' words are already escaped."""


def paragraph(words: object, style: str | ParagraphStyle = "body") -> Paragraph:
    markup = printable(words) if isinstance(words, Marked) else escape(printable(words)).replace("\n", "<br/>")
    return Paragraph(markup, STYLES[style] if isinstance(style, str) else style)


class Paper:
    def __init__(self, store: Store, project: Row, title: str, size: str | None = None) -> None:
        self.store, self.project, self.title, self.system = store, project, title, project["units"]
        self.size = SIZES[size or ("a4" if self.system == "SI" else "letter")]
        self.width, self.height = (side - 2 * MARGIN for side in self.size)
        self.blocks: list[Any] = []

    def when(self, stamp: str) -> str:
        return descriptions.when(self.project, stamp)

    def signed(self, record: Row) -> str:
        return descriptions.signed(self.project, record)

    def text(self, words: object, style: str = "body") -> None:
        if style.endswith("heading"):
            # Not alone at the foot of a page.
            self.blocks.append(CondPageBreak(90))
        self.blocks.append(paragraph(words, style))

    def bullets(self, lines: Iterable[object]) -> None:
        for line in lines:
            self.text(f"• {line}")

    def table(self, rows: Sequence[Sequence[object]], shares: Sequence[float], *, header: bool = True) -> None:
        """Without a header, the first column is bold instead."""
        cells = [
            [
                paragraph("" if cell is None else cell, "head" if (y if header else x) == 0 else "cell")
                for x, cell in enumerate(row)
            ]
            for y, row in enumerate(rows)
        ]
        style = [
            ("LINEBELOW", (0, 0), (-1, -1), 0.5, PALE),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LEFTPADDING", (0, 0), (-1, -1), 3),
        ]
        style += [("BACKGROUND", (0, 0), (-1, 0), PALE)] if header else []
        widths = [self.width * share / sum(shares) for share in shares]
        if len(rows) > header:
            self.blocks += [Table(cells, widths, style=style, repeatRows=int(header), splitInRow=1), Spacer(0, 6)]

    def facts(self, pairs: Iterable[tuple[str, object]]) -> None:
        self.table([pair for pair in pairs if pair[1]], (1, 3.6), header=False)

    def side_by_side(self, flowables: Sequence[Any], across: int) -> None:
        for start in range(0, len(flowables), across):
            row = [*flowables[start : start + across], *[""] * across][:across]
            style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
            self.blocks.append(Table([row], [self.width / across] * across, style=style))

    def new_page(self) -> None:
        if self.blocks:
            self.blocks.append(PageBreak())

    def opening(self, *more: tuple[str, object]) -> None:
        self.text(self.title, "title")
        self.facts(
            [
                ("Project", self.project["name"]),
                ("Site", self.project["site"]),
                ("Permit", self.project["permit"]),
                *more,
            ]
        )

    def _margins(self, canvas: Canvas, _: object) -> None:
        canvas.saveState()
        canvas.setFillColor(MUTED)
        canvas.setFont(FONT, 7.5)
        right = self.size[0] - MARGIN
        name = printable(f"{self.project['name']} · {self.title}")
        line = canvas.beginText(MARGIN, 26)
        line.setHorizScale(min(100, 100 * (self.width - 80) / pdfmetrics.stringWidth(name, FONT, 7.5)))
        line.textOut(name)
        line.setHorizScale(100)
        canvas.drawText(line)
        canvas.drawRightString(right - 22, 26, f"Page {canvas.getPageNumber()} of")
        canvas.doForm("pages")
        if self.project["sample"]:
            canvas.drawCentredString(self.size[0] / 2, self.size[1] - 28, "SAMPLE DATA. NOT FOR CONSTRUCTION.")
        canvas.restoreState()

    def write(self, out: IO[bytes], progress: Progress | None = None) -> None:
        _glyphs()
        right, total = self.size[0] - MARGIN, len(self.blocks)

        class Numbered(Canvas):  # type: ignore[misc]
            def save(self) -> None:
                """The count of pages is one drawing that every page has referred to."""
                self.beginForm("pages")
                self.setFillColor(MUTED)
                self.setFont(FONT, 7.5)
                self.drawString(right - 19.5, 26, str(self.getPageNumber() - 1))
                self.endForm()
                super().save()

        frame = Frame(MARGIN, MARGIN, self.width, self.height, 0, 0, 0, 0)
        template = PageTemplate(frames=[frame], onPage=self._margins)
        document = BaseDocTemplate(
            out,
            pagesize=self.size,
            pageTemplates=[template],
            title=f"{self.project['name']}: {self.title}",
            author="FieldQA",
            initialFontName=FONT,
        )
        if progress:
            document.setProgressCallBack(
                lambda kind, done: progress(max(0, done), total) if kind == "PROGRESS" else None
            )
        with _building:
            document.build(self.blocks, canvasmaker=Numbered)
