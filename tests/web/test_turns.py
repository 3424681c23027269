import threading
from concurrent.futures import ThreadPoolExecutor

from fieldqa.web import turns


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
