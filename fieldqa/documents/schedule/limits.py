"""How much a schedule may hold. A small file can stand for a great deal, so its size alone says too little."""

from fieldqa.documents.schedule import columns
from fieldqa.documents.schedule.grid import Cell
from fieldqa.engine import Invalid

MOST_BYTES = 10 * 1024 * 1024
MOST_ROWS = 5000
# Room for titles and notes around the rows that count.
MOST_LINES = MOST_ROWS + 1000
MOST_COLUMNS = 200
MOST_UNPACKED = 60 * 1024 * 1024
MOST_CELLS = 300_000
# As in Excel.
LONGEST_CELL = 32_767
MOST_SEARCHED = 500_000
MOST_RANGES = 100_000
# Ranges that do not overlap cover at most half of this in a sheet.
MOST_COVERED = 2 * MOST_LINES * MOST_COLUMNS
MOST_FAULTS = 10_000
# A note counts once for each zone that it bears on, and 20 times for each different text that is searched for facts.
MOST_REMARKS = 500_000
MOST_JSON_VALUES = 500_000
# A limit on processor time, for any cost that the counts above miss.
MOST_SECONDS = 30

TOO_LARGE = "A schedule may be at most 10 MB."
TOO_MANY_ROWS = f"A schedule may have at most {MOST_ROWS:,} rows."
ALONE = "Copy the schedule into a workbook of its own."


def refusal(message: str) -> Invalid:
    return Invalid({"file": message})


def shortened(text: str, longest: int) -> str:
    """Cut out the middle of a long text, since a message begins with the place and ends with the cause."""
    if len(text) <= longest:
        return text
    half = (longest - 1) // 2
    return f"{text[:half]}…{text[-half:]}"


class Quota:
    """A count that refuses the file once it passes its limit."""

    def __init__(self, most: int, message: str) -> None:
        self.left = most
        self.message = message

    def spend(self, amount: int = 1) -> None:
        self.left -= amount
        if self.left < 0:
            raise refusal(self.message)


class Budget:
    """The quotas of one file, shared by all its visible sheets. A text counts once for each cell that shows it."""

    def __init__(self) -> None:
        self._cells = Quota(MOST_CELLS, f"This file has over {MOST_CELLS:,} cells that hold something. {ALONE}")
        self._text = Quota(MOST_BYTES, f"The cells of this file hold over 10 MB of text. {ALONE}")
        self._searched = Quota(
            MOST_SEARCHED,
            f"The first {columns.HEADER_WITHIN} rows, where the headings are looked for, hold over "
            f"{MOST_SEARCHED:,} characters. {ALONE}",
        )
        self.ranges = Quota(MOST_RANGES, f"This workbook has over {MOST_RANGES:,} merged ranges. {ALONE}")
        self.covered = Quota(
            MOST_COVERED,
            f"The merged ranges of this workbook overlap, or cover over {MOST_COVERED:,} cells in rows that hold "
            "something. Unmerge them.",
        )

    def hold(self, number: int, index: int, cell: Cell) -> None:
        text = str(cell)
        if len(text) > LONGEST_CELL:
            place = f"Row {number}, column {columns.letter(index)}"
            raise refusal(f"{place} has over {LONGEST_CELL:,} characters. Shorten it.")
        self._cells.spend()
        self._text.spend(len(text.encode()))

    def search(self, rows: list[list[Cell]]) -> None:
        """Count the text of the top rows. It is tried as headings, which costs far more than holding it."""
        for row in rows[: columns.HEADER_WITHIN]:
            self._searched.spend(sum(len(cell) for cell in row if isinstance(cell, str)))


# Its name in the second release.
Allowance = Budget
