"""Trading days in a time zone, clock changes included. An instant is whole minutes since 1970 UTC."""

import re
from calendar import monthrange
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from tariff.language.schema import Grain

Minutes = NDArray[np.int64]

TICK = int(Grain.FIVE)
"""Every grain is a whole number of ticks."""

REPEATED_HOUR = 25
"""The hour ending that names the hour which the clock shows for the second time."""


@dataclass(frozen=True)
class Calendar:
    time_zone: str

    def local(self, minute: int) -> datetime:
        return _local(int(minute), self.time_zone)

    def midnight(self, day: date) -> int:
        return int(datetime(day.year, day.month, day.day, tzinfo=ZoneInfo(self.time_zone)).timestamp()) // 60

    def hour_ending(self, minute: int) -> int:
        """1 to 24 by the clock, so the short day skips a number and the long day runs 1, 2, 25, 3."""
        moment = self.local(minute)
        return REPEATED_HOUR if moment.fold else moment.hour + 1

    def start(self, minute: int, grain: Grain) -> int:
        """The start of the interval that holds an instant."""
        moment = self.local(minute)
        if grain <= Grain.HOUR:
            return int(minute) - moment.minute % grain
        if grain is Grain.DAY:
            return self.midnight(moment.date())
        return self.midnight(date(moment.year, moment.month - (moment.month - 1) % (grain // Grain.MONTH), 1))

    def clock_starts(self, minutes: Minutes, grain: Grain) -> Minutes:
        """``start`` of instants that are in order, for a grain of at most an hour."""
        # No clock is changed twice in a day, and few are ever changed by part of an hour.
        ends = np.flatnonzero(minutes[1:] // Grain.DAY != minutes[:-1] // Grain.DAY).tolist()
        tried = [int(minutes[at]) for at in (0, *ends, *(at + 1 for at in ends), -1)] if len(minutes) else []
        if len(offsets := {self.start(minute, grain) % grain for minute in tried}) == 1:
            return minutes - (minutes - offsets.pop()) % int(grain)
        return each_instant(lambda minute: self.start(minute, grain), minutes)

    def end(self, minute: int, grain: Grain) -> int:
        """The start of the interval after the one that holds an instant."""
        if grain <= Grain.HOUR:
            return self.start(minute, grain) + grain
        if grain is Grain.DAY:
            return self.midnight(self.local(minute).date() + timedelta(days=1))
        return self.midnight(_months_later(self.local(self.start(minute, grain)), grain // Grain.MONTH))

    def later(self, minute: int, months: int) -> int:
        """The same time on the clock, on the same day of another month or else on that month's last."""
        return int(_months_later(self.local(minute), months).timestamp()) // 60

    def label(self, minute: int, grain: Grain) -> str:
        """``2017``, ``2017-Q3``, ``2017-07``, ``2017-07-31`` or ``2017-07-31T06:05-07:00``, by grain."""
        text = self.local(minute).isoformat(timespec="minutes")
        if grain > Grain.MONTH:
            return text[:4] if grain is Grain.YEAR else f"{text[:4]}-Q{(int(text[5:7]) + 2) // 3}"
        return text[:7] if grain is Grain.MONTH else text[:10] if grain is Grain.DAY else text

    def day(self, day: date) -> "Window":
        return self.between(self.midnight(day), self.midnight(day + timedelta(days=1)))

    def between(self, start: int, end: int) -> "Window":
        return Window(self, np.arange(start, end, TICK, dtype=np.int64))

    def joined(self, windows: Iterable["Window"]) -> "Window":
        ticks = np.concatenate([np.empty(0, np.int64), *(window.ticks for window in windows)])
        return Window(self, ticks if (ticks[1:] > ticks[:-1]).all() else np.unique(ticks))


@lru_cache(maxsize=4096)
def _local(minute: int, time_zone: str) -> datetime:
    return datetime.fromtimestamp(minute * 60, ZoneInfo(time_zone))


def _months_later(moment: datetime, months: int) -> datetime:
    year, month = divmod(moment.year * 12 + moment.month - 1 + months, 12)
    return moment.replace(year, month + 1, min(moment.day, monthrange(year, month + 1)[1]))


def long_period(text: str) -> tuple[date, Grain] | None:
    """The first day of a year or a quarter that is written as 2017, 2017-Q3 or Q3 2017."""
    found = re.fullmatch(r"(?:Q([1-4])[-/ ]?)?([12][0-9]{3})(?:[-/ ]?Q([1-4])|\.0)?", text.upper())
    if not found or (found[1] and found[3]):
        return None
    quarter = found[1] or found[3]
    return date(int(found[2]), 3 * int(quarter or 1) - 2, 1), Grain.QUARTER if quarter else Grain.YEAR


def each_instant(function: Callable[[int], int], minutes: Minutes) -> Minutes:
    """Apply a calendar function to an array, once for each distinct instant."""
    distinct, back = np.unique(minutes, return_inverse=True)
    return np.array([function(m) for m in distinct.tolist()], dtype=np.int64)[back].reshape(minutes.shape)


class Window:
    """A set of five-minute ticks, in order: a trading day, part of one, a month or a history."""

    def __init__(self, calendar: Calendar, ticks: Minutes) -> None:
        self.calendar = calendar
        self.ticks = ticks
        self._starts: dict[Grain, Minutes] = {Grain.FIVE: ticks}
        self._parents: dict[tuple[Grain, Grain], NDArray[np.intp]] = {}

    @property
    def date(self) -> date:
        """The trading day of the first tick."""
        return self.calendar.local(self.ticks[0]).date()

    def starts(self, grain: Grain) -> Minutes:
        """The start of every interval of a grain that the window touches: the members of a time axis."""
        if grain not in self._starts:
            # Every zone in use is a whole number of quarter hours from UTC.
            if grain is Grain.FIFTEEN:
                starts = self.ticks - self.ticks % grain
            elif grain >= Grain.DAY:
                starts = np.array(
                    [self.calendar.start(tick, grain) for tick in self._firsts(grain)], np.int64
                )
            else:
                below = self.starts(Grain.FIVE if grain is Grain.TEN else Grain.FIFTEEN)
                starts = self.calendar.clock_starts(below, grain)
            self._starts[grain] = np.unique(starts)
        return self._starts[grain]

    def _firsts(self, grain: Grain) -> Iterator[int]:
        """The first tick of each interval, found without looking at the others."""
        at = 0
        while at < len(self.ticks):
            yield int(self.ticks[at])
            at = int(self.ticks.searchsorted(self.calendar.end(self.ticks[at], grain)))

    def parents(self, fine: Grain, coarse: Grain) -> NDArray[np.intp]:
        """For each interval of a fine grain, the position of the coarse interval that holds it."""
        if (found := self._parents.get((fine, coarse))) is None:
            found = self._parents[fine, coarse] = (
                self.starts(coarse).searchsorted(self.starts(fine), "right") - 1
            )
        return found
