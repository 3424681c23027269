"""What must hold for any design. The seed is fixed in `conftest.py`."""

import json
import math
import re
from collections import Counter

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from fieldqa.documents import symbols, working
from fieldqa.engine import check, dump_design, load_design
from fieldqa.engine.advice import alternatives, margin, remedies
from fieldqa.engine.catalogue import tables
from fieldqa.engine.design import changes
from tests.designs import result
from tests.strategies import any_design, beams, covered_mostly, decks

pytestmark = pytest.mark.sweep

ROUNDING = 1 + 1e-9


def figures(found):
    return [check.capacity or 0 for check in found.checks]


def never_lower(better, worse):
    assert better.status != "not_covered"
    assert all(high * ROUNDING >= low for high, low in zip(figures(better), figures(worse), strict=True))


@settings(max_examples=1000)
@given(any_design)
def test_finite_numbers_or_a_reason(design):
    found = result(design)
    json.dumps(found.as_json(), allow_nan=False)
    if found.status == "not_covered":
        assert found.reasons[0]
        assert not found.checks
    else:
        assert all(figure >= 0 for figure in figures(found))
        assert bool(found.reasons) == (found.status == "fail")
        assert check(load_design(design), working=False).checks == found.checks


@settings(max_examples=300)
@given(any_design)
def test_every_printed_formula_gives_its_printed_value(design):
    for step in result(design).as_json()["steps"]:
        if step["formula"]:
            python = working.line(step, "US").numbers.translate(
                str.maketrans({"×": "*", "−": "-", "^": "**", "²": "**2", "³": "**3", "⁴": "**4"})
            )
            by_hand = eval(
                re.sub("√", "sqrt", python).replace("π", "pi"), {"sqrt": math.sqrt, "pi": math.pi, "ceil": math.ceil}
            )
            assert by_hand == approx(step["value"], rel=2e-3, abs=0.1 if step["unit"] == "lb" else 1e-3), step
        assert step["clause"]


@settings(max_examples=300)
@given(any_design)
def test_every_symbol_is_defined_and_none_is_worked_out_from_itself(design):
    steps = result(design).as_json()["steps"]
    defined = {each.symbol.strip("()") for each in symbols.definitions(steps) if each.meaning and each.source}
    for _, symbol, operands in symbols.written(steps):
        assert symbol not in operands.values()
        for each in (symbol, *operands.values()):
            assert defined & {each.strip("()"), each.partition(", ")[0], each.rstrip("′")}, each


@settings(max_examples=400)
@given(covered_mostly, st.floats(0.05, 1))
def test_more_sidelap_connectors_never_lower_a_result(design, share):
    before = result(design)
    assume(before.checks)
    if count := design.get("sidelaps_per_span"):
        never_lower(result(design, sidelaps_per_span=min(200, math.ceil(count / share))), before)
    else:
        never_lower(result(design, sidelap_spacing_in=max(1, design["sidelap_spacing_in"] * share)), before)


@settings(max_examples=400)
@given(covered_mostly, st.integers(1, 150))
def test_more_uplift_never_raises_a_result(design, more_psf):
    after = result(
        design, loads=[load | {"uplift_psf": (load.get("uplift_psf") or 0) + more_psf} for load in design["loads"]]
    )
    assume(after.checks)
    never_lower(result(design), after)


def metric(values):
    """The same entry in SI, by factors that do not come from the engine."""
    sizes = {
        "_kip_in": (0.175126835246, "kN/mm"),
        "_in": (25.4, "mm"),
        "_ft": (0.3048, "m"),
        "_plf": (14.5939029372, "N/m"),
        "_psf": (0.0478802589803, "kPa"),
    }
    entered = {}
    for key, value in values.items():
        size = next((size for suffix, size in sizes.items() if key.endswith(suffix) and value), None)
        entered[key] = (
            [metric(item) for item in value]
            if isinstance(value, list)
            else f"{value * size[0]:.12g} {size[1]}"
            if size
            else value
        )
    return entered


@settings(max_examples=300)
@given(decks())
def test_us_and_si_entry_agree(design):
    us, si = result(design), result(metric(design), deck_fu_ksi=f"{design['deck_fu_ksi'] * 6.89475729317:.12g} MPa")
    assert (si.status, si.basis) == (us.status, us.basis)
    assert figures(si) == approx(figures(us), rel=1e-6, abs=1e-3)


def on_its_own(design, advised):
    """The advice as the field would send it: a patch, read again from JSON."""
    patch = json.loads(json.dumps(changes.difference(dump_design(design), dump_design(advised))))
    patch.pop("supplied", None)
    patch.pop("rated", None)
    return check(changes.apply(design, patch))


def positions(pattern):
    return Counter(tables.get("patterns", pattern=pattern)["positions_in"].split())


@settings(max_examples=300)
@given(covered_mostly | beams)
def test_every_remedy_passes_and_only_adds(raw):
    design = load_design(raw)
    for remedy in remedies.remedies(design):
        assert on_its_own(design, remedy.design).status == "pass"
        assert remedy.total > 0
        if design.kind == "deck" and not design.supplied.source:
            assert positions(design.pattern) <= positions(remedy.design.pattern)
            assert remedy.design.connectors_per_span >= design.connectors_per_span
            if remedy.sidelaps_per_span > 1:
                assert (
                    result(dump_design(remedy.design), sidelaps_per_span=remedy.design.sidelaps_per_span - 1).status
                    != "pass"
                )


@settings(max_examples=60)
@given(covered_mostly | beams)
def test_every_alternative_and_margin_passes(raw):
    design = load_design(raw)
    for alternative in alternatives.alternatives(design, hold=()):
        assert on_its_own(design, alternative.design).status == "pass"
    found = margin.margin(design)
    # As a change to the design, which a rating may not survive.
    if found.widest_spacing_in:
        assert check(changes.apply(design, {"sidelap_spacing_in": found.widest_spacing_in})).status == "pass"
    if found.longest_span_ft:
        assert check(changes.apply(design, {"span_ft": found.longest_span_ft})).status == "pass"
