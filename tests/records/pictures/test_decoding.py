"""Previews keep their colours, and no picture takes more memory or time than the decoder is given."""

import io
import struct
import sys
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pillow_heif
import pytest
from PIL import Image

from fieldqa.engine.input.fields import Invalid
from fieldqa.records.pictures import decoder, images
from fieldqa.records.storage import verification
from tests.paper import words
from tests.pictures import display_p3, encoded, one_colour_webp, pdf
from tests.senders import shoot
from tests.site import good, picture, sha, text

GREEN = (20, 160, 60)
# The same light in the numbers of wider spaces, with sRGB's curve.
IN_P3, IN_BT_2020 = (74, 158, 73), (98, 154, 76)
EXACT_HEIC = {"quality": -1, "chroma": 444, "matrix_coefficients": 0, "transfer_characteristics": 13}
BOMB = one_colour_webp(16_000, 15_625)


def shown(content):
    preview = Image.open(io.BytesIO(images.read(content).previews["preview"]))
    assert "icc_profile" not in preview.info
    return preview.getpixel((10, 10))


@pytest.mark.parametrize(
    ("form", "color", "options"),
    [
        ("JPEG", IN_P3, {"icc_profile": display_p3(), "quality": 100}),
        ("PNG", IN_P3, {"icc_profile": display_p3()}),
        ("WEBP", IN_P3, {"icc_profile": display_p3(), "lossless": True}),
        ("HEIF", IN_P3, {"icc_profile": display_p3(), **EXACT_HEIC}),
        ("HEIF", IN_P3, {"color_primaries": 12, **EXACT_HEIC}),
        ("HEIF", IN_P3, {"color_primaries": 12, "icc_profile": display_p3(), **EXACT_HEIC}),
        ("HEIF", IN_BT_2020, {"color_primaries": 9, **EXACT_HEIC}),
        ("HEIF", GREEN, {"color_primaries": 1, **EXACT_HEIC}),
        ("PNG", GREEN, {"icc_profile": b"damaged"}),
    ],
    ids=["JPEG", "PNG", "WebP", "HEIC", "nclx", "both", "BT.2020", "sRGB", "damaged profile"],
)
def test_green_stays_green(form, color, options):
    assert shown(picture(form, color=color, **options)) == pytest.approx(GREEN, abs=4)


@pytest.mark.parametrize(
    ("mode", "pixel", "grey"),
    [("RGB;16", b"\0\x40" * 3, 64), ("I;16", b"\0\x40", 64), ("L", b"\x40", 64), ("RGBA", b"\0\0\0\0", 255)],
)
def test_every_kind_of_heic(mode, pixel, grey):
    out = io.BytesIO()
    pillow_heif.from_bytes(mode, (1100, 66), pixel * 1100 * 66).save(out, quality=90)
    assert shown(out.getvalue()) == pytest.approx((grey,) * 3, abs=3)


def test_a_heic_s_small_thumbnail_is_not_taken_for_the_photo():
    found = images.read(picture("HEIF", (640, 480), thumbnails=[64]))
    assert Image.open(io.BytesIO(found.previews["preview"])).size == (640, 480)


def test_the_hash_is_checked_before_anything_is_decoded(shared_site):
    zone, named = shared_site.zone(), sha(picture())
    photos, api = (
        f"/test_fastenings/{shoot(shared_site, zone, photos=[named])['id']}/photos",
        shared_site.installer(zone),
    )
    assert (len(BOMB), shown(one_colour_webp(16, 16))) == (38, (128, 128, 128))
    spent = images.seconds_spent()
    assert "does not name" in api.refused("PUT", f"{photos}/{sha(BOMB)}", data=BOMB)["message"]
    assert "SHA-256" in api.refused("PUT", f"{photos}/{named}", data=BOMB)["message"]
    assert images.seconds_spent() == spent


def test_a_costly_picture_is_kept_with_no_preview_and_breaks_nothing(site):
    zone = site.zone()
    record = site.inspect(zone, good(4), photos=[sha(BOMB)])
    path = f"/inspections/{record['id']}/photos/{sha(BOMB)}"
    assert site.inspector("PUT", path, data=BOMB, expect=201)["width"] == 16_000
    assert site.viewer("GET", path) == BOMB
    assert "too large" in site.viewer.refused("GET", f"{path}?size=thumb", status=404)["message"]
    assert "too large to have a preview" in text(site.browser("viewer").get(f"/inspections/{record['id']}"))
    assert sha(BOMB) not in site.browser().get(zone["card"]).text
    for report in ("daily", "report"):
        assert zone["name"] in words(site.viewer("GET", f"/projects/{site.project}/{report}.pdf"))
    assert verification.verify(site.store).faults == []


