import pytest

from tests.designs import ENP, EXAMPLE, HSN, TWO_SUPPORTS, near, support, wind
from tests.forms import filled
from tests.site import text

NO_DEMAND = EXAMPLE | {"loads": wind()}


def test_approval_makes_a_revision_that_the_same_code_shows(site):
    zone = site.zone()
    request = site.request(zone, {"sidelap_spacing_in": '14" o.c.'})
    assert (request["status"], request["result"]["status"], request["changes"]) == (
        "pending",
        "pass",
        {"sidelap_spacing_in": 14},
    )
    assert "at 14 in" not in text(site.browser().get(zone["card"]))
    assert site.decide(request)["decision"]["new_revision"] == 2
    assert "S-SLC 02 at 14 in, 6 per span" in text(site.browser().get(zone["card"]))
    assert site.decide(request)["status"] == "approved"  # The same again, as after a lost reply.
    site.decide(request, approve=False, revision=2, expect=409)
    assert site.count("revisions") == 2


def test_rejection_and_withdrawal_leave_the_design(site):
    zone = site.zone()
    assert site.decide(site.request(zone, {"gauge": 22}), approve=False, comment="Too light")["status"] == "rejected"
    request = site.request(zone, {"gauge": 18})
    assert (
        site.installer(zone)("POST", f"/substitutions/{request['id']}/withdrawal", {"name": "Test installer"})["status"]
        == "withdrawn"
    )
    site.decide(request, expect=409)
    assert site.viewer("GET", zone["path"])["revision"] == 1


@pytest.mark.parametrize(
    ("changes", "status"), [({"sidelap_spacing_in": 18}, "fail"), ({"supports": [support(HSN, 0.5)]}, "not_covered")]
)
def test_an_override_must_be_explicit_and_justified(site, changes, status):
    zone = site.zone()
    request = site.request(zone, changes)
    assert request["result"]["status"] == status
    assert "override" in site.decide(request, comment="Fine by me", expect=422)["error"]["fields"]
    assert "comment" in site.decide(request, override=True, expect=422)["error"]["fields"]
    assert site.decide(request, override=True, comment="Checked by other means")["override"]
    for path in (
        zone["card"],
        f"/substitutions/{request['id']}",
        f"/substitutions/{request['id']}/sheet",
        f"/projects/{site.project}/substitutions?status=all",
    ):
        assert "Override" in text(site.browser("viewer").get(path)), path


def test_two_changes_that_pass_alone_never_combine_unseen(site):
    zone = site.zone()
    spacing, grade = site.request(zone, {"sidelap_spacing_in": 14.5}), site.request(zone, {"deck_fu_ksi": "Grade 33"})
    assert spacing["result"]["status"] == grade["result"]["status"] == "pass"
    site.decide(spacing)
    site.decide(grade, acknowledged=True, expect=409)
    current = site.engineer("GET", f"/substitutions/{grade['id']}")["current"]
    assert (current["revision"], current["design"]["sidelap_spacing_in"], current["result"]["status"]) == (
        2,
        14.5,
        "fail",
    )
    assert "override" in site.decide(grade, revision=2, acknowledged=True, expect=422)["error"]["fields"]


def test_the_page_shows_the_change_again_when_the_zone_has_moved_on(site):
    zone, browser = site.zone(), site.browser("engineer")
    request = site.request(zone, {"deck_fu_ksi": 45})
    form = filled(browser.get(f"/substitutions/{request['id']}")) | {
        "approve": "yes",
        "acknowledged": "yes",
        "comment": "Typed",
    }
    site.decide(site.request(zone, {"sidelap_spacing_in": 14.5}))
    again = browser.post(f"/substitutions/{request['id']}", form)
    assert (again.status_code, "Fails" in text(again)) == (409, True)
    assert (filled(again)["revision"], filled(again)["comment"], "acknowledged" in filled(again)) == (
        "2",
        "Typed",
        False,
    )


def test_a_change_to_one_support_does_not_undo_a_change_to_another(site):
    zone, (joists, beams) = site.zone(TWO_SUPPORTS), TWO_SUPPORTS["supports"]
    first = site.request(zone, {"supports": [joists | {"steel": "A992"}, beams]})
    second = site.request(zone, {"supports": [joists, beams | {"flange_max_in": 1}]})
    site.decide(first)
    site.decide(second, revision=2)
    assert site.viewer("GET", zone["path"])["design"]["supports"] == [
        joists | {"steel": "A992"},
        beams | {"flange_max_in": 1},
    ]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"span_ft": 6.5}, "longer span"),
        ({"gauge": 22}, "lighter deck"),
        ({"deck_fu_ksi": 55}, "weaker deck"),
        ({"spans": 2}, "fewer spans"),
        ({"pattern": "36/5"}, "uplift"),
    ],
)
def test_what_is_not_checked_must_be_acknowledged(site, changes, words):
    request = site.request(site.zone(EXAMPLE | {"loads": wind(300)}), changes)
    assert request["result"]["status"] == "pass"
    assert words in site.decide(request, expect=422)["error"]["fields"]["acknowledged"]
    assert words in " ".join(site.decide(request, acknowledged=True)["decision"]["acknowledged"])


