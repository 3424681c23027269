"""A real server, and clients that send too much, too oddly or too slowly, or do not read."""

import os
import platform
import resource
import select
import socket
import sys
import time
from contextlib import ExitStack

import pytest

from fieldqa.web.guards.bodies import KB, MB
from fieldqa.web.waitress_overrides import connections, thread_pools
from tests.benchmarks.report import memory_mb
from tests.senders import shoot
from tests.serving import Server
from tests.site import Site, picture, sha
from tests.web.wire import answer, chunk, connect, exchange, head, rest, tuned

CHECK = "/api/v1/check"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The site of the tests that start a server of their own."""
    return Site(tmp_path_factory.mktemp("connections") / "data").staff()


@pytest.fixture(scope="module")
def served_site(tmp_path_factory):
    """The site of the shared server. A folder has only one server at a time."""
    return Site(tmp_path_factory.mktemp("served") / "data").staff()


@pytest.fixture(scope="module")
def server(served_site):
    with Server(served_site.store.folder) as running:
        yield running
    assert "Traceback" not in running.log.read_text()


@pytest.fixture
def clients():
    with ExitStack() as stack:
        yield lambda server, content=b"": stack.enter_context(connect(server, content))


def code(zone):
    return f"Zone {zone['card'][3:]}"


def photo_request(site, zone, content):
    path = f"/api/v1/test_fastenings/{shoot(site, zone, photos=[sha(content)])['id']}/photos/{sha(content)}"
    return head("PUT", path, Authorization=code(zone), Content_Length=len(content)) + content


def test_413_reaches_a_client_that_is_still_sending(server):
    body = b"a=bc&" * (6 * MB)
    form = head("POST", "/sign-in", Content_Length=len(body), Content_Type="application/x-www-form-urlencoded")
    status, page = exchange(server, form + body)
    assert (status, b"at most 64 kB" in page) == (413, True)


@pytest.mark.parametrize("more", [{}, {"Expect": "100-continue"}])
@pytest.mark.parametrize(("length", "status"), [(2 * MB + 1, b"413"), (64 * KB + 1, b"401")])
def test_a_refusal_comes_before_the_body(server, clients, more, length, status):
    client = clients(server, head("POST", CHECK, Content_Length=length, **more))
    assert client.recv(12, socket.MSG_WAITALL) == b"HTTP/1.1 " + status


def test_what_follows_a_refusal_is_not_taken_for_a_request(served_site, server, clients):
    client = clients(server, head("POST", CHECK, Content_Length=3 * MB))
    assert answer(client)[0] == 413
    client.sendall(head("GET", "/healthz"))
    client.shutdown(socket.SHUT_WR)
    assert rest(client) == b""


@pytest.mark.parametrize(("length", "status"), [(2 * MB, 422), (2 * MB + 1, 413)])
def test_a_body_in_chunks_has_the_same_limit(served_site, server, length, status):
    body = b"{}".ljust(length)
    pieces = b"".join(chunk(body[start : start + 1000]) for start in range(0, length, 1000))
    request = head("POST", CHECK, Authorization=code(served_site.zone()), Transfer_Encoding="chunked")
    assert exchange(server, request + pieces + chunk(b""))[0] == status


@pytest.mark.parametrize(
    "framing",
    [b"0" * 100 * KB, b"0\r\nTrailer: " + b"x" * 100 * KB, chunk(b"x") * 100_000],
    ids=["endless size", "endless trailer", "a byte a chunk"],
)
def test_chunks_may_not_be_mostly_framing(served_site, server, framing):
    request = head("POST", f"{served_site.zone()['card']}/test", Transfer_Encoding="chunked")
    assert exchange(server, request + chunk(bytes(4 * MB)) + framing)[0] == 413


def test_headers_have_a_limit(server):
    assert exchange(server, head("GET", "/healthz", Padding="x" * 31 * KB))[0] == 200
    assert exchange(server, head("GET", "/healthz", Padding="x" * 32 * KB)[: 32 * KB])[0] == 431


@pytest.mark.sweep
def test_one_code_may_have_a_gigabyte_on_its_way(served_site, server, clients):
    def announce(zone, length):
        client = clients(server, head("POST", f"{zone['card']}/test", Content_Length=length, Expect="100-continue"))
        return client, client.recv(12, socket.MSG_WAITALL)[9:]

    zone = served_site.zone()
    (first, one), (_, two) = announce(zone, 512 * MB), announce(zone, 512 * MB)
    assert (one, two, announce(zone, MB)[1], announce(served_site.zone(), MB)[1]) == (b"100", b"100", b"429", b"100")
    first.shutdown(socket.SHUT_WR)
    rest(first)
    assert announce(zone, MB)[1] == b"100"


def test_a_body_in_chunks_reserves_only_what_has_come(served_site, server, clients):
    zone = served_site.zone()
    begun = head("POST", f"{zone['card']}/test", Transfer_Encoding="chunked") + chunk(bytes(100 * KB))
    forms = [clients(server, begun) for _ in range(3)]
    assert server.send("GET", "/healthz")[0] == 200
    for client in forms:
        client.sendall(chunk(b""))
    # They are read to the end, and lack only a CSRF token.
    assert [answer(client)[0] for client in forms] == [400] * 3


def test_bodies_in_chunks_count_toward_the_gigabyte_as_they_come(site, clients):
    begun = head("POST", f"{site.zone()['card']}/test", Transfer_Encoding="chunked")
    with tuned(site, "body_limits.MOST_SPOOLED = 20 * 1024 * 1024") as server:
        assert exchange(server, begun + chunk(bytes(12 * MB)) + chunk(b""))[0] == 400
        assert exchange(server, begun + chunk(bytes(24 * MB)) + chunk(b""))[0] == 429


def test_of_requests_sent_at_once_only_the_first_is_answered(server, clients):
    received = rest(clients(server, head("GET", "/healthz") * 20))
    assert (received.count(b"HTTP/1.1 200"), b"Connection: close" in received) == (1, True)
    patient = clients(server)
    for _ in range(3):
        patient.sendall(head("GET", "/healthz"))
        assert answer(patient)[0] == 200


@pytest.mark.sweep
def test_the_connection_that_has_waited_longest_makes_way(site, clients):
    with Server(site.store.folder) as server:
        oldest, second, *_ = (clients(server, b"GET /healthz") for _ in range(connections.MOST_OPEN))
        assert server.send("GET", "/healthz")[0] == 200
        assert rest(oldest) == b""
        second.sendall(b" HTTP/1.1\r\n\r\n")
        assert answer(second)[0] == 200


@pytest.mark.sweep
def test_a_queue_of_slow_work_cannot_take_every_connection(site, clients):
    zone = site.zone()
    request = photo_request(site, zone, picture())
    with tuned(site, "thread_pools.THREADS['uploads'] = 0", "serving.SHUTDOWN_S = 0") as server:
        queued = [clients(server, request) for _ in range(thread_pools.MOST_WAITING + 1)]
        (refused,) = select.select(queued, [], [], 30)[0]
        assert answer(refused)[0] == 429
        assert server.send("GET", zone["card"])[0] == 200


@pytest.mark.skipif(sys.platform != "linux", reason="Needs Linux")
@pytest.mark.parametrize("room", [0, MB], ids=["from the start", "halfway"])
def test_a_photo_that_cannot_be_spooled_gets_507_and_can_be_sent_again(site, room):
    request = photo_request(site, site.zone(), picture() + os.urandom(3 * MB))
    with Server(site.store.folder) as server:
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (room, -1))
        status, content = exchange(server, request)
        assert (status, b"disk is full" in content) == (507, True)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (-1, -1))
        assert exchange(server, request)[0] == 201


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="Needs glibc")
@pytest.mark.sweep
def test_memory_goes_back_to_the_system_after_costly_requests(site):
    unknown = {f"{number:x}": 0 for number in range(99_000)}
    with Server(site.store.folder) as server:
        before = memory_mb(server.process.pid, "VmRSS")
        for _ in range(8):
            assert server.send("POST", CHECK, unknown, site.secrets["viewer"])[0] == 422
        deadline = time.monotonic() + 30
        while memory_mb(server.process.pid, "VmRSS") > before + 60:
            assert time.monotonic() < deadline
            time.sleep(0.05)


def add_large_photo(site, server):
    """Return the address of a photo that is more than the server and the kernel buffer together."""
    request = photo_request(site, site.zone(), picture() + os.urandom(16 * MB))
    assert exchange(server, request)[0] == 201
    return request[:1000].split()[1].decode()


@pytest.fixture(scope="module")
def large_photo(served_site, server):
    return add_large_photo(served_site, server)


@pytest.mark.parametrize("what", ["close-out", "range of a photo"])
@pytest.mark.sweep
def test_others_are_served_beside_eight_unread_downloads(served_site, server, clients, large_photo, what):
    token = f"Bearer {served_site.secrets['viewer']}"
    request = head("GET", large_photo, Authorization=token, Range="bytes=1-")
    if what == "close-out":
        request = head("GET", f"/api/v1/projects/{served_site.project}/closeout.zip", Authorization=token)
    for client in [clients(server, request) for _ in range(8)]:
        assert client.recv(11, socket.MSG_WAITALL) == b"HTTP/1.1 20"
    assert exchange(server, head("GET", "/healthz"))[0] == 200
    assert exchange(server, head("GET", served_site.zone()["card"]))[0] == 200
    assert (
        exchange(server, head("GET", f"/api/v1/projects/{served_site.project}/schedule.csv", Authorization=token))[0]
        == 200
    )


@pytest.mark.sweep
def test_a_reader_that_stalls_gives_up_its_thread(site, clients):
    project, token = f"/api/v1/projects/{site.project}", f"Bearer {site.secrets['viewer']}"
    with tuned(site, "connections.STALLED_S = 0.5", "thread_pools.THREADS['downloads'] = 1") as server:
        add_large_photo(site, server)
        stalled = clients(server, head("GET", f"{project}/closeout.zip", Authorization=token))
        assert stalled.recv(12, socket.MSG_WAITALL) == b"HTTP/1.1 200"
        assert exchange(server, head("GET", f"{project}/schedule.csv", Authorization=token))[0] == 200


SLOW_AND_WATCHED = """
import time
service, send = connections.Channel.service, connections.Channel.send

