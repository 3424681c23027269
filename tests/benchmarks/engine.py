"""Checks a second on one core, and the slowest of several searches."""

from itertools import product

from fieldqa.engine import check, load_design
from fieldqa.engine.advice.alternatives import alternatives
from fieldqa.engine.advice.remedies import remedies
from tests.benchmarks.report import at_least, at_most, median_ms
from tests.designs import BEAM, EXAMPLE, N_DECK, PROFIS, TWO_SUPPORTS, WELDED, wind


def run(_):
    for name, base in (("one support and load", EXAMPLE), ("two supports and two loads", TWO_SUPPORTS)):
        varied = product((22, 20, 18), ("36/4", "36/7", "36/9"), ("S-SLC 02", "#12"), range(6, 25), (5, 6, 7))
        keys = ("gauge", "pattern", "sidelap", "sidelap_spacing_in", "span_ft")
        designs = [load_design(base | dict(zip(keys, values, strict=True))) for values in varied]
        ms = median_ms(lambda designs=designs: [check(design).status for design in designs], 7)
        at_least(f"Checks with their working, {name}", 1000 * len(designs) / ms, 5000, "a second")
    heavy = (wind(900, 30), wind(2200, 30), wind(9000))
    failing = [
        load_design(base | {"loads": loads}) for base in (PROFIS, TWO_SUPPORTS, N_DECK, WELDED) for loads in heavy
    ]
    failing.append(load_design(BEAM | {"shear_kn": 900}))
    for name, search in (
        ("remedy search", remedies),
        ("alternatives search, nothing held", lambda design: alternatives(design, hold=())),
    ):
        at_most(f"Slowest {name}", max(median_ms(lambda d=design, s=search: s(d), 3) for design in failing), 200, "ms")
