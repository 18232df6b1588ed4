"""Count and log requests. Both name the route's pattern: a path or query may hold a secret."""

import logging
import time

from prometheus_client import Counter, Gauge, Histogram
from starlette.types import ASGIApp, Message, Receive, Scope, Send

logger = logging.getLogger(__name__)

REQUESTS = Counter("turnout_http_requests", "Requests answered", ["method", "route", "status"])
LATENCY = Histogram(
    "turnout_http_request_seconds",
    "Time until the answer starts",
    ["method", "route"],
    buckets=(0.005, 0.025, 0.05, 0.1, 0.25, 1, 5),
)
OPEN_STREAMS = Gauge("turnout_event_streams", "Open event streams")


class Monitoring:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        started = time.perf_counter()

        async def send_and_record(message: Message) -> None:
            if message["type"] == "http.response.start":
                _record(scope, message["status"], time.perf_counter() - started)
            await send(message)

        try:
            await self.app(scope, receive, send_and_record)
        except Exception:
            if scope["type"] == "http":
                _record(scope, 500, time.perf_counter() - started)
            raise


def _record(scope: Scope, status: int, seconds: float) -> None:
    route = scope.get("route")
    # Unknown paths and methods share one label, or a scanner could fill the memory with them.
    is_known = scope["method"] in getattr(route, "methods", ())
    method, pattern = (scope["method"], scope["route"].path) if is_known else ("other", "other")
    REQUESTS.labels(method, pattern, status).inc()
    LATENCY.labels(method, pattern).observe(seconds)
    actor = scope.get("state", {}).get("actor")
    fields = {
        "method": method,
        "route": pattern,
        "status": status,
        "ms": round(seconds * 1000, 1),
        "account_id": actor and actor.account_id,
    }
    level = logging.WARNING if status == 500 else logging.INFO
    logger.log(level, "request", extra={"fields": fields})
