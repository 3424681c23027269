"""`user` and `token`."""

from pathlib import Path
from typing import Any

import click

from fieldqa.commands.options import (
    DEFAULT_URL,
    URL_FILE,
    Refused,
    data_option,
    existing,
    refusals,
    url_option,
)
from fieldqa.records.accounts import people, tokens
from fieldqa.records.accounts.access import OPERATOR
from fieldqa.records.storage.store import Store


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


@click.group()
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


@user.command("disable")
@click.argument("email")
@data_option
def disable_user(email: str, data: Path) -> None:
    """Stop a person's sign-in, sessions and tokens. Their records stay."""
    _set_access(data, email, disabled=True)


@user.command("enable")
@click.argument("email")
@data_option
def enable_user(email: str, data: Path) -> None:
    """Let a disabled person in again."""
    _set_access(data, email, disabled=False)


def _set_access(data: Path, email: str, *, disabled: bool) -> None:
    with refusals():
        store = existing(data)
        person = people.set_access(store, OPERATOR, _account(store, email)["id"], {"disabled": disabled})
        click.echo(f"{person['name']} is {'disabled' if disabled else 'enabled'}.")


@user.command("reset")
@click.argument("email")
@data_option
@url_option
def reset_user(email: str, data: Path, public_url: str | None) -> None:
    """End a person's password, sessions and tokens, and print a new one-time link."""
    with refusals():
        store = existing(data)
        person, secret = people.reset_password(store, OPERATOR, _account(store, email)["id"])
        _print_link(store, person["name"], secret, public_url)


@click.group()
def token() -> None:
    """Manage API tokens."""


@token.command("add")
@click.argument("email")
@click.option("--label", default="Made on the command line", show_default=True)
@data_option
def add_token(email: str, label: str, data: Path) -> None:
    """Print a new API token, alone on the last line."""
    with refusals():
        store = existing(data)
        _, secret = tokens.create(store, people.actor(_account(store, email)), {"label": label})
        click.echo(f"An API token for {email}. It is not shown again.\n{secret}")
