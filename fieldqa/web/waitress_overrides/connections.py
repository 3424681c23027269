"""Waitress's connections, made to refuse a body before it is spooled and to let go of those who hold them up.

Waitress takes a whole body to disk before the app sees the request. So the app is asked as soon as the headers are in.
"""

import socket
import time
from contextlib import suppress
from functools import partial
from typing import Any

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.task import WSGITask

from fieldqa.engine.text import say
from fieldqa.records.errors import Refusal, TooLarge, TooMany
from fieldqa.web.guards import bodies

MOST_OPEN = 400
# For one account or one QR code, of all the bodies that are on their way in.
MOST_SPOOLED = 1024 * bodies.MB
# Of a body in chunks, beyond a sixteenth of its content.
MOST_FRAMING = 64 * bodies.KB
STALLED_S = 60
BUSY = say("Too much is being sent with this QR code or account at once. Try again in a minute.")


class Request(HTTPRequestParser):  # type: ignore[misc]
    body_rcv: Any
    refusal: Exception | None = None
    payer: str | None = None
    limit = bodies.SMALL
    room = bodies.SMALL.most_bytes

    def __init__(self, adj: Any, *, channel: "Channel") -> None:
        super().__init__(adj)
        self.channel = channel

    def received(self, data: bytes) -> int:
        try:
            consumed: int = super().received(data)
            if self.body_rcv is not None and not self.error:
                self._check_framing()
                self._make_room(max(self.content_length, len(self.body_rcv)))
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

    def _make_room(self, length: int) -> None:
        if length <= self.room:
            return
        if self.payer:
            raise TooLarge(self.limit.refusal)
        with self.channel.app.request_context(self._environ()):
            self.payer, self.limit = bodies.admit(length), bodies.limit()
        # A body that comes in chunks does not say how long it is.
        self.room = self.content_length or self.limit.most_bytes
        if self.channel.spooled_for(self.payer) > MOST_SPOOLED:
            raise TooMany(BUSY)

    def _environ(self) -> dict[str, Any]:
        environ: dict[str, Any] = WSGITask(self.channel, self).get_environment()
        return environ

    def _refuse(self, refusal: Exception) -> None:
        """The app gets the request without its body, and gives the answer."""
        self.close()
        self.refusal, self.body_rcv, self.payer = refusal, None, None
        self.completed, self.expect_continue = True, False
        self.headers["CONNECTION"] = "close"
        self.channel.refused = True

    def close(self) -> None:
        # Closing a file writes what is left of it, which fails on a full disk.
        with suppress(OSError):
            super().close()


class Task(WSGITask):  # type: ignore[misc]
    def get_environment(self) -> dict[str, Any]:
        environ: dict[str, Any] = super().get_environment()
        environ[bodies.REFUSAL] = self.request.refusal
        return environ


class Channel(HTTPChannel):  # type: ignore[misc]
    task_class = Task
    close_when_flushed: bool
    refused = dropped = sending = False
    drained = 0

    def __init__(self, *arguments: Any, app: Flask, **options: Any) -> None:
        self.app = app
        self.parser_class = partial(Request, channel=self)
        self.waiting_since = time.monotonic()
        super().__init__(*arguments, **options)
        self._make_way()

    def _others(self) -> list["Channel"]:
        return list(self.server.active_channels.values())

    def _make_way(self) -> None:
        """With too many open, the idle one that has gone longest without an answer makes way for this one."""
        if len(self.server.active_channels) <= MOST_OPEN:
            return
        idle = [each for each in self._others() if not (each is self or each.requests or each.dropped)]
        if idle:
            min(idle, key=lambda each: each.waiting_since).drop()

    def spooled_for(self, payer: str | None) -> int:
        total = 0
        for channel in self._others():
            for request in (channel.request, *channel.requests):
                if request and request.payer == payer:
                    total += request.room
        return total

    def received(self, data: bytes) -> bool:
        if not self.refused:
            return bool(super().received(data))
        self.drained += len(data)
        if self.drained > MOST_SPOOLED:
            self.drop()
        return False

    def service(self) -> None:
        with self.requests_lock:
            # A thread would wait for a client that sends many requests at once and reads no answer.
            if len(self.requests) > 1:
                self.requests[0].headers["CONNECTION"] = "close"
        super().service()

    def write_soon(self, data: Any) -> int:
        """The time that an answer took to make is not held against its reader."""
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
        """While a thread sends, the main loop would spin on its socket and starve it. It is woken for what is left."""
        return not self.sending and bool(super().writable())

    def handle_write(self) -> None:
        if not (self.refused and self.close_when_flushed) or self.will_close:
            super().handle_write()
            return
        self._flush_exception(self._flush_some)
        if not self.total_outbufs_len:
            # Closing now would reset the connection, and a client that is still sending would never see the answer.
            self.close_when_flushed = False

    def handle_close(self) -> None:
        super().handle_close()
        # Its file goes now, not when the garbage collector comes by.
        if self.request is not None:
            self.request.close()

    def drop(self) -> None:
        """From any thread. The main loop sees the socket end, and clears up."""
        self.dropped = True
        with suppress(OSError, AttributeError):
            self.socket.shutdown(socket.SHUT_RDWR)

    def drop_if_stalled(self) -> None:
        """Waitress itself never closes a connection whose answer is not being read."""
        if self.total_outbufs_len and self.last_activity < time.time() - STALLED_S:
            self.drop()
