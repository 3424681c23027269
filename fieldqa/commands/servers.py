"""`serve` and `demo`."""

import ipaddress
import secrets
import sys
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path

import click
from flask import Flask

from fieldqa.commands.options import (
    FOLDER,
    URL_FILE,
    Command,
    Refused,
    data_option,
    refusals,
    url_option,
)
from fieldqa.documents import issuing, qr
from fieldqa.records import formats
from fieldqa.records.accounts import people
from fieldqa.records.demo import sample
from fieldqa.records.mail import mailer
from fieldqa.records.storage import files
from fieldqa.records.storage.store import Store
from fieldqa.web import create_app
from fieldqa.web.server import folder_lock, running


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
    proxy = click.option(
        "--trusted-proxy",
        envvar="FIELDQA_TRUSTED_PROXY",
        show_envvar=True,
        type=lambda typed: str(ipaddress.ip_address(typed)),
        metavar="ADDRESS",
        help="Believe X-Forwarded-For and X-Forwarded-Proto from this address.",
    )
    return host(port(url_option(proxy(command))))


def _run(app: Flask, host: str, port: int, trusted_proxy: str | None, announce: Callable[[str], None]) -> None:
    def started(url: str) -> None:
        with suppress(OSError):  # On a full disk the records can still be read.
            files.write(app.extensions["store"].folder / URL_FILE, url.encode())
        announce(url)
        if qr.is_local(url):
            click.echo("Phones cannot reach this address. Use --host 0.0.0.0, or --public-url behind a proxy.")

    try:
        running.run(app, host=host, port=port, trusted_proxy=trusted_proxy, announce=started)
    except (OSError, ValueError) as error:
        raise Refused(f"Cannot serve on {host}, port {port}: {error}") from None


@click.command()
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
    data: Path,
    host: str,
    port: int,
    public_url: str | None,
    trusted_proxy: str | None,
    smtp_url: str | None,
    mail_from: str | None,
) -> None:
    """Serve real data. On the first run, print the set-up link."""
    if smtp_url:
        fault = mailer.url_fault(smtp_url)
        if fault:
            raise Refused(f"--smtp-url: {fault}")
        if not mail_from:
            raise Refused("--smtp-url: it needs --mail-from")
    with refusals():
        sender = formats.email(mail_from) if mail_from else ""
        # The lock comes before the data is opened, since opening may upgrade it. It is held until the command ends.
        click.get_current_context().with_resource(folder_lock.held(data))
        app = create_app(data, public_url=public_url)

    def announce(url: str) -> None:
        if smtp_url:
            mailer.Mailer(app.extensions["store"], smtp_url, sender, url).start()
        click.echo(f"FieldQA is serving {data} at {url}")
        if people.needs_setup(app.extensions["store"]):
            secret = secrets.token_urlsafe(24)
            app.config["SETUP_SECRET"] = secret
            click.echo(f"Open this link to create the administrator: {url}/setup/{secret}")

    _run(app, host, port, trusted_proxy, announce)


def issue_sample_report(store: Store) -> None:
    inspector = people.actor(store.all("SELECT * FROM users WHERE email = ?", sample.email("inspector"))[0])
    issuing.issue(store, inspector, store.value("SELECT id FROM projects"), formats.new_id(), sample.REPORT)


@click.command()
@click.option(
    "--data",
    type=FOLDER,
    envvar="FIELDQA_DATA",
    show_envvar=True,
    help="Keep the sample here. Left out, it goes when the demo stops.",
)
@server_options
def demo(data: Path | None, host: str, port: int, public_url: str | None, trusted_proxy: str | None) -> None:
    """Serve a sample project, and print how to open it in each role."""
    with ExitStack() as stack, refusals():
        folder = data
        if folder is None:
            scratch = tempfile.TemporaryDirectory(prefix="fieldqa-demo-", ignore_cleanup_errors=True)
            folder = Path(stack.enter_context(scratch))
        stack.enter_context(folder_lock.held(folder))
        app = create_app(folder, public_url=public_url)
        store: Store = app.extensions["store"]
        if not store.value("SELECT 1 FROM users"):
            sample.build(store)
            issue_sample_report(store)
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

        _run(app, host, port, trusted_proxy, announce)
