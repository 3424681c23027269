"""A message arrives once, and an issued report shows what became of it."""

import email
import email.policy
import queue
import socketserver
import sqlite3
import threading
from datetime import timedelta

import pytest

from fieldqa.records.mail import deliveries, mailer, notices, smtp
from tests.serving import Server
from tests.site import new_id, text

SENDER = "fieldqa@example.com"


class Conversation(socketserver.StreamRequestHandler):
    """A mail server that keeps a message as soon as it has the last line, whether or not its answer is heard."""

    def answer(self, step, usual):
        """Give the answer that the test has set for this step. None hangs up, and an event holds the answer back."""
        answer = self.server.answers.get(step, usual)
        if isinstance(answer, threading.Event):
            self.server.held.set()
            answer.wait(60)
            answer = usual
        if answer is None:
            raise ConnectionAbortedError
        self.wfile.write(f"{answer}\r\n".encode())

    def take_message(self):
        lines = []
        for line in self.rfile:
            if line == b".\r\n":
                self.server.messages.put(email.message_from_bytes(b"".join(lines), policy=email.policy.default))
                self.answer("end", "250 Queued")
                return
            lines.append(line.removeprefix(b"."))

    def handle(self):
        self.answer("greeting", "220 Ready")
        for line in self.rfile:
            command = line[:4].decode().upper()
            if command == "DATA":
                self.answer("DATA", "354 Go on")
                self.take_message()
            elif command == "RCPT":
                self.answer(line.decode().partition("<")[2].partition(">")[0], "250 OK")
            elif command == "QUIT":
                self.answer("QUIT", "221 Bye")
            else:
                self.answer(command, "250 OK")


class MailServer(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Conversation)
        self.url = f"smtp://127.0.0.1:{self.server_address[1]}"
        self.answers = {}
        self.messages = queue.Queue()
        self.held = threading.Event()

    def handle_error(self, request, client_address):
        """Both sides hang up on purpose in these tests."""

    def hold(self, step):
        self.answers[step] = threading.Event()
        return self.answers[step]


@pytest.fixture
def remote():
    with MailServer() as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def post(site, remote, monkeypatch):
    monkeypatch.setattr(mailer, "FIRST_WAIT", timedelta(0))
    site.store.sends_mail = True
    return mailer.Mailer(site.store, remote.url, SENDER, "https://deck.example.com")


def issue(site, *addresses):
    site.engineer("PATCH", f"/projects/{site.project}", {"distribution": list(addresses or ["one@example.com"])})
    return site.inspector("PUT", f"/projects/{site.project}/issued/{new_id()}", {"kind": "daily"})


def states(site, report):
    mail = site.viewer("GET", f"/issued/{report['id']}")["mail"]
    return [(each["state"], each["detail"]) for each in mail]


def reports_page(site):
    return text(site.browser("viewer").get(f"/projects/{site.project}/reports"))


def serving(site, remote):
    return Server(site.store.folder, "--smtp-url", remote.url, "--mail-from", SENDER)


@pytest.mark.sweep
def test_a_mail_server_that_takes_21_seconds_to_acknowledge_gets_one_copy(site, remote, post):
    report = issue(site)
    threading.Timer(21, remote.hold("end").set).start()
    post.send_due()
    post.send_due()
    assert (remote.messages.qsize(), states(site, report)) == (1, [("sent", None)])


def test_the_timeouts_are_at_least_those_of_rfc_5321(site, remote, post, monkeypatch):
    """Section 4.5.3.2 asks for up to 5 minutes for each command, and 10 for the acknowledgement."""
    timeouts = []
    getreply = smtp.Connection.getreply

    def noting(connection):
        timeouts.append(connection.sock.gettimeout())
        return getreply(connection)

    monkeypatch.setattr(smtp.Connection, "getreply", noting)
    issue(site)
    post.send_due()
    *commands, acknowledgement, _quit = timeouts
    assert min(commands) >= 300
    assert acknowledgement >= 600


@pytest.mark.parametrize("answer", ["421 Closing", None])
def test_the_answer_to_quit_changes_nothing(site, remote, post, answer):
    remote.answers |= {"QUIT": answer, "gone@example.com": "550 No such mailbox"}
    report = issue(site, "one@example.com", "gone@example.com")
    post.send_due()
    post.send_due()
    assert remote.messages.qsize() == 1
    assert states(site, report) == [("sent", None), ("refused", "550 No such mailbox")]


