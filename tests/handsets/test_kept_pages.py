"""A kept page is whole, has its files, and stands in for any answer that is not."""

import pytest

from tests.designs import EXAMPLE
from tests.handsets.steps import in_one_engine, places, queue

pytestmark = pytest.mark.sweep


def test_a_reply_that_is_not_the_card_gives_way_to_the_kept_one(zone, network, inspector):
    for kind in ("cut", "clipped", "portal", "bad_gateway", "stalled"):
        network.mend()
        network.fail(kind, f"{zone['card']}$|/portal")
        inspector.open(zone["card"])
        inspector.sees("Offline copy of revision 1")
        inspector.tap("1/4 in")
        inspector.sees("DX 9-HSN", "#answer")
        assert inspector.words("footer") == "The zone's records On this phone", kind


@in_one_engine
def test_a_kept_card_answers_the_thickness_in_its_address(zone, network, inspector):
    network.signal = False
    inspector.open(f"{zone['card']}?flange=1/4 in")
    inspector.sees("DX 9-HSN", "#answer")


def test_fieldqa_s_own_redirect_is_followed(zone, inspector):
    inspector.driver.delete_all_cookies()
    inspector.follow("Log an inspection")
    inspector.sees("Sign in", "h1")


def forget_downloads(phone):
    """So that only the service worker can supply a file."""
    phone.switch_off()
    for name in ("cache/WebKitCache", "Default/Cache"):
        if (folder := phone.profile / name).exists():
            folder.rename(folder.with_name("forgotten"))
    phone.switch_on()


def test_an_upgrade_whose_worker_does_not_arrive(office, zone, network, inspector):
    office.upgrade()
    office.site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    network.fail("bad_gateway", "/sw.js")
    inspector.open(zone["card"])
    form = f"(await caches.match('{zone['path']}/inspect', {{ ignoreVary: true }}))"
    inspector.until(lambda: inspector.wait_js(f"return {form}.headers.get('X-FieldQA-Revision')") == "2")
    network.signal = False
    forget_downloads(inspector)
    inspector.open(zone["card"])
    inspector.sees("Offline copy of revision 2")
    queue(inspector)
    inspector.finds_signal()
    inspector.has_sent_all()
    assert places(office.site) == ["C-4"]


def test_an_upgrade_whose_files_do_not_arrive(office, zone, network, inspector):
    office.upgrade()
    network.fail("lost", "/entry.js")
    inspector.open(zone["card"])
    network.signal = False
    queue(inspector)
    network.mend()
    network.fail("lost", "/entry.js")
    office.site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    inspector.open(zone["card"])
    inspector.sees("Pattern 36/9")
    inspector.has_sent_all()
    assert places(office.site) == ["C-4"]


def test_signing_out_needs_signal(zone, network, inspector):
    inspector.follow("Account")
    network.signal = False
    inspector.follow("Sign out")
    inspector.sees("That needs signal")
    inspector.tap("Go back")
    inspector.sees("Sign out")
    inspector.open(zone["card"])
    inspector.sees("Offline copy of revision 1")
