"""Readers for the values that records have beyond a design's: ids, addresses, hashes and times."""

import re
import uuid
import zoneinfo
from datetime import UTC, date, datetime
from functools import cache

from fieldqa.engine.input.parse import Measure, Unreadable
from fieldqa.engine.text import say

REVISION = Measure("", 1, 100_000, whole=True)
MOST_ADDRESSES = 20


def new_id() -> str:
    return str(uuid.uuid4())


def record_id(typed: object) -> str:
    try:
        return str(uuid.UUID(str(typed)))
    except ValueError:
        raise Unreadable(say("The id must be a UUID.")) from None


def email(typed: object) -> str:
    address = typed.strip().lower() if isinstance(typed, str) else ""
    if len(address) > 254 or not re.fullmatch(r"[a-z0-9!#$%&'*+/=?^_`{|}~.-]+@[a-z0-9]([a-z0-9.-]*[a-z0-9])?", address):
        raise Unreadable(say("Enter an e-mail address, such as name@example.com."))
    return address


def emails(typed: object) -> str:
    """From a list, or from text. They come back parted by commas."""
    listed = typed if isinstance(typed, list) else re.findall(r"[^\s,;]+", str(typed))
    if len(listed) > MOST_ADDRESSES:
        raise Unreadable(say("The limit is {most}; there are {count}.", most=MOST_ADDRESSES, count=len(listed)))
    return ", ".join(dict.fromkeys(map(email, listed)))


def sha256(typed: object) -> str:
    if not isinstance(typed, str) or not re.fullmatch("[0-9a-fA-F]{64}", typed):
        raise Unreadable(say("A photo is named by its SHA-256: 64 hexadecimal digits."))
    return typed.lower()


def moment(typed: object) -> datetime:
    try:
        read = datetime.fromisoformat(str(typed))
        if read.tzinfo and read.astimezone(UTC).year >= 1970:
            return read
    except (ValueError, OverflowError):
        pass
    raise Unreadable(say("Give a time with its offset, such as 2026-05-04T14:30:00Z."))


def day(typed: object) -> str:
    try:
        if 2000 <= (read := date.fromisoformat(str(typed).strip())).year < 3000:
            return read.isoformat()
    except ValueError:
        pass
    raise Unreadable(say("Give a date such as 2026-05-04."))


@cache
def time_zones() -> dict[str, str]:
    return {name.lower(): name for name in sorted(zoneinfo.available_timezones())}


def time_zone(typed: object) -> str:
    name = time_zones().get(str(typed).strip().lower().replace(" ", "_"))
    if name is None:
        raise Unreadable(say("Enter a time zone such as America/Chicago."))
    return name
