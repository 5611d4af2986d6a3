"""The rows in which two sets of data differ, and the first set with only some of those changes made."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tariff.analysis.diff.shifts import Shift
from tariff.data.bundle import Bundle
from tariff.data.calendar import Window
from tariff.data.dataset import Cells
from tariff.engine.axes import Cell
from tariff.engine.numbers import Array
from tariff.language.schema import RUN, Column, Grain, Schema, Table

MOST_ROWS = 500
"""Of each table's changed rows, those with the largest changes are kept."""


@dataclass(frozen=True)
class RowChange:
    key: str
    place: str
    """Its file and row in the new data, or in the old if it has gone."""
    was: str
    now: str
    cell: Cell = field(repr=False)
    shift: Shift | None = None
    """What it moves alone, if it was priced."""


@dataclass(frozen=True)
class TableChange:
    name: str
    count: int
    """Of the rows that differ, among the days and members that both sets have."""
    rows: tuple[RowChange, ...]
    shift: Shift | None = None


def changed_table(schema: Schema, table: Table, old: Bundle, new: Bundle) -> TableChange:
    columns = [
        it for it in table.columns if old.gives(table.name, it.name) and new.gives(table.name, it.name)
    ]
    dims, count = schema.axes(table), 0
    found: list[tuple[float, Cell, list[tuple[str, str]]]] = []
    for windows in _windows(schema, table, old, new) if columns else ():
        sides = [_Side(schema, table, data, window) for data, window in zip((old, new), windows, strict=True)]
        shared = [
            np.intersect1d(a, b, return_indices=True)
            for a, b in zip(*(it.labels for it in sides), strict=True)
        ]
        for number, side in enumerate(sides, 1):
            side.keep([each[number] for each in shared])
        pairs = [[side.column(each) for side in sides] for each in columns]
        differs = [(a != b) | (gone != absent) for (a, gone), (b, absent) in pairs]
        places = np.argwhere(np.logical_or.reduce(differs))
        count += len(places)
        size = np.zeros(len(places))
        for (a, _), (b, _) in (pair for pair in pairs if pair[0][0].dtype == np.float64):
            size = np.maximum(size, np.abs(a[*places.T] - b[*places.T]))
        for n in np.argsort(-size, kind="stable")[:MOST_ROWS]:
            at = tuple(places[n])
            cell = {name: each[0][i].item() for name, each, i in zip(dims, shared, at, strict=True)}
            texts = [
                (sides[0].shown(column, a[at], gone[at]), sides[1].shown(column, b[at], absent[at]))
                for column, ((a, gone), (b, absent)), other in zip(columns, pairs, differs, strict=True)
                if other[at]
            ]
            found.append((size[n], cell, texts))
        found = sorted(found, key=lambda each: -each[0])[:MOST_ROWS]
    return TableChange(table.name, count, tuple(_row(schema, table, old, new, *each[1:]) for each in found))


def _row(
    schema: Schema, table: Table, old: Bundle, new: Bundle, cell: Cell, texts: list[tuple[str, str]]
) -> RowChange:
    def spelt(name: str) -> str:
        grain = schema.dimensions[name].grain
        return f"{name}={new.calendar.label(int(cell[name]), grain) if grain else cell[name]}"

    spans = (each.locate(table.name, cell) for each in (new, old))
    place = next((f"{it.file}, row {it.line}" for it in spans if it and it.line), table.name)
    was, now = (", ".join(each) for each in zip(*texts, strict=True))
    return RowChange(", ".join(spelt(key.dimension) for key in table.keys), place, was, now, cell)


def _windows(schema: Schema, table: Table, old: Bundle, new: Bundle) -> Iterator[tuple[Window | None, ...]]:
    if (time := schema.time_of(schema.axes(table))) is None:
        yield None, None
        return
    grain = max(time.grain or Grain.DAY, Grain.DAY)
    before, after = ({int(day.starts(grain)[0]): day for day in each.days} for each in (old, new))
    yield from ((day, after[start]) for start, day in before.items() if start in after)


