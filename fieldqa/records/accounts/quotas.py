"""Daily quotas on what people with no account may store and send with one QR code. A new code starts afresh.

What has been used is kept in the table `allowances`, which has that name in released data.
"""

from datetime import UTC, datetime

from fieldqa.engine.text import say
from fieldqa.records.accounts.access import Actor
from fieldqa.records.errors import TooMany
from fieldqa.records.storage.store import Store

DAILY = {"records": 500, "characters": 500_000, "photos": 1000, "bytes": 2**30, "mails": 50}
USED_UP = {
    "records": say("This QR code has sent its 500 records for today."),
    "characters": say("This QR code has sent its 500,000 characters of text for today."),
    "photos": say("This QR code has named its 1,000 photos for today."),
    "bytes": say("This QR code has sent its 1 GB of photos for today."),
}
WAY_FORWARD = say("More can go tomorrow, or once the engineer replaces the code.")
_KEY = "code = (SELECT qr_token FROM zones WHERE id = ?) AND day = ? AND what = ?"


def _today() -> str:
    return datetime.now(UTC).date().isoformat()


def _fits(store: Store, zone_id: str, what: str, amount: int) -> bool:
    used: int = store.value(f"SELECT used FROM allowances WHERE {_KEY}", zone_id, _today(), what) or 0
    return used + amount <= DAILY[what]


def take(store: Store, zone_id: str, what: str, amount: int = 1) -> bool:
    """Use part of today's quota, and return whether that much was left. A rollback gives it back."""
    with store.writing():
        if not _fits(store, zone_id, what, amount):
            return False
        store.connection.execute("DELETE FROM allowances WHERE day < ?", (_today(),))
        store.connection.execute(
            """INSERT INTO allowances SELECT ?, qr_token, ?, ? FROM zones WHERE id = ?
               ON CONFLICT DO UPDATE SET used = used + excluded.used""",
            (_today(), what, amount, zone_id),
        )
        return True


def require(store: Store, actor: Actor, zone_id: str, what: str, amount: int) -> None:
    """Refuse, before the work is done, what `charge` would refuse after it."""
    if _pays(store, actor, zone_id) and not _fits(store, zone_id, what, amount):
        raise TooMany(USED_UP[what], [WAY_FORWARD])


def charge(store: Store, actor: Actor, zone_id: str, what: str, amount: int = 1) -> None:
    if amount and _pays(store, actor, zone_id) and not take(store, zone_id, what, amount):
        raise TooMany(USED_UP[what], [WAY_FORWARD])


def _pays(store: Store, actor: Actor, zone_id: str) -> bool:
    """Return whether the quota applies. It does to anyone but the project's members, whom its engineer can remove."""
    if actor.user_id is None:
        return True
    sql = "SELECT role FROM members WHERE id = (SELECT project_id FROM zones WHERE id = ?) || ':' || ?"
    return store.value(sql, zone_id, actor.user_id) is None
