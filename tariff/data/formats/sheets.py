"""One sheet of a workbook as a part of a table."""

from collections import deque
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import islice

import numpy as np
import polars as pl

from tariff.data.dialect import HEADER_ROWS, Dialect, normal
from tariff.data.formats import batches, footnotes
from tariff.data.formats.batches import RawBatch, Traits
from tariff.data.formats.workbooks.book import UNCALCULATED, Merge, Row, Workbook
from tariff.data.formats.workbooks.merging import filled, stacked_header
from tariff.data.problems import Code, Problems, problem
from tariff.errors import Choice, Span, TariffError
from tariff.wording import counted

LONGEST_NAME = 31
"""Excel cuts the name of a sheet here."""


def names_table(sheet: str, table: str) -> bool:
    return normal(sheet) in (normal(table), normal(table[:LONGEST_NAME]))


def choose_sheet(book: Workbook, dialect: Dialect) -> "SheetSource":
    """The sheet that is declared, or named after the table, or else the only one with its columns."""
    sheets = [sheet for sheet in book.sheets if names_table(sheet, dialect.sheet or dialect.table)]
    if not sheets and not dialect.sheet:
        visible = [SheetSource(book, sheet, dialect) for sheet in book.sheets if sheet not in book.hidden]
        used = [source for source in visible if source.header()]
        sheets = [s.sheet for s in used if len(used) == 1 or dialect.recognised(s.header()) > 1]
    if len(sheets) != 1:
        wanted = (
            f"there is no sheet '{dialect.sheet}'" if dialect.sheet else "it is not clear which sheet to read"
        )
        setting = dialect.put('sheet = "NAME"')
        hint = f"The sheets are {', '.join(book.sheets)}. Name one '{dialect.table}', or {setting}."
        choices = (dialect.choice("sheet", sheet, f"Read sheet {sheet}") for sheet in book.sheets)
        raise TariffError(problem(Code.FILE, wanted, Span(book.entry.name), hint, choices))
    source = SheetSource(book, sheets[0], dialect)
    if others := [sheet for sheet in book.sheets if sheet != source.sheet and not dialect.sheet]:
        source.traits.notes.append(
            f"{book.entry.name}: read sheet {source.sheet}, and not {', '.join(others)}."
        )
    return source


class SheetSource:
    def __init__(self, book: Workbook, sheet: str, dialect: Dialect) -> None:
        self.name, self.path = f"{book.entry.name}[{sheet}]", book.entry.path
        self.traits = Traits(epoch=book.epoch)
        self.sheet, self._book, self._dialect = sheet, book, dialect

    @cached_property
    def _merges(self) -> list[Merge]:
        return self._book.merges(self.sheet)

    @cached_property
    def _header(self) -> list[str]:
        rows = list(islice(self._book.rows(self.sheet), HEADER_ROWS))
        if not rows:
            return []
        best = rows[self._dialect.header_among([list(row.cells.values()) for row in rows])]
        near = [merge for merge in self._merges if merge.top <= rows[-1].number]
        self.traits.header_row, names = stacked_header(
            best, {row.number: row for row in rows}, near, self._dialect
        )
        return names

    def header(self) -> list[str]:
        return self._header

    def first_rows(self, count: int) -> list[tuple[int, list[str]]]:
        columns = range(len(self.header()))
        return [
            (row.number, [row.cells.get(at, "").replace(UNCALCULATED, "=") for at in columns])
            for row, _ in islice(self._filled(self._body(), columns), count)
        ]

    def is_blank(self) -> bool:
        """Whether nothing stands under the header, as in a template that was not filled in."""
        return next(self._body(), None) is None

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        header, problems = self.header(), Problems()
        places = {name: header.index(name) for name in columns}
        numeric = {name: places[name] for name in numbers if name in places}
        commas = set(numeric.values()) if self._dialect.decimal == "," else set()
        rows = self._rows(places, numeric, problems)
        while batch := list(islice(rows, batches.BATCH_ROWS // 4)):
            for row in batch if commas else ():
                row.cells.update({at: row.cells[at].replace(".", ",") for at in commas & row.figures.keys()})
            cells = {name: [row.cells.get(at) for row in batch] for name, at in places.items()}
            frame = pl.DataFrame(cells, dict.fromkeys(cells, pl.String))
            shown = {name: [row.figures.get(at) for row in batch] for name, at in numeric.items()}
            units = {name: pl.Series(name, each, pl.String) for name, each in shown.items() if any(each)}
            yield RawBatch(frame, 0, np.array([row.number for row in batch]), units=units)
        problems.raise_if_any()

    def _body(self) -> Iterator[Row]:
        self.header()
        return (row for row in self._book.rows(self.sheet) if row.number > self.traits.header_row)

    def _filled(self, rows: Iterable[Row], columns: Collection[int]) -> Iterator[tuple[Row, set[int]]]:
        return filled(rows, [merge for merge in self._merges if merge.top > self.traits.header_row], columns)

    def _above_notes(self) -> Iterator[Row]:
        width, last = len(self.header()), deque[Row]()
        for row in self._body():
            if min(row.cells) < width:
                last.append(row)
            if len(last) > footnotes.LONGEST:
                yield last.popleft()
        lines: list[tuple[Row | None, list[str]]] = []
        for at, row in enumerate(last):
            if at and row.number > last[at - 1].number + 1:
                lines.append((None, []))
            lines.append((row, [text for _, text in sorted(row.cells.items())]))
        start = footnotes.notes_start([cells for _, cells in lines], width)
        yield from (row for row, _ in lines[:start] if row)
        if notes := [(row.number, " ".join(cells)) for row, cells in lines[start:] if row]:
            self.traits.notes.append(footnotes.noted(self.name, notes[0][0], [text for _, text in notes]))

    def _rows(self, places: dict[str, int], numeric: dict[str, int], problems: Problems) -> Iterator[Row]:
        policy, hidden = self._dialect.hidden_rows, 0

        def refuse(code: Code, row: Row, message: str, hint: str, choices: Iterable[Choice] = ()) -> None:
            problems.add(
                code, "this sheet", [problem(code, message, Span(self.name, row.number), hint, choices)]
            )

        for row, taken in self._filled(self._above_notes(), places.values()):
            if row.cells.keys().isdisjoint(places.values()):
                continue
            hidden += row.hidden
            if row.hidden and policy != "read":
                if policy == "error":
                    setting = self._dialect.put('hidden_rows = "read" or "skip"')
                    message = "the row is hidden or filtered out, so it may not be meant to count"
                    hint = f"Show it or delete it, or {setting}."
                    refuse(Code.DOUBTFUL, row, message, hint, self._dialect.choices("hidden_rows"))
            elif UNCALCULATED in row.cells.values() and (
                stale := [name for name, at in places.items() if row.cells.get(at) == UNCALCULATED]
            ):
                message = f"{stale[0]} is a formula whose result is not stored in the file"
                refuse(
                    Code.VALUE,
                    row,
                    message,
                    "Open the workbook in Excel and save it, or paste the cells as values.",
                )
            elif self._dialect.rows_add_up and (
                shared := [name for name, at in numeric.items() if at in taken]
            ):
                message = f"{shared[0]} is merged with the row above, so it is not clear how often it counts"
                refuse(Code.DOUBTFUL, row, message, "Unmerge the cells, and give each row its own figure.")
            else:
                yield row
        if hidden and policy != "error":
            done = "read" if policy == "read" else "skipped"
            self.traits.notes.append(
                f"{self.name}: {done} {counted(hidden, 'hidden row')}, as bundle.toml declares."
            )
