"""`fieldqa deploy`, against a folder that stands for the server, and stand-ins for Debian's programs."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
import time
import zipfile

import pytest
from click.testing import CliRunner

from fieldqa.cli import main
from fieldqa.commands.deployment import command, debian
from fieldqa.commands.deployment.configuration import BACKUP_SERVICE, BACKUP_TIMER, CADDYFILE, SERVICE
from tests.deployed import environment_of, settings
from tests.serving import Server

DOMAIN = "deck.example.com"
FILES = {SERVICE, BACKUP_SERVICE, BACKUP_TIMER, CADDYFILE}
STOCK = ":80 {\n\tfile_server\n}\n"
LINK = f"https://{DOMAIN}/setup/a-secret_1"
STARTED = "2026-01-01T00:00:00+0000 INFO Started"


def deploy(*arguments):
    return CliRunner().invoke(main, ["deploy", *map(str, arguments)], catch_exceptions=False)


def contents(root):
    return {path.relative_to(root).as_posix(): path.read_text() for path in root.rglob("*") if path.is_file()}


class Machine:
    """A Debian server with the caddy package. Its programs are scripts that note how they were called."""

    def __init__(self, folder):
        self.root, self.programs, self.log = folder / "root", folder / "bin", folder / "calls"
        for each in (self.root / "run/systemd/system", self.root / "etc/caddy", self.programs):
            each.mkdir(parents=True)
        self.log.touch()
        (self.root / CADDYFILE).write_text(STOCK)
        for name in ("caddy", "apt-get", "adduser"):
            self.program(name)
        self.program("getent", "exit 2")
        self.program("dpkg-query", f"echo ' /{CADDYFILE} {hashlib.md5(STOCK.encode()).hexdigest()}'")
        self.service("ActiveState=active\\nInvocationID=run1")
        self.journal(f"Open this link to create the administrator: {LINK}\n{STARTED}")

    def program(self, name, script=""):
        path = self.programs / name
        path.write_text(f'#!/bin/sh\necho "{name} $*" >> {shlex.quote(str(self.log))}\n{script}\n')
        path.chmod(0o755)

    def service(self, properties):
        self.program("systemctl", f'if [ "$1" = show ]; then printf "{properties}\\n"; fi')

    def journal(self, text):
        self.program("journalctl", f"echo {shlex.quote(text)}")

    def changes(self):
        """Return the calls that would change a real server."""
        looks = ("getent", "dpkg-query", "journalctl", "systemctl show")
        return [line for line in self.log.read_text().splitlines() if not line.startswith(looks)]


@pytest.fixture(autouse=True)
def machine(tmp_path, monkeypatch):
    """Every test here has it, so that none can reach the real /etc or a real program."""
    made = Machine(tmp_path)
    monkeypatch.setattr(debian, "ROOT", made.root)
    monkeypatch.setenv("PATH", str(made.programs))
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    monkeypatch.setattr(command, "HIDDEN", ())
    return made


def test_an_empty_server_gets_the_files_the_services_and_the_link(machine):
    result = deploy("Deck.Example.com.")
    assert (result.exit_code, result.output.split()[-1]) == (0, LINK)
    written = contents(machine.root)
    assert written.pop(f"{CADDYFILE}.old-1") == STOCK
    assert set(written) == FILES
    assert f"FIELDQA_PUBLIC_URL=https://{DOMAIN}\n" in written[SERVICE]
    assert {(machine.root / name).stat().st_mode & 0o777 for name in FILES} == {0o644}
    assert machine.changes() == [
        "adduser --system --group --no-create-home fieldqa",
        "systemctl daemon-reload",
        "systemctl enable fieldqa.service",
        "systemctl restart fieldqa.service",
        "systemctl enable --now fieldqa-backup.timer",
        "systemctl enable caddy.service",
        "systemctl reload-or-restart caddy.service",
    ]
    assert "_SYSTEMD_INVOCATION_ID=run1" in machine.log.read_text()


def test_caddy_is_installed_if_it_is_missing(machine):
    (machine.programs / "caddy").unlink()
    (machine.root / CADDYFILE).unlink()
    machine.program("apt-get", f"if [ $1 = install ]; then printf '{STOCK}' > '{machine.root / CADDYFILE}'; fi")
    assert deploy(DOMAIN).exit_code == 0
    assert [line.split()[-1] for line in machine.changes()[:2]] == ["update", "caddy"]
    assert contents(machine.root)[f"{CADDYFILE}.old-1"] == STOCK


def test_a_second_run_writes_nothing(machine):
    deploy(DOMAIN)
    before = contents(machine.root)
    machine.program("getent")
    machine.journal(f"{STARTED}\nINFO 203.0.113.9 GET /setup/- 404")
    result = deploy(DOMAIN)
    assert (result.exit_code, "already set up" in result.output, contents(machine.root)) == (0, True, before)
    assert sum(line.startswith("adduser") for line in machine.changes()) == 1


@pytest.mark.parametrize("name", sorted(FILES))
def test_nothing_is_overwritten_unasked(machine, name):
    path = machine.root / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(STOCK + "# Ours\n")
    path.with_name(f"{path.name}.old-1").write_text("Older")
    before = contents(machine.root)
    refused = deploy(DOMAIN)
    assert (refused.exit_code, str(path) in refused.output) == (2, True)
    assert (contents(machine.root), machine.changes()) == (before, [])

    assert deploy(DOMAIN, "--overwrite").exit_code == 0
    after = contents(machine.root)
    assert (after[f"{name}.old-1"], after[f"{name}.old-2"], "Ours" in after[name]) == ("Older", before[name], False)


def test_a_folder_gets_the_same_files_and_nothing_is_run(machine, tmp_path):
    folder = tmp_path / "to read"
    assert deploy(DOMAIN, "--to", folder).exit_code == 0
    assert (machine.log.read_text(), contents(machine.root)) == ("", {CADDYFILE: STOCK})
    assert deploy("other.example.com", "--to", folder).exit_code == 2
    deploy(DOMAIN)
    assert contents(folder) == {name: (machine.root / name).read_text() for name in FILES}


@pytest.mark.parametrize(
    "properties",
    ["ActiveState=failed\\nInvocationID=run1", "ActiveState=active\\nInvocationID=run$$"],
    ids=["it failed", "it keeps restarting"],
)
def test_a_service_that_does_not_start_is_not_opened_to_the_internet(machine, properties):
    machine.service(properties)
    machine.journal("Error: Address already in use")
    result = deploy(DOMAIN)
    assert (result.exit_code, "Address already in use" in result.output) == (2, True)
    assert (contents(machine.root)[CADDYFILE], machine.changes()[-1]) == (STOCK, "systemctl restart fieldqa.service")


def test_a_step_that_fails_is_named_with_its_reason(machine):
    machine.program("adduser", "echo 'no free id' >&2; exit 1")
    result = deploy(DOMAIN)
    assert (result.exit_code, "`adduser " in result.output, "no free id" in result.output) == (2, True, True)


def test_the_link_is_found_in_what_a_real_server_prints(machine, tmp_path):
    with Server(tmp_path / "data") as server:
        server.wait_for("Started")
        machine.journal(server.log.read_text())
        link = deploy(DOMAIN).output.split()[-1]
        assert b"Set up FieldQA" in server.send("GET", link.removeprefix(server.url))[1]


@pytest.mark.parametrize("reason", ["needs root", "runs systemd", "`adduser`", "cannot read", "has a space"])
def test_an_unfit_machine_is_refused_before_anything_changes(machine, monkeypatch, reason):
    spoil = {
        "needs root": lambda: monkeypatch.setattr(os, "geteuid", lambda: 1000),
        "runs systemd": (machine.root / "run/systemd/system").rmdir,
        "`adduser`": (machine.programs / "adduser").unlink,
        "cannot read": lambda: monkeypatch.setattr(command, "HIDDEN", (sys.prefix,)),
        "has a space": lambda: monkeypatch.setattr(sys, "executable", "/opt/field qa/bin/python"),
    }
    spoil[reason]()
    result = deploy(DOMAIN)
    assert (result.exit_code, reason in result.output) == (2, True)
    assert (contents(machine.root), machine.changes()) == ({CADDYFILE: STOCK}, [])


@pytest.mark.parametrize(
    "typed",
    ["", "deck", "https://a.test", "a.test:443", "a.test/x", "*.a.test", "a.test\n", "a.test {", "a-.test", "a..test",
     "203.0.113.9", "é.test", "a" * 64 + ".test", "a." * 125 + "test"],
)  # fmt: skip
def test_only_a_dns_name_is_taken(machine, typed):
    result = deploy(typed)
    assert (result.exit_code, "DOMAIN" in result.output, machine.changes()) == (2, True, [])


SYSTEMD_ANALYZE = shutil.which("systemd-analyze")


@pytest.mark.skipif(not SYSTEMD_ANALYZE, reason="Needs systemd-analyze")
def test_systemd_finds_no_fault_in_the_units(tmp_path):
    deploy(DOMAIN, "--to", tmp_path / "out")
    units = [tmp_path / "out" / name for name in (SERVICE, BACKUP_SERVICE, BACKUP_TIMER)]
    checked = subprocess.run([SYSTEMD_ANALYZE, "verify", *units], capture_output=True, text=True)
    assert (checked.returncode, "fieldqa" in checked.stderr) == (0, False), checked.stderr


@pytest.mark.sweep
def test_the_backup_service_makes_an_archive_and_deletes_old_ones(site, tmp_path):
    deploy(DOMAIN, "--to", tmp_path / "out")
    unit, backups = tmp_path / "out" / BACKUP_SERVICE, tmp_path / "backups"
    backups.mkdir()
    for name, days in (("old.zip", 16), ("recent.zip", 13)):
        (backups / name).touch()
        os.utime(backups / name, (time.time() - days * 86_400,) * 2)
    for line in settings(unit, "ExecStart"):
        line = line.replace("$$", "$").replace("%%", "%").replace("/var/lib/fieldqa-backups", str(backups))
        assert "/var/lib" not in line
        subprocess.run(shlex.split(line), env=environment_of(unit, site.store.folder), check=True)
    new, recent = sorted(backups.iterdir())
    assert (recent.name, "fieldqa.db" in zipfile.ZipFile(new).namelist()) == ("recent.zip", True)
