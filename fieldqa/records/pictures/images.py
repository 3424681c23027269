"""Reading an uploaded image and making its previews: upright, small, in sRGB and without its metadata.

A small file can ask for gigabytes or for hours, so the work is done by `decoder.py`, one file at a time.
"""

import json
import math
import signal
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
# A file with any of these is a PDF, even if its header is lost.
PDF_MARKS = (b"%PDF", b"endobj", b"startxref", b"%%EOF")
DAMAGED_PDF = "This PDF is damaged or needs a password."

_turn = threading.Lock()
_this_thread = threading.local()


@dataclass(frozen=True)
class Picture:
    media_type: str
    width: int
    height: int
    # Empty for a picture that is too costly to decode.
    previews: dict[str, bytes]
    # The number of pages, if it is a PDF.
    pages: int | None = None


def read(content: bytes, sizes: dict[str, int] = SIZES, *, field: str = "photo", any_kind: bool = False) -> Picture:
    """Decode an image and make its previews.

    `sizes` gives each preview's long side, largest first. `any_kind` also tries large files that no phone makes.
    """
    facts, previews = _decode(content, sizes, any_kind=any_kind)
    pixels = facts.get("width", 0) * facts.get("height", 0)
    if pixels > MOST_PIXELS:
        raise TooLarge(say("A photo may have at most 250 megapixels."))
    # The libraries report a lack of memory as damage, so a large picture gets the benefit of the doubt.
    if not pixels or (facts.get("damaged") and pixels <= LARGE_PIXELS):
        raise Invalid({field: say("This file is damaged, or is not a JPEG, PNG, WebP or HEIC photo.")})
    return Picture(facts["media_type"], facts["width"], facts["height"], previews)


def read_plan(content: bytes, page: int, sizes: dict[str, int]) -> Picture:
    """Draw an image or one page of a PDF. Unlike a photo, a plan that cannot be drawn is refused."""
    is_pdf = b"%PDF-" in content[:1024]
    picture = _read_pdf(content, page, sizes) if is_pdf else _read_plan_image(content, sizes)
    if not picture.previews:
        raise Invalid({"file": "This plan takes too much memory or time to draw. Save it as a smaller JPEG."})
    return picture


def _read_plan_image(content: bytes, sizes: dict[str, int]) -> Picture:
    try:
        return read(content, sizes, any_kind=True)
    except Invalid:
        if any(mark in content for mark in PDF_MARKS):
            raise Invalid({"file": DAMAGED_PDF}) from None
        raise Invalid({"file": "This file is damaged, or is not a PDF or a JPEG, PNG, WebP or HEIC image."}) from None


def _read_pdf(content: bytes, page: int, sizes: dict[str, int]) -> Picture:
    facts, previews = _decode(content, sizes, page=page)
    if facts.get("damaged"):
        raise Invalid({"file": DAMAGED_PDF})
    if page > facts.get("pages", page):
        raise Invalid({"page": f"The PDF ends at page {facts['pages']}."})
    return Picture("application/pdf", facts.get("width", 0), facts.get("height", 0), previews, facts.get("pages"))


def _decode(content: bytes, sizes: dict[str, int], **job: object) -> tuple[Row, dict[str, bytes]]:
    """Return all that the decoder said about the file, and the previews if it got that far."""
    job |= {"sides": list(sizes.values()), "length": len(content), "seconds": math.ceil(MOST_SECONDS) + 1}
    line = json.dumps(job).encode() + b"\n"
    with _turn:
        began = time.monotonic()
        try:
            facts = _ask(line + content)
        finally:
            _this_thread.seconds = seconds_spent() + time.monotonic() - began
    return facts, dict(zip(sizes, facts.get("previews", ()), strict=False))


@cache
def _next_decoder() -> subprocess.Popen[bytes]:
    """Return the decoder process. It is started ahead of its file, because starting takes as long as a photo does.

    Ctrl-C and `systemctl stop` signal the decoder as well as the server. It must not end then, since the server still
    finishes the uploads that it has. It ends when the server's exit closes its standard input.
    """
    command = [sys.executable, "-P", decoder.__file__]
    pipe = subprocess.PIPE
    if sys.platform == "win32":
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, creationflags=subprocess.CREATE_NEW_PROCESS_GROUP)
    # A child inherits the signals that its thread blocks, so it is safe from its first instruction.
    blocked_before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        return subprocess.Popen(command, stdin=pipe, stdout=pipe)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, blocked_before)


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
    """Collect the decoder's answers about one file, leaving out any that was cut short."""
    facts: Row = {}
    while "waiting" not in facts and (line := output.readline()).endswith(b"\n"):
        facts |= json.loads(line)
        if lengths := facts.pop("lengths", None):
            previews = [output.read(length) for length in lengths]
            if list(map(len, previews)) == lengths:
                facts["previews"] = previews
    return facts


def seconds_spent() -> float:
    """Return how long the decoder has worked for this thread so far."""
    spent: float = getattr(_this_thread, "seconds", 0.0)
    return spent
