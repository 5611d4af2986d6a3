"""What time each row of a bill is for. Unlike a table's, a bill's rows may each have their own grain."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from tariff.data.calendar import TICK, long_period
from tariff.data.cells.clock import YEARS, Clock
from tariff.data.cells.parsing import BAD, BLANK, Array, Lookup, Place, blank_cell
from tariff.data.cells.stamps import Flagged, TimeKey
from tariff.data.problems import BadCell, Code, Problems
from tariff.language.schema import Grain

_PERIODS = ("month", "period", "trading_day", "trade_date")
"""Where a row has several, the last that is not blank counts."""

_START, _END, _HOUR, _NUMBER = "interval_start", "interval_end", "hour_ending", "interval"
TIME_COLUMNS = (*_PERIODS, _START, _END, _HOUR, _NUMBER)

_GRAINS = np.array([0, *Grain], np.int32)
_KINDS = 16
"""A time is coded as its tick times this, plus the position of its grain above."""


def by_distinct(read: Callable[[pl.Series, Place], Array], cells: pl.Series, place: Place) -> Array:
    """Reads numbers or times once for each value, rather than turn every one of them into text."""
    if cells.dtype.is_integer() or cells.dtype.is_temporal():
        distinct = cells.unique()
        found = read(distinct, replace(place, problems=Problems()))
        if found.min() != BAD:
            known = distinct.to_physical()
            return cells.to_physical().replace_strict(known, pl.Series(found)).to_numpy()
    return read(cells, place)


class BilledTimes:
    ENOUGH = ("period", *_PERIODS, _START)
    """A bill needs one of these columns."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._calendar = clock, clock.calendar
        self._lookups: dict[str, Lookup] = {}
        self._numbers, self._hours = Lookup(_number), TimeKey(clock, Grain.HOUR)
        self._filled = Lookup(bool)

    def __call__(
        self, cells: Mapping[str, pl.Series], place: Place, flagged: Flagged
    ) -> tuple[Array, Array, Array]:
        """Each row's start, its length if it gives one, and its number within the hour."""
        given = [name for name in (*_PERIODS, _START) if name in cells]
        coded = np.full(len(cells[given[0]]), BLANK, np.int32)
        source = np.zeros(len(coded), np.int8)
        for at, name in enumerate(given):
            found = self._read(self._instant if name == _START else self._period, cells[name], place)
            coded, source = np.where(found == BLANK, coded, found), np.where(found == BLANK, source, at)
        place.report(cells[given[-1]], coded == BLANK, blank_cell())
        start, minutes = coded // _KINDS * TICK, _GRAINS[np.maximum(coded, 0) % _KINDS]
        number = np.zeros(len(coded), np.int32)
        if _END in cells:
            end = self._read(partial(self._instant, ending=True), cells[_END], place)
            length = end // _KINDS * TICK - start
            minutes = np.where((minutes == 0) & (end >= 0) & np.isin(length, _GRAINS), length, minutes)
        if _HOUR in cells:
            hourly = (by_distinct(self._filled, cells[_HOUR], place) == 1) & (coded >= 0)
            for at, name in enumerate(given):
                if name != _START and (chosen := hourly & (source == at)).any():
                    these = replace(place, rows=row_numbers(place)[chosen])
                    columns = [cells[name].filter(chosen), cells[_HOUR].filter(chosen)]
                    marks = flagged and (flagged[0], flagged[1].filter(chosen))
                    start[chosen] = np.maximum(self._hours(columns, these, None, marks), 0) * TICK
                    minutes[chosen] = Grain.HOUR
                    if _NUMBER in cells:
                        number[chosen] = by_distinct(self._numbers, cells[_NUMBER].filter(chosen), these)
        return start, minutes, number

    def _read(self, parse: Callable[[Clock, str], int], cells: pl.Series, place: Place) -> Array:
        if cells.name not in self._lookups:
            self._lookups[cells.name] = Lookup(
                partial(parse, self._clock.of_column(cells.name, place.traits))
            )
        return by_distinct(self._lookups[cells.name], cells, place)

    def _period(self, clock: Clock, text: str) -> int:
        if not text:
            return BLANK
        if (named := long_period(text)) and named[0].year in YEARS:
            return self._coded(self._calendar.midnight(named[0]), named[1])
        if month := clock.month(text):
            return self._coded(self._calendar.midnight(month), Grain.MONTH)
        try:
            return self._coded(self._calendar.midnight(clock.day(text)), 0 if ":" in text else Grain.DAY)
        except BadCell:
            if ":" not in text:
                raise
        return self._instant(clock, text)

    def _instant(self, clock: Clock, text: str, ending: bool = False) -> int:
        if not text:
            return BLANK
        try:
            seconds = clock.seconds(text, 60 * TICK * ending)
        except BadCell:
            if ":" in text:
                raise
            return self._period(clock, text)
        if seconds % (60 * TICK) and not ending:
            raise BadCell(Code.TIME, f"is not the start of a {TICK}-minute interval", "Check the time.")
        return self._coded(int(seconds) // 60, 0)

    def _coded(self, minute: int, grain: int) -> int:
        return minute // TICK * _KINDS + [0, *Grain].index(grain)


def _number(text: str) -> int:
    whole, most = text.removesuffix(".0"), Grain.HOUR // TICK
    if text and not (whole.isascii() and whole.isdigit() and len(whole) < 4 and int(whole) <= most):
        raise BadCell(Code.TIME, "is not an interval of an hour", f"Write a whole number from 1 to {most}.")
    return int(whole or 0)


def row_numbers(place: Place) -> Array:
    rows = place.rows
    return np.arange(rows.start, rows.stop, dtype=np.int32) if isinstance(rows, range) else rows
