from tests.designs import ENP, EXAMPLE, HSN, TWO_SUPPORTS, support
from tests.forms import filled
from tests.site import new_id, text


def shoot(site, zone, color, power, standoff, expect=201, **more):
    values = {
        "revision": 1,
        "name": "Test installer",
        "fastener": HSN,
        "tool": "DX 9-HSN",
        "flange_in": "1/4",
        "checks": True,
    }
    values |= {"color": color, "power": power, "standoff": standoff, **more}
    return site.installer(zone)("PUT", f"{zone['path']}/test_fastenings/{new_id()}", values, expect)


def settings(site, zone, flange="1/4"):
    (option, *_) = site.installer(zone)("GET", f"{zone['path']}/card?flange={flange}")["options"]
    return {tool: tuple(each["cartridge"].values()) for each in option["loadings"] for tool in each["tools"]}


def test_shots_lead_to_a_setting_that_is_proven_for_the_whole_project(site):
    zone, other = site.zone(), site.zone(TWO_SUPPORTS)
    assert shoot(site, zone, "yellow", 4, 10)["next"] == {"color": "red", "power": 1}
    assert shoot(site, zone, "red", 3, 4.5)["next"] == {"color": "red", "power": 2}
    assert settings(site, other)["DX 9-HSN"] == ("yellow", 1, "starting_point")
    assert shoot(site, zone, "red", 2, 7)["verdict"] == "ok"
    assert settings(site, other) == {"DX 9-HSN": ("red", 2, "proven"), "DX 5-SM": ("yellow", 1, "starting_point")}
    assert settings(site, other, "3/8")["DX 9-HSN"] == ("red", 2, "starting_point")
    assert settings(site, site.zone(EXAMPLE | {"supports": [support(steel="A992")]}))["DX 9-HSN"][2] == "starting_point"
    assert "Proven on this site" in text(site.browser().get(f"{zone['card']}?flange=1/4"))
    shoot(site, zone, "red", 1, 8)
    assert settings(site, zone)["DX 9-HSN"] == ("red", 1, "proven")


def test_when_no_setting_is_left_it_is_a_stop(site):
    zone = site.zone()
    shoot(site, zone, "red", 1, 10)
    last = shoot(site, zone, "red", 2, 4)
    assert last["next"] is None
    assert "Call the engineer" in text(site.browser().get(f"{zone['card']}/test?after={last['id']}"))


def test_a_shot_proves_nothing_without_its_visual_checks(site):
    zone = site.zone()
    assert "checks" in shoot(site, zone, "red", 1, 7, checks=None, expect=422)["error"]["fields"]
    assert shoot(site, zone, "red", 1, 7, checks="clamped")["next"] == {"color": "red", "power": 1}
    assert settings(site, zone)["DX 9-HSN"][2] == "starting_point"
    for field, wrong in (("flange_in", "1/2"), ("fastener", ENP), ("tool", "DX 76"), ("steel", "A992")):
        assert field in shoot(site, zone, "red", 1, 7, expect=422, **{field: wrong})["error"]["fields"]


def test_the_engineer_s_chart_comes_before_a_starting_point(site):
    zone, browser, path = site.zone(), site.browser("engineer"), f"/projects/{site.project}/rules"
    row = {
        "fastener": HSN,
        "tool": "DX 9-HSN",
        "flange_min_in": "3/16",
        "flange_max_in": "1/4",
        "color": "red",
        "power": "3",
    }
    browser.post(path, filled(browser.get(path)) | {f"cartridge_chart.1.{key}": value for key, value in row.items()})
    assert settings(site, zone)["DX 9-HSN"] == ("red", 3, "chart")
    before = site.viewer("GET", path)
    browser.post(path, filled(browser.get(path)))
    assert site.viewer("GET", path) == before


def test_a_zone_inspected_without_a_test_says_so(site):
    zone = site.zone()
    site.inspect(zone)
    assert "no passing test fastening on record for X-HSN 24" in text(site.browser("viewer").get(zone["path"]))
    shoot(site, zone, "red", 1, 7)
    assert "no passing test" not in text(site.browser("viewer").get(zone["path"]))
