"""Read time, in one column or as trade date, hour ending and interval, into ticks since 1970."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from tariff.data.calendar import REPEATED_HOUR, TICK, Calendar
from tariff.data.cells import BAD, Array, Lookup, Place, blank_cell
from tariff.data.problems import BadCell, Code
from tariff.language.schema import Grain

YEARS = range(1971, 2200)
_STAMP_HINT = "Write a time such as 2017-07-31T06:05-07:00."
_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


class Clock:
    """Parses ISO 8601 text. A time without an offset is local, and ``assumed_local`` records that."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.assumed_local = False
        self._zone = ZoneInfo(calendar.time_zone)

    def seconds(self, text: str) -> float:
        moment = _parse(text, "is not a date and time", _STAMP_HINT)
        if len(text) <= len("2017-07-31"):
            raise BadCell(Code.TIME, "has no time of day", _STAMP_HINT)
        if moment.tzinfo:
            return moment.timestamp()
        self.assumed_local = True
        first, second = (moment.replace(tzinfo=self._zone, fold=fold).timestamp() for fold in (0, 1))
        if first != second:
            cause = (
                "happens twice, as the clocks go back" if first < second else "is skipped by the clock change"
            )
            raise BadCell(Code.TIME, cause, "Give the time with its UTC offset.")
        return first

    def day(self, text: str) -> date:
        hint = "Write a date such as 2017-07-31."
        moment = _parse(text, "is not a date", hint)
        if moment.tzinfo and moment.time() != time.min:
            moment = moment.astimezone(self._zone)
        if moment.time() != time.min:
            raise BadCell(Code.TIME, "is not the start of a trading day", hint)
        return moment.date()


def _parse(text: str, cause: str, hint: str) -> datetime:
    if not text:
        raise blank_cell()
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise BadCell(Code.TIME, cause, hint) from None
    if moment.year not in YEARS:
        raise BadCell(Code.TIME, f"is not within the years {YEARS[0]} to {YEARS[-1]}", "Check the year.")
    return moment


def _ordinal(text: str, last: int, what: str) -> int:
    if not text:
        raise blank_cell()
    if not re.fullmatch(r"[0-9]{1,3}(\.0*)?", text) or not 1 <= float(text) <= last:
        raise BadCell(Code.TIME, f"is not {what}", f"Write a whole number from 1 to {last}.")
    return int(float(text))


class TimeKey:
    """Reads one time key of a table. A row whose time is refused gets ``BAD``."""

    def __init__(self, clock: Clock, grain: Grain) -> None:
        self._clock, self._calendar, self._grain = clock, clock.calendar, grain
        self._hours: list[list[int]] = []
        self._stamps = Lookup(self._stamp if grain <= Grain.HOUR else self._period)
        self._dates = Lookup(self._date)
        self._hour_endings = Lookup(lambda text: _ordinal(text, REPEATED_HOUR, "an hour ending"))
        what = f"a {int(grain)}-minute interval of an hour"
        self._intervals = Lookup(lambda text: _ordinal(text, Grain.HOUR // grain, what))

    def __call__(self, columns: Sequence[pl.Series], place: Place) -> Array:
        if len(columns) > 1:
            return self._by_hour(columns, place)
        ticks = self._typed(columns[0])
        return self._stamps(columns[0], place) if ticks is None else ticks

    def _typed(self, cells: pl.Series) -> Array | None:
        """The short way, for timestamps that are all good. Otherwise their text says what is wrong."""
        dtype = cells.dtype
        if not isinstance(dtype, pl.Datetime) or self._grain > Grain.HOUR:
            return None
        if dtype.time_zone is None:
            self._clock.assumed_local = True
            cells = cells.dt.replace_time_zone(
                self._calendar.time_zone, ambiguous="null", non_existent="null"
            )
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

    def _stamp(self, text: str) -> int:
        seconds = self._clock.seconds(text)
        start = self._calendar.start(int(seconds // 60), self._grain)
        if start * 60 != seconds:
            hint = f"The interval that holds it starts at {self._calendar.label(start, self._grain)}."
            raise BadCell(Code.TIME, f"is not the start of a {int(self._grain)}-minute interval", hint)
        return start // TICK

    def _period(self, text: str) -> int:
        monthly = self._grain is Grain.MONTH
        day = self._clock.day(f"{text}-01" if monthly and re.fullmatch(r"\d{4}-\d\d", text) else text)
        if monthly and day.day != 1:
            raise BadCell(Code.TIME, "is not a month", f"Write {day:%Y-%m}.")
        return self._calendar.midnight(day) // TICK

    def _date(self, text: str) -> int:
        """The position in ``_hours`` of a day's first tick for each hour ending."""
        starts = self._calendar.day(self._clock.day(text)).starts(Grain.HOUR).tolist()
        ticks = {self._calendar.hour_ending(start): start // TICK for start in starts}
        self._hours.append([ticks.get(hour, BAD) for hour in range(REPEATED_HOUR + 1)])
        return len(self._hours) - 1

    def _by_hour(self, columns: Sequence[pl.Series], place: Place) -> Array:
        days, hours = self._dates(columns[0], place), self._hour_endings(columns[1], place)
        intervals = self._intervals(columns[2], place) if len(columns) > 2 else np.ones_like(days)
        good = (days != BAD) & (hours != BAD) & (intervals != BAD)
        if not good.any():
            return np.full_like(days, BAD)
        starts = np.array(self._hours, np.int32)[days * good, hours * good]
        hint = (
            "Hours run 1, 2, 25, 3 ... 24 on the long day, 1, 2, 4 ... 24 on the short day, and else 1 to 24."
        )
        place.report(
            columns[1],
            good & (starts == BAD),
            lambda position: BadCell(Code.TIME, f"does not exist on {columns[0][position]}", hint),
        )
        return np.where(good & (starts != BAD), starts + (intervals - 1) * (self._grain // TICK), BAD)
