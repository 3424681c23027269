"""E-mail: queued in the transaction of the record that it is about, and sent later by `mailer.py`."""

from collections.abc import Iterable, Sequence

from fieldqa.engine.input import units
from fieldqa.engine.install import standoff
from fieldqa.records.accounts import quotas
from fieldqa.records.accounts.access import Actor
from fieldqa.records.storage.rows import (
    Decision,
    Finding,
    Inspection,
    Issued,
    Question,
    Row,
    Substitution,
    TestFastening,
    Zone,
)
from fieldqa.records.storage.store import Store, now


def _insert(store: Store, recipients: Iterable[str | None], record_id: str, subject: str, body: str, path: str) -> None:
    store.connection.executemany(
        "INSERT INTO mail (record_id, recipient, subject, body, path, attempts, due_at) VALUES (?, ?, ?, ?, ?, 0, ?)",
        [(record_id, recipient, subject, body, path, now()) for recipient in recipients if recipient],
    )


def _queue(
    store: Store, zone: Zone, recipients: Iterable[str | None], record_id: str, subject: str, body: str, path: str
) -> None:
    if store.sends_mail:
        subject = f"{store.get('projects', zone['project_id'])['name']}, {zone['name']}: {subject}"
        _insert(store, recipients, record_id, subject, body, path)


def _members(store: Store, zone: Zone, *, role: str | None = None, user_id: str | None = None) -> Iterable[str]:
    """Yield the addresses of the members with a role or an id, leaving out those who are removed or disabled."""
    sql = """SELECT email FROM members JOIN users ON users.id = user_id
             WHERE project_id = ? AND role IS NOT NULL AND (role = ? OR user_id = ?) AND disabled_at IS NULL"""
    for row in store.all(sql, zone["project_id"], role, user_id):
        yield row["email"]


def _allowed(store: Store, zone: Zone) -> bool:
    """Count a message against the daily quota of the zone's QR code, and return whether it may be sent."""
    return store.sends_mail and quotas.take(store, zone["id"], "mails")


def new_substitution(store: Store, zone: Zone, substitution: Substitution) -> None:
    is_member = any(_members(store, zone, user_id=substitution["by_id"]))
    if not (is_member or _allowed(store, zone)):
        return
    verdict = {"pass": "passes", "fail": "FAILS", "not_covered": "is NOT COVERED"}[substitution["result"]["status"]]
    body = f"{substitution['by_name']} requests a substitution, which {verdict}.\n\n{substitution['reason']}"
    _queue(
        store,
        zone,
        _members(store, zone, role="engineer"),
        substitution["id"],
        "substitution requested",
        body,
        f"/substitutions/{substitution['id']}",
    )


def decision(store: Store, zone: Zone, substitution: Substitution, made: Decision) -> None:
    outcome = made["outcome"] + (" as an override" if made.get("override") else "")
    body = (
        f"{made['by_name']} has {outcome} your request:\n\n{substitution['reason']}\n\n{made['comment'] or ''}".strip()
    )
    _reply(store, zone, substitution, f"substitution {outcome}", body, f"/substitutions/{substitution['id']}")


def _reply(store: Store, zone: Zone, asked: Substitution | Question, subject: str, body: str, path: str) -> None:
    if asked["by_id"] and (members := list(_members(store, zone, user_id=asked["by_id"]))):
        _queue(store, zone, members, asked["id"], subject, body, path)
    elif asked["email"] and _allowed(store, zone):
        # No link: the zone's code may have been replaced since, and the new one is not theirs to get by mail.
        body += "\n\nScan the zone's code for the current design."
        _queue(store, zone, [asked["email"]], asked["id"], subject, body, "")


def _shot_in_words(shot: TestFastening) -> str:
    system = f"{shot['fastener']}, {shot['tool']}, {units.both(shot['flange_in'], 'in')} {shot['steel']}"
    result = f"{standoff.measurement(shot['reading'])}, {standoff.VERDICTS[shot['verdict']]}"
    return f"{system}: {shot['color']} {shot['power']} gave {result}"


def new_question(store: Store, zone: Zone, question: Question, shots: Sequence[TestFastening] = ()) -> None:
    """Mail the engineers a question, with the test fastenings behind it if it asks about a Stop."""
    is_member = any(_members(store, zone, user_id=question["by_id"]))
    if not (is_member or _allowed(store, zone)):
        return
    body = f"{question['by_name']} asks:\n\n{question['text']}"
    if shots:
        body += "\n\nWork is stopped until you answer. The shots were:\n" + "\n".join(map(_shot_in_words, shots))
    engineers = _members(store, zone, role="engineer")
    _queue(store, zone, engineers, question["id"], "question", body, f"/questions/{question['id']}")


def answer(store: Store, zone: Zone, question: Question) -> None:
    body = f"You asked:\n\n{question['text']}\n\n{question['answered_by']} answers:\n\n{question['answer']}"
    _reply(store, zone, question, "your question is answered", body, f"/questions/{question['id']}")


def new_findings(store: Store, zone: Zone, inspection: Inspection, findings: list[Finding]) -> None:
    """Queue one message for an inspection, however many findings it raised."""
    lines = "\n".join(f"Finding {finding['number']}: {finding['description']}" for finding in findings[:50])
    body = f"{inspection['by_name']} raised {len(findings)} at {inspection['location']}:\n\n{lines}"
    _queue(
        store,
        zone,
        _members(store, zone, role="engineer"),
        inspection["id"],
        "new finding",
        body,
        f"/inspections/{inspection['id']}",
    )


def finding_accepted(store: Store, zone: Zone, finding: Finding, actor: Actor, reason: str) -> None:
    how = "as an override" if finding["override"] else "as it is"
    body = f"{actor.name} has accepted finding {finding['number']} {how}:\n\n{finding['description']}\n\n{reason}"
    _queue(
        store,
        zone,
        _members(store, zone, user_id=finding["by_id"]),
        finding["id"],
        f"finding {finding['number']} accepted",
        body,
        f"/findings/{finding['id']}",
    )


def report_path(report_id: str) -> str:
    return f"/issued/{report_id}/file.pdf"


def issued_report(store: Store, report: Issued, title: str) -> None:
    """Queue a message for each address on the report's distribution list. The mailer attaches the PDF."""
    if not (store.sends_mail and report["distribution"]):
        return
    name = f"{title} No. {report['number']}, {report['day']}"
    body = f"{report['by_name']} has issued: {name}.\nThe PDF has the SHA-256 {report['sha256']}."
    if report["corrects"]:
        body += f"\nIt replaces No. {store.get('issued', report['corrects'])['number']}."
    subject = f"{store.get('projects', report['project_id'])['name']}: {name}"
    addresses = dict.fromkeys(report["distribution"].split(", "))
    _insert(store, addresses, report["id"], subject, body, report_path(report["id"]))


def sent_about(store: Store, record_id: str) -> list[Row]:
    """Return the messages about a record that the mail server has acknowledged."""
    sql = "SELECT recipient, sent_at FROM mail WHERE record_id = ? AND sent_at IS NOT NULL AND error IS NULL"
    return store.all(sql, record_id)
