"""A time is placed by whatever its file says of its zone, in the same way for every format."""

import io
from datetime import UTC, date, datetime

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tariff.data.cells import zones
from tests.data.ferries import CALENDAR, DAY, opened, refused
from tests.data.saving import workbook
from tests.data.test_loose_files import complaint, setting, values

LONG_DAY = "2021-11-07"


def starts(bundle, grain=60):
    return [CALENDAR.label(start, 5)[11:] for day in bundle.days for start in day.starts(grain).tolist()]


def dues(header, *rows, settings=""):
    lines = [f"club,amount,{header}", *(f"A,{n},{row}" for n, row in enumerate(rows, 1))]
    return {"dues.csv": "\n".join(lines)} | setting("dues", settings)


def arrow(times, **options):
    packed = io.BytesIO()
    pq.write_table(pa.table({"club": ["A"], "interval_start": times, "amount": [1.0]}), packed, **options)
    return {"dues.parquet": packed.getvalue()}


@pytest.mark.parametrize(
    ("name", "start"),
    [
        *((n, "06:00-07:00") for n in ["GMTIntervalStart", "Interval Start (UTC)", "interval_start_utc"]),
        ("GMTIntervalEnd", "05:00-07:00"),
        ("Interval Start (UTC-8)", "14:00-07:00"),
        ("interval_start_ept", "10:00-07:00"),
        ("Interval Start (EDT)", "10:00-07:00"),
        ("Interval Start (Local Time)", "13:00-07:00"),
    ],
)
@pytest.mark.parametrize("form", ["csv", "parquet", "xlsx"])
def test_a_zone_in_the_name_of_a_column(tmp_path, name, start, form):
    frame = pl.DataFrame({"club": "A", name: [datetime(2021, 6, 1, 13)], "amount": 1})
    assert starts(
        opened(tmp_path, {f"dues.{form}": workbook({"a": frame}) if form == "xlsx" else frame})
    ) == [start]


@pytest.mark.parametrize(
    "name", ["mgmt_time", "OUTCOME_AT", "est_start", "CT_START", "Latest", "OPR_DT", "TEST"]
)
def test_a_name_that_only_looks_like_a_zone(name):
    assert zones.in_name(name) == (name, None)


def test_a_name_and_a_setting_that_disagree(tmp_path):
    files = dues("Interval Start GMT", f"{DAY} 13:00", settings="time_zone = 'America/Denver'")
    assert "in UTC by its column's name, but in America/Denver by bundle.toml" in complaint(tmp_path, files)


def test_standard_time_in_summer_is_a_doubt(tmp_path):
    (fault,) = refused(tmp_path, dues("Interval Start (EST)", f"{DAY} 13:00"))
    assert [choice.value for choice in fault.choices] == ["Etc/GMT+5", "America/New_York"]
    bundle = opened(tmp_path, dues("Interval Start (PST)", f"{DAY} 13:00"))
    assert 'If it is PST all year, put time_zone = "Etc/GMT+8"' in bundle.cautions[0]


@pytest.mark.parametrize(
    ("header", "settings"),
    [("trade_date,Hour Ending (UTC)", ""), ("trade_date,hour_ending", "time_zone = 'UTC'")],
)
def test_hours_ending_in_another_zone(tmp_path, header, settings):
    assert starts(opened(tmp_path, dues(header, f"{DAY},14", settings=settings))) == ["06:00-07:00"]


def test_an_instant_that_is_a_value(tmp_path):
    bundle = opened(tmp_path, {"gates.csv": f"interval_start,open,Set At (UTC)\n{DAY} 06:00,Y,{DAY} 06:00"})
    assert values(bundle, "gates", "set_at") == [datetime(2021, 6, 1, 6, tzinfo=UTC).timestamp()]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("trade_date,hour_ending,DSTFlag", ",01:00,N ,02:00,N ,02:00,Y ,03:00,N"),
        ("trade_date,hour_ending,Time Zone", ",1,PDT ,2,PDT ,2,PST ,3,PST"),
        ("trade_date,hour_ending,is_dst", ",1,true ,2,true ,2,false ,3,false"),
        ("trade_date,hour_ending", ",01 ,02 ,02X ,03"),
        ("interval_start,Repeated Hour Flag", "T00:00,N T01:00,N T01:00,Y T02:00,N"),
        ("interval_end,Repeated Hour Flag", "T01:00,N T02:00,N T02:00,Y T03:00,N"),
        ("interval_start,tz", "T02:00,EST T03:00,EST T04:00,EST T05:00,EST"),
        ("interval_end,Time Zone", "T01:00,PDT T01:00,PST T02:00,PST T03:00,PST"),
    ],
)
def test_the_repeated_hour_is_told_apart(tmp_path, header, rows):
    bundle = opened(tmp_path, dues(header, *(LONG_DAY + row for row in rows.split())))
    assert starts(bundle) == ["00:00-07:00", "01:00-07:00", "01:00-08:00", "02:00-08:00"]
    assert values(bundle, "dues", "amount") == [1, 2, 3, 4]


def test_a_flag_matters_only_in_the_repeated_hour(tmp_path):
    assert starts(opened(tmp_path, dues("interval_start,DSTFlag", f"{DAY} 06:00,Y"))) == ["06:00-07:00"]


