from datetime import date

import numpy as np
import pytest

from tariff.data.calendar import Calendar
from tariff.language.schema import Grain
from tests.data.ferries import CALENDAR

SHORT, LONG = date(2021, 3, 14), date(2021, 11, 7)


@pytest.mark.parametrize(
    ("day", "hours"),
    [(SHORT, [1, 2, *range(4, 25)]), (date(2021, 6, 1), [*range(1, 25)]), (LONG, [1, 2, 25, *range(3, 25)])],
)
def test_a_day_has_the_hours_of_its_clock(day, hours):
    window = CALENDAR.day(day)
    assert [CALENDAR.hour_ending(start) for start in window.starts(Grain.HOUR)] == hours
    for grain in (Grain.FIVE, Grain.TEN, Grain.FIFTEEN):
        assert len(window.starts(grain)) == len(hours) * 60 // grain
    assert window.parents(Grain.FIVE, Grain.HOUR).tolist() == np.repeat(range(len(hours)), 12).tolist()
    assert window.starts(Grain.DAY).tolist() == [CALENDAR.midnight(day)]
    assert CALENDAR.end(window.ticks[-1], Grain.DAY) - window.ticks[0] == len(hours) * 60
    assert window.date == day


def test_the_repeated_hour_is_told_apart_by_its_offset():
    labels = [CALENDAR.label(start, Grain.HOUR) for start in CALENDAR.day(LONG).starts(Grain.HOUR)[1:3]]
    assert labels == ["2021-11-07T01:00-07:00", "2021-11-07T01:00-08:00"]


@pytest.mark.parametrize(
    ("day", "hours"),
    [(SHORT, 31 * 24 - 1), (LONG, 30 * 24 + 1), (date(2020, 2, 29), 29 * 24), (date(2021, 12, 31), 31 * 24)],
)
def test_the_length_of_a_month(day, hours):
    minute = CALENDAR.midnight(day)
    assert CALENDAR.end(minute, Grain.MONTH) - CALENDAR.start(minute, Grain.MONTH) == hours * 60


def test_days_with_a_gap_fall_into_their_months():
    window = CALENDAR.joined(map(CALENDAR.day, [LONG, SHORT, date(2021, 3, 31)]))
    assert [CALENDAR.label(m, Grain.MONTH) for m in window.starts(Grain.MONTH)] == ["2021-03", "2021-11"]
    assert window.parents(Grain.DAY, Grain.MONTH).tolist() == [0, 0, 1]


def test_hours_follow_the_local_clock_where_it_is_off_the_hours_of_utc():
    calendar = Calendar("Asia/Kolkata")
    starts = calendar.day(LONG).starts(Grain.HOUR)
    assert [calendar.local(start).minute for start in starts] == [0] * 24


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Asia/Kathmandu", "Australia/Lord_Howe"])
@pytest.mark.parametrize("grain", [Grain.TEN, Grain.THIRTY, Grain.HOUR])
@pytest.mark.parametrize("first", [date(2021, 3, 13), date(2021, 4, 3), date(2021, 10, 2)])
def test_starts_follow_clocks_that_are_changed_by_part_of_an_hour(zone, grain, first):
    calendar = Calendar(zone)
    window = calendar.between(start := calendar.midnight(first), start + 3 * Grain.DAY)
    assert window.starts(grain).tolist() == sorted({calendar.start(tick, grain) for tick in window.ticks})
