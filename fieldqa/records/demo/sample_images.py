"""Drawn stand-ins for the demo's photo and roof plan."""

import io

from PIL import Image, ImageDraw

# Left, top, right and bottom, in percent of the plan.
ZONES = {
    "North perimeter": (28, 12, 72, 25),
    "NW corner": (10, 12, 28, 25),
    "NE corner": (72, 12, 90, 25),
    "West field": (10, 25, 50, 64),
    "East field": (50, 25, 90, 64),
    "South perimeter": (10, 64, 90, 77),
    "Dock canopy": (30, 77, 70, 88),
    "Annex roof": (70, 77, 90, 88),
}


def _saved(image: Image.Image, form: str) -> bytes:
    out = io.BytesIO()
    image.save(out, form)
    return out.getvalue()


def fastener() -> bytes:
    image = Image.new("RGB", (1200, 900), "#aab3bb")
    draw = ImageDraw.Draw(image)
    for x in range(-100, 1200, 460):
        draw.rectangle((x, 0, x + 250, 900), fill="#ccd3d9")
        draw.rectangle((x + 250, 0, x + 285, 900), fill="#818c96")
    for radius, color in ((70, "#6d7780"), (60, "#b3191f"), (44, "#dde2e6"), (24, "#9099a1")):
        draw.ellipse((732 - radius, 450 - radius, 732 + radius, 450 + radius), fill=color)
    draw.text((330, 760), "SAMPLE PICTURE", fill="#14202e", font_size=64)
    return _saved(image, "JPEG")


def plan() -> bytes:
    image = Image.new("RGB", (2000, 1400), "white")
    draw = ImageDraw.Draw(image)
    for x in range(200, 1801, 40):
        draw.line((x, 168, x, 1078), fill="#c9d0d8", width=2)
    columns = [(x, 90, x, 1078, str(number)) for number, x in enumerate(range(200, 1801, 200), 1)]
    rows = [(110, y, 1800, y, letter) for letter, y in zip("ABCDEF", range(168, 1079, 182), strict=True)]
    for x, y, to_x, to_y, name in columns + rows:
        draw.line((x, y, to_x, to_y), fill="#4b5868", width=3)
        draw.ellipse((x - 32, y - 32, x + 32, y + 32), fill="white", outline="#14202e", width=3)
        draw.text((x, y), name, fill="#14202e", font_size=36, anchor="mm")
    draw.rectangle((600, 1078, 1400, 1232), outline="#4b5868", width=3)
    draw.rectangle((1400, 1078, 1800, 1232), outline="#4b5868", width=3)
    draw.text((200, 1290), "S-201  ROOF FRAMING PLAN  (SAMPLE)", fill="#14202e", font_size=44)
    return _saved(image, "PNG")
