"""PLB, screws, interpolation, concrete fill, supplied values, deflection and quantities."""

import pytest
from pytest import approx

from fieldqa.engine import Invalid, check, load_design
from fieldqa.engine.design import changes
from fieldqa.engine.install import quantities
from tests.designs import (
    ENP,
    EXAMPLE,
    FILLED,
    HSN,
    N_DECK,
    PROFIS,
    RT5,
    SCREWED,
    SMD,
    WELDED,
    gap,
    near,
    result,
    shear,
    step,
    support,
    wind,
)

PLB = EXAMPLE | {"deck": "PLB", "sidelap": "VSC2"}
DDM03 = SCREWED | {"edition": "DDM03"}
ONE_SUPPLIED = EXAMPLE | {"supplied": {"source": "Test value", "depth_in": 1.5}}
BUILDING = {"length_ft": 500, "width_ft": 400, "chord_area_in2": 0.944, "wind_plf": 200, "seismic_plf": 300}


def values(found, *symbols):
    return [step(found, symbol) for symbol in symbols]


def test_plb_takes_its_own_rows_and_thickness():
    found = result(PLB, supports=[support(ENP)], pattern="36/8", gauge=18)
    assert values(found, "P_nf", "P_ns", "c", "N", "D", "S_s") == [2549, 4323, 0.985, 2.667, 1790, 0.0115]
    assert next(line for line in found.steps if line.symbol == "G′").values["t"] == 0.0478
    assert step(found, "S_no") / 2 == near(3957)
    closer, closest_counted, wider = (step(result(PLB, sidelap_spacing_in=inches), "β") for inches in (3, 4, 4.1))
    assert closer == closest_counted > wider
    assert shear(PLB, deck_fu_ksi=80) == shear(PLB)


@pytest.mark.parametrize(
    ("base", "changed", "words"),
    [
        (PLB, {"deck_fu_ksi": 55}, "Grade 50"),
        (PLB, {"sidelap": "S-SLC 02"}, "VSC2"),
        (PLB, {"pattern": "36/6"}, "not evaluated"),
        (PLB, {"supports": [support(ENP)]}, "not evaluated"),
        (PLB, {"supports": [support(low=0.125)], "gauge": 16}, "not evaluated"),
        (EXAMPLE, {"supports": [support(RT5)], "deck_fu_ksi": 54}, "55 to 65"),
        (EXAMPLE, {"supports": [support(RT5)], "deck_fu_ksi": 66}, "55 to 65"),
        (EXAMPLE, {"supports": [support(RT5)], "loads": wind(300, 1)}, "tension"),
        (SCREWED, {"spans": 2}, "three spans"),
        (SCREWED, {"sidelap_spacing_in": 36.1}, "at most 36"),
        (SCREWED, {"deck": "BI", "sidelap": "button punch"}, "DDM03"),
        (SCREWED, {"deck": "PLB", "sidelap": "VSC2", "deck_fu_ksi": 65}, "DDM03"),
        (DDM03, {"method": "LSD"}, "ASD and LRFD"),
        (DDM03, {"sidelap": "button punch"}, "not evaluated"),
        (DDM03, {"deck": "BI", "pattern": "36/3"}, "no values"),
        (EXAMPLE, {"gauge": 21}, "thickness"),
        (EXAMPLE, {"gauge": 21, "deck_thickness_in": 0.04}, "between"),
        (EXAMPLE, {"gauge": 19, "pattern": "36/3"}, "18 gauge"),
        (EXAMPLE, {"supports": [support(ENP, 0.5, penetration_in=0.37)]}, "3/8"),
        (EXAMPLE, {"supports": [support(ENP, 0.375, penetration_in=0.5)]}, "9/16"),
        (FILLED, {"method": "LRFD"}, "Slab factor"),
        (FILLED, {"concrete": FILLED["concrete"] | {"unit_weight_pcf": 115}}, "λ"),
        (N_DECK, {"supplied": N_DECK["supplied"] | {"warping_in": None}}, "Warping"),
        (WELDED, {"loads": wind(300)}, "factor for wind"),
        (EXAMPLE, {"deck_thickness_in": 0.0295}, "less than that of 20 gauge"),
        (ONE_SUPPLIED, {"pattern": "36/3", "supports": [support(low=0.125)]}, "not evaluated"),
        (ONE_SUPPLIED, {"gauge": 16, "supports": [support(low=0.125)]}, "not evaluated"),
        (ONE_SUPPLIED, {"supports": [support(RT5)], "deck_fu_ksi": 45}, "55 to 65"),
        (ONE_SUPPLIED, {"deck": "PLB"}, "VSC2"),
    ],
)
def test_not_covered(base, changed, words):
    assert words in gap(base, **changed)


