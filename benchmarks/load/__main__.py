"""Serve a large operation to many pages under a stream of writes, and time what users wait for."""

import argparse
import asyncio
import gc
import random
import subprocess
import sys
import time
from collections.abc import Awaitable, Callable
from itertools import cycle, takewhile
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
import uvloop

import solvers
from app.core.database import Database
from app.core.settings import Settings
from benchmarks.load.city import OPERATION, City, admit
from benchmarks.load.connection import Connection, Refused
from benchmarks.load.trackers import Trackers
from benchmarks.load.watchers import LivePage, PlanReader, open_board
from tests.support.service import ServerProcess

# Seconds for what has just started to settle, and for the last writes to reach everyone.
REST = 6

Write = Callable[[Connection], Awaitable[int | None]]


class Writes:
    """Sent on schedule, whether or not earlier ones have been answered."""

    def __init__(self, city: City, port: int, credential: str) -> None:
        self._city, self._connect = city, lambda: Connection(port, credential)
        self._idle: list[Connection] = []
        self.is_timed = self.goes_on = True
        self.seconds: list[float] = []
        self.reported_at: dict[int, float] = {}
        self.errors: list[str] = []

    async def run(self, rate: float) -> None:
        city, start = self._city, time.monotonic()
        mix = [city.report, city.move, city.close, city.advance, city.retriage, city.report]
        mix += [city.dispatch, city.advance, city.move, city.close, city.count_beds, city.advance]
        async with asyncio.TaskGroup() as group:
            for number, write in enumerate(takewhile(lambda _: self.goes_on, cycle(mix))):
                await asyncio.sleep(start + number / rate - time.monotonic())
                group.create_task(self._send(write, self.is_timed))

    async def _send(self, write: Write, is_timed: bool) -> None:
        api, sent = self._idle.pop() if self._idle else self._connect(), time.monotonic()
        try:
            incident_id = await write(api)
        except (Refused, OSError, EOFError) as error:
            self.errors.append(repr(error))
            return
        self._idle.append(api)
        if is_timed:
            self.seconds.append(time.monotonic() - sent)
        if is_timed and incident_id:
            self.reported_at[incident_id] = sent


async def until_planned(api: Connection) -> None:
    for _ in range(120):
        plan = await api.json("GET", f"{OPERATION}/plan")
        if plan["current"] and plan["method"] == "auto":
            return
        await asyncio.sleep(0.5)
    raise TimeoutError("No first plan")


async def rescue_gain(api: Connection) -> float:
    """A plan that keeps up by giving up its search would show here."""
    return (await api.json("GET", f"{OPERATION}/plan"))["rescue"]["gain"]


def cpu_seconds(pid: int) -> float:
    times = psutil.Process(pid).cpu_times()
    return times.user + times.system


async def watch_memory(pid: int, duration: float) -> list[int]:
    """Megabytes in the server and its workers, at the end of each quarter."""
    readings = []
    for _ in range(4):
        await asyncio.sleep(duration / 4)
        processes = [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]
        readings.append(round(sum(each.memory_info().rss for each in processes) / 1e6))
    return readings


async def measure(
    server: ServerProcess, city: City, database: Database, options: argparse.Namespace
) -> None:
    token, sessions = admit(database, round(100 * options.scale))
    bearer, duration = f"Authorization: Bearer {token}", options.seconds
    pages = [LivePage(server.port, session) for session in sessions]
    reader, writes = PlanReader(server.port, bearer), Writes(city, server.port, bearer)
    trackers = Trackers(database, server.port, random.Random(options.seed))
    api = Connection(server.port, bearer)
    await until_planned(api)

    for page in pages:
        await page.open()
    loops = [reader.listen, reader.read, *(loop for p in pages for loop in (p.listen, p.redraw))]
    watchers = [asyncio.create_task(loop()) for loop in loops]
    await asyncio.sleep(REST)
    gains = [await rescue_gain(api)]
    if options.trackers:
        watchers.append(asyncio.create_task(trackers.run()))
    writing = asyncio.create_task(writes.run(20 * options.scale))
    began = cpu_seconds(server.process.pid)
    memory = await watch_memory(server.process.pid, duration)
    busy = (cpu_seconds(server.process.pid) - began) / duration
    writes.is_timed = False
    gains.append(await rescue_gain(api))
    await asyncio.sleep(REST)
    # Only now, because a dispatcher's browser would not take its time from the server's cores.
    visits = await asyncio.to_thread(open_board, server.port, sessions[0], REST)
    writes.goes_on = False
    await writing
    errors = writes.errors + [repr(task.exception()) for task in watchers if task.done()]

    calls = writes.reported_at.items()
    on_pages = [max(p.showed(reader.entry_of[call]) for p in pages) - at for call, at in calls]
    in_plan = [reader.planned_at.get(call, float("inf")) - at for call, at in calls]
    print_spread(f"API, {len(writes.seconds)} writes", writes.seconds)
    print_spread(f"On all {len(pages)} pages", on_pages)
    print_spread("In the plan", in_plan)
    print_spread(f"Board, {len(visits)} visits", visits)
    if trackers.seconds:
        print_spread(f"{len(trackers.seconds)} fixes", trackers.seconds)
        print(f"{'Their verdicts':20} {dict(trackers.verdicts)}")
    print(f"{'Gain on by hand':20} {gains[0]:.1%} at rest, {gains[1]:.1%} after the writes")
    print(f"{'Web process':20} {busy:.0%} of a core")
    print(f"{'Memory by quarter':20} {memory} MB")
    print(f"{'Errors':20} {len(errors)}", *errors[:5], sep="\n  ")


def print_spread(name: str, seconds: list[float]) -> None:
    median, p95, worst = np.percentile(seconds, [50, 95, 100], method="higher") * 1000
    print(f"{name:20} median {median:.0f} ms, p95 {p95:.0f} ms, worst {worst:.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="of 1,000 incidents and 100 pages")
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--database-url", help="an empty PostgreSQL database; otherwise SQLite")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--trackers", action=argparse.BooleanOptionalAction, default=True)
    options = parser.parse_args()
    if not solvers.is_compiled():
        subprocess.run([sys.executable, "-c", "import solvers; solvers.warm_up()"], check=True)
    gc.disable()  # a sweep of this process would be counted as a wait for the server
    with TemporaryDirectory() as folder:
        settings = Settings(data_dir=Path(folder, "data"), database_url=options.database_url)
        database, city = Database.open(settings), City(random.Random(options.seed))
        city.found(database, options.scale)
        with ServerProcess(settings, TURNOUT_PREPARE_QUESTIONS="true") as server:
            uvloop.run(measure(server, city, database, options))


main()
