"""Time zones. The `tzdata` package is the one source of offsets, for pages and files alike.

The system's data and a browser's may each be older, and then differ from it by an hour.
"""

import json
import zoneinfo
from bisect import bisect_left
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache
from pathlib import Path
from zoneinfo import ZoneInfo

zoneinfo.reset_tzpath([])
ZoneInfo.clear_cache()

# A link to the system's own zone, which 0.1.0 offered and may have stored.
LOCALTIME = "localtime"
FIRST_YEAR = 2000
WEEK = 7 * 24 * 3600


@cache
def zone_names() -> set[str]:
    return zoneinfo.available_timezones() - {LOCALTIME, "Factory"}


@cache
def zone_named(name: str) -> ZoneInfo:
    if name == LOCALTIME:
        linked = Path("/etc/localtime").resolve().as_posix().partition("/zoneinfo/")[2]
        return ZoneInfo(linked if linked in zone_names() else "UTC")
    return ZoneInfo(name)


@lru_cache(maxsize=64)
def offsets_as_json(name: str, year: int) -> str:
    """For static/js/core/clock.js: `[from, minutes east, name]` of each rule, to two years on."""
    zone, start = zone_named(name), _new_year(FIRST_YEAR)
    rules = [(start, *_rule_at(zone, start))]
    for week in range(start, _new_year(year + 3), WEEK):
        if _rule_at(zone, week + WEEK) != rules[-1][1:]:
            change = _next_change(zone, week)
            rules.append((change, *_rule_at(zone, change)))
    return json.dumps(rules, separators=(",", ":"))


def _new_year(year: int) -> int:
    return int(datetime(year, 1, 1, tzinfo=UTC).timestamp())


def _rule_at(zone: ZoneInfo, seconds: int) -> tuple[int, str]:
    local = datetime.fromtimestamp(seconds, zone)
    return (local.utcoffset() or timedelta()) // timedelta(minutes=1), local.tzname() or ""


def _next_change(zone: ZoneInfo, start: int) -> int:
    rule = _rule_at(zone, start)
    return start + bisect_left(range(WEEK), True, key=lambda at: _rule_at(zone, start + at) != rule)
