from fractions import Fraction

import pytest

from fieldqa.engine import load_design, select
from fieldqa.engine.input import parse
from fieldqa.engine.install import standoff
from fieldqa.engine.install.cartridges import Known, Setting, cartridge, next_setting
from fieldqa.engine.install.guidance import Guide
from tests.designs import ENP, HSN, RT5, SMD, TWO_SUPPORTS

HVB = "X-ENP-21 HVB"
PASSED = {"placed": True, "clamped": True, "washer": True}


def chosen(flange, steel="A36", **more):
    found = select(flange_in=float(parse.read(flange, parse.FLANGE)), steel=steel, **more)
    return {entry["fastener"]: entry for entry in found["options"]}, {
        entry["fastener"]: entry["reason"] for entry in found["excluded"]
    }


@pytest.mark.parametrize(
    ("flange", "steel", "expected"),
    [
        ("0.059", "A36", set()),
        ("16 ga", "A653", {SMD}),
        ("0.124", "A36", {SMD}),
        ("1/8", "A36", {HSN, RT5, SMD}),
        ("0.249", "A36", {HSN, RT5, SMD}),
        ("1/4", "A36", {HSN, ENP, RT5, SMD}),
        ("0.251", "A36", {HSN, ENP, RT5}),
        ("3/8", "A992", {HSN, ENP, RT5}),
        ("0.376", "A36", {ENP}),
        ("5/16", "Fu 90", {HSN, ENP, RT5}),
        ("3/8", "Fu 74.9", {HSN, ENP, RT5}),
        ("3/8", "Fu 75", {ENP}),
        ("1/4", "Fu 91", set()),
        ("1/4", "Fu 57", {SMD}),
        ("6 mm", "S275", {HVB}),
        ("5.9 mm", "S275", set()),
    ],
)
def test_limits_on_both_sides(flange, steel, expected):
    options, excluded = chosen(flange, steel)
    assert set(options) == expected
    assert len(options) + len(excluded) == 5


@pytest.mark.parametrize(("flange", "fastener"), [("10 mm", HSN), ("6 mm", ENP), ("3 mm", HSN)])
def test_the_guide_s_rounded_millimetres_are_outside(flange, fastener):
    reason = chosen(flange)[1][fastener]
    assert f"{flange} is outside" in reason
    assert "inch limit governs" in reason


def test_tools_windows_and_decks():
    assert chosen("0.186")[0][HSN]["tools"] == ["DX 9-HSN"]
    assert chosen("0.187")[0][HSN]["tools"] == ["DX 9-HSN", "DX 5-SM"]
    options = chosen("1/4")[0]
    assert (options[HSN]["standoff_mm"], options[ENP]["standoff_mm"]) == ([5, 9], [8.2, 9.8])
    assert (options[SMD]["standoff_mm"], options[SMD]["cartridge"]) == (None, None)
    assert set(chosen("1/4", deck="F")[0]) == {HSN, RT5, SMD}


@pytest.mark.parametrize(
    ("fastener", "flange", "steel", "color"),
    [
        (HSN, "1/4", "A36", "yellow"),
        (ENP, "10 mm", "A36", "blue"),
        (ENP, "10.1 mm", "A36", "red"),
        (ENP, "1/4", "A992", "red"),
        (HVB, "7 mm", "S355", "red"),
    ],
)
def test_starting_cartridges(fastener, flange, steel, color):
    assert chosen(flange, steel)[0][fastener]["cartridge"] == {"color": color, "power": 1, "basis": "starting_point"}


def test_proven_beats_the_chart_which_beats_a_thinner_support():
    def known(low, high, color, power, tool="DX 9-HSN", steel="A36"):
        return Known(HSN, tool, low, high, steel, Setting(color, power))

    proven = [
        known(0.25, 0.25, "red", 2),
        known(0.25, 0.25, "red", 1),
        known(0.125, 0.125, "yellow", 3),
        known(0.375, 0.375, "black", 1, tool="DX 5-SM"),
    ]
    chart = [known(0.25, 0.3125, "red", 4, steel=None)]

    def setting(flange, steel="A36"):
        return cartridge(fastener=HSN, tool="DX 9-HSN", flange_in=flange, steel=steel, proven=proven, chart=chart)

    assert setting(0.25) == ("red", 2, "proven")
    assert setting(0.3125) == setting(0.25, "A992") == ("red", 4, "chart")
    assert setting(0.375) == ("red", 2, "starting_point")
    assert setting(0.1875) == ("yellow", 3, "starting_point")
    assert setting(0.375, "A992") == ("yellow", 1, "starting_point")


@pytest.mark.parametrize(
    ("shots", "expected"),
    [
        ([("yellow", 1, "under")], ("yellow", 2)),
        ([("yellow", 4, "under")], ("red", 1)),
        ([("blue", 2, "under")], ("red", 1)),
        ([("red", 1, "over")], ("yellow", 4)),
        ([("red", 3, "under"), ("yellow", 1, "under")], ("red", 4)),
        ([("black", 4, "under")], None),
        ([("yellow", 1, "over")], None),
        ([("red", 1, "under"), ("red", 2, "over")], None),
    ],
)
def test_the_next_setting_never_returns_to_one_that_failed(shots, expected):
    assert next_setting(HSN, [(Setting(color, power), f"{miss}_driven") for color, power, miss in shots]) == expected


@pytest.mark.parametrize(
    ("fastener", "typed", "verdict"),
    [
        (HSN, 4.99, "over_driven"),
        (HSN, 5, "ok"),
        (HSN, 9, "ok"),
        (HSN, 9.01, "under_driven"),
        (HSN, '3/8"', "under_driven"),
        (ENP, 8.19, "over_driven"),
        (ENP, 8.2, "ok"),
        (ENP, "9,8", "ok"),
        (ENP, 9.81, "under_driven"),
        (ENP, "9.8000000000000001", "under_driven"),
    ],
)
def test_stand_off_is_compared_exactly(fastener, typed, verdict):
    assert standoff.verdict(fastener, [parse.read(typed, parse.STANDOFF)], {}) == verdict


def test_visual_checks_and_the_allowance():
    def judged(fastener, mm, checks=PASSED):
        return standoff.verdict(fastener, [Fraction(mm)], checks, allowance_mm=Fraction("0.3"))

    assert judged(HSN, "7", PASSED | {"clamped": False}) == "failed_visual"
    assert (judged(HSN, "9.3"), judged(HSN, "4.7")) == ("accepted_visually", "accepted_visually")
    assert judged(HSN, "9.31") == judged(HSN, "9.1", {"placed": True}) == judged(HVB, "9.9") == "under_driven"
    assert standoff.verdict(HVB, [Fraction(9), Fraction(8)], PASSED) == "over_driven"


def test_the_bands_sent_to_a_phone_agree_with_the_engine():
    guide = Guide(load_design(TWO_SUPPORTS), [Known(HSN, "DX 9-HSN", 0.25, 0.25, "A36", Setting("red", 2))])
    bands = guide.bands()
    for flange in (thousandths / 10_000 for thousandths in range(1000, 8000)):
        assert next((answer for low, high, answer in bands if low <= flange <= high), ()) == guide.options(flange)
    assert [option.support.name for option in guide.options(0.3125)] == ["Joists", "Beams"]
