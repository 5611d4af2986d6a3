"""Parquet files. Polars reads them; the footer is read here for what Polars does not tell or cannot take."""

import base64
import io
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
import polars as pl
from numpy.typing import NDArray

from tariff.data.formats import batches
from tariff.data.formats.batches import FIRST_ROW, RawBatch, Traits
from tariff.data.formats.entries import Entry
from tariff.data.formats.parquet_pages import Pages
from tariff.data.formats.thrift import DAMAGE, Thrift
from tariff.data.problems import Code, problem, unreadable
from tariff.errors import Span, TariffError

_HINT = "Check that it is a whole Parquet file."
_INT96 = 3
_ARROW_SCHEMA = b"ARROW:schema"


class ParquetSource:
    def __init__(self, entry: Entry) -> None:
        self.name, self.path, self.traits = entry.name, entry.path.absolute(), Traits()
        self._entry = entry
        self._unpacked = entry.read() if entry.archive or entry.compression else None
        self._version: tuple[int, int] | None = None
        self._header: list[str] = []
        self._height: int | None = None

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
            # Keys alone are small, and where they repeat, each batch has to find and parse the repeat anew.
            rows = batches.BATCH_ROWS * (4 if set(numbers).isdisjoint(columns) else 1)
            for frame in scan.select(chosen).collect_batches(chunk_size=rows):
                yield RawBatch(frame, row, share=(row + frame.height - FIRST_ROW) / height)
                row += frame.height

    def height(self) -> int:
        if self._height is None:
            with self._scan() as scan:
                self._height = int(scan.select(pl.len()).collect().item())
        return self._height

    def stretch(self, columns: Collection[str], first_row: int, count: int) -> pl.DataFrame:
        found = {name: pl.Series(name, it) for name, it in self.doubles(columns, first_row, count).items()}
        if rest := [(self._header or self.header()).index(name) for name in columns if name not in found]:
            with self._scan() as scan:
                rows = scan.select(pl.nth(*rest)).slice(first_row - FIRST_ROW, count)
                found |= rows.collect(engine="streaming").to_dict()
        return pl.DataFrame([found[name] for name in columns])

    def doubles(self, columns: Collection[str], first_row: int, count: int) -> dict[str, NDArray[np.float64]]:
        """The same stretch, of those columns that can be read without Polars."""
        header, first = self._header or self.header(), first_row - FIRST_ROW
        with (
            self._unchanged(),
            io.BytesIO(self._content) if self._content else self.path.open("rb", 0) as file,
        ):
            found = {name: self._pages.read(file, header.index(name), first, count) for name in columns}
        return {name: numbers for name, numbers in found.items() if numbers is not None}

    @cached_property
    def _pages(self) -> Pages:
        return Pages(self._footer())

    @contextmanager
    def _scan(self) -> Iterator[pl.LazyFrame]:
        with self._unchanged():
            yield pl.scan_parquet(self._content or self.path, glob=False, hive_partitioning=False)

    @contextmanager
    def _unchanged(self) -> Iterator[None]:
        try:
            status = self.path.stat()
            self._version = self._version or (status.st_size, status.st_mtime_ns)
            if self._version != (status.st_size, status.st_mtime_ns):
                message = "the file changed while it was being read"
                raise TariffError(problem(Code.FILE, message, Span(self.name), "Run again."))
            yield
        except (OSError, pl.exceptions.PolarsError, pl.exceptions.PanicException) as error:
            raise unreadable(self.name, error, _HINT) from error

    @cached_property
    def _content(self) -> bytes | None:
        """The file itself, unless Polars can read it where it lies."""
        footer = self._footer()
        try:
            schema = Thrift(footer).fields(until=2)[2]
            self.traits.universal = {each[4].decode() for each in schema if each.get(1) == _INT96}
        except DAMAGE as error:
            raise unreadable(self.name, ValueError("its footer is damaged"), _HINT) from error
        if not _has_odd_offset(footer):
            return self._unpacked
        # Without Arrow's copy of the schema, the same instants are read in UTC.
        before, _, after = (self._unpacked or self._entry.read()).rpartition(_ARROW_SCHEMA)
        return before + _ARROW_SCHEMA.lower() + after

    def _footer(self) -> bytes:
        if self._unpacked is not None:
            return self._unpacked[-8 - int.from_bytes(self._unpacked[-8:-4], "little") : -8]
        with self._entry.open() as file:
            end = file.seek(max(self._entry.size() - 8, 0))
            size = min(int.from_bytes(file.read(4), "little"), end)
            file.seek(end - size)
            return file.read(size)


def _has_odd_offset(footer: bytes) -> bool:
    """Of fixed offsets, Polars knows only whole hours written as -07:00, and it panics at any other."""
    found = re.search(_ARROW_SCHEMA + rb"\x18[\x80-\xff]*[\0-\x7f]([A-Za-z0-9+/]*)", footer)
    schema = base64.b64decode(found[1][: len(found[1]) // 4 * 4]) if found else b""
    zones = re.findall(rb"\0\0\0((?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)\0", schema)
    return any(not re.fullmatch(rb"[+-](0\d|1[0-2]):00", zone) for zone in zones)
