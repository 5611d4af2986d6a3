"""What every file format provides: a header, then batches of uninterpreted rows with their numbers."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np
import polars as pl
from numpy.typing import NDArray

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
"""Day 0 of the two ways in which spreadsheets number dates."""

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
    units: Mapping[str, pl.Series] = field(default_factory=dict)
    """For a column of numbers, any unit that the format of each cell shows."""

    def row_numbers(self) -> range | NDArray[np.int64]:
        if self.offsets is None:
            return range(self.first_row, self.first_row + self.frame.height)
        return self.offsets + self.first_row

    def only(self, kept: NDArray[np.bool_] | None) -> "RawBatch":
        if kept is None or kept.all():
            return self
        offsets = np.flatnonzero(kept) if self.offsets is None else self.offsets[kept]
        units = {name: cells.filter(kept) for name, cells in self.units.items()}
        return RawBatch(self.frame.filter(kept), self.first_row, offsets, units=units)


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
    epoch: datetime = EPOCH_1900
    """What a date that is given as a number counts from."""
    universal: set[str] = field(default_factory=set)
    """Columns of times that have no zone, but whose type is by convention in UTC."""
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
