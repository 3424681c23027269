"""Sends queued e-mail from a thread of its own, so that a mail server can never fail or slow a request.

A mail server delivers nothing before a message's last line, and normally delivers it from then on. So a message leaves
the queue just before that line: if FieldQA stops earlier it is sent later, and if FieldQA stops later it is not sent
again. It returns to the queue if the mail server defers it or the connection fails (RFC 5321, section 3.8).
"""

import atexit
import hashlib
import logging
import sqlite3
import threading
from contextlib import ExitStack
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from email.utils import formatdate
from urllib.parse import unquote, urlsplit

from fieldqa.records.mail import smtp
from fieldqa.records.mail.deliveries import UNCONFIRMED
from fieldqa.records.mail.smtp import PORTS
from fieldqa.records.storage import files
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store, now, stamp

log = logging.getLogger("fieldqa.mail")
POLL_S = 1
# How long the process waits at its exit for the message that is being sent.
STOP_TIMEOUT_S = 5
# In bytes. Mail servers commonly take 25 MB, and encoding adds a third.
MOST_ATTACHED = 15_000_000
# The wait doubles from the first to the longest. The last attempt comes after about four days.
FIRST_WAIT = timedelta(seconds=15)
LONGEST_WAIT = timedelta(hours=1)
MOST_ATTEMPTS = 100
ENCODE_IT = (
    "it must end with the host or a port number. In a user or password, write / as %2F, ? as %3F, # as %23, "
    "[ as %5B, ] as %5D and % as %25"
)


@dataclass(frozen=True)
class Mailer:
    store: Store
    url: str
    sender: str
    public_url: str

    def start(self) -> threading.Event:
        """Begin to queue and send mail. Setting the event ends the thread, and so does the exit of the process."""
        self.store.sends_mail = True
        stopped = threading.Event()

        def work() -> None:
            while not stopped.wait(POLL_S):
                try:
                    self.send_due(stopped)
                except Exception:
                    log.exception("The mail queue could not be worked")

        def finish() -> None:
            stopped.set()
            thread.join(STOP_TIMEOUT_S)

        thread = threading.Thread(target=work, name="mail", daemon=True)
        thread.start()
        atexit.register(finish)
        return stopped

    def send_due(self, stopped: threading.Event | None = None) -> None:
        """Make one attempt at each message that is due. No further one is begun once `stopped` is set."""
        for row in self.store.all("SELECT * FROM mail WHERE due_at <= ? ORDER BY due_at, id LIMIT 100", now()):
            if stopped and stopped.is_set():
                return
            self._attempt(row)

    def _attempt(self, row: Row) -> None:
        def leave_the_queue() -> None:
            self._note(row, sent_at=now(), error=UNCONFIRMED)

        # The stack closes the connection last, so the outcome is stored without waiting for the answer to QUIT.
        with ExitStack() as stack:
            try:
                message = self._compose(row)
                connection = stack.enter_context(smtp.connect(self.url, urlsplit(self.public_url).hostname))
                connection.deliver(message, row["recipient"], leave_the_queue)
            except sqlite3.Error:
                # A full disk is no fault of the message, which stays in the queue.
                raise
            except Exception as failure:  # One message's fault, of whatever kind, must not hold up the others.
                log.warning("Mail %s was not sent: %r", row["id"], failure)
                self._note(row, due_at=_next_attempt(row, failure), error=smtp.in_words(failure)[:1000])
            else:
                self._note(row, sent_at=now())

    def _note(
        self, row: Row, *, sent_at: str | None = None, due_at: str | None = None, error: str | None = None
    ) -> None:
        """Store how this attempt stands."""
        sql = "UPDATE mail SET attempts = ?, sent_at = ?, due_at = ?, error = ? WHERE id = ?"
        with self.store.writing():
            self.store.connection.execute(sql, (row["attempts"] + 1, sent_at, due_at, error, row["id"]))

    def _compose(self, row: Row) -> EmailMessage:
        message = EmailMessage()
        message["From"] = self.sender
        message["To"] = _in_a_header(row["recipient"])
        # A mail reader would decode `=?…?=` in someone's own words, so it is broken up.
        message["Subject"] = " ".join(row["subject"].split()).replace("=?", "= ?")
        message["Date"] = formatdate(usegmt=True)
        message["Message-ID"] = self._message_id(row)
        message["Auto-Submitted"] = "auto-generated"
        self._fill(message, row)
        return message

    def _message_id(self, row: Row) -> str:
        """Return the same Message-ID at every attempt, so that a mailbox can recognise a second copy."""
        # The row's number alone would be used again after a restore, and by every other installation.
        identity = repr([row["id"], row["record_id"], row["recipient"], row["subject"], row["body"]])
        digest = hashlib.sha256(identity.encode()).hexdigest()
        domain = self.sender.partition("@")[2]
        return f"<{digest[:32]}@{domain}>"

    def _fill(self, message: EmailMessage, row: Row) -> None:
        """Add the text and the link, and attach the PDF if the message is about an issued report."""
        body = row["body"]
        if row["path"]:
            body += f"\n\n{self.public_url}{row['path']}"
        report = self.store.one("SELECT * FROM issued WHERE ? = '/issued/' || id || '/file.pdf'", row["path"])
        if report is None:
            message.set_content(body, cte="quoted-printable")
            return
        pdf = files.issued_path(self.store.folder, report["sha256"])
        if pdf.stat().st_size > MOST_ATTACHED:
            body += "\n\nIt is too large to attach. The link needs an account in the project."
            message.set_content(body, cte="quoted-printable")
            return
        message.set_content(body, cte="quoted-printable")
        name = f"{report['kind']}-report-{report['number']}.pdf"
        message.add_attachment(pdf.read_bytes(), "application", "pdf", filename=name)


def _next_attempt(row: Row, failure: Exception) -> str | None:
    """Return when to try a failed message again, or None to give it up."""
    if not smtp.is_temporary(failure) or row["attempts"] + 1 >= MOST_ATTEMPTS:
        return None
    doubled = FIRST_WAIT * 2 ** min(row["attempts"], 20)
    return stamp(datetime.now(UTC) + min(LONGEST_WAIT, doubled))


def _in_a_header(address: str) -> str:
    """Hide an address with `=?`, which a header would read as an encoded word. The envelope still has the address."""
    if "=?" in address:
        return "undisclosed-recipients:;"
    return address


def url_fault(url: str) -> str | None:
    """Return what is wrong with an SMTP URL, if anything. No part of it is repeated, as it may hold a password."""
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return ENCODE_IT
    if parts.scheme not in PORTS or not parts.hostname:
        return "give smtp://HOST, smtp+starttls://USER:PASSWORD@HOST or smtps://USER:PASSWORD@HOST"
    if parts.path not in ("", "/") or parts.query or parts.fragment:
        return ENCODE_IT
    if parts.scheme == "smtp" and parts.username:
        return "a password needs smtp+starttls:// or smtps://"
    if not unquote(parts.netloc).isascii():
        return "the user, the password and the host must be in ASCII"
    return None
