"""CSV and its kin, a block at a time. Polars parses each block; the standard library explains bad ones."""

import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from typing import IO

import polars as pl

from tariff.data.dialect import HEADER_ROWS, Dialect
from tariff.data.formats import footnotes
from tariff.data.formats.batches import RawBatch, Traits
from tariff.data.formats.charsets import as_legible, as_western, recoded
from tariff.data.formats.entries import Entry
from tariff.data.formats.oasis import refuse_error_document
from tariff.data.problems import Code, Problems, problem, quoted
from tariff.errors import Span, TariffError
from tariff.wording import counted

BLOCK_BYTES = 16 << 20
LONGEST_ROW = 1 << 20
MAX_COLUMNS = 16_384
_SEPARATORS = ",;\t|"
_PACKING = 8
"""About how much a compressed file grows, for showing progress."""
_OTHER_FORMATS = {
    b"\x1f\x8b": "compressed by gzip",
    b"PK\x03\x04": "a workbook or zip archive",
    b"PAR1": "Parquet",
    b"\xd0\xcf\x11": "an old workbook",
}


class CsvSource:
    def __init__(self, entry: Entry, dialect: Dialect) -> None:
        self.name, self.path, self.traits = entry.name, entry.path, Traits(guarded=True)
        self._entry, self._dialect = entry, dialect
        self._separator = ","
        self._header: list[str] = []
        self._western = False

    def header(self) -> list[str]:
        if not self._header:
            with self._open() as file:
                self._find_header([_whole_rows(file, 0) for _ in range(HEADER_ROWS)])
        return self._header

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        header, row = self.header(), self.traits.header_row + 1
        # Where 1.234 could be a thousand and more, numbers stay text until the decimal mark is known.
        plain = self._dialect.decimal == "." or (self._separator == "," and not self._dialect.decimal)
        with self._open() as file:
            read = sum(len(_whole_rows(file, 0)) for _ in range(self.traits.header_row))
            notes = b""
            while fresh := _whole_rows(file, BLOCK_BYTES).removesuffix(b"\x1a"):
                # What looks like notes is held back until it is plain that no row follows.
                block, notes = self._split_off_notes(notes + fresh)
                if not block:
                    continue
                frame = self._parse(block, [plain and name in numbers for name in header], row)
                named = [frame.to_series(header.index(name)).alias(name) for name in columns]
                read += len(block)
                size = self._entry.size() * (_PACKING if self._entry.compression else 1)
                yield RawBatch(pl.DataFrame(named), row, share=min(read / max(size, 1), 1))
                row += frame.height
        if texts := [
            text for line in notes.splitlines() if (text := as_legible(line).strip(_SEPARATORS + ' "'))
        ]:
            self.traits.notes.append(footnotes.noted(self.name, row, texts))

    def _split_off_notes(self, block: bytes) -> tuple[bytes, bytes]:
        lines = block[-LONGEST_ROW // 16 :].split(b"\n")
        # The first may be only the end of a line.
        lines = lines[len(block) > LONGEST_ROW // 16 :][-footnotes.LONGEST :]
        rows = [self._split(as_legible(line), self._separator) for line in lines]
        notes = b"\n".join(lines[footnotes.notes_start(rows, len(self._header)) :])
        if not notes or block.count(b'"', 0, -len(notes)) % 2:
            return block, b""
        return block[: -len(notes)], notes

    def first_rows(self, count: int) -> list[tuple[int, list[str]]]:
        self.header()
        with self._open() as file:
            lines = [_whole_rows(file, 0) for _ in range(self.traits.header_row + count)]
        return [
            (row, self._split(as_legible(line), self._separator))
            for row, line in enumerate(lines, 1)
            if row > self.traits.header_row and line.strip()
        ]

    @contextmanager
    def _open(self) -> Iterator[IO[bytes]]:
        with self._entry.open() as file:
            try:
                yield recoded(file, self._dialect.encoding)
            except UnicodeError as error:
                raise self._unknown_encoding(
                    f"is not valid {getattr(error, 'encoding', 'Unicode')}", 0
                ) from error

    def _find_header(self, lines: list[bytes]) -> None:
        """The row, and the separator, that give the columns looked for."""
        for mark, kind in _OTHER_FORMATS.items():
            if lines[0].startswith(mark):
                raise self._malformed(f"the file is {kind}, not text", 0, "Give it its proper extension.")
        if re.match(rb"(\xef\xbb\xbf)?\s*<[?!a-zA-Z]", lines[0]) and b"," not in lines[0]:
            refuse_error_document(self._entry)
            raise self._malformed("the file is XML or a web page, not CSV", 0, "Name a report .xml.")
        splits = []
        for row, line in enumerate(lines, 1):
            text = line.decode(errors="replace").removeprefix("\ufeff")
            if text.strip(_SEPARATORS + " \r\n"):
                ways = [(self._split(text, separator), separator, row) for separator in _SEPARATORS]
                splits.append(max(ways, key=lambda way: (self._dialect.recognised(way[0]), len(way[0]) > 1)))
        if splits:
            chosen = self._dialect.header_among([cells for cells, _, _ in splits])
            _, self._separator, self.traits.header_row = splits[chosen]
        row = self.traits.header_row
        records = self._records(self._decode(lines[row - 1], row).removeprefix("\ufeff"), row)
        if not splits or not records:
            raise self._malformed("the file is empty", 1, "A row near the top must name the columns.")
        if len(records) > 1:
            hint = "Save it as 'CSV UTF-8'."
            raise self._malformed("the header has a stray quotation mark or carriage return", row, hint)
        if len(records[0]) > MAX_COLUMNS:
            raise self._malformed(f"the header has more than {MAX_COLUMNS:,} cells", row, "Remove some.")
        self._header = records[0]
        self.traits.plain_points = self._separator == ","
        self.traits.continental = self._separator == ";"

    def _split(self, line: str, separator: str) -> list[str]:
        try:
            return next(self._reader(line, separator, strict=False), [])
        except csv.Error:
            return []

    def _parse(self, block: bytes, numeric: list[bool], first_row: int) -> pl.DataFrame:
        # Unwanted columns are parsed too. Otherwise Polars overlooks a row with too many cells, and an
        # unquoted 1,234.5 would shift its neighbours in silence.
        typed = {str(n): pl.Float64 if number else pl.String for n, number in enumerate(numeric)}
        text = dict.fromkeys(typed, pl.String)
        if b"\0" in block or not block.isascii():
            block = self._decode(block, first_row).encode()
        # Polars keeps the quotation marks of a cell that starts with a space.
        if not (b'"' in block and f'{self._separator} "'.encode() in block):
            for schema in (typed, text) if any(numeric) else (text,):
                with suppress(pl.exceptions.PolarsError):
                    return pl.read_csv(block, has_header=False, schema=schema, separator=self._separator)
        width = len(numeric)
        records = self._records(block.decode(), first_row)
        filled = [record for record in records if any(record)]
        if len({len(record) for record in filled}) > 1 or any(any(record[width:]) for record in filled):
            self._refuse_long_rows(records, width, first_row)
        padded = [
            [cell or None for cell in record[:width]] + [None] * (width - len(record)) for record in records
        ]
        return pl.DataFrame(padded, schema=text, orient="row")

    def _refuse_long_rows(self, records: list[list[str]], width: int, first_row: int) -> None:
        problems = Problems()
        for row, record in enumerate(records, first_row):
            if len(record) > width and any(record):
                message = f"the row has {counted(len(record), 'cell')}, but the header has {width}"
                hint = f"Put any text or number that holds {self._separator!r} in quotation marks."
                found = problem(Code.MALFORMED, message, Span(self.name, row), hint)
                problems.add(Code.MALFORMED, "this file", [found])
        problems.raise_if_any()

    def _decode(self, block: bytes, first_row: int) -> str:
        if (at := block.find(b"\0")) >= 0:
            raise self._unknown_encoding("holds a zero byte", first_row + block.count(b"\n", 0, at))
        try:
            return block.decode()
        except UnicodeDecodeError as error:
            at = error.start
        row = first_row + block.count(b"\n", 0, at)
        text = as_western(block)
        if text is None:
            raise self._unknown_encoding("is neither UTF-8 nor Windows-1252", row)
        if not self._western:
            self._western = True
            word = (
                re.split(r"[,;\t|\n]", text[max(at - 30, 0) : at])[-1]
                + re.split(r"[,;\t|\r\n]", text[at : at + 30])[0]
            )
            setting = self._dialect.put("the right encoding")
            self.traits.notes.append(
                f"{self.name}: read as Windows-1252, so row {row} has {quoted(word)}. "
                f"If that is wrong, {setting}."
            )
        return text

    def _reader(self, text: str, separator: str, strict: bool) -> Iterator[list[str]]:
        return csv.reader(
            io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict
        )

    def _records(self, text: str, first_row: int) -> list[list[str]]:
        records: list[list[str]] = []
        try:
            records.extend(self._reader(text, self._separator, strict=True))
        except csv.Error as error:
            hint = "Look for a quotation mark that is not closed."
            raise self._malformed(
                f"the row is not valid CSV ({error})", first_row + len(records), hint
            ) from error
        return records

    def _unknown_encoding(self, why: str, row: int) -> TariffError:
        setting = self._dialect.put('its code page, such as encoding = "cp1251",')
        hint, choices = f"Save it as 'CSV UTF-8', or {setting}.", self._dialect.choices("encoding")
        return TariffError(problem(Code.MALFORMED, f"the text {why}", Span(self.name, row), hint, choices))

    def _malformed(self, message: str, row: int, hint: str) -> TariffError:
        return TariffError(problem(Code.MALFORMED, message, Span(self.name, row), hint))


def _whole_rows(file: IO[bytes], size: int) -> bytes:
    """At least ``size`` bytes, and on to the end of a row. A quoted cell may hold line breaks."""
    pieces = [file.read(size), file.readline(LONGEST_ROW)]
    quotes = sum(piece.count(b'"') for piece in pieces if b'"' in piece)
    allowance = LONGEST_ROW
    while quotes % 2 and allowance > 0 and (line := file.readline(LONGEST_ROW)):
        pieces.append(line)
        quotes += line.count(b'"')
        allowance -= len(line)
    return b"".join(pieces)
