"""A table before it is read: with its mended cells, and with its zones in rows."""

import re
from collections.abc import Iterable, Mapping
from itertools import zip_longest

from fieldqa.documents.schedule import cells, columns, limits, lines
from fieldqa.documents.schedule.grid import Cell, Fault, Table, letter
from fieldqa.engine.input.parse import Unreadable

# A cell's row number, and its column from 0.
Place = tuple[int, int]


def as_text(cell: Cell) -> str:
    """As it stands in a field of the preview."""
    if isinstance(cell, Fault):
        return ""
    return cells.exact(cell) if isinstance(cell, float) else " ".join(str(cell).split())


def places(pairs: Iterable[str]) -> dict[Place, str]:
    """From `F3=36/7` and its like."""
    positions, found = {letter(index): index for index in range(limits.MOST_COLUMNS)}, {}
    for pair in pairs:
        named = re.fullmatch(r"([A-Za-z]{1,2})([0-9]{1,7})=(.*)", pair, re.DOTALL)
        if named is None or named[1].upper() not in positions:
            raise Unreadable(f"“{pair[:60]}” must be a cell's name, =, and its text, such as F3=36/7.")
        found[int(named[2]), positions[named[1].upper()]] = named[3]
    return found


def mended(table: Table, texts: Mapping[Place, str]) -> Table:
    if not texts:
        return table
    rows = {table.number(index): list(row) for index, row in enumerate(table.rows)}
    for (number, index), text in texts.items():
        if number not in rows:
            raise limits.refusal(f"The table has no row {number} to mend.")
        row = rows[number]
        if text.strip() != (as_text(row[index]) if index < len(row) else ""):
            row += [""] * (index + 1 - len(row))
            row[index] = text.strip()[: limits.LONGEST_CELL]
    return table._replace(rows=list(rows.values()))


def turned(table: Table) -> tuple[Table, list[tuple[int, str]]]:
    """With its zones in rows, if they stood in columns. Its titles and notes are then given apart, by row."""
    score = columns.score_down(table.rows)
    if score <= columns.LEAST_KNOWN or score <= columns.best_score(table.rows):
        return table, []
    body, numbers, prose = [], [], []
    for index, row in enumerate(table.rows):
        filled = [cell for cell in dict.fromkeys(row) if cell != ""]
        if lines.is_a_numbered_note(row):
            prose.append((table.number(index), " ".join(map(as_text, filled))))
        elif len(filled) > 1:
            body.append(row)
            numbers.append(table.number(index))
        elif filled:
            prose.append((table.number(index), as_text(filled[0])))
    if len(body) > limits.MOST_COLUMNS:
        raise limits.refusal(f"With zones in columns, a schedule may have at most {limits.MOST_COLUMNS} rows.")
    if hidden := table.withdrawn.intersection(numbers):
        raise limits.refusal(f"Row {min(hidden)} is hidden or struck through. Delete it, or show it plainly.")
    rows: list[list[Cell]] = [list(column) for column in zip_longest(*body, fillvalue="")]
    if rows and (rows[0][0] == "" or "zone" not in [heading.key for heading in columns.headings(rows[0])]):
        prose.insert(0, (numbers[0], as_text(rows[0][0])))
        rows[0][0] = "Zone"
    return Table(rows, table.notices, turned=tuple(numbers)), prose
