"""A zone's page warns, as its placard does, when a phone cannot reach the address in its QR code."""

import pytest

from tests.site import text

WARNING = "This code points at localhost, which a phone cannot reach."


@pytest.mark.parametrize("role", ["engineer", "inspector"])
@pytest.mark.parametrize(
    ("public_url", "warns"),
    [
        (None, True),
        ("http://127.0.0.1:8000", True),
        ("http://192.168.1.20:8000", False),
        ("https://qa.example.com", False),
    ],
)
def test_the_zone_s_page_warns_of_a_code_for_localhost(site, role, public_url, warns):
    """The test client asks at localhost, which is what a code holds when there is no public URL."""
    zone = site.zone()
    site.app.config["PUBLIC_URL"] = public_url
    shown = text(site.browser(role).get(zone["path"]))
    assert "QR code" in shown
    assert (WARNING in shown) == warns


def test_a_viewer_who_is_shown_no_code_gets_no_warning(site):
    zone = site.zone()
    shown = text(site.browser("viewer").get(zone["path"]))
    assert zone["name"] in shown
    assert WARNING not in shown
