"""QR placards that can be read without a phone: one zone a page, or six labels."""

from typing import Any

from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import KeepInFrame, Spacer, Table

from fieldqa.documents import descriptions, drawings, qr, sheet_plan
from fieldqa.documents.languages import in_every_language
from fieldqa.documents.pdf import lengths
from fieldqa.documents.pdf.paper import STYLES, Paper, paragraph
from fieldqa.documents.pdf.pictures import Code, Picture
from fieldqa.documents.shapes import STEEL
from fieldqa.engine import design_of
from fieldqa.engine.catalogue import selection
from fieldqa.engine.design.model import DeckDesign
from fieldqa.engine.input import units
from fieldqa.engine.text import say
from fieldqa.records.designs import as_built, revisions
from fieldqa.records.storage.rows import Row, Zone

ACROSS, DOWN = 2, 3
LEADING = 1.25
# In printed characters.
SUPPORT_NAME = 100
NOTES = 240
SIDELAPS, EDGE, PERIMETER, STANDOFF = say("Sidelaps"), say("Edge"), say("Perimeter"), say("Stand-off")


def _with_short_names(design: Row) -> Row:
    """So that the fasteners beside the names stay large enough to read."""
    if "supports" not in design:
        return design
    supports = [each | {"name": lengths.shortened(each.get("name") or "", SUPPORT_NAME)} for each in design["supports"]]
    return design | {"supports": supports}


def _placard(
    paper: Paper, zone: Zone, url: str, *, scale: float, code_side: float, width: float, text_width: float
) -> list[Any]:
    def line(words: str, size: float, style: str = "body") -> Any:
        points = size * scale
        return paragraph(
            words,
            ParagraphStyle(
                "", STYLES[style], fontSize=points, leading=points * LEADING, alignment=1, spaceAfter=points / 4
            ),
        )

    def within(most_lines: int, words: str, size: float) -> Any:
        """Long names get smaller type. Otherwise the whole placard would shrink, until its code could not be read."""
        room = most_lines * size * scale * LEADING
        while line(words, size, "strong").wrap(text_width, room)[1] > room + 1:
            size *= 0.9
        return line(words, size, "strong")

    revision = as_built.for_the_crew(paper.store, zone, revisions.current(paper.store, zone))
    design, lines = design_of(revision), descriptions.fastening(_with_short_names(revision["design"]), paper.system)
    windows = {
        each.frame_fastener: window for each in design.supports if (window := selection.window_mm(each.frame_fastener))
    }
    blocks = [
        within(3, zone["name"], 30),
        line(f"Revision {revision['number']} · {paper.when(revision['at'])[:10]}", 15),
    ]
    blocks += [line("Approved as an OVERRIDE", 14, "alert")] if revision["override"] else []
    blocks += [
        Code(url, code_side),
        line(in_every_language(say("Scan for the current revision"), " · "), 12, "strong"),
    ]
    if qr.is_local(url):
        blocks.append(line("This code points at localhost, which a phone cannot reach.", 12, "alert"))
    if drawing := drawings.layout(design, paper.system):
        picture = Picture(drawing, width)
        picture.hAlign = "CENTER"
        blocks += [Spacer(0, 6 * scale), picture]
    if isinstance(design, DeckDesign) and design.end_pattern:
        both = sheet_plan.drawing(design, "", EDGE, SIDELAPS)
        blocks.append(Picture(both, width * 0.7))
        blocks[-1].hAlign = "CENTER"
    blocks += [line(lines["layout"], 14), within(12, lines["supports"], 14)]
    if lines["sidelaps"]:
        blocks.append(line(f"{_label(SIDELAPS)}: {lines['sidelaps']}", 14, "strong"))
    if isinstance(design, DeckDesign):
        gap = units.show(design.edge_gap_in, "in", paper.system)
        blocks.append(line(f"{_label(EDGE)}: {gap}, {design.edge_fasteners_to_install} per span", 14, "strong"))
    if design.notes:
        blocks.append(within(3, lengths.shortened(" ".join(design.notes.split()), NOTES), 12))
    if perimeter := revision["result"]["perimeter_pattern"]:
        blocks.append(line(f"{_label(PERIMETER)}: {perimeter}", 14, "alert"))
    if revision["result"]["basis"] == "engineer":
        blocks.append(line("Values supplied by the engineer", 12))
    for name, (low, high) in windows.items():
        blocks.append(line(f"{_label(STANDOFF)}, {name}: {float(low):g} to {float(high):g} mm", 14))
    return blocks


def _label(words: str) -> str:
    return in_every_language(words, " / ").capitalize()


def placards(paper: Paper, zones: list[Zone], base_url: str, *, labels: bool = False) -> None:
    urls = {zone["id"]: f"{base_url}/q/{zone['qr_token']}" for zone in zones}
    if not labels:
        for zone in zones:
            paper.new_page()
            content = _placard(
                paper, zone, urls[zone["id"]], scale=1, code_side=280, width=paper.width * 0.8, text_width=paper.width
            )
            paper.blocks.append(KeepInFrame(paper.width, paper.height, content))
        return
    width, height = paper.width / ACROSS, paper.height / DOWN - 1
    cells = [
        KeepInFrame(
            width - 12,
            height - 8,
            _placard(paper, zone, urls[zone["id"]], scale=0.45, code_side=108, width=130, text_width=width - 12),
        )
        for zone in zones
    ]
    for start in range(0, len(cells), ACROSS):
        row = [*cells[start : start + ACROSS], ""][:ACROSS]
        paper.blocks.append(
            Table(
                [row],
                [width] * ACROSS,
                [height],
                style=[("GRID", (0, 0), (-1, -1), 0.4, STEEL), ("VALIGN", (0, 0), (-1, -1), "MIDDLE")],
            )
        )
