import io
import struct
import zlib

import pytest
from PIL import ExifTags, Image, ImageChops

from fieldqa.records.pictures import images
from tests.pictures import encoded
from tests.site import picture, sha


def photographed(form):
    """Stored lying on its side with a location. Upright, it is 60 wide and 120 high with red at the top."""
    image = Image.new("RGB", (120, 60), "blue")
    image.paste("red", (0, 0, 60, 60))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    exif.get_ifd(ExifTags.IFD.GPSInfo)[ExifTags.GPS.GPSLatitude] = (41.0, 52.0, 0.0)
    options = {"save_all": True, "append_images": [image.copy()]} if form == "MPO" else {}
    return encoded(image, form, exif=exif.tobytes(), comment=b"41 N", xmp=b"<x>41 N</x>", **options)


def named(site, content):
    return f"/inspections/{site.inspect(site.zone(), photos=[sha(content)])['id']}/photos/{sha(content)}"


@pytest.mark.parametrize("form", ["JPEG", "MPO", "PNG", "WEBP", "HEIF"])
def test_originals_are_kept_and_previews_are_upright_without_location(site, form):
    content = photographed(form)
    assert Image.open(io.BytesIO(content)).format == form
    assert Image.open(io.BytesIO(content)).getexif().get_ifd(ExifTags.IFD.GPSInfo)
    path = named(site, content)
    site.viewer.refused("GET", path, status=404)
    stored = site.inspector("PUT", path, data=content, expect=201)
    assert (stored["width"], stored["height"]) == (60, 120)
    site.inspector("PUT", path, data=content, expect=200)
    assert site.viewer("GET", path) == content
    for size in ("preview", "thumb"):
        small = site.viewer("GET", f"{path}?size={size}")
        preview = Image.open(io.BytesIO(small))
        assert preview.size == (60, 120)
        assert preview.getpixel((30, 20))[0] > 200 > preview.getpixel((30, 100))[0]
        assert not preview.getexif()
        assert b"41 N" not in small


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "RGBA", "I;16"])
def test_every_kind_of_png(site, mode):
    content = encoded(Image.new(mode, (2000, 30)))
    assert site.inspector("PUT", named(site, content), data=content)["width"] == 2000


def enormous_png():
    content = picture("PNG")
    header = b"IHDR" + struct.pack(">II", 16_000, 16_000) + content[24:29]
    return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (picture(size=(800, 600))[:2000], 422, "damaged"),
        (b"<svg onload='alert(1)'/>", 422, "damaged"),
        (picture("GIF"), 422, "not a JPEG"),
        (enormous_png(), 413, "250 megapixels"),
        (picture() + bytes(40 * 2**20), 413, "40 MB"),
    ],
    ids=["truncated", "svg", "gif", "pixels", "bytes"],
)
def test_a_refused_photo_leaves_its_record(site, content, status, words):
    path = named(site, content)
    assert words in site.inspector.refused("PUT", path, data=content, status=status)["message"]
    record = site.viewer("GET", path.partition("/photos")[0])
    assert (len(record["readings"]), record["missing_photos"]) == (1, [sha(content)])


def test_bytes_must_match_their_name_and_their_record(site):
    content, other = picture(), picture(color="red")
    path = named(site, content)
    assert "SHA-256" in site.inspector.refused("PUT", path, data=other)["message"]
    assert (
        "does not name" in site.inspector.refused("PUT", path.replace(sha(content), sha(other)), data=other)["message"]
    )
    site.inspector("PUT", path, data=content)
    # Knowing a hash does not fetch another record's photo.
    site.inspector.refused("GET", named(site, content), status=404)
    site.inspector("POST", path.rpartition("/")[0], data=other, expect=201)
    assert site.viewer("GET", path.replace(sha(content), sha(other))) == other


@pytest.mark.parametrize("size", [(3301, 2203), (1025, 4999), (1599, 1025), (400_000, 3)])
def test_a_preview_made_in_tiles_is_the_whole_picture(size):
    ramp = Image.linear_gradient("L")
    bands = (ramp, ramp.transpose(Image.Transpose.ROTATE_90), Image.new("L", ramp.size, 200))
    image = Image.merge("RGB", bands).resize(size, Image.Resampling.BILINEAR)
    preview = Image.open(io.BytesIO(images.read(encoded(image, compress_level=1)).previews["preview"]))
    assert max(preview.size) == min(1600, max(size))
    difference = ImageChops.difference(preview, image.resize(preview.size, Image.Resampling.BOX))
    # JPEG's own loss on a smooth ramp is a few levels. A seam or a missing tile is 200.
    assert max(most for _, most in difference.getextrema()) < 10


@pytest.mark.parametrize(
    ("mode", "color", "options", "grey"),
    [
        ("RGBA", (0, 0, 0, 0), {}, 255),
        ("LA", (0, 128), {}, 127),
        ("P", 0, {"transparency": 0}, 255),
        ("RGB", (9, 9, 9), {"transparency": (9, 9, 9)}, 255),
        ("I;16", 0x4000, {}, 0x40),
        ("1", 0, {}, 0),
    ],
)
def test_a_preview_keeps_its_shade_and_is_white_where_the_photo_is_clear(mode, color, options, grey):
    previews = images.read(encoded(Image.new(mode, (3300, 30), color), **options)).previews
    assert Image.open(io.BytesIO(previews["preview"])).convert("L").getextrema() == (grey, grey)
