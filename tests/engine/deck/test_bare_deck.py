"""Rules for bare deck. Expected numbers are table values, or follow by hand from them as the comments show."""

from math import sqrt

import pytest
from pytest import approx

from tests.designs import ENP, HSN, PROFIS, TWO_SUPPORTS, gap, near, result, shear, step, support, wind

THIN = [support(low=0.125)]


@pytest.mark.parametrize(
    ("method", "load", "factor"),
    [
        ("ASD", "wind", 1 / 2),
        ("ASD", "other", 1 / 2.3),
        ("LRFD", "wind", 0.8),
        ("LRFD", "seismic", 0.7),
        ("LSD", "wind", 0.75),
        ("LSD", "seismic", 0.55),
    ],
)
def test_factors_of_guide_table_11(method, load, factor):
    assert shear(method=method, loads=[{"type": load}]) == near(2026 * factor)


def test_demand_is_compared_unrounded():
    capacity = shear()
    assert result(loads=[{"type": "seismic", "shear_plf": capacity}]).status == "pass"
    over = result(loads=[{"type": "seismic", "shear_plf": capacity + 0.001}])
    assert over.status == "fail"
    assert "101 %" in over.reasons[0]


def test_least_stiffness():
    assert result(min_stiffness_kip_in=95.6).status == "pass"
    assert result(min_stiffness_kip_in=95.7).status == "fail"


@pytest.mark.parametrize(
    ("flange", "P_nf"), [(0.125, 1824), (0.1869, 1824), (0.187, 2107), ("4.76 mm", 2107), (0.375, 2107)]
)
def test_thin_and_thick_supports(flange, P_nf):
    assert step(result(supports=[support(low=flange)]), "P_nf") == P_nf


@pytest.mark.parametrize(
    ("fastener", "fu", "c"),
    [
        (HSN, 55, 1.127 * 0.989),
        (HSN, 45, 1.127 * 0.976),
        (ENP, 55, 1.259 * 0.981),
        (ENP, 45, 1.259 * 0.956),
        (HSN, 92, 1.054),
        (HSN, 100, 1.054),
    ],
)
def test_deck_strength_sets_the_correlation(fastener, fu, c):
    assert step(result(supports=[support(fastener)], deck_fu_ksi=fu), "c") == approx(c)


@pytest.mark.parametrize(
    ("gauge", "P_nf", "P_enp", "P_ns"),
    [(22, 1489, 1603, 598), (20, 1795, 1933, 799), (18, 2348, 2529, 1217), (16, 2924, 3149, 1725)],
)
def test_calculated_connections_give_guide_table_8(gauge, P_nf, P_enp, P_ns):
    found = result(gauge=gauge, sidelap="#10")
    assert (step(found, "P_nf"), step(found, "P_ns")) == near((P_nf, P_ns))
    assert step(result(gauge=gauge, sidelap="#10", supports=[support(ENP)], deck_fu_ksi=92), "P_nf") == near(P_enp)
    assert step(result(gauge=gauge, sidelap="#10", deck_fu_ksi=92), "P_ns") == near(P_ns)


@pytest.mark.parametrize("changes", [{"supports": [support(ENP)]}, {"deck_fu_ksi": 80}])
def test_slc_without_a_tested_row_is_calculated_as_a_screw(changes):
    found = result(deck="BI", **changes)
    assert found.basis == "calculated"
    assert found.cases[0].shear_capacity_plf == shear(deck="BI", sidelap="#12", **changes)
    assert any("#12" in line for line in found.assumptions)


def test_bi_deck_has_its_own_row():
    assert [step(result(deck="BI"), symbol) for symbol in ("P_nf", "P_ns", "c")] == [1712, 1111, 1.264]


def test_close_sidelaps_take_the_better_of_two_routes():
    base = {"pattern": "36/4", "supports": THIN, "loads": wind()}
    at_limit, closer, closest = (result(sidelap_spacing_in=spacing, **base) for spacing in (12, 11, 3))
    assert closer.cases[0].shear_capacity_plf == at_limit.cases[0].shear_capacity_plf
    assert closer.stiffness_kip_in == at_limit.stiffness_kip_in
    assert "add nothing" in closer.warnings[0]
    # ESR-2776 Table 7 note 1 at n_s = 72: β = 72 × 869 / 1795 + 8 × 720 / 36², and S_nc governs with N = 1.
    beta = 72 * 869 / 1795 + 8 * 720 / 1296
    assert closest.cases[0].connection_nominal_plf == approx(1795 * beta / sqrt(18**2 + beta**2))
    assert (closer.cases[0].route, closest.cases[0].route) == ("tested", "alternate")
    assert shear(sidelap_spacing_in=2, **base) == closest.cases[0].shear_capacity_plf
    assert shear(sidelap_spacing_in=None, sidelaps_per_span=40, **base) == closest.cases[0].shear_capacity_plf


