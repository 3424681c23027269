"""The limits on connections: how many are open, how many requests each has in hand, and how long a reader may stall."""

import socket
import time
from contextlib import suppress
from functools import partial
from typing import Any

from flask import Flask
from waitress.channel import HTTPChannel

from fieldqa.web.waitress_overrides import body_limits

MOST_OPEN = 400
STALLED_S = 60


class Channel(HTTPChannel):  # type: ignore[misc]
    """One connection."""

    task_class = body_limits.Task
    close_when_flushed: bool
    # Whether a body was refused. What the client still sends is then counted in `drained`, and thrown away.
    refused = False
    drained = 0
    dropped = False
    sending = False

    def __init__(self, *arguments: Any, app: Flask, **options: Any) -> None:
        self.app = app
        self.parser_class = partial(body_limits.Request, channel=self)
        self.waiting_since = time.monotonic()
        super().__init__(*arguments, **options)
        self._make_way()

    def open_channels(self) -> list["Channel"]:
        return list(self.server.active_channels.values())

    def _make_way(self) -> None:
        """If too many are open, close the idle connection that has gone longest without an answer."""
        if len(self.server.active_channels) <= MOST_OPEN:
            return
        idle = [each for each in self.open_channels() if not (each is self or each.requests or each.dropped)]
        if idle:
            longest = min(idle, key=lambda each: each.waiting_since)
            longest.drop()

    def received(self, data: bytes) -> bool:
        if not self.refused:
            return bool(super().received(data))
        self.drained += len(data)
        if self.drained > body_limits.MOST_SPOOLED:
            self.drop()
        return False

    def service(self) -> None:
        with self.requests_lock:
            # A thread would wait for a client that sends many requests at once and reads no answer.
            if len(self.requests) > 1:
                self.requests[0].headers["CONNECTION"] = "close"
        super().service()

    def write_soon(self, data: Any) -> int:
        """Start the timeouts again, since the time that an answer took to make is not its reader's fault."""
        self.waiting_since = time.monotonic()
        if not self.total_outbufs_len:
            self.last_activity = time.time()
        return int(super().write_soon(data))

    def _flush_some(self, do_close: bool = True) -> bool:
        self.sending = True
        try:
            return bool(super()._flush_some(do_close))
        finally:
            self.sending = False

    def writable(self) -> bool:
        """Keep the main loop off a socket while a thread sends on it. Waitress wakes the loop for what is left.

        The loop would otherwise spin on that socket. With a second core free, it then starves every other thread.
        """
        return not self.sending and bool(super().writable())

    def handle_write(self) -> None:
        """Keep the connection open after a refusal. A client that is still sending would otherwise never see it."""
        if self.refused:
            self.close_when_flushed = False
        super().handle_write()

    def handle_close(self) -> None:
        super().handle_close()
        # This deletes the temporary file of a body that was cut off, without waiting for the garbage collector.
        if self.request is not None:
            self.request.close()

    def drop(self) -> None:
        """End the connection, from any thread. The main loop sees the socket close, and clears up."""
        self.dropped = True
        with suppress(OSError, AttributeError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def has_work(self) -> bool:
        """Return whether a request's body is arriving, or its answer is being made or sent."""
        # A request passes through these stages in this order, so another thread cannot miss it between two of them.
        arriving = self.request
        if arriving is not None and arriving.headers_finished:
            return True
        return bool(self.requests or self.total_outbufs_len)

    def drop_if_stalled(self) -> None:
        """End the connection if its answer is not being read. Waitress itself never does."""
        if self.total_outbufs_len and self.last_activity < time.time() - STALLED_S:
            self.drop()
