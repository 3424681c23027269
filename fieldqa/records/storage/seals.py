"""Which stored values may change. After every upgrade, triggers are made that refuse any other change.

The triggers are made from the tables as they then are, so a new column or table is sealed unless it is named here.
A change to this module reaches existing data with the next migration, so add one, even if it is empty.
"""

from sqlite_utils import Database

from fieldqa.records.storage.migrations import seal

# These tables hold settings, current state or the software's own bookkeeping, and their rows may change freely.
UNSEALED = frozenset(
    {
        "users",
        "tokens",
        "projects",
        "members",
        "zones",
        "order_lines",
        "mail",
        "allowances",
        "ended_sessions",
        "_sqlite_migrations",
    }
)
# These columns of sealed tables may be updated at any time.
CHANGING = {
    "findings": ("status", "override"),
    "plans": ("name",),
    "releases": ("messages",),
    "substitutions": ("status",),
}
_VOIDING = ("voided_at", "voided_by", "void_reason")
# These columns may be filled in while they are empty, and never changed after that.
FILLED_ONCE = {
    "inspections": ("corrected_by",),
    "photos": ("media_type", "bytes", "width", "height", "preview_hash", "arrived_at", "lost_reason"),
    "plans": _VOIDING,
    "questions": ("answer", "answered_by", "answered_at"),
    "releases": ("withdrawn_at", "withdrawn_by", "withdrawn_reason"),
    "test_fastenings": _VOIDING,
}


def apply(db: Database) -> None:
    """Replace the triggers of every sealed table. Call this in the transaction that applies the migrations."""
    for table in db.table_names():
        if table in UNSEALED or table.startswith("sqlite_"):
            continue
        changing = " ".join(CHANGING.get(table, ()))
        once = " ".join(FILLED_ONCE.get(table, ()))
        seal(db, table, changing=changing, once=once)
