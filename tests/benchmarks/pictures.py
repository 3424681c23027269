"""The costliest pictures and plans. They take minutes to make, so they are kept in the temporary folder."""

import io
import os
import tempfile
import zlib
from functools import partial
from pathlib import Path

import pillow_heif
from PIL import ExifTags, Image

from fieldqa.records.storage import files
from tests.benchmarks import data
from tests.pictures import encoded, one_colour_webp, pdf

KEPT = Path(tempfile.gettempdir()) / "fieldqa-benchmark-pictures"
# A Galaxy S24's largest; the most that is decoded whatever its kind; the most that is taken; and one line more.
MP_200, MP_50, MP_250, TOO_MANY = (16320, 12240), (8160, 6120), (16000, 15625), (16000, 15626)
MP_12 = (4000, 3000)
HEIC = {"quality": 30, "tile_size": 512, "enc_params": {"preset": "ultrafast"}}


def ramp(size, form, mode="RGB", **options):
    return encoded(Image.linear_gradient("L").convert(mode).resize(size, Image.Resampling.NEAREST), form, **options)


def camera_heic(size):
    """Taken upright, so that the decoder must turn it."""
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    return encoded(Image.open(io.BytesIO(data.photo(*size))), "HEIF", exif=exif.tobytes(), **HEIC | {"quality": 40})


def deep_heic(size):
    line, out = os.urandom(6) * size[0], io.BytesIO()
    pillow_heif.from_bytes("RGB;16", size, line * size[1]).save(out, **HEIC)
    assert pillow_heif.open_heif(out).info["bit_depth"] == 10
    return out.getvalue()


def endless_scans():
    """A progressive JPEG that repeats its last scan, each time over the whole picture."""
    content = encoded(Image.new("L", MP_50), "JPEG", progressive=True)
    last = content[content.rindex(b"\xff\xda") : -2]
    return content[:-2] + last * 100_000 + content[-2:]


def drawing(strokes):
    return pdf(zlib.compress(b"0 0 m 600 800 l S 600 0 m 0 800 l S\n" * (strokes // 2)))


PHOTOS = {
    "12 MP HEIC": partial(camera_heic, MP_12),
    "200 MP JPEG": partial(data.photo, *MP_200),
    "200 MP HEIC": partial(camera_heic, MP_200),
    "250 MP JPEG": partial(ramp, MP_250, "JPEG"),
    "250 MP HEIC": partial(ramp, MP_250, "HEIF", **HEIC),
    "50 MP progressive JPEG": partial(ramp, MP_50, "JPEG", progressive=True, subsampling=0),
    "50 MP PNG": partial(ramp, MP_50, "PNG", "RGBA", compress_level=1),
    "50 MP WebP": partial(ramp, MP_50, "WEBP", lossless=True, method=1, quality=0),
    "50 MP 10-bit HEIC": partial(deep_heic, MP_50),
    "50 MP JPEG of 100,000 scans": endless_scans,
    "200 MP progressive JPEG": partial(ramp, MP_200, "JPEG", progressive=True),
    "200 MP PNG": partial(ramp, MP_200, "PNG", compress_level=1),
    "200 MP 10-bit HEIC": partial(deep_heic, MP_200),
    "250 MP WebP": partial(one_colour_webp, *MP_250),
    "past 250 MP": partial(ramp, TOO_MANY, "JPEG", "L"),
}
PLANS = {
    "PDF of 1,000 strokes": partial(drawing, 1000),
    "PDF of 20,000,000 strokes": partial(drawing, 20_000_000),
    "PDF of 100 MB": lambda: drawing(2).ljust(100 * 2**20),
}


def kept(name):
    path = KEPT / name
    if not path.exists():
        files.write(path, (PHOTOS | PLANS)[name]())
    return path.read_bytes()
