"""Every sentence that is marked for translation.

`python -m tests.messages CODE` prints, as entries for its `.po` file, those that a language lacks.
"""

import json
import sys

from babel.messages.extract import extract
from babel.messages.pofile import read_po

from fieldqa.documents import languages
from fieldqa.engine.catalogue import tables
from fieldqa.resources import PACKAGE, folder


def marked():
    """A sentence with a plural is a pair."""
    found = {}
    sources = [
        ("python", PACKAGE.rglob("*.py"), {"say": None, "say_count": (1, 2)}),
        ("jinja2.ext:babel_extract", folder("templates").rglob("*.html"), {"_": None, "ngettext": (1, 2)}),
    ]
    for method, paths, keywords in sources:
        for path in sorted(paths):
            with path.open("rb") as file:
                for _, message, _, _ in extract(method, file, keywords, options={"silent": "false"}):
                    found[message] = None
    for table, columns in tables.WORDS.items():
        found |= dict.fromkeys(row[column] for row in tables.rows(table) for column in columns if row[column])
    return list(found)


def translated(code):
    with (languages.FOLDER / f"{code}.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


def spanish():
    return translated("es")


def _entry(message):
    if isinstance(message, str):
        return f'msgid {json.dumps(message, ensure_ascii=False)}\nmsgstr ""\n'
    one, many = (json.dumps(form, ensure_ascii=False) for form in message)
    return f'msgid {one}\nmsgid_plural {many}\nmsgstr[0] ""\nmsgstr[1] ""\n'


if __name__ == "__main__":
    done = translated(sys.argv[1] if sys.argv[1:] else "es")
    print("\n".join(_entry(message) for message in marked() if not done.get(message)))
