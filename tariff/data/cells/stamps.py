"""Read time, in one column or as trade date, hour ending and interval, into ticks since 1970."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import partial

import numpy as np
import polars as pl

from tariff.data.calendar import REPEATED_HOUR, TICK, Calendar, long_period
from tariff.data.cells import zones
from tariff.data.cells.clock import YEARS, Clock
from tariff.data.cells.parsing import BAD, BESIDE, PER_SECOND, Array, Lookup, Place, as_text, blank_cell
from tariff.data.cells.placing import Flag, Placer
from tariff.data.dialect import Dialect
from tariff.data.problems import BadCell, Code, Problems
from tariff.language.schema import Grain

Flagged = tuple[Flag, pl.Series] | None

_WHOLE = r"([0-9]{1,3})(?:[.,]0*)?"
_HOUR_ENDING = r"(?:HE[ _-]?)?([0-9]{1,3})(?:[.,]0*|:00|:00:00)?"
_QUARTER = 15 * 60
"""Clocks change only on a quarter hour."""


def _ordinal(text: str, last: int, what: str, pattern: str = _WHOLE) -> int:
    if not text:
        raise blank_cell()
    found = re.fullmatch(pattern, text, re.IGNORECASE)
    if not found or not 1 <= int(found[1]) <= last:
        hint = f"Write a whole number from 1 to {last}."
        if found and not int(found[1]):
            hint = "The first is 1. If the file counts from 0, add 1 to every one, not only to these."
        raise BadCell(Code.TIME, f"is not {what}", hint)
    return int(found[1])


def hour_number(text: str) -> int:
    """``02X`` and ``2*`` are the second hour ending 2."""
    if re.fullmatch(r"(?i)(HE[ _-]?)?0?2[x*]", text):
        return REPEATED_HOUR
    return _ordinal(text, REPEATED_HOUR, "an hour ending", _HOUR_ENDING)


def hour_starts(calendar: Calendar, day: date, dialect: Dialect) -> dict[int, int]:
    """The minute at which each hour ending of a day starts."""
    starts = calendar.day(day).starts(Grain.HOUR).tolist()
    if dialect.hours == "sequential":
        return dict(enumerate(starts, 1))
    return {calendar.hour_ending(start): start for start in starts}


def _shifts(placer: Placer, quarters: pl.Series) -> dict[int, int] | None:
    """The seconds from each local quarter hour to UTC, by the same zones as text is read with."""
    starts = {quarter: timedelta(seconds=quarter * _QUARTER) for quarter in quarters.unique()}
    try:
        return {
            n: int(placer.seconds(datetime(1970, 1, 1) + since)) - n * _QUARTER for n, since in starts.items()
        }
    except BadCell:
        return None


class TimeKey:
    """Reads one time key of a table. A row whose time is refused gets ``BAD``."""

    def __init__(self, clock: Clock, grain: Grain, alone: bool = True) -> None:
        """``alone`` says that the table has no other times, so that a declared zone is meant for these."""
        self._clock, self._calendar, self._grain = clock, clock.calendar, grain
        self._hourly_zone = clock.dialect.time_zone if alone else None
        self._days: list[date] = []
        self._hours: list[list[int]] = []
        self._lookups: dict[tuple[object, ...], Lookup] = {}
        self._hour_endings = Lookup(hour_number)
        what = f"a {int(grain)}-minute interval of an hour"
        self._intervals = Lookup(lambda text: _ordinal(text, Grain.HOUR // grain, what))

    def __call__(
        self,
        columns: Sequence[pl.Series],
        place: Place,
        ends: pl.Series | None = None,
        flagged: Flagged = None,
    ) -> Array:
        """``ends`` may be the one column given, or another that the starts must agree with."""
        if len(columns) > 1:
            return self._by_hour(columns, place, flagged)
        if ends is not None and ends.name == columns[0].name:
            return self._read(self._end, ends, place, flagged)
        ticks = self._typed(columns[0], place, flagged)
        if ticks is None:
            parse = self._start if self._grain <= Grain.HOUR else self._period
            ticks = self._read(parse, columns[0], place, flagged)
        if ends is not None:
            # An end that cannot be read, such as 06:04:59, says nothing against its start.
            implied = self._read(self._end, ends, replace(place, problems=Problems()), flagged)
            wrong = (implied != ticks) & (implied != BAD) & (ticks != BAD)
            if flagged:  # One flag cannot speak for both ends of the interval in which the clocks change.
                wrong &= np.abs(implied.astype(np.int64) - ticks) != Grain.HOUR // TICK
            cause = f"is not {int(self._grain)} minutes after the start, as this table needs"
            place.report(ends, wrong, BadCell(Code.TIME, cause, "Check that this is the right file."))
            ticks = np.where(wrong, BAD, ticks)
        return ticks

    def _read(
        self,
        parse: Callable[[Clock, str], int],
        cells: pl.Series,
        place: Place,
        flagged: Flagged = None,
        name: str | None = None,
    ) -> Array:
        """What a text means depends on its column and its file, so each kind of those has its own lookup."""
        flag, marks = flagged or (None, None)
        name = name or cells.name
        kind = parse, name, flag, place.traits.epoch, name in place.traits.universal
        if kind not in self._lookups:
            self._lookups[kind] = Lookup(partial(parse, self._clock.of_column(name, place.traits, flag)))
        return self._lookups[kind](cells, place, marks)

    def _typed(self, cells: pl.Series, place: Place, flagged: Flagged) -> Array | None:
        """The short way, for timestamps that are all good. Otherwise their text says what is wrong."""
        dtype = cells.dtype
        if not isinstance(dtype, pl.Datetime) or self._grain > Grain.HOUR or cells.has_nulls():
            return None
        counts, second = cells.to_physical().to_numpy(), PER_SECOND[dtype.time_unit]
        unit = second * 60
        first, last = (self._calendar.midnight(date(year, 1, 1)) for year in (YEARS.start, YEARS.stop))
        if counts.min() < first * unit or counts.max() >= last * unit:
            return None
        if dtype.time_zone is None:
            quarters = pl.Series(counts // (second * _QUARTER))
            placer = self._clock.of_column(cells.name, place.traits).placer
            if flagged or not (shifts := _shifts(placer, quarters)):
                return None
            counts = counts + quarters.replace_strict(shifts, return_dtype=pl.Int64).to_numpy() * second
        # The grid is the local one, which in some zones is off the hours of UTC.
        origin = self._calendar.start(counts[0] // unit, self._grain)
        steps = (counts - origin * unit) // (self._grain * unit)
        if (steps * (self._grain * unit) + origin * unit != counts).any():
            return None
        ticks: Array = steps.astype(np.int32) * (self._grain // TICK) + origin // TICK
        return ticks

    def _start(self, clock: Clock, text: str) -> int:
        return self._tick(clock.seconds(text))

    def _end(self, clock: Clock, text: str) -> int:
        return self._tick(clock.seconds(text, self._grain * 60) - self._grain * 60, "end")

    def _tick(self, seconds: float, side: str = "start") -> int:
        start = self._calendar.start(int(seconds // 60), self._grain)
        if start * 60 != seconds:
            hint = f"The interval that holds it starts at {self._calendar.label(start, self._grain)}."
            cause = f"is not the {side} of a {int(self._grain)}-minute interval"
            raise BadCell(Code.TIME, cause, hint if side == "start" else None)
        return start // TICK

    def _period(self, clock: Clock, text: str) -> int:
        if self._grain > Grain.MONTH:
            return self._long_period(clock, text)
        monthly = self._grain is Grain.MONTH
        day = (clock.month(text) if monthly else None) or clock.day(text)
        clock.found.month_is_first |= monthly  # A month starts on day 1, which settles the order.
        if monthly and day.day != 1:
            raise BadCell(Code.TIME, "is not a month", f"Write {day:%Y-%m}.")
        return self._calendar.midnight(day) // TICK

    def _long_period(self, clock: Clock, text: str) -> int:
        """A quarter or a year, by its name, its first month or its first day."""
        named, what = long_period(text), self._grain.name.lower()
        clock.found.month_is_first = True
        first = self._calendar.midnight(named[0] if named else clock.month(text) or clock.day(text))
        if first != self._calendar.start(first, self._grain) or (named and named[1] is not self._grain):
            raise BadCell(Code.TIME, f"is not a {what}", f"Write {self._calendar.label(first, self._grain)}.")
        if named and named[0].year not in YEARS:
            raise BadCell(Code.TIME, f"is not a {what} from {YEARS[0]} to {YEARS[-1]}", "Correct the year.")
        return first // TICK

    def _date(self, clock: Clock, text: str) -> int:
        """The position in ``_hours`` of a day's first tick for each hour ending."""
        day, zone = clock.day(text), self._hourly_zone
        starts = hour_starts(Calendar(zone) if zone else self._calendar, day, clock.dialect)
        self._hours.append(
            [self._tick(starts[n] * 60) if n in starts else BAD for n in range(REPEATED_HOUR + 1)]
        )
        self._days.append(day)
        if zone:
            clock.placer.assumed[f"took dates and hours as {zone} time, as bundle.toml declares."] = None
        return len(self._hours) - 1

    def _marked_hour(self, clock: Clock, text: str) -> int:
        """The first tick of an hour that has a flag or a zone. After its number come its day and its flag."""
        hour, day, mark = map(str.strip, text.rsplit(BESIDE, 2))
        if not day.isdigit():
            return BAD
        number, placer, starts = hour_number(hour), clock.placer, self._hours[int(day)]
        zoned = placer.label or (mark and placer.flag and placer.flag.meaning == "time_zone")
        if not zoned and (starts[number] == BAD or not mark):
            return starts[number]
        midnight = datetime.combine(self._days[int(day)], time())
        if number < REPEATED_HOUR and clock.dialect.hours != "sequential":
            return self._tick(placer.seconds(midnight + timedelta(hours=number - 1), mark))
        # Such a number needs no flag. It counts from midnight, in any zone that its column is named for.
        if placer.label and starts[number] != BAD:
            return starts[number] - starts[1] + self._tick(placer.seconds(midnight))
        return starts[number]

    def _by_hour(self, columns: Sequence[pl.Series], place: Place, flagged: Flagged) -> Array:
        days, hours = self._read(self._date, columns[0], place), self._hour_endings(columns[1], place)
        intervals = self._intervals(columns[2], place) if len(columns) > 2 else np.ones_like(days)
        good = (days != BAD) & (hours != BAD) & (intervals != BAD)
        if not good.any():
            return np.full_like(days, BAD)
        starts = np.array(self._hours, np.int32)[days * good, hours * good]
        dialect = self._clock.dialect
        if dialect.hours is None and ((hours == REPEATED_HOUR) & good & (starts != BAD)).any():
            self._clock.found.assumed_repeat = True
        zoned = next((cells.name for cells in columns[1::-1] if zones.in_name(cells.name)[1]), None)
        if flagged or zoned:
            flag, marks = flagged or (Flag("time_zone", ""), None)
            beside = pl.Series(np.where(good, days, BAD)).cast(pl.String) + BESIDE
            beside = beside if marks is None else beside + as_text(marks, place).fill_null("")
            placed = self._read(self._marked_hour, columns[1], place, (flag, beside), zoned)
            good &= (placed != BAD) | (starts == BAD)
            starts = placed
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
