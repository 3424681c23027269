"""Drawings, photos, plans and QR codes as blocks of a PDF."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path as File
from typing import cast

from PIL import Image
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from fieldqa.documents import qr
from fieldqa.documents.pdf import lengths, lettering
from fieldqa.documents.pdf.paper import BOLD, FONT, Paper, paragraph, printable
from fieldqa.documents.shapes import BAD, MUTED, Dot, Drawing, Label, Path, Shape
from fieldqa.records.findings import findings
from fieldqa.records.pictures import photos
from fieldqa.records.project import pins as places
from fieldqa.records.storage.rows import Finding, Photo, Plan, Record, Zone

PHOTOS_ACROSS = 3
LABEL_SCALE = 0.9
RING = "#ff2d2d"
# In printed characters.
NAME_ON_PLAN = 100
# In pixels. No preview is this large, so a file that claims to be is damaged.
LONGEST_SIDE = 10_000
# A plan's long side over its short side. Past this it prints as little more than a line.
NARROWEST_PLAN = 30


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
        canvas.setFont(BOLD if shape.bold else FONT, shape.size * LABEL_SCALE)
        write = {"start": canvas.drawString, "middle": canvas.drawCentredString, "end": canvas.drawRightString}[
            shape.anchor
        ]
        words = printable(shape.text)
        write(shape.at[0], height - shape.at[1], words)
        lettering.note_codes(canvas, words)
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


def is_whole(file: File) -> bool:
    """ReportLab copies a JPEG into the PDF unread, so it would not notice one that is cut short."""
    try:
        with Image.open(file, formats=["JPEG"]) as image:
            if max(image.size) > LONGEST_SIDE:
                return False
            image.draft("L", (1, 1))
            image.load()
    except (OSError, ValueError, Image.DecompressionBombError):
        return False
    return True


def _ring(ring: Mapping[str, float], width: int, height: int) -> Path:
    x, y, radius = width * ring["x"] / 100, height * ring["y"] / 100, width * 0.09
    angles = (math.tau * step / 36 for step in range(37))
    return Path([(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles], RING, width / 70)


def _preview(paper: Paper, photo: Photo, width: float, rings: list[Mapping[str, float]]) -> Flowable:
    pixels_across, pixels_down = photo["width"], photo["height"]
    if not photo["preview_hash"] or pixels_across is None or pixels_down is None:
        return paragraph("Photo is on record, but is too large to have a preview", "head")
    thumb = photos.path(paper.store, photo["sha256"], "thumb")
    if not is_whole(thumb):
        return paragraph("Photo is on record, but its preview file is missing or damaged", "head")
    marks: list[Shape] = [_ring(ring, pixels_across, pixels_down) for ring in rings]
    return Picture(Drawing(pixels_across, pixels_down, "", marks), width, width, thumb)


def gallery(paper: Paper, records: Iterable[tuple[Record, str]]) -> None:
    """The photos of these records, each with its caption. In place of one that cannot be shown stands the reason.

    Of a finding they are its own, and not all of its inspection's.
    """
    width, cells = paper.width / PHOTOS_ACROSS - 8, []
    repeats = lengths.Repeats()
    for record, caption in records:
        if "inspection_id" in record:
            shown_here, readings = findings.photos_of(paper.store, cast(Finding, record)), [record["reading"] or {}]
        else:
            shown_here, readings = photos.of_record(paper.store, record["id"]), record.get("readings", [])
        ringed = [reading for reading in readings if "ring" in reading]
        for photo in shown_here:
            name = f"SHA-256 {photo['sha256'][:12]}"
            if photo["arrived_at"]:
                rings = [reading["ring"] for reading in ringed if reading["photos"][0] == photo["sha256"]]
                shown = _preview(paper, photo, width, rings)
            elif photo["lost_reason"]:
                shown = paragraph(f"Photo declared lost: {repeats.once(photo['lost_reason'], name)}", "head")
            else:
                shown = paragraph("Photo has not arrived", "head")
            cells.append([shown, paragraph(f"{caption} · {name}", "small")])
    paper.side_by_side(cells, PHOTOS_ACROSS)


def _name_on_plan(name: str, x: float, y: float, color: str) -> Label:
    """Moved in from the plan's edge as far as it takes to show it whole."""
    name, size = lengths.shortened(name, NAME_ON_PLAN), 16.0
    width = stringWidth(printable(name), BOLD, size * LABEL_SCALE)
    if width > 1000:
        size, width = size * 1000 / width, 1000
    x = min(max(x, width / 2), 1000 - width / 2)
    return Label((x, y), name, size, color=color, bold=True)


def plan_height(paper: Paper, plan: Plan) -> float:
    return float(min(paper.width * plan["height"] / plan["width"], paper.height * 0.7))


def on_plan(paper: Paper, plan: Plan, image: File, outlines: list[tuple[Zone, str, str]], pins: list[Finding]) -> None:
    """`outlines` gives each zone with its caption and colour."""
    height = 1000 * plan["height"] / plan["width"]
    shapes: list[Shape] = []
    for zone, caption, color in outlines:
        if zone["outline"] is None:
            continue
        for corners in places.outlines(zone):
            points = [(10 * x, height * y / 100) for x, y in corners]
            shapes.append(Path([*points, points[0]], color, 3))
        across, down = places.place_for_the_name(zone)
        x, y = 10 * across, height * down / 100
        shapes += [_name_on_plan(zone["name"], x, y - 2, color), Label((x, y + 15), caption, 14, color=color)]
    for finding in pins:
        pin = finding["pin"]
        if pin is None:
            continue
        x, y = 10 * pin["x"], height * pin["y"] / 100
        dot = Dot((x, y), 13, BAD if findings.is_unsettled(finding) else MUTED)
        shapes += [dot, Label((x, y + 5), str(finding["number"]), 15, color="#fff", bold=True)]
    if not 1 / NARROWEST_PLAN <= height / 1000 <= NARROWEST_PLAN:
        paper.text("The plan is too narrow to show outlines and pins.", "strong")
        shapes = []
    drawing = Drawing(1000, height, "", shapes)
    if is_whole(image):
        paper.blocks.append(Picture(drawing, paper.width, paper.height * 0.7, image))
        return
    paper.text("The plan's image file is missing or damaged. Any outlines and pins are drawn without it.", "strong")
    paper.blocks.append(Picture(drawing, paper.width, paper.height * 0.7))
