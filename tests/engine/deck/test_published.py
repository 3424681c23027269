"""The sources' own answers, within 0.2 %."""

from itertools import product

import pytest

from fieldqa.engine.catalogue import tables
from tests.designs import PROFIS, near, result, step, wind

# Guide Figure 18, 22 gauge, by connectors per span. Columns: spans of 4 to 10 ft, each in 36/11 and then 36/9.
COLUMNS = list(product(range(4, 11), ("36/11", "36/9")))
SHEARS = {
    2: (1065, 920, 876, 762, 726, 636, 616, 539, 534, 466, 473, 413, 426, 372),
    3: (1158, 1006, 957, 840, 807, 717, 685, 608, 594, 527, 527, 467, 474, 420),
    4: (1246, 1087, 1036, 913, 883, 783, 755, 677, 655, 587, 581, 521, 523, 469),
    5: (1329, 1161, 1111, 983, 950, 847, 824, 742, 715, 648, 635, 575, 571, 517),
    6: (1408, 1230, 1184, 1049, 1016, 908, 887, 798, 776, 708, 689, 628, 620, 566),
    7: (1482, 1293, 1253, 1111, 1080, 967, 945, 852, 837, 760, 743, 682, 668, 614),
}
STIFFNESSES = {
    2: (62.8, 61.0, 67.2, 64.7, 69.2, 66.0, 69.7, 66.0, 69.2, 65.0, 68.0, 63.5, 66.5, 61.7),
    3: (64.2, 62.7, 69.1, 67.0, 71.7, 69.1, 72.7, 69.5, 72.6, 69.0, 71.7, 67.8, 70.4, 66.2),
    4: (65.3, 64.1, 70.8, 69.0, 73.9, 71.6, 75.3, 72.5, 75.5, 72.4, 74.9, 71.5, 73.8, 70.1),
    5: (66.2, 65.2, 72.2, 70.7, 75.7, 73.7, 77.5, 75.1, 78.1, 75.3, 77.8, 74.7, 76.9, 73.6),
    6: (67.0, 66.2, 73.4, 72.1, 77.3, 75.6, 79.4, 77.3, 80.3, 77.9, 80.3, 77.6, 79.7, 76.7),
    7: (67.7, 67.0, 74.4, 73.3, 78.7, 77.2, 81.2, 79.3, 82.4, 80.2, 82.6, 80.2, 82.2, 79.5),
}


def test_esr_2776_figure_8():
    found = result(loads=[{"type": "seismic"}, {"type": "wind"}])
    seismic, in_wind = found.cases
    assert (seismic.shear_capacity_plf, seismic.connection_nominal_plf) == near((881, 2026))
    assert in_wind.shear_capacity_plf == near(1013)
    assert found.stiffness_kip_in == near(95.6)
    assert (found.status, found.basis, seismic.utilization) == ("pass", "tested", None)
    assert "corner" in seismic.governs
    assert "No shear demand" in found.warnings[0]
    printed = {"λ": 0.802, "β": 16.99, "S_ni": 1942, "S_nc": 1798, "S_ne": 3043, "S_np": 4214, "C": 3.65, "F": 10.46}
    assert {symbol: step(found, symbol) for symbol in printed} == near(printed)


@pytest.mark.parametrize(
    ("sidelap", "spacing", "status", "basis", "plf", "stiffness"),
    [
        ("S-SLC 02", 24, "pass", "tested", 355.49, 16.59),  # PROFIS guide §3.4
        ("#12", 24, "fail", "calculated", 264.06, 16.59),  # §3.4
        ("#12", 17, "pass", "calculated", 306.11, 16.96),  # §5.0
        ("#12", 12, "pass", "calculated", 355.72, 17.31),  # §6.3
    ],
)
def test_profis_example_1(sidelap, spacing, status, basis, plf, stiffness):
    found = result(PROFIS, sidelap=sidelap, sidelap_spacing_in=spacing)
    assert (found.status, found.basis) == (status, basis)
    assert (found.cases[0].shear_capacity_plf, found.stiffness_kip_in) == near((plf, stiffness))
    assert found.uplift_capacity_psf == near(83.33)
    assert found.cases[0].utilization == near(300 / plf)


@pytest.mark.parametrize("count", SHEARS)
def test_guide_figure_18(count):
    same = {"gauge": 22, "sidelap_spacing_in": None, "sidelaps_per_span": count, "loads": wind()}
    found = [result(span_ft=span, pattern=pattern, **same) for span, pattern in COLUMNS]
    assert [each.cases[0].shear_capacity_plf for each in found] == near(SHEARS[count])
    assert [each.stiffness_kip_in for each in found] == near(STIFFNESSES[count])


IN_THE_REPORTS = [row for row in tables.rows("pattern_constants") if row["source"].startswith("ESR")]


@pytest.mark.parametrize("row", IN_THE_REPORTS, ids=lambda row: f"{row['edition']} {row['decks']} {row['pattern']}")
def test_positions_reproduce_the_published_constants(row):
    offsets = [int(inch) - 18 for inch in tables.get("patterns", pattern=row["pattern"])["positions_in"].split()]
    assert len(offsets) == int(row["pattern"].split("/")[1])
    assert sum(abs(x) for x in offsets) / 36 == pytest.approx(float(row["alpha"]), abs=0.0005)
    assert sum(x * x for x in offsets) == int(row["sum_x2_in2"])
