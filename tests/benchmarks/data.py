"""Large projects, made through the same functions as any other."""

import io
import os
import random

from PIL import Image

from fieldqa.records.accounts import people
from fieldqa.records.designs import revisions, zones
from fieldqa.records.field import inspections, intake
from tests.designs import EXAMPLE
from tests.site import Site, new_id


def project(folder, zone_count, visits, photos=lambda number: []):
    """Each zone has `visits` inspections of ten readings. One reading in 500 fails, and its finding stays open."""
    site, chance = Site(folder).staff(), random.Random(1)
    store, (engineer, inspector) = site.store, (people.actor(site.users[role]) for role in ("engineer", "inspector"))
    with store.writing():
        for number in range(zone_count):
            values = {"name": f"Zone {number}", "design": EXAMPLE, "area_ft2": 5000}
            revisions.approve(store, engineer, zones.create(store, engineer, site.project, values)[0]["id"], {})
    # Visit by visit, so that a zone's records lie scattered through the file as they do in use.
    for visit in range(visits):
        with store.writing():
            for number, zone in enumerate(store.all("SELECT id FROM zones ORDER BY rowid")):
                standoffs = (9.6 if chance.random() < 0.002 else round(chance.uniform(6, 8), 1) for _ in range(10))
                raw = {
                    "revision": 1,
                    "location": f"C-{visit}",
                    "readings": [{"standoff": each, "checks": True} for each in standoffs],
                    "photos": photos(visit * zone_count + number),
                }
                intake.submit(store, inspector, inspections.INSPECTION, zone["id"], new_id(), raw)
    return site


def photo(width, height):
    """Grain at two scales, so that the JPEG is as large and as slow as a camera's."""
    coarse = Image.frombytes("RGB", (64, 48), os.urandom(64 * 48 * 3)).resize((1024, 768), Image.Resampling.BICUBIC)
    grain = Image.blend(coarse, Image.effect_noise(coarse.size, 40 if width < 8000 else 12).convert("RGB"), 0.2)
    image, out = Image.new("RGB", (width, height)), io.BytesIO()
    for x in range(0, width, grain.width):
        for y in range(0, height, grain.height):
            image.paste(grain, (x, y))
    image.save(out, "JPEG", quality=90 if width < 8000 else 80)
    return out.getvalue()
