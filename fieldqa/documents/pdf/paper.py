"""A PDF being written: its styles, its few kinds of block, and the project's name and page number on every page."""

import threading
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import IO, Any

from reportlab import rl_config
from reportlab.lib import pagesizes
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import BaseDocTemplate, CondPageBreak, Flowable, Frame, PageBreak, PageTemplate, Spacer, Table

from fieldqa.documents import descriptions
from fieldqa.documents.pdf import lengths, lettering, navigation
from fieldqa.documents.pdf.lettering import BOLD as BOLD
from fieldqa.documents.pdf.lettering import FONT as FONT
from fieldqa.documents.pdf.lettering import printable as printable
from fieldqa.documents.pdf.prose import Formula, Prose
from fieldqa.documents.pdf.tables import RunningTable, TableRow
from fieldqa.documents.shapes import BAD, INK, MUTED
from fieldqa.records.storage.rows import Issue, Project, Record
from fieldqa.records.storage.store import Progress, Store

SIZES = {"letter": pagesizes.LETTER, "a4": pagesizes.A4}
MARGIN = 46
# In printed characters. A longer name would be squeezed past reading.
NAME_IN_FOOTER = 200
# In points. A block that is taller does not stand in a column beside others.
TALLEST_BESIDE = 300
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
# With room between its lines for subscripts and powers.
FORMULA = ParagraphStyle("", STYLES["cell"], leading=14)


class Marked(str):
    """Text in ReportLab's markup, whose users' words are already escaped."""


class Texts(tuple[str, ...]):
    """Texts that stand one below the other in a block. The limit on lines holds for each of them, not for all."""


def paragraph(words: object, style: str | ParagraphStyle = "body") -> Flowable:
    if isinstance(style, str):
        style = STYLES[style]
    if isinstance(words, Marked):
        return Formula(printable(words), FORMULA)
    if not isinstance(words, Texts):
        words = Texts([str(words)])
    return Prose(printable("\n".join(map(lengths.folded, words))), style)


def _height(cell: Any, width: float) -> float:
    """Of a block, or of a list of them."""
    if isinstance(cell, Flowable):
        return float(cell.wrap(width, 0)[1])
    if isinstance(cell, list | tuple):
        return sum(_height(block, width) for block in cell)
    return 0


