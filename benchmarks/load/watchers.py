"""What waits for changes: live pages, a client of the plan, and a real browser."""

import asyncio
import json
import re
import time
import zlib
from bisect import bisect_left
from typing import Any

from playwright.sync_api import sync_playwright

from app.web.identity import SESSION_COOKIE
from benchmarks.load.city import OPERATION, SLUG
from benchmarks.load.connection import Connection, unpacked
from tests.support.browser import find_chromium

BOARD_PAUSE_SECONDS = 0.2
VISITS = 5
ENTRY_ID = re.compile(rb"^id: (\d+)", re.MULTILINE)
NEW_INCIDENT = re.compile(
    rb'"id":(\d+),[^\n]*?"kind":"incident","record_id":(\d+),"action":"created"'
)
PLANNED = re.compile(rb'"incident_id":(\d+)')
PAINTED_AND_RUN = """() => new Promise((done) => new PerformanceObserver((paints) => {
  const [paint] = paints.getEntriesByName("first-contentful-paint");
  const [page] = performance.getEntriesByType("navigation");
  if (paint) done(Math.max(paint.startTime, page.domContentLoadedEventEnd) / 1000);
}).observe({ type: "paint", buffered: true }))"""


class LivePage:
    """Makes the requests that the board's script makes, and notes how far its picture has got."""

    def __init__(self, port: int, session: str) -> None:
        cookie = f"Cookie: {SESSION_COOKIE}={session}"
        self._stream, self._requests = Connection(port, cookie), Connection(port, cookie)
        self._heard, self._has_news = 0, asyncio.Event()
        self.shown: list[tuple[int, float]] = []

    async def open(self) -> None:
        await self._requests.send("GET", f"/operations/{SLUG}")

    async def listen(self) -> None:
        async for chunk in self._stream.follow(f"{OPERATION}/events"):
            if ids := ENTRY_ID.findall(chunk):
                self._heard = int(ids[-1])
                self._has_news.set()

    async def redraw(self) -> None:
        have, position = "", 0
        while await self._has_news.wait():
            self._has_news.clear()
            while position < self._heard:
                pause = asyncio.create_task(asyncio.sleep(BOARD_PAUSE_SECONDS))
                path = f"/operations/{SLUG}/board/picture?after={position + 1}&have={have}"
                head = _head_of(await self._requests.send("GET", path))
                have, position = ".".join(head["digests"].values()), head["position"]
                self.shown.append((position, time.monotonic()))
                await pause

    def showed(self, entry_id: int) -> float:
        index = bisect_left(self.shown, (entry_id, 0))
        return self.shown[index][1] if index < len(self.shown) else float("inf")


class PlanReader:
    """Fetches each new plan, and notes when each incident first had a stop in one."""

    def __init__(self, port: int, credential: str) -> None:
        self._stream, self._requests = Connection(port, credential), Connection(port, credential)
        self._has_plan = asyncio.Event()
        self.entry_of: dict[int, int] = {}
        self.planned_at: dict[int, float] = {}

    async def listen(self) -> None:
        async for chunk in self._stream.follow(f"{OPERATION}/events"):
            self.entry_of |= {
                int(record): int(entry) for entry, record in NEW_INCIDENT.findall(chunk)
            }
            if b'"kind":"plan"' in chunk:
                self._has_plan.set()

    async def read(self) -> None:
        while await self._has_plan.wait():
            self._has_plan.clear()
            plan = unpacked(await self._requests.send("GET", f"{OPERATION}/plan"))
            now = time.monotonic()
            for incident_id in PLANNED.findall(plan):
                self.planned_at.setdefault(int(incident_id), now)


def open_board(port: int, session: str, rest: float) -> list[float]:
    """For each of several first visits, the seconds until its lists show and its scripts ran."""
    site, times = f"http://127.0.0.1:{port}", []
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=flags)
        for _ in range(VISITS):
            page = browser.new_page(viewport={"width": 1920, "height": 1080})  # an empty profile
            page.context.add_cookies([{"name": SESSION_COOKIE, "value": session, "url": site}])
            time.sleep(rest)
            page.goto(f"{site}/operations/{SLUG}", wait_until="domcontentloaded")
            times.append(page.evaluate(PAINTED_AND_RUN))
            assert page.evaluate("document.querySelectorAll('[data-select^=incident]').length")
            page.context.close()
        browser.close()
    return times


def _head_of(packed: bytes) -> dict[str, Any]:
    """Only the start of an update is unpacked: real pages do the rest on their own machines."""
    start = zlib.decompressobj(wbits=31).decompress(packed, 4096)
    return json.loads(start.partition(b',"parts":')[0] + b"}")
