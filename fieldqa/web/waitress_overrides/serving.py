"""Making a waitress server that has FieldQA's connections and thread pools."""

import time
from functools import partial
from typing import Any
from wsgiref.types import WSGIApplication

import waitress
from flask import Flask
from waitress.server import BaseWSGIServer

from fieldqa.web.waitress_overrides.connections import Channel
from fieldqa.web.waitress_overrides.thread_pools import ThreadPools

SHUTDOWN_S = 5


class Server:
    """A waitress server whose port is open. Nothing outside this folder touches waitress itself."""

    def __init__(self, application: WSGIApplication, app: Flask, **settings: Any) -> None:
        """`application` answers the requests, and `app` is asked whether a body may be taken in."""
        self._sockets: dict[int, Any] = {}
        self._waitress = waitress.create_server(application, map=self._sockets, **settings)
        self.pools = ThreadPools(self._waitress.task_dispatcher)
        self._listeners = [each for each in self._sockets.values() if isinstance(each, BaseWSGIServer)]
        for listener in self._listeners:
            listener.task_dispatcher = self.pools
            listener.channel_class = partial(Channel, app=app)

    @property
    def port(self) -> int:
        return int(self._listeners[0].effective_port)

    def run(self) -> None:
        """Serve in this thread, until the process ends."""
        self._waitress.run()

    def _channels(self) -> list[Channel]:
        return [each for each in list(self._sockets.values()) if isinstance(each, Channel)]

    def drop_stalled_readers(self) -> None:
        for channel in self._channels():
            channel.drop_if_stalled()

    def stop(self) -> None:
        """Take no more connections, and give the requests in hand a few seconds to arrive, be answered and be read.

        Waitress itself waits only for its threads, and a thread ends while megabytes of its answer are still unsent.
        """
        deadline = time.monotonic() + SHUTDOWN_S
        for listener in self._listeners:
            listener.accepting = False
        while self._drop_idle_connections() and time.monotonic() < deadline:
            time.sleep(0.02)
        self.pools.shutdown(deadline)

    def _drop_idle_connections(self) -> int:
        """End the connections that have no request in hand, and return how many others there are."""
        busy = 0
        for channel in self._channels():
            if channel.has_work():
                busy += 1
            else:
                channel.drop()
        return busy
