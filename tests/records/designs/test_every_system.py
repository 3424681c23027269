"""Each system through the form, the card, the sheet, an inspection and a substitution."""

import html
import re

import pytest

from tests.designs import (
    BEAM,
    ENP,
    EXAMPLE,
    FILLED,
    HSN,
    N_DECK,
    PLAIN_SCREWED,
    PROFIS,
    PUDDLE_WELDED,
    RATED,
    RT5,
    SCREWED,
    WELDED,
    support,
    wind,
)
from tests.forms import filled
from tests.site import good, text

LOOKED_AT = [{"checks": True}]
SYSTEMS = {
    "plb": (
        EXAMPLE | {"deck": "PLB", "sidelap": "VSC2", "supports": [support(ENP)], "pattern": "36/8"},
        "Figure 3b",
        good(9),
    ),
    "rt5": (EXAMPLE | {"supports": [support(RT5)]}, "three threads under the support", LOOKED_AT),
    "ddm03": (SCREWED | {"edition": "DDM03", "deck": "BI", "sidelap": "button punch"}, "sharp and deep", LOOKED_AT),
    "interpolated": (
        EXAMPLE | {"gauge": 21, "deck_thickness_in": 0.035, "deck_fu_ksi": 80, "exposed": True},
        "seal or paint",
        good(),
    ),
    "doubled": (EXAMPLE | {"pattern": "36/11", "sidelap_spacing_in": 4}, "36/14", good()),
    "deflection": (
        PROFIS
        | {
            "diaphragm": {
                "length_ft": 500,
                "width_ft": 400,
                "chord_area_in2": 0.944,
                "wind_plf": 200,
                "walls": "flexible",
            }
        },
        "36/4",
        good(),
    ),
    "filled": (FILLED, "PROFIS guide 4.3", LOOKED_AT),
    "n deck": (N_DECK, "PROFIS guide example 2", good(9)),
    "welded": (WELDED, "puddle weld", LOOKED_AT),
    "arc spot weld": (PUDDLE_WELDED, "fused all round", [{"diameter": "5/8", "checks": True}]),
    "plain screw": (PLAIN_SCREWED, "three threads under the support", LOOKED_AT),
    "built-in n": (N_DECK | {"supplied": None}, "24/8", good(9)),
    "rated": (RATED | {"loads": wind(500)}, "Test table", LOOKED_AT),
    "ends": (
        EXAMPLE | {"pattern": "36/7/4", "edge_spacing_in": 4, "notes": "Weld the chord.", "loads": wind(500)},
        "18 per span Ends 36/7 at sheet ends",
        good(),
    ),
    "beam": (BEAM | {"shear_spans": 4, "fire": {"temperature_c": 300}}, "DX 76 HVB", good(9, second_standoff=9.8)),
}


@pytest.mark.parametrize("units", ["US", "SI"])
@pytest.mark.parametrize("name", SYSTEMS)
def test_through_every_page(site, name, units):
    design, on_card, readings = SYSTEMS[name]
    site.engineer("PATCH", f"/projects/{site.project}", {"units": units})
    zone, browser = site.zone(design, area_ft2=5000), site.browser("engineer")
    card = text(site.browser().get(zone["card"]))
    assert on_card in card
    assert "What to order" in card
    # The form holds the whole design: a copy saved from it is the same design.
    copy = f"/projects/{site.project}/zones/new?like={zone['id']}"
    saved = browser.post(copy, filled(browser.get(copy)) | {"name": "Copy", "action": "save"})
    assert site.engineer("GET", saved.request.path)["design"] == zone["design"]
    sheet = text(browser.get(f"{zone['path']}/revisions/1"))
    assert all(
        words in sheet for words in ("vertical load", "past their renewal", zone["result"]["tables_version"], "Governs")
    )
    assert (
        browser.get(f"{zone['path']}/margin").status_code
        == site.browser("inspector").get(f"{zone['path']}/inspect").status_code
        == 200
    )
    assert site.inspect(zone, readings)["readings"][0]["verdict"] == "ok"
    field, value, patch = (
        ("connectors", "22", {"connectors": 22})
        if name == "beam"
        else ("sidelap_spacing_in", "3 in", {"sidelap_spacing_in": 3})
    )
    if design.get("sidelaps_per_span"):
        patch["sidelaps_per_span"] = None
    path = f"{zone['card']}/substitution"
    browser.post(path, filled(browser.get(path)) | {f"changes.{field}": value, "reason": "More", "action": "save"})
    (request,) = site.engineer("GET", f"{zone['path']}/substitutions")["items"]
    assert (request["changes"], request["verdict"]) == (patch, "pass")
    assert site.decide(request)["decision"]["new_revision"] == 2


