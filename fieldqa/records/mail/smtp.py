"""One SMTP conversation with the mail server, with the timeouts of RFC 5321, section 4.5.3.2."""

import re
import smtplib
import socket
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from email.message import EmailMessage
from typing import Any, cast
from urllib.parse import unquote, urlsplit

PORTS = {"smtp": 25, "smtp+starttls": 587, "smtps": 465}
COMMAND_TIMEOUT_S = 5 * 60
# The mail server has the whole message by then, so giving up early would deliver a second copy.
ACKNOWLEDGEMENT_TIMEOUT_S = 10 * 60
QUIT_TIMEOUT_S = 5
# A socket's timeout covers a whole write, so a long message is written in blocks.
BLOCK_BYTES = 64 * 1024
START_MAIL_INPUT = 354


class Connection(smtplib.SMTP):
    """An SMTP client that tells its caller just before a message can no longer be taken back."""

    before_last_line: Callable[[], None]

    def deliver(self, message: EmailMessage, recipient: str, before_last_line: Callable[[], None]) -> None:
        """Send a message. If `before_last_line` raises, the message is left unfinished and no one receives it."""
        self.before_last_line = before_last_line
        self.send_message(message, to_addrs=[recipient])

    def data(self, msg: Any) -> tuple[int, bytes]:
        """Replace smtplib's DATA command, which writes the message and its last line as one, with one timeout."""
        code, words = self.docmd("DATA")
        if code != START_MAIL_INPUT:
            raise smtplib.SMTPDataError(code, words)
        # A line that begins with a period gets a second one (section 4.5.2).
        content = re.sub(rb"(?m)^\.", b"..", msg).removesuffix(b"\r\n") + b"\r\n"
        for start in range(0, len(content), BLOCK_BYTES):
            self.send(content[start : start + BLOCK_BYTES])
        try:
            self.before_last_line()
        except BaseException:
            self.close()
            raise
        self.send(b".\r\n")
        cast(socket.socket, self.sock).settimeout(ACKNOWLEDGEMENT_TIMEOUT_S)
        return self.getreply()

    def leave(self) -> None:
        """Send QUIT and close. The answer is ignored, because it says nothing about the message."""
        if self.sock:
            with suppress(OSError):
                self.sock.settimeout(QUIT_TIMEOUT_S)
                self.quit()
        self.close()


class TlsConnection(Connection, smtplib.SMTP_SSL):
    """The same client over implicit TLS."""


@contextmanager
def connect(url: str, own_host: str | None) -> Iterator[Connection]:
    """Open a connection to the mail server at `url`, and sign in if the URL has a user."""
    parts = urlsplit(url)
    host = parts.hostname or ""
    port = parts.port or PORTS[parts.scheme]
    connection: Connection
    if parts.scheme == "smtps":
        tls = ssl.create_default_context()
        connection = TlsConnection(host, port, own_host, timeout=COMMAND_TIMEOUT_S, context=tls)
    else:
        connection = Connection(host, port, own_host, timeout=COMMAND_TIMEOUT_S)
    try:
        if parts.scheme == "smtp+starttls":
            connection.starttls(context=ssl.create_default_context())
        if parts.username:
            connection.login(unquote(parts.username), unquote(parts.password or ""))
        yield connection
    finally:
        connection.leave()


def is_temporary(failure: Exception) -> bool:
    """Return whether another attempt could succeed. RFC 5321 makes a 5xx answer final."""
    if isinstance(failure, smtplib.SMTPRecipientsRefused):
        return all(code < 500 for code, _ in failure.recipients.values())
    if isinstance(failure, smtplib.SMTPSenderRefused | smtplib.SMTPDataError):
        return failure.smtp_code < 500
    # A refused connection or password is no fault of the message, which waits until the setting is mended.
    return isinstance(failure, OSError)


def in_words(failure: Exception) -> str:
    """Return the mail server's answer, or else the cause of the failure. A project's members can read it."""
    if isinstance(failure, smtplib.SMTPRecipientsRefused):
        return "; ".join(_answer(code, words) for code, words in failure.recipients.values())
    if isinstance(failure, smtplib.SMTPResponseException):
        return _answer(failure.smtp_code, failure.smtp_error)
    if isinstance(failure, OSError) and failure.strerror:
        return failure.strerror
    return str(failure) or type(failure).__name__


def _answer(code: int, words: bytes | str) -> str:
    if isinstance(words, bytes):
        words = words.decode(errors="replace")
    return " ".join([str(code), *words.split()])
