"""One sheet of a workbook as a part of a table."""

from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np
import polars as pl

from tariff.data.dialect import HEADER_ROWS, Dialect, normal
from tariff.data.formats import batches
from tariff.data.formats.batches import RawBatch, Traits
from tariff.data.formats.xlsx import UNCALCULATED, Row, Workbook
from tariff.data.problems import Code, Problems, problem
from tariff.errors import Span, TariffError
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
        filled = [source for source in visible if source.header()]
        sheets = [s.sheet for s in filled if len(filled) == 1 or dialect.recognised(s.header()) > 1]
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
        self.name, self.path, self.traits = f"{book.entry.name}[{sheet}]", book.entry.path, Traits()
        self.sheet, self._book, self._dialect = sheet, book, dialect

    def header(self) -> list[str]:
        rows = list(islice(self._book.rows(self.sheet), HEADER_ROWS))
        if not rows:
            return []
        best = rows[self._dialect.header_among([list(row.cells.values()) for row in rows])]
        self.traits.header_row = best.number
        return [best.cells.get(column, "") for column in range(max(best.cells) + 1)]

    def first_rows(self, count: int) -> list[tuple[int, list[str]]]:
        width = len(self.header())
        rows = (row for row in self._book.rows(self.sheet) if row.number > self.traits.header_row)
        return [
            (row.number, [row.cells.get(at, "").replace(UNCALCULATED, "=") for at in range(width)])
            for row in islice(rows, count)
        ]

    def is_blank(self) -> bool:
        """Whether nothing stands under the header, as in a template that was not filled in."""
        self.header()
        return all(row.number <= self.traits.header_row for row in self._book.rows(self.sheet))

    def batches(self, columns: Collection[str], numbers: Collection[str]) -> Iterator[RawBatch]:
        header, problems = self.header(), Problems()
        places = {name: header.index(name) for name in columns}
        commas = {places[name] for name in numbers} if self._dialect.decimal == "," else set()
        rows = self._rows(places, problems)
        while batch := list(islice(rows, batches.BATCH_ROWS // 4)):
            for row in batch if commas else ():
                row.cells.update({at: row.cells[at].replace(".", ",") for at in commas & row.figures})
            cells = {name: [row.cells.get(at) for row in batch] for name, at in places.items()}
            frame = pl.DataFrame(cells, dict.fromkeys(cells, pl.String))
            yield RawBatch(frame, 0, np.array([row.number for row in batch]))
        problems.raise_if_any()

    def _rows(self, places: dict[str, int], problems: Problems) -> Iterator[Row]:
        policy, hidden = self._dialect.hidden_rows, 0
        for row in self._book.rows(self.sheet):
            if row.number <= self.traits.header_row or row.cells.keys().isdisjoint(places.values()):
                continue
            hidden += row.hidden
            if row.hidden and policy != "read":
                if policy == "error":
                    setting = self._dialect.put('hidden_rows = "read" or "skip"')
                    message = "the row is hidden or filtered out, so it may not be meant to count"
                    hint = f"Show it or delete it, or {setting}."
                    span, choices = Span(self.name, row.number), self._dialect.choices("hidden_rows")
                    problems.add(
                        Code.DOUBTFUL, "this sheet", [problem(Code.DOUBTFUL, message, span, hint, choices)]
                    )
            elif UNCALCULATED in row.cells.values() and (
                stale := [name for name, at in places.items() if row.cells.get(at) == UNCALCULATED]
            ):
                message = f"{stale[0]} is a formula whose result is not stored in the file"
                hint = "Open the workbook in Excel and save it, or paste the cells as values."
                problems.add(
                    Code.VALUE,
                    "this sheet",
                    [problem(Code.VALUE, message, Span(self.name, row.number), hint)],
                )
            else:
                yield row
        if hidden and policy != "error":
            done = "read" if policy == "read" else "skipped"
            self.traits.notes.append(
                f"{self.name}: {done} {counted(hidden, 'hidden row')}, as bundle.toml declares."
            )
