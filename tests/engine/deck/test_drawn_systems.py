"""Ends and edges, welds, plain screws, N deck, the composite profile, and ratings."""

import pytest
from pytest import approx

from fieldqa.engine import Invalid, check, load_design, select
from fieldqa.engine.advice import alternatives, comparing, margin, shares
from fieldqa.engine.deck import plain
from fieldqa.engine.design import changes
from fieldqa.engine.install import quantities
from tests.designs import (
    ENP,
    EXAMPLE,
    FILLED,
    HSN,
    N_DECK,
    PUDDLE_WELDED,
    RATED,
    SMD,
    WELD,
    gap,
    near,
    result,
    shear,
    step,
    support,
    wind,
)

PLAIN_SCREWED = PUDDLE_WELDED | {"supports": [support("#12", 0.1875)]}
BUILT_IN_N = N_DECK | {"supplied": None}


def welds(diameter=0.625, **more):
    return [support(WELD, weld_diameter_in=diameter, **more)]


@pytest.mark.parametrize(("pattern", "plf", "stiffness"), [("36/4", 766.3, 26.5), ("36/7/4", 860.1, 93.7)])
def test_denser_ends(pattern, plf, stiffness):
    found = result(pattern=pattern, loads=wind(500))
    assert (found.cases[0].shear_capacity_plf, found.stiffness_kip_in) == approx((plf, stiffness), abs=0.05)
    assert found.basis == ("tested" if pattern == "36/4" else "calculated")


def test_one_span_has_only_its_ends():
    assert result(pattern="36/7/4", spans=1).cases == result(pattern="36/7", spans=1).cases


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"pattern": "36/4", "end_pattern": "36/5"}, "lacks some fasteners"),
        ({"pattern": "36/7", "end_pattern": "36/14"}, "perimeter detail"),
        ({"pattern": "36/9/7", "deck": "PLB", "sidelap": "VSC2"}, "only in B and BI"),
        ({"pattern": "36/7/4", "supports": [support(SMD)], "edition": "DDM03"}, "under S310-20"),
    ],
)
def test_ends_that_are_not_covered(design, words):
    assert words in gap(**design)


def test_the_doubled_perimeter_follows_the_ends():
    assert result(pattern="36/11/7", sidelap_spacing_in=3).perimeter_pattern == "36/14"
    assert result(pattern="36/7", sidelap_spacing_in=3).perimeter_pattern is None


@pytest.mark.parametrize(("spacing", "count", "gap_in"), [(4, 18, 4), (24, 6, 12), (None, 6, 12)])
def test_the_crew_gets_the_closest_edge_rule_and_it_earns_nothing(spacing, count, gap_in):
    design = load_design(EXAMPLE | {"edge_spacing_in": spacing})
    assert (design.edge_fasteners_to_install, design.edge_gap_in) == (count, gap_in)
    assert check(design).cases == result().cases


def test_a_wider_edge_needs_the_engineer_s_tick():
    design = load_design(EXAMPLE | {"edge_spacing_in": 6})
    needed = [comparing.acknowledgements(design, changes.apply(design, {"edge_spacing_in": n})) for n in (4, 8, None)]
    assert [len(each) for each in needed] == [0, 1, 1]


def test_what_is_ordered_covers_ends_edges_and_whole_connectors():
    def ordered(**more):
        return [item.count_needed for item in quantities.to_order(load_design(EXAMPLE | more), 10_000)[:2]]

    frame, sidelaps = ordered(pattern="36/4")
    assert ordered(pattern="36/7/4")[0] - frame == approx(1.05 * 100 * (100 / 18 + 1), abs=1)
    assert ordered(pattern="36/4", edge_spacing_in=4)[0] - frame == approx(1.05 * 2 * 12 * 100 / 6, abs=1)
    assert ordered(pattern="36/4", sidelap_spacing_in=14)[1] == sidelaps


def test_our_own_figures():
    welded = result(PUDDLE_WELDED)
    assert (welded.cases[0].shear_capacity_plf, step(welded, "P_nf")) == approx((223.5, 1739), abs=0.5)
    assert (welded.basis, welded.stiffness_kip_in) == ("calculated", None)
    assert any("welding procedure" in each for each in welded.warnings)
    assert any("open implementations" in each for each in welded.assumptions)
    assert shear(PLAIN_SCREWED) == approx(151.4, abs=0.05)
    deep = result(BUILT_IN_N, gauge=20, deck_fu_ksi=65, span_ft=10, pattern="24/4", method="ASD", loads=wind(200))
    assert (deep.cases[0].shear_capacity_plf, deep.stiffness_kip_in) == approx((285.1, 38.2), abs=0.05)