@pytest.mark.parametrize("answer", ["451 Try again", None])
def test_a_second_attempt_has_the_same_message_id(site, remote, post, answer):
    report = issue(site, "one@example.com", "two@example.com")
    remote.answers["end"] = answer
    post.send_due()
    assert [state for state, _ in states(site, report)] == ["waiting", "waiting"]
    remote.answers.clear()
    post.send_due()
    ids = [message["Message-ID"] for message in remote.messages.queue]
    assert (len(ids), len(set(ids)), set(ids[:2])) == (4, 2, set(ids[2:]))


def test_lines_that_begin_with_a_period_arrive_whole(site, remote, post):
    site.request(site.zone(), {"gauge": 18}, reason="First\n.\n.5 in\nLast")
    post.send_due()
    assert "First\r\n.\r\n.5 in\r\nLast" in remote.messages.get_nowait().get_content()


def test_nothing_is_sent_while_that_cannot_be_stored(site, remote, post):
    report = issue(site)
    site.store.connection.execute("PRAGMA query_only = ON")
    with pytest.raises(sqlite3.OperationalError):
        post.send_due()
    site.store.connection.execute("PRAGMA query_only = OFF")
    assert states(site, report) == [("waiting", None)]
    post.send_due()
    assert remote.messages.qsize() == 1


@pytest.mark.parametrize(
    ("step", "detail"), [("DATA", None), ("end", deliveries.UNCONFIRMED), ("QUIT", None)], ids=["DATA", "end", "QUIT"]
)
def test_a_server_that_is_killed_while_sending_sends_one_copy(site, remote, post, step, detail):
    report = issue(site)
    go_on = remote.hold(step)
    with serving(site, remote) as server:
        assert remote.held.wait(60)
        server.kill()
    go_on.set()
    post.send_due()
    assert (remote.messages.qsize(), states(site, report)) == (1, [("sent", detail)])
    assert (deliveries.UNCONFIRMED in reports_page(site)) is bool(detail)
    assert bool(notices.sent_about(site.store, report["id"])) is not bool(detail)


def test_a_server_that_is_stopped_waits_for_the_acknowledgement(site, remote, post):
    report = issue(site)
    go_on = remote.hold("end")
    with serving(site, remote) as server:
        assert remote.held.wait(60)
        server.process.terminate()
        server.wait_for("Stopped")
        go_on.set()
        assert server.process.wait(30) == 0
    assert (remote.messages.qsize(), states(site, report)) == (1, [("sent", None)])


def test_each_address_has_its_state_beside_the_report(site, remote, post):
    remote.answers |= {"gone@example.com": "550 No <b>such</b> mailbox", "full@example.com": "452 Mailbox full"}
    report = issue(site, "one@example.com", "gone@example.com", "full@example.com")
    assert [each["state"] for each in report["mail"]] == ["waiting"] * 3
    post.send_due()
    (listed,) = site.viewer("GET", f"/projects/{site.project}/issued")["items"]
    assert [(each["address"], each["state"], bool(each["sent_at"])) for each in listed["mail"]] == [
        ("one@example.com", "sent", True),
        ("gone@example.com", "refused", False),
        ("full@example.com", "waiting", False),
    ]
    page = reports_page(site)
    assert "Mail sent one@example.com" in page
    assert "Mail refused gone@example.com 550 No <b>such</b> mailbox" in page
    assert "Mail waiting full@example.com 452 Mailbox full" in page


def test_mail_waits_while_the_mail_server_is_down_and_is_given_up_in_the_end(site, remote, post, monkeypatch):
    monkeypatch.setattr(mailer, "MOST_ATTEMPTS", 2)
    remote.answers["greeting"] = "421 Down for maintenance"
    report = issue(site)
    post.send_due()
    assert states(site, report) == [("waiting", "421 Down for maintenance")]
    post.send_due()
    assert states(site, report) == [("refused", "421 Down for maintenance")]


def test_a_report_that_was_issued_without_a_mail_server_says_so(site):
    assert issue(site)["mail"] == []
    assert "Not mailed" in reports_page(site)
