"""Workbooks, folders and files as their publishers lay them out."""

import bz2
import gzip
import io
import lzma
import zipfile
from datetime import datetime
from decimal import Decimal

import polars as pl
import pytest

from tariff.data.formats import entries
from tariff.errors import Span
from tests.data.binary_workbook import xlsb
from tests.data.ferries import BOATS, DAY, assert_fuel, first_hour, opened, refused, trips
from tests.data.saving import parquet, workbook, zipped
from tests.data.test_loose_files import HEADER, complaint, setting, values

RENTS = f"port,trade_date,rent\nA,{DAY},1\nB,{DAY},2\n"
FLEET = [row.split(",") for row in BOATS.split()]


def clubs(bundle):
    cells, names = bundle.read("boats", None)["club"], bundle.members("club")
    blank = [False] * len(cells.values) if cells.absent is None else cells.absent
    return {
        boat: None if no else names[at]
        for boat, at, no in zip(bundle.members("boat"), cells.values, blank, strict=True)
    }


def with_cells(*cells):
    """A workbook whose second row is written here."""
    with zipfile.ZipFile(io.BytesIO(workbook({"a": [HEADER]}))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: parts[sheet].replace("</row>", f"</row><row>{''.join(cells)}</row>")})


@pytest.mark.parametrize(
    ("port", "name"),
    [
        ("<v>A</v><is><t>A</t></is>", "A"),
        ("<is><r><t>東</t></r><r><t>京</t></r><rPh><t>トウ</t></rPh><rPh><t>キョウ</t></rPh></is>", "東京"),
        ("<is><t>_x6771__x00e8__xD83D__xDE00__x005F_x0041_</t></is>", "東è😀_x0041_"),
    ],
)
def test_inline_strings_and_written_dates(tmp_path, port, name):
    day, rent = (
        '<c t="d"><v>2021-06-01T00:00:00.000Z</v></c>',
        '<c t="inlineStr"><v>12</v><is><t>12</t></is></c>',
    )
    bundle = opened(tmp_path, {"rents.xlsx": with_cells(f'<c t="inlineStr">{port}</c>', day, rent)})
    assert (bundle.members("port"), bundle.days[0].date, values(bundle)) == ((name,), DAY, [12])


def test_a_merged_cell_holds_in_every_row_that_it_reaches(tmp_path):
    rows = [FLEET[0], ["B1", "North", "wood"], ["B2", None, "wood"], ["B3", "South", "wood"]]

    def merge(_, page):
        page.merge_range("B2:B3", "North")
        page.merge_range("D2:D3", "M1")
        page.write("D3", "Unseen")

    bundle = opened(tmp_path, {"boats.xlsx": workbook({"a": rows}, merge)})
    assert clubs(bundle) == {"B1": "M1", "B2": "M1", "B3": None}


def test_a_header_and_a_record_of_two_rows_each(tmp_path):
    def fill(_, page):
        for place, value in {
            "A2:A3": "port",
            "B2:B3": "trade_date",
            "C2:D2": "Charges",
            "A1:D1": "Rents",
        }.items():
            page.merge_range(place, value)
        page.write_row("C3", ["rent", "other"])
        for place, value in {"A4:A5": "A", "B4:B5": str(DAY), "C4:D5": 3}.items():
            page.merge_range(place, value)

    bundle = opened(tmp_path, {"rents.xlsx": workbook({"a": []}, fill)})
    assert (values(bundle), bundle.notes) == ([3], [])


def test_a_workbook_is_known_by_what_it_holds(tmp_path):
    rows = [HEADER, ["A", datetime(2021, 6, 1), 1.5], ["#N/A", datetime(2021, 6, 1), 1]]
    assert values(opened(tmp_path, {"rents.xls": xlsb("a", rows[:2], ["@", "d-m-y", "0.0"])})) == [1.5]
    assert "a spreadsheet's error" in complaint(tmp_path, {"rents.xls": xlsb("a", rows, ["@", "d-m-y", "0"])})
    assert "is not a workbook" in complaint(tmp_path, {"rents.xls": "<html><table>"})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("trips.csv.gz", gzip.compress(first_hour().encode())),
        ("Trips.GZ", gzip.compress(first_hour().encode("utf-16"))),
        ("trips.tsv.bz2", bz2.compress(first_hour().encode())),
        ("trips/a.csv.xz", lzma.compress(first_hour().encode())),
        ("trips.parquet.gz", gzip.compress(parquet(trips()))),
        ("trips.snappy.parquet", parquet(trips())),
        ("trips.parquet/part-0.snappy.parquet", parquet(trips())),
        ("trips.csv.zip", zipped({"a.csv.gz": gzip.compress(first_hour().encode())})),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_compressed_files(tmp_path, name, content):
    assert_fuel(opened(tmp_path, {name: content}))