def test_the_published_connections():
    """AISI Manual example IV-2, and ESR-2196 Table 2."""
    assert 2 * plain.sheet_shear.solve(m=2.2, t=0.06, d=0.625, F_u=45) / 2.2 == near(3050)
    assert step(result(PUDDLE_WELDED, gauge=16), "m") == 2.2
    assert plain.pull_out.solve(t_f=0.06, d=0.216, F_u2=45) == near(165)


def test_profis_example_2_needs_no_supplied_value():
    found = result(BUILT_IN_N)
    figures = (found.cases[0].shear_capacity_plf, found.uplift_capacity_psf, found.stiffness_kip_in)
    assert (figures, found.basis) == (near((577.08, 424, 24.77)), "calculated")


def test_supplied_values_for_n_deck_take_nothing_from_the_built_in_profile():
    assert "Warping constant" in gap(N_DECK, supplied=N_DECK["supplied"] | {"warping_in": None})
    assert result(N_DECK, deck_fu_ksi=80).basis == "engineer"
    assert "up to Fu 65" in gap(BUILT_IN_N, deck_fu_ksi=80)


def test_the_composite_profile_is_built_in_but_only_with_fill():
    built_in = FILLED | {"deck": "composite 2x12", "supplied": None}
    found = result(built_in)
    assert (found.cases[0].shear_capacity_plf, found.stiffness_kip_in) == near((5498.59, 3898.95))
    assert "only with concrete fill" in gap(built_in, concrete=None)


@pytest.mark.parametrize(
    ("gauge", "fu", "diameter", "m"), [(22, 65, 1, 1.4), (22, 45, 0.75, 0.28 * (1 + 5.59 * 25.6038 / 24.4237))]
)
def test_a_weld_s_sheet_tears_by_its_slenderness(gauge, fu, diameter, m):
    assert step(result(PUDDLE_WELDED, gauge=gauge, deck_fu_ksi=fu, supports=welds(diameter)), "m") == near(m)


def test_a_weld_s_uplift_and_factors():
    tension_lb = 800 * (45 / 33) ** 2 * 0.0295 * 0.5955 * 45 / 2.5
    assert result(PUDDLE_WELDED).uplift_capacity_psf == approx(2.7 * tension_lb / 18)
    assert result(PUDDLE_WELDED, pattern="36/9").uplift_capacity_psf == approx(6.4 * tension_lb / 18)
    both = [{"type": "wind"}, {"type": "seismic"}]
    for method, factors in (("ASD", (1 / 2.35, 1 / 3)), ("LRFD", (0.7, 0.55))):
        cases = result(PUDDLE_WELDED, method=method, loads=both).cases
        assert [case.shear_capacity_plf / case.connection_nominal_plf for case in cases] == approx(factors)


def test_a_plain_screw_never_exceeds_the_tested_one():
    strong = PLAIN_SCREWED | {"gauge": 16, "deck_fu_ksi": 65, "supports": [support("#14", 0.25)]}
    found, tested = result(strong), result(strong, supports=[support(SMD)])
    assert (step(found, "P_nf"), found.uplift_capacity_psf) == (1860, tested.uplift_capacity_psf)
    assert found.cases[0].shear_capacity_plf <= tested.cases[0].shear_capacity_plf


@pytest.mark.parametrize(
    ("base", "design", "words"),
    [
        (PUDDLE_WELDED, {"supports": welds(None)}, "visible diameter"),
        (PUDDLE_WELDED, {"supports": welds(0.5)}, "from 5/8 in"),
        (PUDDLE_WELDED, {"supports": welds(low=0.1)}, "at least 1/8 in"),
        (PUDDLE_WELDED, {"method": "LSD"}, "factor"),
        (PUDDLE_WELDED, {"min_stiffness_kip_in": 10}, "stiffness is not known"),
        (PUDDLE_WELDED, {"deck_fu_ksi": 65, "loads": wind(100, 10)}, "tension"),
        (PUDDLE_WELDED, {"deck_fu_ksi": 92}, "from 45 to 65"),
        (PUDDLE_WELDED, {"deck": "PLB", "deck_fu_ksi": 65, "pattern": "36/7", "sidelap": "VSC2"}, "B, BI and N"),
        (PLAIN_SCREWED, {"supports": [support("#12", 0.07)]}, "at least 0.0737 in"),
        (PLAIN_SCREWED, {"supports": [support("#12", 0.3125)]}, "at most 1/4 in"),
        (PLAIN_SCREWED, {"spans": 2}, "three spans"),
        (PLAIN_SCREWED, {"span_ft": 10}, "at most 36 in"),
        (BUILT_IN_N, {"gauge": 16, "supports": [support(HSN, 0.125)]}, "not evaluated"),
        (BUILT_IN_N, {"supports": [support(SMD)]}, "not evaluated in N deck"),
    ],
)
def test_limits(base, design, words):
    assert words in gap(base, **design)


