"""Counts, durations and lists, written the same way wherever people read them."""

from collections.abc import Sequence


def counted(count: int, noun: str, plural: str = "") -> str:
    """`1 bed`, `1,200 beds`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def duration(minutes: float) -> str:
    """`7 min`, `1 h 05`, `3 d 4 h`. static/js/core/clock.js writes them the same way."""
    whole = int(abs(minutes) + 0.5)
    hours, rest = divmod(whole, 60)
    sign = "−" if minutes < 0 and whole else ""
    if hours >= 48:
        return f"{sign}{hours // 24} d {hours % 24} h"
    return f"{sign}{hours} h {rest:02}" if hours else f"{sign}{rest} min"


def listed(items: Sequence[str]) -> str:
    """`A, B and C`."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))
