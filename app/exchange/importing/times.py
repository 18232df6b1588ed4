"""Dates and times as logs and spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from app.exchange.importing.words import MONTHS, narrow, plain

CLOCK = re.compile(
    r"(?<![\d:+])(?P<hour>\d{1,2})(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r"|(?= ?[ap]\.? ?m\b))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?uhr| ?h)?"
    r" ?(?P<zone>(?:utc|gmt)? ?[+-]\d\d?(?::?\d\d)?|z|[a-z]{3,4})?$"
)
COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d)?(.*))?")
YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)")
YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)")
# Only abbreviations that mean one thing the world over.
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
ZONE_HOURS |= {"est": -5, "edt": -4, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
EXCEL_EPOCH = date(1899, 12, 30)
EXCEL_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-0[01]|1970-01-01|12/30/1899|30/12/1899)[t ]")
NOT_A_TIME = "is not a date and time, such as 2026-03-04 14:30"


def order_evidence(cells: Iterable[str]) -> dict[bool, str]:
    """A cell that can only be day first (True), and one that can only be month first (False)."""
    evidence: dict[bool, str] = {}
    for cell in cells:
        if found := YEAR_LAST.match(cell):
            first, second = int(found[1]), int(found[3])
            if min(first, second) <= 12 < max(first, second) <= 31:
                evidence.setdefault(first > 12, found[0])
    return evidence


def ambiguous_date(cells: Iterable[str]) -> str | None:
    """A date that means another day if read the other way round."""
    for cell in cells:
        found = YEAR_LAST.match(cell)
        if found and int(found[1]) != int(found[3]) and max(int(found[1]), int(found[3])) <= 12:
            return found[0]
    return None


def time_of_day(cell: str) -> str | None:
    """As a text that can follow a date. Also for 1407, and for what Excel makes of a bare time."""
    text = EXCEL_DAY_ZERO.sub("", narrow(cell).lower())
    if digits := re.fullmatch(
        r"([01]?\d|2[0-3])[.h]?([0-5]\d)(?:\.?([0-5]\d))?(?: uhr| ?h)?", text
    ):
        return f"{digits[1]}:{digits[2]}:{digits[3] or '00'}"
    if re.fullmatch(r"0[.,]\d{3,}", text):
        return str(timedelta(seconds=min(round(float(text.replace(",", ".")) * 86_400), 86_399)))
    return text if CLOCK.match(text) else None


def with_time_of_day(day: str, clock: str, zone: tzinfo = UTC) -> str:
    """Join a date column and a time column. Exports give a bare date a midnight, in any zone."""
    if not day or not clock:
        return day
    text = " ".join(narrow(day).lower().split())
    written = CLOCK.search(text)
    bare = text[: written.start()].removesuffix("t").strip(" ,") if written else text
    if (written and written["zone"]) or re.fullmatch(r"[\d.]+", text):
        with suppress(ValueError):
            is_unix = re.fullmatch(r"1\d{9}(\d{3})?", text)
            instant = parse_time(text, zone, None)
            local = instant.astimezone(zone)
            if is_unix and instant.time() == time():
                bare = instant.date().isoformat()
            elif not YEAR_LAST.match(text) and (local.time() == time() or not written):
                bare = local.date().isoformat()
    return f"{bare} {time_of_day(clock) or clock}"


def parse_time(text: str, zone: tzinfo, day_first: bool | None) -> datetime:
    """In UTC. `zone` is for times that state no offset."""
    text = " ".join(narrow(text).lower().split())
    if len(text) > 80:
        raise ValueError(NOT_A_TIME)
    if re.fullmatch(r"1\d{9}(\d{3})?", text):
        return datetime.fromtimestamp(int(text[:10]), UTC)
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):
        since = timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        return _placed(datetime.combine(EXCEL_EPOCH, time()) + since, zone)
    if compact := COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}".format(*compact.groups("00")) + (compact[7] or "")
    clock = CLOCK.search(text)
    day = _date(text[: clock.start() if clock else None].removesuffix("t").strip(" ,"), day_first)
    if not 1900 < day.year < 2200:
        raise ValueError("is not between the years 1900 and 2200")
    if clock is None:
        return _placed(datetime.combine(day, time()), zone)
    local = datetime.combine(day, time()) + _since_midnight(clock)
    return _placed(local, _offset(clock["zone"]) if clock["zone"] else zone)


def _date(text: str, day_first: bool | None) -> date:
    if found := YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, found.groups())
    elif found := YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), int(found[4])
        is_day_first = first > 12 if day_first is None else day_first
        day, month = (first, second) if is_day_first else (second, first)
    else:
        year, month, day = _spelled_date(text)
    try:
        return date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        raise ValueError(f"is not a date: there is no day {day} in month {month}") from None


def _spelled_date(text: str) -> tuple[int, int, int]:
    # The last, since the Spanish and French for Tuesday are abbreviated like March.
    months = [MONTHS[word] for word in re.findall(r"[a-z]+", plain(text)) if word in MONTHS]
    numbers = re.findall(r"\d+", text)
    if not months or len(numbers) != 2 or max(map(len, numbers)) > 4:
        raise ValueError(NOT_A_TIME)
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return int(year), months[-1], int(day)


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    if hour > (12 if clock["half"] else 24) or minute > 59 or second >= 61:
        raise ValueError("is not a time of day")
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    elif hour == 24 and (minute or second):
        # 24:00 ends a day, but 24:15 comes from a clock that counts from 1 to 24, and begins it.
        hour = 0
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _offset(text: str) -> tzinfo:
    if text in ZONE_HOURS:
        return timezone(timedelta(hours=ZONE_HOURS[text]))
    found = re.search(r"([+-])(\d\d?):?(\d\d)?$", text)
    if not found or int(found[2]) > 14:
        raise ValueError(f"has the unclear zone {text.upper()}: use an offset, such as +01:00")
    size = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
    return timezone(-size if found[1] == "-" else size)


def _placed(local: datetime, zone: tzinfo) -> datetime:
    earlier, later = (local.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if earlier != later:
        what = "occurs twice" if earlier < later else "does not occur"
        raise ValueError(f"{what} in {zone}, where the clocks change then: add its offset")
    return earlier
