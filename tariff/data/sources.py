"""What every file format provides: a header, then batches of uninterpreted rows with their numbers."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

import polars as pl

from tariff.data.problems import Code, problem
from tariff.errors import Span, TariffError

BATCH_ROWS = 1 << 18

FIRST_ROW = 2
"""A spreadsheet shows the header as row 1. Formats that have no header row are numbered the same way."""


@dataclass(frozen=True, slots=True)
class RawBatch:
    """Consecutive rows. A column is text, or has whatever type the format gave it."""

    frame: pl.DataFrame
    first_row: int


class Source(Protocol):
    """One part of a table. Its methods raise ``TariffError`` when it cannot be read."""

    @property
    def name(self) -> str:
        """What diagnostics call it: for a file, its path within the bundle."""

    @property
    def path(self) -> Path | None:
        """The file to hash."""

    def header(self) -> list[str]: ...

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        """The named columns. A format may parse those in ``numbers`` itself, where that is faster."""


def unreadable(name: str, error: BaseException, hint: str | None = None) -> TariffError:
    cause = error.strerror if isinstance(error, OSError) and error.strerror else str(error).split("\n")[0]
    return TariffError(problem(Code.FILE, f"cannot be read: {cause}", Span(name), hint))


@dataclass(frozen=True)
class FrameSource:
    name: str
    frame: pl.DataFrame
    path: None = None

    def header(self) -> list[str]:
        return self.frame.columns

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        frame = pl.DataFrame([self.frame.get_column(column) for column in columns])
        for start in range(0, frame.height, BATCH_ROWS):
            yield RawBatch(frame.slice(start, BATCH_ROWS), FIRST_ROW + start)


@dataclass(frozen=True)
class ParquetSource:
    name: str
    path: Path

    _FAILURES = (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException)
    _HINT = "Check that it is a whole Parquet file."

    def _scan(self) -> pl.LazyFrame:
        return pl.scan_parquet(self.path.absolute(), glob=False, hive_partitioning=False)

    def header(self) -> list[str]:
        try:
            return self._scan().collect_schema().names()
        except self._FAILURES as error:
            raise unreadable(self.name, error, self._HINT) from error

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        row = FIRST_ROW
        try:
            for frame in self._scan().select(list(columns)).collect_batches(chunk_size=BATCH_ROWS):
                yield RawBatch(frame, row)
                row += frame.height
        except self._FAILURES as error:
            raise unreadable(self.name, error, self._HINT) from error
