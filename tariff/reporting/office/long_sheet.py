"""A workbook of one sheet of short texts and numbers, for which writing cell by cell would take minutes."""

import re
from dataclasses import replace
from pathlib import Path
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import polars as pl
from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

from tariff.reporting.office.workbook import Sheet, write_workbook

_PAGE, _BATCH = "xl/worksheets/sheet1.xml", 100_000
_SAMPLE = 200
"""The rows that are written in the usual way, and by which the columns are fitted."""


def write_long_sheet(path: Path, sheet: Sheet) -> None:
    """The first rows are written as any workbook's are, and the rest are spliced in after them."""
    write_workbook(path, [replace(sheet, frame=sheet.frame.head(_SAMPLE))], title=sheet.name)
    rest = sheet.frame.slice(_SAMPLE)
    if rest.is_empty():
        return
    with ZipFile(path) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    page = parts.pop(_PAGE).decode()
    last = int(re.findall(r'<row r="(\d+)"', page)[-1])
    page = re.sub(rf'(<(?:dimension|autoFilter) ref="[^"]*\D){last}"', rf'\g<1>{last + len(rest)}"', page)
    filtered = rf"(_FilterDatabase[^<]*\$){last}<".encode()
    parts["xl/workbook.xml"] = re.sub(filtered, rb"\g<1>%d<" % (last + len(rest)), parts["xl/workbook.xml"])
    head, end, tail = page.rpartition("</sheetData>")
    with ZipFile(path, "w", ZIP_DEFLATED) as book:
        for name, content in parts.items():
            book.writestr(ZipInfo(name), content, ZIP_DEFLATED)
        entry = ZipInfo(_PAGE)
        entry.compress_type = ZIP_DEFLATED
        with book.open(entry, "w") as file:
            file.write(head.encode())
            for start in range(0, len(rest), _BATCH):
                file.write(_rows(rest.slice(start, _BATCH), last + 1 + start).encode())
            file.write((end + tail).encode())


def _rows(frame: pl.DataFrame, first: int) -> str:
    number = pl.int_range(first, first + len(frame), eager=True).cast(pl.String)
    cells = []
    for at, column in enumerate(frame):
        opening = f'<c r="{xl_col_to_name(at)}' + number
        if column.dtype.is_numeric():
            cells.append(opening + '"><v>' + column.cast(pl.String) + "</v></c>")
        else:
            texts = column.cast(pl.String).replace({it: _text(it) for it in column.drop_nulls().unique()})
            cells.append(opening + '" t="inlineStr"><is><t xml:space="preserve">' + texts + "</t></is></c>")
    row = pl.concat_str(
        [pl.lit('<row r="'), number, pl.lit('">'), *cells, pl.lit("</row>")], ignore_nulls=True
    )
    return str(pl.select(row.str.join()).item())


def _text(text: str) -> str:
    """An inline string is never a formula. What XML cannot hold is escaped as Excel escapes it."""
    return re.sub(
        r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)",
        lambda c: f"_x{ord(c[0]):04X}_",
        escape(text),
    )
