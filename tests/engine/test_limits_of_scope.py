"""Designs that the equations would pass, and that their sources do not cover."""

import pytest
from pytest import approx

from fieldqa.engine import load_design
from fieldqa.engine.advice import alternatives, remedies
from fieldqa.engine.install import guidance
from tests.designs import BEAM, EXAMPLE, HSN, SMD, gap, result, support, wind
from tests.strategies import NO_RIBS

SLAB = {"strength_psi": 3000, "cover_in": 3, "unit_weight_pcf": 145, "studs_carry_shear": True}
WALLS = {
    "length_ft": 300,
    "width_ft": 150,
    "wind_plf": 500,
    "walls": "masonry",
    "wall_height_ft": 12,
    "wall_thickness_in": 12,
    "wall_strength_psi": 1500,
    "wall_modulus_psi": 1_350_000,
}
DUCK_WALK = BEAM | NO_RIBS | {"connector": "X-HVB 40", "ribs": "none", "slab_mm": 60, "per_rib": 1}


@pytest.mark.parametrize(
    "changes",
    [
        {"gauge": 16, "supports": [support(HSN, 0.125)]},
        {"sidelap": "VSC2"},
        {"sidelap": "button punch"},
        {"supports": [support(SMD)], "sidelap_spacing_in": 60},
    ],
)
def test_fill_lifts_no_limit_of_bare_deck(changes):
    assert result(concrete=SLAB, loads=wind(300)).status == "pass"
    assert gap(concrete=SLAB, loads=wind(300), **changes)


def test_the_web_alone_is_held_to_the_wall_s_limit():
    found = result(gauge=22, pattern="36/4", loads=wind(500), diaphragm=WALLS)
    assert found.reasons[0].startswith("The diaphragm deflects more than its walls allow")
    assert found.figures["wind_web_deflection_in"] == approx(2.17, abs=0.005)
    assert found.figures["wall_deflection_limit_in"] == approx(0.44, abs=0.005)


def test_a_wall_that_cannot_be_checked_names_what_is_missing():
    assert any("line load" in each for each in result(diaphragm=WALLS | {"wind_plf": None}).warnings)


def test_wind_shear_and_uplift_as_two_loads_bring_a_warning():
    apart = result(loads=[*wind(950), *wind(uplift=60)])
    assert (apart.status, result(loads=wind(950, 60)).status) == ("pass", "fail")
    assert any("act together" in each for each in apart.warnings)


def test_the_smallest_connectors_stand_in_one_row():
    assert "one row" in gap(DUCK_WALK, per_rib=3)
    offered = remedies.remedies(load_design(DUCK_WALK))
    assert [each.design.per_rib for each in offered] == [1]


def test_the_connectors_that_replace_a_stud_share_its_rib():
    stud = {"diameter_mm": 19, "height_mm": 100, "fu_mpa": 450, "concrete_modulus_mpa": 31_000, "welded_through": True}
    ribs = {"rib_height_mm": 60, "rib_width_mm": 130}
    found = result(BEAM | ribs, connector="X-HVB 95", per_rib=1, stud=stud)
    assert "connectors_per_stud" not in found.figures
    assert "No number of these connectors that fits in a rib replaces this stud." in found.warnings


def test_connectors_must_fit_their_shear_span():
    assert result(BEAM, rib_pitch_mm=300, shear_span_mm=2700).reasons == (
        "The connectors need 10 ribs, and a shear span has 9.",
    )
    spread = load_design(BEAM | {"rib_pitch_mm": 300, "shear_span_mm": 6000})
    assert "Along the beam, set them every 600 mm." in guidance.instructions(spread)


def test_no_alternative_carries_a_warning_against_it():
    offered = alternatives.alternatives(load_design(EXAMPLE | {"gauge": 18, "deck_fu_ksi": 92}))
    assert offered
    assert "S-SLC 01" not in [each.design.sidelap for each in offered]