def slow(channel):
    time.sleep(connections.STALLED_S * 1.2)
    service(channel)

def watched(channel, *arguments, **options):
    channel.drop_if_stalled()
    return send(channel, *arguments, **options)

connections.Channel.service, connections.Channel.send = slow, watched
"""


@pytest.mark.sweep
def test_the_time_that_the_server_takes_is_not_held_against_the_reader(site):
    """The server looks for stalled readers at the worst moment: an answer is ready, and none of it is sent yet."""
    with tuned(site, "connections.STALLED_S = 1", SLOW_AND_WATCHED) as server:
        assert exchange(server, head("GET", "/healthz"))[0] == 200


NOT_POLLED_WHILE_SENDING = """
send = connections.Channel.send

def watched(channel, *arguments, **options):
    assert not channel.writable()
    return send(channel, *arguments, **options)

connections.Channel.send = watched
"""


@pytest.mark.sweep
def test_the_main_loop_leaves_a_socket_alone_while_a_thread_sends_on_it(site):
    with tuned(site, NOT_POLLED_WHILE_SENDING) as server:
        assert exchange(server, head("GET", "/healthz"))[0] == 200
    assert "Traceback" not in server.log.read_text()


@pytest.mark.sweep
def test_a_connection_that_waited_for_its_answer_is_not_the_first_to_make_way(site, clients):
    request = photo_request(site, site.zone(), picture())
    with tuned(site, "connections.MOST_OPEN = 2") as server:
        with site.store.writing():
            kept_waiting, other = clients(server, request), clients(server)
            for _ in range(3):
                other.sendall(head("GET", "/healthz"))
                assert answer(other)[0] == 200
        assert answer(kept_waiting)[0] == 201
        assert server.send("GET", "/healthz")[0] == 200
        kept_waiting.sendall(head("GET", "/healthz"))
        assert (answer(kept_waiting)[0], rest(other)) == (200, b"")
