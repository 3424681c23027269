from itertools import product

from fieldqa.engine import load_design
from fieldqa.engine.advice.alternatives import SPACINGS_IN, alternatives
from fieldqa.engine.advice.margin import margin
from fieldqa.engine.advice.remedies import containing, remedies
from tests.designs import BEAM, EXAMPLE, FILLED, PROFIS, result, wind

SCREWS = PROFIS | {"sidelap": "#12"}


def test_a_denser_pattern_must_contain_the_installed_one():
    assert containing("36/4") == ["36/4", "36/7", "36/9", "36/11"]
    assert containing("36/3") == ["36/3", "36/5", "36/7", "36/9", "36/11"]


def test_remedies_count_what_to_add():
    # PROFIS guide §5.0 passes at 17 in, 4.24 per span; 4 per span gives 299 plf against 300.
    first, second = remedies(load_design(SCREWS), area_ft2=18_000)
    assert (first.design.pattern, first.design.sidelaps_per_span, first.sidelaps_per_span) == ("36/4", 5, 2)
    # 1,000 sheet spans of 18 ft², and two edges of 100 / 6 spans for each 10,000 ft².
    assert (first.sidelap_connectors, first.frame_fasteners) == (2000, 120)
    assert (second.design.pattern, second.sidelap_connectors, second.frame_fasteners) == ("36/7", 0, 3180)
    assert remedies(load_design(PROFIS)) == remedies(load_design(EXAMPLE | {"loads": wind(9000)})) == []


def test_a_remedy_counts_the_doubled_perimeter():
    (remedy,) = remedies(load_design(EXAMPLE | {"pattern": "36/11", "loads": wind(1750)}), area_ft2=10_000)
    assert remedy.result.perimeter_pattern == "36/14"
    edges = 2 * remedy.sidelaps_per_span * 100 / 6
    assert remedy.frame_fasteners == -(-(edges + 2 * 100 * (4 - 3)) // 1)


def test_remedies_for_beams_and_slabs():
    assert [(each.frame_fasteners, each.design.per_rib) for each in remedies(load_design(BEAM | {"rejected": 3}))] == [
        (2, 2),
        (10, 3),
    ]
    (slab,) = remedies(load_design(FILLED | {"concrete": FILLED["concrete"] | {"studs_carry_shear": False}}))
    assert slab.design.concrete.perimeter_fasteners_per_ft == 1


def test_the_best_alternative_is_that_of_a_full_search():
    design = SCREWS | {"loads": wind(700, 20)}
    passing = [
        (round(per_ft * (100 / 6 + 1) / 100 + 2 * (72 / spacing - 1) / 600 + 4 / spacing, 9), pattern, spacing)
        for (pattern, per_ft), spacing in product(
            {"36/3": 0.667, "36/4": 1, "36/5": 1.333, "36/7": 2, "36/9": 2.333, "36/11": 3}.items(), SPACINGS_IN
        )
        if result(design, pattern=pattern, sidelap_spacing_in=spacing).status == "pass"
    ]
    found = alternatives(load_design(design), hold=("gauge", "fastener", "sidelap"))
    assert (found[0].design.pattern, found[0].design.sidelap_spacing_in) == min(passing)[1:]
    assert [each.fasteners for each in found] == sorted(each.fasteners for each in found)
    assert {(each.design.sidelap, each.design.gauge) for each in found} == {("#12", 22)}


def test_unit_costs_change_the_ranking():
    design, hold = load_design(SCREWS), ("gauge", "fastener", "pattern")
    assert alternatives(design, hold=hold)[0].design.sidelap.startswith("S-SLC")
    by_cost = alternatives(design, hold=hold, costs={"X-HSN 24": 1, "S-SLC 02": 2, "#10": 0.1})
    assert [(each.design.sidelap, each.cost is None) for each in by_cost[:3]] == [
        ("#10", False),
        ("S-SLC 02", False),
        ("S-SLC 01", True),
    ]


def test_margins_are_the_last_steps_that_pass():
    found = margin(load_design(EXAMPLE))
    assert [result(sidelap_spacing_in=found.widest_spacing_in + more).status for more in (0, 0.25)] == ["pass", "fail"]
    assert [result(span_ft=found.longest_span_ft + more).status for more in (0, 1 / 12)] == ["pass", "fail"]
    assert margin(load_design(EXAMPLE | {"loads": wind()})).widest_spacing_in is None
    assert margin(load_design(BEAM)).fewest_connectors == 19
