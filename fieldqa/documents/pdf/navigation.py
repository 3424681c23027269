"""Finding one's way in a PDF: bookmarks, the contents, and the zones that each page is about."""

from dataclasses import dataclass, field

from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from fieldqa.documents.pdf import lengths, lettering
from fieldqa.documents.pdf.lettering import FONT, printable
from fieldqa.documents.shapes import INK, PALE

SIZE, LEADING = 8.5, 13
# In printed characters.
TITLE = 200


def squeezed(canvas: Canvas, x: float, y: float, words: str, size: float, room: float) -> None:
    """One printable line, made narrower if it must be."""
    lettering.note_codes(canvas, words)
    line = canvas.beginText(x, y)
    line.setFont(FONT, size)
    line.setHorizScale(min(100, 100 * room / max(1, stringWidth(words, FONT, size))))
    line.textOut(words)
    line.setHorizScale(100)
    canvas.drawText(line)


class _Unseen(Flowable):  # type: ignore[misc]
    # Lets it stand at the very foot of a page.
    _ZEROSIZE = True

    def wrap(self, *_: float) -> tuple[float, float]:
        return 0, 0


class Bookmark(_Unseen):
    def __init__(self, key: str, title: str) -> None:
        super().__init__()
        self.key, self.title, self.page = key, lengths.shortened(" ".join(title.split()), TITLE), 0

    def draw(self) -> None:
        self.page = self.canv.getPageNumber()
        self.canv.bookmarkHorizontal(self.key, 0, 0)
        self.canv.addOutlineEntry(self.title, self.key)


class ContentsLine(Flowable):  # type: ignore[misc]
    """Its page is not known yet, so the number is a drawing of its own, which `finish` makes at the end."""

    def __init__(self, bookmark: Bookmark, width: float) -> None:
        super().__init__()
        self.bookmark, self.width, self.height = bookmark, width, LEADING

    def draw(self) -> None:
        canvas, key = self.canv, self.bookmark.key
        canvas.setFillColor(INK)
        canvas.setStrokeColor(PALE)
        canvas.line(0, 0, self.width, 0)
        squeezed(canvas, 3, 3.5, printable(self.bookmark.title), SIZE, self.width - 40)
        canvas.doForm(key)
        canvas.linkRect("", key, (0, 0, self.width, self.height), relative=1, thickness=0)

    def finish(self, canvas: Canvas) -> None:
        canvas.beginForm(self.bookmark.key)
        canvas.setFillColor(INK)
        canvas.setFont(FONT, SIZE)
        canvas.drawRightString(self.width - 3, 3.5, str(self.bookmark.page))
        canvas.endForm()


@dataclass
class Subjects:
    """What the page that is being drawn is about."""

    current: str | None = None
    on_this_page: list[str] = field(default_factory=list)

    def turn_page(self) -> str:
        words = " · ".join(dict.fromkeys(self.on_this_page))
        self.on_this_page = [self.current] if self.current else []
        return printable(lengths.shortened(words, TITLE))


class Subject(_Unseen):
    def __init__(self, subjects: Subjects, name: str | None) -> None:
        super().__init__()
        self.subjects, self.name = subjects, name

    def frameAction(self, _: object) -> None:
        """Called in place of drawing. After a full page there is no room to draw, so a blank one would follow."""
        self.subjects.current = self.name
        if self.name:
            self.subjects.on_this_page.append(self.name)
