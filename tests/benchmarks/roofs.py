"""20,000 jobs on true roofs, and the same simulation with each of its rules taken out."""

from collections import Counter
from concurrent.futures import ProcessPoolExecutor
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


def run(folder):
    take_out_each_rule(folder)
    made, released = Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        starts = range(0, ROOFS, BATCH)
        for batch in [pool.submit(simulate, folder / str(start), range(start, start + BATCH)) for start in starts]:
            made += batch.result()[0]
            released += batch.result()[1]
    for kind in ("sound", "faulty", *(f"too many bad, {name}" for name in SAMPLING_RULES)):
        note(f"Released of {made[kind]:,} roofs, {kind}", released[kind], f"({released[kind] / made[kind]:.1%})")