def test_s_rt5_follows_x_hsn_but_has_no_second_route():
    screw = {"supports": [support(RT5)]}
    assert shear(**screw) == near(881)
    assert result(**screw).uplift_capacity_psf is None
    assert step(result(sidelap="#10", deck_fu_ksi=55, **screw), "c") == 0.989
    assert shear(pattern="36/4", sidelap_spacing_in=3, **screw) == shear(pattern="36/4", sidelap_spacing_in=6)


def test_esr_3693_figure_5():
    found = result(DDM03)
    assert (found.cases[0].shear_capacity_plf, found.cases[0].connection_nominal_plf, found.stiffness_kip_in) == near(
        (684, 1606, 85.65)
    )
    assert values(found, "S_ne", "S_ni", "β", "F") == near([2399, 1798, 19.88, 11.68])
    assert result(DDM03, spans=5).cases == found.cases


def test_s_md_under_s310_shows_both_figures():
    found = result(SCREWED)
    assert found.cases[0].shear_capacity_plf == near(803)
    assert any("803 plf" in warning and "684 plf" in warning for warning in found.warnings)


def test_s_md_rows():
    assert values(result(DDM03, deck="BI", sidelap="button punch"), "P_ns", "S_s", "N") == [308, 0.1586, 2.333]
    assert values(
        result(SCREWED, sidelap="#12", supports=[support(SMD, "14 ga", steel="A653")]), "P_nf", "P_ns", "T"
    ) == [1233, 770, 265]
    assert step(result(SCREWED, gauge=16, supports=[support(SMD, steel="A653")]), "T") == 370
    assert step(result(SCREWED, gauge=16), "T") == 505


def test_results_are_interpolated_by_thickness_and_strength():
    share = (0.0418 - 0.0358) / (0.0474 - 0.0358)
    assert shear(gauge=19) == approx(shear() + share * (shear(gauge=18) - shear()))
    assert result(gauge=19).stiffness_kip_in == approx(
        95.62 + share * (result(gauge=18).stiffness_kip_in - 95.62), rel=1e-4
    )
    assert shear(deck_fu_ksi=80) == approx(shear() + 15 / 27 * (shear(deck_fu_ksi=92) - shear()))
    assert shear(gauge=21, deck_thickness_in=0.03265) == approx((shear() + shear(gauge=22)) / 2)


@pytest.mark.parametrize(
    ("low", "high", "depth", "pullout"),
    [
        (0.5, 0.5, 0.5, 1010),
        (0.5, 0.5, 0.375, 1010 * 0.63),
        (0.75, 1, 0.4, 965 * 0.82),
        (0.375, 0.75, 0.4, 1010 * 0.63),
        (0.4, 0.4, None, 1010),
        (0.3125, 0.75, None, 965),
    ],
)
def test_pullout_over_a_range_and_with_partial_penetration(low, high, depth, pullout):
    assert step(result(supports=[support(ENP, low, high, penetration_in=depth)]), "T_pullout") == approx(pullout)


def test_the_36_14_perimeter():
    dense = {"gauge": 22, "pattern": "36/11", "span_ft": 4, "sidelap_spacing_in": None, "loads": wind()}
    # Guide Figure 18 gives 1,329 and 1,408 plf, on either side of Table 10's 1,400.
    assert result(sidelaps_per_span=5, **dense).perimeter_pattern is None
    assert result(sidelaps_per_span=6, **dense).perimeter_pattern == "36/14"
    assert result(sidelaps_per_span=6, supports=[support(ENP)], **dense).perimeter_pattern is None


def test_profis_concrete_example():
    found = result(FILLED)
    assert (found.status, found.uplift_capacity_psf) == ("pass", None)
    assert (found.cases[0].shear_capacity_plf, found.stiffness_kip_in, step(found, "P_nf")) == near(
        (5498.59, 3898.95, 817)
    )
    assert round(found.figures["perimeter_fasteners_per_ft"], 1) == 13.5


