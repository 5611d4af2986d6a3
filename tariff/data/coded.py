"""Read a table once, from any format, into typed and integer-coded rows."""

import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import polars as pl

from tariff.data.calendar import Calendar
from tariff.data.cells import BAD, BLANK, Array, Ids, Lookup, Place, blank_cell, numbers, truth
from tariff.data.discovery import Origin
from tariff.data.layout import Layout, match_header
from tariff.data.problems import Code, Problems, problem
from tariff.data.sources import FIRST_ROW, RawBatch, Seekable, Source
from tariff.data.stamps import Clock, TimeKey
from tariff.data.store import Fetch, Rows, Vault, in_order_of_hour
from tariff.errors import Span, TariffError
from tariff.language.schema import Column, Grain, Schema, Table

LARGE_ROWS = 250_000
"""Past this many rows, work that can wait until a day is read does wait."""

_PROBE_ROWS = 20_000
_ROWS_A_PART = 1 << 40


def key_field(dimension: str) -> str:
    """The name of a key among the stored fields, apart from any value column's."""
    return f"[{dimension}]"


class Tally:
    """The distinct ticks of a time key, in order, and the number of rows at each."""

    def __init__(self) -> None:
        self.ticks: Array = np.empty(0, np.int64)
        self.counts: Array = np.empty(0, np.int64)

    def add(self, ticks: Array) -> None:
        first = int(ticks.min())
        if ticks.max() - first < 4 * len(ticks):
            counts = np.bincount(ticks - first)
            distinct, counts = np.flatnonzero(counts) + first, counts[counts > 0]
        else:
            distinct, counts = np.unique(ticks, return_counts=True)
        self.ticks, back = np.unique(np.concatenate([self.ticks, distinct]), return_inverse=True)
        self.counts = np.bincount(back, np.concatenate([self.counts, counts])).astype(np.int64)

    def between(self, first: int, last: int) -> int:
        start, stop = self.ticks.searchsorted([first, last + 1])
        return int(self.counts[start:stop].sum())


