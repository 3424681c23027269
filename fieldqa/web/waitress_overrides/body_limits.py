"""Refusing a request's body before waitress has written it to disk.

Waitress takes in a whole body before the app sees the request. So the app is asked about it as soon as the headers are
in, and a refusal reaches the app in the request's environment.
"""

from contextlib import suppress
from typing import Any

from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask

from fieldqa.engine.text import say
from fieldqa.records.errors import Refusal, TooLarge, TooMany
from fieldqa.web.guards import bodies

# The most that one account or one QR code may have on its way in, over all its connections.
MOST_SPOOLED = 1024 * bodies.MB
# The most framing that a body in chunks may have, beyond a sixteenth of its content.
MOST_FRAMING = 64 * bodies.KB
# A body in chunks does not say how long it is, so room is reserved for it in steps of this size.
CHUNKED_STEP = 4 * bodies.MB
BUSY = say("Too much is being sent with this QR code or account at once. Try again in a minute.")


class Request(HTTPRequestParser):  # type: ignore[misc]
    """A request that stops being read once its body is over a limit."""

    body_rcv: Any
    refusal: Exception | None = None
    # The account or QR code that the body counts against. A small body counts against nobody.
    payer: str | None = None
    limit = bodies.SMALL
    # How many bytes of body have been allowed so far.
    reserved = bodies.SMALL.most_bytes

    def __init__(self, adj: Any, *, channel: Any) -> None:
        super().__init__(adj)
        self.channel = channel

    def received(self, data: bytes) -> int:
        try:
            consumed: int = super().received(data)
            if self.body_rcv is not None and not self.error:
                self._check_framing()
                self._reserve(max(self.content_length, len(self.body_rcv)))
        except (Refusal, OSError) as refusal:  # An OSError here is a full disk.
            self._refuse(refusal)
            return len(data)
        return consumed

    def _check_framing(self) -> None:
        """Waitress holds an unfinished size line or trailer in memory, and reads chunks one by one in its main loop."""
        if not self.chunked:
            return
        unfinished = len(self.body_rcv.control_line) + len(self.body_rcv.trailer)
        framing = self.body_bytes_received - len(self.body_rcv)
        if unfinished > MOST_FRAMING or framing > MOST_FRAMING + len(self.body_rcv) // 16:
            raise TooLarge(say("That is too much at once."))

    def _reserve(self, length: int) -> None:
        if length <= self.reserved:
            return
        if self.payer is None:
            environ = WSGITask(self.channel, self).get_environment()
            with self.channel.app.request_context(environ):
                self.payer = bodies.admit(length)
                self.limit = bodies.limit()
        if length > self.limit.most_bytes:
            raise TooLarge(self.limit.refusal)
        self.reserved = length
        if self.chunked:
            self.reserved = min(length + CHUNKED_STEP, self.limit.most_bytes)
        if self._reserved_by_its_payer() > MOST_SPOOLED:
            raise TooMany(BUSY)

    def _reserved_by_its_payer(self) -> int:
        total = 0
        for channel in self.channel.open_channels():
            for request in (channel.request, *channel.requests):
                if request and request.payer == self.payer:
                    total += request.reserved
        return total

    def _refuse(self, refusal: Exception) -> None:
        """Pass the request on without its body, so that the app gives the answer."""
        self.close()
        self.refusal = refusal
        self.body_rcv = None
        self.payer = None
        self.completed = True
        self.expect_continue = False
        self.headers["CONNECTION"] = "close"
        self.channel.refused = True

    def close(self) -> None:
        # Closing a file writes what is left of it, which fails on a full disk.
        with suppress(OSError):
            super().close()


class Task(WSGITask):  # type: ignore[misc]
    """A task that tells the app why its request has no body."""

    def get_environment(self) -> dict[str, Any]:
        environ: dict[str, Any] = super().get_environment()
        environ[bodies.REFUSAL] = self.request.refusal
        return environ
