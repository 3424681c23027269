import io

import zxingcpp
from PIL import Image

from fieldqa.engine.catalogue import tables
from tests.designs import EXAMPLE, TWO_SUPPORTS, near
from tests.forms import filled
from tests.site import new_id, text


def test_approval_freezes_a_revision_with_its_working(site):
    zone = site.zone(approve=False)
    assert (zone["revision"], zone["status"]) == (None, "draft")
    assert "not approved" in text(site.browser().get(zone["card"]))
    assert "36/7" not in site.browser().get(zone["card"]).text
    approved = site.engineer("POST", f"{zone['path']}/approve")
    assert (approved["revision"], approved["draft"], approved["result"]["tables_version"]) == (
        1,
        None,
        tables.version(),
    )
    assert approved["result"]["cases"][0]["shear_capacity_plf"] == near(881)
    assert "S_nc" in [line["symbol"] for line in approved["result"]["steps"]]
    site.engineer.refused("POST", f"{zone['path']}/approve", status=409)
    assert (
        zxingcpp.read_barcode(Image.open(io.BytesIO(site.inspector("GET", f"{zone['path']}/qr.png")))).text
        == zone["url"]
    )


def test_installers_see_a_draft_only_once_it_is_approved(site):
    zone = site.zone()
    site.engineer("PATCH", zone["path"], {"design": EXAMPLE | {"pattern": "36/9"}})
    assert "36/9" not in site.browser().get(zone["card"]).text
    site.engineer("POST", f"{zone['path']}/approve")
    assert "Changed since revision 1 Pattern: 36/7 → 36/9" in text(site.browser().get(zone["card"]))
    assert [each["number"] for each in site.viewer("GET", f"{zone['path']}/revisions")["items"]] == [2, 1]


def test_a_failing_design_needs_an_override_and_is_marked(site):
    zone = site.zone(EXAMPLE | {"sidelap_spacing_in": 18}, approve=False)
    assert set(site.engineer.refused("POST", f"{zone['path']}/approve")["fields"]) == {"override", "comment"}
    assert set(
        site.engineer.refused("POST", f"{zone['path']}/approve", {"override": True, "comment": " "})["fields"]
    ) == {"comment"}
    assert site.engineer("POST", f"{zone['path']}/approve", {"override": True, "comment": "Demand is overstated"})[
        "override"
    ]
    for path in (
        zone["card"],
        zone["path"],
        f"{zone['path']}/revisions",
        f"{zone['path']}/revisions/1",
        f"/projects/{site.project}",
    ):
        assert "Override" in text(site.browser("viewer").get(path)), path


def test_an_old_draft_cannot_undo_a_substitution_unseen(site):
    zone = site.zone()
    draft = site.engineer("PATCH", zone["path"], {"design": EXAMPLE | {"gauge": 18}})["draft"]
    site.decide(site.request(zone, {"sidelap_spacing_in": 14}))
    site.engineer.refused("POST", f"{zone['path']}/approve", status=409)
    site.engineer.refused("POST", f"{zone['path']}/approve", {"revision": 2, "draft_id": new_id()}, status=409)
    assert site.engineer("POST", f"{zone['path']}/approve", {"revision": 2, "draft_id": draft["id"]})["revision"] == 3


def test_creating_twice_under_one_id_makes_one_zone(site):
    values, path = {"id": new_id(), "name": "Roof", "design": EXAMPLE}, f"/projects/{site.project}/zones"
    assert site.engineer("POST", path, values, 201)["id"] == site.engineer("POST", path, values, 200)["id"]
    site.engineer.refused("POST", path, values | {"name": "Other"}, status=409)
    assert "name" in site.engineer.refused("POST", path, values | {"id": new_id(), "name": "ROOF"})["fields"]


def test_the_card_stops_outside_every_support_and_names_both_in_an_overlap(site):
    zone, installer = site.zone(TWO_SUPPORTS), site.browser()

    def answer(flange):
        return (
            text(installer.get(zone["card"], query_string={"flange": flange}))
            .partition("Tap the thickness")[2]
            .partition("Another thickness")[0]
        )

    assert all(words in answer("5/16") for words in ("Joists", "X-HSN 24", "Beams", "X-ENP-19"))
    assert "X-HSN" not in answer("1/2")
    assert "Stop" in answer("1/8")
    assert "X-HSN" not in answer("1/8")
    assert "Did you mean 10 mm?" in text(installer.get(f"{zone['card']}?flange=10"))
    assert site.installer(zone)("GET", f"{zone['path']}/card?flange=1/8")["stop"]
    form = filled(installer.get(f"{zone['card']}/substitution?flange=1/8"))
    assert (form["changes.supports.2.flange_min_in"], form["changes.supports.2.frame_fastener"]) == (
        "1/8 in",
        "X-HSN 24",
    )


def test_the_design_form_keeps_what_was_typed_and_stores_nothing(site):
    browser, path = site.browser("engineer"), f"/projects/{site.project}/zones/new"
    response = browser.post(
        path,
        filled(browser.get(path))
        | {"name": "Roof", "design.span_ft": "72", "design.sidelap_spacing_in": "@ 12", "action": "save"},
    )
    assert (response.status_code, site.count("zones")) == (422, 0)
    assert "Did you mean 72 in?" in text(response)
    assert "Read as 12 in" in text(response)
    assert (filled(response)["name"], filled(response)["design.span_ft"]) == ("Roof", "72")


def test_an_si_project_takes_bare_metric_numbers_and_loses_nothing_to_display(site):
    zone, browser = site.zone(TWO_SUPPORTS, area_ft2=12500), site.browser("engineer")
    site.engineer("PATCH", f"/projects/{site.project}", {"units": "SI"})
    form = filled(browser.get(f"{zone['path']}/edit")) | {"action": "save"}
    assert form["design.span_ft"] == "1.829 m"
    browser.post(f"{zone['path']}/edit", form)
    unchanged = site.engineer("GET", zone["path"])
    assert (unchanged["draft"], unchanged["area_ft2"]) == (None, 12500)
    browser.post(f"{zone['path']}/edit", form | {"design.sidelap_spacing_in": "254"})
    assert site.engineer("GET", zone["path"])["draft"]["design"] == zone["design"] | {"sidelap_spacing_in": 10}


def test_users_text_stays_text(site):
    words = "<script>alert(1)</script> & 'é' %s {x}"
    zone = site.zone(TWO_SUPPORTS | {"supports": [TWO_SUPPORTS["supports"][0] | {"name": words}]}, name=words)
    request = site.request(zone, {"sidelap_spacing_in": 14}, reason=words, name=words)
    inspection = site.inspect(zone, location=words, note=words)
    for path in (
        zone["card"],
        zone["path"],
        f"{zone['path']}/edit",
        f"{zone['path']}/revisions/1",
        f"/substitutions/{request['id']}",
        f"/inspections/{inspection['id']}",
    ):
        response = site.browser("engineer").get(path)
        assert "<script>alert" not in response.text
        assert words in text(response), path
