"""How a benchmark states a figure against its goal."""

import statistics
import time


def at_least(name, value, goal, unit=""):
    _line(name, value, unit, f"at least {goal:g}", value >= goal)


def at_most(name, value, goal, unit=""):
    _line(name, value, unit, f"at most {goal:g}", value <= goal)


def note(name, value, unit=""):
    print(f"     {name}: {value:,.4g} {unit}".replace("e+0", "e"), flush=True)


def _line(name, value, unit, goal, met):
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"{'ok  ' if met else 'MISS'} {name}: {shown} {unit} ({goal})", flush=True)


def seconds(action, repeats=1):
    """The time of each of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return times


def median_ms(action, repeats):
    return 1000 * statistics.median(seconds(action, repeats))
