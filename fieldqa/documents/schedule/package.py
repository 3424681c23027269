"""The parts of an XLSX file, each measured before anything is built from it."""

import io
import re
import zipfile
from typing import IO
from xml.parsers import expat

from fieldqa.documents.schedule.limits import ALONE, MOST_UNPACKED, Quota, refusal

MOST_PARTS = 20_000
# Elements and attributes. A cell takes about five.
MOST_CONTENT = 1_500_000
MOST_SETUP = 300_000
# The pieces of a text that is formatted in parts. Each costs as much as a style.
RUNS = ("r", "rPh")
MOST_RUNS = 50_000
LONGEST_ELEMENT = 1024 * 1024
PIECE = 64 * 1024
# A parser keeps each different name, with its namespace spelled out. This is their length together.
MOST_NAME_LETTERS = 100_000
# Both let a few bytes stand for any amount of text.
DOCTYPE = b"<!DOCTYPE"
LONG_NAMESPACE = re.compile(rb"""xmlns(?<=\sxmlns)[^\s=]*+\s*+=\s*+("[^"]{200}|'[^']{200})""")
UNPACKS_TOO_LARGE = f"This workbook unpacks to over 60 MB. {ALONE}"


class Package:
    """Stands in for openpyxl's archive. A part counts each time it is read, since many sheets can name one."""

    def __init__(self, content: bytes) -> None:
        # Opening the archive makes an object of each entry in its directory, and each begins with this mark.
        if content.count(b"PK\x01\x02") > MOST_PARTS:
            raise refusal(f"This workbook has over {MOST_PARTS:,} parts. {ALONE}")
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in self._archive.infolist()) > MOST_UNPACKED:
            raise refusal(UNPACKS_TOO_LARGE)
        self.parts = frozenset(self._archive.namelist())
        self._unpacked = Quota(MOST_UNPACKED, UNPACKS_TOO_LARGE)
        self._content = Quota(
            MOST_CONTENT,
            f"This workbook has too many cells, empty ones included: over {MOST_CONTENT:,} items of XML. {ALONE}",
        )
        self._setup = Quota(
            MOST_SETUP, f"This workbook has too many styles and names: over {MOST_SETUP:,} items of XML. {ALONE}"
        )
        self._runs = Quota(MOST_RUNS, f"This workbook has over {MOST_RUNS:,} formatted pieces of text. {ALONE}")

    def open(self, part: str, _mode: str = "r") -> IO[bytes]:
        """For the sheets and their texts, which are parsed as a stream."""
        return io.BytesIO(self._measured(part, self._content))

    def read(self, part: str) -> bytes:
        """For the styles and the lists of sheets and names, which are parsed whole and so cost more."""
        return self._measured(part, self._setup)

    def _measured(self, part: str, items: Quota) -> bytes:
        entry = self._archive.getinfo(part)
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("XLSX allows no other compression, and zipfile would unpack it without a bound.")
        self._unpacked.spend(entry.file_size)
        with self._archive.open(entry) as stream:
            # Without a size, zipfile unpacks all there is, whatever size the entry declares.
            xml = stream.read(entry.file_size)
        # Without zeros, the marks are found in UTF-16 too.
        narrow = xml.replace(b"\0", b"")
        if DOCTYPE in narrow or LONG_NAMESPACE.search(narrow):
            raise ValueError("No spreadsheet program writes such XML.")
        _count(xml, items, self._runs)
        return xml


def _count(xml: bytes, items: Quota, runs: Quota) -> None:
    def note(name: str, attributes: dict[str, str]) -> None:
        items.spend(1 + len(attributes))
        if name.rpartition(" ")[2] in RUNS:
            runs.spend()

    names: dict[str, str] = {}
    parser = expat.ParserCreate(namespace_separator=" ", intern=names)
    parser.StartElementHandler = note
    parser.StartNamespaceDeclHandler = lambda _prefix, _namespace: items.spend()
    unbroken = 0
    for start in range(0, len(xml), PIECE):
        before = items.left
        parser.Parse(xml[start : start + PIECE], False)
        unbroken = unbroken + PIECE if items.left == before else 0
        if unbroken > LONGEST_ELEMENT:
            raise refusal(f"This workbook holds a single text of over 1 MB. {ALONE}")
        if sum(map(len, filter(None, names))) > MOST_NAME_LETTERS:
            raise ValueError("No spreadsheet program uses so many names.")
