"""Reading an uploaded image and making its previews: upright, small, in sRGB and without its metadata.

A small file can ask for gigabytes or for hours, so the work is done by `decoder.py`, one file at a time.
"""

import io
import json
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from functools import cache

from fieldqa.engine.input.fields import Invalid
from fieldqa.engine.text import say
from fieldqa.records.errors import TooLarge
from fieldqa.records.pictures import decoder
from fieldqa.records.pictures.decoder import CHEAP_PIXELS as LARGE_PIXELS
from fieldqa.records.pictures.decoder import MOST_PIXELS
from fieldqa.records.storage.rows import Row

MOST_BYTES = 40 * 1024 * 1024
MOST_SECONDS = 60
SIZES = {"preview": 1600, "thumb": 480, "icon": 144}
EXTENSIONS = {"image/jpeg": "jpg", "image/png": "png", "image/webp": "webp", "image/heic": "heic"}

_turn = threading.Lock()
_this_thread = threading.local()


@dataclass(frozen=True)
class Picture:
    media_type: str
    width: int
    height: int
    # Empty for a picture that is too costly to decode.
    previews: dict[str, bytes]
    # Of a PDF.
    pages: int | None = None


def read(content: bytes, sizes: dict[str, int] = SIZES, *, field: str = "photo", any_kind: bool = False) -> Picture:
    """`sizes` gives each preview's long side, largest first. `any_kind` also tries large files that no phone makes."""
    facts, previews = _decode(content, sizes, any_kind=any_kind)
    pixels = facts.get("width", 0) * facts.get("height", 0)
    if pixels > MOST_PIXELS:
        raise TooLarge(say("A photo may have at most 250 megapixels."))
    # The libraries report a lack of memory as damage, so a large picture gets the benefit of the doubt.
    if not pixels or (facts.get("damaged") and pixels <= LARGE_PIXELS):
        raise Invalid({field: say("This file is damaged, or is not a JPEG, PNG, WebP or HEIC photo.")})
    return Picture(facts["media_type"], facts["width"], facts["height"], previews)


def read_plan(content: bytes, page: int, sizes: dict[str, int]) -> Picture:
    """An image, or a page of a PDF. A plan is no use without its preview."""
    if b"%PDF-" in content[:1024]:
        picture = _read_pdf(content, page, sizes)
    else:
        picture = read(content, sizes, field="file", any_kind=True)
    if not picture.previews:
        raise Invalid({"file": "This plan takes too much memory or time to draw. Save it as a smaller JPEG."})
    return picture


def _read_pdf(content: bytes, page: int, sizes: dict[str, int]) -> Picture:
    facts, previews = _decode(content, sizes, page=page)
    if facts.get("damaged"):
        raise Invalid({"file": "This PDF is damaged or needs a password."})
    if page > facts.get("pages", page):
        raise Invalid({"page": f"The PDF ends at page {facts['pages']}."})
    return Picture("application/pdf", facts.get("width", 0), facts.get("height", 0), previews, facts.get("pages"))


def _decode(content: bytes, sizes: dict[str, int], **job: object) -> tuple[Row, dict[str, bytes]]:
    """All that the decoder said before it ended, and the previews if it got that far."""
    answers = io.BytesIO(_run(content, job | {"sides": list(sizes.values())}))
    facts: Row = {}
    while "lengths" not in facts and (line := answers.readline()):
        facts |= json.loads(line)
    if "lengths" not in facts:
        return facts, {}
    return facts, {name: answers.read(length) for name, length in zip(sizes, facts["lengths"], strict=True)}


@cache
def _next_decoder() -> subprocess.Popen[bytes]:
    """It is started ahead of its file, as starting takes as long as a photo does. It ends with this process."""
    command, pipe = [sys.executable, "-P", decoder.__file__], subprocess.PIPE
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)


def _take_decoder() -> subprocess.Popen[bytes]:
    process = _next_decoder()
    _next_decoder.cache_clear()
    if process.poll() is not None:  # Something killed it while it waited.
        process = _next_decoder()
        _next_decoder.cache_clear()
    return process


def _run(content: bytes, job: Row) -> bytes:
    with _turn:
        began = time.monotonic()
        process = _take_decoder()
        try:
            output, errors = process.communicate(json.dumps(job).encode() + b"\n" + content, MOST_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            return _first_line(process.communicate()[0])
        finally:
            _this_thread.seconds = seconds_spent() + time.monotonic() - began
            _next_decoder()
    if process.returncode == 0:
        return output
    if not output:
        # It never got to look at the file, so the fault is the server's and the sender should try again.
        raise RuntimeError(f"The decoder ended with {process.returncode}: {errors[-500:]!r}")
    return _first_line(output)


def _first_line(output: bytes) -> bytes:
    """The header's facts. What follows them may have been cut short."""
    return output.partition(b"\n")[0]


def seconds_spent() -> float:
    """How long the decoder has worked for this thread so far."""
    spent: float = getattr(_this_thread, "seconds", 0.0)
    return spent
