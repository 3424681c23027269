"""Draws an upload small, in a process of its own whose memory is capped. `images.py` starts it.

A line of JSON and then the file come on standard input.
Each answer is a line of JSON, and the previews follow the one that gives their lengths.
After an ordinary photo it says so and waits for the next. After anything else it ends, and so frees all its memory.
Nothing else of FieldQA is imported here, so that it starts quickly.
"""

import io
import json
import math
import os
import re
import signal
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

import pillow_heif
from PIL import ExifTags, Image, ImageCms, ImageFilter, ImageOps, UnidentifiedImageError

# Enough for a phone's 200 MP HEIC, and it leaves the server the rest of 2 GB.
MOST_MEMORY = 1300 * 1000 * 1000
MOST_PIXELS = 250_000_000
# Above this, only the kinds of file that phones make are worth decoding.
CHEAP_PIXELS = 50_000_000
TILE = 1024
ORIENTATION, ON_ITS_SIDE = ExifTags.Base.Orientation, (5, 6, 7, 8)
FORMATS = ("JPEG", "PNG", "WEBP", "HEIF")
# A JPEG's APP1 marker and its length, followed by the label that makes the segment EXIF.
EXIF_LABEL = re.compile(rb"(\xff\xe1..)Exif", re.DOTALL)
MEDIA_TYPES = {
    "JPEG": "image/jpeg",
    "MPO": "image/jpeg",
    "PNG": "image/png",
    "WEBP": "image/webp",
    "HEIF": "image/heic",
}
# By their code in ITU-T H.273, the primaries that a HEIC may name in place of a profile, as matrices to linear sRGB.
TO_SRGB = {
    9: (1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187),  # ITU-R BT.2020
    12: (1.2249, -0.2249, 0.0, -0.0421, 1.0421, 0.0, -0.0196, -0.0786, 1.0983),  # Display P3
}

pillow_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False)
# Pillow's own limit refuses a 200 MP phone photo. MOST_PIXELS is checked before anything is decoded.
Image.MAX_IMAGE_PIXELS = None
Box = tuple[int, int, int, int]


class Header(NamedTuple):
    media_type: str
    width: int
    height: int
    # A JPEG that is not progressive, or a HEIC of 8 bits.
    from_a_phone: bool


def header(content: bytes) -> Header:
    """Return the picture's type and size without decoding its pixels."""
    if content[:4] == b"RIFF" and content[8:12] == b"WEBP":
        width, height = _webp_size(content)
        if width * height > CHEAP_PIXELS:
            return Header("image/webp", width, height, from_a_phone=False)
    image = _open(content)
    media_type = MEDIA_TYPES[image.format or ""]
    baseline = media_type == "image/jpeg" and not image.info.get("progressive")
    shallow = media_type == "image/heic" and image.info["bit_depth"] == 8
    width, height = image.size
    # Asking a PNG for its metadata decodes it.
    if media_type != "image/png" and _orientation(image) in ON_ITS_SIDE:
        width, height = height, width
    return Header(media_type, width, height, baseline or shallow)


def _open(content: bytes) -> Image.Image:
    try:
        return Image.open(io.BytesIO(content), formats=FORMATS)
    except UnidentifiedImageError:
        # Pillow looks for the resolution in a JPEG's EXIF, and some faults there make it give up on the whole file.
        without_exif = EXIF_LABEL.sub(rb"\1Skip", content)
        return Image.open(io.BytesIO(without_exif), formats=("JPEG",))


def _orientation(image: Image.Image) -> int:
    """Return the EXIF orientation. A picture whose EXIF cannot be read is shown as it is stored, which is 1."""
    try:
        orientation = image.getexif().get(ORIENTATION)
    except Exception:  # Pillow raises many kinds of error for damaged EXIF.
        return 1
    if isinstance(orientation, int) and 1 <= orientation <= 8:
        return orientation
    return 1


