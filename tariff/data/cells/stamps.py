"""Read time, in one column or as trade date, hour ending and interval, into ticks since 1970."""

import re
from collections.abc import Sequence
from datetime import date
from functools import partial

import numpy as np
import polars as pl

from tariff.data.calendar import REPEATED_HOUR, TICK, long_period
from tariff.data.cells.clock import YEARS, Clock
from tariff.data.cells.parsing import BAD, Array, Lookup, Place, blank_cell
from tariff.data.problems import BadCell, Code, Problems
from tariff.language.schema import Grain

_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}
_WHOLE = r"([0-9]{1,3})(?:[.,]0*)?"
_HOUR_ENDING = r"(?:HE[ _-]?)?([0-9]{1,3})(?:[.,]0*|:00|:00:00)?"


def _ordinal(text: str, last: int, what: str, pattern: str = _WHOLE) -> int:
    if not text:
        raise blank_cell()
    found = re.fullmatch(pattern, text, re.IGNORECASE)
    if not found or not 1 <= int(found[1]) <= last:
        raise BadCell(Code.TIME, f"is not {what}", f"Write a whole number from 1 to {last}.")
    return int(found[1])


class TimeKey:
    """Reads one time key of a table. A row whose time is refused gets ``BAD``."""

    def __init__(self, clock: Clock, grain: Grain) -> None:
        self._clock, self._calendar, self._grain = clock, clock.calendar, grain
        self._hours: list[list[int]] = []
        self._stamps = Lookup(self._stamp if grain <= Grain.HOUR else self._period)
        self._ends = Lookup(partial(self._stamp, ending=True))
        self._dates = Lookup(self._date)
        self._hour_endings = Lookup(
            lambda text: _ordinal(text, REPEATED_HOUR, "an hour ending", _HOUR_ENDING)
        )
        what = f"a {int(grain)}-minute interval of an hour"
        self._intervals = Lookup(lambda text: _ordinal(text, Grain.HOUR // grain, what))

    def __call__(self, columns: Sequence[pl.Series], place: Place, ends: pl.Series | None = None) -> Array:
        """``ends`` may be the one column given, or another that the starts must agree with."""
        if len(columns) > 1:
            return self._by_hour(columns, place)
        if ends is not None and ends.name == columns[0].name:
            return self._ends(ends, place)
        ticks = self._typed(columns[0])
        ticks = self._stamps(columns[0], place) if ticks is None else ticks
        if ends is not None:
            # An end that cannot be read, such as 06:04:59, says nothing against its start.
            implied = self._ends(ends, Place(place.file, place.rows, Problems()))
            wrong = (implied != ticks) & (implied != BAD) & (ticks != BAD)
            cause = f"is not {int(self._grain)} minutes after the start, as this table needs"
            place.report(ends, wrong, BadCell(Code.TIME, cause, "Check that this is the right file."))
            ticks = np.where(wrong, BAD, ticks)
        return ticks

    def _typed(self, cells: pl.Series) -> Array | None:
        """The short way, for timestamps that are all good. Otherwise their text says what is wrong."""
        dtype = cells.dtype
        if not isinstance(dtype, pl.Datetime) or self._grain > Grain.HOUR:
            return None
        if dtype.time_zone is None:
            self._clock.assumed_local = True
            cells = cells.dt.replace_time_zone(self._clock.zone_name, ambiguous="null", non_existent="null")
        if cells.has_nulls():
            return None
        counts, unit = cells.to_physical().to_numpy(), _PER_SECOND[dtype.time_unit] * 60
        first, last = (self._calendar.midnight(date(year, 1, 1)) for year in (YEARS.start, YEARS.stop))
        if counts.min() < first * unit or counts.max() >= last * unit:
            return None
        # The grid is the local one, which in some zones is off the hours of UTC.
        origin = self._calendar.start(counts[0] // unit, self._grain)
        steps = (counts - origin * unit) // (self._grain * unit)
        if (steps * (self._grain * unit) + origin * unit != counts).any():
            return None
        ticks: Array = steps.astype(np.int32) * (self._grain // TICK) + origin // TICK
        return ticks

    def _stamp(self, text: str, ending: bool = False) -> int:
        seconds = self._clock.seconds(text, ending) - ending * self._grain * 60
        start = self._calendar.start(int(seconds // 60), self._grain)
        if start * 60 != seconds:
            hint = f"The interval that holds it starts at {self._calendar.label(start, self._grain)}."
            cause = f"is not the {'end' if ending else 'start'} of a {int(self._grain)}-minute interval"
            raise BadCell(Code.TIME, cause, None if ending else hint)
        return start // TICK

    def _period(self, text: str) -> int:
        if self._grain > Grain.MONTH:
            return self._long_period(text)
        monthly = self._grain is Grain.MONTH
        day = (self._clock.month(text) if monthly else None) or self._clock.day(text)
        self._clock.month_is_first |= monthly  # A month starts on day 1, which settles the order.
        if monthly and day.day != 1:
            raise BadCell(Code.TIME, "is not a month", f"Write {day:%Y-%m}.")
        return self._calendar.midnight(day) // TICK

    def _long_period(self, text: str) -> int:
        """A quarter or a year, by its name, its first month or its first day."""
        named, what = long_period(text), self._grain.name.lower()
        self._clock.month_is_first = True
        first = self._calendar.midnight(
            named[0] if named else self._clock.month(text) or self._clock.day(text)
        )
        if first != self._calendar.start(first, self._grain) or (named and named[1] is not self._grain):
            raise BadCell(Code.TIME, f"is not a {what}", f"Write {self._calendar.label(first, self._grain)}.")
        if named and named[0].year not in YEARS:
            raise BadCell(Code.TIME, f"is not a {what} from {YEARS[0]} to {YEARS[-1]}", "Correct the year.")
        return first // TICK

    def _date(self, text: str) -> int:
        """The position in ``_hours`` of a day's first tick for each hour ending."""
        starts = self._calendar.day(self._clock.day(text)).starts(Grain.HOUR).tolist()
        ticks = {self._calendar.hour_ending(start): start // TICK for start in starts}
        if self._clock.dialect.hours == "sequential":
            ticks = {hour: start // TICK for hour, start in enumerate(starts, 1)}
        self._hours.append([ticks.get(hour, BAD) for hour in range(REPEATED_HOUR + 1)])
        return len(self._hours) - 1

    def _by_hour(self, columns: Sequence[pl.Series], place: Place) -> Array:
        days, hours = self._dates(columns[0], place), self._hour_endings(columns[1], place)
        intervals = self._intervals(columns[2], place) if len(columns) > 2 else np.ones_like(days)
        good = (days != BAD) & (hours != BAD) & (intervals != BAD)
        if not good.any():
            return np.full_like(days, BAD)
        starts = np.array(self._hours, np.int32)[days * good, hours * good]
        dialect = self._clock.dialect
        if dialect.hours is None and ((hours == REPEATED_HOUR) & good & (starts != BAD)).any():
            self._clock.assumed_repeat = True
        hint = "Hours run from 1 to 23, 24 or 25 in sequence, as bundle.toml declares."
        choices = [] if dialect.hours == "sequential" else dialect.choices("hours")
        if choices:
            hint = (
                "Hours run 1, 2, 25, 3 ... 24 on the long day, 1, 2, 4 ... 24 on the short day, "
                "and else 1 to 24. If yours are numbered in sequence, "
                + dialect.put('hours = "sequential"')
                + "."
            )
        place.report(
            columns[1],
            good & (starts == BAD),
            lambda position: BadCell(Code.TIME, f"does not exist on {columns[0][position]}", hint, choices),
        )
        return np.where(good & (starts != BAD), starts + (intervals - 1) * (self._grain // TICK), BAD)
