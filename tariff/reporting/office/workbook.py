"""Excel workbooks, one sheet a frame, in which a user's text can never become a formula or a link."""

import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import polars as pl
import xlsxwriter  # type: ignore[import-untyped]

from tariff.errors import Diagnostic, Span, TariffError
from tariff.reporting.office.letter import Letter, fill_letter

MOST_ROWS = 1_048_576
"""The rows of an Excel sheet. A longer frame continues on further sheets."""

_LONGEST_NAME, _LONGEST_TEXT = 31, 32_767
_WIDEST, _TALLEST, _ROWS_MEASURED = 70, 409, 2_000
_FORMATS: dict[str, dict[str, Any]] = {
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": "#17508A", "text_wrap": True},
    "note": {"italic": True, "font_color": "#55616E"},
    "text": {"num_format": "@"},
    "prose": {"text_wrap": True},
    "money": {"num_format": "#,##0.00;[Red]-#,##0.00"},
    "date": {"num_format": "yyyy-mm-dd"},
    "time": {"num_format": "yyyy-mm-dd hh:mm"},
    "plain": {},
}


@dataclass(frozen=True)
class Sheet:
    name: str
    frame: pl.DataFrame
    money: Collection[str] = ()
    """Columns to show to the cent, beside those of type Decimal, which always are."""
    notes: Sequence[str] = ()
    """Lines that stand above the table. Without any, the header is the first row."""
    headings: Mapping[str, str] = field(default_factory=dict)
    """What to call a column, where not by its name."""
    printed: Mapping[str, int] = field(default_factory=dict)
    """The leading columns, each with its width in characters, if the whole sheet is too wide for paper."""


class _Lasting(io.BytesIO):
    """After a failure XlsxWriter leaves its archive open, to be finished whenever that is collected."""

    def close(self) -> None:
        pass


def write_workbook(
    path: Path, sheets: Iterable[Sheet], *, title: str = "", letter: Letter | None = None, small: bool = False
) -> None:
    """Any ``letter`` comes first. Sheet names are made fit for Excel and distinct.

    The file's bytes depend only on what it holds. A ``small`` one is built in memory, where text that
    repeats is written just once.
    """
    try:
        with TemporaryDirectory(prefix="tariff-", ignore_cleanup_errors=True) as scratch:
            options = {"constant_memory": not small, "use_zip64": True, "tmpdir": scratch}
            book = xlsxwriter.Workbook(packed := _Lasting(), options)
            book.set_properties({"title": title, "created": datetime(2000, 1, 1)})
            formats = {name: book.add_format({"valign": "top", **style}) for name, style in _FORMATS.items()}
            taken = {"history"}  # Excel keeps this name for itself.
            if letter:
                fill_letter(book, book.add_worksheet(_free_name(letter.name, taken)), letter, _write)
            for sheet in sheets:
                for part in _parts(sheet):
                    _fill(book.add_worksheet(_free_name(sheet.name, taken)), sheet, part, formats)
            book.close()
        path.write_bytes(packed.getbuffer())
    except (OSError, xlsxwriter.exceptions.XlsxFileError) as error:
        cause = error if isinstance(error, OSError) else error.__context__
        message = f"cannot write the workbook: {getattr(cause, 'strerror', None) or error}"
        hint = "Check the free space and your permissions, and close the file if it is open."
        raise TariffError(Diagnostic("U105", message, Span(str(path)), hint)) from error


def _header_row(sheet: Sheet) -> int:
    return len(sheet.notes) + 1 if sheet.notes else 0


def _parts(sheet: Sheet) -> Iterator[pl.DataFrame]:
    room = MOST_ROWS - _header_row(sheet) - 1
    return (sheet.frame.slice(start, room) for start in range(0, max(len(sheet.frame), 1), room))


def _free_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_LONGEST_NAME].strip("' ") or "Sheet"
    name, number = stem, 1
    while name.lower() in taken:
        number += 1
        name = f"{stem[: _LONGEST_NAME - len(str(number)) - 3]} ({number})"
    taken.add(name.lower())
    return name


def _fill(page: Any, sheet: Sheet, frame: pl.DataFrame, formats: Mapping[str, Any]) -> None:
    top, styles, prose = _header_row(sheet), [], {}
    for row, note in enumerate(sheet.notes):
        _write(page, row, 0, note, formats["note"])
    if sheet.printed:
        page.set_row(top, 30)  # A narrowed column's heading takes two lines.
    for at, column in enumerate(frame):
        heading = sheet.headings.get(column.name, column.name)
        style, width = _look(column, column.name in sheet.money)
        room = sheet.printed.get(column.name) or min(max(width + 2, len(heading) + 5), _WIDEST)
        page.set_column(at, at, room)
        if style == "prose" or (style == "text" and width + 2 > room):
            style, prose[at] = "prose", room
        _write(page, top, at, heading, formats["header"])
        styles.append(formats[style])
    for row, values in enumerate(frame.iter_rows(), top + 1):
        if (lines := max((_lines_in(values[at], room) for at, room in prose.items()), default=1)) > 1:
            page.set_row(row, min(15 * lines, _TALLEST))  # Not every reader fits a row to its text.
        for at, value in enumerate(values):
            if value is not None:
                _write(page, row, at, value, styles[at])
    page.freeze_panes(top + 1, 0)
    if frame.width:
        page.autofilter(top, 0, top + len(frame), frame.width - 1)
    if sheet.printed:
        page.set_margins(left=0.4, right=0.4)
        page.print_area(0, 0, top + len(frame), len(sheet.printed) - 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(top)


def _look(column: pl.Series, money: bool) -> tuple[str, int]:
    """A column's format, and the characters in its longest line."""
    sample = column.gather_every(max(len(column) // _ROWS_MEASURED, 1)).drop_nulls().to_list()
    if money or column.dtype.is_decimal():
        return "money", max((len(f"{value:,.2f}") + 3 for value in sample), default=0)
    texts = [_text(value) for value in sample]
    width = max((len(line) for text in texts for line in text.splitlines()), default=0)
    if column.dtype.is_numeric() or column.dtype == pl.Boolean:
        return "plain", min(width, 14)
    if column.dtype in (pl.Date, pl.Datetime):
        return "date" if column.dtype == pl.Date else "time", width
    return "prose" if width > _WIDEST - 2 or any("\n" in text for text in texts) else "text", width


def _lines_in(value: Any, room: int) -> int:
    return sum(len(line) // (room - 2) + 1 for line in _text(value).splitlines())


def _text(value: Any) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list) else str(value)


def _write(page: Any, row: int, column: int, value: Any, style: Any) -> None:
    """Excel has no infinity, no time zone and no date before 1900, so those are written as text."""
    if type(value) is str and 0 < len(value) <= _LONGEST_TEXT and value[0] != "<":
        page.write_string(row, column, value, style)
    elif isinstance(value, bool):
        page.write_boolean(row, column, value, style)
    elif isinstance(value, int | float | Decimal) and math.isfinite(value):
        page.write_number(row, column, value, style)
    elif isinstance(value, date) and value.year >= 1900 and not getattr(value, "tzinfo", None):
        page.write_datetime(row, column, value, style)
    elif text := _text(value):
        text = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
        if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup.
            page.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
        else:
            page.write_string(row, column, text, style)
