"""Which days a bundle covers, and how tables of other grains and timelines meet them."""

from datetime import date

from tariff.errors import Span
from tariff.language.schema import Grain
from tests.data.ferries import CALENDAR, DAY, assert_fuel, first_hour, opened, refused, trips

JUNE = [date(2021, 6, day) for day in range(1, 31)]


def test_one_hour_is_a_run(tmp_path):
    bundle = opened(tmp_path, {"trips.csv": trips(ticks=slice(72, 84))})
    assert_fuel(bundle)
    assert bundle.notes == ["2021-06-01 is a partial day: the data runs from 06:00 to 07:00."]


def test_only_the_ends_of_a_run_of_days_may_be_partial(tmp_path):
    files = {
        "trips/1.csv": trips(JUNE[0], ticks=slice(276, None)),
        "trips/2.csv": trips(JUNE[1], ticks=slice(12)),
        "trips/5.csv": trips(JUNE[4]),
    }
    bundle = opened(tmp_path, files)
    assert [(day.date.day, len(day.ticks)) for day in bundle.days] == [(1, 12), (2, 12), (5, 288)]
    assert bundle.notes[-1] == "There is no data for the 2 days between 2021-06-02 and 2021-06-05."
    faults = refused(tmp_path, {"trips/3.csv": trips(JUNE[2])})
    assert faults[0].message == "the row for boat B2, 2021-06-02T01:00-07:00 is missing"
    assert faults[-1].message == "and 549 more like this in table 'trips' (552 in all)"  # 2 x (288 - 12)


def test_every_table_must_cover_what_any_covers(tmp_path):
    gates = f"trade_date,hour_ending,open\n{DAY},2,1\n"
    faults = refused(tmp_path, {"trips.csv": first_hour(), "gates.csv": gates})
    assert (faults[0].span, faults[0].message) == (
        Span("trips.csv"),
        "the row for boat B2, 2021-06-01T01:00-07:00 is missing",
    )
    assert (faults[-1].span, faults[-1].message) == (
        Span("gates.csv"),
        "the row for 2021-06-01T00:00-07:00 is missing",
    )


def test_coarse_tables_set_the_span_only_when_nothing_finer_does(tmp_path):
    fees = "hull,month,fee\nsteel,2021-06,2\nwood,2021-06,1\nwood,2021-07,3\nsteel,2021-07,4\n"
    bundle = opened(tmp_path, {"licences.csv": fees})
    assert len(bundle.days) == 61
    assert bundle.read("licences", CALENDAR.joined(bundle.days))["fee"].values.tolist() == [[1, 3], [2, 4]]
    bundle = opened(tmp_path, {"rents.csv": "port,trading_day,rent\nP,2021-06-01,5\nP,2021-06-02,6\n"})
    assert [(day.date, len(day.ticks)) for day in bundle.days] == [(JUNE[0], 288), (JUNE[1], 288)]
    bundle = opened(tmp_path, {"trips.csv": trips(ticks=slice(72, 84))})
    (day,) = bundle.days
    assert bundle.read("rents", day)["rent"].values.tolist() == [[5]]
    assert bundle.read("licences", day)["fee"].values.tolist() == [[1], [2]]
    assert bundle.locate("licences", {"hull": "wood", "month": day.ticks[0]}) == Span("licences.csv", 3)
    assert "rents.csv: ignored 1 row outside the time that the run covers." in bundle.notes


def test_sparse_and_supplied_tables_report_absence_and_never_widen_the_span(tmp_path):
    files = {
        "trips.csv": first_hour(),
        "tolls.csv": f"place,trade_date,hour_ending,toll\nBay,{DAY},1,7\nSEA,{DAY},2,8\n",
        "daily_fare.csv": f"boat,period,daily_fare\nB10,{DAY},3\nB2,2107-06-01,4\n",
        "base_fare.csv": "value\n2.5\n",
    }
    bundle = opened(tmp_path, files)
    (day,) = bundle.days
    toll, fare = bundle.read("tolls", day)["toll"], bundle.read("daily_fare", day)["value"]
    assert (toll.values.tolist(), toll.absent.tolist()) == ([[7, 0]], [[False, True]])
    assert (fare.values.tolist(), fare.absent.tolist()) == ([[0, 3]], [[True, False]])
    assert bundle.read("base_fare", None)["value"].values.tolist() == 2.5
    assert bundle.locate("base_fare", {}) == Span("base_fare.csv", 2)


def test_a_supplied_table_alone_sets_the_span(tmp_path):
    bundle = opened(tmp_path, {"daily_fare.csv": f"boat,period,value\nB2,{DAY},3\n"})
    assert [day.date for day in bundle.days] == [DAY]


def test_a_blank_is_absent_where_it_is_allowed(tmp_path):
    bundle = opened(
        tmp_path, {"tides.csv": f"port,trade_date,hour_ending,interval,height\nP,{DAY},1,2,\nP,{DAY},1,1,3\n"}
    )
    cells = bundle.read("tides", bundle.days[0])["height"]
    assert (cells.values.tolist(), cells.absent.tolist()) == ([[3], [0]], [[False], [True]])


def test_history_is_read_whole_and_apart_from_the_run(tmp_path):
    files = {
        "trips.csv": first_hour(),
        "storms.csv": "interval_start,wind\n2021-05-09T03:00-07:00,2\n2021-01-01T00:00-08:00,1\n",
        "outlooks.csv": "interval_start,past_hour,wind\n2021-06-01T00:00-07:00,2021-05-09T03:00-07:00,9\n",
    }
    bundle = opened(tmp_path, files)
    (day,), past = bundle.days, bundle.history("past")
    assert len(past.ticks) == 24
    assert [CALENDAR.label(start, Grain.DAY) for start in past.starts(Grain.HOUR)] == [
        "2021-01-01",
        "2021-05-09",
    ]
    assert bundle.read("storms", None)["wind"].values.tolist() == [1, 2]
    outlook = bundle.read("outlooks", day)["wind"]
    assert (outlook.dims, outlook.values.tolist()) == (("past_hour", "hour"), [[0], [9]])


def test_a_header_alone_covers_no_days(tmp_path):
    bundle = opened(tmp_path, {"trips.csv": "boat,interval_start,fuel\n"})
    assert (bundle.days, bundle.notes) == ([], ["trips.csv has no rows."])
