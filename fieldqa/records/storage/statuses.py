"""The SQL conditions on statuses, verdicts and kinds. No other SQL, apart from the migrations, spells one.

SQLite takes a misspelt status for one that no row has, and says nothing. Here a misspelling fails mypy, and the import.
The values are written into the SQL, not bound, because SQLite uses a partial index only for a literal condition.
Each condition begins with its column, so a query can put a table's name before it: `f"findings.{UNSETTLED}"`.
"""

from typing import Generic, TypeVar, get_args

from fieldqa.engine.install.standoff import Verdict
from fieldqa.records.storage.rows import EventKind, FindingKind, FindingStatus, SubstitutionStatus, ZoneStatus

Value = TypeVar("Value", bound=str)


class Column(Generic[Value]):
    """A column that holds one of the values of a `Literal` type."""

    def __init__(self, name: str, values: tuple[Value, ...]) -> None:
        self.name = name
        self.values = values

    def equals(self, value: Value) -> str:
        return f"{self.name} = {self._literal(value)}"

    def is_one_of(self, *values: Value) -> str:
        literals = ", ".join(self._literal(value) for value in values)
        return f"{self.name} IN ({literals})"

    def _literal(self, value: Value) -> str:
        if value not in self.values:
            raise ValueError(f"{value!r} is not a {self.name}. Use one of: {', '.join(self.values)}.")
        return f"'{value}'"


ZONE_STATUS = Column[ZoneStatus]("status", get_args(ZoneStatus))
FINDING_STATUS = Column[FindingStatus]("status", get_args(FindingStatus))
FINDING_KIND = Column[FindingKind]("kind", get_args(FindingKind))
EVENT_KIND = Column[EventKind]("kind", get_args(EventKind))
SUBSTITUTION_STATUS = Column[SubstitutionStatus]("status", get_args(SubstitutionStatus))
VERDICT = Column[Verdict]("verdict", get_args(Verdict))

ZONE_READY = ZONE_STATUS.equals("ready")

# A finding with one of these statuses blocks its zone's release.
UNSETTLED_STATUSES: tuple[FindingStatus, ...] = ("open", "repair_reported")
UNSETTLED = FINDING_STATUS.is_one_of(*UNSETTLED_STATUSES)
FINDING_OPEN = FINDING_STATUS.equals("open")
FINDING_REPAIR_REPORTED = FINDING_STATUS.equals("repair_reported")
FINDING_ACCEPTED = FINDING_STATUS.equals("accepted")
FINDING_OF_A_READING = FINDING_KIND.equals("reading")
FINDING_OF_A_CHECK = FINDING_KIND.equals("check")

EVENT_ACCEPTED = EVENT_KIND.equals("accepted")
EVENT_RECHECK_FAILED = EVENT_KIND.equals("recheck_failed")
EVENT_FAULT_SEEN_AGAIN = EVENT_KIND.is_one_of("recheck_failed", "found_again")

REQUEST_PENDING = SUBSTITUTION_STATUS.equals("pending")
REQUEST_APPROVED = SUBSTITUTION_STATUS.equals("approved")
REQUEST_DROPPED = SUBSTITUTION_STATUS.is_one_of("rejected", "withdrawn")

# These two must match the partial indexes `test_fastenings_passed` and `test_fastenings_missed`, in the same order.
SHOT_PASSED = VERDICT.equals("ok")
SHOT_MISSED = VERDICT.is_one_of("under_driven", "over_driven")
