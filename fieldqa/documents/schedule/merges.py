"""Giving merged cells their value, at a cost that follows the rows that hold something and not the range's size."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from openpyxl.utils.cell import range_boundaries

from fieldqa.documents.schedule import limits
from fieldqa.documents.schedule.grid import Cell

# By row number, then by the column's index.
Filled = dict[int, dict[int, Cell]]
LAST_ROW = 1_048_576
# A title or a note that is merged across more columns than this stays in the first.
WIDEST_VALUE = 3


class Range(NamedTuple):
    top: int
    bottom: int
    indexes: range


def range_of(reference: str) -> Range:
    # Whole columns, as in A:B, state no rows, and whole rows state no columns.
    left, top, right, bottom = range_boundaries(reference)
    return Range(top or 1, min(bottom or LAST_ROW, LAST_ROW), range((left or 1) - 1, right or limits.MOST_COLUMNS))


def apply(filled: Filled, ranges: list[Range], allowance: limits.Budget) -> set[tuple[int, int]]:
    """Change `filled` to what a spreadsheet shows, and return the places of the values that the ranges hide."""
    budget = allowance  # The argument keeps its released name.
    numbers = sorted(filled)
    covered = set()
    for merged in ranges:
        rows = numbers[bisect_left(numbers, merged.top) : bisect_right(numbers, merged.bottom)]
        indexes = range(merged.indexes.start, min(merged.indexes.stop, limits.MOST_COLUMNS))
        budget.covered.spend(len(rows) * len(indexes))
        inside = {(number, index) for index in indexes for number in rows if index in filled[number]}
        for number, index in inside - {(merged.top, indexes.start)}:
            del filled[number][index]
            covered.add((number, index))
        # A range taller than any schedule was merged by its columns. It applies to the rows there are, and adds none.
        is_whole = merged.bottom - merged.top >= limits.MOST_ROWS
        shown_in = indexes if len(merged.indexes) <= WIDEST_VALUE else indexes[:1]
        if (merged.top, indexes.start) in inside:
            _spread(filled, rows if is_whole else range(merged.top, merged.bottom + 1), shown_in, budget)
    return covered


def _spread(filled: Filled, numbers: Sequence[int], indexes: range, budget: limits.Budget) -> None:
    shown = filled[numbers[0]][indexes[0]]
    for number in numbers:
        row = filled.setdefault(number, {})
        for index in indexes:
            budget.hold(number, index, shown)
            row[index] = shown
    if len(filled) > limits.MOST_LINES:
        raise limits.refusal(limits.TOO_MANY_ROWS)
