"""What `deploy` asks of Debian's own programs: apt, dpkg, adduser and systemd."""

import hashlib
import os
import shlex
import shutil
import subprocess
import time
from pathlib import Path

import click

from fieldqa.commands.deployment.configuration import CADDYFILE
from fieldqa.commands.options import Refused
from fieldqa.web.server.running import STARTED

ROOT = Path("/")
START_TIMEOUT_S = 120
ALTERNATIVE = "With --to FOLDER it only writes the files."


def _attempt(*command: str) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    return subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, text=True, errors="replace", env=environment
    )


def _run(*command: str) -> str:
    """Run a command that must succeed, and return its output."""
    result = _attempt(*command)
    if result.returncode:
        said = (result.stderr or result.stdout).strip()
        raise Refused(f"`{shlex.join(command)}` failed:\n{said}\nMend that, and deploy again.")
    return result.stdout


def require_a_server() -> None:
    """Refuse unless this is root on a Debian system that runs systemd."""
    if not (ROOT / "run/systemd/system").is_dir():
        raise Refused(f"Deploying needs a Debian server that runs systemd. {ALTERNATIVE}")
    if os.geteuid() != 0:
        raise Refused(f"Deploying needs root. {ALTERNATIVE}")
    for program in ("apt-get", "dpkg-query", "adduser", "getent", "systemctl", "journalctl"):
        if not shutil.which(program):
            raise Refused(f"Deploying needs Debian's `{program}`, which is not on PATH. {ALTERNATIVE}")


def has_the_stock_caddyfile() -> bool:
    """Return whether the Caddyfile is still the sample from Debian's package, by the checksum that dpkg keeps."""
    path = ROOT / CADDYFILE
    if path.is_symlink() or not path.is_file():
        return False
    checksum = hashlib.md5(path.read_bytes(), usedforsecurity=False).hexdigest()
    listed = _attempt("dpkg-query", "--show", "--showformat=${Conffiles}", "caddy").stdout
    return any(line.split()[:2] == [f"/{CADDYFILE}", checksum] for line in listed.splitlines())


def install_caddy() -> None:
    if shutil.which("caddy"):
        return
    click.echo("Installing Caddy")
    _run("apt-get", "update")
    # Without the option, dpkg would stop to ask about a Caddyfile that is already there.
    _run("apt-get", "install", "--yes", "--option", "Dpkg::Options::=--force-confold", "caddy")


def add_user() -> None:
    if _attempt("getent", "passwd", "fieldqa").returncode:
        _run("adduser", "--system", "--group", "--no-create-home", "fieldqa")
        click.echo("Added the user fieldqa")


def _current_run() -> str | None:
    """Return systemd's id for this run of the service, or None if it is not running."""
    shown = _run("systemctl", "show", "--property=ActiveState,InvocationID", "fieldqa.service")
    properties = dict(line.split("=", 1) for line in shown.splitlines())
    if properties["ActiveState"] != "active":
        return None
    return properties["InvocationID"]


def _journal(*selection: str) -> str:
    return _run("journalctl", "--no-pager", "--output=cat", *selection)


def start_fieldqa() -> str:
    """Start or restart the service, wait until it serves, and return what this run of it has printed."""
    _run("systemctl", "daemon-reload")
    _run("systemctl", "enable", "fieldqa.service")
    _run("systemctl", "restart", "fieldqa.service")
    deadline = time.monotonic() + START_TIMEOUT_S
    run_id = _current_run()
    # A service that fails is restarted under a new id. The log of an earlier run would hold a dead set-up link.
    while run_id and run_id == _current_run() and time.monotonic() < deadline:
        printed = _journal(f"_SYSTEMD_INVOCATION_ID={run_id}")
        if f" INFO {STARTED}\n" in printed:
            return printed
        time.sleep(0.2)
    last_lines = _journal("--unit=fieldqa.service", "--lines=20")
    raise Refused(f"FieldQA has not started, so the Caddyfile was left as it was. Its log ends:\n{last_lines}")


def start_backups() -> None:
    _run("systemctl", "enable", "--now", "fieldqa-backup.timer")


def start_caddy() -> None:
    _run("systemctl", "enable", "caddy.service")
    _run("systemctl", "reload-or-restart", "caddy.service")
