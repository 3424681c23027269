"""A quota of processor time for those with no account, counted by address and by QR code."""

import threading
import time
from collections import defaultdict

from flask import Flask, current_app, g, request

from fieldqa.engine.text import say
from fieldqa.records.errors import TooMany
from fieldqa.records.pictures import images
from fieldqa.web.guards import callers

SECONDS = 180
PERIOD_S = 600
USED_UP = say("This QR code or this network has kept the server too busy. Try again in ten minutes.")


class Ledger:
    """The seconds that each address and code has spent in the present period."""

    def __init__(self) -> None:
        self._spent: dict[str, float] = defaultdict(float)
        self._ends = 0.0
        self._lock = threading.Lock()

    def add(self, payers: list[str], seconds: float) -> float:
        """Charge each payer, and return the most that any of them has now spent."""
        with self._lock:
            if time.monotonic() >= self._ends:
                self._spent.clear()
                self._ends = time.monotonic() + PERIOD_S
            most = 0.0
            for payer in payers:
                if seconds:
                    self._spent[payer] += seconds
                most = max(most, self._spent.get(payer, 0))
            return most


def _clock() -> float:
    return time.thread_time() + images.seconds_spent()


def _payers(code: str | None) -> list[str]:
    payers = [f"address {request.remote_addr}"]
    # A crew keeps its card whatever someone elsewhere does with the code.
    if code and request.endpoint != "card.show":
        payers.append(f"code {code}")
    return payers


def require() -> None:
    """Refuse the request if its quota is used up. A request with many costly steps calls this between them."""
    ledger: Ledger = current_app.extensions["cpu_quota"]
    spent = ledger.add(_payers(callers.code()), 0) + _clock() - g.began
    if spent >= SECONDS and not callers.account():
        raise TooMany(USED_UP)


def _begin() -> None:
    g.began = _clock()


def _end(_: BaseException | None) -> None:
    actor = g.get("actor")
    if "began" not in g or (actor and actor.user_id):
        return
    # Only a code that opened a zone gets a line in the ledger.
    code = callers.code() if actor and actor.scanned_zone_id else None
    current_app.extensions["cpu_quota"].add(_payers(code), _clock() - g.began)


def install(app: Flask) -> None:
    app.extensions["cpu_quota"] = Ledger()
    app.before_request(_begin)
    app.teardown_request(_end)