def claiming(form, width, height, **options):
    """A small picture whose header gives another size."""
    content = picture(form, **options)
    if form == "PNG":
        header = b"IHDR" + struct.pack(">II", width, height) + content[24:29]
        return content[:12] + header + struct.pack(">I", zlib.crc32(header)) + content[33:]
    return content.replace(struct.pack(">HH", 48, 64), struct.pack(">HH", height, width), 1)


@pytest.mark.parametrize(
    ("content", "decoded"),
    [
        (one_colour_webp(10_000, 5001), False),
        (BOMB, False),
        (claiming("PNG", 10_000, 5000), True),
        (claiming("PNG", 10_000, 5001), False),
        (claiming("JPEG", 10_000, 5001, progressive=True), False),
        (claiming("JPEG", 16_000, 15_625), True),
        (claiming("JPEG", 16_000, 15_626), False),
    ],
    ids=["WebP", "largest WebP", "50 MP PNG", "larger PNG", "progressive", "250 MP JPEG", "larger JPEG"],
)
def test_past_50_megapixels_only_what_phones_make_is_decoded(monkeypatch, content, decoded):
    sent = []
    monkeypatch.setattr(decoder, "upright", lambda *_: (None, None))
    monkeypatch.setattr(decoder, "_send", lambda *_: sent.append(True))
    decoder._picture(content, [1600], any_kind=False)
    assert bool(sent) is decoded


@pytest.mark.parametrize("options", [{"lossless": True}, {}, {"exif": b"Exif\0\0II*\0"}], ids=["VP8L", "VP8", "VP8X"])
def test_a_webp_s_size_is_read_without_opening_it(options):
    assert decoder._webp_size(encoded(Image.new("RGB", (301, 77)), "WEBP", **options)) == (301, 77)


@pytest.mark.skipif(sys.platform != "linux", reason="Needs Linux")
@pytest.mark.sweep
def test_a_plan_that_needs_gigabytes_is_refused_for_that_and_not_as_damaged(shared_site):
    refusal = shared_site.engineer.refused("POST", f"/projects/{shared_site.project}/plans?name=S-1", data=BOMB)
    assert "too much memory or time" in refusal["fields"]["file"]


def test_a_plan_that_takes_too_long_is_refused(shared_site, monkeypatch):
    monkeypatch.setattr(images, "MOST_SECONDS", 0.5)
    endless = pdf(zlib.compress(b"0 0 m 600 800 l S\n" * 1_000_000))
    refusal = shared_site.engineer.refused("POST", f"/projects/{shared_site.project}/plans?name=S-1", data=endless)
    assert "too much memory or time" in refusal["fields"]["file"]


def test_pictures_are_decoded_one_at_a_time(monkeypatch):
    alone, run, content = threading.Lock(), images._ask, picture()

    def run_alone(*arguments, **options):
        assert alone.acquire(blocking=False)
        try:
            return run(*arguments, **options)
        finally:
            alone.release()

    monkeypatch.setattr(images, "_ask", run_alone)
    with ThreadPoolExecutor(3) as pool:
        assert [found.width for found in pool.map(images.read, [content] * 3)] == [64] * 3


def test_a_decoder_that_was_killed_while_it_waited_is_replaced():
    images.read(picture())
    waiting = images._next_decoder()
    waiting.kill()
    waiting.wait()
    assert images.read(picture()).previews.keys() == images.SIZES.keys()


def test_a_decoder_is_kept_only_after_an_ordinary_photo():
    def kept_after(content):
        before = images._next_decoder()
        with suppress(Invalid):
            images.read(content)
        return images._next_decoder() is before

    whole = picture(size=(900, 700))
    files = (whole, whole[:-900], picture("PNG"), picture(progressive=True), whole)
    assert [kept_after(content) for content in files] == [True, False, False, False, True]
    assert [images.read(picture(size=(width, 40))).width for width in (50, 60, 70)] == [50, 60, 70]


def test_previews_that_were_cut_short_are_not_used():
    said = b'{"width": 9}\n{"lengths": [3, 3]}\nabcde'
    assert images._answers(io.BytesIO(said)) == {"width": 9}
    assert images._answers(io.BytesIO(said + b"f"))["previews"] == [b"abc", b"def"]
