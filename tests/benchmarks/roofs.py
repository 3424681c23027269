"""20,000 jobs on true roofs, and the same simulation with each of its rules taken out."""

import shutil
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest import mock

from tests.benchmarks.report import at_most, note
from tests.records.release.rules_taken_out import RULES
from tests.records.release.simulation import SAMPLING_RULES, simulate

ROOFS, BATCH = 20_000, 500


def first_failure(folder, rule):
    with mock.patch.object(*RULES[rule]):
        try:
            simulate(folder, range(ROOFS))
        except AssertionError as error:
            return str(error).partition(":")[0]
    return None


def take_out_each_rule(folder):
    unnoticed = 0
    for number, rule in enumerate(RULES):
        seed = first_failure(folder / f"without-{number}", rule)
        print(f"     Without “{rule}”: {seed or 'nothing'} fails", flush=True)
        unnoticed += seed is None
    at_most("Rules that can be taken out unnoticed", unnoticed, 0)


def batch(folder, start):
    failures = []
    made, released = simulate(folder / str(start), range(start, start + BATCH), failures)
    shutil.rmtree(folder / str(start))
    for failure in failures:
        print(f"     {failure}", flush=True)
    return made, released, len(failures)


def run(folder):
    with ProcessPoolExecutor() as pool:
        made, released, failed = zip(*pool.map(partial(batch, folder), range(0, ROOFS, BATCH)), strict=True)
    made, released = sum(made, Counter()), sum(released, Counter())
    at_most(f"Jobs that went wrong, of {ROOFS:,}", sum(failed), 0)
    for kind in ("sound", "faulty", *(f"too many bad, {name}" for name in SAMPLING_RULES)):
        note(f"Released of {made[kind]:,} roofs, {kind}", released[kind], f"({released[kind] / made[kind]:.1%})")
    take_out_each_rule(folder)
