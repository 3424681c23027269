"""On a weak signal the next page is slow to come. Meanwhile, nothing that the old page does may cancel the tap."""

import pytest
from playwright.sync_api import expect

from tests.browser.actions import heading
from tests.browser.conftest import sign_in
from tests.browser.phones import begin, hold, save, tap_as_signal_returns
from tests.designs import EXAMPLE


@pytest.mark.parametrize("needs_a_reload", [False, True])
def test_a_card_that_is_out_of_date_does_not_reload_over_a_tap(site, server, zone, phone, needs_a_reload):
    page = phone(server, service_workers="block")
    page.goto(zone["card"])
    site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    if needs_a_reload:  # An inspector's card has other parts.
        sign_in(page.context, site, "inspector", server.url)
    let_go = hold(page, "**/substitution")
    tap_as_signal_returns(page, page.locator('a[href$="/substitution"]').first)
    let_go()
    expect(heading(page)).to_have_text("Request a substitution")


def test_a_tap_that_stays_on_the_card_does_not_keep_it_out_of_date(site, server, zone, phone):
    page = phone(server, service_workers="block")
    page.goto(zone["card"])
    site.revise(zone, EXAMPLE | {"pattern": "36/9"})
    tap_as_signal_returns(page, page.get_by_role("link", name="1/4 in"))
    expect(page.get_by_role("heading", name="Pattern 36/9")).to_be_visible()


def test_a_receipt_does_not_divert_a_tap(site, server, zone, phone):
    page = phone(server, site, "inspector", service_workers="block")
    begin(page, zone, 7)
    send, show_the_card = hold(page, "**/inspect"), hold(page, f"**{zone['card']}")
    save(page)
    page.get_by_role("link", name="Back to the card").click(no_wait_after=True)
    with page.expect_response("**/inspect"):
        send()
    show_the_card()
    expect(heading(page)).to_contain_text("Roof")
    assert (page.url, site.count("inspections")) == (server.url + zone["card"], 1)
