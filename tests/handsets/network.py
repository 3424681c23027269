"""What lies between a phone and the app: a server on loopback that can lose, cut, hold or replace any answer."""

import re
import socket
import threading
from contextlib import suppress
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from werkzeug.test import EnvironBuilder
from werkzeug.wrappers import Response


@dataclass
class Fault:
    kind: str
    pattern: str
    left: float
    hits: int = 0


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(OSError):
            super().handle()

    def serve(self):
        network = self.server
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        line = f"{self.command} {self.path}"
        if not network.signal:
            return self.lost()
        return getattr(self, network.fault_for(line))()

    do_GET = do_HEAD = do_POST = do_PUT = serve

    def answer(self):
        headers = [(name, value) for name, value in self.headers.items() if name != "Accept-Encoding"]
        builder = EnvironBuilder(self.path, self.server.url, method=self.command, headers=headers, data=self.body)
        with self.server.in_use:
            response = Response.from_app(self.server.app, builder.get_environ(), buffered=True)
        self.server.log.append((f"{self.command} {self.path}", response.status_code))
        return response

    def reply(self, response, share=1.0, *, length=True):
        content = response.get_data()
        self.send_response(response.status_code)
        for name, value in response.headers:
            if name != "Content-Length":
                self.send_header(name, value)
        if length:
            self.send_header("Content-Length", len(content))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(content[: int(len(content) * share)])

    def sound(self):
        self.reply(self.answer())

    def lost(self):
        """The request never arrives."""
        self.close_connection = True
        self.connection.shutdown(socket.SHUT_RDWR)

    def cut(self):
        """It arrives, and the reply breaks off after a third."""
        self.reply(self.answer(), 1 / 3)
        self.lost()

    def clipped(self):
        """The same, through a proxy that gives no length, so that the end looks like a proper one."""
        self.reply(self.answer(), 1 / 3, length=False)
        self.lost()

    def stalled(self):
        self.reply(self.answer(), 1 / 3)
        self.server.closing.wait(60)
        self.lost()

    def portal(self):
        if self.path == "/portal":
            return self.reply(Response("<html><h1>Accept our terms</h1></html>", mimetype="text/html"))
        return self.reply(Response(status=302, headers={"Location": "/portal"}))

    def too_large(self):
        self.reply(Response("Request Entity Too Large", 413))

    def bad_gateway(self):
        self.reply(Response("Bad Gateway", 502))


class Network(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self, app):
        super().__init__(("127.0.0.1", 0), Handler)
        self.app, self.url = app, f"http://127.0.0.1:{self.server_port}"
        self.signal, self.faults, self.log = True, [], []
        # Held while the app answers, so that it can be replaced between two requests.
        self.in_use, self.closing = threading.RLock(), threading.Event()
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def fail(self, kind, pattern, times=float("inf")):
        """`kind` is a method of the handler, and `pattern` is looked for in a line such as `GET /phone`."""
        self.faults.append(Fault(kind, pattern, times))
        return self.faults[-1]

    def mend(self):
        self.signal, self.faults = True, []

    def fault_for(self, line):
        for fault in self.faults:
            if fault.left > 0 and re.search(fault.pattern, line):
                fault.left -= 1
                fault.hits += 1
                return fault.kind
        return "sound"

    def close(self):
        self.signal = False
        self.closing.set()
        self.shutdown()
        self.server_close()
