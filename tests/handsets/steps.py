"""Steps that the tests on both engines share."""

import pytest

# For what does not depend on the engine. WebKit is the stricter of the two.
in_one_engine = pytest.mark.parametrize("engine", ["webkit"], indirect=True)


def begin(phone, *photos, place="C-4"):
    """From the card."""
    phone.open_form("Log an inspection")
    phone.fill(location=place)
    phone.add_readings(7)
    for content in photos:
        phone.add_photo(content)


def send(phone, zone, *photos, place="C-4"):
    """From the card, and back to it."""
    begin(phone, *photos, place=place)
    phone.tap("Save the inspection")
    phone.sees(f"Inspection at {place}", "h1")
    phone.has_sent_all()
    phone.open(zone["card"])


def queue(phone, *photos, place="C-4"):
    """From the card, and back to it, without signal."""
    begin(phone, *photos, place=place)
    phone.tap("Save the inspection")
    phone.sees("No signal, so it is not sent yet. It goes when FieldQA is open with signal.")
    phone.follow("Back to the card")


def places(site):
    return [row["location"] for row in site.store.all("SELECT location FROM inspections ORDER BY rowid")]


def arrived(site):
    return {row["sha256"] for row in site.store.all("SELECT sha256 FROM photos WHERE arrived_at IS NOT NULL")}
