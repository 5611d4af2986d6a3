"""A billed statement is read exactly, through the same layer as any table."""

from datetime import date
from decimal import Decimal

import polars as pl
import pytest

from tariff.data.billed import read_billed
from tariff.errors import TariffError
from tests.data.ferries import write
from tests.data.saving import workbook, zipped

KEYS = ["period", "club", "charge", "side"]
HEADER = "period,club,charge,side,amount\n"
LINES = [
    ("2021-06", "007", "rent", None, Decimal("1234.50")),
    ("2021-06-01", "=A", "toll", "port", Decimal("-12.50")),
]
CLEAN = f"{HEADER}2021-06,007,rent,,1234.50\n2021-06-01,'=A,toll,port,-12.50\n"


def sheet(book, page):
    page.write_datetime(1, 0, date(2021, 6, 1), book.add_format({"num_format": "mmm-yy"}))
    page.write_string(2, 1, "=A")


@pytest.mark.parametrize(
    ("name", "content", "rows"),
    [
        ("a.csv", CLEAN, [2, 3]),
        ("a.zip", zipped({"a.csv": CLEAN}), [2, 3]),
        (
            "a.csv",
            f'Invoice\n{HEADER.upper()}Jun-21,007,rent,,"$1,234.50"\n\n6/1/2021,=A,toll,port,(12.50)',
            [3, 5],
        ),
        (
            "a.csv",
            CLEAN.replace(",", ";").replace("1234.50", "1.234,5").replace(".50", ",5").encode("utf-16"),
            [2, 3],
        ),
        (
            "a.xlsx",
            workbook(
                {
                    "a": [
                        [*KEYS, "amount"],
                        [0, "007", "rent", None, 1234.5],
                        [date(2021, 6, 1), 0, "toll", "port", -12.5],
                    ]
                },
                sheet,
            ),
            [2, 3],
        ),
    ],
    ids=["clean", "zip", "US Excel", "continental", "workbook"],
)
def test_forms(tmp_path, name, content, rows):
    read = read_billed(write(tmp_path, {name: content}) / name, KEYS)
    assert (read.drop("row").rows(), read["row"].to_list()) == (LINES, rows)


def test_a_frame_with_dates_for_months_and_floats_for_money():
    frame = pl.DataFrame(
        dict(period=date(2021, 6, 1), club=7, charge=["rent", "toll"], side=None, amount=[0.1 + 0.2, 0.125])
    )
    assert read_billed(frame, KEYS, monthly=["rent"]).rows() == [
        ("2021-06", "7", "rent", None, Decimal("0.3"), 2),
        ("2021-06-01", "7", "toll", None, Decimal("0.125"), 3),
    ]


def test_a_repeated_line_counts_once_and_is_noted(tmp_path):
    notes = []
    write(tmp_path, {"a.csv": CLEAN + "2021-06,007,rent,,1234.5\n"})
    assert read_billed(tmp_path / "a.csv", KEYS, notes=notes).height == 2
    assert "starting with row 4. Check that you were not billed twice." in notes[0]


def test_settings_beside_the_bill(tmp_path):
    toml = "format = 1\n[tables.billed]\ntotal_rows = 'skip'\ncolumns = { amount = 'USD' }"
    write(tmp_path, {"a.csv": CLEAN.replace("amount", "USD") + "Total,,,,1222\n", "bundle.toml": toml})
    assert read_billed(tmp_path / "a.csv", KEYS).drop("row").rows() == LINES


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (
            "2021-06,007,rent,,1",
            "D013: two rows for 2021-06, 007, rent disagree: row 2 has 1234.50; row 4 has 1",
        ),
        ("2021-06,B,rent,,", "D005: amount is blank"),
        ("2021-06,,rent,,1", "D005: club is blank"),
        ("2021-06,B,rent,,NaN", "D006: amount 'NaN' is not a number"),
        ("2021-06,B,rent,,1e999999999999999999999", "D006"),
        ("2021-13,B,rent,,1", "D008"),
        ("Total,,,,1222", "D016"),
    ],
)
def test_bad_lines(tmp_path, row, words):
    with pytest.raises(TariffError) as caught:
        read_billed(write(tmp_path, {"a.csv": CLEAN + row}) / "a.csv", KEYS)
    assert f"a.csv:4: error {words}" in str(caught.value)


def test_our_statement_saved_again_as_a_workbook_loses_its_apostrophes(tmp_path):
    rows = [HEADER.strip().split(","), ["2021-06-01", "'=A", "toll", "port", -12.5]]
    (tmp_path / "bill.xlsx").write_bytes(workbook({"bill": rows}))
    assert read_billed(tmp_path / "bill.xlsx", KEYS)["club"].to_list() == ["=A"]
