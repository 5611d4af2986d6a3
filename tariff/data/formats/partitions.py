"""A folder named ``area=EIM`` gives the files inside it a column, as Hive, Spark and Arrow write them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from urllib.parse import unquote

import polars as pl

from tariff.data.dialect import normal
from tariff.data.formats.batches import RawBatch, Seekable, Source

_BLANK = "__HIVE_DEFAULT_PARTITION__"


def folder_columns(path: str) -> dict[str, str | None]:
    pairs = (folder.split("=", 1) for folder in PurePosixPath(path).parts[:-1] if "=" in folder[1:])
    return {unquote(name): None if value in ("", _BLANK) else unquote(value) for name, value in pairs}


def partitioned(source: Source, columns: Mapping[str, str | None]) -> Source:
    if not columns:
        return source
    return (_SeekablePartition if isinstance(source, Seekable) else Partition)(source, columns)


class Partition:
    def __init__(self, source: Source, columns: Mapping[str, str | None]) -> None:
        self.name, self.path, self.traits = source.name, source.path, source.traits
        self.source, self._columns = source, columns

    def header(self) -> list[str]:
        """A column that the file has too is taken from the file."""
        own = self.source.header()
        return [*own, *(name for name in self._columns if normal(name) not in map(normal, own))]

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        for batch in self.source.batches(self._own(columns), numbers):
            yield replace(batch, frame=self._widened(batch.frame, columns))

    def _own(self, columns: Collection[str]) -> list[str]:
        """At least one, or there would be no rows."""
        own = self.source.header()
        return [name for name in columns if name in own] or own[:1]

    def _widened(self, frame: pl.DataFrame, columns: Collection[str]) -> pl.DataFrame:
        # An empty row stays empty. A file of typed columns has none, though a row of it may be all blanks.
        filled = True if isinstance(self.source, Seekable) else pl.any_horizontal(pl.all().is_not_null())
        added = [name for name in columns if name not in frame.columns]
        frame = frame.with_columns(
            pl.when(filled).then(pl.lit(self._columns[name], pl.String)).alias(name) for name in added
        )
        return pl.DataFrame([frame.get_column(name) for name in columns])


class _SeekablePartition(Partition):
    def height(self) -> int:
        assert isinstance(self.source, Seekable)
        return self.source.height()

    def stretch(self, columns: Collection[str], first_row: int, count: int) -> pl.DataFrame:
        assert isinstance(self.source, Seekable)
        return self._widened(self.source.stretch(self._own(columns), first_row, count), columns)
