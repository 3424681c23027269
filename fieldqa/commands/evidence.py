"""`backup`, `restore` and `verify`."""

import re
import signal
import sqlite3
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import click

from fieldqa.commands.options import Refused, data_option, existing, refusals
from fieldqa.documents import descriptions
from fieldqa.records.reports import issued
from fieldqa.records.storage import backups, files, verification
from fieldqa.records.storage.rows import PROJECTS
from fieldqa.records.storage.store import Progress, Store
from fieldqa.records.storage.verification import Verdict

MOST_SHOWN = 20
# Ctrl-C raises an exception already. Windows has no SIGHUP.
STOP_SIGNALS = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP")]


@contextmanager
def _progress(label: str) -> Iterator[Progress]:
    """Show progress on standard error: each percent in place on a terminal, and each tenth on its own line in a log."""
    on_terminal = sys.stderr.isatty()
    shown = -1

    def show(done: int, total: int) -> None:
        nonlocal shown
        percent = 100 * done // total
        if not on_terminal:
            percent -= percent % 10
        if percent <= shown:
            return
        shown = percent
        if on_terminal:
            click.echo(f"\r{label}: {percent} %", nl=percent == 100, err=True)
        else:
            click.echo(f"{label}: {percent} %", err=True)

    try:
        yield show
    finally:
        if on_terminal and shown < 100:
            click.echo(err=True)


@contextmanager
def _stoppable(progress: Progress) -> Iterator[Progress]:
    """Turn a stop signal into an exit at the next report of progress, so that temporary files are removed.

    The handler only takes note, because an exception raised from it could land in the middle of that removal.
    """
    caught: list[int] = []

    def stop_or_show(done: int, total: int) -> None:
        if caught:
            click.echo(f"Stopped by {signal.Signals(caught[0]).name}. Removing the unfinished files.", err=True)
            sys.exit(128 + caught[0])
        progress(done, total)

    with ExitStack() as stack:
        for number in STOP_SIGNALS:
            # Only the main thread can set a handler. A signal that is ignored, as under `nohup`, stays ignored.
            if threading.current_thread() is threading.main_thread() and signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, lambda received, _: caught.append(received))
                stack.callback(signal.signal, number, signal.SIG_DFL)
        yield stop_or_show


def _report(verdict: Verdict) -> None:
    for fault in verdict.faults[:MOST_SHOWN]:
        click.echo(fault)
    if verdict.faults:
        click.echo(f"Verification FAILED. Faults: {len(verdict.faults):,}.")
    else:
        click.echo(
            f"Verified: all is as recorded. History row {verdict.head['seq']} has the hash {verdict.head['hash']}"
        )


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_option
def backup(file: Path, data: Path) -> None:
    """Write everything to the archive FILE. The server may go on running."""
    with (
        refusals(),
        closing(existing(data, read_only=True)) as store,
        _progress("Backing up") as show,
        _stoppable(show) as progress,
    ):
        missing = backups.back_up(store, file, progress)
    click.echo(
        f"Wrote {file}, {file.stat().st_size / 1e6:,.1f} MB. It holds password hashes and QR codes: keep it safe."
    )
    if missing:
        click.echo(f"It lacks {len(missing):,} files that were not found, such as {missing[0]}. Run `fieldqa verify`.")
        sys.exit(1)


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
@click.option("--keep-faulty", is_flag=True, help="Restore it even if it fails verification.")
def restore(file: Path, data: Path, keep_faulty: bool) -> None:
    """Unpack the backup FILE into an empty data folder, and verify it."""
    with refusals(), _progress("Restoring") as show, _stoppable(show) as progress:
        verdict = backups.restore(file, data, progress, keep_faulty=keep_faulty)
    _report(verdict)
    if keep_faulty or not verdict.faults:
        click.echo(f"Restored into {data}.")
    else:
        click.echo("Nothing was restored. See --keep-faulty.")
    sys.exit(bool(verdict.faults))


def _tell_of(store: Store, pdf: Path) -> bool:
    """Print whether a PDF is an issued report, and return True if it is."""
    report = None
    if store.has_table("issued"):
        report = issued.with_hash(store, files.digest([pdf]))
    if report is None:
        click.echo(f"{pdf} was NOT issued from this data. It is a draft, or was changed after it was issued.")
        return False
    project = store.get(PROJECTS, report["project_id"])
    title = f"{issued.KINDS[report['kind']]} No. {report['number']} of {project['name']}"
    click.echo(f"{pdf} was issued: {title}, signed by {descriptions.signed(project, report)}.")
    if report["corrected_by"]:
        click.echo(f"No. {report['corrected_by']} has since corrected it.")
    return True


@click.command()
@click.argument("pdf", required=False, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@data_option
@click.option("--hash", "known_hash", help="A history hash from a final report, which must still be in the history.")
def verify(data: Path, known_hash: str | None, pdf: Path | None = None) -> None:
    """Check the database, the history and the files, and that PDF is an issued report. Exit with 0 if so, 1 if not."""
    is_issued = True
    if known_hash is not None:
        known_hash = "".join(known_hash.lower().split())
        if not re.fullmatch(r"[0-9a-f]{64}", known_hash):
            raise Refused("--hash takes the 64 letters and digits that a final report prints as its history hash.")
    with refusals():
        try:
            store = existing(data, read_only=True)
        except sqlite3.DatabaseError as error:
            verdict = Verdict([f"The database cannot be opened: {error}."], {})
        else:
            with closing(store):
                with _progress("Verifying") as progress:
                    verdict = verification.verify(store, known_hash, progress)
                if pdf and verdict.head:
                    is_issued = _tell_of(store, pdf)
    _report(verdict)
    sys.exit(bool(verdict.faults) or not is_issued)