def _webp_size(content: bytes) -> tuple[int, int]:
    """Read the size from the first chunk (RFC 9649), because Pillow allocates two canvases just to open the file."""

    def number(start: int, length: int) -> int:
        return int.from_bytes(content[start : start + length], "little")

    if content[12:16] == b"VP8X":
        return number(24, 3) + 1, number(27, 3) + 1
    if content[12:16] == b"VP8L":
        return (number(21, 4) & 0x3FFF) + 1, (number(21, 4) >> 14 & 0x3FFF) + 1
    return number(26, 2) & 0x3FFF, number(28, 2) & 0x3FFF


def upright(content: bytes, side: int) -> tuple[Image.Image, tuple[int, int]]:
    """Return the picture upright, in sRGB and less than twice `side` long, together with its full size."""
    image = _open(content)
    width, height = image.size
    if image.format == "HEIF":
        small = _reduced_heic(content, side)
    else:
        scale = min(1, side / max(image.size))
        # With the photo's own aspect ratio, a JPEG is decoded at a fraction of its size.
        image.draft("RGB", (max(1, int(width * scale)), max(1, int(height * scale))))
        image.load()  # Unlike verify(), this notices a truncated file.
        small = _reduced(image.size, image.crop, side)
    small = _in_srgb(small, image.info)
    orientation = _orientation(image)
    small.getexif()[ORIENTATION] = orientation
    ImageOps.exif_transpose(small, in_place=True)
    if orientation in ON_ITS_SIDE:
        width, height = height, width
    return small, (width, height)


def _reduced_heic(content: bytes, side: int) -> Image.Image:
    """Reduce a HEIC straight from libheif's pixels, because Pillow's own copy of them would double the memory."""
    decoded = pillow_heif.open_heif(content, remove_stride=False)
    pixels, stride = memoryview(decoded.data), decoded.stride
    depth = len(Image.new(decoded.mode, (1, 1)).tobytes())

    def crop(box: Box) -> Image.Image:
        left, top, right, bottom = box
        rows = (pixels[y * stride + left * depth : y * stride + right * depth] for y in range(top, bottom))
        return Image.frombytes(decoded.mode, (right - left, bottom - top), b"".join(rows))

    return _reduced(decoded.size, crop, side)


