"""A photo gets its previews although the server is stopped while it is decoded, or was stored without them."""

import io
import signal
import sys
import time

import pytest
from PIL import Image

from fieldqa.records.pictures import images, missing_previews, photos
from fieldqa.records.storage import verification
from tests.pictures import one_colour_webp
from tests.serving import Server
from tests.site import good, picture, sha

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Needs POSIX signals")
PHOTO = picture(size=(4000, 3000))


def signal_while_decoding(monkeypatch, number):
    """Signal the decoder after it has told a picture's size. Its previews do not fit the pipe, so it cannot be done."""
    collect = images._answers

    def signal_and_collect(output):
        output.peek()
        images._next_decoder().send_signal(number)
        return collect(output)

    monkeypatch.setattr(images, "_answers", signal_and_collect)


def noisy_photo():
    out = io.BytesIO()
    Image.effect_noise((1000, 750), 60).resize((4000, 3000), Image.Resampling.NEAREST).save(out, "JPEG")
    return out.getvalue()


def send(site, zone, content):
    record = site.inspect(zone, good(4), photos=[sha(content)])
    path = f"/inspections/{record['id']}/photos/{sha(content)}"
    site.inspector("PUT", path, data=content, expect=201)
    return path


def has_preview(site, path):
    return site.viewer.send("GET", f"{path}?size=thumb").status_code == 200


def send_without_preview(site, zone, content):
    """Store a photo as it is stored when the decoder ends after telling the size."""
    width, height = Image.open(io.BytesIO(content)).size
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(images, "_ask", lambda _: {"media_type": "image/jpeg", "width": width, "height": height})
        path = send(site, zone, content)
    assert not has_preview(site, path)
    return path


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT], ids=["systemctl stop", "Ctrl-C"])
def test_the_signal_that_stops_the_server_does_not_cost_the_preview(site, monkeypatch, number):
    signal_while_decoding(monkeypatch, number)
    assert has_preview(site, send(site, site.zone(), noisy_photo()))


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_decoder_that_is_still_starting_outlives_the_signal(number):
    images._replace_decoder()
    starting = images._next_decoder()
    starting.send_signal(number)
    assert images.read(picture()).previews
    assert images._next_decoder() is starting
    assert number not in signal.pthread_sigmask(signal.SIG_BLOCK, [])


def test_the_decoder_ends_when_the_server_is_gone():
    process = images._next_decoder()
    images._next_decoder.cache_clear()
    process.communicate(timeout=60)
    assert process.returncode == 0


def test_a_decoder_that_nobody_kills_ends_at_its_own_timeout():
    process = images._next_decoder()
    images._next_decoder.cache_clear()
    with process:
        # The file never comes.
        process.stdin.write(b'{"length": 1, "seconds": 1}\n')
        process.stdin.flush()
        assert process.wait(60) == -signal.SIGALRM


def test_a_photo_whose_decoder_was_killed_gets_its_preview_at_the_next_start(site):
    zone, content = site.zone(), noisy_photo()
    with pytest.MonkeyPatch.context() as patch:
        signal_while_decoding(patch, signal.SIGKILL)
        paths = [send(site, zone, content), send(site, zone, content)]
    assert [has_preview(site, path) for path in paths] == [False, False]
    assert sha(content) not in site.browser().get(zone["card"]).text

    missing_previews.start(site.store).join()

    for path in paths:
        assert Image.open(io.BytesIO(site.viewer("GET", f"{path}?size=preview"))).size == (1600, 1200)
    assert sha(content) in site.browser().get(zone["card"]).text
    assert verification.verify(site.store).faults == []


def test_a_hopeless_photo_is_not_decoded_for_ever(site, monkeypatch):
    zone = site.zone()
    send(site, zone, one_colour_webp(16_000, 15_625))
    send_without_preview(site, zone, PHOTO[:-900])
    entries, tried, read = site.count("history"), [], images.read
    monkeypatch.setattr(images, "read", lambda content: tried.append(content) or read(content))
    for _ in range(missing_previews.MOST_FAILURES + 2):
        missing_previews.make(site.store)
    assert len(tried) == 2 * missing_previews.MOST_FAILURES
    assert site.count("history") == entries
    assert verification.verify(site.store).faults == []


def test_a_missing_or_changed_file_gets_no_preview_and_holds_up_no_other(site, caplog):
    zone = site.zone()
    missing, changed, sound = (picture(color=color) for color in ("red", "green", "blue"))
    paths = [send_without_preview(site, zone, content) for content in (missing, changed, sound)]
    photos.path(site.store, sha(missing)).unlink()
    photos.path(site.store, sha(changed)).write_bytes(sound)
    missing_previews.make(site.store)
    assert [has_preview(site, path) for path in paths] == [False, False, True]
    assert sha(missing) in caplog.text
    assert sha(changed) in caplog.text


def test_a_server_makes_the_missing_previews_when_it_starts(site):
    path = send_without_preview(site, site.zone(), picture())
    deadline = time.monotonic() + 60
    with Server(site.store.folder):
        while not has_preview(site, path):
            assert time.monotonic() < deadline
            time.sleep(0.05)
