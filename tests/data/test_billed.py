"""A billed statement is read exactly, through the same layer as any table."""

from datetime import date
from decimal import Decimal

import polars as pl
import pytest

from tariff.data.billed import UNIT, read_billed
from tariff.data.calendar import Calendar
from tariff.errors import TariffError
from tariff.language.schema import Grain
from tests.data.ferries import write
from tests.data.saving import workbook, zipped

ZONE = "Europe/Paris"
HEADER = "period,club,charge,side,amount\n"
LINES = [("2021-06", "007", "rent", None, "1234.5"), ("2021-06-01", "=A", "toll", "port", "-12.5")]
CLEAN = f"{HEADER}2021-06,007,rent,,1234.50\n2021-06-01,'=A,toll,port,-12.50\n"


def read(source, **options):
    """Each row as its time, its names and its amount, and then the rows' numbers."""
    rows, calendar = read_billed(source, ["club", "side"], ZONE, required=["club"], **options), Calendar(ZONE)
    times = [
        calendar.label(start, Grain(minutes or 5))
        for start, minutes in zip(rows.start, rows.minutes, strict=True)
    ]
    names = (
        [(*rows.texts[name], None)[code] for code in rows.codes[name]] for name in ("club", "charge", "side")
    )
    amounts = [str(Decimal(int(each)) / UNIT) for each in rows.amount]
    return list(zip(times, *names, amounts, strict=True)), rows.row.tolist()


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
                        HEADER.strip().split(","),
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
    lines, numbers = read(write(tmp_path, {name: content}) / name)
    assert ([(line[0][:7], *line[1:]) for line in lines], numbers) == (
        [(it[0][:7], *it[1:]) for it in LINES],
        rows,
    )


def test_a_frame_with_dates_and_floats_for_money():
    amounts = [0.1 + 0.2, 0.125, 98765432109.87]
    frame = pl.DataFrame(dict(period=date(2021, 6, 1), club=7, charge="rent", side=None, amount=amounts))
    assert read(frame)[0] == [
        ("2021-06-01", "7", "rent", None, it) for it in ("0.3", "0.125", "98765432109.87")
    ]


def test_a_repeated_row_is_kept(tmp_path):
    lines, rows = read(write(tmp_path, {"a.csv": CLEAN + "2021-06,007,rent,,1234.5\n"}) / "a.csv")
    assert (lines, rows) == ([*LINES, LINES[0]], [2, 3, 4])


@pytest.mark.parametrize(("signs", "plain"), [(None, "3"), ("reversed", "-3")])
def test_cr_is_a_payment_and_dr_a_charge_whichever_way_plain_amounts_run(signs, plain):
    amounts = ["$1,234.50 CR", "2.5dr", "3"]
    frame = pl.DataFrame(dict(period="2021-06", club="A", charge="rent", side=None, amount=amounts))
    assert [line[-1] for line in read(frame, signs=signs)[0]] == ["-1234.5", "2.5", plain]


def test_each_row_has_its_own_grain_of_time(tmp_path):
    times = [
        "2021-10,,,",
        "2021-10-31,,,",
        "2021-10-31,25,,",
        "2021-10,,2021-10-31T02:15+02:00,2021-10-31T02:30+02:00",
    ]
    header = "period,hour_ending,interval_start,interval_end,club,charge,side,amount\n"
    write(tmp_path, {"a.csv": header + "".join(f"{each},A,rent,,1\n" for each in times)})
    rows = read_billed(tmp_path / "a.csv", [], ZONE)
    assert rows.minutes.tolist() == [Grain.MONTH, Grain.DAY, 60, 15]
    assert [line[0] for line in read(tmp_path / "a.csv")[0]][2:] == [
        "2021-10-31T02:00+01:00",
        "2021-10-31T02:15+02:00",
    ]


def test_a_flag_tells_the_repeated_hour_apart():
    hours = dict(period="2021-10-31", hour_ending=3, repeated_hour_flag=["N", "Y"])
    lines, _ = read(pl.DataFrame(dict(**hours, club="A", charge="rent", side=None, amount=1)))
    assert [line[0] for line in lines] == ["2021-10-31T02:00+02:00", "2021-10-31T02:00+01:00"]


def test_settings_beside_the_bill(tmp_path):
    toml = "format = 1\n[tables.billed]\ntotal_rows = 'skip'\ncolumns = { amount = 'USD' }"
    write(tmp_path, {"a.csv": CLEAN.replace("amount", "USD") + "Total,,,,1222\n", "bundle.toml": toml})
    assert read(tmp_path / "a.csv")[0] == LINES


@pytest.mark.parametrize("column", ["period", "charge", "club", "amount"])
def test_a_missing_column_is_named(tmp_path, column):
    with pytest.raises(TariffError, match=f"D003: column '{column}'"):
        read(write(tmp_path, {"a.csv": CLEAN.replace(column, "other")}) / "a.csv")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("2021-06,B,,,1", "D005: charge is blank"),
        (",B,rent,,1", "D005: period is blank"),
        ("2021-06,B,rent,,-1 CR", "D006: amount '-1 CR' has both a minus sign and CR or DR"),
        ("2021-06,B,rent,,1e12", "D006"),
        ("2021-06,B,rent,,", "D005: amount is blank"),
        ("2021-06,,rent,,1", "D005: club is blank"),
        ("2021-06,B,rent,,NaN", "D006: amount"),
        ("2021-06,B,rent,,1e999999999999999999999", "D006"),
        ("2021-13,B,rent,,1", "D008"),
        ("Total,,,,1222", "D016"),
    ],
)
def test_bad_lines(tmp_path, row, words):
    with pytest.raises(TariffError) as caught:
        read(write(tmp_path, {"a.csv": CLEAN + row}) / "a.csv")
    assert f"a.csv:4: error {words}" in str(caught.value)


def test_our_statement_saved_again_as_a_workbook_loses_its_apostrophes(tmp_path):
    rows = [HEADER.strip().split(","), ["2021-06-01", "'=A", "toll", "port", -12.5]]
    (tmp_path / "bill.xlsx").write_bytes(workbook({"bill": rows}))
    assert read(tmp_path / "bill.xlsx")[0][0][1] == "=A"
