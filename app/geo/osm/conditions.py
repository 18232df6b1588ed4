"""OpenStreetMap's conditional restrictions, such as `no @ (Nov 01-Apr 30; Sa-Su 10:00-18:00)`."""

import re
from datetime import datetime

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
_DATE = rf"(?:(\d{{4}}) )?({'|'.join(_MONTHS)})(?: (\d\d?)\b(?!:))?"
_DATES = re.compile(rf"{_DATE}(?: ?- ?(?:{_DATE}|(\d\d?)\b(?!:)))?")
_DAYS = re.compile(r"\b({0})\b(?: ?- ?({0})\b)?".format("|".join(_WEEKDAYS)))
_HOURS = re.compile(r"(\d\d?):(\d\d) ?- ?(\d\d?):(\d\d)")
_RESTRICTION = re.compile(r"([\w ]+?) *@ *(\([^)]*\)?[^;]*|[^;]*)")
_WINTER = {True: "dec-mar", False: "jun-sep"}  # by whether the place is north of the equator


def closing_conditions(value: str, lat: float) -> list[str]:
    """The conditions under which a `:conditional` tag says `no`, as far as a calendar decides.

    Those that depend on the weather or the vehicle, such as `snow` or `weight>7.5`, are left out.
    """
    rules = [
        rule.strip()
        for access, condition in _RESTRICTION.findall(value.lower())
        if access.strip() == "no"
        for rule in re.sub(r"[()]", "", condition).replace("winter", _WINTER[lat > 0]).split(";")
    ]
    return [rule for rule in rules if _is_of_the_calendar(rule)]


def holds(condition: str, local: datetime) -> bool:
    """Whether the local time is within its dates, its weekdays and its hours."""
    dates = [_within_dates(found, local) for found in _DATES.findall(condition)]
    days = [
        _within(_WEEKDAYS.index(first), local.weekday(), _WEEKDAYS.index(last or first))
        for first, last in _DAYS.findall(condition)
    ]
    minute = local.hour * 60 + local.minute
    hours = [
        _within(int(h) * 60 + int(m), minute, int(last_h) * 60 + int(last_m) - 1)
        for h, m, last_h, last_m in _HOURS.findall(condition)
    ]
    return all(any(spans) for spans in (dates, days, hours) if spans)


def _is_of_the_calendar(rule: str) -> bool:
    rest = _DAYS.sub("", _DATES.sub("", _HOURS.sub("", rule)))
    return (rest != rule or rule == "24/7") and not re.sub(r"\band\b|\bph\b|24/7|[ ,:]", "", rest)


def _within_dates(span: tuple[str, ...], local: datetime) -> bool:
    year, month, day, last_year, last_month, last_day, only_day = span
    first = _ordinal(month, day or "1")
    last = _ordinal(last_month or month, last_day or only_day or (not last_month and day) or "31")
    today = local.month * 100 + local.day
    if not year and not last_year:
        return _within(first, today, last)
    start = int(year or 0), first
    end = int(last_year) if last_year else int(year) + (last < first), last
    return start <= (local.year, today) <= end


def _ordinal(month: str, day: str) -> int:
    return (_MONTHS.index(month) + 1) * 100 + int(day)


def _within(first: int, value: int, last: int) -> bool:
    """The span may run over the end of the year, the week or the day."""
    return first <= value <= last if first <= last else value >= first or value <= last
