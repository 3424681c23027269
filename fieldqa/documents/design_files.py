"""Reading the designs in a file for `fieldqa check`."""

import json

from fieldqa.engine import Invalid, load_design
from fieldqa.engine.design import Design

MOST_BYTES = 10 * 1024 * 1024


def read(content: bytes) -> tuple[list[tuple[str, Design]], bool]:
    """The designs with their names, and whether the file holds a list."""
    if len(content) > MOST_BYTES:
        raise Invalid({"": "The file is over the limit of 10 MB."})
    try:
        parsed = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise Invalid({"": f"The file is not JSON: {error}."}) from None
    if parsed == []:
        raise Invalid({"": "The list has no designs."})
    if not isinstance(parsed, list):
        return [_named(parsed, "Design", "")], False
    return [_named(entry, f"Design {index + 1}", str(index)) for index, entry in enumerate(parsed)], True


def _named(entry: object, default: str, path: str) -> tuple[str, Design]:
    """A design, or an object that holds one under `design`, as a zone does."""
    if isinstance(entry, dict) and "design" in entry:
        return str(entry.get("name") or entry.get("source") or default), load_design(
            entry["design"], under=f"{path}.design".lstrip(".")
        )
    return default, load_design(entry, under=path)
