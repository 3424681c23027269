"""The `fieldqa` command."""

import json
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import urlsplit

import click
from flask import Flask

from fieldqa import engine
from fieldqa.documents import design_files, qr, summaries
from fieldqa.documents.schedule import columns, reading, tables
from fieldqa.engine import names, parse
from fieldqa.records import files, mailer, people, readers, sample, tokens
from fieldqa.records.access import OPERATOR
from fieldqa.records.errors import Refusal
from fieldqa.records.store import DATABASE, Store
from fieldqa.web import create_app, server

Command = Callable[..., Any]
DEFAULT_URL = "http://127.0.0.1:8000"
# The address that the server last ran at, so that links made on the command line match it.
URL_FILE = "url.txt"
FOLDER = click.Path(file_okay=False, path_type=Path)


class Refused(click.ClickException):
    exit_code = 2


@contextmanager
def refusals() -> Iterator[None]:
    try:
        yield
    except engine.Invalid as error:
        raise Refused("\n".join(f"{path}: {text}" if path else text for path, text in error.fields.items())) from None
    except (Refusal, parse.Unreadable, OSError) as error:
        raise Refused(str(error)) from None


def _checked_url(_: click.Context, __: click.Parameter, url: str | None) -> str | None:
    parts = urlsplit(url or DEFAULT_URL)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.path.strip("/") or parts.query:
        raise click.BadParameter("give scheme and host without a path, such as https://deck.example.com")
    return url and url.rstrip("/")


