"""The `deploy` command."""

import itertools
import os
import re
import sys
from pathlib import Path

import click

import fieldqa
from fieldqa.commands.deployment import configuration, debian
from fieldqa.commands.deployment.configuration import CADDYFILE
from fieldqa.commands.options import FOLDER, Refused, refusals
from fieldqa.records.storage import files

# Labels joined by dots. The last begins with a letter, which rules out an IP address.
DOMAIN = re.compile(r"(?:(?!-)[a-z0-9-]{1,63}(?<!-)\.)+[a-z][a-z0-9-]{0,62}(?<!-)")
LONGEST_DOMAIN = 253
# Such a path needs no quoting in a unit file or in a shell.
PLAIN_PATH = re.compile(r"/[\w./+-]+")
# ProtectHome and PrivateTmp hide these folders from the service.
HIDDEN = ("/home", "/root", "/run/user", "/tmp", "/var/tmp")
INSTALL_ADVICE = "Install FieldQA in /opt/fieldqa/venv, and deploy from there."


def _checked_domain(_: click.Context, __: click.Parameter, typed: str) -> str:
    if not typed.isascii():
        raise click.BadParameter("give a name with accents in its ASCII form, which begins with xn--")
    domain = typed.lower().removesuffix(".")
    if len(domain) > LONGEST_DOMAIN or not DOMAIN.fullmatch(domain):
        raise click.BadParameter("give a DNS name without https://, port or path, such as deck.example.com")
    return domain


def _hidden_from_the_service() -> str | None:
    """Return the reason, if the service could not read this installation of FieldQA."""
    python = Path(sys.executable)
    for path in (python, python.resolve(), Path(fieldqa.__file__).resolve().parent):
        if any(path.is_relative_to(folder) for folder in HIDDEN):
            return f"The service is kept out of home and temporary folders, so it cannot read {path}. {INSTALL_ADVICE}"
    return None


def _holds(path: Path, text: str) -> bool:
    return path.is_file() and path.read_bytes() == text.encode()


def _refuse_to_overwrite(root: Path, texts: dict[str, str]) -> None:
    in_the_way = []
    for name, text in texts.items():
        path = root / name
        if os.path.lexists(path) and not _holds(path, text):
            in_the_way.append(f"  {path}")
    if in_the_way:
        listed = "\n".join(in_the_way)
        raise Refused(
            f"Nothing was changed, because these files exist with other contents:\n{listed}\n"
            "Use --to with an empty folder to compare and merge by hand, or --overwrite to replace them."
        )


def _set_aside(path: Path) -> None:
    for number in itertools.count(1):
        kept = path.with_name(f"{path.name}.old-{number}")
        if not os.path.lexists(kept):
            path.rename(kept)
            click.echo(f"Kept the earlier {path.name} as {kept}")
            return


def _write(root: Path, texts: dict[str, str]) -> None:
    for name, text in texts.items():
        path = root / name
        if _holds(path, text):
            click.echo(f"{path} is up to date")
            continue
        with files.replacing(path) as unfinished:
            unfinished.write_bytes(text.encode())
            # Caddy runs as its own user, and none of these files holds a secret.
            unfinished.chmod(0o644)
            if os.path.lexists(path):
                _set_aside(path)
        click.echo(f"Wrote {path}")


def _write_to_a_folder(folder: Path, texts: dict[str, str], *, overwrite: bool) -> None:
    if not overwrite:
        _refuse_to_overwrite(folder, texts)
    _write(folder, texts)
    click.echo("Nothing was installed or started. To do that, run the same command without --to, as root.")
    reason = _hidden_from_the_service()
    if reason:
        click.echo(reason, err=True)


def _install(domain: str, texts: dict[str, str], *, overwrite: bool) -> None:
    debian.require_a_server()
    reason = _hidden_from_the_service()
    if reason:
        raise Refused(reason)
    units = {name: text for name, text in texts.items() if name != CADDYFILE}
    if not overwrite:
        # The sample that comes with Caddy is nobody's work, and every new server has it.
        guarded = units if debian.has_the_stock_caddyfile() else texts
        _refuse_to_overwrite(debian.ROOT, guarded)

    debian.install_caddy()
    debian.add_user()
    _write(debian.ROOT, units)
    printed = debian.start_fieldqa()
    debian.start_backups()
    # Caddy comes last. If another program had FieldQA's port, Caddy would open that program to the internet.
    _write(debian.ROOT, {CADDYFILE: texts[CADDYFILE]})
    debian.start_caddy()

    click.echo(f"FieldQA is running. https://{domain} opens once Caddy has its certificate: see `journalctl -u caddy`.")
    link = re.search(r"https?://\S+/setup/[\w-]{2,}", printed)
    if link:
        click.echo(f"Open this link to create the administrator: {link[0]}")
    else:
        click.echo("It is already set up, so sign in as before.")


@click.command()
@click.argument("domain", callback=_checked_domain)
@click.option("--to", "folder", type=FOLDER, help="Only write the files, under this folder, to be read first.")
@click.option("--overwrite", is_flag=True, help="Replace files that differ. Each is kept as NAME.old-1, and so on.")
@click.option(
    "--port",
    default=8000,
    type=click.IntRange(1024, 65535),
    show_default=True,
    help="The port on loopback at which Caddy reaches FieldQA.",
)
def deploy(domain: str, folder: Path | None, overwrite: bool, port: int) -> None:
    """Serve FieldQA at https://DOMAIN from this Debian server, with a backup every night. Run it as root.

    It writes the service, the backup timer and the Caddyfile, starts them, and prints the set-up link.
    """
    if not PLAIN_PATH.fullmatch(sys.executable):
        raise Refused(f"The path {sys.executable} has a space or a sign that a service cannot use. {INSTALL_ADVICE}")
    texts = configuration.files(domain=domain, port=port, python=sys.executable)
    with refusals():
        if folder is None:
            _install(domain, texts, overwrite=overwrite)
        else:
            _write_to_a_folder(folder, texts, overwrite=overwrite)
