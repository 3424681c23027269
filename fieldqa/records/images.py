"""Reading an uploaded image and making its previews: upright, small, and without its metadata."""

import io
import threading
from dataclasses import dataclass

import pillow_heif
from PIL import Image, ImageOps

from fieldqa.engine.fields import Invalid
from fieldqa.engine.text import say
from fieldqa.records.errors import TooLarge

MOST_BYTES = 40 * 1024 * 1024
MOST_PIXELS = 250_000_000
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
# Decoding is what takes memory, so uploads take turns.
_decoding = threading.Semaphore(2)


@dataclass(frozen=True)
class Picture:
    media_type: str
    width: int
    height: int
    previews: dict[str, bytes]


def read(content: bytes, sizes: dict[str, int] = SIZES, *, field: str = "photo") -> Picture:
    """`sizes` gives each preview's long side, largest first."""
    try:
        with _decoding, Image.open(io.BytesIO(content), formats=("JPEG", "PNG", "WEBP", "HEIF")) as image:
            if image.width * image.height > MOST_PIXELS:
                raise TooLarge(say("A photo may have at most 250 megapixels."))
            media_type, (width, height) = MEDIA_TYPES[image.format or ""], image.size
            small = _reduced(image, max(sizes.values()))
    except (TooLarge, MemoryError):
        raise
    except Exception:  # Decoders raise many kinds of error for a damaged file.
        raise Invalid({field: say("This file is damaged, or is not a JPEG, PNG, WebP or HEIC photo.")}) from None
    if (small.width > small.height) != (width > height):
        width, height = height, width
    return Picture(media_type, width, height, {name: jpeg(small, side) for name, side in sizes.items()})


def _reduced(image: Image.Image, side: int) -> Image.Image:
    scale = min(1, side / max(image.size))
    # With the photo's own aspect ratio, a JPEG is decoded at a fraction of its size.
    image.draft("RGB", (max(1, int(image.width * scale)), max(1, int(image.height * scale))))
    image.load()  # Unlike verify(), this notices a truncated file.
    if image.mode.startswith("I"):
        image = image.convert("I").point(lambda level: level / 256).convert("L")
    elif image.mode in ("P", "1"):
        image = image.convert("RGBA")
    image.thumbnail((side, side), Image.Resampling.HAMMING)
    ImageOps.exif_transpose(image, in_place=True)
    # Only the pixels are copied, so no location, comment or other metadata comes along.
    plain = Image.new("RGB", image.size, "white")
    plain.paste(
        image.convert("RGB"), mask=image.convert("RGBA").getchannel("A") if image.has_transparency_data else None
    )
    return plain


def jpeg(image: Image.Image, side: int) -> bytes:
    """Shrinks `image` in place."""
    image.thumbnail((side, side), Image.Resampling.HAMMING)
    out = io.BytesIO()
    image.save(out, "JPEG", quality=82)
    return out.getvalue()