data_option = click.option(
    "--data",
    type=FOLDER,
    default="fieldqa-data",
    envvar="FIELDQA_DATA",
    show_default=True,
    show_envvar=True,
    help="The data folder.",
)
url_option = click.option(
    "--public-url",
    envvar="FIELDQA_PUBLIC_URL",
    show_envvar=True,
    callback=_checked_url,
    help="What QR codes and links begin with.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


def server_options(command: Command) -> Command:
    host = click.option(
        "--host",
        default="127.0.0.1",
        envvar="FIELDQA_HOST",
        show_default=True,
        show_envvar=True,
        help="0.0.0.0 lets phones on the network in.",
    )
    port = click.option(
        "--port",
        default=8000,
        type=click.IntRange(0, 65535),
        envvar="FIELDQA_PORT",
        show_default=True,
        show_envvar=True,
    )
    return host(port(url_option(command)))


@click.group()
@click.version_option(package_name="fieldqa")
def main() -> None:
    """Field quality assurance for the fastening of steel deck."""


def _run(app: Flask, host: str, port: int, announce: Callable[[str], None]) -> None:
    def started(url: str) -> None:
        files.write(app.extensions["store"].folder / URL_FILE, url.encode())
        announce(url)
        if qr.is_local(url):
            click.echo("Phones cannot reach this address. Use --host 0.0.0.0, or --public-url behind a proxy.")

    try:
        server.run(app, host=host, port=port, announce=started)
    except (OSError, ValueError) as error:
        raise Refused(f"Cannot serve on {host}, port {port}: {error}") from None


@main.command()
@data_option
@server_options
@click.option(
    "--smtp-url",
    envvar="FIELDQA_SMTP_URL",
    show_envvar=True,
    help="Send e-mail through this server, such as smtp+starttls://USER:PASSWORD@HOST.",
)
@click.option("--mail-from", envvar="FIELDQA_MAIL_FROM", show_envvar=True, help="The sender's address.")
def serve(
    data: Path, host: str, port: int, public_url: str | None, smtp_url: str | None, mail_from: str | None
) -> None:
    """Serve real data. On the first run, print the set-up link."""
    if smtp_url and (fault := mailer.url_fault(smtp_url) or (None if mail_from else "it needs --mail-from")):
        raise Refused(f"--smtp-url: {fault}")
    with refusals():
        sender = readers.email(mail_from) if mail_from else ""
        app = create_app(data, public_url=public_url)

    def announce(url: str) -> None:
        if smtp_url:
            mailer.Mailer(app.extensions["store"], smtp_url, sender, url).start()
        click.echo(f"FieldQA is serving {data} at {url}")
        if people.needs_setup(app.extensions["store"]):
            app.config["SETUP_SECRET"] = secret = secrets.token_urlsafe(24)
            click.echo(f"Open this link to create the administrator: {url}/setup/{secret}")

    _run(app, host, port, announce)


@main.command()
@click.option(
    "--data",
    type=FOLDER,
    envvar="FIELDQA_DATA",
    show_envvar=True,
    help="Keep the sample here. Left out, it goes when the demo stops.",
)
@server_options
def demo(data: Path | None, host: str, port: int, public_url: str | None) -> None:
    """Serve a sample project, and print how to open it in each role."""
    with ExitStack() as stack, refusals():
        folder = data or Path(
            stack.enter_context(tempfile.TemporaryDirectory(prefix="fieldqa-demo-", ignore_cleanup_errors=True))
        )
        app = create_app(folder, public_url=public_url)
        store: Store = app.extensions["store"]
        if not store.value("SELECT 1 FROM users"):
            sample.build(store)
        elif not store.value("SELECT 1 FROM projects WHERE sample"):
            raise Refused(f"{folder} holds real data. Give the demo a folder of its own, or none.")
        links = {role: secrets.token_urlsafe(12) for role in sample.ACCOUNTS}
        accounts = {role: people.by_email(store, sample.email(role)) or {} for role in links}
        app.config["DEMO_LINKS"] = {people.fingerprint(secret): accounts[role]["id"] for role, secret in links.items()}

        def announce(url: str) -> None:
            card = f"{url}/q/{store.value('SELECT qr_token FROM zones ORDER BY rowid')}"
            click.echo(
                f"FieldQA is serving sample data at {url}\n\nInstaller (no account): scan this code or open {card}"
            )
            if (sys.stdout.encoding or "").lower().startswith("utf"):
                click.echo(qr.for_terminal(card))
            for role, secret in links.items():
                click.echo(f"{role.capitalize() + ':':<15}{url}/demo/{secret}")

        _run(app, host, port, announce)


@main.command()
@click.argument("file", type=click.File("rb"))
@json_option
@click.option(
    "--set",
    "defaults",
    multiple=True,
    metavar="NAME=VALUE",
    help=f"For a column that a schedule lacks: {', '.join(reading.ASKED)}.",
)
@click.option(
    "--column",
    "assigned",
    multiple=True,
    metavar="LETTER=NAME",
    help="Give a schedule's column another meaning, or `unused`.",
)
def check(file: BinaryIO, as_json: bool, defaults: tuple[str, ...], assigned: tuple[str, ...]) -> None:
    """Check the designs in FILE: JSON, CSV, TSV or XLSX. Exit with 0 if all pass, 1 if not, 2 if FILE is unreadable."""
    with refusals():
        for_all = {pair.partition("=")[0]: pair.partition("=")[2] for pair in defaults}
        if unknown := for_all.keys() - reading.ASKED.keys():
            raise Refused(f"--set takes {', '.join(reading.ASKED)}, not {', '.join(unknown)}.")
        designs, several, notices = design_files.read(
            file.read(tables.MOST_BYTES + 1), assigned=columns.assignments(assigned), defaults=for_all
        )
    for notice in notices:
        click.echo(notice, err=True)
    results = [(name, engine.check(design)) for name, design in designs]
    if as_json:
        plain = [{"name": name, **result.as_json()} for name, result in results]
        click.echo(json.dumps(plain if several else plain[0], indent=1))
    else:
        click.echo("\n\n".join(summaries.result_text(name, result) for name, result in results))
    sys.exit(0 if all(result.status == "pass" for _, result in results) else 1)


@main.command()
@click.option("--flange", required=True, help="Thickness of the support: 3/16, 6mm, 14 ga.")
@click.option("--steel", default="A36", show_default=True, help="A grade, or a strength such as 'Fu 70'.")
@json_option
def select(flange: str, steel: str, as_json: bool) -> None:
    """List the fasteners, tools and cartridges for a flange."""
    try:
        flange_in = float(parse.read(flange, parse.FLANGE))
    except parse.Unreadable as error:
        raise Refused(f"--flange: {error}") from None
    try:
        grade = names.steel(steel)
    except parse.Unreadable as error:
        raise Refused(f"--steel: {error}") from None
    selection = engine.select(flange_in=flange_in, steel=grade)
    click.echo(json.dumps(selection, indent=1) if as_json else summaries.selection_text(flange_in, grade, selection))


def _existing(data: Path) -> Store:
    if not (data / DATABASE).exists():
        raise Refused(f"{data} holds no FieldQA data.")
    return Store(data)


def _account(store: Store, email: str) -> dict[str, Any]:
    user = people.by_email(store, email)
    if user is None:
        raise Refused(f"No one has the address {email}. Add them with `fieldqa user add`.")
    return user


def _print_link(store: Store, name: str, secret: str, public_url: str | None) -> None:
    last = store.folder / URL_FILE
    url = public_url or (last.read_text() if last.exists() else DEFAULT_URL)
    click.echo(
        f"This link lets {name} choose a password. It works once, within {people.LINK_LIFE.days} "
        f"days.\n{url}/join/{secret}"
    )


@main.group()
def user() -> None:
    """Manage people."""


@user.command("add")
@click.argument("email")
@click.option("--name", required=True)
@click.option("--admin", is_flag=True, help="Let them add people.")
@data_option
@url_option
def add_user(email: str, name: str, admin: bool, data: Path, public_url: str | None) -> None:
    """Add a person and print their one-time link."""
    with refusals():
        store = Store(data)
        person, secret = people.add(store, OPERATOR, {"email": email, "name": name, "admin": admin})
        _print_link(store, person["name"], secret, public_url)


@main.group()
def token() -> None:
    """Manage API tokens."""


@token.command("add")
@click.argument("email")
@click.option("--label", default="Made on the command line", show_default=True)
@data_option
def add_token(email: str, label: str, data: Path) -> None:
    """Print a new API token, alone on the last line."""
    with refusals():
        store = _existing(data)
        _, secret = tokens.create(store, people.actor(_account(store, email)), {"label": label})
        click.echo(f"An API token for {email}. It is not shown again.\n{secret}")
