"""Running the app on waitress."""

import ipaddress
import signal
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

import ifaddr
from flask import Flask

from fieldqa.records.pictures import missing_previews, uploads
from fieldqa.web.guards.bodies import KB, MB
from fieldqa.web.server import memory, request_log
from fieldqa.web.waitress_overrides import connections, thread_pools
from fieldqa.web.waitress_overrides.serving import Server

FORWARDED = {"x-forwarded-for", "x-forwarded-proto"}
SETTINGS = {
    "threads": thread_pools.THREADS["pages"],
    # Slow phones hold connections but no threads, so there may be many. The 50 are room for newcomers.
    "connection_limit": connections.MOST_OPEN + 50,
    "asyncore_use_poll": True,
    "ident": "FieldQA",
    "max_request_header_size": 32 * KB,
    # Each route has a limit of its own, with an answer that names it.
    "max_request_body_size": sys.maxsize,
    # What one connection may hold in memory. More goes to a temporary file.
    "inbuf_overflow": 128 * KB,
    "outbuf_overflow": 256 * KB,
    # How far a download is made ahead of its reader.
    "outbuf_high_watermark": 4 * MB,
}
SWEEP_S = 600
# This line of the log follows all that is announced. `fieldqa deploy` waits for it.
STARTED = "Started"
EVERY_INTERFACE = ("0.0.0.0", "::")


def lan_address() -> str | None:
    """Return an IPv4 address that a phone on the same network can reach. Finding it sends nothing."""
    found = []
    for adapter in ifaddr.get_adapters():
        virtual = adapter.nice_name.lower().startswith(
            ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "tun", "utun")
        )
        for address in (ipaddress.ip_address(entry.ip) for entry in adapter.ips if isinstance(entry.ip, str)):
            if not (address.is_loopback or address.is_link_local):
                found.append((virtual, not address.is_private, str(address)))
    return min(found)[2] if found else None


def default_url(host: str, port: int) -> str:
    host = (lan_address() or "127.0.0.1") if host in EVERY_INTERFACE else host
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def run(app: Flask, *, host: str, port: int, trusted_proxy: str | None, announce: Callable[[str], None]) -> None:
    """Serve until stopped. `announce` gets the public URL once the port is open."""
    settings: dict[str, Any] = SETTINGS | {"host": host, "port": port}
    if trusted_proxy:
        settings |= {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": FORWARDED}
    logged = request_log.RequestLog(app, request_log.to_standard_error())
    trimmer = memory.Trimmer()
    server = Server(logged, app, **settings)
    app.config["PUBLIC_URL"] = app.config["PUBLIC_URL"] or default_url(host, server.port)
    # The handler only takes note: an exception raised from it is lost if it lands in a finalizer.
    signalled: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda caught, _: signalled.append(caught))
    announce(app.config["PUBLIC_URL"])
    loop = threading.Thread(target=server.run, name="waitress", daemon=True)
    loop.start()
    request_log.log.info(STARTED)
    missing_previews.start(app.extensions["store"])
    swept = -SWEEP_S
    while loop.is_alive() and not signalled:
        loop.join(0.1)
        server.drop_stalled_readers()
        trimmer.trim_if_grown(idle=server.pools.idle())
        if time.monotonic() > swept + SWEEP_S:
            swept = int(time.monotonic())
            uploads.sweep(app.extensions["store"])
    request_log.log.info("Stopping")
    server.stop()
    app.extensions["store"].value("PRAGMA wal_checkpoint")
    request_log.log.info("Stopped")
    sys.exit(0 if signalled else 1)
