"""Sends queued e-mail from a thread of its own, so that a mail server can never fail or slow a request."""

import logging
import smtplib
import ssl
import threading
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.message import EmailMessage
from email.utils import formatdate, make_msgid
from urllib.parse import unquote, urlsplit

from fieldqa.records.storage import files
from fieldqa.records.storage.rows import Row
from fieldqa.records.storage.store import Store, now, stamp

log = logging.getLogger("fieldqa.mail")
PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
POLL_S = 1
# In bytes. Mail servers commonly take 25 MB, and encoding adds a third.
MOST_ATTACHED = 15_000_000
# The wait doubles from the first to the longest. The last attempt comes after about four days.
FIRST_WAIT, LONGEST_WAIT, MOST_ATTEMPTS = timedelta(seconds=15), timedelta(hours=1), 100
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

    def send_due(self) -> None:
        for row in self.store.all("SELECT * FROM mail WHERE due_at <= ? ORDER BY due_at LIMIT 100", now()):
            sent_at = due_at = error = None
            try:
                self._send(row)
                sent_at = now()
            except Exception as failure:  # One message's fault, of whatever kind, must not hold up the others.
                error = f"{type(failure).__name__}: {failure}"[:1000]
                log.warning("Mail %s was not sent: %r", row["id"], error)
                if _may_pass(failure) and row["attempts"] + 1 < MOST_ATTEMPTS:
                    due_at = stamp(datetime.now(UTC) + min(LONGEST_WAIT, FIRST_WAIT * 2 ** min(row["attempts"], 20)))
            with self.store.writing():
                sql = "UPDATE mail SET attempts = attempts + 1, sent_at = ?, due_at = ?, error = ? WHERE id = ?"
                self.store.connection.execute(sql, (sent_at, due_at, error, row["id"]))

    def _fill(self, message: EmailMessage, row: Row) -> None:
        body = row["body"] + (f"\n\n{self.public_url}{row['path']}" if row["path"] else "")
        report = self.store.one("SELECT * FROM issued WHERE ? = '/issued/' || id || '/file.pdf'", row["path"])
        pdf = files.issued_path(self.store.folder, report["sha256"]) if report else None
        if pdf and pdf.stat().st_size > MOST_ATTACHED:
            body, pdf = f"{body}\n\nIt is too large to attach. The link needs an account in the project.", None
        message.set_content(body, cte="quoted-printable")
        if report and pdf:
            name = f"{report['kind']}-report-{report['number']}.pdf"
            message.add_attachment(pdf.read_bytes(), "application", "pdf", filename=name)

    def _send(self, row: Row) -> None:
        message = EmailMessage()
        message["From"], message["To"] = self.sender, _in_a_header(row["recipient"])
        # A mail reader would decode `=?…?=` in someone's own words, so it is broken up.
        message["Subject"] = " ".join(row["subject"].split()).replace("=?", "= ?")
        message["Date"], message["Message-ID"] = (
            formatdate(usegmt=True),
            make_msgid(domain=self.sender.partition("@")[2]),
        )
        message["Auto-Submitted"] = "auto-generated"
        self._fill(message, row)
        parts = urlsplit(self.url)
        address = (parts.hostname or "", parts.port or PORTS[parts.scheme], urlsplit(self.public_url).hostname)
        if parts.scheme == "smtps":
            connection: smtplib.SMTP = smtplib.SMTP_SSL(*address, timeout=20, context=ssl.create_default_context())
        else:
            connection = smtplib.SMTP(*address, timeout=20)
        with connection:
            if parts.scheme == "smtp+starttls":
                connection.starttls(context=ssl.create_default_context())
            if parts.username:
                connection.login(unquote(parts.username), unquote(parts.password or ""))
            connection.send_message(message, to_addrs=[row["recipient"]])

    def start(self) -> threading.Event:
        """Begin to queue and send mail. Setting the event ends the thread."""
        self.store.sends_mail = True
        stopped = threading.Event()

        def work() -> None:
            while not stopped.wait(POLL_S):
                try:
                    self.send_due()
                except Exception:
                    log.exception("The mail queue could not be worked")

        threading.Thread(target=work, name="mail", daemon=True).start()
        return stopped


def _in_a_header(address: str) -> str:
    """There, `=?` begins an encoded word, which could stand for any text. The envelope still has the address."""
    return "undisclosed-recipients:;" if "=?" in address else address


def _may_pass(failure: Exception) -> bool:
    """Whether another try could succeed. RFC 5321 makes a 5xx answer final."""
    if isinstance(failure, smtplib.SMTPRecipientsRefused):
        return all(code < 500 for code, _ in failure.recipients.values())
    if isinstance(failure, smtplib.SMTPSenderRefused | smtplib.SMTPDataError):
        return failure.smtp_code < 500
    # A refused connection or password is no fault of the message, which waits until the setting is mended.
    return isinstance(failure, OSError)


def url_fault(url: str) -> str | None:
    """In words that repeat no part of the address, as it may hold a password."""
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
