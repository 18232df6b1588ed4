import asyncio
import itertools
import threading

from app.web.board.sharing import Latest, Memo
from app.web.markup import preloaded
from app.web.write_gate import WriteGate


def test_a_hundred_requests_at_once_share_one_piece_of_work():
    made, memo = itertools.count(1), Memo()

    async def crowd():
        return await asyncio.gather(*(memo.get("picture", lambda: next(made)) for _ in range(100)))

    assert asyncio.run(crowd()) == [1] * 100


def test_the_latest_value_is_made_anew_only_when_it_is_not_good_enough():
    made, latest = itertools.count(1), Latest(period=0)

    async def crowd(at_least):
        asks = (latest.get(lambda value: value >= at_least, lambda: next(made)) for _ in range(100))
        return set(await asyncio.gather(*asks))

    async def rounds():
        return [await crowd(at_least) for at_least in (1, 1, 2)]

    assert asyncio.run(rounds()) == [{1}, {1}, {2}]


def test_those_whom_nothing_satisfies_get_the_newest_and_do_not_each_make_their_own():
    made, latest = itertools.count(1), Latest(period=0.05)

    async def crowd():
        asks = (latest.get(lambda _: False, lambda: next(made)) for _ in range(100))
        return await asyncio.gather(*asks)

    assert max(asyncio.run(crowd())) <= 2


def test_one_who_needs_the_next_value_does_not_hold_up_those_who_came_later():
    made, latest, has_begun = itertools.count(1), Latest(period=0), threading.Event()

    def make():
        has_begun.set()
        return next(made)

    async def crowd():
        first = asyncio.create_task(latest.get(bool, make))
        while not has_begun.is_set():
            await asyncio.sleep(0)
        choosy = latest.get(lambda value: value > 1, make)
        return await asyncio.gather(first, choosy, latest.get(bool, make))

    assert asyncio.run(crowd()) == [1, 2, 1]


def test_updates_wait_for_a_change_but_not_for_ever(monkeypatch):
    async def order_of_events():
        way, events = WriteGate(), []

        async def update():
            await way.give_way()
            events.append("update")

        with way.changing():
            waiting = asyncio.create_task(update())
            await asyncio.sleep(0.05)
            events.append("change")
        await waiting
        return events

    monkeypatch.setattr("app.web.write_gate.WAIT_SECONDS_A_CHANGE", 60)
    monkeypatch.setattr("app.web.write_gate.LONGEST_WAIT_SECONDS", 60)
    assert asyncio.run(order_of_events()) == ["change", "update"]
    monkeypatch.setattr("app.web.write_gate.LONGEST_WAIT_SECONDS", 0)
    assert asyncio.run(order_of_events()) == ["update", "change"]


def test_the_modules_to_preload_are_those_that_are_imported():
    links = preloaded("board/picture.js")
    assert "/static/js/core/line.js" in links and "/static/vendor/idiomorph/" in links
    assert "board/drag.js" not in links
    assert links.count("core/dom.js") == 1
