"""A client that sends and reads exactly what a test tells it to."""

import http.client
import socket
import sys
from contextlib import closing

from tests.serving import Server


def tuned(site, *settings, **process):
    """A server with other values for some limits, each given as Python such as `connections.MOST_OPEN = 5`."""
    imports = "from fieldqa.web.waitress_overrides import body_limits, connections, serving, thread_pools"
    lines = (imports, *settings, "from fieldqa.cli import main", "main()")
    return Server(site.store.folder, command=(sys.executable, "-c", "\n".join(lines), "serve"), **process)


def head(method, path, **headers):
    lines = [f"{method} {path} HTTP/1.1", "Host: localhost"]
    lines += [f"{name.replace('_', '-')}: {value}" for name, value in headers.items()]
    return "\r\n".join([*lines, "", ""]).encode()


def chunk(content):
    return b"%x\r\n%b\r\n" % (len(content), content)


def connect(server, content=b""):
    connection = socket.socket()
    # So that the kernel does not take a whole download off the server's hands.
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.settimeout(30)
    connection.connect(("127.0.0.1", server.port))
    connection.sendall(content)
    return connection


def answer(connection):
    """The status and the content."""
    with closing(http.client.HTTPResponse(connection)) as response:
        response.begin()
        return response.status, response.read()


def exchange(server, content):
    """All is sent before anything is read, as a browser does."""
    with connect(server, content) as connection:
        return answer(connection)


def rest(connection):
    """All that comes until the server closes the connection."""
    return b"".join(iter(lambda: connection.recv(65536), b""))
