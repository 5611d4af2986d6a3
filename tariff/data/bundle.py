"""Open a folder, workbook or archive of market data, or a set of frames, as a validated ``Dataset``.

``discovery`` finds the files, a ``Source`` yields raw batches, ``coded`` turns them into
numbers, ``store`` keeps those, and ``dense`` scatters one window of them on demand.
"""

import hashlib
import threading
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Self

import polars as pl

from tariff.data.calendar import TICK, Calendar, Window
from tariff.data.dataset import Cells
from tariff.data.dialect import Dialect
from tariff.data.interruptible import result_of
from tariff.data.problems import Problems, unreadable
from tariff.data.progress import Meter
from tariff.data.tables.coded import LARGE_ROWS, CodedTable
from tariff.data.tables.dense import Block, id_positions
from tariff.data.tables.discovery import BundleSource, Origin, discover
from tariff.data.tables.extent import Extent
from tariff.data.tables.members import Census, Members
from tariff.data.tables.store import Vault
from tariff.errors import Span, TariffError
from tariff.language.schema import RUN, Grain, Schema
from tariff.wording import counted

__all__ = ["Bundle", "InputFile", "open_bundle"]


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

    def __init__(self, source: BundleSource, schema: Schema) -> None:
        self.source = source
        self.calendar = Calendar(schema.time_zone)
        self._schema = schema
        self._vault = Vault()
        self._closed = False
        self._abandoned = threading.Event()
        self._hasher = ThreadPoolExecutor(1)
        self._hashes: dict[Path, Future[str]] = {}
        self._contents = discover(source, schema)
        try:
            self._open()
        except BaseException:
            self._abandoned.set()
            self.close()
            raise

    def _open(self) -> None:
        schema, origins, problems = self._schema, self._contents.tables, Problems()
        self._tables = {
            name: CodedTable(table, origins[name], schema, self._vault)
            for name, table in schema.tables.items()
            if name in origins
        }
        self._load()
        for table in self._tables.values():
            problems.include(table.problems.diagnostics())
        census = Census(schema, self._tables.values(), problems)
        self._members = census.members
        for name in _necessarily_empty(schema, self._tables, self._members):
            if name not in origins:
                self._tables[name] = CodedTable(
                    schema.tables[name], Origin(name, (), Dialect(name)), schema, self._vault
                )
        self._positions = {name: id_positions(table, self._members) for name, table in self._tables.items()}
        extent = Extent(self.calendar, self._tables.values(), self._members, problems)
        self.days: Sequence[Window] = extent.days
        self._lengths = {day.date: len(day.ticks) for day in self.days}
        self._histories = extent.histories
        self.notes = [*self._contents.notes, *census.notes, *extent.notes]
        """Everything that was assumed or ignored."""
        for table in self._tables.values():
            self._validate(table, problems)
        problems.raise_if_any()

    def _load(self) -> None:
        paths = [part.path for table in self._tables.values() for part in table.origin.parts]
        for path in dict.fromkeys([self._contents.settings, *paths]):
            if path:
                self._hashes[path] = self._hasher.submit(self._hash, path)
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
        digest = hashlib.sha256()
        try:
            with path.open("rb") as file:
                while block := file.read(1 << 20):
                    if self._abandoned.is_set():
                        raise ValueError("the bundle was abandoned before its files were hashed")
                    digest.update(block)
        except OSError as error:
            raise unreadable(path.name, error) from error
        return digest.hexdigest()

    def _validate(self, table: CodedTable, problems: Problems) -> None:
        """Check each day. In a large table, a day with the right number of rows can wait until it is read.

        If such a day repeats a row then it lacks another, and ``read`` raises. So the notes are whole here.
        """
        gaps = repeats = 0
        large = table.complete and sum(table.part_rows) > LARGE_ROWS
        for window in self._windows(table):
            if window and large and self._count_is_right(table, window):
                continue
            try:
                block = self._block(table, window)
                block.check(problems)
            except TariffError as error:
                problems.include(error.diagnostics)
                return
            gaps, repeats = gaps + block.gaps, repeats + block.repeats
        name = table.origin.name
        if table.origin.parts and not any(table.part_rows):
            self.notes.append(f"{name} has no rows.")
        if repeats:
            self.notes.append(f"{name}: ignored {counted(repeats, 'row')} identical to an earlier one.")
        if table.origin.absent_is_zero:
            self.notes.append(f"{name}: took {counted(gaps, 'absent row')} as zero, as bundle.toml declares.")
        self.notes += table.notes

    def _windows(self, table: CodedTable) -> Sequence[Window | None]:
        """Windows that between them hold each of a table's cells once."""
        if table.time is None:
            return [None]
        if (grain := table.time.grain) and grain >= Grain.MONTH:
            return list({self.calendar.start(day.ticks[0], grain): day for day in self.days}.values())
        return self.days

    def _count_is_right(self, table: CodedTable, window: Window) -> bool:
        if not (table.time and table.time.grain) or len(table.tallies) > 1:
            return False
        starts = window.starts(table.time.grain) // TICK
        needed = len(starts) * prod(
            len(self._members[axis]) for axis in table.axes if axis != table.time.name
        )
        return table.tallies[table.time.name].between(starts[0], starts[-1]) == needed

    def _block(self, table: CodedTable, window: Window | None) -> Block:
        if self._closed:
            raise ValueError("the bundle is closed")
        timelines = {self._schema.dimensions[name].timeline or RUN for name in table.tallies}
        windows = {name: self.history(name) for name in timelines - {RUN}}
        if RUN in timelines:
            windows[RUN] = window or self.calendar.joined(self.days)
        return Block(table, windows, self._members, self._positions[table.table.name])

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
        problems = Problems()
        block = self._block(self._tables[table], window)
        block.check(problems)
        problems.raise_if_any()
        # Every column of a day is read, and so checked. Of the edge of a day, a rule often wants just one.
        edge = window and 0 < len(window.ticks) < self._lengths.get(window.date, 0)
        return block.columns_on_demand() if edge else block.columns()

    def locate(self, table: str, cell: Mapping[str, str | int] | None = None) -> Span | None:
        coded = self._tables.get(table)
        if coded is None or not coded.origin.parts:
            return None
        file = Span(coded.origin.name)
        if cell is None:
            return file
        key = dict(cell)
        for name in coded.tallies.keys() & key.keys():
            key[name] = self.calendar.start(int(key[name]), self._schema.dimensions[name].grain or Grain.FIVE)
        windows = self._windows(coded)
        if coded.time and coded.time.name in key:
            minute = int(key[coded.time.name])
            windows = [self.calendar.between(minute, minute + TICK)]
        return next(filter(None, (self._block(coded, window).locate(key) for window in windows)), file)

    def files(self) -> list[InputFile]:
        """The files that were read, by path. Frames are not files, and are left out."""
        found = [
            InputFile(name, part.name, result_of(self._hashes[part.path]), rows)
            for name, table in self._tables.items()
            for part, rows in zip(table.origin.parts, table.part_rows, strict=True)
            if part.path
        ]
        if settings := self._contents.settings:
            found.append(InputFile(None, settings.name, result_of(self._hashes[settings]), None))
        return sorted(found, key=lambda file: file.path)

    def hashes(self) -> dict[Path, str]:
        """The SHA-256 of each file on disk that was read."""
        return {path: result_of(digest) for path, digest in self._hashes.items()}

    def frames(self) -> dict[str, pl.DataFrame]:
        """The tables that were given as frames."""
        given = self.source if isinstance(self.source, Mapping) else {}
        return {name: frame for name, frame in given.items() if name in self._tables}

    def close(self) -> None:
        self._closed = True
        self._hasher.shutdown()
        self._vault.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure:
            self._abandoned.set()
        self.close()
