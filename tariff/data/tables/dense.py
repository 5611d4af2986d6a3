"""Scatter the coded rows of one window into dense arrays, finding rows that are missing or repeated."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import cache, cached_property, partial
from math import prod
from zoneinfo import ZoneInfo

import numpy as np

from tariff.data.calendar import TICK, Calendar, Window
from tariff.data.cells.parsing import Array
from tariff.data.dataset import Cells
from tariff.data.problems import Code, Problems, problem
from tariff.data.tables.coded import CodedTable, key_field
from tariff.data.tables.conflict_hints import advice
from tariff.data.tables.figures import ITEM_FIELD
from tariff.data.tables.members import Members
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.schema import Column, Grain

MAX_CELLS = 250_000_000
"""The most cells that one column of one window may have."""

_DTYPES = {"number": np.float64, "instant": np.float64, "truth": np.bool_, "member": np.intp}


def id_positions(table: CodedTable, members: Members, fields: Iterable[str] = ()) -> dict[str, Array]:
    """For each field of ids, the position of each code among its dimension's members, or -1."""
    positions = {}
    for field in fields or table.ids:
        dimension, ids = table.ids[field]
        index = {member: position for position, member in enumerate(members[dimension])}
        positions[field] = np.array([index.get(text, -1) for text in ids.texts], np.int32)
    return positions


class _OnDemand(Mapping[str, Cells]):
    def __init__(self, makers: Mapping[str, Callable[[], Cells]]) -> None:
        self._makers = makers

    def __getitem__(self, name: str) -> Cells:
        return self._makers[name]()

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)