def test_a_compressed_file_that_is_cut_short_or_out_of_proportion(tmp_path):
    packed = gzip.compress(trips().write_csv().encode())
    assert "cannot be read" in complaint(tmp_path, {"trips.csv.gz": packed[:-9]})
    (fault,) = refused(
        tmp_path, {"trips.csv.gz": gzip.compress(first_hour().encode() + b" " * entries.SMALL)}
    )
    assert fault.code == "D014"


@pytest.mark.parametrize("name", ["trips.json", "trips.csv.zst", "trips.dat.gz", "trips", "trips/b.feather"])
def test_a_file_of_a_table_that_cannot_be_read_is_an_error(tmp_path, name):
    (fault,) = refused(tmp_path, {name: "x"} | ({"trips/a.csv": first_hour()} if "/" in name else {}))
    assert (fault.span, "is not one that is read" in fault.message) == (Span(name), True)


def test_a_document_may_lie_beside_its_table(tmp_path):
    bundle = opened(tmp_path, {"rents.csv": RENTS, "rents.pdf": "x"})
    assert bundle.notes == ["rents.pdf is in a format that is not read. Table 'rents' is from rents.csv."]


@pytest.mark.parametrize("suffix", ["parquet", "csv"])
def test_a_partitioned_folder_gives_its_columns(tmp_path, suffix):
    def part(boat):
        return pl.DataFrame({"boat": [boat], "hull": ["wood"]})

    files = {
        f"boats/port=North/club=M%2F1/0.{suffix}": part("B1"),
        f"boats/port=North/club=__HIVE_DEFAULT_PARTITION__/0.{suffix}": part("B2"),
        f"boats/port=South/club=M2/0.{suffix}": part("B3").with_columns(club=pl.lit("M2")),
    }
    assert clubs(opened(tmp_path, files)) == {"B1": "M/1", "B2": None, "B3": "M2"}


def test_a_large_partition_is_still_read_a_day_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr("tariff.data.tables.coded.LARGE_ROWS", 100)
    files = {
        f"trips/boat={b}/0.parquet": f
        for (b,), f in trips().partition_by("boat", as_dict=True, include_key=False).items()
    }
    assert_fuel(opened(tmp_path, files))


def test_an_xml_field_that_first_appears_late(tmp_path):
    rows = [f"<boat>B{n}</boat><port>P</port><hull>wood</hull>" for n in range(80)]
    rows[-1] += "<club>M1</club>"
    text = "<r>" + "".join(f"<REPORT_DATA>{row}</REPORT_DATA>" for row in rows) + "</r>"
    assert {boat for boat, club in clubs(opened(tmp_path, {"boats.xml": text})).items() if club} == {"B79"}


def test_ids_stored_as_decimals(tmp_path):
    ports = pl.Series([Decimal(100), Decimal("7.50")], dtype=pl.Decimal(38, 4))
    frame = pl.DataFrame({"port": ports, "trade_date": DAY, "rent": [1, 2], "zone": ports})
    assert opened(tmp_path, {"rents.parquet": frame}).members("port") == ("7.5", "100")
    floats = {"rents.parquet": frame.cast({"port": pl.Float64})} | setting(
        "rents", "where = { zone = '100' }"
    )
    assert opened(tmp_path, floats).members("port") == ("100",)


@pytest.mark.parametrize("block", [20, 1 << 20])
@pytest.mark.parametrize(
    "notes",
    [
        "Source: Harbour office",
        "\nRents are due in advance\nSee Schedule B",
        "Note: provisional, unaudited, and liable to change, too",
        "* Estimated, not metered",
        '"Figures may change, as they often do.",,',
        "Generated on 2021-06-02,,\n\n© 2021 Harbour",
        "(2 rows affected)",
        "-----\nChecked by the harbour master",
    ],
)
def test_notes_under_a_table_are_ignored_with_a_note(tmp_path, monkeypatch, notes, block):
    monkeypatch.setattr("tariff.data.formats.delimited.BLOCK_BYTES", block)
    bundle = opened(tmp_path, {"rents.csv": f"{RENTS}{notes}\n"})
    assert values(bundle) == [1, 2]
    assert f"of notes under the table, from row {4 + notes.startswith(chr(10))}: " in bundle.notes[0]


def test_notes_under_a_sheet(tmp_path):
    content = workbook({"a": FLEET}, lambda _, page: page.merge_range("A5:D5", "Laid-up boats are left out"))
    bundle = opened(tmp_path, {"boats.xlsx": content})
    assert bundle.members("boat") == ("B2", "B10")
    assert bundle.notes == [
        "boats.xlsx[a]: ignored 1 row of notes under the table, from row 5: 'Laid-up boats are left out'."
    ]


@pytest.mark.parametrize(
    "row", ["C", "\nPort Of Spain,,", f"Note: C,{DAY},", f"Source: A\nC,{DAY},3", f"Isle of the dogs,{DAY}"]
)
def test_a_row_that_could_be_data_is_not_a_note(tmp_path, row):
    assert "is blank" in complaint(tmp_path, {"rents.csv": f"{RENTS}{row}\n"})
