"""What people type."""

import pytest
from pytest import approx

from fieldqa.engine import Invalid, dump_design, load_design
from fieldqa.engine.input import names, parse
from fieldqa.engine.input.parse import AREA, FLANGE, SHEAR, SPACING, SPAN, STANDOFF, Unreadable
from tests import designs
from tests.designs import EXAMPLE, support


@pytest.mark.parametrize(
    ("measure", "expected", "spellings"),
    [
        (FLANGE, 0.1875, ["3/16", '3/16"', "3⁄16", "3/16 in.", "3/16''", 0.1875, "³⁄₁₆", " 3 / 16 "]),
        (FLANGE, 0.25, ["¼", ".25", "0,25", "0,250", "6.35mm", "6,35 MM", "1/4-inch"]),
        (FLANGE, 1.5, ["1-1/2", "1 1/2 in", "1½"]),
        (FLANGE, 1.1875, ["1³⁄₁₆"]),
        (FLANGE, 0.0747, ["14 ga", "14GA."]),
        (SPAN, 6, ["6'-0\"", "6’", "72 in", "1828.8 mm", "1 828,8 mm", "1,828.8 mm", "6 ft 0 in", 6]),
        (SPAN, 6.5, ["6’ 6”", "6.5 ft", "6'6", "6 1/2'"]),
        (SPAN, 6 + 6.5 / 12, ["6'-6 1/2\""]),
        (SPACING, 12, ['12" o.c.', "@ 12", "@ 12”", "12 in O.C.", "1'-0\"", "12oc", "12 in on center"]),
        (STANDOFF, 7.5, ["7.5", "7,5", "7.5 mm"]),
        (STANDOFF, 7.62, ["0.3 in", '.3"']),
        (SHEAR, 1250, ["1,250 plf", "1,250", "1250 lb/ft", "1.25 klf", "1 250"]),
        (SHEAR, 12500, ["12,500 plf"]),
        (SHEAR, 85.652, ["1,250 kN/m", "1.25 N/mm"]),
        (AREA, 42000, ["42,000 sf", "42000 sq. ft.", "42,000 ft²"]),
    ],
)
def test_numbers(measure, expected, spellings):
    assert [float(parse.read(typed, measure)) for typed in spellings] == approx([expected] * len(spellings), rel=1e-5)


@pytest.mark.parametrize(
    ("measure", "typed", "words"),
    [
        (STANDOFF, "", "Enter a value"),
        (STANDOFF, "-7", "negative"),
        (STANDOFF, -7, "negative"),
        (STANDOFF, "NaN", "not a number"),
        (STANDOFF, float("nan"), "finite"),
        (STANDOFF, float("inf"), "finite"),
        (STANDOFF, True, "Enter a number"),
        (STANDOFF, "75", "7.5?"),
        (STANDOFF, "0.3", "0.3 in?"),
        (STANDOFF, "7 8", "not one number"),
        (STANDOFF, "7 plf", "known unit"),
        (FLANGE, "10", "10 mm?"),
        (FLANGE, "1/0", "not a number"),
        (FLANGE, "11/2", "not a number"),
        (FLANGE, "13 ga", "Measure it"),
        (SPAN, "72", "72 in?"),
        (SPAN, "5'-13\"", "less than 12"),
        (SPACING, "12-18", "not one number"),
        (AREA, "1,250 m2", "could be 1.25 or 1250"),
        (AREA, "42.000", "could be 42 or 42000"),
    ],
)
def test_refusals_name_the_cause(measure, typed, words):
    with pytest.raises(Unreadable) as refusal:
        parse.read(typed, measure)
    assert words in str(refusal.value)


@pytest.mark.parametrize(
    ("reader", "expected", "spellings"),
    [
        (names.fastener, "X-HSN 24", ["Hilti X-HSN24", "hsn 24", "X‑HSN 24 pin"]),
        (names.fastener, "X-ENP-19", ["X-ENP-19 L15", "HILTI X-ENP 19"]),
        (names.fastener, "S-MD 12-24", ["S-MD 12-24x1-5/8 M HWH5", "smd 12-24"]),
        (names.fastener, "S-RT5+ M9", ["S-RT5+ Screw", "RT5"]),
        (names.sidelap, "S-SLC 02", ["S-SLC 02 M HWH Sidelap Connector", "SLC02", "slc 2"]),
        (names.sidelap, "#10", ["#10 TEK", "No. 10 screw", "Hilti #10 HWH Screw"]),
        (names.sidelap, "#12", ["Hilti #12 Drill Screw"]),
        (names.pattern, "36/4", ["36/4 (914/4)", "36 / 4", "914/4"]),
        (names.gauge, 22, ["22 ga", "22GA.", 22, 22.0, "No. 22 gage"]),
        (names.deck, "B", ["1.5B", "b", "Type B deck", '1-1/2" B']),
        (
            names.deck_strength,
            65,
            [
                "Grade 50",
                "Gr. 50",
                "50 ksi",
                "Fy = 50 ksi",
                65,
                "65 ksi",
                "Fu 65",
                "448 MPa",
                "450 MPa",
                "A653 SS Grade 50",
            ],
        ),
        (names.deck_strength, 45, ["Grade 33", "33 ksi"]),
        (names.steel, "A992", ["ASTM A992", "a992"]),
        (names.steel, "A572-50", ["A572 Gr. 50", "Grade 50", "50 ksi"]),
        (names.steel, "Fu 70 ksi", [70, "Fu 70", "Fu = 70 ksi"]),
    ],
)
def test_names(reader, expected, spellings):
    assert [reader(typed) for typed in spellings] == [expected] * len(spellings)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"deck_fu_ksi": "Grade 80"}, "deck_fu_ksi", "certified"),
        ({"sidelap": "S-SLC 03"}, "sidelap", "S-SLC 02"),
        ({"pattern": "dense"}, "pattern", "36/7"),
        ({"gauge": 20.5}, "gauge", "whole"),
        ({"sidelaps_per_span": 4}, "sidelaps_per_span", "not both"),
        ({"sidelap_spacing_in": None}, "sidelap_spacing_in", "Give a spacing"),
        ({"supports": []}, "supports", "at least one"),
        ({"supports": [support(low=0.375, high=0.25)]}, "supports.0.flange_max_in", "thinner"),
        ({"loads": [{"type": "snow"}]}, "loads.0.type", "wind"),
        ({"loads": [{"type": "wind", "shear": 900}]}, "loads.0.shear", "no such field"),
        ({"sidelap_spacing_in": None, "sidelaps_per_span": "24 o.c."}, "sidelaps_per_span", "not one number"),
        ({"sidelap": '12"'}, "sidelap", "is a length"),
        ({"loads": [{"type": "wind", "uplift_psf": "2.400 Pa"}]}, "loads.0.uplift_psf", "could be 2.4 or 2400"),
        ({"kind": "wall"}, "kind", "beam"),
    ],
)
def test_a_bad_design_names_field_and_cause(changes, field, words):
    with pytest.raises(Invalid) as refusal:
        load_design(EXAMPLE | changes)
    assert words in refusal.value.fields[field]


@pytest.mark.parametrize("name", ["EXAMPLE", "TWO_SUPPORTS", "N_DECK", "WELDED", "FILLED", "BEAM"])
def test_a_dumped_design_loads_back(name):
    design = load_design(getattr(designs, name))
    assert load_design(dump_design(design)) == design
