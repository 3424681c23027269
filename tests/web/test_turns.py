import threading
from concurrent.futures import ThreadPoolExecutor

from fieldqa.web import turns
from tests.site import good


def test_short_requests_never_overlap(monkeypatch):
    monkeypatch.setattr(turns, "TURN_S", 600)
    queue, alone = turns.Turns(), threading.Lock()

    def request(_):
        with queue.take():
            was_alone = alone.acquire(blocking=False)
            threading.Event().wait(0.002)
            alone.release()
            return was_alone

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(request, range(40))) == [True] * 40


def test_long_requests_go_on_side_by_side():
    queue, together = turns.Turns(), threading.Barrier(4, timeout=60)

    def request(_):
        with queue.take():
            return together.wait()

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(request, range(4))) == [0, 1, 2, 3]


def test_a_request_is_served_while_another_waits_for_the_disk(site, monkeypatch):
    zone, store = site.zone(), site.app.extensions["store"]
    monkeypatch.setattr(turns, "TURN_S", 60)
    statuses = []
    other = threading.Thread(target=lambda: statuses.append(site.app.test_client().get("/healthz").status_code))

    def at_the_commit(sql):
        if sql == "COMMIT" and not statuses:
            other.start()
            other.join(30)
            statuses.append("committed")

    store.connection.set_trace_callback(at_the_commit)
    site.inspect(zone, good(7))
    assert statuses == [200, "committed"]
