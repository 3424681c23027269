"""Every sentence that is marked for translation. `python -m tests.messages` lists those with no Spanish."""

from babel.messages.extract import extract
from babel.messages.pofile import read_po

from fieldqa.resources import PACKAGE, folder


def marked():
    found = {}
    sources = [
        ("python", PACKAGE.rglob("*.py"), {"say": None}),
        ("jinja2.ext:babel_extract", folder("templates").rglob("*.html"), {"_": None}),
    ]
    for method, paths, keywords in sources:
        for path in sorted(paths):
            with path.open("rb") as file:
                found |= dict.fromkeys(
                    message for _, message, _, _ in extract(method, file, keywords, options={"silent": "false"})
                )
    return list(found)


def spanish():
    with (PACKAGE / "translations" / "es.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file) if message.id}


if __name__ == "__main__":
    translated = spanish()
    print("\n".join(message for message in marked() if not translated.get(message)))
