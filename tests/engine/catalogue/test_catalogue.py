"""A new product is rows in `tables/`. Where a row is missing, no other product's value stands in."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest

from fieldqa.engine import Invalid, design_of, dump_design, load_design
from fieldqa.engine.design import changes
from fieldqa.engine.design.schema import SCHEMAS
from fieldqa.engine.input import parse
from fieldqa.resources import PACKAGE, folder
from tests.designs import EXAMPLE
from tests.engine.catalogue import imaginary
from tests.engine.catalogue.imaginary import NAIL, SCREW, SIDELAP, WELD


def report(tmp_path, *options, without=None):
    imaginary.write_tables(folder("tables"), tmp_path / "tables", without)
    command = [sys.executable, "-m", imaginary.__name__, str(tmp_path), *options]
    ran = subprocess.run(command, cwd=PACKAGE.parent, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    return json.loads(ran.stdout)


def test_an_imaginary_profile_and_nail_reach_every_page(tmp_path):
    found = report(tmp_path, "--pages")
    steps = {step["symbol"]: step["value"] for step in reversed(found["result"]["steps"])}
    # By hand: P_nf = 40 kip/in × 0.036 × (1 − 0.036), and uplift = 3 × 450 lb / (2.5 ft × 6 ft).
    assert (found["result"]["status"], found["result"]["uplift_capacity_psf"]) == ("pass", 90)
    assert (steps["P_nf"], steps["I_x"], steps["w"]) == (pytest.approx(1388.16), 0.4, 30)
    for words in (NAIL, "DX 0", "Blue, dial 3", "3 to 4 mm", "both sides of the interlocking lap", "10 in 10 in 10 in"):
        assert words in found["card"]
    assert "30/4: 0 · 10 · 20 · 30 in" in found["card_html"]
    assert "Ring crushed" in found["form"]
    assert found["verdicts"] == ["ok", "under_driven", "failed_visual"]
    assert "Ring whole" in found["findings"][1]
    # 1.6 a foot on 100/6 + 1 supports and 5 more a span on two edges; 6 sidelaps in 2.5 × 6 ft; all with 5 % waste.
    counts = {item["kind"]: (item["name"], item["count_needed"]) for item in found["quantities"]["items"]}
    assert counts == {"frame": (NAIL, 3143), "sidelap": ("#10", 4200), "cartridge": (NAIL, 3143)}
    assert found["mixed"] == ["not_covered"] * 3
    options = {option["fastener"]: option for option in found["select"]["options"]}
    assert options[WELD] == {"fastener": WELD, "tools": [], "cartridge": None, "standoff_mm": None}
    assert found["weld_checks"] == ["In the right place", "Deck tight to the steel", "Fused all round"]


@pytest.mark.parametrize("table", imaginary.ROWS)
def test_with_a_row_left_out_it_is_not_covered(tmp_path, table):
    # Without its own row, a product's name cannot even be typed.
    expected = "unknown name" if table in ("profiles", "fasteners") else "not_covered"
    assert report(tmp_path, without=table)["result"]["status"] == expected


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return report(tmp_path_factory.mktemp("imaginary"), "--job")


def value(result, symbol):
    """Return the first value of a symbol in a calculation, or None if it has no such step."""
    return next((step["value"] for step in result["steps"] if step["symbol"] == symbol), None)


def test_new_products_go_through_the_whole_job(whole):
    for name in (NAIL, SCREW, SIDELAP):
        assert name in whole["empty_form"]
    saved = whole["saved_by_form"]
    assert (saved["supports"][0]["frame_fastener"], saved["sidelap"]) == (NAIL, SIDELAP)
    for words in (f"{SIDELAP} at 6 in", "At the perimeter", "ESR-0 on its box"):
        assert words in whole["card"]
    assert "Imagined Report ESR-0" in whole["sheet"]
    # The sidelap is a screw, so 90 days from 1 January 2020 and not the nail's 180.
    assert whole["cover_by"] == "2020-03-31"
    # 12 sidelaps in each 2.5 × 6 ft of 10,000 ft², with 5 % waste.
    assert {"kind": "sidelap", "name": SIDELAP, "count_needed": 8400} in whole["order"]
    assert [item["name"] for item in whole["order"]] == [NAIL, SIDELAP, NAIL]
    for printed in whole["reports"]:
        assert NAIL in printed
        assert SIDELAP in printed


def test_a_schedule_is_read_with_new_products_in_its_cells_and_notes(whole):
    east, west = whole["schedule"]["East"], whole["schedule"]["West"]
    for design in (east, west):
        assert (design["supports"][0]["frame_fastener"], design["pattern"]) == (NAIL, "30/4")
        assert design["sidelap"] == SIDELAP
    assert (east["sidelaps_per_span"], west["sidelap_spacing_in"]) == (4, 12)
    assert whole["imported"] == ["pass", "pass"]
    assert whole["notes"] == [{"fastener": NAIL}, {"fastener": SCREW}, {"sidelap": SIDELAP}]


def test_the_further_tables_give_their_values(whole):
    variants = whole["variants"]
    assert {result["status"] for result in variants.values()} == {"pass"}
    assert [value(variants["tested"], symbol) for symbol in ("P_nf", "P_ns", "c")] == [1500, 1000, 1.1]
    assert value(variants["weak deck"], "c") == 0.9
    assert value(variants["tested in weak deck"], "c") == pytest.approx(1.1 * 0.9)
    assert value(variants["close sidelaps"], "P_nf, alternate") == 1400
    assert (variants["tested"]["perimeter_pattern"], variants["strong"]["perimeter_pattern"]) == (None, "30/8")
    assert (value(variants["screwed"], "P_nf"), value(variants["screwed"], "P_ns")) == (1200, 700)


@pytest.mark.parametrize(
    ("table", "variant"),
    [("strength_reductions", "tested in weak deck"), ("screw_connections", "screwed"), ("spellings", "other spelling")],
)
def test_with_a_further_row_left_out_what_needs_it_is_not_covered(tmp_path, table, variant):
    assert report(tmp_path, without=table)["variants"][variant]["status"] == "not_covered"


def test_a_stricter_parser_does_not_judge_what_is_stored(monkeypatch):
    design = load_design(EXAMPLE)
    stricter = replace(parse.SPAN, high=5)
    monkeypatch.setattr(SCHEMAS["deck"].fields["span_ft"], "reader", lambda typed: float(parse.read(typed, stricter)))
    with pytest.raises(Invalid, match="span_ft"):
        load_design(EXAMPLE)
    assert design_of({"design": dump_design(design)}) == design
    assert changes.apply(design, {"pattern": "36/9"}) == replace(design, pattern="36/9")
    assert changes.rebase(design, replace(design, span_ft=7), design).span_ft == 7
    with pytest.raises(Invalid, match="span_ft"):
        changes.apply(design, {"span_ft": 7})
