"""Reading an uploaded image and making its previews: upright, small, in sRGB and without its metadata.

A small file can ask for gigabytes or for hours, so the work is done by `decoder.py`, one file at a time.
"""

import json
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import IO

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
    """All that the decoder said of the file, and the previews if it got that far."""
    line = json.dumps(job | {"sides": list(sizes.values()), "length": len(content)}).encode() + b"\n"
    with _turn:
        began = time.monotonic()
        try:
            facts = _ask(line + content)
        finally:
            _this_thread.seconds = seconds_spent() + time.monotonic() - began
    return facts, dict(zip(sizes, facts.get("previews", ()), strict=False))


@cache
def _next_decoder() -> subprocess.Popen[bytes]:
    """It is started ahead of its file, as starting takes as long as a photo does. It ends with this process."""
    return subprocess.Popen([sys.executable, "-P", decoder.__file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _replace_decoder() -> None:
    process = _next_decoder()
    _next_decoder.cache_clear()
    with suppress(OSError), process:
        process.kill()
    _next_decoder()


def _ask(request: bytes) -> Row:
    if _next_decoder().poll() is not None:  # Something killed it while it waited.
        _replace_decoder()
    process = _next_decoder()
    assert process.stdin and process.stdout
    deadline = threading.Timer(MOST_SECONDS, process.kill)
    deadline.start()
    began = time.monotonic()
    facts: Row = {}
    try:
        with suppress(OSError):
            process.stdin.write(request)
            process.stdin.flush()
        facts = _answers(process.stdout)
    finally:
        deadline.cancel()
        if not facts.get("waiting"):
            _replace_decoder()
    if not facts and time.monotonic() - began < MOST_SECONDS:
        # It never got to look at the file, so the fault is the server's and the sender should try again.
        raise RuntimeError(f"The decoder ended with {process.returncode}")
    return facts


def _answers(output: IO[bytes]) -> Row:
    """What was cut short is left out."""
    facts: Row = {}
    while "waiting" not in facts and (line := output.readline()).endswith(b"\n"):
        facts |= json.loads(line)
        if lengths := facts.pop("lengths", None):
            previews = [output.read(length) for length in lengths]
            if list(map(len, previews)) == lengths:
                facts["previews"] = previews
    return facts


def seconds_spent() -> float:
    """How long the decoder has worked for this thread so far."""
    spent: float = getattr(_this_thread, "seconds", 0.0)
    return spent
