"""Open a folder, workbook or archive of market data, or a set of frames, as a validated ``Dataset``.

``discovery`` finds the files, a ``Source`` yields raw batches, ``coded`` turns them into
numbers, ``store`` keeps those, and ``dense`` scatters one window of them on demand.
"""

import threading
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from math import prod
from pathlib import Path
from typing import Self

import polars as pl

from tariff.data.calendar import TICK, Calendar, Window
from tariff.data.dataset import Cells
from tariff.data.dialect import Dialect
from tariff.data.formats.batches import FrameSource
from tariff.data.hashes import hashes
from tariff.data.interruptible import result_of
from tariff.data.problems import WARNING, Problems, unreadable
from tariff.data.progress import Meter
from tariff.data.roster import BundleRoster
from tariff.data.tables.coded import LARGE_ROWS, CodedTable
from tariff.data.tables.contradictions import contradictions, rows_outside_dates
from tariff.data.tables.dated_rows import read_dates
from tariff.data.tables.dense import Block
from tariff.data.tables.discovery import BundleSource, Origin, discover
from tariff.data.tables.extent import Extent
from tariff.data.tables.members import Census, Members
from tariff.data.tables.membership import Membership, Standing
from tariff.data.tables.store import Vault
from tariff.errors import Span, TariffError
from tariff.language.schema import RUN, Grain, Schema
from tariff.wording import counted

__all__ = ["Bundle", "InputFile", "open_bundle", "survey_days"]


@dataclass(frozen=True, slots=True)
class InputFile:
    """A file that was read. ``bundle.toml`` has no table and no rows."""

    table: str | None
    path: str
    sha256: str
    rows: int | None


def open_bundle(source: BundleSource, schema: Schema) -> "Bundle":
    """Read and validate every table. Raises ``TariffError`` with every problem found."""
    return Bundle(source, schema)


def survey_days(source: BundleSource, schema: Schema) -> list[date]:
    """The days that the data covers, as far as can be told whatever is wrong with it."""
    with Bundle(source, schema, validated=False) as bundle:
        return [day.date for day in bundle.days]


def _necessarily_empty(schema: Schema, given: Collection[str], members: Members) -> list[str]:
    """Absent tables with a key that the data lists no members of."""
    empty = {
        name
        for name, ids in members.items()
        if not ids and any(t in given for t in schema.dimensions[name].listed_in)
    }
    return [
        name
        for name, table in schema.tables.items()
        if name not in given and not table.supplied and not empty.isdisjoint(schema.axes(table))
    ]


def _size(path: Path | None) -> int:
    try:
        return path.stat().st_size if path else 1
    except OSError:  # The reader of the file says what is wrong.
        return 1


