from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from app.core.wording import duration
from app.web.formatting import beyond, clock_time

BERLIN = ZoneInfo("Europe/Berlin")


def utc(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.mark.parametrize(
    ("time", "now", "shown"),
    [
        ("2026-07-01 12:32", "2026-07-01 12:00", "14:32"),
        # The day is the operation's, not that of UTC.
        ("2026-07-01 22:30", "2026-07-01 21:00", "Thu 00:30"),
        ("2026-07-01 22:30", "2026-07-02 06:00", "00:30"),
        ("2026-06-20 10:00", "2026-07-01 12:00", "20 Jun 12:00"),
        ("2025-06-20 10:00", "2026-07-01 12:00", "20 Jun 2025 12:00"),
        # In autumn, half past two comes twice.
        ("2026-10-25 00:30", "2026-10-25 00:00", "02:30 CEST"),
        ("2026-10-25 01:30", "2026-10-25 00:00", "02:30 CET"),
        ("2026-10-25 01:30", "2026-10-25 05:00", "02:30 CET"),
        # In spring, ten past three is twenty minutes after ten to two.
        ("2026-03-29 01:10", "2026-03-29 00:50", "03:10 CEST"),
        ("2026-03-29 00:50", "2026-03-29 01:10", "01:50 CET"),
    ],
)
def test_a_clock_time_names_one_moment(time, now, shown):
    assert clock_time(utc(time), BERLIN, utc(now)) == shown


@pytest.mark.parametrize(
    ("minutes", "shown"),
    [(0.4, "0 min"), (59.6, "1 h 00"), (125, "2 h 05"), (3120, "2 d 4 h"), (-7, "−7 min")],
)
def test_durations(minutes, shown):
    assert duration(minutes) == shown


@pytest.mark.parametrize(
    ("title", "rest"),
    [
        ("Fire, Mill Street 4", "Old Town"),
        ("Fire, Mill Street 41", "Mill Street 4, Old Town"),
        ("Fire, Mill Street 4, Old Town", ""),
    ],
)
def test_an_address_leaves_out_what_the_title_says(title, rest):
    assert beyond("Mill Street 4, Old Town", title) == rest
