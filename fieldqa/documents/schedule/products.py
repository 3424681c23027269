"""Regular expressions for the names of fasteners and sidelaps inside a longer text, all made from `tables/`.

They match text that `parse.tidy` has put in lower case.
"""

import re

from fieldqa.engine.catalogue import connections, tables
from fieldqa.engine.input import parse


def _loosely(name: str) -> str:
    """Return a pattern for a name whose hyphens and spaces may be left out, such as `x-?hsn[ -]?24`."""
    pattern = ""
    for separator, word in re.findall(r"([ -]*)([^ -]+)", parse.tidy(name)):
        if separator == "-" and not word[0].isdigit():
            pattern += "-?"
        elif separator:
            pattern += "[ -]?"
        pattern += re.escape(word)
    return pattern


def _in_prose(name: str) -> str:
    """Return the pattern that finds a product in a note: its `prose` rows in `spellings`, or else its own name."""
    if rows := tables.matching("spellings", kind="prose", name=name):
        return "|".join(row["pattern"] for row in rows)
    start = r"\b" if name[0].isalnum() else ""
    return rf"{start}{_loosely(name)}(?!\w)"


def _names_in_prose() -> list[str]:
    """Return the deck's products, longest first so that no name is taken for another that it begins with."""
    names = set(connections.sidelaps())
    for fastener in connections.fasteners().values():
        # A weld's name alone is no specification, since it needs a size.
        if fastener.use == "deck" and not fastener.is_weld:
            names.add(fastener.name)
    return sorted(names, key=lambda name: (-len(name), name))


def _screw_series() -> set[str]:
    """Return the sidelap screws' names up to the size that ends them, such as `s-slc ` and `#`."""
    series = set()
    for sidelap in connections.sidelaps().values():
        if sidelap.kind == "screw":
            series.add(parse.tidy(sidelap.name).rstrip("0123456789"))
    return series


def _not_after(series: str) -> str:
    """Return a pattern that fails right after the last word of a series, where a number is a size and not a count."""
    last_word = re.findall(r"[^ -]+[ -]?", series)[-1]
    return f"(?<!{re.escape(last_word)})"


IN_PROSE = re.compile("|".join(map(_in_prose, _names_in_prose())))
# A number before one of these is a count, as in `4 S-SLC 02`.
SCREW_SERIES = "|".join(map(_loosely, sorted(_screw_series())))
# The 02 of `S-SLC 02 per span` is not a count.
NOT_A_SCREW_SIZE = "".join(map(_not_after, sorted(_screw_series())))
