"""A table that runs over any number of pages.

ReportLab's Table copies and measures all that remains on every page. This one looks only at the rows of the page.
"""

from collections.abc import Iterator, Sequence

from reportlab.platypus import Flowable, Spacer

from fieldqa.documents.shapes import PALE

LEFT, RIGHT, ABOVE, BELOW = 3, 6, 3, 3
# In points. A row that is lower moves to the next page whole.
TALL = 200


class TableRow:
    def __init__(self, cells: Sequence[Flowable], widths: Sequence[float]) -> None:
        self.cells, self.widths = cells, widths
        self.heights = [cell.wrap(width - LEFT - RIGHT, 0)[1] for cell, width in zip(cells, widths, strict=True)]
        self.height: float = ABOVE + max(self.heights) + BELOW

    def split(self, room: float) -> list["TableRow"]:
        """What fits and what remains, or nothing if some cell cannot begin in this room."""
        room -= ABOVE + BELOW
        pairs = []
        for cell, width, height in zip(self.cells, self.widths, self.heights, strict=True):
            parts = [cell, Spacer(0, 0)]
            if height > room:
                parts = cell.split(width - LEFT - RIGHT, room)
            if len(parts) != 2:
                return []
            pairs.append(parts)
        return [TableRow(cells, self.widths) for cells in zip(*pairs, strict=True)]


class RunningTable(Flowable):  # type: ignore[misc]
    """`header` stands above the rows on every page."""

    def __init__(self, header: TableRow | None, rows: Sequence[TableRow]) -> None:
        super().__init__()
        self.header, self.rows = header, rows
        self.width = sum(rows[0].widths)
        # Where this part of the table begins, and what earlier pages have left of that row.
        self.start, self.first = 0, rows[0]

    def _body(self) -> Iterator[TableRow]:
        yield self.first
        for index in range(self.start + 1, len(self.rows)):
            yield self.rows[index]

    def _header_height(self) -> float:
        return self.header.height if self.header else 0

    def wrap(self, _: float, room: float) -> tuple[float, float]:
        """Measuring stops at the first row that does not fit, as the table is then split anyway."""
        self.height = self._header_height()
        for row in self._body():
            self.height += row.height
            if self.height > room + 1:
                break
        return self.width, self.height

    def split(self, _: float, room: float) -> list["RunningTable"]:
        room -= self._header_height()
        fitting: list[TableRow] = []
        for row in self._body():
            if row.height > room:
                return self._split_at(row, fitting, room)
            fitting.append(row)
            room -= row.height
        return [self]

    def _split_at(self, row: TableRow, fitting: list[TableRow], room: float) -> list["RunningTable"]:
        rest = RunningTable(self.header, self.rows)
        rest.start, rest.first = self.start + len(fitting), row
        if row.height > TALL and (parts := row.split(room)):
            fitting.append(parts[0])
            rest.first = parts[1]
        if not fitting:
            return []
        return [RunningTable(self.header, fitting), rest]

    def draw(self) -> None:
        self.canv.setStrokeColor(PALE)
        self.canv.setFillColor(PALE)
        self.canv.setLineWidth(0.5)
        self.canv.setLineCap(1)
        top = self.height
        if self.header:
            self.canv.rect(0, top - self.header.height, self.width, self.header.height, stroke=0, fill=1)
            top = self._draw_row(self.header, top)
        for row in self._body():
            top = self._draw_row(row, top)

    def _draw_row(self, row: TableRow, top: float) -> float:
        """Returns where the row ends."""
        left, bottom = 0.0, top - row.height
        for cell, width, height in zip(row.cells, row.widths, row.heights, strict=True):
            cell.drawOn(self.canv, left + LEFT, top - ABOVE - height)
            left += width
        self.canv.line(0, bottom, self.width, bottom)
        return bottom
