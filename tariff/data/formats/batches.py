"""What every file format provides: a header, then batches of uninterpreted rows with their numbers."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tariff.data.formats.entries import Entry
from tariff.data.problems import Code, problem, unreadable
from tariff.errors import Span, TariffError

BATCH_ROWS = 1 << 18

FIRST_ROW = 2
"""A spreadsheet shows the header as row 1. Formats that have no header row are numbered the same way."""


@dataclass(frozen=True, slots=True)
class RawBatch:
    """Some rows. A column is text, or has whatever type the format gave it."""

    frame: pl.DataFrame
    first_row: int
    offsets: NDArray[np.int64] | None = None
    """How far each row is past ``first_row``, where they are not consecutive."""
    share: float = 1.0
    """About how much of its source has been read by the end of this batch."""

    def row_numbers(self) -> range | NDArray[np.int64]:
        if self.offsets is None:
            return range(self.first_row, self.first_row + self.frame.height)
        return self.offsets + self.first_row

    def only(self, kept: NDArray[np.bool_] | None) -> "RawBatch":
        if kept is None or kept.all():
            return self
        offsets = np.flatnonzero(kept) if self.offsets is None else self.offsets[kept]
        return RawBatch(self.frame.filter(kept), self.first_row, offsets)


@dataclass
class Traits:
    """What a source has found out about its file. All but ``notes`` is known once the header is."""

    header_row: int = 1
    plain_points: bool = True
    """Whether 1.234 can be taken for a decimal without other evidence."""
    continental: bool = False
    """Whether it was saved in a country that writes the day before the month."""
    guarded: bool = False
    """Whether an apostrophe may have been put before text that starts like a formula."""
    notes: list[str] = field(default_factory=list)


class Source(Protocol):
    """One part of a table. Its methods raise ``TariffError`` when it cannot be read."""

    @property
    def name(self) -> str:
        """What diagnostics call it: for a file, its path within the bundle."""

    @property
    def path(self) -> Path | None:
        """The file to hash."""

    @property
    def traits(self) -> Traits: ...

    def header(self) -> list[str]: ...

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        """The named columns. A format may parse those in ``numbers`` itself, where that is faster."""


@runtime_checkable
class Seekable(Protocol):
    """A source that can fetch any stretch of rows cheaply, so that they need not be copied elsewhere."""

    def height(self) -> int: ...

    def stretch(self, columns: Collection[str], first_row: int, count: int) -> pl.DataFrame: ...


@dataclass(frozen=True)
class FrameSource:
    name: str
    frame: pl.DataFrame
    path: None = None
    traits: Traits = field(default_factory=Traits)

    def header(self) -> list[str]:
        return self.frame.columns

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        frame = pl.DataFrame([self.frame.get_column(column) for column in columns])
        for start in range(0, frame.height, BATCH_ROWS):
            yield RawBatch(
                frame.slice(start, BATCH_ROWS), FIRST_ROW + start, share=(start + BATCH_ROWS) / frame.height
            )

    def height(self) -> int:
        return self.frame.height

    def stretch(self, columns: Collection[str], first_row: int, count: int) -> pl.DataFrame:
        rows = self.frame.slice(first_row - FIRST_ROW, count)
        return pl.DataFrame([rows.get_column(column) for column in columns])


class ParquetSource:
    def __init__(self, entry: Entry) -> None:
        self.name, self.path, self.traits = entry.name, entry.path.absolute(), Traits()
        self._unpacked = entry.read() if entry.archive else None
        self._version: tuple[int, int] | None = None
        self._header: list[str] = []

    def header(self) -> list[str]:
        with self._scan() as scan:
            self._header = self._header or scan.collect_schema().names()
            return self._header

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        with self._scan() as scan:
            # Cast inside the scan, text keeps the file's dictionary and is not hashed row by row.
            types, row = scan.collect_schema(), FIRST_ROW
            chosen = [
                pl.nth(n).cast(pl.Categorical(pl.Categories.random()))
                if dtype == pl.String and name not in numbers
                else pl.nth(n)
                for n, (name, dtype) in enumerate(types.items())
                if name in columns
            ]
            height = max(self.height(), 1)
            for frame in scan.select(chosen).collect_batches(chunk_size=BATCH_ROWS):
                yield RawBatch(frame, row, share=(row + frame.height - FIRST_ROW) / height)
                row += frame.height

    def height(self) -> int:
        with self._scan() as scan:
            return int(scan.select(pl.len()).collect().item())

    def stretch(self, columns: Collection[str], first_row: int, count: int) -> pl.DataFrame:
        with self._scan() as scan:
            chosen = pl.nth(*map(self.header().index, columns))
            return scan.select(chosen).slice(first_row - FIRST_ROW, count).collect(engine="streaming")

    @contextmanager
    def _scan(self) -> Iterator[pl.LazyFrame]:
        try:
            status = self.path.stat()
            self._version = self._version or (status.st_size, status.st_mtime_ns)
            if self._version != (status.st_size, status.st_mtime_ns):
                message = "the file changed while it was being read"
                raise TariffError(problem(Code.FILE, message, Span(self.name), "Run again."))
            yield pl.scan_parquet(self._unpacked or self.path, glob=False, hive_partitioning=False)
        except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise unreadable(self.name, error, "Check that it is a whole Parquet file.") from error
