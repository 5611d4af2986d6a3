"""Read a table once, from any format, into typed and integer-coded rows."""

import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from tariff.data.calendar import Calendar
from tariff.data.cells.clock import Clock
from tariff.data.cells.measures import Measures
from tariff.data.cells.notation import Notation
from tariff.data.cells.parsing import (
    BAD,
    BLANK,
    Array,
    Ids,
    Lookup,
    Place,
    blank_cell,
    identifier,
    truth,
)
from tariff.data.cells.patterns import Pattern, expanded, pattern_of
from tariff.data.cells.row_filter import Sieve, filled_rows
from tariff.data.cells.spacing import coarser_spacing
from tariff.data.cells.stamps import TimeKey
from tariff.data.formats.batches import FIRST_ROW, RawBatch, Seekable, Source
from tariff.data.formats.parquet import ParquetSource
from tariff.data.problems import Code, Problems, problem
from tariff.data.progress import Meter
from tariff.data.tables.discovery import Origin
from tariff.data.tables.figures import read_figures, take_units_row
from tariff.data.tables.headers import Layout, match_header
from tariff.data.tables.hours_across import by_rows
from tariff.data.tables.store import Deferred, Rows, Tally, Vault, in_order_of_hour
from tariff.errors import Diagnostic, Span, TariffError
from tariff.language.schema import Column, Grain, Schema, Table

LARGE_ROWS = 250_000
"""Past this many rows, work that can wait until a day is read does wait."""

_PROBE_ROWS = 20_000
_ROWS_A_PART = 1 << 40


