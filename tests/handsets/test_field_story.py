"""The main job, in the engines of Android and of the iPhone."""

import io

import pytest
from PIL import ExifTags, Image

from tests.handsets.steps import arrived, begin, places, queue
from tests.site import picture, sha

pytestmark = pytest.mark.sweep


def test_from_the_scan_to_the_last_resend(site, zone, network, crew):
    crew.open(zone["card"])
    crew.tap("1/4 in")
    crew.sees("X-HSN 24", "#answer")
    crew.open_form("Make a test fastening")
    crew.fill(standoff="7", checks="true", name="Test installer")
    crew.tap("Save the shot")
    crew.sees("now proven on this site")
    crew.follow("Back to the card")
    crew.open_form("Request a substitution")
    crew.tap("The spacing is different")
    crew.fill(changes__sidelap_spacing_in="18", reason="Laid out so")
    crew.sees("Fails", "#headline")
    crew.tap("Send the request")
    crew.sees("Pending", "h1")

    crew.sign_in(site, "inspector")
    crew.open(zone["card"])
    photos = [picture(color="red"), picture(color="blue")]
    begin(crew, photos[0], place="With signal")
    crew.tap("Save the inspection")
    crew.sees("Inspection at With signal", "h1")
    crew.has_sent_all()
    crew.keeps(zone["card"], f"{zone['path']}/inspect")

    network.signal = False
    crew.open(zone["card"])
    crew.sees("Offline copy of revision 1")
    crew.tap("1/4 in")
    crew.sees("DX 9-HSN", "#answer")
    queue(crew, photos[1], place="Without")
    crew.restart()
    crew.open(zone["card"])
    crew.sees("Waiting to be sent: 1")
    crew.finds_signal()
    crew.has_sent_all()
    assert (places(site), arrived(site)) == (["With signal", "Without"], set(map(sha, photos)))
    assert (site.count("test_fastenings"), site.count("substitutions")) == (1, 1)
    kept = crew.wait_js("return (await (await caches.open('pages')).keys()).map(({ url }) => url)")
    assert len(kept) == len(set(kept))


def test_a_page_that_is_left_in_mid_transaction_blocks_no_other(site, zone, inspector):
    inspector.wait_js("""
        const db = await module("outbox/db.js");
        const again = ({ items }) => (items.count().onsuccess = () => again({ items }));
        addEventListener("click", () => db.transact("readwrite", again, { mayRetry: false }).catch(() => {}));
    """)
    inspector.network.signal = False
    queue(inspector)
    assert len(inspector.stored("items")) == 1


def test_a_draft_is_offered_again_after_going_back(zone, inspector):
    begin(inspector, picture())
    inspector.until(lambda: inspector.stored("photos"))
    inspector.driver.back()
    inspector.open_form("Log an inspection")
    inspector.sees("This is what you had entered before")
    assert (inspector.value("location"), inspector.value("readings.0.standoff")) == ("C-4", "7")


def test_a_photo_that_is_reduced_stays_upright(site, zone, inspector):
    sensor = Image.new("RGB", (3000, 1500), "blue")
    sensor.paste("red", (0, 0, 1500, 1500))
    exif, content = Image.Exif(), io.BytesIO()
    exif[ExifTags.Base.Orientation] = 6
    sensor.save(content, "JPEG", exif=exif)
    begin(inspector, content.getvalue())
    inspector.tap("Save the inspection")
    (sha256,) = inspector.until(lambda: arrived(site))
    record_id = site.store.value("SELECT id FROM inspections")
    sent = Image.open(io.BytesIO(site.viewer("GET", f"/inspections/{record_id}/photos/{sha256}")))
    red, _, blue = sent.getpixel((900, 100))
    assert (sent.size, red > 200 > blue) == ((1024, 2048), True)
