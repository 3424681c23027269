"""A thread pool for each kind of slow work, so that none of it can take the threads that serve the pages."""

import time
from typing import Any

from waitress.task import ThreadedTaskDispatcher

from fieldqa.engine.text import say
from fieldqa.records.errors import TooMany

THREADS = {"pages": 8, "guests": 2, "uploads": 2, "downloads": 12}
# How many requests may wait for each pool of slow work. Each keeps its connection, and the pages need some too.
MOST_WAITING = 100
FULL = say("The server is busy. Try again in a minute.")
DOWNLOADS = (".pdf", ".zip", ".csv", ".xlsx")
OPEN_FORMS = ("sign-in", "join", "setup")
# These are open to anyone, and cost several times as much as a card.
REFERENCE = ("/api", "/api/v1/openapi.json")


def pool_of(method: str, path: str, headers: dict[str, str]) -> str:
    """Return the name of the pool that serves a request. `headers` are named as waitress names them."""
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
    part_of_a_photo = "RANGE" in headers and "photos" in parts
    if path.endswith(DOWNLOADS) or (writes and "issued" in parts) or part_of_a_photo:
        return "downloads"
    # A card is cheap, and is what a crew needs most.
    behind_a_card = parts[0] == "q" and len(parts) > 2
    if behind_a_card or path in REFERENCE or (writes and parts[0] in OPEN_FORMS):
        return "guests"
    return "pages"


class ThreadPools:
    """Takes the place of waitress's one thread pool, which becomes the pool for pages."""

    def __init__(self, pages: Any) -> None:
        self.pools = {name: ThreadedTaskDispatcher() for name in THREADS}
        self.pools["pages"] = pages
        for name, pool in self.pools.items():
            pool.set_thread_count(THREADS[name])

    def add_task(self, channel: Any) -> None:
        request = channel.requests[0]
        name = "pages"
        if not (request.error or request.refusal):
            name = pool_of(request.command.upper(), request.path, request.headers)
        if name != "pages" and len(self.pools[name].queue) >= MOST_WAITING:
            request.refusal = TooMany(FULL)
            name = "pages"
        self.pools[name].add_task(channel)

    def idle(self) -> bool:
        return not any(pool.active_count for pool in self.pools.values())

    def shutdown(self, deadline: float) -> None:
        """Begin no more requests, and wait for the threads until `deadline`, which is by `time.monotonic`."""
        for pool in self.pools.values():
            pool.set_thread_count(0)
        for pool in self.pools.values():
            pool.shutdown(timeout=max(0, deadline - time.monotonic()))
