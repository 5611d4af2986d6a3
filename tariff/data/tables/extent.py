"""Work out which trading days a bundle covers, and how much of each."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from math import prod

import numpy as np

from tariff.data.calendar import TICK, Calendar, Window
from tariff.data.problems import Code, Problems, problem
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.members import Members
from tariff.errors import Diagnostic
from tariff.language.schema import RUN, Grain
from tariff.wording import counted

MAX_YEARS = 20
"""How far a row may lie from the middle of the data on its timeline."""

_STRAY_ROWS = 3
_DAY = timedelta(days=1)


@dataclass
class _Day:
    start: int
    end: int
    rows: int = 0


@dataclass(frozen=True)
class _Timed:
    """A table's key on one timeline."""

    table: CodedTable
    dimension: str
    grain: Grain

    def rows_in(self, start: int, end: int) -> int:
        return self.table.tallies[self.dimension].between(start // TICK, end // TICK - 1)


class Extent:
    def __init__(
        self, calendar: Calendar, tables: Collection[CodedTable], members: Members, problems: Problems
    ) -> None:
        self._calendar, self._members, self._problems = calendar, members, problems
        self.notes: list[str] = []
        timelines: dict[str, list[_Timed]] = {}
        for table in tables:
            for name, tally in table.tallies.items():
                dimension = table.schema.dimensions[name]
                if dimension.timeline and dimension.grain and len(tally.ticks):
                    timelines.setdefault(dimension.timeline, []).append(_Timed(table, name, dimension.grain))
        run = timelines.pop(RUN, [])
        self.days = self._days(run) if run else []
        self.histories = {name: self._history(keys) for name, keys in timelines.items()}
        self._note_ignored(run)

    def _days(self, keys: list[_Timed]) -> list[Window]:
        firm = [key for key in keys if not (key.table.table.sparse or key.table.table.supplied)] or keys
        finest = max(min(key.grain for key in firm), Grain.HOUR)
        leading = [key for key in firm if key.grain <= finest]
        days = self._touched(leading)
        self._drop_strays(days, leading)
        if finest > Grain.HOUR:
            finer = self._touched([key for key in keys if key.table.table.supplied and key.grain < finest])
            days = {day: extent for day, extent in finer.items() if day in days} or days
        windows = []
        for day, extent in sorted(days.items()):
            midnight, next_midnight = self._calendar.midnight(day), self._calendar.midnight(day + _DAY)
            start = midnight if day - _DAY in days else extent.start
            end = next_midnight if day + _DAY in days else extent.end
            windows.append(self._calendar.between(start, end))
            if (start, end) != (midnight, next_midnight):
                until = "24:00" if end == next_midnight else f"{self._calendar.local(end):%H:%M}"
                since = f"{self._calendar.local(start):%H:%M}"
                self.notes.append(f"{day} is a partial day: the data runs from {since} to {until}.")
        for before, after in pairwise(sorted(days)):
            if after - before > _DAY:
                gap = counted((after - before).days - 1, "day")
                self.notes.append(f"There is no data for the {gap} between {before} and {after}.")
        return windows

    def _touched(self, keys: list[_Timed]) -> dict[date, _Day]:
        days: dict[date, _Day] = {}
        for key in keys:
            tally = key.table.tallies[key.dimension]
            minutes, at = tally.ticks * TICK, 0
            while at < len(minutes):
                start = int(minutes[at])
                stop = int(minutes.searchsorted(self._calendar.end(start, max(key.grain, Grain.DAY))))
                end, rows = self._calendar.end(minutes[stop - 1], key.grain), int(tally.counts[at:stop].sum())
                while start < end:
                    until = min(end, self._calendar.end(start, Grain.DAY))
                    day = days.setdefault(self._calendar.local(start).date(), _Day(start, until))
                    day.start, day.end, day.rows = min(day.start, start), max(day.end, until), day.rows + rows
                    start = until
                at = stop
        return days

    def _drop_strays(self, days: dict[date, _Day], keys: list[_Timed]) -> None:
        """Refuse days that lie far from the rest, or whose few rows could never make a run."""
        order = sorted(days)
        weights = np.cumsum([days[day].rows for day in order])
        middle = order[int(weights.searchsorted(weights[-1] / 2))]
        fullest = max(day.rows for day in days.values())
        for day in order:
            extent = days[day]
            if abs(day - middle).days > MAX_YEARS * 366:
                why = f"is more than {MAX_YEARS} years from the rest of the data, which is around {middle}"
            elif extent.rows <= _STRAY_ROWS < fullest // _STRAY_ROWS and self._lacks_rows(extent, keys):
                why = f"has only {counted(extent.rows, 'row')}, so the date is probably mistyped"
            else:
                continue
            del days[day]
            for key in keys:
                if count := key.rows_in(extent.start, extent.end):
                    subject = f"table '{key.table.table.name}'"
                    self._problems.add(Code.STRAY_DATE, subject, _strays(key, extent, f"{day} {why}"), count)

    def _lacks_rows(self, day: _Day, keys: list[_Timed]) -> bool:
        window = self._calendar.between(day.start, day.end)
        return any(
            key.rows_in(day.start, day.end)
            < len(window.starts(key.grain))
            * prod(len(self._members[a]) for a in key.table.axes if a in self._members)
            for key in keys
            if key.table.complete and key.table.time and key.table.time.name == key.dimension
        )

    def _history(self, keys: list[_Timed]) -> Window:
        days = self._touched(keys)
        self._drop_strays(days, keys)
        ticks = [np.empty(0, np.int64)]
        for key in keys:
            for start in (key.table.tallies[key.dimension].ticks * TICK).tolist():
                if self._calendar.local(start).date() in days:
                    ticks.append(np.arange(start, self._calendar.end(start, key.grain), TICK, dtype=np.int64))
        return Window(self._calendar, np.unique(np.concatenate(ticks)))

    def _note_ignored(self, keys: list[_Timed]) -> None:
        whole = self._calendar.joined(self.days)
        for key in keys:
            tally = key.table.tallies[key.dimension]
            if outside := int(tally.counts[~np.isin(tally.ticks * TICK, whole.starts(key.grain))].sum()):
                name = key.table.origin.name
                self.notes.append(
                    f"{name}: ignored {counted(outside, 'row')} outside the time that the run covers."
                )


def _strays(key: _Timed, day: _Day, message: str) -> Iterator[Diagnostic]:
    rows = key.table.find(
        key_field(key.dimension), lambda t: (t >= day.start // TICK) & (t < day.end // TICK)
    )
    for span, _ in rows:
        yield problem(Code.STRAY_DATE, message, span, "Correct the date, or remove the row.")
