"""What someone with only a zone's QR code sends."""

import io

from tests.designs import HSN
from tests.site import new_id

SHOT = {
    "revision": 1,
    "name": "Test installer",
    "fastener": HSN,
    "tool": "DX 5-SM",
    "flange_in": 0.25,
    "color": "red",
    "power": 2,
    "standoff": 7,
    "checks": "true",
}


def shoot(site, zone, by=None, expect=201, record_id=None, **more):
    path = f"{zone['path']}/test_fastenings/{record_id or new_id()}"
    return (by or site.installer(zone))("PUT", path, SHOT | more, expect)


def shoot_by_form(site, zone, contents, **more):
    """As a browser with no scripts does, with the photos in the form."""
    attached = [(io.BytesIO(content), "photo.jpg") for content in contents]
    values = SHOT | {"record_id": new_id(), "photo": attached} | more
    return site.browser().post(f"{zone['card']}/test", values, follow=False, content_type="multipart/form-data")


def hashes(count):
    return [f"{number:064x}" for number in range(count)]
