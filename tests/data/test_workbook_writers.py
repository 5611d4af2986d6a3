"""Our workbook readers against python-calamine, on seeded cells from every writer at hand."""

import random
import shutil
import subprocess
from datetime import date, datetime, timedelta

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from python_calamine import CalamineWorkbook

from tariff.data.formats.entries import Entry
from tariff.data.formats.workbooks.book import Merge
from tariff.data.formats.workbooks.opening import open_workbook
from tariff.errors import TariffError
from tests.data.binary_workbook import xlsb
from tests.data.saving import workbook
from tests.data.test_fuzz import ROUNDS, damaged, damaged_inside

WORDS = ["R1", "a  b", " lead", "Sète", "東京", "😀", "<&>", "line\nbreak", "007", "1e3", "it's", '"']
FORMATS = [
    "General",
    "General",
    "General",
    "yyyy-mm-dd hh:mm",
    "General",
    '0.0" kW"',
    "000",
    "0.0%",
    "mmm-yy",
]
SHARED = 6
"""Calamine has no formats, so of the columns after these it sees only the numbers."""
TRUTHS = {"TRUE": 1, "FALSE": 0}
"""LibreOffice may save them as numbers."""
MERGES, HIDDEN = [(3, 0, 5, 0), (8, 1, 8, 2)], 11


def seeded_rows():
    chance = random.Random(13)
    rows = [
        [
            chance.choice(WORDS) + chance.choice(WORDS),
            chance.randint(-(10**9), 10**9) // 10 ** chance.randint(0, 8),
            float(f"{chance.uniform(-1, 1) * 10 ** chance.randint(-4, 12):.{chance.randint(1, 14)}g}"),
            datetime(2017, 1, 1) + timedelta(minutes=5 * chance.randrange(10**6)),
            chance.random() < 0.5,
            chance.randint(-9999, 9999) / 100,
            7,
            0.125,
            datetime(2017, 7, 1),
        ]
        for _ in range(150)
    ]
    for _ in range(80):
        chance.choice(rows[12:])[chance.randrange(SHARED)] = None
    rows[4][0] = rows[5][0] = rows[8][2] = None
    rows[20] = rows[21] = [None] * len(FORMATS)
    rows[30] = rows[31] = rows[32]
    return rows


ROWS = seeded_rows()


def by_xlsxwriter(path, **options):
    def fill(book, page):
        styles = [book.add_format({"num_format": code}) for code in FORMATS]
        for at, row in enumerate(ROWS):
            page.set_row(at, options={"hidden": at == HIDDEN})
            for top, left, bottom, right in MERGES:
                if top == at:
                    page.merge_range(top, left, bottom, right, "")
            for column, value in enumerate(row):
                page.write(at, column, value, styles[column])

    path.write_bytes(workbook({"cells": []}, fill, **options))


def by_openpyxl(path, iso_dates=False, epoch=None):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.epoch, book.active.title = epoch or book.epoch, "cells"
    for at, row in enumerate(ROWS, 1):
        for column, value in enumerate(row):
            book.active.cell(at, column + 1, value).number_format = FORMATS[column]
    for top, left, bottom, right in MERGES:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.active.row_dimensions[HIDDEN + 1].hidden = True
    book.save(path)


def by_libreoffice(path):
    if not (shutil.which("soffice") and shutil.which("localc")):
        pytest.skip("LibreOffice Calc is not installed")
    by_xlsxwriter(source := path.parent / f"{path.stem}.xlsm", date_1904=path.suffix == ".xls")
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = ["soffice", "--headless", profile, "--convert-to", path.suffix[1:], source.name]
    subprocess.run(command, cwd=path.parent, check=True, capture_output=True, timeout=300)


def by_records(path, **options):
    path.write_bytes(xlsb("cells", ROWS, FORMATS, merges=MERGES, hidden=[HIDDEN], **options))


WRITERS = {
    "xlsxwriter.xlsx": by_xlsxwriter,
    "xlsxwriter-1904.xlsx": lambda path: by_xlsxwriter(path, date_1904=True),
    "openpyxl.xlsx": by_openpyxl,
    "openpyxl-iso.xlsx": lambda path: by_openpyxl(path, iso_dates=True),
    "openpyxl-1904.xlsx": lambda path: by_openpyxl(path, epoch=CALENDAR_MAC_1904),
    "libreoffice.xlsx": by_libreoffice,
    "libreoffice.xls": by_libreoffice,
    "libreoffice.ods": by_libreoffice,
    "records.xlsb": by_records,
    "records-1904.xlsb": lambda path: by_records(path, date_1904=True),
}


def meant(value):
    if isinstance(value, date):
        return str(value if isinstance(value, datetime) else datetime.combine(value, datetime.min.time()))
    return value


def cells_of(rows):
    return {
        (at, column): meant(value)
        for at, row in enumerate(rows, 1)
        for column, value in enumerate(row[:SHARED])
        if value not in (None, "")
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("writers")


@pytest.mark.parametrize("name", WRITERS)
def test_both_readers_find_the_cells_that_were_written(folder, name):
    WRITERS[name](path := folder / name)
    book = open_workbook(Entry(name, path))
    rows = list(book.rows("cells"))
    ours = {
        (row.number, column): float(TRUTHS.get(text, text)) if column in (1, 2, 4, 5) else text
        for row in rows
        for column, text in row.cells.items()
        if column < SHARED
    }
    theirs = CalamineWorkbook.from_path(path).get_sheet_by_name("cells").to_python(skip_empty_area=False)
    assert ours == cells_of(theirs) == cells_of(ROWS)
    assert {tuple(row.cells[n] for n in range(SHARED, len(FORMATS))) for row in rows} == {
        ("007", "12.5%", "2017-07")
    }
    assert {row.figures[5] for row in rows if 5 in row.cells} == {"kW"}
    assert [row.number for row in rows if row.hidden] == [HIDDEN + 1]
    assert sorted(book.merges("cells")) == [Merge(a + 1, b, c + 1, d) for a, b, c, d in MERGES]
    if path.suffix != ".xlsx":
        assert_damage_is_diagnosed(path)


def assert_damage_is_diagnosed(path):
    content, refusals = path.read_bytes(), 0
    for seed in range(ROUNDS // 3):
        chance = random.Random(seed)
        path.write_bytes((damaged if path.suffix == ".xls" else damaged_inside)(content, chance))
        try:
            book = open_workbook(Entry(path.name, path))
            for sheet in book.sheets:
                list(book.rows(sheet)), book.merges(sheet)
        except TariffError:
            refusals += 1
    assert refusals
