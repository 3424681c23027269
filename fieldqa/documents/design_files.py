"""Reading the designs in a file for `fieldqa check`: JSON, or a schedule."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from fieldqa.documents.schedule import reading, tables
from fieldqa.engine import Invalid, load_design
from fieldqa.engine.design.model import Design


class Designs(NamedTuple):
    named: list[tuple[str, Design]]
    several: bool
    notices: list[str]


def read(content: bytes, *, assigned: Mapping[int, str], defaults: Mapping[str, str], **answers: Any) -> Designs:
    """`answers` are the further ones that `reading.read` takes."""
    if len(content) > tables.MOST_BYTES:
        raise Invalid({"": tables.TOO_LARGE})
    if content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] in (b"{", b"["):
        return _from_json(tables.decode(content)[0])
    schedule = reading.read(tables.read(content), assigned=assigned, defaults=defaults, **answers)
    if schedule.faults:
        hints = {
            "columns": "Use --column, such as --column F=wind_shear.",
            "defaults": "Use --set, such as --set span=6.",
            "profiles": "Use --profile, such as --profile HSB-36=B, or =other.",
            "notes": "Use --note, such as --note row7=apply, or =dismiss.",
        }
        advice = [hint for kind, hint in hints.items() if any(key.startswith(kind) for key in schedule.errors)]
        raise Invalid({"": "\n".join([*schedule.faults, *advice])})
    return Designs([(zone.name, zone.design) for zone in schedule.zones if zone.design], True, schedule.warnings)


def _from_json(text: str) -> Designs:
    try:
        parsed = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Invalid({"": f"The file is not JSON: {error}."}) from None
    if parsed == []:
        raise Invalid({"": "The list has no designs."})
    if not isinstance(parsed, list):
        return Designs([_named(parsed, "Design", "")], False, [])
    return Designs([_named(entry, f"Design {index + 1}", str(index)) for index, entry in enumerate(parsed)], True, [])


def _named(entry: object, default: str, path: str) -> tuple[str, Design]:
    """A design, or an object that holds one under `design`, as a zone does."""
    if isinstance(entry, dict) and "design" in entry:
        name = str(entry.get("name") or entry.get("source") or default)
        return name, load_design(entry["design"], under=f"{path}.design".lstrip("."))
    return default, load_design(entry, under=path)
