"""Run the benchmarks: all of them, or those that are named. Everything stays on loopback."""

import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.benchmarks import endurance, engine, paperwork, phone, phone_runs, prices, roofs, server

PARTS = {
    "engine": engine,
    "phone": phone,
    "paperwork": paperwork,
    "server": server,
    "prices": prices,
    "endurance": endurance,
    "phone_runs": phone_runs,
    "roofs": roofs,
}

if unknown := set(sys.argv[1:]) - PARTS.keys():
    sys.exit(f"The benchmarks are {', '.join(PARTS)}, not {', '.join(unknown)}.")
print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
for name in sys.argv[1:] or PARTS:
    print(f"\n{name}: {PARTS[name].__doc__}", flush=True)
    with tempfile.TemporaryDirectory(prefix="fieldqa-benchmark-") as folder:
        PARTS[name].run(Path(folder))