class Block:
    """The rows of a table that fall in the given window of each timeline, and the cell of each."""

    def __init__(
        self,
        table: CodedTable,
        windows: Mapping[str, Window],
        members: Members,
        positions: Mapping[str, Array],
        counted: Array | None = None,
    ) -> None:
        """Of a table with dated rows, only those that are ``counted`` are taken."""
        self._table, self._members, self._positions, self._counted = table, members, positions, counted
        self._starts: dict[str, Array] = {}
        for name in table.tallies:
            dimension = table.schema.dimensions[name]
            assert dimension.timeline
            assert dimension.grain
            self._starts[name] = windows[dimension.timeline].starts(dimension.grain)
        self.shape = tuple(len(self._starts[a] if a in self._starts else members[a]) for a in table.axes)
        self._items = len(table.columns) if table.origin.dialect.items else 1
        """Where each row holds one data item, the items are a last axis until the columns are split."""
        self.size = prod(self.shape) * self._items
        if self.size > MAX_CELLS:
            sizes = " x ".join(f"{n:,} {axis}" for axis, n in zip(table.axes, self.shape, strict=True))
            message = f"table '{table.table.name}' would have {self.size:,} cells ({sizes})"
            hint = f"The limit is {MAX_CELLS:,}. Check that the key columns hold the right ids."
            raise TariffError(problem(Code.TOO_LARGE, message, Span(table.origin.name), hint))
        run = self._starts[table.time.name] // TICK if table.time else np.empty(0)
        self._rows = table.rows.select((int(run[0]), int(run[-1])) if len(run) else None)
        self._inside: Array | slice = slice(None)
        self._absent: Array | None = None
        self.repeats = self.gaps = self.replaced = 0
        """``replaced`` counts the rows that have given way to those of a later file."""
        self._turn: Array | None = None
        """Where the last axis comes in an order of its own, the same each time: the position of each row."""
        self._in_order = self._plainly_in_order()
        if not self._in_order:
            self._scatter()

    @cached_property
    def _cells(self) -> Array:
        """The cell of each row."""
        if self._turn is None:
            return np.arange(self.size)
        return (np.arange(0, self.size, len(self._turn))[:, None] + self._turn).ravel()

    def _plainly_in_order(self) -> bool:
        """Whether patterns show one row for each cell, in order but for any ``_turn``."""
        if len(self._rows) != self.size or not self.size or self._items > 1 or self._counted is not None:
            return False
        out_of_order = [
            axis
            for n, axis in enumerate(self._table.axes)
            if not self._rows.counts_up(
                key_field(axis), self._index(axis), prod(self.shape[n + 1 :]), self.shape[n]
            )
        ]
        if out_of_order and out_of_order == [self._table.axes[-1]]:
            turn = self._rows.turn(key_field(out_of_order[0]), self._index(out_of_order[0]), self.shape[-1])
            if turn is not None and np.array_equal(np.sort(turn), np.arange(len(turn))):
                self._turn = turn
                return True
        return not out_of_order

    def _index(self, axis: str) -> Callable[[Array], Array]:
        """Gives the position of each key along an axis, or -1."""
        if axis in self._starts:
            return partial(_time_positions, self._starts[axis] // TICK)
        return self._positions[key_field(axis)].take

    def _scatter(self) -> None:
        table, self._cells = self._table, self._place()
        if table.origin.dialect.later_files == "replace" and len(table.origin.parts) > 1:
            self._keep_latest()
        # Rows that come in the order of the array need no scattering.
        self._in_order = len(self._cells) == self.size and bool((self._cells[1:] > self._cells[:-1]).all())
        if not self._in_order:
            self._cells = self._cells.astype(np.intp)
            absent = np.ones(self.size, np.bool_)
            absent[self._cells] = False
            self.gaps = int(np.count_nonzero(absent))
            self.repeats = len(self._cells) - (self.size - self.gaps)
            self._absent = absent if self.gaps else None

    def _place(self) -> Array:
        cells = np.zeros(len(self._rows), np.int32)
        outside = [] if self._counted is None else [~self._counted]
        for axis, length in zip(self._table.axes, self.shape, strict=True):
            index = self._rows.mapped(key_field(axis), self._index(axis))
            if len(index) and index.min() < 0:
                outside.append(index < 0)
            cells *= length
            cells += index
        if self._items > 1:
            cells = cells * self._items + self._rows.field(ITEM_FIELD)
        if outside:
            self._inside = np.flatnonzero(~np.logical_or.reduce(outside))
        return cells[self._inside]

    def _keep_latest(self) -> None:
        parts = self._table.part_of(self._rows.row_numbers()[self._inside])
        latest = np.zeros(self.size, np.int32)
        np.maximum.at(latest, self._cells, parts.astype(np.int32))
        kept = parts == latest[self._cells]
        self.replaced = len(kept) - int(np.count_nonzero(kept))
        self._inside, self._cells = np.arange(len(self._rows))[self._inside][kept], self._cells[kept]

    def _field(self, name: str) -> Array:
        return self._rows.field(name)[self._inside]

    def check(
        self, problems: Problems, excused: Callable[[Mapping[str, Array]], Array] | None = None
    ) -> None:
        """``excused`` gives the cells that need no row, from the starts of each time axis."""
        table = self._table
        subject = f"table '{table.table.name}'"
        if self._absent is not None and table.complete and table.whole:
            missing = self._absent
            if excused:
                missing = (missing.reshape(*self.shape, -1) & ~excused(self._starts)[..., None]).ravel()
            if count := int(np.count_nonzero(missing)):
                problems.add(Code.MISSING, subject, self._missing(missing), count)
        if self.repeats:
            rows = self._rows.row_numbers()[self._inside]
            order = np.lexsort((rows, self._cells))
            repeated = np.flatnonzero(self._cells[order[1:]] == self._cells[order[:-1]])
            earlier, later = order[repeated], order[repeated + 1]
            differs = {}
            for column in table.columns:
                values = self._field(column.name)
                a, b = values[earlier], values[later]
                differs[column.name] = (a != b) & ~(np.isnan(a) & np.isnan(b))
            # Two rows alike are not one row twice, where the second may be for the hour that is repeated.
            doubled = self._in_doubled_hour(self._cells[later])
            doubled &= table.part_of(rows[earlier]) == table.part_of(rows[later])
            conflicts = np.flatnonzero(np.logical_or.reduce([doubled, *differs.values()]))
            if len(conflicts):
                faults = (
                    self._conflict(
                        rows,
                        earlier[n],
                        later[n],
                        [c for c in table.columns if differs[c.name][n]],
                        doubled[n],
                    )
                    for n in conflicts
                )
                problems.add(Code.CONFLICT, subject, faults, len(conflicts))

    def check_dates(self, problems: Problems) -> None:
        """Finds the rows that name a member on a day when it does not exist."""
        for column in self._table.columns:
            if column.kind.dimension and (self._positions[column.name] < 0).any():
                codes, texts = self._field(column.name), self._table.ids[column.name][1].texts
                wrong = np.flatnonzero((codes >= 0) & (self._positions[column.name][codes.clip(0)] < 0))
                rows, hint = (
                    self._rows.row_numbers()[self._inside],
                    "Give this row dates too, or correct those.",
                )
                faults = (
                    problem(
                        Code.UNKNOWN_ID,
                        f"{column.name} '{texts[codes[n]]}' is named outside its valid_from and valid_to",
                        self._table.span(rows[n]),
                        hint,
                    )
                    for n in wrong
                )
                if len(wrong):
                    problems.add(Code.UNKNOWN_ID, f"column '{column.name}'", faults, len(wrong))

    def columns(self) -> dict[str, Cells]:
        fields = self._rows.fields([column.name for column in self._table.columns])
        return {c.name: self._column(c, fields.pop(c.name)[self._inside]) for c in self._table.columns}

    def columns_on_demand(self) -> Mapping[str, Cells]:
        def read(column: Column) -> Cells:
            return self._column(column, self._field(column.name))

        return _OnDemand({column.name: cache(partial(read, column)) for column in self._table.columns})

    def _column(self, column: Column, values: Array) -> Cells:
        dtype = _DTYPES[column.kind.category]
        absent = None if self._table.origin.absent_is_zero else self._absent
        blank = None
        if column.may_be_blank:
            blank = np.isnan(values) if dtype is np.float64 else values < 0
        if column.kind.dimension:
            values = np.append(self._positions[column.name], 0)[values]
        if blank is not None and blank.any():
            values = np.where(blank, 0, values)
            absent = np.zeros(self.size, np.bool_) if absent is None else absent.copy()
            absent[self._cells[blank]] = True
        dense: Array = values.astype(dtype, copy=False)
        if self._turn is not None:
            dense = dense.reshape(-1, len(self._turn)).take(self._turn.argsort(), 1).ravel()
        elif not self._in_order:
            dense = np.zeros(self.size, dtype)
            dense[self._cells] = values
        if self._items > 1:
            mine = slice(self._table.columns.index(column), None, self._items)
            dense, absent = dense[mine].copy(), None if absent is None else absent[mine].copy()
        return Cells(
            self._table.axes,
            dense.reshape(self.shape),
            None if absent is None else absent.reshape(self.shape),
        )

    def locate(self, cell: Mapping[str, str | int]) -> Span | None:
        """The first row that agrees with ``cell`` on each dimension that it names."""
        hits = np.ones(len(self._cells), np.bool_)
        for n, axis in enumerate(self._table.axes):
            if axis in cell and self.size:
                index = self._cells // self._items // prod(self.shape[n + 1 :]) % self.shape[n]
                if axis in self._starts:
                    hits &= self._starts[axis][index] == cell[axis]
                else:
                    hits &= np.array([member == cell[axis] for member in self._members[axis]])[index]
        return self._table.span(self._rows.row_numbers()[self._inside][hits].min()) if hits.any() else None

    def _key(self, cell: int) -> str:
        schema, words = self._table.schema, {}
        cell, position = divmod(cell, self._items)
        for axis, index in zip(self._table.axes, np.unravel_index(cell, self.shape), strict=True):
            if grain := schema.dimensions[axis].grain:
                words[axis] = Calendar(schema.time_zone).label(self._starts[axis][index], grain)
            else:
                words[axis] = f"{axis} {self._members[axis][index]}"
        named = [words[key.dimension] for key in self._table.table.keys]
        if items := self._table.origin.dialect.items:
            named.append(items[self._table.columns[position].name])
        return ", ".join(named) or "the table's one value"

    def _in_doubled_hour(self, cells: Array) -> Array:
        """Whether each is in an hour that the clock shows again, while the table has no row for that."""
        table = self._table
        if not (table.time and table.time.grain and table.time.grain <= Grain.HOUR):
            return np.zeros(len(cells), np.bool_)
        name, tally = table.time.name, table.tallies[table.time.name]
        again = [
            bool(table.clock.calendar.local(start).fold) and not tally.between(start // TICK, start // TICK)
            for start in (self._starts[name] + Grain.HOUR).tolist()
        ]
        return np.array(again)[np.unravel_index(cells // self._items, self.shape)[table.axes.index(name)]]

    def _zero_is_plausible(self) -> bool:
        """A price is not left out for being zero, nor is a row of a file that has rows of zeros."""
        columns = self._table.columns
        if self.repeats or any(
            c.kind.category != "number" or "/" in c.unit for c in self._table.table.columns
        ):
            return False
        return self._items > 1 or bool(
            np.logical_or.reduce([self._field(c.name) != 0 for c in columns]).all()
        )

    def _missing(self, absent: Array) -> Iterator[Diagnostic]:
        dialect, hint, choices = self._table.origin.dialect, "Add the row.", []
        if self._zero_is_plausible():
            setting = dialect.put('absent_rows = "zero"')
            hint += f" If the file's source leaves out the rows that are zero, and only those, {setting}."
            choices = dialect.choices("absent_rows")
        for cell in np.flatnonzero(absent):
            message = f"the row for {self._key(int(cell))} is missing"
            yield problem(Code.MISSING, message, Span(self._table.origin.name), hint, choices)

    def _conflict(
        self, rows: Array, earlier: int, later: int, columns: list[Column], doubled: bool
    ) -> Diagnostic:
        first, second = self._table.span(rows[earlier]), self._table.span(rows[later])
        other = f"row {first.line}" if first.file == second.file else f"row {first.line} of {first.file}"
        a, b = (", ".join(f"{c.name} {self._shown(c, at)}" for c in columns) for at in (earlier, later))
        key = self._key(self._cells[later])
        message = f"two rows for {key} disagree: {other} has {a}; row {second.line} has {b}"
        if doubled:
            message = f"{other} and row {second.line} are both for {key}, and none is for the hour after"
        return problem(
            Code.CONFLICT, message, second, *advice(self._table, rows[earlier], rows[later], doubled)
        )

    def _shown(self, column: Column, position: int) -> str:
        value, category = self._field(column.name)[position].item(), column.kind.category
        if value != value or (value < 0 and category != "number"):
            return "blank"
        if category == "member":
            return self._table.ids[column.name][1].texts[int(value)]
        if category == "instant":
            return datetime.fromtimestamp(value, ZoneInfo(self._table.schema.time_zone)).isoformat()
        return str(bool(value)).lower() if category == "truth" else repr(value).removesuffix(".0")


def _time_positions(starts: Array, ticks: Array) -> Array:
    """The position of each tick among ``starts``, or -1."""
    if not len(starts):
        return np.full_like(ticks, -1)
    before = int(starts[0]) - 1
    lookup = np.full(int(starts[-1]) - before + 2, -1, np.int32)
    lookup[starts - before] = np.arange(len(starts))
    positions: Array = lookup.take(ticks - before, mode="clip")
    return positions
