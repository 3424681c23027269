"""What the commands share: options, and refusals as messages."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import click

from fieldqa import engine
from fieldqa.engine.input import parse
from fieldqa.records.errors import Refusal
from fieldqa.records.storage.store import DATABASE, Store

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
    except (Refusal, parse.Unreadable, OSError, sqlite3.DatabaseError) as error:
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


def existing(data: Path, *, upgrade: bool = True, read_only: bool = False) -> Store:
    """Open a data folder, refusing one that has no database."""
    if not (data / DATABASE).exists():
        raise Refused(f"{data} holds no FieldQA data.")
    return Store(data, upgrade=upgrade, read_only=read_only)
