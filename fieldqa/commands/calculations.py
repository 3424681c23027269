"""`check` and `select`, which need no data folder."""

import json
import sys
from typing import BinaryIO

import click

from fieldqa import engine
from fieldqa.commands.options import (
    Refused,
    json_option,
    refusals,
)
from fieldqa.documents import design_files, summaries
from fieldqa.documents.schedule import columns, layout, notes, reading, tables
from fieldqa.engine.input import names, parse


@click.command()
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
@click.option("--profile", "profiles", multiple=True, metavar="NAME=PROFILE", help="Say what a maker's name is.")
@click.option("--note", "choices", multiple=True, metavar="NAME=CHOICE", help="Apply, crew or dismiss.")
@click.option("--cell", "mended", multiple=True, metavar="CELL=TEXT", help="Read a cell as if it said this.")
def check(
    file: BinaryIO,
    as_json: bool,
    defaults: tuple[str, ...],
    assigned: tuple[str, ...],
    profiles: tuple[str, ...],
    choices: tuple[str, ...],
    mended: tuple[str, ...],
) -> None:
    """Check the designs in FILE: JSON, CSV, TSV or XLSX. Exit with 0 if all pass, 1 if not, 2 if FILE is unreadable."""
    with refusals():
        for_all = {pair.partition("=")[0]: pair.partition("=")[2] for pair in defaults}
        if unknown := {key.partition(".")[0] for key in for_all} - reading.ASKED.keys():
            raise Refused(f"--set takes {', '.join(reading.ASKED)}, not {', '.join(unknown)}.")
        designs, several, notices = design_files.read(
            file.read(tables.MOST_BYTES + 1),
            assigned=columns.assignments(assigned),
            defaults=for_all,
            profiles={pair.rpartition("=")[0]: pair.rpartition("=")[2] for pair in profiles},
            choices=notes.choices(choices),
            mended=layout.places(mended),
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


@click.command()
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
