"""Stored times, which are UTC, in a project's own time zone."""

from datetime import datetime
from zoneinfo import ZoneInfo


def local(stamp: str, time_zone: str) -> str:
    return datetime.fromisoformat(stamp).astimezone(ZoneInfo(time_zone)).strftime("%Y-%m-%d %H:%M %Z")
