"""A phone driven through 500 random days, by turns in Chromium and WebKit."""

import shutil
import traceback
from collections import Counter
from contextlib import closing

from selenium.common import WebDriverException

from tests.benchmarks.report import at_most, note
from tests.handsets import engines, random_runs
from tests.handsets.handset import CRASHES, Handset
from tests.sharing import share_what_is_compiled

RUNS = 500
# A browser is given a new profile after this many.
BATCH = 10


def batch(engine, seeds, folder, display):
    ends = Counter()
    folder.mkdir()
    with closing(Handset(engine, None, folder / "profile", display)) as phone:
        for seed in seeds:
            try:
                ends += random_runs.run(phone, folder, seed)
            except (AssertionError, WebDriverException, *CRASHES):
                traceback.print_exc(limit=-4)
                ends["failed"] += 1
                phone.restart()
    shutil.rmtree(folder, ignore_errors=True)
    return ends


def run(folder, seeds=range(RUNS)):
    share_what_is_compiled(folder)
    ends = Counter()
    with engines.screen() as display:
        for start in range(0, len(seeds), 2 * BATCH):
            for turn, engine in enumerate(engines.ENGINES):
                some = seeds[start + turn : start + 2 * BATCH : 2]
                ends += batch(engine, some, folder / f"{engine}-{start}", display)
    at_most(f"Runs that failed, of {len(seeds)}", ends.pop("failed", 0), 0)
    note("Runs in which the browser died or hung, and was restarted", ends.pop(random_runs.CRASHED, 0))
    note("Saves that ended in “Not saved”, with the entries still there", ends.pop(random_runs.NOT_SAVED, 0))
    for what, count in ends.items():
        note(f"Saved records {what}", count)
