"""Each kind of slow work has threads of its own, so that none of it can take those that serve the pages."""

import time
from typing import Any

from waitress.task import ThreadedTaskDispatcher

THREADS = {"pages": 8, "guests": 2, "uploads": 2, "downloads": 12}
DOWNLOADS = (".pdf", ".zip", ".csv", ".xlsx")
OPEN_FORMS = ("sign-in", "join", "setup")
SHUTDOWN_S = 5


def lane_of(method: str, path: str, headers: dict[str, str]) -> str:
    """`headers` are named as waitress names them."""
    parts = path.strip("/").split("/")
    writes = method not in ("GET", "HEAD")
    multipart = "multipart" in headers.get("CONTENT_TYPE", "").lower()
    if writes and (multipart or "photos" in parts or parts[-1] in ("plans", "import")):
        return "uploads"
    if headers.get("AUTHORIZATION", "").lower().startswith("zone"):
        return "guests"
    if path.endswith(DOWNLOADS):
        return "downloads"
    # A card is cheap, and is what a crew needs most.
    behind_a_card = parts[0] == "q" and len(parts) > 2
    if behind_a_card or (writes and parts[0] in OPEN_FORMS):
        return "guests"
    return "pages"


class Lanes:
    """Stands in for waitress's one pool of threads, which becomes that of the pages."""

    def __init__(self, pages: Any) -> None:
        self.pools = {name: ThreadedTaskDispatcher() for name in THREADS} | {"pages": pages}
        for name, pool in self.pools.items():
            pool.set_thread_count(THREADS[name])

    def add_task(self, channel: Any) -> None:
        request = channel.requests[0]
        lane = "pages"
        if not (request.error or request.refusal):
            lane = lane_of(request.command.upper(), request.path, request.headers)
        self.pools[lane].add_task(channel)

    def shutdown(self) -> None:
        """No more requests are begun, and those in hand get a few seconds to finish."""
        deadline = time.monotonic() + SHUTDOWN_S
        for pool in self.pools.values():
            pool.set_thread_count(0)
        for pool in self.pools.values():
            pool.shutdown(timeout=max(0, deadline - time.monotonic()))