def key_field(dimension: str) -> str:
    """The name of a key among the stored fields, apart from any value column's."""
    return f"[{dimension}]"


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
        self.notes: list[str] = []
        self.clock = Clock(Calendar(schema.time_zone), origin.dialect)
        self._sieve = Sieve(origin.dialect)
        self._notation = Notation(origin.dialect)
        self._guarded = False
        self._times: dict[str, TimeKey] = {}
        times = sum(bool(schema.dimensions[name].grain) for name in self.axes)
        alone = times == 1 and all(column.kind.category != "instant" for column in table.columns)
        for name in self.axes:
            if grain := schema.dimensions[name].grain:
                self._times[name], self.tallies[name] = TimeKey(self.clock, grain, alone), Tally()
            else:
                self.ids[key_field(name)] = name, self._ids(name)
        self._measures = Measures(table, origin.dialect, bool(self.time and self.time.grain is Grain.HOUR))
        self._readers = {c.name: self._reader(c) for c in table.columns if c.kind.category != "number"}

    def _ids(self, dimension: str, may_be_blank: bool = False) -> Ids:
        declared = self.schema.dimensions[dimension].members
        return Ids(
            lambda text: text if text in declared else identifier(text, self.origin.dialect, self._guarded),
            may_be_blank,
        )

    @property
    def complete(self) -> bool:
        """Whether every combination of keys needs a row."""
        return not (self.table.sparse or self.table.supplied or self.origin.absent_is_zero)

    def part_of(self, row_numbers: Array) -> Array:
        return row_numbers // _ROWS_A_PART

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

    def load(self, cancelled: threading.Event, meter: Meter | None = None) -> None:
        layouts, continental = self._layouts(), False
        for number, part, layout in layouts:
            numeric = [layout.values[name] for name in self._numeric()]
            self._notation = Notation(self.origin.dialect, part.traits.plain_points)
            self._guarded = part.traits.guarded
            try:
                self._measures.check(layout.values, layout.headings, Span(part.name, part.traits.header_row))
                later = self._deferrals(part, layout)
                skipped = {layout.values[name] for name in later.names} if later else set()
                for batch in _read_ahead(part.batches([c for c in layout.used if c not in skipped], numeric)):
                    if cancelled.is_set():
                        return
                    if not self.part_rows[number] and not layout.under_header:
                        batch, layout = take_units_row(batch, layout, self._numeric())
                    self._add(batch, part, layout, number, later)
                    if meter:
                        meter.reached((self, number), batch.share)
            except TariffError as error:
                self._lose(error)
            self.notes += [*part.traits.notes, *(f"{part.name}: {text}" for text in layout.warnings)]
            continental = continental or part.traits.continental or self._notation.mark == ","
        try:
            self.notes += [
                *self._sieve.notes(self.origin.name),
                *self.clock.notes(self.origin.name, continental),
                *self._measures.notes(self.origin.name),
            ]
            if self.whole and (
                faults := [*self._sieve.faults(self.origin.name), *self._time_faults(layouts)]
            ):
                raise TariffError(faults)
        except TariffError as error:
            self._lose(error)

    def _numeric(self) -> list[str]:
        return [column.name for column in self.columns if column.kind.category == "number"]

    def _time_faults(self, layouts: list[tuple[int, Source, Layout]]) -> Iterator[Diagnostic]:
        """What is wrong with the times as a whole, though each alone can be read."""
        dialect, span = self.origin.dialect, Span(self.origin.name)
        for axis, tally in self.tallies.items():
            forms = [layout.keys[axis] for _, _, layout in layouts]
            grain = self.schema.dimensions[axis].grain or Grain.FIVE
            longer = coarser_spacing(
                tally.ticks, grain, self.clock.calendar, any(len(form) > 2 for form in forms)
            )
            if longer and not dialect.interval_minutes:
                message = f"this is {longer}-minute data, but the table has {grain}-minute intervals"
                hint, choices = "Check that it is the right file.", []
                # Where every row is needed, the setting would only lead on to calling the others zero.
                if not self.complete:
                    setting = dialect.put(f"interval_minutes = {grain}")
                    hint += f" If each row is for just {grain} minutes, {setting}."
                    choices = [
                        dialect.choice("interval_minutes", int(grain), f"Each row is for {grain} minutes")
                    ]
                yield problem(Code.TIME, message, span, hint, choices)

    def _deferrals(self, part: Source, layout: Layout) -> Deferred | None:
        """In a large file that runs in order of time, numbers stay where they are until their day is read."""
        if not (self.time and isinstance(part, Seekable) and part.height() > LARGE_ROWS):
            return None
        if self._sieve.active or layout.unit_columns:
            return None
        form, notation = layout.keys[self.time.name], self._notation
        probe = part.stretch(form, FIRST_ROW, _PROBE_ROWS)
        place = Place(part.name, range(probe.height), Problems(), part.traits)
        read_time = TimeKey(self.clock, self.time.grain or Grain.FIVE)
        if not in_order_of_hour(read_time([probe.get_column(name) for name in form], place)):
            return None

        columns = self._numeric()

        plain = {name for name in columns if self._measures[name].takes_as_written(layout.headings.get(name))}

        def fetch(names: Sequence[str], row_number: int, count: int) -> list[Array]:
            row, problems, found = row_number % _ROWS_A_PART, Problems(), {}
            if isinstance(part, ParquetSource):
                read = part.doubles({layout.values[name] for name in plain.intersection(names)}, row, count)
                each = ((name, read.get(layout.values[name])) for name in plain.intersection(names))
                found = {
                    name: it for name, it in each if it is not None and self._measures[name].is_sound(it)
                }
            if rest := [name for name in names if name not in found]:
                frame = part.stretch(list(dict.fromkeys(layout.values[name] for name in rest)), row, count)
                notation.learn([cells for cells in frame if cells.dtype == pl.String])
                place = Place(part.name, range(row, row + count), problems)
                for name in rest:
                    cells, heading = frame[layout.values[name]], layout.headings.get(name)
                    found[name] = self._measures[name](cells, place, notation, heading)
                problems.raise_if_any()
            return [found[name] for name in names]

        return Deferred(columns, fetch) if columns else None

    def _lose(self, error: TariffError) -> None:
        self.problems.include(error.diagnostics)
        self.whole = False

    def _layouts(self) -> list[tuple[int, Source, Layout]]:
        found = []
        for number, part in enumerate(self.origin.parts):
            try:
                source = by_rows(part, self.table, self.schema, self.origin.dialect)
                found.append(
                    (number, source, match_header(source, self.table, self.schema, self.origin.dialect))
                )
            except TariffError as error:
                self._lose(error)
        for column in self.table.columns:
            lacking = [part for _, part, layout in found if column.name not in layout.values]
            if lacking:
                self.columns.remove(column)
                self.ids.pop(column.name, None)
            if 0 < len(lacking) < len(found):
                message = f"column '{column.name}' is missing, though other parts of the table have it"
                faults = (
                    problem(Code.COLUMN, message, Span(part.name, part.traits.header_row)) for part in lacking
                )
                self.problems.add(Code.COLUMN, f"column '{column.name}'", faults, len(lacking))
        return found

    def _reader(self, column: Column) -> Callable[[pl.Series, Place], Array]:
        if column.kind.dimension:
            self.ids[column.name] = (
                column.kind.dimension,
                self._ids(column.kind.dimension, column.may_be_blank),
            )
            return self.ids[column.name][1]
        instant = column.kind.category == "instant"

        def parse(clock: Clock, text: str) -> float:
            if text:
                return clock.seconds(text) if instant else truth(text)
            if column.may_be_blank:
                return np.nan if instant else BLANK
            raise blank_cell()

        def read(cells: pl.Series, place: Place) -> Array:
            clock = self.clock.of_column(cells.name, place.traits)
            return Lookup(partial(parse, clock), np.float64 if instant else np.int32)(cells, place)

        return read

    def _add(
        self, batch: RawBatch, source: Source, layout: Layout, part: int, later: Deferred | None
    ) -> None:
        frame = batch.frame

        def with_numbers() -> pl.DataFrame:
            assert isinstance(source, Seekable)
            assert later
            names = [layout.values[name] for name in later.names]
            return frame.hstack(source.stretch(names, batch.first_row, frame.height))

        if later and all(cells.has_nulls() for cells in frame):
            frame, later = with_numbers(), None
        batch = replace(batch, frame=frame).only(None if later else filled_rows(frame))
        if self._sieve.active:
            place = Place(source.name, batch.row_numbers(), self.problems)
            batch = batch.only(self._sieve.keep(batch.frame, layout.tests, layout.key_columns, place))
        frame, offsets = batch.frame, batch.offsets
        if not frame.height:
            return
        self.part_rows[part] += frame.height
        place = Place(source.name, batch.row_numbers(), self.problems, source.traits)

        fields = {key_field(axis): self._key(axis, frame, layout, place) for axis in layout.keys}
        lost = [key == BAD for key in fields.values() if not isinstance(key, Pattern) and key.min() == BAD]
        if later and self.time and (lost or not in_order_of_hour(fields[key_field(self.time.name)])):
            frame, later = with_numbers(), None
        numeric = [] if later else self._numeric()
        items, batch = self.origin.dialect.items, replace(batch, frame=frame)
        fields |= read_figures(self._measures, self._notation, items, numeric, batch, layout, place)
        for name in (column.name for column in self.columns if column.name in self._readers):
            fields[name] = self._readers[name](frame.get_column(layout.values[name]), place)
        if lost:
            self.whole = False
            kept = np.flatnonzero(~np.logical_or.reduce(lost))
            if not len(kept):
                return
            fields = {field: expanded(array)[kept] for field, array in fields.items()}
            offsets = kept if offsets is None else offsets[kept]
        for axis, tally in self.tallies.items():
            tally.add(fields[key_field(axis)])
        self.rows.append(fields, part * _ROWS_A_PART + batch.first_row, offsets, later)

    def _key(self, axis: str, frame: pl.DataFrame, layout: Layout, place: Place) -> Array | Pattern:
        form, end = layout.keys[axis], [layout.ends[axis]] if axis in layout.ends else []
        time = self._times.get(axis)
        # A flag is about the time that is settled, if the table has another too.
        flag = layout.flag if time and (not self.time or axis == self.time.name) else None
        given = [frame.get_column(name) for name in (*form, *end, *([flag.name] if flag else ()))]

        def read(columns: list[pl.Series], place: Place) -> Array:
            if time:
                flagged = (flag, columns[-1]) if flag else None
                return time(columns[: len(form)], place, columns[len(form)] if end else None, flagged)
            return self.ids[key_field(axis)][1].lookup(columns[0], place)

        if pattern := pattern_of(given):
            # If any cell is bad, all are read again below, so that each is reported at its own row.
            codes = read(
                [cells.gather(pattern.values) for cells in given], replace(place, problems=Problems())
            )
            if codes.min() != BAD:
                if not time:
                    self.ids[key_field(axis)][1].count(codes, pattern.counts)
                return pattern.of(codes)
        return read(given, place) if time else self.ids[key_field(axis)][1](given[0], place)


def _read_ahead(batches: Iterator[RawBatch]) -> Iterator[RawBatch]:
    """Decode the next batch while this one is being coded."""
    with ThreadPoolExecutor(1) as reader:
        coming = reader.submit(next, batches, None)
        while batch := coming.result():
            coming = reader.submit(next, batches, None)
            yield batch
