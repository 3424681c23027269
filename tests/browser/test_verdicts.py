"""One table of typed stand-offs, which the phone and the server must judge alike."""

from playwright.sync_api import expect

from tests.browser.actions import add_readings
from tests.browser.phones import begin
from tests.designs import ENP, HSN, TWO_SUPPORTS

VERDICTS = {
    HSN: {
        "ok": ["5", "7,5", "7.5", " 7 ", "07", "9", "9,0", "9.000", "0.25 in"],
        "under_driven": ["9.01", "9,1", "14", '1/2"'],
        "over_driven": ["4.99", "4,9", "3"],
        "unbelievable": ["75", "0.3", ",3", "0"],
        "unreadable": ["ok"],
    },
    ENP: {"ok": ["8.2", "8,2", "9.8", "9,80"], "under_driven": ["9.81", "9,81"], "over_driven": ["8.19", "7,5"]},
}
TABLE = [
    (name, typed, verdict) for name, rows in VERDICTS.items() for verdict, texts in rows.items() for typed in texts
]


def test_the_phone_and_the_server_agree(site, server, phone):
    zone, page = site.zone(TWO_SUPPORTS), phone(server, site, "inspector")
    begin(page, zone)
    for fastener, typed, verdict in TABLE:
        page.get_by_role("radio", name=fastener).check()
        add_readings(page, typed)
        words = page.locator(f'template[data-verdict="{verdict}"]').evaluate("node => node.content.textContent")
        unit = " mm" * typed.strip()[-1].isdigit()
        expect(page.locator(".latest")).to_have_text(f"{typed.strip()}{unit} {words.strip()}")
        answer = site.inspect(zone, [{"standoff": typed, "fastener": fastener, "checks": True}], expect=(201, 422))
        judged = answer["readings"][0]["verdict"] if "readings" in answer else "refused"
        assert judged == ("refused" if verdict in ("unbelievable", "unreadable") else verdict), typed
