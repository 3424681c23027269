import email
import email.policy
import queue
import socket
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller
from click.testing import CliRunner

from fieldqa.cli import main
from fieldqa.records.mail import mailer
from tests.serving import Server
from tests.site import good, new_id, text


class Inbox:
    def __init__(self):
        self.messages, self.refusing = queue.Queue(), False
        self.answers = {}

    async def handle_RCPT(self, server, session, envelope, address, options):
        envelope.rcpt_tos.append(address)
        return self.answers.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        if self.refusing:
            return self.answers.get("DATA", "451 Try again later")
        self.messages.put(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"

    def all(self):
        return [self.messages.get() for _ in range(self.messages.qsize())]


@pytest.fixture
def inbox():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    received = Inbox()
    controller = Controller(received, hostname="127.0.0.1", port=port, server_hostname="localhost", ready_timeout=30)
    controller.start()
    received.url = f"smtp://127.0.0.1:{port}"
    yield received
    controller.stop()


@pytest.fixture
def post(site, inbox):
    site.store.sends_mail = True
    return mailer.Mailer(site.store, inbox.url, "fieldqa@example.com", "https://deck.example.com")


def test_engineers_hear_of_requests_and_findings_and_whoever_asked_hears_the_decision(site, inbox, post):
    zone = site.zone(name='Café <"1"> & co')
    request = site.request(
        zone, {"sidelap_spacing_in": 18}, email="crew@example.com", reason="Línea\nBcc: someone@example.com"
    )
    site.inspect(zone, good(4, 3))
    site.decide(request, approve=False, comment="Too wide")
    site.accept(site.findings(zone)[0])
    assert inbox.all() == []  # No request sends mail itself.
    post.send_due()
    asked, found, decided, accepted = inbox.all()
    assert [message["To"].partition("@")[0] for message in (asked, found, decided, accepted)] == [
        "engineer",
        "engineer",
        "crew",
        "inspector",
    ]
    assert (asked["Subject"], asked["Bcc"]) == ('Test warehouse, Café <"1"> & co: substitution requested', None)
    assert all(
        words in asked.get_content()
        for words in ("FAILS", "Línea", f"https://deck.example.com/substitutions/{request['id']}")
    )
    assert "Too wide" in decided.get_content()
    assert "E-mail to engineer@example.com" in text(
        site.browser("viewer").get(f"/findings/{site.findings(zone)[0]['id']}")
    )


def test_a_failure_is_retried_and_then_sent_once(site, inbox, post, monkeypatch):
    monkeypatch.setattr(mailer, "FIRST_WAIT", timedelta(0))
    inbox.refusing = True
    site.request(site.zone(), {"gauge": 18})
    post.send_due()
    assert "451" in site.store.value("SELECT error FROM mail")
    inbox.refusing = False
    post.send_due()
    post.send_due()
    assert len(inbox.all()) == 1


def test_nothing_is_queued_without_smtp(site):
    site.request(site.zone(), {"gauge": 18})
    assert site.count("mail") == 0


def test_the_server_sends_what_is_queued(site, inbox, post):
    site.request(site.zone(), {"gauge": 18})
    with Server(site.store.folder, "--smtp-url", inbox.url, "--mail-from", "fieldqa@example.com"):
        assert inbox.messages.get(timeout=60)["From"] == "fieldqa@example.com"


def reject(site, *addresses):
    """Leaves one message in the queue for each."""
    zone = site.zone()
    for address in addresses:
        site.decide(site.request(zone, {"gauge": 18}, email=address), approve=False, comment="No")
    site.store.connection.execute("DELETE FROM mail WHERE recipient = 'engineer@example.com'")


def waiting(site):
    return [row["recipient"] for row in site.store.all("SELECT recipient FROM mail WHERE due_at IS NOT NULL")]


@pytest.mark.parametrize(
    "address",
    [
        "=?utf-8?q??=@example.com",
        "=?utf-8?q?a=0abcc=3a?=@example.com",
        ".@example.com",
        "a..b@a..b",
        "a" * 240 + "@b.c",
    ],
    ids=["empty word", "encoded line", "dot", "dots", "long"],
)
def test_no_address_holds_up_later_mail(site, inbox, post, address):
    reject(site, address, "crew@example.com")
    post.send_due()
    assert inbox.all()[-1]["To"] == "crew@example.com"
    assert waiting(site) == []


def test_a_stored_message_that_cannot_be_written_is_given_up(site, inbox, post):
    reject(site, "first@example.com", "crew@example.com")
    site.store.connection.execute("UPDATE mail SET recipient = 'a' || char(10) || 'b' WHERE recipient LIKE 'first%'")
    post.send_due()
    assert ([message["To"] for message in inbox.all()], waiting(site)) == (["crew@example.com"], [])


def test_people_s_words_in_a_subject_are_not_decoded(site, inbox, post):
    site.request(site.zone(name="=?utf-8?q?a=0Ab?="), {"gauge": 18})
    post.send_due()
    assert "utf-8?q?a=0Ab" in inbox.all()[0]["Subject"]


@pytest.mark.parametrize("step", ["crew@example.com", "DATA"])
@pytest.mark.parametrize(("answer", "retried"), [("550 No such mailbox", False), ("450 Mailbox busy", True)])
def test_a_5xx_answer_is_final(site, inbox, post, step, answer, retried):
    inbox.answers[step], inbox.refusing = answer, True
    reject(site, "crew@example.com")
    post.send_due()
    assert answer[:3] in site.store.value("SELECT error FROM mail")
    assert bool(waiting(site)) is retried


@pytest.mark.parametrize("password", ["s3c/ret", "123/s3c", "s3c?ret", "s3c#ret", "123#s3c", "s3c[ret", "[s3c]"])
def test_a_password_that_needs_encoding_is_refused_at_start_and_not_shown(tmp_path, password):
    options = ["--smtp-url", f"smtps://user:{password}@127.0.0.1", "--data", str(tmp_path / "data")]
    ran = CliRunner().invoke(main, ["serve", *options])
    assert (ran.exit_code, "/ as %2F" in ran.output, "s3c" in ran.output) == (2, True, False)


def test_an_encoded_password_is_taken():
    assert mailer.url_fault("smtps://user%40example.com:s3c%2Fret@127.0.0.1:465") is None


@pytest.mark.parametrize("most", [mailer.MOST_ATTACHED, 100])
def test_an_issued_report_goes_to_the_list(site, inbox, post, monkeypatch, most):
    monkeypatch.setattr(mailer, "MOST_ATTACHED", most)
    site.engineer("PATCH", f"/projects/{site.project}", {"distribution": ["one@example.com", "two@example.com"]})
    report = site.inspector("PUT", f"/projects/{site.project}/issued/{new_id()}", {"kind": "daily"})
    pdf = site.viewer("GET", f"/issued/{report['id']}/file.pdf")
    post.send_due()
    sent = inbox.all()
    assert sorted(message["To"] for message in sent) == ["one@example.com", "two@example.com"]
    assert [part.get_content() for part in sent[0].iter_attachments()] == ([pdf] if most > len(pdf) else [])
    assert report["sha256"] in sent[0].get_body().get_content()
