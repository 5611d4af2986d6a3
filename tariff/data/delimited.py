"""CSV files, read a block at a time. Polars parses each block; the standard library explains bad ones."""

import csv
import io
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import polars as pl

from tariff.data.problems import Code, Problems, counted, problem
from tariff.data.sources import FIRST_ROW, RawBatch, unreadable
from tariff.errors import Span, TariffError

BLOCK_BYTES = 16 << 20
LONGEST_ROW = 1 << 20
_SAVE_AS = "Save it as 'CSV UTF-8'."


@dataclass(frozen=True)
class CsvSource:
    name: str
    path: Path

    def header(self) -> list[str]:
        try:
            with self.path.open("rb") as file:
                return self._header(file)
        except OSError as error:
            raise unreadable(self.name, error) from error

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        row = FIRST_ROW
        try:
            with self.path.open("rb") as file:
                header = self._header(file)
                while block := _whole_rows(file, BLOCK_BYTES):
                    frame = self._parse(block, [name in numbers for name in header], row)
                    named = [frame.to_series(header.index(name)).alias(name) for name in columns]
                    yield RawBatch(pl.DataFrame(named), row)
                    row += frame.height
        except OSError as error:
            raise unreadable(self.name, error) from error

    def _header(self, file: BinaryIO) -> list[str]:
        text = self._decode(_whole_rows(file, 0), 1).removeprefix("\ufeff")
        if not text.strip():
            raise self._malformed("the first row is empty", 1, "The first row must name the columns.")
        if "\r" in text.rstrip("\r\n") and '"' not in text:
            raise self._malformed("rows end in a bare carriage return", 1, _SAVE_AS)
        records = self._records(text, 1)
        if len(records) > 1:
            raise self._malformed("the header has a stray quotation mark or carriage return", 1, _SAVE_AS)
        return records[0]

    def _parse(self, block: bytes, numeric: list[bool], first_row: int) -> pl.DataFrame:
        # Unwanted columns are parsed too. Otherwise Polars overlooks a row with too many cells, and an
        # unquoted 1,234.5 would shift its neighbours in silence.
        typed = {str(n): pl.Float64 if number else pl.String for n, number in enumerate(numeric)}
        text = dict.fromkeys(typed, pl.String)
        for schema in (typed, text):
            with suppress(pl.exceptions.PolarsError):
                return pl.read_csv(block, has_header=False, schema=schema)
        width = len(numeric)
        records = self._records(self._decode(block, first_row), first_row)
        problems = Problems()
        for row, record in enumerate(records, first_row):
            if len(record) > width:
                message = f"the row has {counted(len(record), 'cell')}, but the header has {width}"
                hint = "Write numbers without commas, and put text that holds a comma in quotation marks."
                found = problem(Code.MALFORMED, message, Span(self.name, row), hint)
                problems.add(Code.MALFORMED, "this file", [found])
        problems.raise_if_any()
        padded = [[cell or None for cell in record] + [None] * (width - len(record)) for record in records]
        return pl.DataFrame(padded, schema=text, orient="row")

    def _decode(self, block: bytes, first_row: int) -> str:
        try:
            text = block.decode()
        except UnicodeDecodeError as error:
            row = first_row + block.count(b"\n", 0, error.start)
            raise self._malformed("the text is not UTF-8", row, _SAVE_AS) from error
        if "\0" in text:
            raise self._malformed(
                "the text is not UTF-8", first_row + text.count("\n", 0, text.index("\0")), _SAVE_AS
            )
        return text

    def _records(self, text: str, first_row: int) -> list[list[str]]:
        records: list[list[str]] = []
        try:
            records.extend(csv.reader(io.StringIO(text, newline=""), strict=True))
        except csv.Error as error:
            hint = "Look for a quotation mark that is not closed."
            raise self._malformed(
                f"the row is not valid CSV ({error})", first_row + len(records), hint
            ) from error
        return records

    def _malformed(self, message: str, row: int, hint: str) -> TariffError:
        return TariffError(problem(Code.MALFORMED, message, Span(self.name, row), hint))


def _whole_rows(file: BinaryIO, size: int) -> bytes:
    """At least ``size`` bytes, and on to the end of a row. A quoted cell may hold line breaks."""
    pieces = [file.read(size), file.readline(LONGEST_ROW)]
    quotes = sum(piece.count(b'"') for piece in pieces if b'"' in piece)
    allowance = LONGEST_ROW
    while quotes % 2 and allowance > 0 and (line := file.readline(LONGEST_ROW)):
        pieces.append(line)
        quotes += line.count(b'"')
        allowance -= len(line)
    return b"".join(pieces)
