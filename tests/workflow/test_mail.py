import email
import email.policy
import queue
import socket
from datetime import timedelta

import pytest
from aiosmtpd.controller import Controller

from fieldqa.records import mailer
from tests.serving import Server
from tests.site import good, text


class Inbox:
    def __init__(self):
        self.messages, self.refusing = queue.Queue(), False

    async def handle_DATA(self, server, session, envelope):
        if self.refusing:
            return "451 Try again later"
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
