"""What has become of the mail of an issued report, for each address."""

from typing import Literal, TypedDict

from fieldqa.engine.text import say
from fieldqa.records.mail import notices
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store

State = Literal["sent", "waiting", "refused"]
STATES: dict[State, str] = {"sent": say("Mail sent"), "waiting": say("Mail waiting"), "refused": say("Mail refused")}
# Stored as a message's error from its last line until the mail server answers. It stays if FieldQA stops in between.
UNCONFIRMED = say("The mail server has not confirmed it.")


class Delivery(TypedDict):
    address: str
    state: State
    sent_at: str | None
    # Why the message waits or was refused, or that it is unconfirmed.
    detail: str | None


def _state(message: Row) -> State:
    if message["sent_at"]:
        return "sent"
    if message["due_at"]:
        return "waiting"
    return "refused"


def of_report(store: Store, report_id: str) -> list[Delivery]:
    """Return the state of an issued report's mail to each address. The caller has checked access to the report."""
    # A phone chooses its records' ids, so the id alone could also match mail about another record.
    sql = "SELECT recipient, due_at, sent_at, error FROM mail WHERE record_id = ? AND path = ? ORDER BY id"
    return [
        Delivery(address=row["recipient"], state=_state(row), sent_at=row["sent_at"], detail=row["error"])
        for row in store.all(sql, report_id, notices.report_path(report_id))
    ]
