"""Each kind of slow work has threads of its own, so that none of it can take those that serve the pages."""

import time
from typing import Any

from waitress.task import ThreadedTaskDispatcher

from fieldqa.engine.text import say
from fieldqa.records.errors import TooMany

THREADS = {"pages": 8, "guests": 2, "uploads": 2, "downloads": 12}
# For each kind of slow work. A request that waits keeps its connection, and the pages need some too.
MOST_WAITING = 100
FULL = say("The server is busy. Try again in a minute.")
DOWNLOADS = (".pdf", ".zip", ".csv", ".xlsx")
OPEN_FORMS = ("sign-in", "join", "setup")
# Open to anyone, and several times dearer than a card.
REFERENCE = ("/api", "/api/v1/openapi.json")
SHUTDOWN_S = 5


def lane_of(method: str, path: str, headers: dict[str, str]) -> str:
    """`headers` are named as waitress names them."""
    parts = path.strip("/").split("/")
    writes = method not in ("GET", "HEAD")
    multipart = "multipart" in headers.get("CONTENT_TYPE", "").lower()
    if writes and (multipart or "photos" in parts or parts[-1] in ("plans", "import", "logo")):
        return "uploads"
    if parts[0] == "plans" and "pages" in parts:
        return "uploads"
    if headers.get("AUTHORIZATION", "").lower().startswith("zone"):
        return "guests"
    # A whole file is sent with no thread, but a part of one holds its thread until it is read.
    if path.endswith(DOWNLOADS) or (writes and "issued" in parts) or ("RANGE" in headers and "photos" in parts):
        return "downloads"
    # A card is cheap, and is what a crew needs most.
    behind_a_card = parts[0] == "q" and len(parts) > 2
    if behind_a_card or path in REFERENCE or (writes and parts[0] in OPEN_FORMS):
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
        if lane != "pages" and len(self.pools[lane].queue) >= MOST_WAITING:
            lane, request.refusal = "pages", TooMany(FULL)
        self.pools[lane].add_task(channel)

    def idle(self) -> bool:
        return not any(pool.active_count for pool in self.pools.values())

    def shutdown(self) -> None:
        """No more requests are begun, and those in hand get a few seconds to finish."""
        deadline = time.monotonic() + SHUTDOWN_S
        for pool in self.pools.values():
            pool.set_thread_count(0)
        for pool in self.pools.values():
            pool.shutdown(timeout=max(0, deadline - time.monotonic()))
