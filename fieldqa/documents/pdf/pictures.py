"""Drawings, photos, plans and QR codes as blocks of a PDF."""

from pathlib import Path as File

from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from fieldqa.documents import qr
from fieldqa.documents.pdf.paper import BOLD, FONT, Paper, paragraph, printable
from fieldqa.documents.shapes import Dot, Drawing, Label, Path, Shape
from fieldqa.records import photos
from fieldqa.records.store import Row

PHOTOS_ACROSS = 3


class Picture(Flowable):  # type: ignore[misc]
    """A drawing, over an image if one is given."""

    def __init__(self, drawing: Drawing, width: float, most_height: float = 10_000, image: File | None = None) -> None:
        super().__init__()
        self.drawing, self.image = drawing, image
        self.scale = min(width / drawing.width, most_height / drawing.height)
        self.width, self.height = drawing.width * self.scale, drawing.height * self.scale

    def draw(self) -> None:
        if self.image:
            self.canv.drawImage(str(self.image), 0, 0, self.width, self.height)
        self.canv.scale(self.scale, self.scale)
        for shape in self.drawing.shapes:
            _draw(self.canv, shape, self.drawing.height)


def _draw(canvas: Canvas, shape: Shape, height: float) -> None:
    if isinstance(shape, Dot):
        canvas.setFillColor(_color(shape.fill))
        canvas.circle(shape.at[0], height - shape.at[1], shape.radius, stroke=0, fill=1)
    elif isinstance(shape, Label):
        canvas.setFillColor(_color(shape.color))
        canvas.setFont(BOLD if shape.bold else FONT, shape.size * 0.9)
        write = {"start": canvas.drawString, "middle": canvas.drawCentredString, "end": canvas.drawRightString}[
            shape.anchor
        ]
        write(shape.at[0], height - shape.at[1], printable(shape.text))
    else:
        outline = canvas.beginPath()
        for index, (x, y) in enumerate(shape.points):
            (outline.lineTo if index else outline.moveTo)(x, height - y)
        canvas.setStrokeColor(_color(shape.stroke or "#fff"))
        canvas.setFillColor(_color(shape.fill or "#fff"))
        canvas.setLineWidth(shape.width)
        canvas.setDash([5, 4] if shape.dashed else [])
        canvas.drawPath(outline, stroke=bool(shape.stroke), fill=bool(shape.fill))


def _color(color: str) -> str:
    return "#ffffff" if color == "#fff" else color


class Code(Flowable):  # type: ignore[misc]
    def __init__(self, url: str, side: float) -> None:
        super().__init__()
        self.modules, self.width, self.height, self.hAlign = qr.modules(url), side, side, "CENTER"

    def draw(self) -> None:
        """One path for all modules, so that no hairline shows between them."""
        size, path = self.width / len(self.modules), self.canv.beginPath()
        for y, row in enumerate(reversed(self.modules)):
            for x in (x for x, dark in enumerate(row) if dark):
                path.rect(x * size, y * size, size, size)
        self.canv.setFillColor("#000000")
        self.canv.drawPath(path, stroke=0, fill=1, fillMode=1)


def gallery(paper: Paper, records: list[tuple[Row, str]]) -> None:
    """The photos of these records, each with its caption. One that has not arrived is said to be missing."""
    width, cells = paper.width / PHOTOS_ACROSS - 8, []
    for record, caption in records:
        for photo in photos.of_record(paper.store, record["id"]):
            words = f"{caption} · SHA-256 {photo['sha256'][:12]}"
            if photo["arrived_at"]:
                thumb = photos.path(paper.store, photo["sha256"], "thumb")
                cells.append(
                    [
                        Picture(Drawing(photo["width"], photo["height"], ""), width, width, thumb),
                        paragraph(words, "small"),
                    ]
                )
            else:
                fate = f"declared lost: {photo['lost_reason'][:300]}" if photo["lost_reason"] else "has not arrived"
                cells.append([paragraph(f"Photo {fate}", "head"), paragraph(words, "small")])
    paper.side_by_side(cells, PHOTOS_ACROSS)


def on_plan(paper: Paper, plan: Row, image: File, outlines: list[tuple[Row, str, str]], pins: list[Row]) -> None:
    """`outlines` gives each zone with its caption and colour."""
    height = 1000 * plan["height"] / plan["width"]
    shapes: list[Shape] = []
    for zone, caption, color in outlines:
        points = [(10 * x, height * y / 100) for x, y in zone["outline"]]
        x, y = ((min(axis) + max(axis)) / 2 for axis in zip(*points, strict=True))
        shapes += [
            Path([*points, points[0]], color, 3),
            Label((x, y - 2), zone["name"], 16, color=color, bold=True),
            Label((x, y + 15), caption, 14, color=color),
        ]
    for finding in pins:
        x, y = 10 * finding["pin"]["x"], height * finding["pin"]["y"] / 100
        shapes += [Dot((x, y), 13, "#b3191f"), Label((x, y + 5), str(finding["number"]), 15, color="#fff", bold=True)]
    paper.blocks.append(Picture(Drawing(1000, height, "", shapes), paper.width, paper.height * 0.7, image))