def test_a_drop_in_uplift_with_a_demand_needs_no_tick_and_one_in_stiffness_warns(site):
    request = site.request(site.zone(EXAMPLE | {"loads": wind(300, 20)}), {"pattern": "36/5"})
    assert [line.split()[0] for line in request["result"]["warnings"]] == ["Stiffness"]
    assert site.decide(request)["status"] == "approved"


@pytest.mark.parametrize(
    "changes",
    [
        {"loads": wind(100)},
        {"loads": None},
        {"min_stiffness_kip_in": 1},
        {"method": "LRFD"},
        {"edition": "DDM03"},
        {"kind": "beam"},
        {"supplied": {"source": "Mine", "frame_shear_lb": 9000}},
    ],
    ids=str,
)
def test_a_substitution_cannot_change_what_is_the_engineer_s(site, changes):
    fields = site.request(site.zone(), changes | {"gauge": 18}, expect=422)["error"]["fields"]
    assert "engineer" in fields[f"changes.{next(iter(changes))}"]


def test_without_a_demand_a_change_must_match_the_engineer_s_own_revision(site):
    zone = site.zone(NO_DEMAND)
    assert site.request(zone, {"sidelap_spacing_in": 12.1})["result"]["status"] == "fail"
    assert site.request(zone, {"sidelap": "S-SLC 01"})["result"]["status"] == "pass"
    site.decide(site.request(zone, {"sidelap_spacing_in": 6}))
    assert site.request(zone, {"sidelap_spacing_in": 12}, revision=2)["result"]["status"] == "pass"
    site.decide(site.request(zone, {"sidelap_spacing_in": 24}, revision=2), revision=2, override=True, comment="Agreed")
    # An override does not lower the bar for the next change.
    assert site.request(zone, {"sidelap_spacing_in": 18}, revision=3)["result"]["status"] == "fail"


def test_without_a_demand_more_shear_does_not_make_up_for_less_stiffness(site):
    result = site.request(
        site.zone(NO_DEMAND), {"pattern": "36/5", "sidelap_spacing_in": 6, "supports": [support(ENP)]}
    )["result"]
    assert result["cases"][0]["shear_capacity_plf"] > 1013
    assert result["status"] == "fail"


def test_a_count_clears_the_spacing_and_no_change_is_refused(site):
    zone = site.zone()
    request = site.request(zone, {"sidelaps_per_span": 6})
    assert "sidelap_spacing_in" not in request["design"]
    assert request["result"]["cases"][0]["shear_capacity_plf"] == near(881)
    assert "changes" in site.request(zone, {"sidelap_spacing_in": "1 ft"}, expect=422)["error"]["fields"]
    assert "name" in site.request(zone, {"gauge": 18}, name=None, expect=422)["error"]["fields"]


def test_the_request_form_without_scripts(site):
    zone, browser = site.zone(TWO_SUPPORTS), site.browser()
    path = f"{zone['card']}/substitution"
    form = filled(browser.get(path)) | {"changes.sidelap_spacing_in": "18"}
    assert "Fails" in text(browser.post(path, form | {"action": "preview"}))
    assert site.count("substitutions") == 0
    # The engineer revises while the form is open. Its untouched fields must not become changes.
    site.revise(zone, TWO_SUPPORTS | {"gauge": 18})
    assert "Pending" in text(
        browser.post(path, form | {"action": "save", "reason": "Short of screws", "name": "Test installer"})
    )
    (stored,) = site.viewer("GET", f"{zone['path']}/substitutions")["items"]
    assert (stored["changes"], stored["stale"], stored["by_name"]) == (
        {"sidelap_spacing_in": 18},
        True,
        "Test installer",
    )
    assert filled(browser.get(path))["name"] == "Test installer"


def test_changes_to_supports_that_cannot_be_matched_cannot_be_approved(site):
    zone = site.zone(EXAMPLE | {"supports": [support(), support(low=0.3125)]})
    request = site.request(zone, {"supports": [support(low=0.3125)]})
    site.revise(zone, EXAMPLE | {"supports": [support(), support(HSN, 0.1875, 0.3125)]})
    assert "does not fit" in site.decide(request, revision=2, expect=409)["error"]["message"]
    assert "does not fit" in text(site.browser("engineer").get(f"/substitutions/{request['id']}"))
    assert site.decide(request, revision=2, approve=False)["status"] == "rejected"