def _reduced(size: tuple[int, int], crop: Callable[[Box], Image.Image], side: int) -> Image.Image:
    """Reduce a picture one tile at a time, because a copy of the whole may take 1 GB."""
    width, height = size
    factor = max(1, max(size) // side)
    step = factor * math.ceil(TILE / factor)
    # Only the pixels are copied, so no location, comment or other metadata comes along.
    small = Image.new("RGB", (math.ceil(width / factor), math.ceil(height / factor)))
    for top in range(0, height, step):
        for left in range(0, width, step):
            tile = crop((left, top, min(left + step, width), min(top + step, height)))
            small.paste(_on_white(tile).reduce(factor), (left // factor, top // factor))
    return small


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):
        return image.convert("I").point(lambda level: level / 256).convert("L")
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
    return image.convert("RGB")


def _in_srgb(image: Image.Image, info: dict[Any, Any]) -> Image.Image:
    """Convert to sRGB, which is how a preview with no profile is shown. An iPhone's photos are in Display P3."""
    if profile := info.get("icc_profile"):
        try:
            return ImageCms.profileToProfile(image, io.BytesIO(profile), ImageCms.createProfile("sRGB")) or image
        except ImageCms.PyCMSError:  # A damaged profile, or one for grey or for print.
            return image
    if matrix := TO_SRGB.get(info.get("nclx_profile", {}).get("color_primaries")):
        return image.filter(_lookup(matrix))
    return image


def _lookup(matrix: tuple[float, ...]) -> ImageFilter.Color3DLUT:
    def convert(*levels: float) -> tuple[float, ...]:
        red, green, blue = map(_linear, levels)
        mixed = (matrix[row] * red + matrix[row + 1] * green + matrix[row + 2] * blue for row in (0, 3, 6))
        return tuple(map(_encoded, mixed))

    return ImageFilter.Color3DLUT.generate(25, convert)


def _linear(level: float) -> float:
    """Convert an sRGB level to linear light (IEC 61966-2-1)."""
    if level <= 0.04045:
        return level / 12.92
    return math.pow((level + 0.055) / 1.055, 2.4)


def _encoded(light: float) -> float:
    if light <= 0.0031308:
        return max(0, 12.92 * light)
    return 1.055 * math.pow(light, 1 / 2.4) - 0.055


def jpeg(image: Image.Image, side: int) -> bytes:
    """Shrink `image` in place to fit `side`, and return it as a JPEG."""
    image.thumbnail((side, side), Image.Resampling.HAMMING)
    out = io.BytesIO()
    image.save(out, "JPEG", quality=82, icc_profile=None)
    return out.getvalue()


def _answer(**facts: object) -> None:
    sys.stdout.buffer.write(json.dumps(facts).encode() + b"\n")
    sys.stdout.buffer.flush()


def _send(image: Image.Image, size: tuple[int, int], sides: list[int]) -> None:
    previews = [jpeg(image, side) for side in sides]
    _answer(width=size[0], height=size[1], lengths=list(map(len, previews)))
    sys.stdout.buffer.write(b"".join(previews))


def _picture(content: bytes, sides: list[int], *, any_kind: bool) -> bool:
    """Send a picture's size and previews. Return whether it was an ordinary JPEG photo."""
    found = header(content)
    pixels = found.width * found.height
    # Said first, so that it is known even if the rest runs out of memory or time.
    _answer(media_type=found.media_type, width=found.width, height=found.height)
    if pixels <= CHEAP_PIXELS or (pixels <= MOST_PIXELS and (found.from_a_phone or any_kind)):
        _send(*upright(content, max(sides)), sides)
    return found.media_type == "image/jpeg" and found.from_a_phone and pixels <= CHEAP_PIXELS


def _pdf_page(content: bytes, sides: list[int], number: int) -> None:
    import pypdfium2

    document = pypdfium2.PdfDocument(content)
    # Form fields are drawn only if this comes before any page is loaded or counted.
    document.init_forms()
    _answer(media_type="application/pdf", pages=len(document))
    if number <= len(document):
        sheet = document[number - 1]
        scale = max(sides) / max(sheet.get_size())
        image = sheet.render(scale=scale).to_pil().convert("RGB")
        _send(image, image.size, sides)


def _work(job: dict[str, Any]) -> bool:
    """Decode one file. Return whether this process may be used for another."""
    content = sys.stdin.buffer.read(job["length"])
    try:
        if not job.get("page"):
            return _picture(content, job["sides"], any_kind=job["any_kind"])
        _pdf_page(content, job["sides"], job["page"])
    except MemoryError:
        _answer(costly=True)
    except Exception:  # Decoders raise many kinds of error for a damaged file.
        _answer(damaged=True)
    return False


def _end_after(seconds: int) -> None:
    """Set a timeout that holds even if the server has stopped and so cannot kill this process. Zero cancels it."""
    if sys.platform != "win32":
        signal.alarm(seconds)


def main() -> None:
    if sys.platform == "linux":
        import resource

        _, allowed = resource.getrlimit(resource.RLIMIT_DATA)
        if allowed == resource.RLIM_INFINITY or allowed > MOST_MEMORY:
            resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.nice(5)
    Image.init()
    # A failure to start is for the server's log. What a file makes the libraries say is not.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    for line in sys.stdin.buffer:
        job = json.loads(line)
        _end_after(job["seconds"])
        if not _work(job):
            return
        _end_after(0)
        _answer(waiting=True)


if __name__ == "__main__":
    main()
