"""What a server and its children hold in memory, and how long another client waits, while something is sent to it."""

import threading
import time
from contextlib import suppress
from pathlib import Path

from tests.benchmarks.report import memory_mb, seconds
from tests.site import new_id


def children(pid):
    with suppress(OSError):
        return " ".join(path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")).split()
    return []


class Meter:
    """Memory is the peak of the server plus the peaks of the children that run together, so it errs upward."""

    def __init__(self, server, card=None):
        self.server, self.card, self.pid = server, card, server.process.pid
        self.children_mb, self.waits, self.statuses = 0, [0], set()
        self.done = threading.Event()
        self.threads = [threading.Thread(target=work) for work in (self._watch, self._ask)]

    def _watch(self):
        while not self.done.wait(0.01):
            with suppress(OSError):
                # Until it has started its own program, a child shows the server's memory as its own.
                own = Path(f"/proc/{self.pid}/cmdline").read_bytes()
                started = [each for each in children(self.pid) if Path(f"/proc/{each}/cmdline").read_bytes() != own]
                self.children_mb = max(self.children_mb, sum(memory_mb(each, "VmHWM") for each in started))

    def _ask(self):
        def fetch():
            self.statuses.add(self.server.send("GET", f"{self.card}?unique={new_id()}")[0])

        while self.card:
            self.waits += seconds(fetch)
            if self.done.wait(0.1):
                self.card = None

    def __enter__(self):
        Path(f"/proc/{self.pid}/clear_refs").write_text("5")  # Starts the peak afresh.
        for thread in self.threads:
            thread.start()
        self.began = time.perf_counter()
        return self

    def __exit__(self, *_):
        self.seconds = time.perf_counter() - self.began
        self.done.set()
        for thread in self.threads:
            thread.join()
        assert self.card is None and self.statuses <= {200}, "The other client was not served"
        self.memory_mb, self.wait_s = memory_mb(self.pid, "VmHWM") + self.children_mb, max(self.waits)
