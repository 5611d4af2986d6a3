"""Every form of good data gives the same arrays."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from decimal import Decimal

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tariff.data.bundle import InputFile, open_bundle
from tariff.data.cells import patterns
from tariff.data.formats import batches, delimited
from tariff.data.tables import coded, store
from tariff.errors import Span, TariffError
from tests.data.ferries import (
    BOATS,
    CALENDAR,
    DAY,
    SCHEMA,
    assert_fuel,
    first_hour,
    opened,
    refused,
    trips,
    write,
)

LONG_WEEKEND = [date(2021, 11, 6), date(2021, 11, 7), date(2021, 11, 8)]
STAMP = pl.col("interval_start").str.to_datetime("%Y-%m-%dT%H:%M%:z")


@pytest.fixture
def as_if_large(monkeypatch):
    """Many batches, a temporary file, and numbers that are left in their file."""
    monkeypatch.setattr(delimited, "BLOCK_BYTES", 9000)
    monkeypatch.setattr(batches, "BATCH_ROWS", 250)
    monkeypatch.setattr(store, "MEMORY_BYTES", 3000)
    monkeypatch.setattr(coded, "LARGE_ROWS", 100)
    monkeypatch.setattr(coded, "_PROBE_ROWS", 50)
    monkeypatch.setattr(patterns, "FEWEST_ROWS", 12)
    monkeypatch.setattr(patterns, "FEWEST_REPEATS", 1)


ORDERS = {
    "time": lambda frame: frame,
    "boat": lambda frame: frame.sort("boat", maintain_order=True),
    "shuffled": lambda frame: frame.sample(fraction=1, shuffle=True, seed=1),
    "time at first": lambda frame: pl.concat([frame.head(700), frame.slice(700).reverse()]),
}


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("form", ["csv", "parquet", "frame"])
def test_format_order_and_size_do_not_matter(tmp_path, request, form, order, large):
    if large:
        request.getfixturevalue("as_if_large")
    frame = ORDERS[order](trips(*LONG_WEEKEND)).with_columns(remark=pl.lit('a "b",\nc'))
    name = "trips" if form == "frame" else f"trips.{form}"
    with open_bundle({name: frame} if form == "frame" else write(tmp_path, {name: frame}), SCHEMA) as bundle:
        assert [len(day.ticks) for day in bundle.days] == [288, 300, 288]
        assert (bundle.members("boat"), bundle.notes) == (("B2", "B10"), [])
        assert_fuel(bundle)
        end = bundle.days[1].ticks[-1] + 5
        tail = bundle.read("trips", CALENDAR.between(end - 10, end))["fuel"]
        assert tail.values.tolist() == [[298, 1298], [299, 1299]]
        row = frame["fuel"].index_of(1299.0) + 2
        assert bundle.locate("trips", {"boat": "B10", "five": end - 5}) == Span(name, row)
        assert bundle.locate("trips") == Span(name)


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize("name", ["trips.csv", "trips.parquet"])
def test_threads_can_read_at_once(tmp_path, name):
    with opened(tmp_path, {name: trips(*LONG_WEEKEND)}) as bundle, ThreadPoolExecutor(4) as pool:
        list(pool.map(assert_fuel, [bundle] * 8))


@pytest.mark.usefixtures("as_if_large")
@pytest.mark.parametrize(
    ("column", "value", "expected"),
    [
        ("fuel", float("inf"), "trips.parquet:1002: error D006"),
        ("fuel", None, "trips.parquet:1002: error D005"),
        ("boat", None, "trips.parquet:1002: error D005"),
        ("boat", "B10", "trips.parquet:1003: error D013"),
    ],
)
def test_a_large_file_is_refused_by_the_time_its_day_is_read(tmp_path, column, value, expected):
    frame = trips(*LONG_WEEKEND)
    frame[1000, column] = value
    with pytest.raises(TariffError, match=expected), opened(tmp_path, {"trips.parquet": frame}) as bundle:
        bundle.read("trips", bundle.days[1])


@pytest.mark.usefixtures("as_if_large")
def test_a_number_without_keys_is_not_taken_for_an_empty_row(tmp_path):
    frame = pl.concat([trips(), pl.DataFrame({"fuel": [1.0]})], how="diagonal")
    assert {fault.span for fault in refused(tmp_path, {"trips.parquet": frame})} == {
        Span("trips.parquet", 578)
    }


@pytest.mark.usefixtures("as_if_large")
def test_a_file_that_changes_during_a_run_is_refused(tmp_path):
    with opened(tmp_path, {"trips.parquet": trips()}) as bundle:
        write(tmp_path, {"trips.parquet": trips().head(500)})
        with pytest.raises(TariffError, match="changed while"):
            bundle.read("trips", bundle.days[0])


@pytest.mark.parametrize(
    "stamp",
    [
        STAMP,
        STAMP.dt.convert_time_zone("Asia/Tokyo").dt.cast_time_unit("ns"),
        STAMP.dt.strftime("%Y-%m-%d %H:%M:%SZ"),
        pl.col("interval_start").cast(pl.Categorical),
    ],
)
def test_stamps_of_any_type(tmp_path, stamp):
    assert_fuel(opened(tmp_path, {"trips.parquet": trips(*LONG_WEEKEND).with_columns(stamp)}))


@pytest.mark.parametrize("name", ["trips.csv", "trips.parquet"])
def test_local_times_are_noted_and_refused_only_when_ambiguous(tmp_path, name):
    local = STAMP.dt.convert_time_zone(CALENDAR.time_zone).dt.replace_time_zone(None)
    bundle = opened(tmp_path, {name: trips().with_columns(local)})
    assert_fuel(bundle)
    assert bundle.notes == [f"{name}: took times without a UTC offset as America/Los_Angeles time."]
    faults = refused(tmp_path, {name: trips(LONG_WEEKEND[1]).with_columns(local)})
    assert (faults[0].span.line, "happens twice" in faults[0].message) == (26, True)


@pytest.mark.parametrize("name", ["trips.csv", "trips.parquet"])
@pytest.mark.parametrize(
    ("day", "hours"),
    [(date(2021, 3, 14), [1, 2, *range(4, 25)]), (LONG_WEEKEND[1], [1, 2, 25, *range(3, 25)])],
)
def test_hours_ending_on_the_days_that_clocks_change(tmp_path, name, day, hours):
    rows = [
        (boat, day, hour, interval + 1, base + 12 * n + interval)
        for n, hour in enumerate(hours)
        for interval in range(12)
        for boat, base in (("B2", 0), ("B10", 1000))
    ]
    frame = pl.DataFrame(rows, schema=["boat", "trade_date", "hour_ending", "interval", "fuel"], orient="row")
    bundle = opened(tmp_path, {name: frame.sort("hour_ending")})
    assert len(bundle.days[0].ticks) == 12 * len(hours)
    assert_fuel(bundle)


def test_a_folder_of_parts_and_the_files_that_were_read(tmp_path):
    frame = trips()
    files = {"trips/a.csv": frame.head(100), "trips/z/b.parquet": frame.slice(100), "trips/_SUCCESS": ""}
    bundle = opened(tmp_path, {**files, "bundle.toml": "format = 1"})
    assert_fuel(bundle)
    expected = [
        (None, "bundle.toml", None),
        ("trips", "trips/a.csv", 100),
        ("trips", "trips/z/b.parquet", 476),
    ]
    assert bundle.files() == [
        InputFile(table, path, hashlib.sha256((tmp_path / path).read_bytes()).hexdigest(), rows)
        for table, path, rows in expected
    ]
    assert bundle.locate("trips", {"boat": "B2", "five": bundle.days[0].ticks[50]}) == Span(
        "trips/z/b.parquet", 2
    )


def test_csv_as_a_spreadsheet_saves_it(tmp_path):
    text = (
        first_hour()
        .replace("boat,interval_start,fuel", "Boat, Interval Start ,FUEL")
        .replace(".0\n", ".0 \n")
    )
    assert_fuel(opened(tmp_path, {"Trips.CSV": "\ufeff" + text.replace("\n", "\r\n\r\n") + ",,\r\n"}))


def test_ids_are_text_in_natural_order(tmp_path):
    bundle = opened(
        tmp_path, {"boats.csv": "boat,port,hull,club\n10,NA,steel,\n007,P10,wood,7\n7,P9,wood,\n"}
    )
    assert bundle.members("boat") == ("007", "7", "10")
    assert bundle.members("place") == ("NA", "P9", "P10", "SEA")
    assert bundle.members("hull") == ("wood", "steel")
    cells = bundle.read("boats", None)
    assert cells["port"].values.tolist() == [2, 1, 0]
    assert cells["hull"].values.tolist() == [0, 0, 1]
    assert cells["club"].absent.tolist() == [False, True, True]


@pytest.mark.parametrize("dtype", [pl.Float32, pl.Decimal(20, 6), pl.String])
def test_a_parquet_number_is_the_decimal_that_was_meant(tmp_path, dtype):
    texts = ["0.1", "1234.56", "-49.64989", "0.000001"]
    frame = pl.DataFrame({"port": list("abcd"), "trade_date": DAY, "rent": pl.Series(texts).cast(dtype)})
    bundle = opened(tmp_path, {"rents.parquet": frame})
    assert bundle.read("rents", bundle.days[0])["rent"].values.tolist() == [[float(text) for text in texts]]


@settings(derandomize=True, max_examples=25, deadline=None, database=None)
@given(st.lists(st.decimals(Decimal("-1e12"), Decimal("1e12"), places=14), min_size=1, max_size=40))
def test_csv_numbers_are_correctly_rounded(tmp_path_factory, decimals):
    text = "port,period,rent\n" + "".join(f"{n},{DAY},{d}\n" for n, d in enumerate(decimals))
    bundle = opened(tmp_path_factory.mktemp("rents"), {"rents.csv": text})
    assert bundle.read("rents", bundle.days[0])["rent"].values.tolist() == [[float(d) for d in decimals]]


def test_truths_and_instants(tmp_path):
    text = f"trade_date,hour_ending,open,set_at\n{DAY},1,TRUE,2021-05-31T23:52:30Z\n"
    text += f"{DAY},2,no,2021-06-01T00:00Z\n"
    bundle = opened(tmp_path, {"gates.csv": text})
    cells = bundle.read("gates", bundle.days[0])
    assert (cells["open"].values.dtype, cells["open"].values.tolist()) == (bool, [True, False])
    midnight = datetime(2021, 6, 1, tzinfo=UTC).timestamp()
    assert cells["set_at"].values.tolist() == [midnight - 450, midnight]


def test_identical_rows_count_once(tmp_path):
    bundle = opened(
        tmp_path,
        {"trips.csv": pl.concat([trips(), trips().head(3)]), "boats.csv": BOATS + "B2,South,wood,\n"},
    )
    assert_fuel(bundle)
    assert bundle.notes == [
        "boats.csv: ignored 1 row identical to an earlier one.",
        "trips.csv: ignored 3 rows identical to an earlier one.",
    ]


def test_what_is_given_and_ignored(tmp_path):
    files = {"trips.csv": trips(), "bots.csv": BOATS}
    bundle = opened(tmp_path, files)
    assert bundle.gives("trips", "fuel")
    assert not any(
        [bundle.gives("trips", "riders"), bundle.gives("tides", "height"), bundle.gives("boats", "port")]
    )
    assert bundle.notes == ["bots.csv was ignored: the rules have no such table. Did you mean 'boats'?"]


def test_a_table_that_can_have_no_rows_needs_no_file(tmp_path):
    assert not opened(tmp_path, {"trips.csv": trips()}).gives("dues", "amount")
    bundle = opened(tmp_path, {"boats.csv": BOATS})
    assert bundle.gives("dues", "amount")
    assert bundle.read("dues", bundle.days[0])["amount"].values.shape == (24, 0)
    assert not opened(tmp_path, {"boats.csv": BOATS.replace("wood,", "wood,C1")}).gives("dues", "amount")


def test_settings_map_names_and_fill_absent_rows(tmp_path):
    toml = """format = 1
        [tables.trips]
        file = "export/log.csv"
        absent_rows = "zero"
        columns = { boat = "Vessel", fuel = "Litres" }"""
    frame = trips().rename({"boat": "Vessel", "fuel": "Litres"}).slice(1).with_columns(fuel=-1)
    bundle = opened(tmp_path, {"bundle.toml": toml, "export/log.csv": frame})
    assert_fuel(bundle)
    assert bundle.notes == ["export/log.csv: took 1 absent row as zero, as bundle.toml declares."]


def test_a_row_repeated_often_does_not_make_the_other_ids_look_mistyped(tmp_path):
    assert opened(tmp_path, {"boats.csv": BOATS + "B2,South,wood,\n" * 5}).members("boat") == ("B2", "B10")