def test_a_weld_may_be_written_with_its_size_and_is_never_offered():
    written = load_design(PUDDLE_WELDED | {"supports": [support('5/8" dia. puddle welds')]})
    assert written == load_design(PUDDLE_WELDED)
    assert {WELD, "#12", "#14"}.isdisjoint(
        each["fastener"] for group in select(flange_in=0.25).values() for each in group
    )


def test_ratings_are_the_capacities():
    found = result(RATED, loads=[*wind(400, 20), {"type": "other", "shear_plf": 450}])
    assert [each.capacity for each in found.checks] == [600 * (1 - 20 / 80), 500, 80, None]
    assert (found.status, found.basis) == ("pass", "engineer")
    allowing = RATED["rated"] | {"allows_for_uplift": True}
    assert shear(RATED, rated=allowing, loads=wind(400, 20)) == 600
    assert shares.tolerable_share(load_design(RATED | {"loads": wind(450)}), "K64062 pin") == 0.25


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"rated": {"source": "A table", "seismic_shear_plf": 500}, "loads": wind(300)}, "Wind shear has a demand"),
        ({"rated": {"source": "A table", "wind_shear_plf": 500}, "loads": wind(300, 10)}, "Uplift has a demand"),
        ({"min_stiffness_kip_in": 10}, "stiffness is not known"),
        ({"supports": [support(HSN, 0.5)]}, "at most 3/8 in"),
    ],
)
def test_what_a_rating_does_not_cover(design, words):
    assert words in gap(RATED, **design)


def test_a_rating_does_not_pass_what_tested_values_fail():
    rated = {"rated": {"source": "A table", "wind_shear_plf": 2000}, "loads": wind(1500)}
    tested, calculated = result(**rated), result(PUDDLE_WELDED, **rated)
    assert (tested.status, calculated.status) == ("fail", "pass")
    assert "Wind shear: FieldQA's own figure is 1,013 plf (14.8 kN/m)." in tested.warnings


@pytest.mark.parametrize(
    ("patch", "kept"),
    [
        ({"sidelap_spacing_in": 6}, True),
        ({"sidelaps_per_span": 6}, True),
        ({"pattern": "36/9"}, True),
        ({"end_pattern": "36/11", "edge_spacing_in": 6}, True),
        ({"sidelap_spacing_in": 13}, False),
        ({"pattern": "36/5"}, False),
        ({"gauge": 18}, False),
        ({"span_ft": 5}, False),
        ({"sidelap": "#12"}, False),
        ({"supports": [support(HSN)]}, False),
    ],
)
def test_only_more_of_the_same_keeps_a_rating(patch, kept):
    assert bool(changes.apply(load_design(RATED), patch).rated) == kept


def test_a_substitution_brings_no_rating_and_no_note():
    for patch in ({"rated": {"wind_shear_plf": 900}}, {"notes": "As we like"}):
        with pytest.raises(Invalid, match="Only the engineer"):
            changes.apply(load_design(RATED), patch)


def test_a_rated_zone_has_no_margin_beyond_its_rating():
    found = margin.margin(load_design(RATED | {"loads": wind(300)}))
    assert (found.widest_spacing_in, found.longest_span_ft) == (12, 6)


def test_nails_must_match_a_demand_or_a_rating_never_a_cautious_figure():
    unloaded = PUDDLE_WELDED | {"loads": None}
    nailed = load_design(unloaded | {"supports": [support(HSN)]})
    assert comparing.judge(nailed, result(unloaded)).reasons == (comparing.NEEDS_A_FIGURE,)
    for rating, status in ((200, "pass"), (350, "fail")):
        baseline = result(unloaded, rated={"source": "A table", "wind_shear_plf": rating})
        assert comparing.judge(nailed, baseline).status == status
    assert len(comparing.acknowledgements(load_design(unloaded), nailed, baseline)) == 3


def test_a_range_that_no_one_nail_takes_is_parted():
    nailed = alternatives.with_nails(load_design(PUDDLE_WELDED | {"supports": welds(low=0.125, high=0.75)}))
    parts = [(each.frame_fastener, each.flange_min_in, each.flange_max_in) for each in nailed.supports]
    assert parts == [(HSN, 0.125, 0.375), (ENP, 0.375, 0.75)]