class CodedTable:
    """The rows of one table. Ids are numbered for each column alone, so tables can load side by side."""

    def __init__(self, table: Table, origin: Origin, schema: Schema, vault: Vault) -> None:
        self.table, self.origin, self.schema = table, origin, schema
        self.axes = schema.axes(table)
        self.time = schema.time_of(self.axes)
        self.rows = Rows(vault, key_field(self.time.name) if self.time else None)
        self.columns = list(table.columns)
        """The value columns that are given."""
        self.ids: dict[str, tuple[str, Ids]] = {}
        """For each field of ids, its dimension and what it holds."""
        self.tallies: dict[str, Tally] = {}
        self.part_rows = [0] * len(origin.parts)
        self.problems = Problems()
        self.whole = True
        """False once a row has been lost to a reported problem, when it would mislead to call it missing."""
        self.clock = Clock(Calendar(schema.time_zone))
        self._times: dict[str, TimeKey] = {}
        for name in self.axes:
            if grain := schema.dimensions[name].grain:
                self._times[name], self.tallies[name] = TimeKey(self.clock, grain), Tally()
            else:
                self.ids[key_field(name)] = name, Ids()
        self._readers = {column.name: self._reader(column) for column in table.columns}

    @property
    def complete(self) -> bool:
        """Whether every combination of keys needs a row."""
        return not (self.table.sparse or self.table.supplied or self.origin.absent_is_zero)

    def span(self, row_number: int) -> Span:
        part, row = divmod(int(row_number), _ROWS_A_PART)
        return Span(self.origin.parts[part].name, row)

    def find(self, field: str, test: Callable[[Array], Array]) -> Iterator[tuple[Span, int]]:
        """The rows whose field passes a test, in the order of the files, each with that field."""
        for batch in self.rows.batches():
            values = batch.field(field)
            if (hits := test(values)).any():
                rows, values = batch.row_numbers()[hits], values[hits]
                yield from ((self.span(rows[n]), int(values[n])) for n in np.argsort(rows))

    def load(self, cancelled: threading.Event) -> None:
        for number, part, layout in self._layouts():
            numeric = [layout.values[c.name] for c in self.columns if c.kind.category == "number"]
            try:
                later = self._deferrals(part, layout)
                skipped = {layout.values[name] for name in later}
                for batch in _read_ahead(part.batches([c for c in layout.used if c not in skipped], numeric)):
                    if cancelled.is_set():
                        return
                    self._add(batch, layout, number, later)
            except TariffError as error:
                self._lose(error)

    def _deferrals(self, part: Source, layout: Layout) -> dict[str, Fetch]:
        """In a large file that runs in order of time, numbers stay where they are until their day is read."""
        if not (self.time and isinstance(part, Seekable) and part.height() > LARGE_ROWS):
            return {}
        form = layout.keys[self.time.name]
        probe = part.stretch(form, FIRST_ROW, _PROBE_ROWS)
        place = Place(part.name, range(probe.height), Problems())
        read_time = TimeKey(self.clock, self.time.grain or Grain.FIVE)
        if not in_order_of_hour(read_time([probe.get_column(name) for name in form], place)):
            return {}

        def fetch(column: Column, row_number: int, count: int) -> Array:
            row, problems = row_number % _ROWS_A_PART, Problems()
            cells = part.stretch([layout.values[column.name]], row, count).to_series()
            values = numbers(cells, Place(part.name, range(row, row + count), problems), column)
            problems.raise_if_any()
            return values

        return {c.name: partial(fetch, c) for c in self.columns if c.kind.category == "number"}

    def _lose(self, error: TariffError) -> None:
        self.problems.include(error.diagnostics)
        self.whole = False

    def _layouts(self) -> list[tuple[int, Source, Layout]]:
        found = []
        for number, part in enumerate(self.origin.parts):
            try:
                layout = match_header(part.header(), self.table, self.schema, self.origin.columns, part.name)
                found.append((number, part, layout))
            except TariffError as error:
                self._lose(error)
        for column in self.table.columns:
            lacking = [part for _, part, layout in found if column.name not in layout.values]
            if lacking:
                self.columns.remove(column)
                self.ids.pop(column.name, None)
            if 0 < len(lacking) < len(found):
                message = f"column '{column.name}' is missing, though other parts of the table have it"
                faults = (problem(Code.COLUMN, message, Span(part.name, 1)) for part in lacking)
                self.problems.add(Code.COLUMN, f"column '{column.name}'", faults, len(lacking))
        return found

    def _reader(self, column: Column) -> Callable[[pl.Series, Place], Array]:
        if column.kind.category == "number":
            return partial(numbers, column=column)
        if column.kind.dimension:
            self.ids[column.name] = column.kind.dimension, Ids(column.may_be_blank)
            return self.ids[column.name][1]
        instant = column.kind.category == "instant"

        def parse(text: str) -> float:
            if text:
                return self.clock.seconds(text) if instant else truth(text)
            if column.may_be_blank:
                return np.nan if instant else BLANK
            raise blank_cell()

        return Lookup(parse, np.float64 if instant else np.int32)

    def _add(self, batch: RawBatch, layout: Layout, part: int, later: Mapping[str, Fetch]) -> None:
        frame, offsets, source = batch.frame, None, self.origin.parts[part]

        def with_numbers() -> pl.DataFrame:
            assert isinstance(source, Seekable)
            names = [layout.values[name] for name in later]
            return frame.hstack(source.stretch(names, batch.first_row, frame.height))

        if later and all(cells.has_nulls() for cells in frame):
            frame, later = with_numbers(), {}
        if all(cells.has_nulls() for cells in frame):
            filled = np.logical_or.reduce([cells.is_not_null().to_numpy() for cells in frame])
            frame, offsets = frame.filter(filled), np.flatnonzero(filled)
        if not frame.height:
            return
        self.part_rows[part] += frame.height
        rows = range(batch.first_row, batch.first_row + frame.height)
        place = Place(source.name, rows if offsets is None else offsets + batch.first_row, self.problems)

        fields = {}
        for axis, form in layout.keys.items():
            columns, field = [frame.get_column(theirs) for theirs in form], key_field(axis)
            read_time = self._times.get(axis)
            fields[field] = read_time(columns, place) if read_time else self.ids[field][1](columns[0], place)
        lost = [key == BAD for key in fields.values() if key.min() == BAD]
        if later and self.time and (lost or not in_order_of_hour(fields[key_field(self.time.name)])):
            frame, later = with_numbers(), {}
        for column in self.columns:
            if column.name not in later:
                cells = frame.get_column(layout.values[column.name])
                fields[column.name] = self._readers[column.name](cells, place)
        if lost:
            self.whole = False
            kept = np.flatnonzero(~np.logical_or.reduce(lost))
            if not len(kept):
                return
            fields = {field: array[kept] for field, array in fields.items()}
            offsets = kept if offsets is None else offsets[kept]
        for axis, tally in self.tallies.items():
            tally.add(fields[key_field(axis)])
        self.rows.append(fields, part * _ROWS_A_PART + batch.first_row, offsets, later)


def _read_ahead(batches: Iterator[RawBatch]) -> Iterator[RawBatch]:
    """Decode the next batch while this one is being coded."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, batches, None)
        while batch := coming.result():
            coming = reader.submit(next, batches, None)
            yield batch