def test_x_enp_has_no_second_route_at_16_gauge():
    base = {"pattern": "36/4", "gauge": 16, "supports": [support(ENP)]}
    assert shear(sidelap_spacing_in=3, **base) == shear(sidelap_spacing_in=6, **base)


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"sidelap_spacing_in": 36}, False),
        ({"sidelap_spacing_in": 36.1}, True),
        ({"sidelap_spacing_in": None, "sidelaps_per_span": 1}, False),
        ({"sidelap_spacing_in": None, "sidelaps_per_span": 1, "span_ft": 6.1}, True),
    ],
)
def test_wide_sidelaps_warn(changes, warned):
    assert any("apart" in warning for warning in result(**changes).warnings) == warned


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sidelap_spacing_in": None, "sidelaps_per_span": 0}, "no sidelap"),
        ({"gauge": 16, "sidelap": "S-SLC 01"}, "S-SLC 02"),
        ({"gauge": 16, "supports": THIN}, "not evaluated"),
        ({"gauge": 16, "supports": THIN, "sidelap": "#10"}, "not evaluated"),
        ({"pattern": "36/3", "supports": THIN}, "not evaluated"),
        ({"pattern": "36/3", "gauge": 18}, "not evaluated"),
        ({"pattern": "36/6"}, "no values"),
        ({"pattern": "36/14"}, "perimeter detail"),
        ({"supports": [support(HSN, 0.25, 0.5)]}, "at most 3/8"),
        ({"supports": [support(ENP, 0.1875, 0.5)]}, "at least 1/4"),
        ({"supports": [support(HSN, 0.25, 0.375, "Fu 75")]}, "below 75"),
        ({"supports": [support(), support("K64 pin")]}, "K64 pin"),
        ({"deck": "A"}, "does not fit"),
        ({"deck": "N"}, "no values"),
        ({"gauge": 24}, "24 gauge"),
        ({"deck_fu_ksi": 44}, "Grade 33"),
        ({"sidelap": "VSC2"}, "PLB"),
        ({"sidelap": "button punch", "deck": "BI"}, "DDM03"),
        ({"edition": "DDM03"}, "S-MD"),
    ],
)
def test_what_is_not_covered_has_a_reason_and_no_number(changes, words):
    assert words in gap(**changes)


def test_slc_01_on_strong_18_gauge_warns():
    assert any("wants S-SLC 02" in line for line in result(gauge=18, sidelap="S-SLC 01", deck_fu_ksi=92).warnings)
    assert not result(gauge=18, sidelap="S-SLC 01").warnings


@pytest.mark.parametrize(("method", "times"), [("ASD", 1), ("LRFD", 1.5), ("LSD", 1.2)])
def test_uplift_capacity(method, times):
    # K = 6; pullover of 560 lb governs, or on a 1/8 in flange pullout of 435 lb (445 in A992).
    assert result(method=method).uplift_capacity_psf == approx(times * 6 * 560 / 18)
    assert result(method=method, supports=THIN).uplift_capacity_psf == approx(times * 6 * 435 / 18)
    assert result(method=method, supports=[support(low=0.18, steel="A992")]).uplift_capacity_psf == approx(
        times * 6 * 445 / 18
    )


def test_uplift_at_its_capacity_leaves_no_shear():
    capacity = result(PROFIS).uplift_capacity_psf
    at, under = result(PROFIS, loads=wind(None, capacity)), result(PROFIS, loads=wind(None, capacity - 0.01))
    assert (at.status, at.cases[0].shear_capacity_plf, at.cases[0].governs) == ("fail", 0, "uplift")
    assert under.status == "pass"
    assert under.cases[0].shear_capacity_plf > 0


def test_each_figure_is_the_lowest_over_supports_and_ranges():
    together = result(TWO_SUPPORTS)
    alone = [result(TWO_SUPPORTS, supports=[each]) for each in TWO_SUPPORTS["supports"]]
    assert together.cases[0].shear_capacity_plf == min(each.cases[0].shear_capacity_plf for each in alone) == near(932)
    assert together.stiffness_kip_in == min(each.stiffness_kip_in for each in alone)
    assert shear(supports=[support(HSN, 0.125, 0.375)]) == min(shear(supports=THIN), shear())


def test_buckling_can_govern():
    found = result(gauge=22, span_ft=12, pattern="36/11", sidelap_spacing_in=4, loads=wind())
    assert (found.cases[0].shear_capacity_plf, found.cases[0].governs) == (near(484), "panel buckling")  # Table 9


def test_lsd_buckling_is_held_to_guide_table_12():
    found = result(gauge=22, span_ft="3600 mm", pattern="36/11", sidelap_spacing_in=4, loads=wind(), method="LSD")
    assert 0.75 * step(found, "S_nb") * 0.0145939 == approx(12.0, rel=0.01)  # N/mm
    assert found.cases[0].shear_capacity_plf == 0.75 * min(step(found, "S_nb"), step(found, "S_no"))


def test_local_buckling_scales_with_yield_and_warns():
    found = result(gauge=22, span_ft=3, pattern="36/11", sidelap_spacing_in=3, deck_fu_ksi=45, loads=wind())
    assert (found.cases[0].shear_capacity_plf, found.cases[0].governs) == (approx(1661 * 33 / 50), "local buckling")
    assert any("end bearing" in warning for warning in found.warnings)


def test_spans_left_out_are_assumed_and_others_change_gamma():
    assumed = result(spans=None)
    assert assumed.cases == result().cases
    assert any("three" in line for line in assumed.assumptions)
    two = result(spans=2)
    assert two.stiffness_kip_in == approx(29500 * 0.0358 / (2.6 * 1.365 + 924 / 144 + step(two, "C")))


def test_the_story_s_spacings():
    assert result(sidelap_spacing_in=18).status == "fail"
    assert result(sidelap_spacing_in=14).status == "pass"
