"""Reading an uploaded image and making its previews: upright, small, and without its metadata."""

import io
import math
import threading
from contextlib import closing
from dataclasses import dataclass
from itertools import product

import pillow_heif
from PIL import ExifTags, Image, ImageOps

from fieldqa.engine.fields import Invalid
from fieldqa.engine.text import say
from fieldqa.records.errors import TooLarge

MOST_BYTES = 40 * 1024 * 1024
MOST_PIXELS = 250_000_000
LARGE_PIXELS = 25_000_000
TILE = 1024
ORIENTATION, ON_ITS_SIDE = ExifTags.Base.Orientation, (5, 6, 7, 8)
SIZES = {"preview": 1600, "thumb": 480, "icon": 144}
MEDIA_TYPES = {
    "JPEG": "image/jpeg",
    "MPO": "image/jpeg",
    "PNG": "image/png",
    "WEBP": "image/webp",
    "HEIF": "image/heic",
}
EXTENSIONS = {"image/jpeg": "jpg", "image/png": "png", "image/webp": "webp", "image/heic": "heic"}

pillow_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
# Pillow's own limit refuses a 200 MP phone photo. MOST_PIXELS is checked before anything is decoded.
Image.MAX_IMAGE_PIXELS = None
# Decoding is what takes memory, so uploads take turns: two ordinary photos at a time, and one large one.
_decoding, _decoding_large = threading.Semaphore(2), threading.Semaphore(1)


@dataclass(frozen=True)
class Picture:
    media_type: str
    width: int
    height: int
    previews: dict[str, bytes]


def read(content: bytes, sizes: dict[str, int] = SIZES, *, field: str = "photo") -> Picture:
    """`sizes` gives each preview's long side, largest first."""
    try:
        with Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP", "HEIF")) as image:
            media_type, (width, height) = MEDIA_TYPES[image.format or ""], image.size
            if width * height > MOST_PIXELS:
                raise TooLarge(say("A photo may have at most 250 megapixels."))
            with _decoding_large if width * height > LARGE_PIXELS else _decoding, closing(image):
                small = _reduced(image, max(sizes.values()))
                orientation = small.getexif()[ORIENTATION] = image.getexif().get(ORIENTATION, 1)
        ImageOps.exif_transpose(small, in_place=True)
    except (TooLarge, MemoryError):
        raise
    except Exception:  # Decoders raise many kinds of error for a damaged file.
        raise Invalid({field: say("This file is damaged, or is not a JPEG, PNG, WebP or HEIC photo.")}) from None
    if orientation in ON_ITS_SIDE:
        width, height = height, width
    return Picture(media_type, width, height, {name: jpeg(small, side) for name, side in sizes.items()})


def _reduced(image: Image.Image, side: int) -> Image.Image:
    """Between one and two times `side`, or as it is if smaller. It is made in tiles, as a whole copy may take 1 GB."""
    scale = min(1, side / max(image.size))
    # With the photo's own aspect ratio, a JPEG is decoded at a fraction of its size.
    image.draft("RGB", (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
    image.load()  # Unlike verify(), this notices a truncated file.
    factor = max(1, max(image.size) // side)
    step = factor * math.ceil(TILE / factor)
    # Only the pixels are copied, so no location, comment or other metadata comes along.
    small = Image.new("RGB", (math.ceil(image.width / factor), math.ceil(image.height / factor)))
    for top, left in product(range(0, image.height, step), range(0, image.width, step)):
        tile = image.crop((left, top, min(left + step, image.width), min(top + step, image.height)))
        small.paste(_on_white(tile).reduce(factor), (left // factor, top // factor))
    return small


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda level: level / 256).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    return image.convert("RGB")


def jpeg(image: Image.Image, side: int) -> bytes:
    """Shrinks `image` in place."""
    image.thumbnail((side, side), Image.Resampling.HAMMING)
    out = io.BytesIO()
    image.save(out, "JPEG", quality=82)
    return out.getvalue()
