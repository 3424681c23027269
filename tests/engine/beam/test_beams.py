"""X-HVB connectors. Expected values are from the X-HVB guide, or by hand from its §4.4."""

import pytest
from pytest import approx

from tests.designs import BEAM, gap, near, result

STUD = {"diameter_mm": 19, "height_mm": 100, "fu_mpa": 450, "concrete_modulus_mpa": 31_000}
SOLID = {"ribs": "none", "rib_height_mm": None, "rib_width_mm": None, "sheet_mm": None}
OLD = {"steel": "old", "steel_fy_mpa": 170, "supplied": {"source": "Test value", "reduction_factor": 0.8}}


def test_annex_b():
    figures = result(BEAM, stud=STUD).figures
    assert (figures["stud_resistance_kn"], figures["connector_resistance_kn"], figures["connectors_per_stud"]) == near(
        (55.3, 28, 2)
    )
    assert result(BEAM, per_rib=3).figures["rib_factor"] == near(0.985)


@pytest.mark.parametrize(
    ("changes", "kn"),
    [
        ({"orientation": "across"}, 0.89 * 28),
        ({"orientation": "across", "rib_width_mm": 45, "per_rib": 3}, 0.89 * 1.18 / 3**0.5 * 45 / 51 * 59 / 51 * 28),
        ({"ribs": "parallel", "rib_width_mm": 60}, 0.6 * 60 / 51 * 59 / 51 * 28),
        (SOLID | {"connector": "X-HVB 40", "flange_min_mm": 6, "per_rib": 1}, 23),
        ({"flange_min_mm": 7, "supplied": {"source": "Test value", "reduction_factor": 0.8}}, 0.8 * 28),
    ],
)
def test_resistance(changes, kn):
    assert result(BEAM, **changes).figures["connector_resistance_kn"] == approx(kn)


def test_shear_rejected_connectors_and_degree_of_connection():
    assert [result(BEAM, rejected=count).status for count in (1, 2)] == ["pass", "fail"]  # 532 and 504 kN against 520.
    assert [result(BEAM, full_shear_kn=kn).status for kn in (1400, 1401)] == ["pass", "fail"]  # η = 560 / N_c,f.


@pytest.mark.parametrize(("celsius", "factor"), [(20, 1), (350, 0.595), (650, 0.06), (700, 0), (900, 0)])
def test_fire(celsius, factor):
    found = result(BEAM, fire={"temperature_c": celsius, "shear_kn": 400})
    assert found.figures["fire_resistance_kn"] == approx(35 * factor)
    assert (found.status == "pass") == (700 * factor >= 400)


@pytest.mark.parametrize(
    ("inside", "outside", "words"),
    [
        ({"flange_min_mm": 8}, {"flange_min_mm": 7.9}, "Annex C3"),
        (
            SOLID | {"connector": "X-HVB 50", "flange_min_mm": 6, "per_rib": 1},
            SOLID | {"connector": "X-HVB 50", "flange_min_mm": 5.9},
            "at least",
        ),
        ({"steel": "S355J2"}, {"steel": "A992"}, "S235"),
        (SOLID | OLD, SOLID | OLD | {"supplied": None}, "Annex C3"),
        (SOLID | OLD, SOLID | OLD | {"steel_fy_mpa": 169}, "170"),
        (SOLID | OLD, OLD, "solid slabs"),
        ({"concrete_class": "C50/60"}, {"concrete_class": "C55/67"}, "C50/60"),
        ({"concrete_class": "C20/25"}, {"concrete_class": "C16/20"}, "C20/25"),
        (
            {"concrete_class": "LC25/28", "concrete_density_kg_m3": 1750},
            {"concrete_class": "LC25/28", "concrete_density_kg_m3": 1700},
            "1750",
        ),
        ({"slab_mm": 110}, {"slab_mm": 129, "corrosion": True}, "130"),
        ({"sheet_mm": 2}, {"sheet_mm": 2.1}, "2.0"),
        ({"rib_height_mm": 66}, {"rib_height_mm": 67}, "66"),
        ({"rib_height_mm": 75, "rib_width_mm": 135}, {"rib_height_mm": 76, "rib_width_mm": 140}, "75"),
        ({"rib_width_mm": 51}, {"rib_width_mm": 50}, "as wide"),
        ({"per_rib": 3}, {"per_rib": 4}, "three"),
        (SOLID | {"connector": "X-HVB 50", "per_rib": 1}, {"connector": "X-HVB 50", "per_rib": 1}, "solid slabs"),
        ({"ribs": "parallel"}, {"ribs": "parallel", "orientation": "across"}, "across"),
    ],
)
def test_limits_on_both_sides(inside, outside, words):
    assert result(BEAM, **inside).cases
    assert words in gap(BEAM, **outside)