class Bundle:
    """Validated market data. Close it, or use it in a ``with`` block, to free its temporary file."""

    def __init__(self, source: BundleSource, schema: Schema, *, validated: bool = True) -> None:
        self.source = source
        self.calendar = Calendar(schema.time_zone)
        self._schema = schema
        self._vault = Vault()
        self._closed = False
        self._abandoned = threading.Event()
        self._hasher = hashes()
        self._hashes: dict[Path, Future[str]] = {}
        self._contents = discover(source, schema)
        try:
            self._open(validated)
        except BaseException:
            self._abandoned.set()
            self.close()
            raise

    def _open(self, validated: bool) -> None:
        schema, origins, problems = self._schema, self._contents.tables, Problems()
        self._tables = {
            name: CodedTable(table, origins[name], schema, self._vault)
            for name, table in schema.tables.items()
            if name in origins
        }
        self._load()
        for table in self._tables.values():
            problems.include(table.problems.diagnostics())
        each = [
            read_dates(table, self._vault, problems) for table in self._tables.values() if schema.dated_rows
        ]
        dated = {rows.table.table.name: rows for rows in each if rows}
        census = Census(schema, self._tables.values(), problems)
        self._members: Members = census.members
        for name in _necessarily_empty(schema, self._tables, self._members):
            if name not in origins:
                self._tables[name] = CodedTable(
                    schema.tables[name], Origin(name, (), Dialect(name)), schema, self._vault
                )
        extent = Extent(self.calendar, self._tables.values(), self._members, problems)
        self.days: Sequence[Window] = extent.days
        self._lengths = {day.date: len(day.ticks) for day in self.days}
        self._histories = extent.histories
        self.notes = [*self._contents.notes, *census.notes, *extent.notes]
        """Everything that was assumed or ignored."""
        if not validated:
            return
        if any(not rows.table.whole for rows in dated.values()):
            problems.raise_if_any()
        tables, dates = list(self._tables.values()), list(self._lengths)
        self._membership = found = Membership(schema, tables, dated, self._members, dates) if dated else None
        self._whole = found.whole if found else Standing(self._members)
        self._members = self._whole.members
        self.dated_dimensions = frozenset(name for name in self._members if found and found.is_listed(name))
        self.roster = (
            BundleRoster(self, found, (self._read, self._locate)) if found and found.varying else None
        )
        """Set where members or rows change during the run. The bundle itself has each one's last row."""
        for table in tables:
            self._validate(table, problems)
        problems.raise_if_any()
        warnings = [note for note in self.notes if f": {WARNING}" in note]
        self.cautions = [
            *warnings,
            *(it for t in tables for it in contradictions(t, tables, self.days, self._standing, self._vault)),
            *(it for t in tables if found for it in rows_outside_dates(t, found, self.days)),
        ]
        """The notes on what was ignored or assumed that may well change the result."""
        self.notes = [*self.cautions, *(note for note in self.notes if note not in warnings)]

    def _standing(self, days: Sequence[date]) -> Standing:
        return self._membership.on(days) if self._membership else self._whole

    def _load(self) -> None:
        paths = [part.path for table in self._tables.values() for part in table.origin.parts]
        self._hashes = self._hasher.of([path for path in (self._contents.settings, *paths) if path])
        tables = self._tables.values()
        meter = Meter({(t, n): _size(part.path) for t in tables for n, part in enumerate(t.origin.parts)})
        with ThreadPoolExecutor(2) as pool:
            try:
                for loading in [pool.submit(table.load, self._abandoned, meter) for table in tables]:
                    result_of(loading)
            except BaseException:
                self._abandoned.set()
                raise

    def _hash(self, path: Path) -> str:
        try:
            return result_of(self._hashes[path])
        except OSError as error:
            raise unreadable(path.name, error) from error

    def _validate(self, table: CodedTable, problems: Problems) -> None:
        """Check each day. In a large table, a day with the right number of rows can wait until it is read.

        If such a day repeats a row then it lacks another, and ``read`` raises. So the notes are whole here.
        """
        gaps = repeats = replaced = 0
        large = table.complete and sum(table.part_rows) > LARGE_ROWS
        for window, days in self._windows(table):
            standing, needed = self._standing(days), table.table.needed
            if window and needed and not any(needed[0] <= day <= needed[1] for day in days):
                continue
            if window and large and self._count_is_right(table, window, standing):
                continue
            try:
                block = self._checked(table, window, standing, problems, days)
            except TariffError as error:
                problems.include(error.diagnostics)
                return
            gaps, repeats, replaced = gaps + block.gaps, repeats + block.repeats, replaced + block.replaced
        name = table.origin.name
        if table.origin.parts and not any(table.part_rows):
            self.notes.append(f"{name} has no rows.")
        if repeats:
            self.notes.append(f"{name}: ignored {counted(repeats, 'row')} identical to an earlier one.")
        if replaced:
            order = ", ".join(part.name for part in table.origin.parts)
            self.notes.append(
                f"{name}: {counted(replaced, 'row')} gave way to a later file, as bundle.toml declares. "
                f"From first to last, the files are {order}."
            )
        if table.origin.absent_is_zero:
            self.notes.append(f"{name}: took {counted(gaps, 'absent row')} as zero, as bundle.toml declares.")
        self.notes += table.notes

    def _windows(self, table: CodedTable) -> Sequence[tuple[Window | None, Sequence[date]]]:
        """Windows that between them hold each of a table's cells, each with the days that it stands for."""
        if table.time and table.time.grain:
            periods = Membership.periods(self.days, table.time.grain)
            return [(days[-1], [day.date for day in days]) for days in periods]
        changing = self.roster and not self.roster.varying.isdisjoint(
            [table.table.name, *(n for n, _ in table.ids.values())]
        )
        return (
            [(None, days) for days in self.roster.spells]
            if self.roster and changing
            else [(None, [*self._lengths])]
        )

    def _count_is_right(self, table: CodedTable, window: Window, standing: Standing) -> bool:
        if not (table.time and table.time.grain) or len(table.tallies) > 1:
            return False
        starts = window.starts(table.time.grain) // TICK
        needed = len(starts) * prod(
            len(standing.members[axis]) for axis in table.axes if axis != table.time.name
        )
        return table.tallies[table.time.name].between(starts[0], starts[-1]) == needed

    def _checked(
        self,
        table: CodedTable,
        window: Window | None,
        standing: Standing,
        problems: Problems,
        days: Sequence[date] = (),
    ) -> Block:
        block, membership = self._block(table, window, standing), self._membership
        if membership is None:
            block.check(problems)
            return block
        found = Problems()
        block.check(found, partial(membership.outside_dates, table, members=standing.members))
        block.check_dates(found)
        when = f" on {days[0]}" if days and table.time is None and len(membership.spells) > 1 else ""
        problems.take(found, lambda each: replace(each, message=each.message + when))
        return block

    def _block(self, table: CodedTable, window: Window | None, standing: Standing) -> Block:
        if self._closed:
            raise ValueError("the bundle is closed")
        timelines = {self._schema.dimensions[name].timeline or RUN for name in table.tallies}
        windows = {name: self.history(name) for name in timelines - {RUN}}
        if RUN in timelines:
            windows[RUN] = window or self.calendar.joined(self.days)
        counted = standing.rows.get(table.table.name)
        return Block(table, windows, standing.members, standing.positions(table), counted)

    def history(self, timeline: str) -> Window:
        return self._histories.get(timeline) or self.calendar.joined([])

    def members(self, dimension: str) -> tuple[str, ...]:
        return self._members[dimension]

    def gives(self, table: str, column: str) -> bool:
        return table in self._tables and any(given.name == column for given in self._tables[table].columns)

    def assumes(self, table: str, column: str) -> bool:
        """Never: ``bundle.toml`` can stand in for absent rows, but not for an absent file or column."""
        return False

    def read(self, table: str, window: Window | None) -> Mapping[str, Cells]:
        """Over every member of the run. Those that a window does not have are absent."""
        coded = self._tables[table]
        if self.roster or (window and coded.table.needed and not self.has_rows(table, window.date)):
            return self._block(coded, window, self._whole).columns()
        return self._read(table, window, self._whole)

    def has_rows(self, table: str, day: date) -> bool:
        coded, ticks = self._tables[table], self.calendar.day(day).ticks
        if not (coded.time and coded.time.grain):
            return True
        first = self.calendar.start(ticks[0], coded.time.grain)
        return coded.tallies[coded.time.name].between(first // TICK, ticks[-1] // TICK) > 0

    def _read(self, table: str, window: Window | None, standing: Standing) -> Mapping[str, Cells]:
        problems = Problems()
        block = self._checked(self._tables[table], window, standing, problems)
        problems.raise_if_any()
        # Every column of a day is read, and so checked. Of the edge of a day, a rule often wants just one.
        edge = window and 0 < len(window.ticks) < self._lengths.get(window.date, 0)
        return block.columns_on_demand() if edge else block.columns()

    def locate(self, table: str, cell: Mapping[str, str | int] | None = None) -> Span | None:
        return self._locate(table, cell, self._whole)

    def _locate(self, table: str, cell: Mapping[str, str | int] | None, standing: Standing) -> Span | None:
        coded = self._tables.get(table)
        if coded is None or not coded.origin.parts:
            return None
        file = Span(coded.origin.name)
        if cell is None:
            return file
        key = dict(cell)
        for name in coded.tallies.keys() & key.keys():
            key[name] = self.calendar.start(int(key[name]), self._schema.dimensions[name].grain or Grain.FIVE)
        windows: list[Window | None] = (
            [window for window, _ in self._windows(coded)] if coded.time else [None]
        )
        if coded.time and coded.time.name in key:
            minute = int(key[coded.time.name])
            windows = [self.calendar.between(minute, minute + TICK)]
        return next(filter(None, (self._block(coded, it, standing).locate(key) for it in windows)), file)

    def files(self) -> list[InputFile]:
        """The files that were read, by path. Frames are not files, and are left out."""
        found = [
            InputFile(name, part.name, self._hash(part.path), rows)
            for name, table in self._tables.items()
            for part, rows in zip(table.origin.parts, table.part_rows, strict=True)
            if part.path
        ]
        if settings := self._contents.settings:
            found.append(InputFile(None, settings.name, self._hash(settings), None))
        return sorted(found, key=lambda file: file.path)

    def hashes(self) -> dict[Path, str]:
        """The SHA-256 of each file on disk that was read."""
        return {path: self._hash(path) for path in self._hashes}

    def frames(self) -> dict[str, pl.DataFrame]:
        """The tables that were given as frames."""
        parts = ((name, part) for name, table in self._tables.items() for part in table.origin.parts)
        return {name: part.frame for name, part in parts if isinstance(part, FrameSource)}

    def close(self) -> None:
        self._closed = True
        self._hasher.close(abandon=self._abandoned.is_set())
        self._vault.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure:
            self._abandoned.set()
        self.close()