def test_an_end_that_is_mapped_to_a_start_draws_a_warning(tmp_path):
    def cautions(name):
        return opened(
            tmp_path, dues(name, f"{DAY} 06:00", settings=f"columns.interval_start = '{name}'")
        ).cautions

    assert all(
        "named for the end" in cautions(name)[0] for name in ["IntervalEnding", "PERIODEND", "end_time", "HE"]
    )
    assert not any(cautions(name) for name in ["Calendar Time", "sent", "Weekend Start", "Start"])


def test_int96_is_utc_unless_declared(tmp_path):
    files = arrow([datetime(2021, 6, 1, 13)], use_deprecated_int96_timestamps=True, store_schema=False)
    assert starts(opened(tmp_path, files)) == ["06:00-07:00"]
    assert starts(opened(tmp_path, files | setting("dues", "time_zone = 'America/Denver'"))) == [
        "12:00-07:00"
    ]


@pytest.mark.parametrize("zone", ["-07:00", "+05:30", "+13:00", "-0800", "UTC-07:00", "Asia/Kolkata"])
def test_a_fixed_offset_in_parquet(tmp_path, capfd, zone):
    times = pa.array([int(datetime(2021, 6, 1, 13, tzinfo=UTC).timestamp()) * 1000], pa.timestamp("ms", zone))
    assert starts(opened(tmp_path, arrow(times))) == ["06:00-07:00"]
    assert not capfd.readouterr().err


def test_every_format_keeps_summer_time_for_as_long(tmp_path):
    """The zones that Polars has stop changing in 2099."""
    frame = pl.DataFrame({"club": "A", "interval_start": [datetime(2150, 7, 1, 6)], "amount": 1})
    assert starts(opened(tmp_path, {"dues.parquet": frame})) == ["06:00-07:00"]
    midnight = pl.Series([datetime(2150, 7, 1, 7, tzinfo=UTC)]).dt.convert_time_zone(CALENDAR.time_zone)
    rents = pl.DataFrame({"port": "A", "trade_date": midnight, "rent": 1})
    assert opened(tmp_path / "b", {"rents.parquet": rents}).days[0].date == date(2150, 7, 1)


def test_a_serial_number_counts_from_the_epoch_of_its_workbook(tmp_path):
    rows = [["club", "interval_start", "amount"], ["A", 44348.25 - 1462, 1]]
    files = {
        "dues/a.xlsx": workbook({"a": rows}, date_1904=True),
        "dues/b.xlsx": workbook({"a": [rows[0], ["B", 44348.25, 2]]}),
    }
    bundle = opened(tmp_path, files)
    assert (bundle.days[0].date, starts(bundle), values(bundle, "dues", "amount")) == (
        DAY,
        ["06:00-07:00"],
        [1, 2],
    )


@pytest.mark.parametrize("name", ["HE{}", "HE {:02}", "Hour {}", "{}", "{:02}:00"])
def test_hours_as_columns(tmp_path, name):
    header = ",".join(name.format(hour) for hour in range(1, 26))
    hours = ",".join(map(str, range(1, 25)))
    rows = f"A,2021-11-06,{hours},,0\nA,{LONG_DAY},{hours},25,0\n"
    files = {"dues.csv": f"Dues\nclub,trade_date,{header},Total\n{rows}"}
    bundle = opened(tmp_path, files)
    assert [bundle.read("dues", day)["amount"].values.ravel().tolist() for day in bundle.days] == [
        list(range(1, 25)),
        [1, 2, 25, *range(3, 25)],
    ]
    assert bundle.locate("dues", {"hour": int(bundle.days[1].ticks[-1])}).line == 4


def test_hours_as_columns_with_an_item_in_each_row(tmp_path):
    rows = [
        ["club", "trade_date", "Value", "HE 1", "HE 2"],
        ["A", DAY, "MCC", 9, 9],
        ["A", DAY, "LMP", 1.5, None],
    ]
    settings = setting("dues", "items.amount = 'LMP'\nitem_column = 'Value'")
    assert "dues.xlsx[a]:3: error D005" in complaint(
        tmp_path, {"dues.xlsx": workbook({"a": rows})} | settings
    )
    rows[2][4] = 2
    assert values(opened(tmp_path, {"dues.xlsx": workbook({"a": rows})}), "dues", "amount") == [1.5, 2]


@pytest.mark.parametrize(("hours", "words"), [("HE0,HE1", "counts from 0"), ("HE2,HE02", "number it 25")])
def test_columns_that_are_not_hours_ending(tmp_path, hours, words):
    assert words in complaint(tmp_path, {"dues.csv": f"club,trade_date,{hours}\nA,{DAY},1,2"})


def test_hours_as_columns_take_their_day_from_a_folder(tmp_path):
    text = "club,HE1,HE2\nA,1,2"
    assert "a folder named like trade_date=" in complaint(tmp_path / "a", {"dues.csv": text})
    bundle = opened(tmp_path / "b", {f"dues/trade_date={DAY}/lmp.csv": text})
    assert (bundle.days[0].date, values(bundle, "dues", "amount")) == (DAY, [1, 2])


def test_a_day_that_is_given_by_its_start_in_utc(tmp_path):
    assert (
        opened(tmp_path, {"rents.csv": f"port,interval_start_utc,rent\nA,{DAY} 07:00,1"}).days[0].date == DAY
    )
