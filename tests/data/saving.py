"""Ways in which people and their programs save a table."""

import io
import zipfile

import polars as pl
import xlsxwriter

PACIFIC = "America/Los_Angeles"


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(sheets, change=None, **options):
    """Each sheet is a frame or a list of rows. ``change`` may then alter the book and its last sheet."""
    packed = io.BytesIO()
    book = xlsxwriter.Workbook(packed, {"in_memory": True, "default_date_format": "m/d/yy h:mm", **options})
    for name, rows in sheets.items():
        page = book.add_worksheet(name)
        for at, row in enumerate([rows.columns, *rows.rows()] if isinstance(rows, pl.DataFrame) else rows):
            page.write_row(at, 0, row)
    if change:
        change(book, page)
    book.close()
    return packed.getvalue()


def parquet(frame):
    packed = io.BytesIO()
    frame.write_parquet(packed)
    return packed.getvalue()


def local(frame):
    """``interval_start`` as a datetime in Pacific time."""
    return frame["interval_start"].str.to_datetime("%Y-%m-%dT%H:%M%:z").dt.convert_time_zone(PACIFIC)
