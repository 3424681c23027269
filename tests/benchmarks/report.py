"""How a benchmark states a figure against its goal."""

import re
import statistics
import time
from pathlib import Path


def at_least(name, value, goal, unit=""):
    _line(name, value, unit, f"at least {goal:g}", value >= goal)


def at_most(name, value, goal, unit=""):
    _line(name, value, unit, f"at most {goal:g}", value <= goal)


def note(name, value, unit=""):
    print(f"     {name}: {_figure(value)} {unit}", flush=True)


def _figure(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _line(name, value, unit, goal, met):
    print(f"{'ok  ' if met else 'MISS'} {name}: {_figure(value)} {unit} ({goal})", flush=True)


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


def memory_mb(pid, measure):
    """VmRSS is what a process holds now, and VmHWM the most that it has held. Zero once it has ended."""
    found = re.search(rf"{measure}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0
