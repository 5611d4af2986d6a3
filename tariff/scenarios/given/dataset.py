"""The values that a scenario gives, as a ``Dataset``."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tariff.data.calendar import Window
from tariff.data.dataset import Cells
from tariff.errors import Span
from tariff.language.schema import RUN, Column, Schema, Table
from tariff.scenarios.given.entries import Entry, Interval, Selector, unknown
from tariff.scenarios.reading.script import Mistake

_DTYPES: dict[str, type] = {"number": object, "instant": object, "truth": bool, "member": np.intp}


class ScenarioData:
    """A later entry overrides an earlier one. With ``zero``, numbers that no entry gives are zero."""

    def __init__(
        self,
        schema: Schema,
        entries: Sequence[Entry],
        members: Mapping[str, tuple[str, ...]],
        windows: Mapping[str, Window],
        *,
        empty: Sequence[Entry] = (),
        zero: bool,
        file: str,
    ) -> None:
        self._schema, self._members, self._windows = schema, members, windows
        self._zero, self._file = zero, file
        self.calendar = calendar = windows[RUN].calendar
        by_day = groupby(windows[RUN].ticks.tolist(), lambda tick: calendar.local(tick).date())
        self.days = [Window(calendar, np.array(list(ticks), np.int64)) for _, ticks in by_day]
        self._entries: dict[str, list[Entry]] = {}
        self.given = frozenset((entry.table.name, entry.column.name) for entry in entries if entry.column)
        self.given |= {(each.table.name, column.name) for each in empty for column in each.table.columns}
        self._positions: dict[Hashable, list[int]] = {}
        for each in empty:
            self._validate_empty(each)
        seen: dict[tuple[Any, ...], Entry] = {}
        for entry in entries:
            self._entries.setdefault(entry.table.name, []).append(entry)
            self._validate(entry, seen.setdefault((entry.step.line, entry.name, *entry.cells.items()), entry))
        self.assumed = frozenset(self._assumed()) - self.given

    def history(self, timeline: str) -> Window:
        return self._windows[timeline]

    def members(self, dimension: str) -> tuple[str, ...]:
        return self._members[dimension]

    def gives(self, table: str, column: str) -> bool:
        return (table, column) in self.given

    def assumes(self, table: str, column: str) -> bool:
        return (table, column) in self.assumed

    def _assumed(self) -> Iterator[tuple[str, str]]:
        empty = {name for name, members in self._members.items() if not members}
        for name, table in self._schema.tables.items():
            if table.supplied:
                continue
            if not empty.isdisjoint([key.dimension for key in table.keys]):
                yield from [(name, column.name) for column in table.columns]
            elif self._zero and (name in self._entries or not table.sparse):
                yield from [(name, it.name) for it in table.columns if it.kind.category == "number"]

    def read(self, table: str, window: Window | None) -> Mapping[str, Cells]:
        shape = self._schema.tables[table]
        dims = self._schema.axes(shape)
        sizes = tuple(len(self.positions(name, None, window)) for name in dims)
        no_row = np.full(sizes, shape.sparse and not shape.supplied)
        placed: dict[str, list[tuple[Entry, tuple[slice, ...]]]] = {}
        for entry in self._entries.get(table, ()):
            found = [self.positions(name, entry.cells.get(name), window) for name in dims]
            places = tuple([slice(each[0], each[-1] + 1) if each else slice(0) for each in found])
            no_row[places] = False
            if entry.column:
                placed.setdefault(entry.column.name, []).append((entry, places))
        columns = {}
        for column in shape.columns:
            values: NDArray[Any] = np.zeros(sizes, _DTYPES[column.kind.category])
            absent = no_row.copy() if self._fills(column) else np.ones(sizes, bool)
            for entry, places in placed.get(column.name, ()):
                values[places], absent[places] = self._stored(entry), entry.value is None
            columns[column.name] = Cells(dims, values, absent if np.count_nonzero(absent) else None)
        return columns

    def locate(self, table: str, cell: Mapping[str, str | int] | None = None) -> Span | None:
        entries = self._entries.get(table)
        return Span(self._file, entries[0].step.line) if entries else None

    def positions(self, name: str, wanted: str | Interval | None, window: Window | None) -> list[int]:
        """Where on a dimension's axis a member is, or the intervals inside one, or else everything.

        They are always consecutive.
        """
        key = name, wanted, window
        if (found := self._positions.get(key)) is None:
            found = self._positions[key] = self._find(*key)
        return found

    def _find(self, name: str, wanted: str | Interval | None, window: Window | None) -> list[int]:
        dimension = self._schema.dimensions[name]
        if not dimension.grain:
            members = self._members[name]
            return [members.index(wanted)] if isinstance(wanted, str) else list(range(len(members)))
        span = window if dimension.timeline == RUN and window else self._windows[dimension.timeline or RUN]
        starts = span.starts(dimension.grain)
        return list(wanted.holds(starts) if isinstance(wanted, Interval) else range(len(starts)))

    def require_cells(self, name: str, dims: Sequence[str], cells: Selector, line: int) -> None:
        """What is said of no cell at all would hold whatever the rules are."""
        for dimension in dims:
            wanted = cells.get(dimension)
            if isinstance(wanted, str) and wanted not in self._members[dimension]:
                raise unknown(dimension, wanted, self._members[dimension], line)
            if not self.positions(dimension, wanted, None):
                message = (
                    f"{name} has no such cell: the scenario gives no {'such ' if wanted else ''}{dimension}"
                )
                raise Mistake("F003", message, f"Name the {dimension} in a Given step.", line)

    def _validate_empty(self, entry: Entry) -> None:
        table = entry.table
        has_cells = all(self.positions(key.dimension, None, None) for key in table.keys)
        if has_cells and not (table.sparse or table.supplied):
            keys = " and ".join(key.column for key in table.keys)
            message = f"{table.name} cannot be empty: it needs a row{f' for each {keys}' if keys else ''}"
            raise Mistake("F004", message, "Give its rows, or declare it a sparse table.", entry.line)

    def _validate(self, entry: Entry, first: Entry) -> None:
        column, value = entry.column, entry.value
        self.require_cells(entry.name, self._schema.axes(entry.table), entry.cells, entry.line)
        if first.value != value:
            message = f"line {first.line} gives {entry.name} another value for the same cell"
            raise Mistake("F004", message, "Remove one, or add the key that tells them apart.", entry.line)
        if column and column.nonnegative and isinstance(value, Fraction) and value < 0:
            raise Mistake("F004", f"{entry.name} cannot be negative", "Give its magnitude.", entry.line)

    def _fills(self, column: Column) -> bool:
        return self._zero and column.kind.category == "number" and not column.may_be_blank

    def _stored(self, entry: Entry) -> Fraction | int:
        assert entry.column is not None
        kind, value = entry.column.kind, entry.value
        if isinstance(value, str):
            return self._members[kind.dimension or ""].index(value)
        number = (value or 0) * 60 if kind.category == "instant" else value or 0
        return number.numerator if number.denominator == 1 else number


def lists_members(schema: Schema, table: Table) -> bool:
    return any(table.name in dimension.listed_in for dimension in schema.dimensions.values())
