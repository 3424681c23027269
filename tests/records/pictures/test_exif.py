"""A picture whose pixels are sound is taken, whatever is wrong with its EXIF."""

import io
import struct

import pytest
from PIL import Image, PngImagePlugin

from fieldqa.engine.input.fields import Invalid
from fieldqa.records.pictures import images
from tests.site import picture, sha

TEXT, SHORT = 2, 3
ORIENTATION, X_RESOLUTION, RESOLUTION_UNIT = 0x112, 0x11A, 0x128


def exif(*entries):
    """Each entry is a tag, a type, a count and a value of up to four bytes."""
    packed = b"".join(struct.pack("<HHI4s", *entry) for entry in entries)
    return b"Exif\0\0II*\0" + struct.pack("<IH", 8, len(entries)) + packed + bytes(4)


UNREADABLE = {
    "no TIFF header": b"Exif\0\0not a TIFF header",
    "cut short": b"Exif\0\0II*\0",
    "orientation as text": exif((ORIENTATION, TEXT, 3, b"up")),
    "resolution as text": exif((X_RESOLUTION, TEXT, 2, b"7"), (RESOLUTION_UNIT, SHORT, 1, b"\2")),
}


@pytest.mark.parametrize("fault", UNREADABLE)
@pytest.mark.parametrize(
    ("form", "options"),
    [("JPEG", {}), ("JPEG", {"dpi": (72, 72)}), ("PNG", {}), ("WEBP", {})],
    ids=["JPEG", "JPEG with a resolution", "PNG", "WebP"],
)
def test_it_is_shown_as_it_is_stored(form, options, fault):
    found = images.read(picture(form, (64, 48), "red", exif=UNREADABLE[fault], **options))
    preview = Image.open(io.BytesIO(found.previews["preview"]))
    assert (found.width, found.height) == preview.size == (64, 48)
    assert preview.getpixel((10, 10)) == pytest.approx((255, 0, 0), abs=4)


def test_a_png_with_unreadable_exif_in_a_text_chunk_is_taken_and_kept_as_it_came(site):
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Raw profile type exif", "\nexif\n4\nnot hexadecimal")
    content = picture("PNG", pnginfo=chunks)
    record = site.inspect(site.zone(), photos=[sha(content)])
    path = f"/inspections/{record['id']}/photos/{sha(content)}"
    assert site.inspector("PUT", path, data=content, expect=201)["has_preview"]
    assert site.viewer("GET", path) == content


@pytest.mark.parametrize("fault", UNREADABLE)
def test_damaged_pixels_are_still_refused(fault):
    with pytest.raises(Invalid, match="damaged"):
        images.read(picture(size=(800, 600), exif=UNREADABLE[fault])[:2000])
