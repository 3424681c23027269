"""FieldQA behind Debian's Caddy, both run from the files that `fieldqa deploy` wrote, on loopback and high ports."""

import http.client
import json
import os
import re
import shlex
import shutil
import socket
import ssl
import subprocess
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
from click.testing import CliRunner

from fieldqa.cli import main
from fieldqa.commands.deployment.configuration import CADDYFILE, SERVICE
from tests.serving import Server

DOMAIN = "deck.test"
# With these, Caddy listens on loopback only, makes its own certificate, contacts nobody and installs no trust.
GLOBAL_OPTIONS = """
	admin off
	skip_install_trust
	auto_https disable_redirects
	ocsp_stapling off
	http_port {http_port}
	https_port {https_port}
"""
SITE_OPTIONS = """
	bind 127.0.0.1
	tls internal
"""


def free_ports(count):
    with ExitStack() as stack:
        listeners = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [listener.getsockname()[1] for listener in listeners]


def settings(unit, name):
    """Return every value that a unit file gives to one setting."""
    return re.findall(rf"^{name}=(.*)$", unit.read_text(), re.M)


def environment_of(unit, data):
    """Return the unit's environment, with only the data folder moved."""
    environment = dict(each.split("=", 1) for each in settings(unit, "Environment"))
    assert environment["FIELDQA_DATA"] == "/var/lib/fieldqa"
    return environment | {"FIELDQA_DATA": str(data)}


class Deployed(Server):
    def __init__(self, data):
        if not shutil.which("caddy"):
            (pytest.fail if os.environ.get("CI") else pytest.skip)("Caddy is not on PATH")
        super().__init__(data)
        self.port, self.http_port, self.https_port = free_ports(3)
        self.root = Path(tempfile.mkdtemp(dir=data.parent, prefix="deployed-"))
        self.caddy_log = self.root / "caddy.log"
        written = CliRunner().invoke(main, ["deploy", DOMAIN, "--to", str(self.root), "--port", str(self.port)])
        assert written.exit_code == 0, written.output

    def launch(self, arguments, log):
        """Start the service's own command line, and not the usual arguments."""
        unit = self.root / SERVICE
        (command,) = settings(unit, "ExecStart")
        return subprocess.Popen(shlex.split(command), env=environment_of(unit, self.data), stdout=log, stderr=log)

    def _start_caddy(self):
        text = (self.root / CADDYFILE).read_text()
        ports = {"http_port": self.http_port, "https_port": self.https_port}
        text = text.replace("{\n", "{" + GLOBAL_OPTIONS.format(**ports), 1)
        text = text.replace(f"\n{DOMAIN} {{\n", f"\n{DOMAIN} {{{SITE_OPTIONS}")
        (self.root / "Caddyfile").write_text(text)
        # All that Caddy stores goes under its home.
        process = {"cwd": self.root, "env": {"HOME": str(self.root), "PATH": os.environ["PATH"]}}
        self._require_isolation(json.loads(subprocess.check_output(["caddy", "adapt"], **process)))
        with self.caddy_log.open("wb") as log:
            return subprocess.Popen(["caddy", "run"], stdout=log, stderr=log, **process)

    def _require_isolation(self, config):
        """Check what Caddy made of its file before it runs, in case the test's settings did not find their place."""
        apps = config["apps"]
        assert config["admin"]["disabled"]
        assert [each["listen"] for each in apps["http"]["servers"].values()] == [[f"127.0.0.1:{self.https_port}"]]
        (policy,) = [each for each in apps["tls"]["automation"]["policies"] if DOMAIN in each.get("subjects", [])]
        assert policy["issuers"] == [{"module": "internal"}]
        assert apps["pki"]["certificate_authorities"]["local"]["install_trust"] is False

    def connect(self):
        """Return an HTTPS connection to the domain, which trusts only this Caddy's own authority."""
        context = ssl.create_default_context(cafile=self.root / ".local/share/caddy/pki/authorities/local/root.crt")
        connection = http.client.HTTPConnection(DOMAIN)
        plain = socket.create_connection(("127.0.0.1", self.https_port), timeout=60)
        connection.sock = context.wrap_socket(plain, server_hostname=DOMAIN)
        return connection

    def _wait_for_caddy(self):
        deadline = time.monotonic() + 60
        while True:
            try:
                with closing(self.connect()):
                    return
            except OSError:
                assert self.caddy.poll() is None and time.monotonic() < deadline, self.caddy_log.read_text()
                time.sleep(0.05)

    def __enter__(self):
        with ExitStack() as stack:
            self.caddy = stack.enter_context(self._start_caddy())
            stack.callback(self.caddy.kill)
            self.start()
            stack.callback(self.stop)
            self._wait_for_caddy()
            self._running = stack.pop_all()
        self.url = f"https://{DOMAIN}"
        return self

    def __exit__(self, *_):
        self._running.close()
