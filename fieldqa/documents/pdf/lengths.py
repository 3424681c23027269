"""Keeping people's words from taking more pages than they need. Whatever is changed is marked in its place."""

from fieldqa.documents.pdf.lettering import printable

MOST_LINES = 100
FOLDED = "[from here on, ↵ stands for a line break]"
# In printed characters. A longer text is not printed over and over.
LONG = 300
# A line break takes the room of this many characters in a narrow column.
BREAK_COST = 40


def folded(text: str) -> str:
    """Past `MOST_LINES`, a text runs on with a mark for each line break."""
    lines = text.split("\n", MOST_LINES)
    if len(lines) <= MOST_LINES:
        return text
    lines[-1] = f"{FOLDED} {_run_on(lines[-1])}"
    return "\n".join(lines)


def _run_on(text: str) -> str:
    return text.replace("\n", " ↵ ")


def shortened(text: str, room: int) -> str:
    """For a name in a place that cannot grow. `room` is in printed characters, of which a code takes several."""
    for index, char in enumerate(text):
        room -= len(printable(_run_on(char)))
        if room < 0:
            return f"{text[:index]}…"
    return text


def _is_long(text: str) -> bool:
    return len(text) > LONG or len(printable(text)) + BREAK_COST * text.count("\n") > LONG


class Repeats:
    """For a table or gallery in which one stored text may belong to a thousand findings or photos."""

    def __init__(self) -> None:
        self._first_place: dict[str, str] = {}

    def once(self, text: str, place: str) -> str:
        """The text itself, or where to find it if it is long and was printed before."""
        if text in self._first_place:
            return f"[same text as for {self._first_place[text]}]"
        if _is_long(text):
            self._first_place[text] = place
        return text
