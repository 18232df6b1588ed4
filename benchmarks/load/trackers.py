"""Every unit drives, and reports its position to /track."""

import asyncio
import math
import random
import time
from collections import Counter

from app.core.database import Database
from app.geo.point import Point
from app.operations.service import enter
from app.tracking.keys import issue_key
from app.units.models import Unit
from benchmarks.load.city import SLUG
from benchmarks.load.connection import Connection

EVERY_SECONDS = 5
# A circle of this radius, at about 40 km/h.
RADIUS_DEGREES, RADIANS_A_SECOND = 0.02, 0.005


class Trackers:
    def __init__(self, database: Database, port: int, rng: random.Random) -> None:
        self._port, self._rng = port, rng
        with database.write() as outer:
            ctx = enter(outer, SLUG)
            self._starts = {issue_key(ctx, unit): unit.place for unit in ctx.all(Unit)}
        self.seconds: list[float] = []
        self.verdicts = Counter[str]()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as group:
            for key, start in self._starts.items():
                group.create_task(self._drive(key, start, self._rng.uniform(0, EVERY_SECONDS)))

    async def _drive(self, key: str, start: Point, delay: float) -> None:
        connection, began = Connection(self._port, "User-Agent: tracker"), time.monotonic()
        while True:
            await asyncio.sleep((began + delay - time.monotonic()) % EVERY_SECONDS)
            sent = time.monotonic()
            angle = (sent - began) * RADIANS_A_SECOND
            lat = start.lat + RADIUS_DEGREES * math.sin(angle)
            lon = start.lon + RADIUS_DEGREES * (1 - math.cos(angle))
            query = f"id={key}&lat={lat:.6f}&lon={lon:.6f}&timestamp={time.time():.0f}&accuracy=5"
            await connection.send("GET", f"/track?{query}")
            self.seconds.append(time.monotonic() - sent)
            self.verdicts[connection.headers[b"turnout-verdict"].decode()] += 1