def test_the_sheet_puts_the_numbers_in_and_follows_the_project_s_units(site):
    zone = site.zone()
    sheet = text(site.browser("viewer").get(f"{zone['path']}/revisions/1"))
    worked = "2107 × √(2² × 16.986² / (18² × 2² + 16.986²)) = 1,798.2 plf"
    assert f"{worked} Nominal shear at the corner fastener · AISI S310 Eq. D1-2" in sheet
    site.engineer("PATCH", f"/projects/{site.project}", {"units": "SI"})
    assert "1,798.2 plf (26.24 kN/m)" in text(site.browser("viewer").get(f"{zone['path']}/revisions/1"))


def test_screws_have_their_own_checks_and_a_connector_has_two_nails(site):
    screws, beam = site.zone(SCREWED), site.zone(BEAM)
    assert "readings.0.standoff" in site.inspect(screws, good(), expect=422)["error"]["fields"]
    assert site.inspect(screws, [{"checks": {"threads": False}}])["readings"][0]["verdict"] == "failed_visual"
    assert "readings.0.second_standoff" in site.inspect(beam, good(9), expect=422)["error"]["fields"]
    assert site.inspect(beam, good(9, second_standoff=9.9))["readings"][0]["verdict"] == "under_driven"


def test_pins_in_place_of_welds(site):
    request = site.request(site.zone(WELDED), {"supports": [support(HSN)]})
    assert (request["result"]["status"], request["result"]["basis"], "supplied" in request["design"]) == (
        "pass",
        "tested",
        False,
    )


def advice(response):
    return [html.unescape(value) for value in re.findall(r'name="adopt" value="([^"]+)"', response.text)]


def test_one_tap_makes_a_remedy_the_proposal(site):
    zone, browser = site.zone(PROFIS), site.browser()
    path = f"{zone['card']}/substitution"
    form = filled(browser.get(path)) | {"changes.sidelap": "#12", "reason": "Out of S-SLC"}
    failing = browser.post(path, form | {"action": "preview"})
    assert "Add 2 to make 5 sidelap connectors per span" in text(failing)
    mended = filled(browser.post(path, form | {"adopt": advice(failing)[0]}))
    assert [
        mended[key] for key in ("changes.sidelap", "changes.sidelaps_per_span", "changes.sidelap_spacing_in", "reason")
    ] == ["#12", "5", "", "Out of S-SLC"]


def test_the_engineer_replaces_a_failing_request_by_its_remedy(site):
    zone, browser = site.zone(PROFIS), site.browser("engineer")
    path = f"/substitutions/{site.request(zone, {'sidelap': '#12'})['id']}"
    remedy = browser.post(path, {"revision": 1, "adopt": advice(browser.get(path))[1]})
    assert site.engineer("GET", path)["status"] == "rejected"
    assert site.engineer("GET", remedy.request.path)["changes"] == {"sidelap": "#12", "pattern": "36/7"}


def test_alternatives_in_the_design_form_and_the_api(site):
    zone, browser = site.zone(PROFIS), site.browser("engineer")
    form = filled(browser.get(f"{zone['path']}/edit")) | {"design.loads.0.shear_plf": "900"}
    found = browser.post(f"{zone['path']}/edit", form | {"action": "alternatives"})
    adopted = browser.post(f"{zone['path']}/edit", form | {"adopt": advice(found)[0]})
    assert "Capacity ✓ Passes" in text(adopted)
    assert filled(adopted)["design.loads.0.shear_plf"] == "900 plf"
    site.engineer(
        "PATCH", f"/projects/{site.project}/rules", {"costs": [{"item": HSN, "cost": 1}, {"item": "#10", "cost": 0.1}]}
    )
    best = site.viewer("POST", f"{zone['path']}/alternatives", {"changes": {}})["items"][0]
    assert (best["design"]["sidelap"], best["cost"] > 0) == ("#10", True)
    assert site.installer(zone)("POST", f"{zone['path']}/alternatives", {"changes": {}})["items"][0]["cost"] is None


def test_the_project_s_order_follows_revisions_and_areas(site):
    def sidelaps():
        return [
            item["count_needed"]
            for item in site.viewer("GET", f"/projects/{site.project}/quantities")["items"]
            if item["kind"] == "sidelap"
        ]

    first, _ = site.zone(PROFIS, area_ft2=100_000), site.zone(PROFIS | {"loads": wind()}, area_ft2=100_000)
    assert sidelaps() == [35_000]
    site.decide(site.request(first, {"sidelap_spacing_in": 12}))
    site.engineer("PATCH", first["path"], {"area_ft2": 200_000})
    assert sidelaps() == [87_500]
    assert "87,500" in text(site.browser("viewer").get(f"/projects/{site.project}/order"))
