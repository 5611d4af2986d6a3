"""The workbooks of Excel 95 to 2003: .xls."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import xlrd  # type: ignore[import-untyped]

from tariff.data.formats.batches import EPOCH_1904
from tariff.data.formats.entries import Entry
from tariff.data.formats.workbooks.book import ERRORS, Merge, Row, Workbook
from tariff.data.formats.workbooks.number_formats import BUILT_IN, GENERAL, NumberFormat, number_format
from tariff.data.problems import unreadable


class XlsWorkbook(Workbook):
    def __init__(self, entry: Entry) -> None:
        super().__init__(entry)
        content = entry.read()
        with self._decoding():
            self._book: Any = xlrd.open_workbook(
                file_contents=content, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
        self.sheets = self._book.sheet_names()
        self.hidden = {sheet.name for sheet in self._book.sheets() if sheet.visibility}
        if self._book.datemode:
            self.epoch = EPOCH_1904

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # Of a damaged file, xlrd raises whatever its parsing trips over.
            raise unreadable(self.entry.name, error, "Check that it is whole and has no password.") from error

    @cached_property
    def _styles(self) -> dict[int, NumberFormat]:
        codes = BUILT_IN | {key: it.format_str for key, it in self._book.format_map.items() if it.format_str}
        return {
            at: number_format(codes.get(style.format_key, ""), self.epoch)
            for at, style in enumerate(self._book.xf_list)
        }

    def merges(self, sheet: str) -> list[Merge]:
        spans = self._book.sheet_by_name(sheet).merged_cells
        return [Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in spans]

    def rows(self, sheet: str) -> Iterator[Row]:
        page = self._book.sheet_by_name(sheet)
        for at in range(page.nrows):
            row = Row(at + 1, at in page.rowinfo_map and bool(page.rowinfo_map[at].hidden))
            with self._decoding():
                for column, cell in enumerate(page.row(at)):
                    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                        row.put_number(column, repr(cell.value), self._styles.get(cell.xf_index, GENERAL))
                    elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                        row.put_truth(column, cell.value)
                    elif cell.ctype == xlrd.XL_CELL_ERROR:
                        row.put_text(column, ERRORS.get(cell.value, "#N/A"))
                    else:
                        row.put_text(column, cell.value.replace("\0", ""))
            if row.cells:
                yield row
