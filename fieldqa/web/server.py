"""Running the app on waitress."""

import ipaddress
import signal
import sys
import threading
from collections.abc import Callable

import ifaddr
import waitress
from flask import Flask

from fieldqa.web import logs
from fieldqa.web.security import MOST_FORM_BYTES

FORWARDED = {"x-forwarded-for", "x-forwarded-proto"}
# Slow phones hold connections but no threads, so there may be many.
SETTINGS = {"threads": 8, "connection_limit": 400, "asyncore_use_poll": True, "ident": "FieldQA"}
EVERY_INTERFACE = ("0.0.0.0", "::")


def lan_address() -> str | None:
    """An IPv4 address that a phone on the same network can reach, read from the interfaces without sending anything."""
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
    proxy = {"trusted_proxy": trusted_proxy, "trusted_proxy_headers": FORWARDED} if trusted_proxy else {}
    logs.to_standard_error()
    server = waitress.create_server(
        logs.RequestLog(app), host=host, port=port, max_request_body_size=MOST_FORM_BYTES, **SETTINGS, **proxy
    )
    bound = server.effective_listen[0][1] if hasattr(server, "effective_listen") else server.effective_port
    app.config["PUBLIC_URL"] = app.config["PUBLIC_URL"] or default_url(host, int(bound))
    # The handler only takes note: an exception raised from it is lost if it lands in a finalizer.
    signalled: list[int] = []
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda caught, _: signalled.append(caught))
    announce(app.config["PUBLIC_URL"])
    loop = threading.Thread(target=server.run, name="waitress", daemon=True)
    loop.start()
    while loop.is_alive() and not signalled:
        loop.join(0.05)
    # No more requests are begun, and those in hand get five seconds to finish.
    server.task_dispatcher.shutdown()
    app.extensions["store"].value("PRAGMA wal_checkpoint")
    logs.log.info("Stopped")
    sys.exit(0 if signalled else 1)
