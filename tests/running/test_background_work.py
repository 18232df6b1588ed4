import threading

from app.core.background import Chore
from app.core.errors import Unavailable


def test_a_chore_outlives_its_failures(caplog):
    failures, done = [ZeroDivisionError(), Unavailable("The database is down.")], threading.Event()

    def work():
        if failures:
            raise failures.pop()
        done.set()

    with Chore("sweeping", work, period=0.01).running():
        assert done.wait(60)
    assert [record.exc_info[0] for record in caplog.records] == [ZeroDivisionError]


def test_a_chore_is_done_when_woken_and_stops_without_waiting_for_its_period():
    rounds = threading.Semaphore(0)
    chore = Chore("sweeping", rounds.release, period=3600)
    with chore.running():
        assert rounds.acquire(timeout=60)
        chore.wake()
        assert rounds.acquire(timeout=60)
