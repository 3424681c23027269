"""The reports' derived tables, which the engine must reproduce from its equations."""

import pytest

from fieldqa.engine import load_design
from tests.designs import EXAMPLE, SCREWED, near, result, step

# ESR-2776 Table 9: any span, then spans of 4 to 12 ft.
TABLE_9 = {
    ("ASD", 22): (1661, 4360, 2790, 1938, 1424, 1090, 861, 698, 576, 484),
    ("ASD", 20): (2350, 5829, 3731, 2591, 1903, 1457, 1151, 933, 771, 648),
    ("ASD", 18): (3880, 8904, 5698, 3957, 2907, 2226, 1759, 1425, 1177, 989),
    ("ASD", 16): (5872, 12644, 8092, 5620, 4129, 3161, 2498, 2023, 1672, 1405),
    ("LRFD", 22): (2658, 6975, 4464, 3100, 2278, 1744, 1378, 1116, 922, 775),
    ("LRFD", 20): (3760, 9327, 5969, 4145, 3046, 2332, 1842, 1492, 1233, 1036),
    ("LRFD", 18): (6208, 14246, 9118, 6332, 4652, 3562, 2814, 2279, 1884, 1583),
    ("LRFD", 16): (9395, 20231, 12948, 8992, 6606, 5058, 3996, 3237, 2675, 2248),
}
# ESR-3693 Table 7: spans of 3 to 12 ft.
TABLE_7 = {
    ("ASD", 22): (8444, 4750, 3040, 2111, 1551, 1188, 938, 760, 628, 528),
    ("ASD", 20): (11000, 6188, 3960, 2750, 2020, 1547, 1222, 990, 818, 688),
    ("ASD", 18): (15778, 8875, 5680, 3944, 2898, 2219, 1753, 1420, 1174, 986),
    ("ASD", 16): (19702, 11094, 7100, 4931, 3622, 2773, 2191, 1775, 1467, 1233),
    ("LRFD", 22): (13511, 7600, 4864, 3378, 2482, 1900, 1501, 1216, 1005, 844),
    ("LRFD", 20): (17600, 9900, 6336, 4400, 3233, 2475, 1956, 1584, 1309, 1100),
    ("LRFD", 18): (25244, 14200, 9088, 6311, 4637, 3550, 2805, 2272, 1878, 1578),
    ("LRFD", 16): (31556, 17750, 11360, 7889, 5796, 4438, 3506, 2840, 2347, 1972),
}
# ESR-2776 Table 12: by spacing, for spans of 3 to 12 ft.
TABLE_12 = {
    3: (12, 16, 20, 24, 28, 32, 36, 40, 44, 48),
    4: (9, 12, 15, 18, 21, 24, 27, 30, 33, 36),
    5: (8, 10, 12, 15, 17, 20, 22, 24, 27, 29),
    6: (6, 8, 10, 12, 14, 16, 18, 20, 22, 24),
    8: (5, 6, 8, 9, 11, 12, 14, 15, 17, 18),
    10: (4, 5, 6, 8, 9, 10, 11, 12, 14, 15),
    12: (3, 4, 5, 6, 7, 8, 9, 10, 11, 12),
    18: (2, 3, 4, 4, 5, 6, 6, 7, 8, 8),
    24: (2, 2, 3, 3, 4, 4, 5, 5, 6, 6),
    30: (2, 2, 2, 3, 3, 4, 4, 4, 5, 5),
    36: (1, 2, 2, 2, 3, 3, 3, 4, 4, 4),
}

FACTORS = {"ASD": 0.5, "LRFD": 0.8}


@pytest.mark.parametrize(("method", "gauge"), TABLE_9)
def test_esr_2776_table_9(method, gauge):
    local, *by_span = TABLE_9[method, gauge]
    found = [result(method=method, gauge=gauge, span_ft=span) for span in range(4, 13)]
    assert [FACTORS[method] * step(each, "S_no") for each in found] == near(by_span)
    # The first available strength on the sheet is buckling's.
    assert [step(each, "S_a") for each in found] == near([min(local, plf) for plf in by_span])


@pytest.mark.parametrize(("method", "gauge"), TABLE_7)
def test_esr_3693_table_7(method, gauge):
    found = [result(SCREWED, edition="DDM03", method=method, gauge=gauge, span_ft=span) for span in range(3, 13)]
    assert [step(each, "S_a") for each in found] == near(TABLE_7[method, gauge])


@pytest.mark.parametrize("spacing", TABLE_12)
def test_esr_2776_table_12(spacing):
    designs = [load_design(EXAMPLE | {"span_ft": span, "sidelap_spacing_in": spacing}) for span in range(3, 13)]
    assert tuple(design.connectors_to_install for design in designs) == TABLE_12[spacing]
