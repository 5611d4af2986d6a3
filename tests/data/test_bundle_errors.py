"""Bad data is refused with its file, its row and the cause."""

import polars as pl
import pytest

from tariff.data.bundle import open_bundle
from tariff.data.tables import dense
from tariff.errors import Span, TariffError
from tests.data.ferries import BOATS, DAY, SCHEMA, first_hour, opened, refused, trips

ROW_4 = "B2,2021-06-01T00:05-07:00,1.0"
AT = "2021-06-01T00:05-07:00"


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        (f"B2,{AT},n/a", "D006", "fuel 'n/a' is not a number"),
        (f'B2,{AT},"1,5"', "D006", "fuel '1,5' is not a number"),
        (f"B2,{AT},NaN", "D006", "is not a finite number"),
        (f"B2,{AT},1e999", "D006", "is not a finite number"),
        (f"B2,{AT},", "D005", "fuel is blank"),
        (f"B2,{AT}, ", "D005", "fuel is blank"),
        (f"B2,{AT}", "D005", "fuel is blank"),
        (f",{AT},1", "D005", "boat is blank"),
        (f"B2,{AT},1,234.5", "D004", "the row has 4 cells, but the header has 3"),
        (f'"B2,{AT},1', "D004", "not valid CSV"),
        (f"b2,{AT},1", "D009", "boat 'b2' is not in boats.csv\n  hint: Did you mean 'B2'?"),
        ("B2,2021-06-01T00:07-07:00,1", "D008", f"holds it starts at {AT}"),
        ("B2,2021-06-01T00:05:01-07:00,1", "D008", "is not the start of a 5-minute interval"),
        ("B2,2021-06-01,1", "D008", "has no time of day"),
        ("B2,soon,1", "D008", "is not a date and time"),
        ("B2,0021-06-01T00:05-07:00,1", "D008", "Check the year"),
        ("B2,2021-03-14T02:30,1", "D008", "is skipped by the clock change"),
    ],
)
def test_one_bad_row_gives_one_error(tmp_path, row, code, words):
    (fault,) = refused(tmp_path, {"boats.csv": BOATS, "trips.csv": first_hour().replace(ROW_4, row)})
    assert (fault.span, fault.code) == (Span("trips.csv", 4), code)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B2,2107-06-01T00:05-07:00,1", "2107-06-01 is more than 20 years from the rest"),
        ("B2,2021-07-01T00:05-07:00,1", "2021-07-01 has only 1 row, so the date is probably mistyped"),
        (
            f"B22,{AT},1",
            "boat 'B22' is in this row only, so it is probably mistyped\n  hint: Did you mean 'B2'?",
        ),
    ],
)
def test_a_mistyped_key_is_named_with_the_row_that_it_displaced(tmp_path, row, words):
    typo, missing = refused(tmp_path, {"trips.csv": first_hour().replace(ROW_4, row)})
    assert typo.span == Span("trips.csv", 4)
    assert words in str(typo)
    assert missing.message == f"the row for boat B2, {AT} is missing"


def test_a_lone_id_in_a_sparse_table_is_only_noted(tmp_path):
    rows = "".join(f"Harbour,{DAY},{hour},1\n" for hour in range(1, 7))
    bundle = opened(tmp_path, {"tolls.csv": f"place,trade_date,hour_ending,toll\n{rows}Harbor,{DAY},7,1\n"})
    assert "tolls.csv:8: place 'Harbor' is in this row only. Did you mean 'Harbour'?" in bundle.notes


def test_conflicting_rows_are_both_shown(tmp_path):
    (fault,) = refused(
        tmp_path, {"trips/a.csv": first_hour(), "trips/b.csv": f"fuel,boat,interval_start\n\n2.5,B2,{AT}"}
    )
    assert fault.span == Span("trips/b.csv", 3)
    assert (
        fault.message
        == f"two rows for boat B2, {AT} disagree: row 4 of trips/a.csv has fuel 1; row 3 has fuel 2.5"
    )


