"""A table as rows of cells, whatever file it came from."""

from collections.abc import Iterable
from typing import NamedTuple


class Fault(NamedTuple):
    """A cell that has no usable value, and why."""

    cause: str


Cell = str | int | float | Fault
DATE = Fault("The spreadsheet has turned this into a date. Format the column as text and type the value again.")
UNCALCULATED = Fault("This formula has no stored value. Open the file in a spreadsheet program and save it again.")


def letter(index: int) -> str:
    """A column's name in a spreadsheet: A, B, … AA."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


class Table(NamedTuple):
    rows: list[list[Cell]]
    notices: list[str]
    # Commas and semicolons also occur inside values, so the count of cells in a row is worth checking.
    delimited: bool = False
    # The numbers of the rows that are hidden or struck through.
    withdrawn: frozenset[int] = frozenset()
    # Each row's number in the file. Without them, the rows count from 1.
    numbers: tuple[int, ...] = ()
    # If the zones stood in columns, which are now its rows: the number of the row that each of its columns was.
    turned: tuple[int, ...] = ()

    def line(self, number: int) -> str:
        """Where one of its rows is in the file."""
        return f"Column {letter(number - 1)}" if self.turned else f"Row {number}"

    def field(self, index: int) -> str:
        """The same for one of its columns."""
        return f"row {self.turned[index]}" if self.turned else f"column {letter(index)}"

    def number(self, index: int) -> int:
        if self.numbers:
            return self.numbers[index]
        return index + 1


def table_of(filled: Iterable[tuple[int, list[Cell]]]) -> Table:
    """From the rows that hold something, with their numbers. One empty row stands for each gap between them."""
    rows: list[list[Cell]] = []
    numbers = []
    expected = 1
    for number, row in filled:
        # A gap matters: it parts a title from the headings, and the headings from a row of words below them.
        if number > expected:
            rows.append([])
            numbers.append(expected)
        rows.append(row)
        numbers.append(number)
        expected = number + 1
    return Table(rows, [], numbers=tuple(numbers))