class _Side:
    """One window of a table, cut down to the cells that the other side has too."""

    def __init__(self, schema: Schema, table: Table, data: Bundle, window: Window | None) -> None:
        self._data, self._cells = data, data.read(table.name, window)
        self.labels = [_labels(schema, name, data, window) for name in schema.axes(table)]

    def keep(self, places: list[Array]) -> None:
        whole = all(
            np.array_equal(at, np.arange(len(it))) for at, it in zip(places, self.labels, strict=True)
        )
        self._kept: Any = ... if whole else np.ix_(*places)

    def column(self, column: Column) -> tuple[Array, Array]:
        """Its values, and where it has none."""
        cells = self._cells[column.name]
        absent = np.zeros(cells.values.shape, np.bool_) if cells.absent is None else cells.absent
        values = cells.values
        if dimension := column.kind.dimension:
            values = np.where(absent, "", np.array([*self._data.members(dimension), ""])[values])
        return np.asarray(values[self._kept]), np.asarray(absent[self._kept])

    def shown(self, column: Column, value: Any, absent: bool) -> str:
        category = column.kind.category
        if absent or category == "truth":
            value = "blank" if absent else "yes" if value else "no"
        elif category != "member":
            clock = self._data.calendar
            value = f"{value:.15g}" if category == "number" else clock.label(int(value) // 60, Grain.FIVE)
        return f"{column.name} {value}"


def _labels(schema: Schema, name: str, data: Bundle, window: Window | None) -> Array:
    it = schema.dimensions[name]
    if not it.grain:
        return np.array(data.members(name), np.str_)
    return (window if window and it.timeline == RUN else data.history(it.timeline or "")).starts(it.grain)


def misfits(schema: Schema, old: Bundle, new: Bundle) -> list[str]:
    """The ways in which the two differ in shape, so that no part of one can stand in the other."""
    found = ["some rows start or end during the run"] if old.roster or new.roster else []
    for name in (name for name, it in schema.dimensions.items() if not it.grain):
        for run, own, other in (("old", old, new), ("new", new, old)):
            if alone := sorted(set(own.members(name)) - set(other.members(name))):
                found.append(
                    f"only the {run} data has {name} {', '.join(alone[:5])}{' and more' * bool(alone[5:])}"
                )
    for timeline in dict.fromkeys(filter(None, (it.timeline for it in schema.dimensions.values()))):
        a, b = (it.calendar.joined(it.days) if timeline == RUN else it.history(timeline) for it in (old, new))
        if not np.array_equal(a.ticks, b.ticks):
            found.append("they cover different times" + f" of {timeline}" * (timeline != RUN))
    return found


class Restated:
    """The old data with one table, or one row of it, from the new. The two must have no ``misfits``."""

    def __init__(
        self, schema: Schema, old: Bundle, new: Bundle, table: str, cell: Cell | None = None
    ) -> None:
        self._schema, self._old, self._new, self._table, self._cell = schema, old, new, table, cell

    def __getattr__(self, name: str) -> Any:
        return getattr(self._old, name)

    def gives(self, table: str, column: str) -> bool:
        return (self._new if table == self._table and self._cell is None else self._old).gives(table, column)

    def read(self, table: str, window: Window | None) -> Mapping[str, Cells]:
        if table != self._table or self._cell is None:
            return (self._new if table == self._table else self._old).read(table, window)
        before, after = (dict(each.read(table, window)) for each in (self._old, self._new))
        dims = self._schema.axes(self._schema.tables[table])
        here = np.ones((), np.bool_)
        for name in dims:
            here = np.logical_and.outer(
                here, _labels(self._schema, name, self._old, window) == self._cell[name]
            )

        def mixed(a: Cells, b: Cells) -> Cells:
            absent = np.where(here, *(False if it.absent is None else it.absent for it in (b, a)))
            return Cells(dims, np.where(here, b.values, a.values), absent if absent.any() else None)

        return {name: mixed(cells, after.get(name, cells)) for name, cells in before.items()}