def test_all_problems_come_together_grouped_and_counted(tmp_path):
    files = {
        "boats.csv": BOATS.replace("steel", "steal") + "B2,North,wood,\n",
        "trips.parquet": trips().with_columns(riders=-1),
        "gates.csv": f"trade_date,hour_ending,open\n{DAY},25,maybe\n2021-03-14,3,1\n",
    }
    assert [f"{fault.span} {fault.message}" for fault in refused(tmp_path, files)] == [
        "trips.parquet:2 riders '-1' is negative",
        "trips.parquet:3 riders '-1' is negative",
        "trips.parquet:4 riders '-1' is negative",
        "trips.parquet and 573 more like this in column 'riders' (576 in all)",
        "gates.csv:2 hour_ending '25' does not exist on 2021-06-01",
        "gates.csv:3 hour_ending '3' does not exist on 2021-03-14",
        "gates.csv:2 open 'maybe' is neither yes nor no",
        "boats.csv:2 hull 'steal' is not one of wood, steel",
        "boats.csv:4 two rows for boat B2 disagree: row 3 has port South; row 4 has port North",
    ]


def test_a_timestamp_off_the_grid(tmp_path):
    stamp = pl.col("interval_start").str.to_datetime("%Y-%m-%dT%H:%M%:z")
    frame = trips().rename({"boat": "port", "fuel": "height"}).with_columns(stamp)
    fault = refused(tmp_path, {"tides.parquet": frame})[0]
    assert fault.span == Span("tides.parquet", 4)
    assert "is not the start of a 15-minute interval" in fault.message


def toml(text):
    return {"bundle.toml": f"format = 1\n{text}", "trips.csv": first_hour()}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"trips.csv": ""}, "trips.csv:1: error D004: the file is empty"),
        ({"trips.csv": first_hour().encode("utf-16")[:-1]}, "is not valid utf-16"),
        ({"trips.csv": first_hour().replace(ROW_4, "Чайка" + ROW_4).encode("cp1251")}, "csv:4: error D004"),
        ({"trips.csv": first_hour().replace(",", "~")}, "must name the columns: boat,interval_start,fuel"),
        ({"trips.csv": first_hour().replace("fuel", "fule")}, "Did you mean 'fule'?"),
        ({"trips.csv": "boat,interval_start,fuel,Fuel\n"}, "appears more than once"),
        (
            {"trips.csv": "boat,trade_date,hour_ending,fuel\n"},
            "column 'interval' of table 'trips' is missing",
        ),
        ({"trips.parquet": b"PAR1 and no more"}, "trips.parquet: error D001"),
        ({"trips.parquet": trips().with_columns(fuel=[1, 2])}, "column 'fuel' holds values of type List"),
        ({"trips.csv": trips(), "trips.parquet": trips()}, "given more than once"),
        ({"trips/read me.md": ""}, "nothing to read"),
        (
            {"trips/a.csv": trips(), "trips/b.csv": trips().with_columns(riders=1)},
            "other parts of the table have it",
        ),
        ({"bundle.toml": ""}, "the format is not stated"),
        ({"bundle.toml": "format = 2"}, "format 2 is not one that this version reads"),
        (toml("[tables"), "not valid TOML"),
        (toml("[tables.trips]\nabsent_row = 'zero'"), "Did you mean 'absent_rows'?"),
        (toml("[tables.trips]\nabsent_rows = 0"), "'tables.trips.absent_rows' should be 'error' or 'zero'"),
        (toml("[tables]\ntrips = 'log.csv'"), "'tables.trips' must be a section"),
        (toml("[tables.trips]\nfile = 'trip.csv'"), "does not exist\n  hint: Did you mean 'trips.csv'?"),
        (toml("[tables.trips]\nfile = '../trips.csv'"), "outside the data folder"),
        (toml("[tables.trips.columns]\nfule = 'x'"), "has no column 'fule'"),
        (toml("[tables.trips.columns]\nriders = 'people'"), "column 'people' of table 'trips' is missing"),
        (toml("[tables.trips.columns]\nriders = 'x'\nfuel = 'x'"), "both mapped to 'x'"),
        (toml("[tables.boats]\nabsent_rows = 'zero'"), "'port' is not a number"),
    ],
)
def test_bad_files_and_settings(tmp_path, files, words):
    assert words in "\n".join(map(str, refused(tmp_path, files)))


def test_a_folder_that_is_not_there(tmp_path):
    with pytest.raises(TariffError, match="does not exist"):
        open_bundle(tmp_path / "nowhere", SCHEMA)


def test_too_many_cells_are_refused_before_they_are_allocated(tmp_path, monkeypatch):
    monkeypatch.setattr(dense, "MAX_CELLS", 500)
    (fault,) = refused(tmp_path, {"trips.csv": trips()})
    assert fault.message == "table 'trips' would have 576 cells (288 five x 2 boat)"