class Paper:
    def __init__(self, store: Store, project: Project, title: str, size: str | None = None) -> None:
        self.store, self.project, self.title, self.system = store, project, title, project["units"]
        self.size = SIZES[size or ("a4" if self.system == "SI" else "letter")]
        self.width, self.height = (side - 2 * MARGIN for side in self.size)
        self.blocks: list[Any] = []
        # Set for a report that is being issued. One that could be issued and is not is a draft.
        self.issue: Issue | None = None
        self.is_draft = False
        self._subjects = navigation.Subjects()
        self._bookmarks: list[navigation.Bookmark] = []
        self._contents_at: tuple[int, int] | None = None

    def when(self, stamp: str) -> str:
        return descriptions.when(self.project, stamp)

    def signed(self, record: Record) -> str:
        return descriptions.signed(self.project, record)

    def text(self, words: object, style: str = "body", *, about: str | None = None) -> None:
        """A heading gets a bookmark. With `about`, the pages from here on bear that name."""
        if style.endswith("heading"):
            # Not alone at the foot of a page.
            self.keep_room(90)
        if about:
            self.about(about)
        if style == "heading":
            self._bookmarks.append(navigation.Bookmark(f"heading{len(self._bookmarks)}", str(words)))
            self.blocks.append(self._bookmarks[-1])
        self.blocks.append(paragraph(words, style))

    def keep_room(self, points: float) -> None:
        """Begins a new page unless this one has that much left."""
        self.blocks.append(CondPageBreak(points))

    def about(self, name: str | None) -> None:
        self.blocks.append(navigation.Subject(self._subjects, name))

    def contents(self) -> None:
        """Lists the headings that follow."""
        self.text("Contents", "subheading")
        self._contents_at = len(self.blocks), len(self._bookmarks)

    def _fill_contents(self) -> list[navigation.ContentsLine]:
        if self._contents_at is None:
            return []
        place, first = self._contents_at
        lines = [navigation.ContentsLine(bookmark, self.width) for bookmark in self._bookmarks[first:]]
        self.blocks[place:place] = lines
        return lines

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
        widths = [self.width * share / sum(shares) for share in shares]
        body = [TableRow(row, widths) for row in cells]
        top = body.pop(0) if header and body else None
        if body:
            self.blocks += [RunningTable(top, body), Spacer(0, 6)]

    def facts(self, pairs: Iterable[tuple[str, object]]) -> None:
        self.table([pair for pair in pairs if pair[1]], (1, 3.6), header=False)

    def side_by_side(self, flowables: Sequence[Any], across: int) -> None:
        """One that is too tall gets the width of the page instead, where it can run on to the next."""
        waiting: list[Any] = []
        for cell in flowables:
            if _height(cell, self.width / across - 6) <= TALLEST_BESIDE:
                waiting.append(cell)
                continue
            self._columns(waiting, across)
            waiting = []
            self.blocks += [cell] if isinstance(cell, Flowable) else cell
        self._columns(waiting, across)

    def _columns(self, flowables: Sequence[Any], across: int) -> None:
        for start in range(0, len(flowables), across):
            row = [*flowables[start : start + across], *[""] * across][:across]
            style = [("VALIGN", (0, 0), (-1, -1), "TOP"), ("LEFTPADDING", (0, 0), (-1, -1), 0)]
            self.blocks.append(Table([row], [self.width / across] * across, style=style))

    def new_page(self) -> None:
        if self.blocks:
            self.about(None)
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

    @cached_property
    def _footer(self) -> str:
        return printable(f"{lengths.shortened(self.project['name'], NAME_IN_FOOTER)} · {self.title}")

    def _margins(self, canvas: Canvas, _: object) -> None:
        canvas.saveState()
        canvas.setFillColor(MUTED)
        canvas.setFont(FONT, 7.5)
        right = self.size[0] - MARGIN
        navigation.squeezed(canvas, MARGIN, 26, self._footer, 7.5, self.width - 80)
        canvas.drawRightString(right - 22, 26, f"Page {canvas.getPageNumber()} of")
        canvas.doForm("pages")
        if self.project["sample"]:
            canvas.drawCentredString(self.size[0] / 2, self.size[1] - 26, "SAMPLE DATA. NOT FOR CONSTRUCTION.")
        if self.is_draft:
            canvas.setFillColor(BAD)
            canvas.setFont(BOLD, 9)
            canvas.drawRightString(right, self.size[1] - 29, "DRAFT: not issued")
        canvas.restoreState()

    def _end_page(self, canvas: Canvas, _: object) -> None:
        canvas.setFillColor(MUTED)
        if names := self._subjects.turn_page():
            navigation.squeezed(canvas, MARGIN, self.size[1] - 38, names, 7.5, self.width)
        if lettering.needs_key(canvas):
            canvas.setFont(FONT, 7.5)
            canvas.drawString(MARGIN, 36, lettering.CODES_KEY)

    def write(self, out: IO[bytes], progress: Progress | None = None) -> None:
        lettering.glyphs()
        contents = self._fill_contents()
        right, total = self.size[0] - MARGIN, len(self.blocks)

        class Numbered(Canvas):  # type: ignore[misc]
            def save(self) -> None:
                """The count of pages is one drawing that every page has referred to."""
                self.beginForm("pages")
                self.setFillColor(MUTED)
                self.setFont(FONT, 7.5)
                self.drawString(right - 19.5, 26, str(self.getPageNumber() - 1))
                self.endForm()
                for line in contents:
                    line.finish(self)
                super().save()

        frame = Frame(MARGIN, MARGIN, self.width, self.height, 0, 0, 0, 0)
        template = PageTemplate(frames=[frame], onPage=self._margins, onPageEnd=self._end_page)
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
