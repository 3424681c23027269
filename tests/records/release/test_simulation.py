import pytest

from tests.records.release.rules_taken_out import RULES
from tests.records.release.simulation import simulate


def test_none_of_a_few_roofs_is_released_unless_what_was_observed_passes(tmp_path):
    made, released = simulate(tmp_path, range(16))
    assert released["sound"] == made["sound"] > 0
    assert 0 < released["faulty"] < made["faulty"]


@pytest.mark.sweep
def test_no_roof_is_released_unless_what_was_observed_passes(tmp_path):
    made, released = simulate(tmp_path, range(120))
    assert released["sound"] == made["sound"] > 10
    assert 10 < released["faulty"] < made["faulty"] - 10


@pytest.mark.sweep
def test_the_simulation_fails_without_a_rule(tmp_path, monkeypatch):
    """The benchmark takes out each in turn."""
    monkeypatch.setattr(*RULES["edge fasteners count"])
    with pytest.raises(AssertionError, match="Released, but"):
        simulate(tmp_path, range(300))