def test_a_slab_passes_only_if_its_perimeter_carries_the_demand():
    def slab(**perimeter):
        return result(FILLED, concrete=FILLED["concrete"] | {"studs_carry_shear": False, **perimeter})

    assert slab().status == slab(perimeter_fasteners_per_ft=0.7).status == "fail"
    enough = slab(perimeter_fasteners_per_ft=0.75)
    assert (enough.status, enough.cases[0].shear_capacity_plf) == ("pass", near(0.75 * 817 / 2))


def test_profis_example_2_with_supplied_values():
    found = result(N_DECK)
    assert (found.status, found.basis) == ("pass", "engineer")
    assert (found.cases[0].shear_capacity_plf, found.uplift_capacity_psf, found.stiffness_kip_in) == near(
        (577.08, 424, 24.77)
    )
    assert any("PROFIS guide example 2" in warning for warning in found.warnings)


def test_supplied_values_need_a_source_and_a_factor_of_the_right_kind():
    for key, value in (("source", None), ("wind_factor", 2)):
        with pytest.raises(Invalid) as refusal:
            load_design(N_DECK | {"supplied": N_DECK["supplied"] | {key: value}})
        assert list(refusal.value.fields) == [f"supplied.{key}"]


@pytest.mark.parametrize(
    ("base", "patch"),
    [
        (N_DECK, {"pattern": "24/4"}),
        (N_DECK, {"gauge": 20}),
        (EXAMPLE | {"supplied": {"source": "Test value", "frame_shear_lb": 1000}}, {"supports": [support(low=0.1875)]}),
        (N_DECK | {"supplied": N_DECK["supplied"] | {"local_buckling_plf": 630}}, {"deck_fu_ksi": 45}),
        (WELDED, {"gauge": 22}),
        (WELDED, {"supports": [support("1/2 in puddle weld")]}),
        (WELDED, {"supports": [support("5/8 in puddle weld", 0.125)]}),
    ],
)
def test_supplied_values_do_not_follow_a_change_to_what_they_describe(base, patch):
    assert check(changes.apply(load_design(base), patch)).status == "not_covered"


def test_pins_can_replace_welds_and_a_spacing_keeps_supplied_values():
    pinned = check(changes.apply(load_design(WELDED), {"supports": [support(HSN)]}))
    assert (pinned.basis, pinned.cases[0].shear_capacity_plf) == ("tested", near(881))
    assert check(changes.apply(load_design(N_DECK), {"sidelap_spacing_in": 12})).cases[0].shear_capacity_plf > 577.08


def test_profis_deflection_example():
    figures = result(PROFIS, diaphragm=BUILDING).figures
    found = [figures[f"{name}_deflection_in"] for name in ("wind_flexural", "wind_web", "wind", "seismic")]
    assert found == near([0.8767, 0.9417, 1.8184, 2.7276])


def test_flexibility_and_wall_limits():
    # F = 60.3, so Table 13 allows 400 ft and 2.5:1. The wall: 20² × 0.33 × 1500 / (0.01 × 1,350,000 × 8) = 1.833 in.
    wall = {
        "walls": "masonry",
        "wall_height_ft": 20,
        "wall_thickness_in": 8,
        "wall_strength_psi": 1500,
        "wall_modulus_psi": 1_350_000,
    }
    found = result(PROFIS, diaphragm=BUILDING | wall)
    assert [found.figures[key] for key in ("span_limit_ft", "span_depth_limit", "wall_deflection_limit_in")] == near(
        [400, 2.5, 1.833]
    )
    assert (found.status, "walls allow" in found.reasons[0], "span is over" in found.warnings[0]) == (
        "fail",
        True,
        True,
    )
    shorter = result(PROFIS, diaphragm=BUILDING | wall | {"length_ft": 400})
    assert (shorter.status, shorter.warnings) == ("pass", ())
    assert "span is over" in result(DDM03, diaphragm=BUILDING | {"walls": "masonry"}).reasons[0]
    assert (
        result(PROFIS, diaphragm=BUILDING | {"walls": "flexible", "cantilever": True}).figures["span_depth_limit"] == 2
    )


def test_profis_quantities():
    items = quantities.to_order(load_design(PROFIS), 100_000, edge_spacing_in=6)
    assert [(item.kind, item.count_needed) for item in items] == [
        ("frame", 22_400),
        ("sidelap", 17_500),
        ("cartridge", 22_400),
    ]
    assert [item.kind for item in quantities.to_order(load_design(SCREWED), 1000)] == ["frame", "sidelap"]
    assert quantities.to_order(load_design(PROFIS), None) == []
