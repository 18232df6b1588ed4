"""Times, durations and words as people read them: the templates' filters."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Any

from jinja2 import pass_context
from jinja2.runtime import Context as TemplateContext
from markupsafe import Markup

from app.core.clock import minutes_between
from app.core.wording import counted, duration
from app.operations.places import beyond

# A weekday names one day only within this span of today.
WEEKDAY_SPAN = timedelta(days=3)


def clock_time(time: datetime, zone: tzinfo, now: datetime, *, seconds: bool = False) -> str:
    """`14:32`, with the day if that is not today, and the zone around a change of the clocks."""
    local, today = time.astimezone(zone), now.astimezone(zone)
    text = local.time().isoformat("seconds" if seconds else "minutes")
    if _happens_twice(local) or local.utcoffset() != today.utcoffset():
        text = f"{text} {local:%Z}"
    if local.date() == today.date():
        return text
    if abs(local.date() - today.date()) <= WEEKDAY_SPAN:
        return f"{local:%a} {text}"
    year = "" if local.year == today.year else f" {local.year}"
    return f"{local.day} {local:%b}{year} {text}"


def full_time(time: datetime, zone: tzinfo) -> str:
    local = time.astimezone(zone)
    return f"{local.day} {local:%b %Y %H:%M %Z}"


def words(name: str) -> str:
    """`on_scene` as `On scene`."""
    return name.replace("_", " ").capitalize()


def plain_number(number: float | None) -> str:
    return "" if number is None else f"{number:.10g}"


def _happens_twice(local: datetime) -> bool:
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def _zone(page: TemplateContext) -> tzinfo:
    operation = page.get("operation")
    return operation.zone if operation else UTC


@pass_context
def _clock(page: TemplateContext, time: datetime, seconds: bool = False) -> str:
    return clock_time(time, _zone(page), page["now"], seconds=seconds)


@pass_context
def _full_time(page: TemplateContext, time: datetime) -> str:
    return full_time(time, _zone(page))


@pass_context
def _local_input(page: TemplateContext, time: datetime | None) -> str:
    return f"{time.astimezone(page['operation'].zone):%Y-%m-%dT%H:%M}" if time else ""


@pass_context
def _age(page: TemplateContext, time: datetime) -> Markup:
    """The time since, which the page keeps counting."""
    text = duration(max(0, minutes_between(time, page["now"])))
    return Markup(f'<time data-since="{time.isoformat(timespec="seconds")}">{text}</time>')


@pass_context
def _countdown(page: TemplateContext, time: datetime) -> Markup:
    text = duration(max(0, minutes_between(page["now"], time)))
    return Markup(f'<time data-until="{time.isoformat(timespec="seconds")}">{text}</time>')


FILTERS: dict[str, Callable[..., Any]] = {
    "age": _age,
    "beyond": beyond,
    "clock": _clock,
    "countdown": _countdown,
    "counted": counted,
    "full_time": _full_time,
    "local_input": _local_input,
    "minutes": duration,
    "plain_number": plain_number,
    "words": words,
}
