"""Decompresses a Parquet column of plain doubles straight into one array, which Polars would copy thrice.

It takes only the simplest case: a flat file, Zstandard, version 1 pages, no dictionary and no blank. For any
other, and for any damage, it gives None. Polars then reads the column, and says what is wrong with it.
"""

import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import IO, NamedTuple

import numpy as np
import zstandard
from numpy.typing import NDArray

from tariff.data.formats.thrift import DAMAGE, Thrift

FEWEST_ROWS = 4096
"""With fewer than this to a page, stepping through the pages in Python costs more than it saves."""

_DOUBLE, _ZSTANDARD, _DATA_PAGE, _PLAIN, _RUN_LENGTH = 5, 6, 0, 0, 3
_REQUIRED, _OPTIONAL = 0, 1
_LONGEST_HEADER, _LONGEST_LEVELS, _MOST_ROWS = 256, 64, 1 << 22


class _Page(NamedTuple):
    first: int
    rows: int
    offset: int
    size: int
    levels: int
    """The bytes before the numbers, which say that none of them is blank."""


class Pages:
    def __init__(self, footer: bytes) -> None:
        self._firsts = [0]
        """The first row of each row group, and then the number of rows."""
        self._chunks: dict[int, list[int]] = {}
        """For each column that may be read, where each row group has it."""
        self._optional: set[int] = set()
        try:
            self._survey(footer)
        except DAMAGE:
            self._chunks = {}

    def _survey(self, footer: bytes) -> None:
        head = Thrift(footer).fields(until=3)
        columns = head[2][1:]
        flat = all(not each.get(5) and each[3] in (_REQUIRED, _OPTIONAL) for each in columns)
        if not flat or sys.byteorder != "little" or len(footer) * FEWEST_ROWS > head[3] * 200 * len(columns):
            return
        groups = Thrift(footer).fields(until=4)[4]
        for group in groups:
            self._firsts.append(self._firsts[-1] + group[3])
        for number, column in enumerate(columns):
            chunks = [group[1][number] for group in groups]
            if column[1] == _DOUBLE and all(
                1 not in it and it[3][4] == _ZSTANDARD and not it[3].get(11) for it in chunks
            ):
                self._chunks[number] = [it[3][9] for it in chunks]
                self._optional |= {number} if column[3] == _OPTIONAL else set()

    def read(self, file: IO[bytes], column: int, first: int, count: int) -> NDArray[np.float64] | None:
        """Columns and rows count from zero."""
        if not (chunks := self._chunks.get(column)) or not 0 <= first < first + count <= self._firsts[-1]:
            return None
        try:
            pages = list(self._pages(file, chunks, column in self._optional, first, first + count))
            return _decompressed(file, pages)[first - pages[0].first :][:count]
        except (*DAMAGE, OSError, OverflowError, zstandard.ZstdError):
            self._chunks.pop(column, None)
            return None

    def _pages(
        self, file: IO[bytes], chunks: list[int], optional: bool, first: int, stop: int
    ) -> Iterator[_Page]:
        for group in range(bisect_right(self._firsts, first) - 1, bisect_left(self._firsts, stop)):
            offset, row, end = chunks[group], self._firsts[group], self._firsts[group + 1]
            while row < min(stop, end):
                page = _page(file, offset, row, optional)
                offset, row = page.offset + page.size, row + page.rows
                if row > end or (row < end and page.rows < FEWEST_ROWS):
                    raise ValueError("too many rows, or too few")
                if row > first:
                    yield page


def _page(file: IO[bytes], offset: int, row: int, optional: bool) -> _Page:
    file.seek(offset)
    reader = Thrift(file.read(_LONGEST_HEADER))
    header = reader.fields()
    data = header[5]
    # A blank takes no room among the numbers, so a page with any is too short, or has long levels.
    levels = header[2] - 8 * data[1]
    fits = 4 < levels <= _LONGEST_LEVELS and data[3] == _RUN_LENGTH if optional else levels == 0
    sane = 0 < data[1] <= _MOST_ROWS and 0 < header[3] <= 2 * header[2] + _LONGEST_HEADER
    if not (header[1] == _DATA_PAGE and data[2] == _PLAIN and fits and sane):
        raise ValueError("not a page of plain doubles")
    return _Page(row, data[1], offset + reader.at, header[3], levels)


def _decompressed(file: IO[bytes], pages: list[_Page]) -> NDArray[np.float64]:
    """The last page goes first, so that each one's levels are written over by the numbers before them."""
    room = np.empty(_LONGEST_LEVELS + 8 * sum(page.rows for page in pages), np.uint8)
    decompressor, end = zstandard.ZstdDecompressor(), len(room)
    for page in reversed(pages):
        target = room[end - 8 * page.rows - page.levels : end].data
        file.seek(page.offset)
        stream = decompressor.stream_reader(file.read(page.size))
        whole = stream.readinto(target) == len(target) and not stream.read(1)
        if not whole or (page.levels and int.from_bytes(target[:4], "little") != page.levels - 4):
            raise ValueError("a blank, or damage")
        end -= 8 * page.rows
    return room[_LONGEST_LEVELS:].view(np.float64)
