from collections import Counter

import pytest

from tests.handsets import random_runs

pytestmark = pytest.mark.sweep

# Days on which a restore takes records away.
SEEDS = {"chromium": (4, 22), "webkit": (5, 15, 17)}


def test_nothing_that_was_shown_as_saved_is_lost(crew, tmp_path):
    ends = sum((random_runs.run(crew, tmp_path, seed) for seed in SEEDS[crew.engine]), Counter())
    assert ends["on the server"] > ends["sent again after a restore"] > 0
    assert ends[random_runs.NOT_SAVED] == 0
