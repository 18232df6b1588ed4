from dataclasses import replace
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest

from app.exchange.importing import cells

KEYS = {"fire": "fire", "medical": "medical", "swift water": "swift_water"}
BERLIN = cells.Dialect(datetime(2026, 12, 1, tzinfo=UTC), ZoneInfo("Europe/Berlin"), KEYS, {})


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("2026-03-04T14:30:00Z", "03-04 14:30"),
        ("2026-03-04 14:30", "03-04 13:30"),
        ("2026-07-04T14:30:05.25-07:00", "07-04 21:30"),
        ("03/24/2026 12:05:00 AM +0000", "03-24 00:05"),
        ("3/24/26 12:05 p.m. UTC", "03-24 12:05"),
        ("24.03.2026, 14:30 Uhr", "03-24 13:30"),
        ("24/07/2026 14h30", "07-24 12:30"),
        ("Tue, 24 Mar 2026 14:30:00 GMT", "03-24 14:30"),
        ("24 de março de 2026 14:30", "03-24 13:30"),
        ("March 24, 2026 2 PM", "03-24 13:00"),
        ("2026-03-24T24:22:00+0000", "03-24 00:22"),
        ("2026-03-24T24:00:00+0000", "03-25 00:00"),
        ("20260324T143000Z", "03-24 14:30"),
        ("46105.5", "03-24 11:00"),
        ("1774362600000", "03-24 14:30"),
    ],
)
def test_times(text, utc):
    assert f"{cells.moment(text, BERLIN):%Y-%m-%d %H:%M%z}" == f"2026-{utc}+0000"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2026-10-25 02:30", "occurs twice"),
        ("2026-03-29 02:30", "does not occur"),
        ("2026-02-30", "no day 30"),
        ("2026-03-04 13:00 PM", "time of day"),
        ("2026-03-04 10:00 IST", "unclear zone"),
        ("14:30", "not a date"),
        ("2027-01-01", "in the future"),
    ],
)
def test_times_that_name_no_past_moment(text, cause):
    with pytest.raises(ValueError, match=cause):
        cells.past_moment(text, BERLIN)


@pytest.mark.parametrize(
    ("text", "mark", "value"),
    [
        ("1,5", ".", 1.5),
        ("1,250", ".", 1250),
        ("1,250", ",", 1.25),
        ("1.250", ",", 1250),
        ("1.250,5", ".", 1250.5),
        ("1 250", ".", 1250),
    ],
)
def test_the_files_decimal_mark_settles_what_could_be_thousands(text, mark, value):
    assert cells.number(text, replace(BERLIN, decimal_mark=mark)) == value


@pytest.mark.parametrize(
    "text", ["fire:2 medical", "Fire x2; MEDICAL", "2 x fire, medical", '["fire","fire","medical"]']
)
def test_needs(text):
    assert cells.needs(text, BERLIN) == {"fire": 2, "medical": 1}


def test_a_capability_may_have_several_words_but_must_be_known():
    assert cells.needs("Swift water:3, fire", BERLIN) == {"swift_water": 3, "fire": 1}
    with pytest.raises(ValueError, match="known are fire, medical, swift_water"):
        cells.needs("fire boats", BERLIN)


def test_what_counts_as_closed():
    texts = ["CLOSED", "Temporarily closed", "außer Betrieb", "yes", "Open", "no"]
    assert [cells.closed(text, BERLIN) for text in texts] == [True] * 4 + [False] * 2


@pytest.mark.parametrize("text", ["Road closed", "Evacuated", "N", "0"])
def test_only_a_plain_word_closes_an_incident(text):
    with pytest.raises(ValueError, match="open or closed"):
        cells.case_status(text, BERLIN)
